/* One who faces a give-way sign or a stop sign gives way to one who does not. */
#include "rules/rule.h"

static bool faces_sign(const hp_meeting *meeting, const hp_way_through *way) {
    hp_priority priority = hp_signed_priority(meeting, way);
    return priority == HP_PRIORITY_GIVE_WAY || priority == HP_PRIORITY_STOP;
}

static hp_right_of_way right_of_way(const hp_rule_context *context, const hp_meeting *meeting) {
    (void)context;
    return hp_whoever_does_not_yield(faces_sign(meeting, &meeting->ours),
                                     faces_sign(meeting, &meeting->theirs));
}

const hp_rule hp_rule_give_way_signs = {.right_of_way = right_of_way,
                                        .reason = "a sign says to give way"};
