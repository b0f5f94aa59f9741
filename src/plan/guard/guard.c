#include "plan/guard/guard.h"

#include "plan/guard/contacts.h"

/* How far a step may stray from what its two ends' speeds and curvatures give: a fixed part, in rad
 * and in lengths of the vehicle, and a share of the step. */
static const double yaw_slack = 0.3, yaw_share = 0.5;
static const double distance_slack = 0.02, distance_share = 0.1;

static bool continues(const hp_waypoint *a, const hp_waypoint *b, const hp_vehicle *vehicle) {
    double moved = hp_distance(hp_waypoint_position(a), hp_waypoint_position(b));
    double expected =
        fabs(a->speed + b->speed) / 2 * HP_STEP * hypot(1, vehicle->rear_axle * b->curvature);
    double turn = (a->speed * a->curvature + b->speed * b->curvature) / 2 * HP_STEP;
    return isfinite(b->accel + b->center_curvature) &&
           fabs(hp_wrap_angle(b->yaw - a->yaw - turn)) < yaw_slack + yaw_share * fabs(turn) &&
           fabs(b->time - a->time - HP_STEP) < 1e-4 &&
           fabs(moved - expected) < distance_share * expected + distance_slack * vehicle->length;
}

static bool is_within_limits(const hp_waypoint *a, const hp_waypoint *b, const hp_setup *setup) {
    const hp_vehicle *vehicle = setup->vehicle;
    double slack = 1 + setup->settings->guard.limit_slack;
    double steer = hp_steer_for(vehicle, b->curvature);
    double accel = (fabs(b->speed) - fabs(a->speed)) / HP_STEP;
    return fabs(steer) <= slack * vehicle->max_steer &&
           fabs(steer - hp_steer_for(vehicle, a->curvature)) <=
               slack * vehicle->max_steer_rate * HP_STEP &&
           accel <= slack * hp_accel_limit(vehicle, a->speed) &&
           -accel <= slack * vehicle->max_brake &&
           (accel <= 0 || (b->speed <= slack * vehicle->max_speed &&
                           -b->speed <= slack * vehicle->max_reverse)) &&
           hp_norm((hp_point){accel, hp_square(b->speed) * b->curvature}) <=
               slack * hp_grip(vehicle);
}

static hp_contact_check begin_check(const hp_scene *scene, const hp_trajectory *trajectory) {
    return hp_contact_check_begin(scene, hp_mini(hp_guard_steps(scene), trajectory->count - 1));
}

hp_contacts hp_guard_contacts(const hp_scene *scene, const hp_trajectory *trajectory) {
    hp_contact_check check = begin_check(scene, trajectory);
    while (check.step < check.last_step) hp_contact_check_advance(&check, trajectory);
    return check.found;
}

hp_finding hp_guard_check(const hp_scene *scene, const hp_trajectory *trajectory) {
    const hp_setup *setup = scene->setup;
    if (trajectory->count < 2 || trajectory->count > HP_TRAJECTORY_CAPACITY)
        return (hp_finding){.fault = HP_FAULT_MALFORMED};
    for (int step = 1; step < trajectory->count; step++)
        if (!continues(step > 1 ? &trajectory->points[step - 1] : &scene->start,
                       &trajectory->points[step], setup->vehicle))
            return (hp_finding){HP_FAULT_MALFORMED, step * HP_STEP, 0, 0};
    if (!setup->settings->guard.enabled) return (hp_finding){.fault = HP_FAULT_NONE};
    hp_contact_check check = begin_check(scene, trajectory);
    for (int step = 1; step <= check.last_step; step++) {
        const hp_waypoint *point = &trajectory->points[step];
        if (!is_within_limits(point - 1, point, setup))
            return (hp_finding){HP_FAULT_LIMITS, step * HP_STEP, point->speed, 0};
        hp_contact_check_advance(&check, trajectory);
        if (check.found.edge.fault) return check.found.edge;
        if (check.found.obstacle.fault) return check.found.obstacle;
    }
    return (hp_finding){.fault = HP_FAULT_NONE};
}

bool hp_guard_rest_of_plan(const hp_scene *scene, hp_trajectory *trajectory) {
    if (!scene->previous) return false;
    const hp_waypoint *last = &scene->previous->points[scene->previous->count - 1];
    int steps = (int)((last->time - scene->start.time) / HP_STEP + 1e-3);
    if (steps < hp_maxi(2 * hp_guard_steps(scene) / 3, 1)) return false;
    trajectory->count = hp_mini(steps + 1, HP_TRAJECTORY_CAPACITY);
    for (int i = 0; i < trajectory->count; i++)
        trajectory->points[i] = hp_trajectory_at(scene->previous, scene->setup->vehicle,
                                                 scene->start.time + i * HP_STEP);
    return hp_guard_check(scene, trajectory).fault == HP_FAULT_NONE;
}
