/* One who turns across oncoming traffic gives way to it. */
#include "rules/rule.h"

/* Two approaches face each other if the cosine between them is below this. */
static const double facing = -0.7;

static hp_right_of_way right_of_way(const hp_rule_context *context, const hp_meeting *meeting) {
    int across = context->setup->map->left_hand_traffic ? HP_TURN_RIGHT : HP_TURN_LEFT;
    if (hp_dot(meeting->ours.direction, meeting->theirs.direction) > facing) return HP_UNDECIDED;
    return hp_whoever_does_not_yield(meeting->ours.turn == across, meeting->theirs.turn == across);
}

const hp_rule hp_rule_turning_across = {.right_of_way = right_of_way,
                                        .reason = "the turn crosses oncoming traffic"};
