/* Traffic on a roundabout goes before traffic that enters it. */
#include "rules/rule.h"

static bool circulates(const hp_way_through *way) {
    return way->approach ? way->approach->rules.roundabout : way->lane->rules.roundabout;
}

static hp_right_of_way right_of_way(const hp_rule_context *context, const hp_meeting *meeting) {
    (void)context;
    if (meeting->ours.light != HP_LIGHT_OFF) return HP_UNDECIDED;
    return hp_whoever_does_not_yield(circulates(&meeting->theirs), circulates(&meeting->ours));
}

const hp_rule hp_rule_roundabouts = {.right_of_way = right_of_way,
                                     .reason = "the other vehicle is on the roundabout"};
