/* What the lights show, for the rules that they overrule. */
#ifndef HP_RULES_LIGHTS_H
#define HP_RULES_LIGHTS_H

#include "rules/rule.h"

/* To one who leaves a lane by that turn, `after` seconds from now. A reported colour is taken to
 * last. */
hp_light_color hp_light_for(const hp_rule_context *context, const hp_lane *lane, int turn,
                            double after);

/* Whether s lies in a junction that the route goes straight through under a light. Nobody else may
 * then cross while the vehicle may go. */
bool hp_is_protected_by_light(const hp_rule_context *context, double s);

static inline bool hp_is_red(hp_light_color color) {
    return color == HP_LIGHT_RED || color == HP_LIGHT_RED_YELLOW;
}

#endif
