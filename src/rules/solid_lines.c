/* A solid line is crossed only to get round an obstruction. */
#include "rules/rule.h"

/* The marking that binds a vehicle which leaves a strip to one side. */
static hp_marking marking_of(const hp_map *map, const hp_strip *strip, int side) {
    const hp_lanelet_rules *rules = &map->lanes[strip->lane].rules;
    return (side > 0) != strip->oncoming ? rules->left_marking : rules->right_marking;
}

static void narrow(const hp_rule_context *context, const hp_section *section, int side,
                   hp_space *space) {
    for (int i = 0; hp_strip_beside(section, side, i + 1); i++) {
        const hp_strip *strip = hp_strip_beside(section, side, i);
        if (marking_of(context->setup->map, strip, side) != HP_MARKING_SOLID) continue;
        hp_narrow_to(&space->own, strip, side);
        if (!space->obstructed) hp_narrow_to(&space->passing, strip, side);
    }
}

static void apply(hp_rule_context *context) {
    for (int row = 0; row < context->constraints->rows; row++)
        for (int side = -1; side <= 1; side += 2)
            narrow(context, hp_row_section(context, row), side, &context->constraints->space[row]);
}

const hp_rule hp_rule_solid_lines = {.apply = apply};
