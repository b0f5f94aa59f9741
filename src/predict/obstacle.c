#include "predict/obstacle.h"

/* A point is given this size, m. */
static const double least_size = 0.01;

/* No road user passes these, so a report that does is noise. */
static const double most_accel = 12;   /* m/s² */
static const double most_yaw_rate = 2; /* rad/s */

/* A turn is not carried on past a right angle, however old the report, rad. */
static const double most_turn = HP_PI / 2;

bool hp_obstacle_has_future(const hp_obstacle *obstacle, hp_prediction_mode mode) {
    return mode == HP_PREDICT_RECORDED && obstacle->type != HP_OBSTACLE_FIXED &&
           obstacle->hypothesis_count == 0 &&
           (obstacle->future_count > 0 ? obstacle->future != NULL : obstacle->leaves);
}

/* The bounds lie far outside anything real, and keep the arithmetic after them finite. */
static bool is_sound(const hp_obstacle_pose *pose) {
    return isfinite(pose->time) && fabs(pose->x) <= 2e9 && fabs(pose->y) <= 2e9 &&
           fabs(pose->yaw) <= 1e9 && fabs(pose->speed) <= 1e3 && pose->length >= 0 &&
           pose->length <= 1e6 && pose->width >= 0 && pose->width <= 1e6;
}

static bool are_sound(const hp_obstacle_pose *poses, int count, double now) {
    for (int i = 0; i < count; i++) {
        if (!is_sound(&poses[i]) || (i > 0 && poses[i].time < poses[i - 1].time)) return false;
        if (poses[i].time > now + HP_MAX_HORIZON) break;
    }
    return true;
}

static bool hypotheses_are_sound(const hp_obstacle *obstacle, double now) {
    int count = obstacle->hypothesis_count;
    if (count < 0 || count > HP_MAX_HYPOTHESES || (count > 0 && !obstacle->hypotheses))
        return false;
    for (int i = 0; i < count; i++) {
        const hp_hypothesis *it = &obstacle->hypotheses[i];
        if (!(it->probability >= 0 && it->probability <= 1) || it->pose_count < 0 ||
            (it->pose_count > 0 && !it->poses) || !are_sound(it->poses, it->pose_count, now))
            return false;
    }
    return true;
}

bool hp_obstacle_is_sound(const hp_obstacle *obstacle, const hp_prediction_input *input) {
    double now = input->start->time;
    return is_sound(&obstacle->pose) && fabs(obstacle->accel) <= 1e6 &&
           fabs(obstacle->yaw_rate) <= 1e6 && obstacle->mass <= 1e12 &&
           hypotheses_are_sound(obstacle, now) &&
           (!hp_obstacle_has_future(obstacle, input->mode) ||
            are_sound(obstacle->future, obstacle->future_count, now));
}

void hp_obstacle_advance(hp_obstacle *obstacle, double time) {
    hp_obstacle_pose *pose = &obstacle->pose;
    bool fixed = obstacle->type == HP_OBSTACLE_FIXED;
    pose->length = hp_max(pose->length, least_size);
    pose->width = hp_max(pose->width, least_size);
    if (fixed) pose->speed = 0;
    obstacle->accel = fixed ? 0 : hp_clamp(obstacle->accel, -most_accel, most_accel);
    obstacle->yaw_rate = fixed ? 0 : hp_clamp(obstacle->yaw_rate, -most_yaw_rate, most_yaw_rate);
    if (!(time > pose->time)) return;
    /* What was at rest is not taken to have moved off, since its report may be any age. */
    double moving = pose->speed == 0 ? 0 : hp_min(time - pose->time, HP_MAX_HORIZON);
    bool stops = pose->speed * (pose->speed + obstacle->accel * moving) < 0;
    if (stops) moving = -pose->speed / obstacle->accel;
    double distance = (pose->speed + obstacle->accel * moving / 2) * moving;
    double turn = hp_clamp(obstacle->yaw_rate * moving, -most_turn, most_turn);
    double chord = turn == 0 ? distance : distance * sin(turn / 2) / (turn / 2);
    hp_point moved = hp_times(hp_direction(pose->yaw + turn / 2), chord);
    pose->time = time;
    pose->x += moved.x;
    pose->y += moved.y;
    pose->yaw += turn;
    pose->speed = stops ? 0 : pose->speed + obstacle->accel * moving;
    if (stops) obstacle->accel = obstacle->yaw_rate = 0;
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
