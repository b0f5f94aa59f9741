/* Where things that will not move leave no way past that the vehicle may use, it asks for a route
 * that avoids the place. */
#include "rules/gaps.h"
#include "rules/rule.h"

/* A closure is believed after this long, and then asked about this often, s. */
static const double confirming_time = 0.5;
static const double retry_period = 10;

static const hp_forecast *nearest_closure(const hp_rule_context *context) {
    const hp_setup *setup = context->setup;
    const hp_forecast *nearest = NULL;
    for (int i = 0; i < context->prediction->count; i++) {
        const hp_forecast *it = &context->prediction->forecasts[i];
        const hp_frenet_box *box = &it->frenet;
        if (!it->parked || box->s < context->frenet.s || box->s > context->reach ||
            !hp_is_in_track(context, box, 0) || (nearest && nearest->frenet.s < box->s))
            continue;
        hp_span usable =
            hp_span_on_road(setup, hp_space_at(context->constraints, box->s)->passing, box->s);
        hp_span gap = hp_widest_gap(setup, context->prediction, box, usable);
        if (gap.left - gap.right < hp_least_gap(setup)) nearest = it;
    }
    return nearest;
}

static void apply(hp_rule_context *context) {
    const hp_corridor *corridor = context->setup->corridor;
    hp_rule_memory *memory = context->memory;
    bool has_route = corridor->leg_count > 0 && corridor->goal.has_place;
    const hp_forecast *closure = has_route ? nearest_closure(context) : NULL;
    int leg = closure ? hp_corridor_leg_at(corridor, closure->frenet.s) : corridor->leg_count;
    if (leg == corridor->leg_count || closure->frenet.s > corridor->goal.s_min) {
        memory->blocked_for = 0;
        return;
    }
    if (memory->closed_lane != corridor->legs[leg].lane) memory->blocked_for = 0;
    memory->closed_lane = corridor->legs[leg].lane;
    memory->blocked_for += context->period;
    if (memory->blocked_for < confirming_time) return;
    memory->blocked_for -= retry_period;
    context->constraints->reroute = "the road ahead is closed";
    context->constraints->closed_lane = memory->closed_lane;
}

const hp_rule hp_rule_closed_roads = {.apply = apply};
