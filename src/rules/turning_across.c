/* One who turns across oncoming traffic gives way to it, and comes up slowly enough to do so for
 * traffic that is still out of sight. */
#include "rules/rule.h"

/* Two approaches face each other if the cosine between them is below this. */
static const double facing = -0.7;

/* An oncoming vehicle matters from this long before the vehicle is at the line, s. */
static const double turning_time = 5;

static int turn_across(const hp_map *map) {
    return map->left_hand_traffic ? HP_TURN_RIGHT : HP_TURN_LEFT;
}

/* It stays able to stop at the line gently until it sees all that could meet it in the turn. */
static void apply(hp_rule_context *context) {
    const hp_setup *setup = context->setup;
    for (const hp_passage *passage = hp_next_passage(context);
         hp_passage_is_in_reach(context, passage); passage++) {
        if (passage->first_leg == 0 || passage->conflict_count == 0) continue;
        const hp_corridor_leg *leg = &setup->corridor->legs[passage->first_leg - 1];
        if (leg->turn != turn_across(setup->map)) continue;
        /* Both cover about the same way until then. */
        double speed =
            hp_corridor_section(setup->corridor, passage->line - setup->vehicle->length)->cruise;
        double in_sight = hp_max((setup->settings->pilot.sensor_range - turning_time * speed) / 2,
                                 2 * setup->vehicle->length);
        double most = hp_speed_before(0, setup->settings->drive.decel, in_sight);
        if (most < speed && passage->line - in_sight > context->front)
            hp_constrain(context, hp_limit_between(context, passage->line - in_sight,
                                                   passage->line - in_sight, most,
                                                   "oncoming traffic may be out of sight"));
    }
}

static hp_right_of_way right_of_way(const hp_rule_context *context, const hp_meeting *meeting) {
    int across = turn_across(context->setup->map);
    if (hp_dot(meeting->ours.direction, meeting->theirs.direction) > facing) return HP_UNDECIDED;
    return hp_whoever_does_not_yield(meeting->ours.turn == across, meeting->theirs.turn == across);
}

const hp_rule hp_rule_turning_across = {
    .apply = apply, .right_of_way = right_of_way, .reason = "the turn crosses oncoming traffic"};
