/* The right of way that a map states lane by lane, or else by the sign of a priority road. */
#include "rules/rule.h"

enum { MOST_LANES_BACK = 3 };

static bool lists(const hp_map *map, const hp_lane *lane, const hp_lane *other) {
    for (int i = 0; i < lane->rules.yield_count; i++)
        if (&map->lanes[lane->rules.yields_to[i]] == other) return true;
    return false;
}

/* The lane before one in a junction, back to the approach; then NULL. */
static const hp_lane *lane_before(const hp_map *map, const hp_lane *lane) {
    return lane->junction >= 0 && lane->predecessor_count == 1 ? &map->lanes[lane->predecessors[0]]
                                                               : NULL;
}

/* A map may state it on any lane of a way through the junction, or on its approach. */
static bool is_told_to_yield(const hp_map *map, const hp_lane *from, const hp_lane *to) {
    for (int i = 0; from && i <= MOST_LANES_BACK; i++, from = lane_before(map, from)) {
        const hp_lane *other = to;
        for (int j = 0; other && j <= MOST_LANES_BACK; j++, other = lane_before(map, other))
            if (lists(map, from, other)) return true;
    }
    return false;
}

static hp_right_of_way right_of_way(const hp_rule_context *context, const hp_meeting *meeting) {
    const hp_map *map = context->setup->map;
    if (is_told_to_yield(map, meeting->ours.lane, meeting->theirs.lane)) return HP_THEIRS;
    if (is_told_to_yield(map, meeting->theirs.lane, meeting->ours.lane)) return HP_OURS;
    return hp_whoever_does_not_yield(
        hp_signed_priority(meeting, &meeting->theirs) == HP_PRIORITY_MAIN_ROAD,
        hp_signed_priority(meeting, &meeting->ours) == HP_PRIORITY_MAIN_ROAD);
}

const hp_rule hp_rule_priority_roads = {.right_of_way = right_of_way,
                                        .reason = "the other vehicle has the right of way"};
