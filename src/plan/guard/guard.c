#include "plan/guard/guard.h"

static bool continues(const hp_waypoint *a, const hp_waypoint *b, const hp_vehicle *vehicle) {
    double moved = hp_distance(hp_waypoint_position(a), hp_waypoint_position(b));
    double expected =
        fabs(a->speed + b->speed) / 2 * HP_STEP * hypot(1, vehicle->rear_axle * b->curvature);
    double turn = (a->speed * a->curvature + b->speed * b->curvature) / 2 * HP_STEP;
    return isfinite(b->accel + b->center_curvature) &&
           fabs(hp_wrap_angle(b->yaw - a->yaw - turn)) < 0.3 + 0.5 * fabs(turn) &&
           fabs(b->time - a->time - HP_STEP) < 1e-4 &&
           fabs(moved - expected) < 0.1 * expected + 0.02 * vehicle->length;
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

static hp_box between(const hp_box *a, const hp_box *b, double fraction) {
    return (hp_box){{hp_between(a->frame.origin, b->frame.origin, fraction),
                     hp_unit(hp_between(a->frame.axis, b->frame.axis, fraction))},
                    b->half_length,
                    b->half_width};
}

static int count_looks(double distance, double stride) {
    enum { MOST_LOOKS = 32 };
    return (int)hp_clamp(ceil(distance / stride), 1, MOST_LOOKS);
}

/* Over the step that ends at `step`. The bodies are in the prediction's frame. */
static bool hits(const hp_forecast *forecast, int step, const hp_box *before, const hp_box *body) {
    if (forecast->follows || !hp_forecast_exists(forecast, step)) return false;
    hp_box box = hp_forecast_local_box(forecast, step);
    hp_box earlier = hp_forecast_local_box(forecast, hp_maxi(step - 1, forecast->first));
    hp_point apart = hp_sub(box.frame.origin, body->frame.origin);
    hp_point change = hp_sub(apart, hp_sub(earlier.frame.origin, before->frame.origin));
    double moved = fabs(change.x) + fabs(change.y);
    double radii = box.half_length + box.half_width + body->half_length + body->half_width;
    if (hp_dot(apart, apart) > hp_square(radii + moved)) return false;
    double separation = hp_box_separation(body, &box);
    if (separation <= 0) return true;
    moved += radii * (hp_distance(box.frame.axis, earlier.frame.axis) +
                      hp_distance(body->frame.axis, before->frame.axis));
    if (step == forecast->first || separation > moved) return false;
    int looks = 2 * count_looks(moved, body->half_width / 2);
    for (int i = 1; i < looks; i++) {
        hp_box other = between(&earlier, &box, (double)i / looks);
        hp_box own = between(before, body, (double)i / looks);
        if (hp_box_separation(&own, &other) <= 0) return true;
    }
    return false;
}

/* Between two poses the body could jump a wall, or swing a corner over the tip of an edge. */
static bool is_blocked(const hp_map *map, const hp_box *before, const hp_box *body) {
    hp_point moved = hp_to_frame(&body->frame, before->frame.origin);
    double turn = hp_distance(before->frame.axis, body->frame.axis);
    double swing = fabs(moved.y) + turn * body->half_length;
    hp_box swept = {{hp_from_frame(&body->frame, (hp_point){moved.x / 2, 0}), body->frame.axis},
                    body->half_length + fabs(moved.x) / 2 + turn * body->half_width,
                    body->half_width + swing};
    if (!hp_map_blocks(map, &swept)) return false;
    int looks = hp_maxi(count_looks(fabs(moved.x), 2 * body->half_length),
                        hp_mini(count_looks(swing, body->half_width / 40), 10));
    for (int i = 1; i < looks; i++) {
        hp_box passing = between(before, body, (double)i / looks);
        if (hp_map_blocks(map, &passing)) return true;
    }
    return hp_map_blocks(map, body);
}

static hp_box in_frame(const hp_frame *frame, hp_box box) {
    box.frame =
        (hp_frame){hp_to_frame(frame, box.frame.origin), hp_vector_to_frame(frame, box.frame.axis)};
    return box;
}

hp_finding hp_guard_check(const hp_scene *scene, const hp_trajectory *trajectory) {
    const hp_setup *setup = scene->setup;
    const hp_vehicle *vehicle = setup->vehicle;
    const hp_prediction *prediction = scene->prediction;
    if (trajectory->count < 2 || trajectory->count > HP_TRAJECTORY_CAPACITY)
        return (hp_finding){.fault = HP_FAULT_MALFORMED};
    for (int step = 1; step < trajectory->count; step++)
        if (!continues(step > 1 ? &trajectory->points[step - 1] : &scene->start,
                       &trajectory->points[step], vehicle))
            return (hp_finding){HP_FAULT_MALFORMED, step * HP_STEP, 0, 0};
    if (!setup->settings->guard.enabled) return (hp_finding){HP_FAULT_NONE, 0, 0, 0};
    hp_box on_map = hp_footprint(vehicle, scene->start.x, scene->start.y, scene->start.yaw);
    hp_box before = hp_box_at(0, 0, 0, vehicle->length, vehicle->width);
    for (int step = 1; step <= hp_mini(hp_guard_steps(scene), trajectory->count - 1); step++) {
        const hp_waypoint *point = &trajectory->points[step];
        if (!is_within_limits(point - 1, point, setup))
            return (hp_finding){HP_FAULT_LIMITS, step * HP_STEP, point->speed, 0};
        hp_box body = hp_footprint(vehicle, point->x, point->y, point->yaw);
        if (is_blocked(setup->map, &on_map, &body))
            return (hp_finding){HP_FAULT_OFF_ROAD, step * HP_STEP, fabs(point->speed), 0};
        on_map = body;
        body = in_frame(&prediction->frame, body);
        for (int i = 0; i < prediction->count; i++) {
            const hp_forecast *forecast = &prediction->forecasts[i];
            if (!hits(forecast, step, &before, &body)) continue;
            const hp_future_box *box = &forecast->boxes[step];
            double speed = hp_distance(hp_times(body.frame.axis, point->speed),
                                       hp_times((hp_point){box->cos, box->sin}, box->speed));
            return (hp_finding){HP_FAULT_COLLISION, step * HP_STEP, speed, forecast->obstacle.id};
        }
        before = body;
    }
    return (hp_finding){HP_FAULT_NONE, 0, 0, 0};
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
