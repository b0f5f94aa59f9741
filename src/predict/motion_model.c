#include "predict/motion_model.h"

#include "math/wide.h"
#include "world/map.h"

/* A driver holds an acceleration, or a drift across the lane, for about this long, s. */
static const double accel_memory = 2;
static const double drift_memory = 1.5;

/* Who brakes harder than this is taken to be stopping, m/s². */
static const double hard_braking = 4;

static hp_future_box future_box(hp_point position, hp_point axis, double speed,
                                const hp_obstacle_pose *size) {
    return (hp_future_box){(float)position.x, (float)position.y,         (float)axis.x,
                           (float)axis.y,     (float)(size->length / 2), (float)(size->width / 2),
                           (float)speed};
}

static double step_time(const hp_prediction *prediction, int step) {
    return prediction->time + step * HP_STEP;
}

static void carry_straight_on(const hp_prediction *prediction, const hp_obstacle_pose *pose,
                              int first, hp_forecast *forecast) {
    hp_point position = hp_to_frame(&prediction->frame, (hp_point){pose->x, pose->y});
    hp_point axis = hp_vector_to_frame(&prediction->frame, hp_direction(pose->yaw));
    for (int step = first; step <= forecast->last; step++)
        forecast->boxes[step] = future_box(
            hp_moved(position, axis, pose->speed * (step_time(prediction, step) - pose->time)),
            axis, pose->speed, pose);
}

void hp_forecast_constant(const hp_prediction *prediction, hp_forecast *forecast) {
    carry_straight_on(prediction, &forecast->obstacle.pose, forecast->first, forecast);
}

/* Moves along lanes, taking the straightest way on at each fork. */
typedef struct lane_walk {
    const hp_map *map;
    const hp_lane *lane;
    int piece;
    double along;
    const hp_frame *frame; /* in which it gives its places */
    hp_frame on_piece;     /* at the start of the piece */
    double from, to;       /* the piece's stretch of `along`; empty before the first step */
} lane_walk;

static const hp_lane *straightest_successor(const hp_map *map, const hp_lane *lane) {
    int last = lane->def.point_count - 1;
    hp_point heading = hp_sub(lane->center[last], lane->center[last - 1]);
    const hp_lane *best = NULL;
    double most = -INFINITY;
    for (int i = 0; i < lane->def.successor_count; i++) {
        const hp_lane *next = &map->lanes[lane->def.successors[i]];
        double fit = hp_dot(
            heading, hp_unit(hp_sub(next->center[next->def.point_count - 1], next->center[0])));
        if (fit > most && next->length > 0) {
            most = fit;
            best = next;
        }
    }
    return best;
}

static void find_piece(lane_walk *walk) {
    enum { MOST_LANES_A_STEP = 16 };
    for (int i = 0; i < MOST_LANES_A_STEP && walk->along > walk->lane->length; i++) {
        const hp_lane *next = straightest_successor(walk->map, walk->lane);
        if (!next) break;
        walk->along -= walk->lane->length;
        walk->lane = next;
        walk->piece = 0;
    }
    const hp_lane *lane = walk->lane;
    while (walk->piece < lane->def.point_count - 2 && walk->along > lane->along[walk->piece + 1])
        walk->piece++;
    const hp_point *center = lane->center + walk->piece;
    walk->from = lane->along[walk->piece];
    walk->to = lane->along[walk->piece + 1];
    hp_point axis = hp_times(hp_sub(center[1], center[0]), 1 / (walk->to - walk->from));
    walk->on_piece =
        (hp_frame){hp_to_frame(walk->frame, center[0]), hp_vector_to_frame(walk->frame, axis)};
    if (walk->along > lane->length && lane->def.successor_count == 0) walk->to = INFINITY;
}

bool hp_forecast_along_lane(const hp_prediction *prediction, const hp_map *map,
                            hp_forecast *forecast) {
    const hp_obstacle *obstacle = &forecast->obstacle;
    const hp_obstacle_pose *pose = &obstacle->pose;
    hp_point position = {pose->x, pose->y};
    hp_point direction = hp_direction(pose->yaw);
    hp_lane_place place;
    if (obstacle->type == HP_OBSTACLE_PEDESTRIAN || pose->speed < 0 ||
        !hp_map_match_lane(map, position, direction, pose->width / 4, &place))
        return false;
    hp_point turned = hp_vector_to_frame(&place.frame, direction);
    if (turned.x < 0.8 || map->lanes[place.lane].length <= 0) return false;
    lane_walk walk = {map,         &map->lanes[place.lane], place.piece,
                      place.along, &prediction->frame,      .to = -INFINITY};
    double speed = pose->speed * turned.x;
    double accel = obstacle->accel;
    double offset = place.offset;
    double slope = turned.y / turned.x;
    double distance = hp_to_frame(&place.frame, position).x +
                      speed * (step_time(prediction, forecast->first) - pose->time);
    /* A lane change ends on the next centre that it comes to. */
    double end = offset * slope < 0 ? 0 : copysign(hp_max(place.width, fabs(offset)), slope);
    double per_length = 1 / pose->length;
    for (int step = forecast->first; step <= forecast->last; step++) {
        walk.along += distance;
        if (walk.along > walk.to) find_piece(&walk);
        double stretch = fabs(slope) > 1e-3 ? sqrt(1 + slope * slope) : 1;
        hp_point heading =
            stretch > 1 ? (hp_point){1 / stretch, slope / stretch} : (hp_point){1, 0};
        forecast->boxes[step] =
            future_box(hp_from_frame(&walk.on_piece, (hp_point){walk.along - walk.from, offset}),
                       hp_vector_from_frame(&walk.on_piece, heading), speed * stretch, pose);
        double next_speed = hp_max(speed + accel * HP_STEP, 0);
        distance = (speed + next_speed) / 2 * HP_STEP;
        speed = next_speed;
        if (accel > -hard_braking) accel *= 1 - HP_STEP / accel_memory;
        if (fabs(slope) * distance > fabs(end - offset)) slope = (end - offset) / distance;
        offset += slope * distance;
        slope *= 1 - hp_min(HP_STEP / drift_memory, distance * per_length);
    }
    return true;
}

bool hp_forecast_given(const hp_prediction *prediction, const hp_obstacle *obstacle,
                       hp_forecast *forecast) {
    const double same_time = 1e-6;
    const hp_obstacle_pose *before = &obstacle->pose;
    const hp_obstacle_pose *after = obstacle->future;
    const hp_obstacle_pose *end = obstacle->future + obstacle->future_count;
    double frame_yaw = hp_heading(prediction->frame.axis);
    double checksum = 0;
    int step = forecast->first;
    for (; step <= forecast->last; step++) {
        double time = step_time(prediction, step);
        while (after < end && after->time <= time + same_time) before = after++;
        bool exact = before->time >= time - same_time;
        if (after == end && !exact) break;
        hp_obstacle_pose pose = exact ? *before : hp_pose_between(before, after, time);
        checksum += pose.x + pose.y + pose.yaw + pose.speed + pose.length + pose.width;
        float sine = 0;
        float cosine = 1;
        hp_wsincos((float)(pose.yaw - frame_yaw), &sine, &cosine);
        forecast->boxes[step] =
            future_box(hp_to_frame(&prediction->frame, (hp_point){pose.x, pose.y}),
                       (hp_point){cosine, sine}, pose.speed, &pose);
    }
    if (!isfinite(checksum + before->x + before->y + before->yaw + before->speed + before->time +
                  before->length + before->width))
        return false;
    if (obstacle->leaves)
        forecast->last = step - 1;
    else
        carry_straight_on(prediction, before, step, forecast);
    return true;
}
