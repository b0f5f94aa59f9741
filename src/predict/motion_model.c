#include "predict/motion_model.h"

#include "math/arc.h"
#include "math/wide.h"
#include "motion/speed_profile.h"

/* A driver with no lane to follow holds a turn for about this long, s, and through no more than
 * this angle, rad. */
static const double turn_memory = 1.5;
static const double most_turn = HP_PI / 2;

/* A driver who has to stop starts braking when that takes this much, m/s². */
static const double stopping_decel = 2.5;

static double step_time(const hp_prediction *prediction, int step) {
    return prediction->time + step * HP_STEP;
}

static hp_frame local_frame(const hp_prediction *prediction, const hp_obstacle_pose *pose) {
    return (hp_frame){hp_to_frame(&prediction->frame, hp_pose_position(pose)),
                      hp_vector_to_frame(&prediction->frame, hp_direction(pose->yaw))};
}

static void carry_straight_on(const hp_prediction *prediction, const hp_obstacle_pose *pose,
                              int first, hp_forecast *forecast) {
    hp_frame at = local_frame(prediction, pose);
    for (int step = first; step <= forecast->last; step++) {
        double age = hp_min(step_time(prediction, step) - pose->time, 2 * HP_MAX_HORIZON);
        forecast->boxes[step] = hp_future_box_at(hp_moved(at.origin, at.axis, pose->speed * age),
                                                 at.axis, pose->speed, pose);
    }
}

void hp_forecast_constant(const hp_prediction *prediction, hp_forecast *forecast) {
    carry_straight_on(prediction, &forecast->obstacle.pose, forecast->first, forecast);
}

void hp_forecast_turning(const hp_prediction *prediction, hp_forecast *forecast) {
    const hp_obstacle *obstacle = &forecast->obstacle;
    const hp_obstacle_pose *pose = &obstacle->pose;
    hp_frame at = local_frame(prediction, pose);
    double gear = pose->speed < 0 ? -1 : 1;
    double speed = gear * pose->speed;
    double accel = gear * obstacle->accel;
    double most_rate = most_turn / turn_memory;
    double yaw_rate = hp_clamp(obstacle->yaw_rate, -most_rate, most_rate);
    for (int step = forecast->first; step <= forecast->last; step++) {
        forecast->boxes[step] = hp_future_box_at(at.origin, at.axis, gear * speed, pose);
        double next = hp_max(speed + accel * HP_STEP, 0);
        double distance = gear * (speed + next) / 2 * HP_STEP;
        if (distance != 0) at = hp_arc_end(&at, (hp_arc){distance, yaw_rate * HP_STEP / distance});
        speed = next;
        accel = hp_accel_after_step(accel);
        yaw_rate *= 1 - HP_STEP / turn_memory;
    }
}

void hp_forecast_given(const hp_prediction *prediction, const hp_hypothesis *future,
                       hp_forecast *forecast) {
    const double same_time = 1e-6; /* s */
    const hp_obstacle_pose *before = &forecast->obstacle.pose;
    int after = 0;
    double frame_yaw = hp_heading(prediction->frame.axis);
    int step = forecast->first;
    for (; step <= forecast->last; step++) {
        double time = step_time(prediction, step);
        while (after < future->pose_count && future->poses[after].time <= time + same_time)
            before = &future->poses[after++];
        bool exact = before->time >= time - same_time;
        if (after == future->pose_count && !exact) break;
        hp_obstacle_pose pose =
            exact ? *before : hp_pose_between(before, &future->poses[after], time);
        float sine = 0;
        float cosine = 1;
        hp_wsincos((float)hp_wrap_angle(pose.yaw - frame_yaw), &sine, &cosine);
        forecast->boxes[step] =
            hp_future_box_at(hp_to_frame(&prediction->frame, hp_pose_position(&pose)),
                             (hp_point){cosine, sine}, pose.speed, &pose);
    }
    if (future->leaves)
        forecast->last = step - 1;
    else
        carry_straight_on(prediction, before, step, forecast);
}

void hp_forecast_brake(hp_forecast *forecast, double distance) {
    enum { MOST_STEPS = HP_TRAJECTORY_CAPACITY };
    hp_future_box path[MOST_STEPS];
    double along[MOST_STEPS];
    hp_future_box *boxes = forecast->boxes + forecast->first;
    int count = forecast->last - forecast->first + 1;
    HP_ASSERT(count <= MOST_STEPS);
    for (int i = 0; i < count; i++) {
        path[i] = boxes[i];
        along[i] = i ? along[i - 1] + hp_norm((hp_point){boxes[i].x - boxes[i - 1].x,
                                                         boxes[i].y - boxes[i - 1].y})
                     : 0;
    }
    double speed = fabsf(boxes[0].speed);
    double decel = hp_max(hp_stopping_decel(speed, distance), stopping_decel);
    double covered = 0;
    for (int i = 1, at = 0; i < count; i++) {
        double next = hp_min(fabsf(path[i].speed),
                             hp_speed_before(0, decel, distance - covered - speed * HP_STEP));
        covered = hp_min(covered + (speed + next) / 2 * HP_STEP, hp_clamp(distance, 0, along[i]));
        speed = next;
        while (at + 1 < i && along[at + 1] < covered) at++;
        float share = (float)hp_clamp((covered - along[at]) / (along[at + 1] - along[at]), 0, 1);
        boxes[i] = path[at];
        boxes[i].x += share * (path[at + 1].x - path[at].x);
        boxes[i].y += share * (path[at + 1].y - path[at].y);
        boxes[i].speed = (float)speed;
    }
}
