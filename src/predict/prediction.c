#include "predict/prediction.h"

#include "predict/motion_model.h"

bool hp_prediction_init(hp_prediction *prediction, int capacity, double horizon, hp_arena *arena) {
    int steps = (int)ceil(hp_clamp(horizon, HP_STEP, HP_MAX_HORIZON) / HP_STEP - 1e-6);
    *prediction = (hp_prediction){
        .steps = steps, .capacity = capacity, .forecasts = HP_NEW(arena, hp_forecast, capacity)};
    hp_future_box *boxes = HP_NEW(arena, hp_future_box, capacity * (steps + 1));
    if (arena->failed) return false;
    for (int i = 0; i < capacity; i++)
        prediction->forecasts[i].boxes = boxes + (ptrdiff_t)i * (steps + 1);
    return true;
}

hp_obstacle_pose hp_pose_between(const hp_obstacle_pose *a, const hp_obstacle_pose *b,
                                 double time) {
    double u = b->time > a->time ? (time - a->time) / (b->time - a->time) : 0;
    return (hp_obstacle_pose){time,
                              hp_lerp(a->x, b->x, u),
                              hp_lerp(a->y, b->y, u),
                              a->yaw + u * hp_wrap_angle(b->yaw - a->yaw),
                              hp_lerp(a->speed, b->speed, u),
                              hp_lerp(a->length, b->length, u),
                              hp_lerp(a->width, b->width, u)};
}

double hp_obstacle_mass(const hp_obstacle *obstacle) {
    if (obstacle->mass > 0) return obstacle->mass;
    /* Per square metre of footprint: a 4.5 m car weighs 1.5 t, and a 12 m lorry 12 t. */
    double area = obstacle->pose.length * obstacle->pose.width;
    switch (obstacle->type) {
    case HP_OBSTACLE_PEDESTRIAN:
        return 75;
    case HP_OBSTACLE_BICYCLE:
        return 90;
    case HP_OBSTACLE_MOTORCYCLE:
        return 270;
    case HP_OBSTACLE_TRUCK:
    case HP_OBSTACLE_BUS:
        return 400 * area;
    default:
        return hp_lerp(185, 400, hp_clamp((area - 10) / 15, 0, 1)) * area;
    }
}

hp_box hp_forecast_world_box(const hp_prediction *prediction, const hp_forecast *forecast,
                             int step) {
    hp_box box = hp_forecast_local_box(forecast, step);
    box.frame = (hp_frame){hp_from_frame(&prediction->frame, box.frame.origin),
                           hp_vector_from_frame(&prediction->frame, box.frame.axis)};
    return box;
}

hp_frenet_box hp_forecast_frenet_box(const hp_prediction *prediction, const hp_forecast *forecast,
                                     const hp_reference_line *line, int step, double hint) {
    hp_box box = hp_forecast_world_box(prediction, forecast, step);
    hp_frenet_point center = hp_reference_follow(line, box.frame.origin, hint);
    const hp_reference_point *on = &line->points[hp_reference_index(line, center.s)];
    hp_point turned = hp_vector_to_frame(&on->frame, box.frame.axis);
    double stretch = 1 / hp_max(1 - on->curvature * center.d, 0.3);
    double speed = forecast->boxes[step].speed;
    return (hp_frenet_box){center.s,
                           center.d,
                           (fabs(turned.x) * box.half_length + fabs(turned.y) * box.half_width) *
                               stretch,
                           fabs(turned.y) * box.half_length + fabs(turned.x) * box.half_width,
                           speed * turned.x * stretch,
                           speed * turned.y};
}

static bool has_future(const hp_obstacle *obstacle, hp_prediction_mode mode) {
    return mode == HP_PREDICT_RECORDED && obstacle->type != HP_OBSTACLE_FIXED &&
           (obstacle->future_count > 0 ? obstacle->future != NULL : obstacle->leaves);
}

static bool is_sound(const hp_obstacle_pose *pose) {
    return isfinite(pose->time) && fabs(pose->x) <= 2e9 && fabs(pose->y) <= 2e9 &&
           fabs(pose->yaw) <= 1e9 && fabs(pose->speed) <= 1e3 && pose->length >= 0 &&
           pose->length <= 1e6 && pose->width >= 0 && pose->width <= 1e6;
}

bool hp_obstacle_is_sound(const hp_obstacle *obstacle, const hp_prediction_input *input) {
    if (!is_sound(&obstacle->pose) || !(fabs(obstacle->accel) <= 1e6) ||
        !(fabs(obstacle->yaw_rate) <= 1e6) || !(obstacle->mass <= 1e12))
        return false;
    const hp_obstacle_pose *future = obstacle->future;
    int count = has_future(obstacle, input->mode) ? obstacle->future_count : 0;
    for (int i = 0; i < count; i++) {
        if (!is_sound(&future[i]) || (i > 0 && future[i].time < future[i - 1].time)) return false;
        if (future[i].time > input->start->time + HP_MAX_HORIZON) break;
    }
    return true;
}

static double gap_to(const hp_prediction *prediction, const hp_obstacle_pose *pose) {
    return hp_distance(prediction->frame.origin, (hp_point){pose->x, pose->y}) -
           (pose->length + pose->width) / 2;
}

static bool is_in_reach(const hp_prediction *prediction, const hp_prediction_input *input,
                        const hp_obstacle *obstacle) {
    const double spare_speed = 5;
    double horizon = prediction->steps * HP_STEP;
    double speed =
        obstacle->type == HP_OBSTACLE_FIXED ? 0 : fabs(obstacle->pose.speed) + spare_speed;
    /* It has moved on since it was measured. */
    double age = hp_max(prediction->time - obstacle->pose.time, 0);
    double reach = input->top_speed * horizon + speed * (age + horizon);
    return obstacle->pose.time <= prediction->time + horizon &&
           gap_to(prediction, &obstacle->pose) < reach + 4 * input->vehicle->length;
}

/* When there is no room, the furthest obstacle makes way. */
static void choose_obstacles(hp_prediction *prediction, const hp_prediction_input *input) {
    prediction->count = prediction->dropped = 0;
    prediction->dropped_gap = INFINITY;
    for (int i = 0; input->obstacles && i < input->obstacle_count; i++) {
        const hp_obstacle *obstacle = &input->obstacles[i];
        if (input->sift && !hp_obstacle_is_sound(obstacle, input)) continue;
        if (!is_in_reach(prediction, input, obstacle)) continue;
        int slot = prediction->count;
        if (slot < prediction->capacity) {
            prediction->count++;
        } else {
            prediction->dropped++;
            double furthest = gap_to(prediction, &obstacle->pose);
            for (int j = 0; j < prediction->count; j++) {
                double gap = gap_to(prediction, &prediction->forecasts[j].obstacle.pose);
                if (gap > furthest) {
                    furthest = gap;
                    slot = j;
                }
            }
            prediction->dropped_gap = hp_min(prediction->dropped_gap, furthest);
        }
        if (slot < prediction->capacity) prediction->forecasts[slot].obstacle = *obstacle;
    }
}

static bool stands(const hp_prediction *prediction, const hp_forecast *forecast) {
    if (forecast->first > 0 || forecast->last < prediction->steps) return false;
    const hp_future_box *now = &forecast->boxes[0];
    for (int step = forecast->last; step > 0; step--) {
        const hp_future_box *box = &forecast->boxes[step];
        float change = fabsf(box->x - now->x) + fabsf(box->y - now->y) +
                       fabsf(box->half_length - now->half_length) +
                       fabsf(box->half_width - now->half_width);
        if (change > 0.02F * now->half_width) return false;
    }
    return true;
}

static bool follows(const hp_prediction_input *input, const hp_forecast *forecast,
                    hp_frenet_point ego) {
    const hp_frenet_box *road = &forecast->frenet;
    return !forecast->known && road->speed_along > 0 && input->start->speed >= 0 &&
           road->s + road->half_along < ego.s &&
           fabs(road->d - ego.d) < road->half_across + input->vehicle->width / 2;
}

static void forecast_one(const hp_prediction *prediction, const hp_prediction_input *input,
                         hp_forecast *forecast) {
    hp_obstacle *obstacle = &forecast->obstacle;
    forecast->first = (int)hp_clamp(ceil((obstacle->pose.time - prediction->time) / HP_STEP - 1e-4),
                                    0, prediction->steps);
    forecast->last = prediction->steps;
    if (obstacle->type == HP_OBSTACLE_FIXED) obstacle->pose.speed = obstacle->accel = 0;
    forecast->known =
        has_future(obstacle, input->mode) && hp_forecast_given(prediction, obstacle, forecast);
    bool moves = obstacle->pose.speed != 0 || obstacle->accel > 0;
    if (!forecast->known && !(moves && input->mode != HP_PREDICT_CONSTANT &&
                              hp_forecast_along_lane(prediction, input->map, forecast)))
        hp_forecast_constant(prediction, forecast);
    obstacle->mass = hp_obstacle_mass(obstacle);
    obstacle->future = NULL;
    obstacle->future_count = 0;
}

void hp_predict(hp_prediction *prediction, const hp_prediction_input *input) {
    const hp_waypoint *start = input->start;
    prediction->frame = hp_frame_at(start->x, start->y, start->yaw);
    prediction->time = start->time;
    choose_obstacles(prediction, input);
    hp_frenet_point ego =
        hp_reference_follow(input->line, prediction->frame.origin, input->start_s);
    int kept = 0;
    for (int i = 0; i < prediction->count; i++) {
        hp_forecast *forecast = &prediction->forecasts[kept];
        forecast->obstacle = prediction->forecasts[i].obstacle;
        forecast_one(prediction, input, forecast);
        if (forecast->last < forecast->first) continue;
        hp_point position =
            hp_forecast_world_box(prediction, forecast, forecast->first).frame.origin;
        /* Along a bend, things are further away than they look. */
        double reach = 2 * hp_distance(position, prediction->frame.origin) + input->vehicle->length;
        double hint = hp_reference_locate(input->line, position, ego.s - reach, ego.s + reach).s;
        forecast->frenet =
            hp_forecast_frenet_box(prediction, forecast, input->line, forecast->first, hint);
        forecast->stands = stands(prediction, forecast);
        forecast->follows = follows(input, forecast, ego);
        kept++;
    }
    prediction->count = kept;
}
