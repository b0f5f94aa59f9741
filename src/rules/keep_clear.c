/* The vehicle does not enter a junction that it cannot clear. */
#include "rules/rule.h"

/* Traffic beyond the junction is judged by where it will be after this long, s, and is a queue if
 * it is then slower than this, m/s. */
static const double settling_time = 3;
static const double queue_speed = 1.5;

/* Between vehicles in a queue, m, scaled. */
static const double queue_gap = 2;

/* The end of the last lane that crosses the passage; -INFINITY if lanes only merge. */
static double last_crossing(const hp_passage *passage) {
    double last = -INFINITY;
    for (int i = 0; i < passage->conflict_count; i++)
        if (!passage->conflicts[i].merges) last = hp_max(last, passage->conflicts[i].to);
    return last;
}

static bool is_ahead_on_route(const hp_rule_context *context, const hp_forecast *forecast) {
    const hp_frenet_box *box = &forecast->frenet;
    return forecast->first == 0 && !forecast->parked && box->s > context->frenet.s &&
           forecast->obstacle.type != HP_OBSTACLE_PEDESTRIAN && box->speed_along >= 0 &&
           box->half_along > box->half_across && fabs(box->d) < context->setup->vehicle->width;
}

/* Where the front of the vehicle would come to rest behind a queue that reaches past the passage.
 */
static double place_in_queue(const hp_rule_context *context, const hp_passage *passage) {
    const hp_prediction *prediction = context->prediction;
    double gap = queue_gap * context->setup->scale;
    double place = INFINITY;
    for (int i = 0; i < prediction->count; i++) {
        const hp_forecast *it = &prediction->forecasts[i];
        if (!is_ahead_on_route(context, it)) continue;
        hp_frenet_box then =
            hp_forecast_frenet_at(it, hp_mini((int)(settling_time / HP_STEP), it->last));
        if (then.speed_along > queue_speed || then.s + then.half_along < passage->exit) continue;
        double rear = then.s - then.half_along - gap;
        for (int j = 0; j < prediction->count; j++) {
            const hp_forecast *between = &prediction->forecasts[j];
            if ((j == 0 || between[-1].rank != between->rank) &&
                is_ahead_on_route(context, between) && between->frenet.s < it->frenet.s)
                rear -= 2 * between->frenet.half_along + gap;
        }
        place = hp_min(place, rear);
    }
    return place;
}

static void apply(hp_rule_context *context) {
    if (context->constraints->pressed) return;
    for (const hp_passage *passage = hp_next_passage(context);
         context->constraints->lead && hp_passage_is_in_reach(context, passage); passage++) {
        if (!hp_can_stop_at(context, passage->line)) continue;
        double clear = last_crossing(passage);
        if (!isfinite(clear)) continue;
        if (place_in_queue(context, passage) - context->setup->vehicle->length < clear)
            hp_constrain(context, hp_stop_at(context, passage->line,
                                             "there is no room beyond the junction"));
        return;
    }
}

const hp_rule hp_rule_keep_clear = {.apply = apply};
