/* A lower limit holds from where the front of the vehicle passes its sign. The corridor's own
 * speeds already keep the centre of the body to each limit. */
#include "rules/rule.h"

static void apply(hp_rule_context *context) {
    const hp_constraints *constraints = context->constraints;
    const hp_drive_settings *drive = &context->setup->settings->drive;
    for (int row = 1; drive->obey_speed_limits && drive->obey_rules && row < constraints->rows;
         row++) {
        double limit = hp_row_section(context, row)->legal_speed;
        if (limit < hp_row_section(context, row - 1)->legal_speed)
            hp_constrain(context, hp_limit_between(context, hp_row_s(constraints, row - 1),
                                                   hp_row_s(constraints, row), limit,
                                                   "the speed limit falls"));
    }
}

const hp_rule hp_rule_speed_limits = {.apply = apply};
