#include "run/human.h"

#include <stdlib.h>

#include "predict/obstacle.h"
#include "sim/record.h"

/* Recorded speeds and headings are noisy, so their rates are taken over this long, s. */
static const double window = 1;

static hp_obstacle_pose pose_at(const hp_recorded_actor *actor, double time) {
    int i = 0;
    while (i < actor->pose_count - 2 && actor->poses[i + 1].time <= time) i++;
    const hp_obstacle_pose *next = &actor->poses[hp_mini(i + 1, actor->pose_count - 1)];
    return hp_pose_between(&actor->poses[i], next,
                           hp_clamp(time, actor->poses[i].time, next->time));
}

static double clearance_at(const hp_scenario *scenario, const hp_obstacle_pose *pose) {
    hp_moving_box own = hp_moving_box_of_body(&(hp_body){.pose = *pose});
    double least = INFINITY;
    for (int i = 0; i < scenario->recorded_count; i++) {
        const hp_recorded_actor *other = &scenario->recorded[i];
        if (!other->permanent && hp_outside(pose->time, other->poses->time,
                                            other->poses[other->pose_count - 1].time) > 1e-6)
            continue;
        hp_body body = {.pose = pose_at(other, pose->time)};
        if (other->permanent && other->occupancies) body.exact = other->occupancies[0];
        least = hp_min(least, hp_measure_surroundings(&own, &body, 1).clearance);
    }
    return least;
}

static hp_sample sample_of(const hp_scenario *scenario, const hp_obstacle_pose *pose) {
    hp_obstacle_pose before = pose_at(scenario->human, pose->time - window / 2);
    hp_obstacle_pose after = pose_at(scenario->human, pose->time + window / 2);
    double span = after.time - before.time;
    return (hp_sample){.time = pose->time,
                       .x = pose->x,
                       .y = pose->y,
                       .speed = pose->speed,
                       .accel = (after.speed - before.speed) / span,
                       .lateral_accel = pose->speed * hp_wrap_angle(after.yaw - before.yaw) / span,
                       .clearance = clearance_at(scenario, pose)};
}

static double distance_by(const hp_sample *samples, int count, double time) {
    double distance = 0;
    for (int i = 1; i < count && samples[i - 1].time < time; i++) {
        const hp_sample *a = &samples[i - 1];
        const hp_sample *b = &samples[i];
        distance +=
            hypot(b->x - a->x, b->y - a->y) * hp_min((time - a->time) / (b->time - a->time), 1);
    }
    return distance;
}

bool hp_compare_with_human(hp_run *run) {
    const hp_recorded_actor *human = run->scenario->human;
    run->summary.human = (hp_human_summary){NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    if (!human) return true;
    hp_sample *samples = calloc((size_t)human->pose_count, sizeof *samples);
    if (!samples) return false;
    for (int i = 0; i < human->pose_count; i++)
        samples[i] = sample_of(run->scenario, &human->poses[i]);
    hp_summary theirs = {0};
    hp_summarize_motion(samples, human->pose_count, &theirs);
    double common = samples->time + hp_min(theirs.duration, run->summary.duration);
    run->summary.human =
        (hp_human_summary){.duration = theirs.duration,
                           .distance = theirs.distance,
                           .progress_ratio = distance_by(run->samples, run->sample_count, common) /
                                             distance_by(samples, human->pose_count, common),
                           .min_clearance = theirs.min_clearance,
                           .max_accel = theirs.max_accel,
                           .max_decel = theirs.max_decel,
                           .max_lateral_accel = theirs.max_lateral_accel,
                           .jerk_rms = theirs.jerk_rms};
    free(samples);
    return true;
}
