/* The vehicle keeps to its own side of the road. It may pass in the nearest oncoming lane where it
 * has only one lane of its own and no queue to join, or to get round an obstruction. */
#include "rules/rule.h"

static void narrow(const hp_rule_context *context, const hp_section *section, int side,
                   hp_space *space) {
    const hp_strip *strip = NULL;
    for (int i = 1; (strip = hp_strip_beside(section, side, i)); i++) {
        if (!strip->oncoming) continue;
        bool may_pass =
            space->obstructed || (section->lane_count == 1 && !context->constraints->queuing);
        hp_narrow_to(&space->own, strip - side, side);
        hp_narrow_to(&space->passing, may_pass ? strip : strip - side, side);
        return;
    }
}

static void apply(hp_rule_context *context) {
    for (int row = 0; row < context->constraints->rows; row++)
        for (int side = -1; side <= 1; side += 2)
            narrow(context, hp_row_section(context, row), side, &context->constraints->space[row]);
}

const hp_rule hp_rule_keep_to_side = {.apply = apply};
