/* The vehicle stops before a bend that it cannot take in one sweep. `auto` manoeuvres from there.
 */
#include "rules/rule.h"

static void apply(hp_rule_context *context) {
    const hp_setup *setup = context->setup;
    const hp_tight_spot *spot =
        hp_corridor_tight_spot(setup->corridor, context->frenet.s - setup->vehicle->length / 2);
    if (!spot || spot->from > context->reach) return;
    hp_constraint stop = hp_stop_at(context, spot->from, HP_TIGHT_SPOT_REASON);
    stop.optional = false;
    stop.is_tight_spot = true;
    hp_constrain(context, stop);
}

const hp_rule hp_rule_tight_spots = {.apply = apply};
