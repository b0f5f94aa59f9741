/* A stop sign: the vehicle comes to rest at the line before it goes on. */
#include "rules/lights.h"

/* The stop counts within this distance before the line, m, scaled, after this long at rest, s. */
static const double stop_zone = 2.5;
static const double stop_time = 0.3;

static bool has_stop_sign(const hp_rule_context *context, const hp_corridor_leg *leg) {
    const hp_lane *lane = &context->setup->map->lanes[leg->lane];
    return (lane->rules.priority == HP_PRIORITY_STOP ||
            lane->rules.priority == HP_PRIORITY_ALL_WAY_STOP) &&
           hp_light_for(context, lane, leg->turn, 0) == HP_LIGHT_OFF;
}

static void apply(hp_rule_context *context) {
    const hp_corridor *corridor = context->setup->corridor;
    hp_rule_memory *memory = context->memory;
    double zone = stop_zone * context->setup->scale;
    bool has_stopped = false;
    for (int i = hp_corridor_leg_at(corridor, context->frenet.s);
         i < corridor->leg_count && corridor->legs[i].line < context->reach; i++) {
        const hp_corridor_leg *leg = &corridor->legs[i];
        if (!has_stop_sign(context, leg)) continue;
        hp_point place = hp_reference_at(&corridor->line, leg->line).frame.origin;
        bool near = leg->line - context->front < zone;
        if (near && (memory->stood > stop_time ||
                     (memory->has_stopped && hp_distance(place, memory->stop_place) < zone))) {
            has_stopped = true;
            memory->stop_place = place;
        } else if (hp_decel_to_stop_at(context, leg->line) < hp_hardest_decel(context)) {
            hp_constrain(context, hp_stop_at(context, leg->line, "there is a stop sign"));
        }
    }
    memory->has_stopped = has_stopped;
}

const hp_rule hp_rule_stop_signs = {.apply = apply};
