#include "plan/rollout.h"

hp_waypoint hp_roll_step(const hp_setup *setup, const hp_waypoint *from, double offset,
                         double settle, double accel, double *s) {
    const hp_vehicle *vehicle = setup->vehicle;
    const hp_reference_line *line = &setup->corridor->line;
    double speed = fabs(from->speed);
    hp_frenet_point road = hp_reference_follow(line, hp_waypoint_position(from), *s);
    *s = road.s + speed * HP_STEP;
    /* The body points where the centre was heading one rear axle's length ago. */
    double heading = hp_reference_at(line, road.s - vehicle->rear_axle).heading;
    double bend = hp_reference_at(line, *s - vehicle->rear_axle).curvature;
    double reach = hp_max(settle * speed, vehicle->length);
    double approach = hp_clamp((offset - road.d) / (2 * reach), -0.5, 0.5);
    double curvature = bend / hp_max(1 - bend * road.d, 0.3) +
                       2 * hp_wrap_angle(heading + approach - from->yaw) / reach;
    return hp_roll_towards(setup, from, curvature, accel);
}

hp_waypoint hp_roll_towards(const hp_setup *setup, const hp_waypoint *from, double curvature,
                            double accel) {
    const hp_vehicle *vehicle = setup->vehicle;
    double grip = sqrt(hp_max(hp_square(0.95 * hp_grip(vehicle)) - hp_square(accel), 0)) /
                  hp_max(hp_square(from->speed), 0.01);
    double steer = hp_steer_for(vehicle, from->curvature);
    double turn = 0.95 * vehicle->max_steer_rate * HP_STEP;
    steer = hp_clamp(hp_clamp(hp_steer_for(vehicle, hp_clamp(curvature, -grip, grip)), steer - turn,
                              steer + turn),
                     -vehicle->max_steer, vehicle->max_steer);
    return hp_waypoint_advance(from, vehicle, HP_STEP, accel, hp_curvature_for(vehicle, steer),
                               false);
}
