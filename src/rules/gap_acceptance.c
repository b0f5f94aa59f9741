/* Acts on the right of way at junctions. The vehicle waits for a gap in the traffic that has it,
 * and expects the traffic that has not to stop. */
#include "motion/safe_gap.h"
#include "predict/intent.h"
#include "rules/approaching.h"
#include "rules/lights.h"

/* The post-encroachment time to leave before another vehicle, at first and once patience has run
 * out, and the time to leave after one, s. */
static const double first_lead = 1.5;
static const double last_lead = 0.8;
static const double lag = 0.5;

/* The share of those that is left once it is too late to stop at the line. */
static const double entering_caution = 0.5;

/* Waiting for this long makes the vehicle take the shortest gaps that are still fair, s. */
static const double patience = 15;

/* Another driver may speed up this hard, to the speed limit, or else to `usual_speed`: m/s², m/s.
 */
static const double others_accel = 1.8;
static const double usual_speed = 14;

/* One who is holding a speed above the first, m/s, has chosen it, and speeds up less, m/s². */
static const double chosen_speed = 5;
static const double steady_accel = 0.6;

/* The spacing, Yan (2), to leave to a vehicle on joining ahead of it, with the first lead. */
static const hp_spacing merging_spacing = {.headway = 1.5, .brake = 4, .lead_brake = 4};

/* Once stopping would take hard braking, the vehicle goes on if the other need brake no harder than
 * this, m/s². */
static const double imposed_decel = 2.5;

/* One who has priority and stands takes this long to move off, s. After the vehicle has waited for
 * `stand_off_time`, or the other has stood that long for no light, it is taken to be staying. */
static const double moving_off_time = 0.5;
static const double stand_off_time = 2.5;
static const double creeping_speed = 0.3; /* m/s: any slower is as good as standing */

/* Another driver is trusted to give way while that takes no more than the first, or the second if
 * it is already braking, m/s². */
static const double trusted_decel = 4.5;
static const double trusted_braking_decel = 6;

static const double even_odds = 0.5;
static const double oncoming = -0.5; /* the most cosine between the two approaches */

/* Each is in metres, scaled. */
static const double setback = 0.5;       /* of a front bumper that waits before a conflict */
static const double waiting_setback = 1; /* the same, where there is time: others cut corners */
static const double waiting_zone = 6; /* before a line, within which the vehicle is waiting at it */
static const double way_width = 0.6;  /* beside the body, within which a future is in its way */

/* Vehicles further from a conflict than this are left for later, s. */
static const double relevant_time = 12;

/* The worst that one passage holds. */
typedef struct verdict {
    const hp_forecast *other; /* to give way to, or NULL */
    const char *reason;
    double from;         /* s of the first conflict with such a vehicle */
    double since, until; /* the times between which the vehicle may not start across */
    bool at_line;        /* else the vehicle may wait inside the junction */
} verdict;

/* When another vehicle is in a conflict, s from now. */
typedef struct occupancy {
    double from, until;
    double speed; /* on arriving */
} occupancy;

/* Whether a step of a future lies in the vehicle's way, at a conflict. */
static bool is_in_conflict(const hp_rule_context *context, const hp_conflict *conflict,
                           const hp_forecast *forecast, int step) {
    hp_frenet_box box = hp_forecast_frenet_at(forecast, step);
    box.half_across += way_width * context->setup->scale;
    return hp_is_in_track(context, &box, 0) &&
           hp_outside(box.s, conflict->from, conflict->to) < box.half_along;
}

static occupancy foreseen(const hp_rule_context *context, const hp_conflict *conflict,
                          const hp_forecast *forecast) {
    occupancy in = {INFINITY, -INFINITY, 0};
    for (int step = forecast->first; step <= forecast->last; step += 2) {
        if (!is_in_conflict(context, conflict, forecast, step)) continue;
        if (!isfinite(in.from)) in = (occupancy){step * HP_STEP, 0, forecast->boxes[step].speed};
        in.until = (step + 2) * HP_STEP;
    }
    return in;
}

/* By any of its futures, the likely ones of which follow `forecast` in the table. */
static occupancy foreseen_of_all(const hp_rule_context *context, const hp_conflict *conflict,
                                 const hp_forecast *forecast) {
    const hp_forecast *end = context->prediction->forecasts + context->prediction->count;
    occupancy all = {INFINITY, -INFINITY, 0};
    for (const hp_forecast *it = forecast; it < end && it->rank == forecast->rank; it++) {
        occupancy in = foreseen(context, conflict, it);
        all = (occupancy){hp_min(all.from, in.from), hp_max(all.until, in.until),
                          hp_max(all.speed, in.speed)};
    }
    return all;
}

static bool is_only_presumed(const hp_meeting *meeting) {
    const hp_way_through *ours = &meeting->ours;
    return ours->light == HP_LIGHT_OFF && ours->lane->rules.yield_count == 0 &&
           hp_signed_priority(meeting, ours) == HP_PRIORITY_UNKNOWN &&
           hp_signed_priority(meeting, &meeting->theirs) == HP_PRIORITY_UNKNOWN &&
           !meeting->theirs.lane->rules.roundabout;
}

static bool is_staying(const hp_rule_context *context, const hp_meeting *meeting) {
    bool takes_turns = meeting->theirs.light != HP_LIGHT_OFF ||
                       hp_signed_priority(meeting, &meeting->theirs) == HP_PRIORITY_ALL_WAY_STOP;
    const hp_forecast *other = meeting->other;
    return (other->obstacle.pose.speed < creeping_speed &&
            context->memory->waited > stand_off_time) ||
           (other->stands && !takes_turns && other->stood > stand_off_time);
}

/* From as soon as it could come, until it has gone at its present speed. */
static occupancy possible(const hp_rule_context *context, const hp_meeting *meeting,
                          double distance) {
    const hp_obstacle *other = &meeting->other->obstacle;
    const hp_conflict *conflict = meeting->conflict;
    double speed = hp_max(other->pose.speed, 0);
    double half = other->pose.length / 2;
    if (is_staying(context, meeting) ||
        hp_is_held_up(context->prediction, meeting->other, distance))
        return (occupancy){INFINITY, -INFINITY, 0};
    double limit = meeting->theirs.lane->def.speed_limit;
    double top = hp_max(speed, limit > 0 ? limit : usual_speed);
    bool steady = speed > chosen_speed && fabs(other->accel) < steady_accel / 2;
    double accel = other->accel < -HP_VISIBLE_BRAKING
                       ? 0
                       : hp_max(other->accel, steady ? steady_accel : others_accel);
    double through = distance + conflict->along_to - conflict->along_from + half;
    return (occupancy){hp_time_to_cover(distance - half, speed, accel, top) +
                           (meeting->other->stands ? moving_off_time : 0),
                       hp_time_to_cover(through, speed, hp_min(other->accel, others_accel), top) *
                           (other->accel < -HP_VISIBLE_BRAKING ? 2 : 1),
                       hp_min(hp_speed_before(speed, accel, distance), top)};
}

/* `caution` is the share of the usual lead and lag to leave. */
static bool accepts_gap(const hp_rule_context *context, const hp_conflict *conflict,
                        occupancy other, double caution) {
    const hp_setup *setup = context->setup;
    double half = setup->vehicle->length / 2;
    if (other.until + caution * lag < hp_arrival_time(context, conflict->from - half)) return true;
    double lead =
        caution * hp_lerp(first_lead, last_lead, hp_min(context->memory->waited / patience, 1));
    if (!conflict->merges) return hp_arrival_time(context, conflict->to + half) + lead < other.from;
    /* The other then has to follow, while the vehicle is still gathering speed. */
    double joins = (conflict->from + conflict->to) / 2 + half;
    double speed = context->arrival_speed[hp_space_row(context->constraints, joins)];
    hp_spacing spacing = merging_spacing;
    spacing.headway *= lead / first_lead;
    double gap = hp_gap_ahead(&spacing, other.speed, hp_min(speed, other.speed));
    return hp_arrival_time(context, joins) + gap / hp_max(other.speed, 1) < other.from;
}

/* If it eases off for a vehicle that is plainly going on. */
static occupancy easing_off(const hp_meeting *meeting, double distance) {
    const hp_obstacle_pose *pose = &meeting->other->obstacle.pose;
    double way = hp_max(distance - pose->length / 2, 0);
    double square = hp_square(pose->speed) - 2 * imposed_decel * way;
    if (square <= 0) return (occupancy){INFINITY, -INFINITY, 0};
    return (occupancy){(pose->speed - sqrt(square)) / imposed_decel, INFINITY, sqrt(square)};
}

static void weigh_gap(const hp_rule_context *context, const hp_meeting *meeting, double distance,
                      const char *reason, verdict *found) {
    const hp_conflict *conflict = meeting->conflict;
    const hp_forecast *other = meeting->other;
    double wait_at = conflict->from - setback * context->setup->scale;
    if (hp_decel_to_stop_at(context, wait_at) > hp_hardest_decel(context)) return;
    /* Where the map says nothing, the right of way is only the law's default, and the other driver
     * may well have a sign. So it is given only to one who is seen to take it. */
    bool presumed = is_only_presumed(meeting);
    bool by_sight = other->known || presumed;
    bool committed =
        (presumed && context->constraints->pressed) || !hp_can_stop_at(context, wait_at);
    /* What is seen is in the prediction too, and a planner may have a gentler way round it. */
    if (by_sight && hp_decel_to_stop_at(context, wait_at) > hp_firm_decel(context)) return;
    occupancy in =
        by_sight ? foreseen_of_all(context, conflict, other) : possible(context, meeting, distance);
    /* A gap that was good enough to pass the line on is not given up for a small change. */
    bool is_entering =
        !context->memory->gives_way && !hp_can_stop_at(context, meeting->passage->line);
    if (!other->known)
        in.speed = hp_min(in.speed, hp_lane_turn_speed(context->setup->map, conflict->lane));
    if (accepts_gap(context, conflict, in, committed ? 0 : is_entering ? entering_caution : 1))
        return;
    if (committed && !by_sight && !context->memory->gives_way &&
        accepts_gap(context, conflict, easing_off(meeting, distance), 0))
        return;
    /* For oncoming traffic at a light, one waits inside the junction, to go when the light changes.
     */
    found->at_line |= meeting->ours.light == HP_LIGHT_OFF ||
                      hp_dot(meeting->ours.direction, meeting->theirs.direction) > oncoming;
    double crossing_time =
        hp_arrival_time(context, conflict->to + context->setup->vehicle->length / 2) -
        hp_arrival_time(context, wait_at - context->setup->vehicle->length / 2);
    found->since = hp_min(found->since, other->known ? in.from - crossing_time - last_lead : 0);
    found->until = hp_max(found->until, other->known ? in.until + lag : INFINITY);
    if (found->other && found->from <= conflict->from) return;
    found->other = other;
    found->reason = reason;
    found->from = conflict->from;
}

typedef struct conflict_view {
    const hp_rule_context *context;
    const hp_conflict *conflict;
} conflict_view;

static bool keeps_out(const hp_forecast *forecast, const void *user) {
    const conflict_view *view = user;
    return !isfinite(foreseen(view->context, view->conflict, forecast).from);
}

/* One who is too fast to give way means to take another way, if it has one. */
static void expect_to_yield(const hp_rule_context *context, const hp_meeting *meeting,
                            double distance) {
    const hp_obstacle *other = &meeting->other->obstacle;
    const conflict_view view = {context, meeting->conflict};
    double trusted = other->accel < -HP_VISIBLE_BRAKING ? trusted_braking_decel : trusted_decel;
    double room = meeting->other_to_line;
    if (room < 0 || hp_stopping_decel(other->pose.speed, room) > trusted_decel)
        room = distance - other->pose.length / 2 - setback * context->setup->scale;
    if (meeting->other_to_line > -other->pose.length / 2)
        hp_forecast_note_giving_way(context->prediction, meeting->other);
    bool can_yield = room >= 0 && hp_stopping_decel(other->pose.speed, room) <= trusted;
    for (int i = 0; i < context->prediction->total; i++) {
        hp_forecast *forecast = &context->prediction->forecasts[i];
        if (forecast->rank != meeting->other->rank || forecast->stands ||
            keeps_out(forecast, &view))
            continue;
        if (can_yield)
            hp_forecast_stop_within(context->prediction, forecast, room);
        else if (forecast->probability < even_odds)
            hp_forecast_rule_out(context->prediction, forecast, keeps_out, &view);
    }
}

static bool may_approach(const hp_rule_context *context, const hp_passage *passage, int index) {
    const hp_prediction *prediction = context->prediction;
    const hp_forecast *it = &prediction->forecasts[index];
    hp_point exit = hp_reference_at(prediction->line, passage->exit).frame.origin;
    double size = passage->exit - hp_max(passage->line, context->frenet.s);
    return (index == 0 || it[-1].rank != it->rank) && it->first == 0 && !it->behind &&
           !it->parked && it->obstacle.type != HP_OBSTACLE_FIXED &&
           hp_distance(hp_pose_position(&it->obstacle.pose), exit) <
               size + relevant_time * hp_max(it->obstacle.pose.speed, usual_speed / 2);
}

static verdict judge(const hp_rule_context *context, const hp_passage *passage) {
    const hp_corridor *corridor = context->setup->corridor;
    int own_approach = passage->first_leg > 0 ? corridor->legs[passage->first_leg - 1].lane : -1;
    verdict found = {.since = INFINITY};
    for (int i = 0; passage->conflict_count > 0 && i < context->prediction->count; i++) {
        const hp_forecast *other = &context->prediction->forecasts[i];
        if (!may_approach(context, passage, i)) continue;
        const hp_obstacle_pose *pose = &other->obstacle.pose;
        hp_reachable reachable;
        hp_find_reachable(context->setup->map, other,
                          relevant_time * hp_max(pose->speed, usual_speed / 2), own_approach,
                          &reachable);
        for (const hp_conflict *conflict = passage->conflicts;
             conflict < passage->conflicts + passage->conflict_count; conflict++) {
            double distance =
                hp_reachable_distance(&reachable, conflict->lane, conflict->along_from);
            double left = distance + conflict->along_to - conflict->along_from + pose->length / 2;
            if (!isfinite(distance) || left < 0 ||
                conflict->to < context->frenet.s - context->setup->vehicle->length)
                continue;
            /* Once it is in a path that is known, it is no use to stop further along that path. */
            if (other->known && conflict->from < context->front &&
                isfinite(foreseen(context, conflict, other).from))
                break;
            hp_meeting meeting = hp_meeting_at(context, passage, conflict);
            meeting.other = other;
            meeting.other_to_line = distance - conflict->after_line - pose->length / 2;
            const char *reason = NULL;
            hp_right_of_way right = hp_find_right_of_way(context, &meeting, &reason);
            if (right == HP_THEIRS)
                weigh_gap(context, &meeting, distance, reason, &found);
            else if (right == HP_OURS && !other->known)
                expect_to_yield(context, &meeting, distance);
        }
    }
    return found;
}

/* The time at rest at the head of the queue, with no red light to wait for. */
static void count_waiting(hp_rule_context *context, const hp_passage *passage) {
    const hp_setup *setup = context->setup;
    hp_rule_memory *memory = context->memory;
    hp_point place = hp_reference_at(&setup->corridor->line, passage->exit).frame.origin;
    const hp_corridor_leg *approach =
        passage->first_leg > 0 ? &setup->corridor->legs[passage->first_leg - 1] : NULL;
    double zone = waiting_zone * setup->scale;
    bool at_red =
        approach && context->frenet.s < passage->line &&
        hp_is_red(hp_light_for(context, &setup->map->lanes[approach->lane], approach->turn, 0));
    if (at_red || hp_distance(place, memory->wait_place) > zone) memory->waited = 0;
    memory->wait_place = place;
    if (memory->stood > 0 && passage->line - context->front < zone)
        memory->waited += context->period;
}

/* The start of the first conflict whose traffic no red light holds back. */
static double first_live_conflict(const hp_rule_context *context, const hp_passage *passage) {
    for (int i = 0; i < passage->conflict_count; i++)
        if (!hp_is_red(hp_meeting_at(context, passage, &passage->conflicts[i]).theirs.light))
            return passage->conflicts[i].from;
    return INFINITY;
}

static void apply(hp_rule_context *context) {
    enum { MOST_PASSAGES = 3 };
    int judged = 0;
    bool counted = false;
    bool gives_way = false;
    for (const hp_passage *passage = hp_next_passage(context);
         hp_passage_is_in_reach(context, passage) && judged < MOST_PASSAGES &&
         hp_arrival_time(context, passage->line) < relevant_time;
         passage++) {
        if (!counted && passage->exit > context->front) count_waiting(context, passage);
        counted |= passage->exit > context->front;
        judged += passage->conflict_count > 0;
        verdict found = judge(context, passage);
        if (!found.other) continue;
        double line = found.from - setback * context->setup->scale;
        double first_live =
            first_live_conflict(context, passage) - waiting_setback * context->setup->scale;
        if (hp_can_stop_at(context, first_live)) line = hp_min(line, first_live);
        if (found.at_line && hp_can_stop_at(context, passage->line))
            line = hp_min(line, passage->line);
        hp_constraint stop = hp_stop_between(context, line, found.from, found.reason);
        stop.kind = HP_GIVE_WAY;
        stop.obstacle = found.other->obstacle.id;
        stop.from = hp_max(found.since, 0);
        stop.until = found.until;
        hp_constrain(context, stop);
        gives_way |= hp_can_stop_at(context, found.from) || context->memory->gives_way;
    }
    context->memory->gives_way = gives_way;
}

const hp_rule hp_rule_gap_acceptance = {.apply = apply};
