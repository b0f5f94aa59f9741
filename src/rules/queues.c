/* Tells a queue, which may not be jumped, from what is parked or broken down, which may be passed.
 */
#include "rules/rule.h"

/* Each is in metres, scaled. */
static const double longest_queue = 300; /* before a junction, a light or a crossing */
static const double queue_gap = 15;      /* the most between two in a queue */
static const double obstructed_before = 70, obstructed_after = 40; /* room to pull out and in */
static const double side_room = 1.5; /* beside the vehicle, within which something is in the way */

/* How long one that has been seen to move must stand, for no reason that can be seen, to count as
 * parked; the same where a queue could be the reason; and even where one plainly is, s. */
static const double parking_time = 4;
static const double doubtful_parking_time = 12;
static const double breakdown_time = 150;

/* Slower than this, a vehicle near a junction is queuing, m/s. */
static const double queue_speed = 3;

/* The first place after s at which traffic may have to wait, or INFINITY. */
static double next_waiting_place(const hp_rule_context *context, double s) {
    const hp_corridor *corridor = context->setup->corridor;
    const hp_lane *lanes = context->setup->map->lanes;
    double limit = s + longest_queue * context->setup->scale;
    double place = INFINITY;
    for (int i = 0; i < corridor->crossing_count && !isfinite(place); i++)
        if (corridor->crossings[i].to > s && corridor->crossings[i].from < limit)
            place = corridor->crossings[i].from;
    for (int i = hp_corridor_leg_at(corridor, s);
         i < corridor->leg_count && corridor->legs[i].from < limit; i++) {
        const hp_lane *lane = &lanes[corridor->legs[i].lane];
        if (lane->junction >= 0) return hp_min(place, corridor->legs[i].from);
        if (corridor->legs[i].line < limit &&
            (lane->def.light_count > 0 || lane->rules.priority > HP_PRIORITY_MAIN_ROAD))
            return hp_min(place, corridor->legs[i].line);
    }
    return place;
}

static double front_of(const hp_forecast *forecast) {
    return forecast->frenet.s + forecast->frenet.half_along;
}

/* The nearest thing close ahead of it, or NULL. */
static const hp_forecast *next_in_row(const hp_rule_context *context, const hp_forecast *behind) {
    const hp_frenet_box *own = &behind->frenet;
    const hp_forecast *next = NULL;
    for (int i = 0; i < context->prediction->count; i++) {
        const hp_forecast *it = &context->prediction->forecasts[i];
        const hp_frenet_box *box = &it->frenet;
        if (it->first == 0 && box->s > own->s &&
            box->s - box->half_along < front_of(behind) + queue_gap * context->setup->scale &&
            fabs(box->d - own->d) < box->half_across + own->half_across &&
            (!next || box->s < next->frenet.s))
            next = it;
    }
    return next;
}

static bool is_parked(const hp_rule_context *context, const hp_forecast *forecast) {
    if (!forecast->stands) return false;
    if (forecast->obstacle.type == HP_OBSTACLE_FIXED || forecast->stood > breakdown_time)
        return true;
    double place = next_waiting_place(context, forecast->frenet.s);
    if (!isfinite(place) && !forecast->has_moved) return true;
    const hp_forecast *head = forecast;
    for (const hp_forecast *next; head->stands && (next = next_in_row(context, head));) head = next;
    if (head->obstacle.type == HP_OBSTACLE_FIXED) return forecast->stood > doubtful_parking_time;
    if (!head->stands || place - front_of(head) < queue_gap * context->setup->scale) return false;
    if (!isfinite(place)) return forecast->stood > parking_time;
    return forecast->known ? head == forecast
                           : hp_min(forecast->stood, head->stood) > doubtful_parking_time;
}

static void mark_obstructed(const hp_rule_context *context, const hp_frenet_box *box) {
    hp_constraints *constraints = context->constraints;
    double scale = context->setup->scale;
    int last = hp_space_row(constraints, box->s + box->half_along + obstructed_after * scale);
    for (int row = hp_space_row(constraints, box->s - box->half_along - obstructed_before * scale);
         row <= last; row++)
        constraints->space[row].obstructed = true;
}

static void apply(hp_rule_context *context) {
    const hp_setup *setup = context->setup;
    for (int i = 0; i < context->prediction->count; i++) {
        hp_forecast *forecast = &context->prediction->forecasts[i];
        const hp_frenet_box *box = &forecast->frenet;
        const hp_section *section = hp_corridor_section(setup->corridor, box->s);
        if (!forecast->stands ||
            front_of(forecast) < context->frenet.s - obstructed_after * setup->scale ||
            hp_outside(box->d, section->right, section->left) >
                box->half_across + side_room * setup->scale)
            continue;
        forecast->parked = is_parked(context, forecast);
        if (forecast->parked && box->s < context->reach &&
            fabs(box->d) < box->half_across + setup->vehicle->width / 2 + side_room * setup->scale)
            mark_obstructed(context, box);
    }
    const hp_forecast *lead = context->constraints->lead;
    context->constraints->queuing =
        lead && !lead->parked && lead->frenet.s < context->reach &&
        lead->frenet.speed_along < queue_speed &&
        (lead->stands || isfinite(next_waiting_place(context, lead->frenet.s)));
    if (!context->constraints->queuing) return;
    for (int row = 0; row < context->constraints->rows; row++)
        context->constraints->space[row].obstructed = false;
}

const hp_rule hp_rule_queues = {.apply = apply};
