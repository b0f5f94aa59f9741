/* Where nothing else decides, traffic from the right goes first; from the left, where traffic keeps
 * to the left. */
#include "rules/rule.h"

/* An approach comes from one side if the sine between it and the vehicle's is above this. Roads
 * that join at a shallower angle merge, and neither side has the right of way. */
static const double from_the_side = 0.5;

static hp_right_of_way right_of_way(const hp_rule_context *context, const hp_meeting *meeting) {
    if (meeting->ours.light != HP_LIGHT_OFF) return HP_UNDECIDED;
    double side = hp_cross(meeting->ours.direction, meeting->theirs.direction);
    if (context->setup->map->left_hand_traffic) side = -side;
    return hp_whoever_does_not_yield(side > from_the_side, side < -from_the_side);
}

const hp_rule hp_rule_right_before_left = {
    .right_of_way = right_of_way,
    .reason = "the other vehicle comes from the side that has priority"};
