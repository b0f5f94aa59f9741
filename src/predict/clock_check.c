#include "predict/clock_check.h"

/* A stamp within a step of the present hides nothing, s. */
static const double harmless_lead = HP_STEP;

/* One postponement may be a revised estimate of when something will appear. */
enum { MOST_POSTPONEMENTS = 1 };

/* Under a new id, a report this near an old one is of the same thing, m. */
static const double same_place = 3;

static bool is_nearer(const hp_future_stamp *a, const hp_future_stamp *b) {
    return a->distance != b->distance ? a->distance < b->distance : a->id < b->id;
}

static void keep_nearest(hp_clock_check *check, hp_future_stamp stamp) {
    int at = hp_mini(check->count, HP_COUNT(check->stamps) - 1);
    if (at < check->count && !is_nearer(&stamp, &check->stamps[at])) return;
    check->count = at + 1;
    for (; at > 0 && is_nearer(&stamp, &check->stamps[at - 1]); at--)
        check->stamps[at] = check->stamps[at - 1];
    check->stamps[at] = stamp;
}

static bool is_reported(const hp_prediction_input *input, int64_t id) {
    for (int i = 0; i < input->obstacle_count; i++)
        if (input->obstacles[i].id == id) return true;
    return false;
}

/* Callers that leave every id the same are told apart by place. */
static const hp_future_stamp *earlier_report(const hp_clock_check *before,
                                             const hp_future_stamp *stamp,
                                             const hp_prediction_input *input) {
    const hp_future_stamp *found = NULL;
    double least = INFINITY;
    for (const hp_future_stamp *old = before->stamps; old < before->stamps + before->count; old++) {
        double distance = hp_distance(old->position, stamp->position);
        if (old->id == stamp->id && old->time == stamp->time) return old;
        if (distance >= least) continue;
        if (old->id != stamp->id && (distance > same_place || is_reported(input, old->id)))
            continue;
        least = distance;
        found = old;
    }
    return found;
}

const hp_future_stamp *hp_check_clocks(hp_clock_check *check, const hp_prediction_input *input) {
    const hp_clock_check before = *check;
    double now = input->start->time;
    check->count = 0;
    for (int i = 0; i < input->obstacle_count; i++) {
        const hp_obstacle *obstacle = &input->obstacles[i];
        if (!(obstacle->pose.time > now + harmless_lead)) continue;
        hp_point position = hp_pose_position(&obstacle->pose);
        keep_nearest(
            check, (hp_future_stamp){obstacle->id, position, obstacle->pose.time,
                                     hp_distance(position, hp_waypoint_position(input->start)), 0});
    }
    const hp_future_stamp *ahead = NULL;
    for (hp_future_stamp *stamp = check->stamps; stamp < check->stamps + check->count; stamp++) {
        const hp_future_stamp *old = earlier_report(&before, stamp, input);
        if (old) stamp->postponements = old->postponements + (stamp->time > old->time);
        stamp->postponements = hp_mini(stamp->postponements, MOST_POSTPONEMENTS + 1);
        if (!ahead && stamp->postponements > MOST_POSTPONEMENTS) ahead = stamp;
    }
    return ahead;
}
