#include "sim/lane_monitor.h"

enum { MAX_HOPS = 3 }; /* short lanelets can pass between two steps */

// NOLINTNEXTLINE(misc-no-recursion): at most MAX_HOPS deep
static bool leads_to(const hp_map *map, int from, int to, int hops) {
    if (from == to) return true;
    const hp_lanelet *lane = &map->lanes[from].def;
    for (int i = 0; hops > 0 && i < lane->successor_count; i++)
        if (leads_to(map, lane->successors[i], to, hops - 1)) return true;
    return false;
}

bool hp_lane_leads_to(const hp_map *map, int from, int to) {
    return leads_to(map, from, to, MAX_HOPS);
}

static bool has_beside(const hp_map *map, int lane, int other) {
    const hp_lanelet *def = &map->lanes[lane].def;
    const hp_neighbor sides[] = {def->left_neighbor, def->right_neighbor};
    for (int i = 0; i < HP_COUNT(sides); i++)
        if (sides[i].kind != HP_NEIGHBOR_NONE && hp_is_same_lane(map, sides[i].lanelet, other))
            return true;
    return false;
}

static hp_lane_crossing find_crossing(const hp_map *map, const hp_lane_monitor *before,
                                      const hp_lane_monitor *now, const hp_frame *center) {
    for (int i = 0; i < before->count; i++) {
        for (int k = 0; k < now->count; k++) {
            int from = before->lanes[i];
            int to = now->lanes[k];
            if (!has_beside(map, from, to) && !has_beside(map, to, from)) continue;
            hp_lane_place left_behind = hp_lane_project(map, from, center->origin, -1);
            bool along = hp_dot(left_behind.frame.axis, center->axis) >= 0;
            return (hp_lane_crossing){true, (left_behind.offset > 0) == along, from, to};
        }
    }
    return (hp_lane_crossing){0};
}

/* A lane with no limit of its own keeps the one before, so the limit of one branch of a fork does
 * not count until the vehicle is on that branch alone. At the start, such a lane says nothing. */
static double highest_limit(const hp_map *map, const hp_lane_monitor *before,
                            const hp_lane_monitor *now) {
    double highest = 0;
    for (int i = 0; i < now->count; i++) {
        const hp_lane *lane = &map->lanes[now->lanes[i]];
        double limit = lane->def.speed_limit;
        bool is_unsigned = limit == 0 && !lane->rules.ends_speed_limit;
        if (is_unsigned && before->count == 0) continue;
        if (is_unsigned) limit = before->speed_limit;
        if (limit == 0) return 0;
        highest = hp_max(highest, limit);
    }
    return highest;
}

hp_lane_crossing hp_lane_monitor_step(hp_lane_monitor *monitor, const hp_map *map,
                                      const hp_frame *center, double margin) {
    hp_lane_place near[HP_MONITORED_LANES];
    int near_count = hp_map_lanes_near(map, center->origin, margin, near, HP_MONITORED_LANES);
    hp_lane_monitor now = {0};
    for (int i = 0; i < near_count; i++) {
        bool kept = false;
        for (int k = 0; k < monitor->count && !kept; k++)
            kept = hp_is_same_lane(map, monitor->lanes[k], near[i].lane);
        if (kept) now.lanes[now.count++] = near[i].lane;
    }
    hp_lane_crossing crossing = {0};
    if (now.count == 0) {
        for (int i = 0; i < near_count; i++)
            if (near[i].outside <= 0) now.lanes[now.count++] = near[i].lane;
        if (now.count == 0) return crossing; /* in a gap between lanes */
        crossing = find_crossing(map, monitor, &now, center);
    }
    now.speed_limit = highest_limit(map, monitor, &now);
    *monitor = now;
    return crossing;
}

void hp_lane_monitor_carry(hp_lane_monitor *monitor, const hp_map *from, const hp_map *to,
                           hp_point center) {
    int kept = 0;
    for (int i = 0; i < monitor->count; i++) {
        hp_frame on = hp_lane_project(from, monitor->lanes[i], center, -1).frame;
        hp_lane_place place;
        if (hp_map_match_lane(to, on.origin, on.axis, 0, &place))
            monitor->lanes[kept++] = place.lane;
    }
    monitor->count = kept;
}
