/* Lanes that the vehicle may not use. A bus lane, a shoulder or a parking strip serves to pass an
 * obstruction; a pavement, a cycle lane or a restricted area never does. */
#include "rules/rule.h"

static bool serves_to_pass(hp_lane_kind kind) {
    return kind == HP_LANE_ROAD || kind == HP_LANE_BUS || kind == HP_LANE_SHOULDER ||
           kind == HP_LANE_PARKING;
}

static void narrow(const hp_rule_context *context, const hp_section *section, int side,
                   hp_space *space) {
    int user = hp_vehicle_user(context->setup->vehicle);
    const hp_strip *strip = NULL;
    for (int i = 1; (strip = hp_strip_beside(section, side, i)); i++) {
        const hp_lane *lane = &context->setup->map->lanes[strip->lane];
        if (hp_lane_permits(lane, user)) continue;
        hp_narrow_to(&space->own, strip - side, side);
        if (!space->obstructed || !serves_to_pass(lane->rules.kind))
            hp_narrow_to(&space->passing, strip - side, side);
    }
}

static void apply(hp_rule_context *context) {
    for (int row = 0; row < context->constraints->rows; row++)
        for (int side = -1; side <= 1; side += 2)
            narrow(context, hp_row_section(context, row), side, &context->constraints->space[row]);
}

const hp_rule hp_rule_lane_use = {.apply = apply};
