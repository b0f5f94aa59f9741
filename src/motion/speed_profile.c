#include "motion/speed_profile.h"

/* The shares of grip and of steering rate that a plan may use. The rest is the tracker's. */
static const double braking_share = 0.5;
static const double cornering_share = 0.8;
static const double steering_share = 0.8;

hp_accel_limits hp_ordinary_limits(const hp_vehicle *vehicle, const hp_settings *settings) {
    const hp_drive_settings *drive = &settings->drive;
    return (hp_accel_limits){drive->accel,
                             hp_min(drive->decel, braking_share * hp_brake_limit(vehicle)),
                             hp_min(drive->lateral_accel, cornering_share * hp_grip(vehicle))};
}

double hp_time_to_cover(double distance, double speed, double accel, double top_speed) {
    if (distance <= 0) return 0;
    if (speed >= top_speed || accel <= 0) return speed > 0 ? distance / speed : INFINITY;
    double reached = hp_min(hp_speed_before(speed, accel, distance), top_speed);
    double speeding_up = (hp_square(reached) - hp_square(speed)) / (2 * accel);
    return (reached - speed) / accel + (distance - speeding_up) / reached;
}

double hp_bend_speed(const hp_vehicle *vehicle, double curvature, double slope, double lateral) {
    double steering = steering_share * hp_max_curvature_rate(vehicle) *
                      (1 + hp_square(curvature * hp_wheelbase(vehicle))) / fabs(slope);
    return hp_min(steering, sqrt(lateral / fabs(curvature)));
}

double hp_legal_speed(const hp_section *section, const hp_vehicle *vehicle,
                      const hp_settings *settings) {
    bool obeyed = settings->drive.obey_speed_limits && settings->drive.obey_rules;
    return hp_min(obeyed ? section->legal_speed : INFINITY, vehicle->max_speed);
}

double hp_corridor_speed_at(const hp_corridor *corridor, const hp_vehicle *vehicle, int index,
                            double slope, double next, const hp_accel_limits *limits) {
    const hp_reference_line *line = &corridor->line;
    double braking =
        hp_min(hp_speed_before(next, limits->decel, line->spacing),
               hp_speed_before(0, limits->decel, corridor->end - index * line->spacing));
    return hp_min(braking,
                  hp_bend_speed(vehicle, line->points[index].curvature, slope, limits->lateral));
}
