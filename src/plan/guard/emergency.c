#include "plan/guard/guard.h"
#include "plan/rollout.h"

/* The last plan's curvature at the place that is `distance` on from the start. */
static double planned_curvature(const hp_scene *scene, double distance) {
    double curvature = scene->start.curvature;
    for (int i = 1; scene->previous && i < scene->previous->count && distance > 0; i++) {
        const hp_waypoint *point = &scene->previous->points[i];
        if (point->time <= scene->start.time) continue;
        distance -= fabs(point->speed) * HP_STEP;
        curvature = point->curvature;
    }
    return curvature;
}

/* Off the road, or in reverse, the corridor's line is no guide. The vehicle keeps to its last
 * plan's path, bent by `shift`, in the gear that it is in. */
static void roll_out_freely(const hp_scene *scene, double shift, double accel,
                            hp_trajectory *trajectory) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    double distance = 0;
    trajectory->count = hp_guard_steps(scene) + 1;
    trajectory->points[0] = scene->start;
    for (int i = 1; i < trajectory->count; i++) {
        const hp_waypoint *from = &trajectory->points[i - 1];
        double wanted = hp_min(accel, hp_accel_limit(vehicle, from->speed));
        if (scene->start.speed < 0) wanted = from->speed < 0 ? fabs(accel) : 0;
        distance += fabs(from->speed) * HP_STEP;
        double curvature = planned_curvature(scene, distance) + shift / (2 * vehicle->length);
        trajectory->points[i] = hp_roll_towards(scene->setup, from, curvature, wanted);
    }
    trajectory->points[0].accel = trajectory->points[1].accel;
}

static void roll_out(const hp_scene *scene, double offset, double accel,
                     hp_trajectory *trajectory) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    double s = scene->frenet.s;
    trajectory->count = hp_guard_steps(scene) + 1;
    trajectory->points[0] = scene->start;
    for (int i = 1; i < trajectory->count; i++) {
        const hp_waypoint *from = &trajectory->points[i - 1];
        double wanted =
            from->speed < 0 ? fabs(accel) : hp_min(accel, hp_accel_limit(vehicle, from->speed));
        trajectory->points[i] = hp_roll_step(scene->setup, from, offset, 0.45, wanted, &s);
    }
    trajectory->points[0].accel = trajectory->points[1].accel;
}

/* Slower is better, and so is later, since a later cycle may still find a way out. */
static double harm_of(hp_finding finding) {
    double weight = finding.fault == HP_FAULT_OFF_ROAD ? 2 : 1;
    return finding.fault == HP_FAULT_NONE
               ? 0
               : weight * (4 + hp_square(finding.speed)) / (1 + finding.after);
}

void hp_guard_emergency(const hp_scene *scene, hp_trajectory *trajectory) {
    /* In order of preference: widths of the vehicle, and fractions of its brakes. */
    static const double shifts[] = {0, 0.4, -0.4, 1, -1, 2, -2};
    static const double accels[] = {-0.4, -0.85, -0.15, 0, 0.15, 0.35};
    const hp_vehicle *vehicle = scene->setup->vehicle;
    double least = INFINITY;
    int best = 0;
    for (int i = 0; i <= HP_COUNT(shifts) * HP_COUNT(accels) && least > 0; i++) {
        int option = i < HP_COUNT(shifts) * HP_COUNT(accels) ? i : best;
        double shift = shifts[option / HP_COUNT(accels)];
        double accel = accels[option % HP_COUNT(accels)] * hp_brake_limit(vehicle);
        if (scene->start.speed < -0.01 || hp_corridor_is_off_road(scene->setup->corridor))
            roll_out_freely(scene, shift, accel, trajectory);
        else
            roll_out(scene, scene->frenet.d + shift * vehicle->width, accel, trajectory);
        double harm = harm_of(hp_guard_check(scene, trajectory));
        if (harm < least) {
            least = harm;
            best = option;
        }
    }
}
