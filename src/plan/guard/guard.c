#include "plan/guard/guard.h"

#include "motion/road_bounds.h"

/* How far a step may stray from what its two ends' speeds and curvatures give: a fixed part, in rad
 * and in lengths of the vehicle, and a share of the step. */
static const double yaw_slack = 0.3, yaw_share = 0.5;
static const double distance_slack = 0.02, distance_share = 0.1;

/* Steering back from an edge swings the tail out. A body that starts over an edge may go this much
 * further over for a while, m, scaled. */
static const double tail_swing = 0.04;

/* A pedestrian stops for a vehicle that is slower than this, m/s. */
static const double resting_speed = 0.05;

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

static hp_box body_at(const hp_vehicle *vehicle, const hp_waypoint *point) {
    return hp_footprint(vehicle, point->x, point->y, point->yaw);
}

static int steps_to_check(const hp_scene *scene, const hp_trajectory *trajectory) {
    return hp_mini(hp_guard_steps(scene), trajectory->count - 1);
}

/* A start that overlaps an edge may drive on, as long as the overlap does not grow. */
static hp_finding find_edge(const hp_scene *scene, const hp_trajectory *trajectory, int steps) {
    const hp_setup *setup = scene->setup;
    hp_box body = body_at(setup->vehicle, &scene->start);
    double overlap = hp_edge_overlap(setup->map, &body);
    double inset = overlap > 0 && isfinite(overlap) ? overlap + tail_swing * setup->scale : 0;
    for (int step = 1; step <= steps; step++) {
        const hp_waypoint *point = &trajectory->points[step];
        hp_box before = body;
        body = body_at(setup->vehicle, point);
        hp_swept_box sweep = {hp_box_inset(before, inset), hp_box_inset(body, inset)};
        bool ends_deeper = inset > 0 && step == steps_to_check(scene, trajectory) &&
                           hp_edge_overlap(setup->map, &body) > overlap;
        if (ends_deeper || hp_swept_box_is_blocked(setup->map, &sweep))
            return (hp_finding){HP_FAULT_OFF_ROAD, step * HP_STEP, fabs(point->speed), 0};
        if (inset > 0 && !hp_map_blocks(setup->map, &body)) inset = 0;
    }
    return (hp_finding){.fault = HP_FAULT_NONE};
}

/* Some guessed hits are for the other to avoid. */
static bool is_excused(const hp_forecast *forecast, bool has_reversed, bool rests) {
    bool walks_in = rests && !forecast->known && !forecast->stands &&
                    forecast->obstacle.type == HP_OBSTACLE_PEDESTRIAN;
    return (forecast->follows && !has_reversed) || walks_in;
}

/* The first step with a collision, and of its collisions the hardest. */
static hp_finding find_collision(const hp_scene *scene, const hp_trajectory *trajectory,
                                 int steps) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    const hp_prediction *prediction = scene->prediction;
    hp_swept_box body = {.to = hp_box_at(0, 0, 0, vehicle->length, vehicle->width)};
    hp_finding finding = {.fault = HP_FAULT_NONE};
    bool has_reversed = false;
    for (int step = 1; step <= steps && prediction->count && !finding.fault; step++) {
        const hp_waypoint *point = &trajectory->points[step];
        bool rests = hp_max(fabs(point->speed), fabs(point[-1].speed)) < resting_speed;
        has_reversed |= point->speed < 0;
        body.from = body.to;
        body.to.frame =
            (hp_frame){hp_to_frame(&prediction->frame, hp_waypoint_position(point)),
                       hp_vector_to_frame(&prediction->frame, hp_direction(point->yaw))};
        for (int i = 0; i < prediction->count; i++) {
            const hp_forecast *forecast = &prediction->forecasts[i];
            if (!hp_forecast_exists(forecast, step) || is_excused(forecast, has_reversed, rests))
                continue;
            hp_swept_box other = {
                hp_forecast_local_box(forecast, hp_maxi(step - 1, forecast->first)),
                hp_forecast_local_box(forecast, step)};
            bool appears = step == forecast->first;
            if (!hp_swept_boxes_touch(appears ? &(hp_swept_box){body.to, body.to} : &body, &other))
                continue;
            double speed = hp_distance(hp_times(body.to.frame.axis, point->speed),
                                       hp_times(other.to.frame.axis, forecast->boxes[step].speed));
            if (!finding.fault || speed > finding.speed)
                finding =
                    (hp_finding){HP_FAULT_COLLISION, step * HP_STEP, speed, forecast->obstacle.id};
        }
    }
    return finding;
}

hp_contacts hp_guard_contacts(const hp_scene *scene, const hp_trajectory *trajectory) {
    int steps = steps_to_check(scene, trajectory);
    return (hp_contacts){find_edge(scene, trajectory, steps),
                         find_collision(scene, trajectory, steps)};
}

hp_finding hp_guard_check(const hp_scene *scene, const hp_trajectory *trajectory) {
    const hp_setup *setup = scene->setup;
    if (trajectory->count < 2 || trajectory->count > HP_TRAJECTORY_CAPACITY)
        return (hp_finding){.fault = HP_FAULT_MALFORMED};
    for (int step = 1; step < trajectory->count; step++)
        if (!continues(step > 1 ? &trajectory->points[step - 1] : &scene->start,
                       &trajectory->points[step], setup->vehicle))
            return (hp_finding){HP_FAULT_MALFORMED, step * HP_STEP, 0, 0};
    hp_finding first = {.fault = HP_FAULT_NONE};
    if (!setup->settings->guard.enabled) return first;
    /* Each check looks only at the steps before the fault found so far. */
    int steps = steps_to_check(scene, trajectory);
    for (int step = 1; step <= steps; step++) {
        const hp_waypoint *point = &trajectory->points[step];
        if (is_within_limits(point - 1, point, setup)) continue;
        first = (hp_finding){HP_FAULT_LIMITS, step * HP_STEP, point->speed, 0};
        steps = step - 1;
    }
    hp_finding edge = find_edge(scene, trajectory, steps);
    if (edge.fault) {
        first = edge;
        steps = (int)lround(edge.after / HP_STEP) - 1;
    }
    hp_finding collision = find_collision(scene, trajectory, steps);
    return collision.fault ? collision : first;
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
