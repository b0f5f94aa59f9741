#include "plan/guard.h"
#include "plan/rollout.h"

static void roll_out(const hp_scene *scene, double offset, double accel,
                     hp_trajectory *trajectory) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    double s = scene->road.s;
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
        roll_out(scene, scene->road.d + shifts[option / HP_COUNT(accels)] * vehicle->width,
                 accels[option % HP_COUNT(accels)] * hp_brake_limit(vehicle), trajectory);
        double harm = harm_of(hp_guard_check(scene, trajectory));
        if (harm < least) {
            least = harm;
            best = option;
        }
    }
}
