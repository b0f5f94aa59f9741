#include "plan/auto/overtake.h"

#include "motion/safe_gap.h"
#include "motion/speed_profile.h"

/* After it begins to move over, the vehicle is still in its own lane for this long, s. After it
 * begins to move back, it is still in the other for this long, s. */
static const double leaving_time = 0.8;
static const double returning_time = 2.2;

/* The time to have in hand against an oncoming vehicle, to start a pass and to keep to one, s. */
static const double starting_reserve = 1.5;
static const double keeping_reserve = 0;

/* A pass is broken off with braking up to this, m/s², to no nearer than this, m, scaled. */
static const double abort_decel = 3.5;
static const double abort_room = 4;

/* Yan's spacing, for a vehicle that is itself overtaking from behind. */
static const hp_spacing overtaker_spacing = {
    .headway = 1.5, .brake = 3, .lead_brake = 3, .standstill = 3};

/* Something that moves is worth passing if that is this much faster, m/s. */
static const double least_gain = 2.5;

/* The whole row that has to be passed at once. */
typedef struct row {
    double rear, front, offset;
    int side;
    double speed; /* its own */
} row;

/* Whether the lane is taken beside it, so that the vehicle cannot move back in there. */
static bool is_in_row(const hp_decision *decision, const hp_scene *scene,
                      const hp_behavior *behavior, const hp_forecast *it,
                      const hp_obstruction *first) {
    double lane = hp_lane_offset(scene, it->frenet.s);
    double near = hp_offset_beside(scene->setup, it, first->side, first->speed);
    double far = hp_offset_beside(scene->setup, it, -first->side, first->speed);
    return first->side * (near - lane) > scene->setup->vehicle->width / 4 &&
           first->side * (far - lane) < 0 &&
           (hp_is_passable(decision, scene, behavior, it) ||
            (it->first == 0 && it->frenet.speed_along > 0 &&
             first->forecast->frenet.speed_along > 0));
}

static row find_row(hp_decision *decision, const hp_scene *scene, const hp_behavior *behavior,
                    const hp_obstruction *first, bool marks) {
    const hp_setup *setup = scene->setup;
    const hp_frenet_box *box = &first->forecast->frenet;
    row found = {box->s - box->half_along, box->s + box->half_along, first->offset, first->side,
                 hp_max(box->speed_along, 0)};
    /* To move in, stop, and pull out again. */
    double useful_gap =
        setup->vehicle->length + 2 * HP_PULL_OUT_ROOM * setup->scale + 2 * first->speed;
    for (bool grew = true; grew;) {
        grew = false;
        for (int i = 0; i < scene->prediction->count; i++) {
            const hp_forecast *it = &scene->prediction->forecasts[i];
            box = &it->frenet;
            if (box->s < found.rear || box->s - box->half_along > found.front + useful_gap ||
                (it != first->forecast && !is_in_row(decision, scene, behavior, it, first)))
                continue;
            decision->treatments[i].passed |= marks;
            if (it != first->forecast && !isfinite(decision->treatments[i].most_margin))
                found.offset =
                    first->side *
                    hp_max(first->side * found.offset,
                           first->side * hp_offset_beside(setup, it, first->side, first->speed));
            found.speed = hp_max(found.speed, box->speed_along);
            grew |= box->s + box->half_along > found.front;
            found.front = hp_max(found.front, box->s + box->half_along);
        }
    }
    return found;
}

/* The stretch and the time for which the vehicle is out of its lane. */
typedef struct exposure {
    double from, from_time, to, to_time;
} exposure;

static bool is_in_the_way(const hp_scene *scene, const hp_forecast *it, const row *passed,
                          const exposure *out) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    const hp_frenet_box *box = &it->frenet;
    double reach = box->half_along + vehicle->length / 2;
    double beside =
        box->half_across + vehicle->width / 2 + hp_margin_for(vehicle, it->obstacle.type).most;
    double appears = it->first * HP_STEP;
    if (it->parked || it->behind || fabs(box->d - passed->offset) > beside ||
        passed->side * (box->d - hp_lane_offset(scene, box->s)) < vehicle->width / 2)
        return false;
    double at_start = box->s + box->speed_along * (out->from_time - appears);
    double at_end = box->s + box->speed_along * (out->to_time - appears);
    if (box->speed_along <= 0) return at_start + reach > out->from && at_end - reach < out->to;
    if (box->s > scene->frenet.s) return at_end - reach < out->to;
    return out->from - at_start - reach <
           hp_gap_ahead(&overtaker_spacing, box->speed_along, scene->start.speed);
}

/* Nothing makes passing what moves necessary, so it needs a clear road, in full view. */
static const char *reason_not_to_overtake(const hp_scene *scene, const hp_obstruction *first,
                                          const row *passed, const exposure *out) {
    const hp_setup *setup = scene->setup;
    const hp_corridor *corridor = setup->corridor;
    double unseen = out->to - scene->frenet.s + first->speed * out->to_time;
    if (first->speed - passed->speed < least_gain * sqrt(hp_min(setup->scale, 1)))
        return "passing would gain too little";
    if (!first->forecast->known && unseen > setup->settings->pilot.sensor_range)
        return "the vehicle cannot see far enough to overtake";
    if (out->to > corridor->end || (corridor->goal.has_place && out->to > corridor->goal.s_max))
        return "the route ends too soon to pass";
    for (int i = 0; i < corridor->passage_count; i++)
        if (corridor->passages[i].line < out->to && corridor->passages[i].exit > out->from)
            return "a junction is too near to pass";
    double edge = passed->offset + passed->side * setup->vehicle->width / 2;
    for (int i = hp_space_row(scene->constraints, out->from);
         i <= hp_space_row(scene->constraints, out->to); i++)
        if (hp_outside(edge, scene->constraints->space[i].passing.right,
                       scene->constraints->space[i].passing.left) > 0)
            return "passing is not allowed further on";
    return NULL;
}

static const char *reason_to_wait(const hp_scene *scene, const hp_obstruction *first,
                                  const row *passed, const hp_pass_timing *timing, bool passing) {
    double speed = hp_max(scene->start.speed, 0);
    exposure out = {
        hp_max(timing->start, scene->frenet.s) + leaving_time * speed,
        timing->start_time + leaving_time, timing->end + returning_time * timing->end_speed,
        timing->end_time + returning_time + (passing ? keeping_reserve : starting_reserve)};
    const char *reason =
        passed->speed > 0 && !passing ? reason_not_to_overtake(scene, first, passed, &out) : NULL;
    for (int i = 0; i < scene->prediction->count && !reason; i++)
        if (is_in_the_way(scene, &scene->prediction->forecasts[i], passed, &out))
            reason = "the other lane is not clear for the whole pass";
    return reason;
}

static bool can_break_off(const hp_scene *scene, const row *passed) {
    const hp_setup *setup = scene->setup;
    double room = passed->rear - scene->frenet.s - setup->vehicle->length / 2;
    double closing = hp_max(scene->start.speed - passed->speed, 0);
    return room > hp_braking_distance(closing, abort_decel) + abort_room * setup->scale;
}

hp_overtake hp_judge_overtake(hp_decision *decision, const hp_scene *scene,
                              const hp_behavior *behavior, const hp_obstruction *obstruction) {
    if (!obstruction->forecast) return (hp_overtake){HP_CRUISE, NULL};
    const hp_setup *setup = scene->setup;
    row passed = find_row(decision, scene, behavior, obstruction, false);
    hp_pass_timing timing =
        hp_time_pass(scene, passed.rear, passed.front, passed.speed, obstruction->speed);
    double lane = hp_lane_offset(scene, scene->frenet.s);
    bool has_moved_over = passed.side * (scene->frenet.d - lane) > fabs(passed.offset - lane) / 2;
    bool passing = decision->maneuver == HP_PASS && timing.start < scene->frenet.s;
    const char *reason = reason_to_wait(scene, obstruction, &passed, &timing, passing);
    if (reason && (can_break_off(scene, &passed) || !has_moved_over)) {
        if (obstruction->forecast->stands)
            decision->treatments[obstruction->forecast - scene->prediction->forecasts].standoff =
                (float)hp_max(
                    (HP_PULL_OUT_ROOM - setup->settings->automatic.stop_gap) * setup->scale, 0);
        return (hp_overtake){HP_WAIT_TO_PASS, reason};
    }
    find_row(decision, scene, behavior, obstruction, true);
    hp_add_target(decision, (hp_lateral_target){timing.start, timing.end, passed.offset,
                                                passed.side, timing.level});
    decision->pass_from = timing.start;
    decision->pass_to = timing.end + 2 * returning_time * timing.end_speed + setup->vehicle->length;
    return (hp_overtake){HP_PASS,
                         reason ? "it is too late to break off" : "the other lane is clear"};
}
