#include "sim/lane_watch.h"

enum { MAX_HOPS = 3 }; /* short lanelets can pass between two steps */

// NOLINTNEXTLINE(misc-no-recursion): at most MAX_HOPS deep
static bool leads_to(const hp_map *map, int from, int to, int hops) {
    if (from == to) return true;
    const hp_lanelet *lane = &map->lanes[from].def;
    for (int i = 0; hops > 0 && i < lane->successor_count; i++)
        if (leads_to(map, lane->successors[i], to, hops - 1)) return true;
    return false;
}

static bool is_same_lane(const hp_map *map, int a, int b) {
    return leads_to(map, a, b, MAX_HOPS) || leads_to(map, b, a, MAX_HOPS);
}

static bool has_beside(const hp_map *map, int lane, int other) {
    const hp_lanelet *def = &map->lanes[lane].def;
    const hp_neighbor sides[] = {def->left_neighbor, def->right_neighbor};
    for (int i = 0; i < HP_COUNT(sides); i++)
        if (sides[i].kind != HP_NEIGHBOR_NONE && is_same_lane(map, sides[i].lanelet, other))
            return true;
    return false;
}

static hp_lane_crossing find_crossing(const hp_map *map, const hp_lane_watch *before,
                                      const hp_lane_watch *now, const hp_frame *center) {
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

hp_lane_crossing hp_lane_watch_step(hp_lane_watch *watch, const hp_map *map, const hp_frame *center,
                                    double margin) {
    hp_lane_place near[HP_WATCHED_LANES];
    int near_count = hp_map_lanes_near(map, center->origin, margin, near, HP_WATCHED_LANES);
    hp_lane_watch now = {0};
    for (int i = 0; i < near_count; i++) {
        bool kept = false;
        for (int k = 0; k < watch->count && !kept; k++)
            kept = is_same_lane(map, watch->lanes[k], near[i].lane);
        if (kept) now.lanes[now.count++] = near[i].lane;
    }
    hp_lane_crossing crossing = {0};
    if (now.count == 0) {
        for (int i = 0; i < near_count; i++)
            if (near[i].outside <= 0) now.lanes[now.count++] = near[i].lane;
        if (now.count == 0) return crossing; /* in a gap between lanes */
        crossing = find_crossing(map, watch, &now, center);
    }
    for (int i = 0; i < now.count; i++)
        now.speed_limit = hp_max(now.speed_limit, map->lanes[now.lanes[i]].def.speed_limit);
    if (now.speed_limit == 0) now.speed_limit = watch->speed_limit;
    *watch = now;
    return crossing;
}
