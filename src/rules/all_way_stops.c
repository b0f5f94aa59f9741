/* At an all-way stop, whoever came to rest first goes first. */
#include "rules/rule.h"

/* One who stands this near its line has arrived, m, scaled. */
static const double arrival_zone = 5;

static hp_right_of_way right_of_way(const hp_rule_context *context, const hp_meeting *meeting) {
    if (hp_signed_priority(meeting, &meeting->ours) != HP_PRIORITY_ALL_WAY_STOP ||
        hp_signed_priority(meeting, &meeting->theirs) != HP_PRIORITY_ALL_WAY_STOP)
        return HP_UNDECIDED;
    const hp_forecast *other = meeting->other;
    bool arrived = meeting->other_to_line < arrival_zone * context->setup->scale;
    bool moving_off = other->obstacle.accel > 0 && other->obstacle.pose.speed > 0;
    bool first = meeting->other_to_line < 0 ||
                 (arrived && (moving_off || other->stood > context->memory->waited));
    return first ? HP_THEIRS : HP_OURS;
}

const hp_rule hp_rule_all_way_stops = {.right_of_way = right_of_way,
                                       .reason = "it stopped first at the all-way stop"};
