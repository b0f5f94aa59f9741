/* At an all-way stop, whoever came to rest first goes first. Of two who have both moved off, the
 * one who is nearer to where they meet does. */
#include "rules/rule.h"

/* One who stands this near its line has arrived, m, scaled. */
static const double arrival_zone = 5;

static const double under_way = 0.5; /* m/s */

/* In comparing who is nearer to a conflict, each is taken to gain this much speed, m/s. */
static const double speed_gain = 1.5;

static bool gets_there_first(const hp_rule_context *context, const hp_meeting *meeting) {
    const hp_conflict *conflict = meeting->conflict;
    return (conflict->after_line + meeting->other_to_line) /
               (meeting->other->obstacle.pose.speed + speed_gain) <
           (conflict->from - context->front) / (context->speed + speed_gain);
}

static hp_right_of_way right_of_way(const hp_rule_context *context, const hp_meeting *meeting) {
    if (hp_signed_priority(meeting, &meeting->ours) != HP_PRIORITY_ALL_WAY_STOP ||
        hp_signed_priority(meeting, &meeting->theirs) != HP_PRIORITY_ALL_WAY_STOP)
        return HP_UNDECIDED;
    const hp_forecast *other = meeting->other;
    bool has_entered = meeting->other_to_line < 0 && other->obstacle.pose.speed > under_way;
    if (context->front > meeting->passage->line ||
        (context->memory->has_stopped && context->speed > under_way))
        return has_entered && gets_there_first(context, meeting) ? HP_THEIRS : HP_OURS;
    bool arrived = meeting->other_to_line < arrival_zone * context->setup->scale;
    bool moving_off = other->obstacle.accel > 0 && other->obstacle.pose.speed > 0;
    bool first = meeting->other_to_line < 0 ||
                 (arrived && (moving_off || other->stood > context->memory->waited));
    return first ? HP_THEIRS : HP_OURS;
}

const hp_rule hp_rule_all_way_stops = {
    .right_of_way = right_of_way, .reason = "the other vehicle stopped first at the all-way stop"};
