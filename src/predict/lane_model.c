#include "predict/lane_model.h"

#include "predict/motion_model.h"

/* A drift within a lane lasts about this long, s, or the length of the vehicle. */
static const double drift_memory = 1.5;

/* The steering that begins a lane change lasts about this long, s. Its yaw rate stands out from a
 * tracker's noise only below this speed, m/s. */
static const double steering_memory = 0.6;
static const double steering_seen_below = 8;

/* A drift with a smaller slope than this has ended. */
static const double least_slope = 2e-3;

/* A driver starts to slow for a turn when that takes the first, and brakes no harder than the
 * second, m/s². */
static const double least_turn_decel = 1.2;
static const double most_turn_decel = 3;

/* Moves along an intent's lanes, and straight on past the last. */
typedef struct lane_walk {
    const hp_map *map;
    const hp_intent *intent;
    int leg, piece;
    double along;
    const hp_frame *frame; /* in which it gives its places */
    hp_frame on_piece;     /* at the start of the piece */
    double from, to;       /* the piece's stretch of `along`; empty before the first step */
} lane_walk;

static const hp_lane *lane_of(const lane_walk *walk, int leg) {
    return &walk->map->lanes[walk->intent->lanes[leg]];
}

static void find_piece(lane_walk *walk) {
    while (walk->along > lane_of(walk, walk->leg)->length &&
           walk->leg + 1 < walk->intent->lane_count) {
        walk->along -= lane_of(walk, walk->leg++)->length;
        walk->piece = 0;
    }
    const hp_lane *lane = lane_of(walk, walk->leg);
    while (walk->piece < lane->def.point_count - 2 && walk->along > lane->along[walk->piece + 1])
        walk->piece++;
    const hp_point *center = lane->center + walk->piece;
    walk->from = lane->along[walk->piece];
    walk->to = walk->along > lane->length ? INFINITY : lane->along[walk->piece + 1];
    walk->on_piece =
        (hp_frame){hp_to_frame(walk->frame, center[0]),
                   hp_vector_to_frame(walk->frame, hp_unit(hp_sub(center[1], center[0])))};
}

/* The first turn ahead that the vehicle is too fast for. */
typedef struct turn {
    double distance, speed;
} turn;

static turn next_turn(const lane_walk *walk, double speed) {
    double distance = lane_of(walk, 0)->length - walk->along;
    for (int leg = 1; leg < walk->intent->lane_count; leg++) {
        const hp_lane *lane = lane_of(walk, leg);
        double limit = hp_lane_turn_speed(walk->map, walk->intent->lanes[leg]);
        if (limit < speed) return (turn){distance + lane->length / 4, limit};
        distance += lane->length;
    }
    return (turn){INFINITY, INFINITY};
}

static double accel_before(const turn *ahead, double speed, double accel) {
    if (speed <= ahead->speed || ahead->distance <= 0) return accel;
    double needed = (hp_square(speed) - hp_square(ahead->speed)) / (2 * ahead->distance);
    return needed < least_turn_decel ? accel : hp_min(accel, -hp_min(needed, most_turn_decel));
}

/* Turns the way of the front, which is `ahead` of the centre, into that of the body. The rear takes
 * the same way a length later. */
static void trail_body(hp_forecast *forecast, hp_point axis, double ahead) {
    hp_point way[HP_TRAJECTORY_CAPACITY + 1];
    double along[HP_TRAJECTORY_CAPACITY + 1];
    hp_future_box *boxes = forecast->boxes + forecast->first;
    way[0] = hp_moved((hp_point){boxes->x, boxes->y}, axis, -2 * ahead);
    along[0] = 0;
    for (int i = 0, at = 0; i <= forecast->last - forecast->first; i++) {
        hp_point front = way[i + 1] = (hp_point){boxes[i].x, boxes[i].y};
        along[i + 1] = along[i] + hp_distance(way[i], front);
        double behind = along[i + 1] - 2 * ahead;
        while (at < i && along[at + 1] <= behind) at++;
        hp_point rear =
            hp_between(way[at], way[at + 1], (behind - along[at]) / (along[at + 1] - along[at]));
        axis = hp_unit(hp_sub(front, rear));
        boxes[i] = hp_future_box_at(hp_moved(front, axis, -ahead), axis, boxes[i].speed,
                                    &forecast->obstacle.pose);
    }
}

void hp_forecast_along_lanes(const hp_prediction *prediction, const hp_map *map,
                             const hp_intent *intent, hp_forecast *forecast) {
    const hp_obstacle_pose *pose = &forecast->obstacle.pose;
    const hp_lane_place *place = &intent->place;
    hp_frame lane = {place->frame.origin, hp_lane_direction(map, place, pose->length)};
    hp_point turned =
        intent->ahead > 0 ? (hp_point){1, 0} : hp_vector_to_frame(&lane, hp_direction(pose->yaw));
    hp_point position = hp_moved(hp_pose_position(pose), hp_direction(pose->yaw), intent->ahead);
    lane_walk walk = {.map = map,
                      .intent = intent,
                      .piece = place->piece,
                      .along = place->along,
                      .frame = &prediction->frame,
                      .to = -INFINITY};
    double speed = pose->speed * hp_max(turned.x, 0);
    double accel = forecast->obstacle.accel;
    double offset = place->offset;
    double slope = turned.y / hp_max(turned.x, 0.5);
    double distance = hp_to_frame(&place->frame, position).x +
                      speed * (prediction->time + forecast->first * HP_STEP - pose->time);
    /* A lane change ends on the next lane's centre. Any other drift ends on the lane's own, or
     * where the body reaches its bound. */
    double furthest = intent->changes_lane ? place->width : (place->width - pose->width) / 2;
    double end = offset * slope < 0 ? 0 : copysign(hp_max(furthest, fabs(offset)), slope);
    /* A lane change that has just begun is still getting steeper. */
    double steepening = intent->changes_lane && speed < steering_seen_below &&
                                forecast->obstacle.yaw_rate * slope > 0
                            ? forecast->obstacle.yaw_rate
                            : 0;
    turn ahead = next_turn(&walk, speed + hp_max(accel, 0) * HP_ACCEL_MEMORY);
    for (int step = forecast->first; step <= forecast->last; step++) {
        walk.along += distance;
        ahead.distance -= distance;
        if (walk.along > walk.to) find_piece(&walk);
        double stretch = slope == 0 ? 1 : sqrt(1 + slope * slope);
        hp_point heading = slope == 0 ? (hp_point){1, 0} : (hp_point){1 / stretch, slope / stretch};
        forecast->boxes[step] = hp_future_box_at(
            hp_from_frame(&walk.on_piece, (hp_point){walk.along - walk.from, offset}),
            hp_vector_from_frame(&walk.on_piece, heading), speed * stretch, pose);
        double next_speed = hp_max(speed + accel_before(&ahead, speed, accel) * HP_STEP, 0);
        distance = (speed + next_speed) / 2 * HP_STEP;
        speed = next_speed;
        accel = hp_accel_after_step(accel);
        if (fabs(slope) < least_slope) slope = 0;
        if (slope == 0) continue;
        slope += steepening * HP_STEP;
        steepening *= 1 - HP_STEP / steering_memory;
        if (fabs(slope) * distance > fabs(end - offset)) slope = (end - offset) / distance;
        offset += slope * distance;
        if (!intent->changes_lane)
            slope *= 1 - hp_min(HP_STEP / drift_memory, distance / pose->length);
    }
    /* The present is known, whatever the lane's points make of it. */
    hp_point axis = hp_vector_to_frame(&prediction->frame, hp_direction(pose->yaw));
    if (intent->ahead > 0) trail_body(forecast, axis, intent->ahead);
    forecast->boxes[forecast->first].cos = (float)axis.x;
    forecast->boxes[forecast->first].sin = (float)axis.y;
}
