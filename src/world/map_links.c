/* The lane graph: twins of two-way lanelets, predecessors, and inherited speed limits. */
#include "world/map_build.h"

static int last_of(const hp_lane *lane) { return lane->def.point_count - 1; }

/* A neighbour of a two-way lanelet, as its twin sees it. */
static hp_neighbor seen_in_reverse(const hp_map *map, hp_neighbor neighbor) {
    if (neighbor.kind == HP_NEIGHBOR_NONE) return neighbor;
    if (neighbor.kind == HP_NEIGHBOR_OPPOSITE)
        return (hp_neighbor){HP_NEIGHBOR_SAME, neighbor.lanelet};
    int twin = map->lanes[neighbor.lanelet].twin;
    return twin >= 0 ? (hp_neighbor){HP_NEIGHBOR_SAME, twin}
                     : (hp_neighbor){HP_NEIGHBOR_OPPOSITE, neighbor.lanelet};
}

/* Lights, the stop line and the priority are at the lanelet's end, so the twin has none. */
static bool make_twin(hp_map *map, int index) {
    const hp_lane *lane = &map->lanes[index];
    hp_lane *twin = &map->lanes[lane->twin];
    int count = lane->def.point_count;
    hp_point *left = HP_NEW(&map->arena, hp_point, count);
    hp_point *right = HP_NEW(&map->arena, hp_point, count);
    double *heights = lane->rules.heights ? HP_NEW(&map->arena, double, count) : NULL;
    *twin = (hp_lane){.def = {.id = lane->def.id,
                              .name = lane->def.name,
                              .left = left,
                              .right = right,
                              .point_count = count,
                              .left_neighbor = seen_in_reverse(map, lane->def.right_neighbor),
                              .right_neighbor = seen_in_reverse(map, lane->def.left_neighbor),
                              .speed_limit = lane->def.speed_limit,
                              .not_for_cars = lane->def.not_for_cars,
                              .rules = &twin->rules},
                      .rules = lane->rules,
                      .center = HP_NEW(&map->arena, hp_point, count),
                      .along = HP_NEW(&map->arena, double, count),
                      .length = lane->length,
                      .junction = -1,
                      .twin = index};
    if (map->arena.failed) return false;
    if (lane->def.center) twin->def.center = twin->center;
    twin->rules.left_marking = lane->rules.right_marking;
    twin->rules.right_marking = lane->rules.left_marking;
    twin->rules.priority = HP_PRIORITY_UNKNOWN;
    twin->rules.turn = 0;
    twin->rules.no_entry = false;
    twin->rules.heights = heights;
    for (int i = 0, from = count - 1; i < count; i++, from--) {
        left[i] = lane->def.right[from];
        right[i] = lane->def.left[from];
        twin->center[i] = lane->center[from];
        twin->along[i] = lane->length - lane->along[from];
        if (heights) heights[i] = lane->rules.heights[from];
    }
    return true;
}

bool hp_map_add_twins(hp_map *map) {
    for (int i = 0; i < map->first_twin; i++)
        if (map->lanes[i].rules.two_way) map->lanes[i].twin = map->lane_count++;
    for (int i = 0; i < map->first_twin; i++)
        if (map->lanes[i].twin >= 0 && !make_twin(map, i)) return false;
    return true;
}

static bool add_successor(hp_map *map, int from, int to) {
    hp_lanelet *def = &map->lanes[from].def;
    for (int i = 0; i < def->successor_count; i++)
        if (def->successors[i] == to) return true;
    int *successors = HP_NEW(&map->arena, int, def->successor_count + 1);
    if (!successors) return false;
    for (int i = 0; i < def->successor_count; i++) successors[i] = def->successors[i];
    successors[def->successor_count++] = to;
    def->successors = successors;
    return true;
}

/* Two-way lanelets may be drawn head to head. Then the successor is really its twin. */
static bool turn_successors_round(hp_map *map, hp_lane *lane) {
    hp_point end = lane->center[last_of(lane)];
    for (int i = 0; i < lane->def.successor_count; i++) {
        const hp_lane *next = &map->lanes[lane->def.successors[i]];
        if (next->twin < 0 ||
            hp_distance(end, next->center[0]) <= hp_distance(end, next->center[last_of(next)]))
            continue;
        int *successors =
            HP_COPY(&map->arena, int, lane->def.successors, lane->def.successor_count);
        if (!successors) return false;
        successors[i] = next->twin;
        lane->def.successors = successors;
    }
    return true;
}

/* Whether both bounds of `to` start where those of `from` end. */
static bool continues(const hp_lane *from, const hp_lane *to) {
    const double share_of_width = 0.05;
    int last = last_of(from);
    double tolerance = share_of_width * hp_distance(to->def.left[0], to->def.right[0]);
    return hp_distance(from->def.left[last], to->def.left[0]) < tolerance &&
           hp_distance(from->def.right[last], to->def.right[0]) < tolerance;
}

/* A definition cannot name a twin, so one-way lanes are joined to it where they meet its ends. */
static bool join_at_ends(hp_map *map, int twin) {
    const hp_lane *lane = &map->lanes[twin];
    const hp_point ends[] = {lane->center[0], lane->center[last_of(lane)]};
    for (int end = 0; end < HP_COUNT(ends); end++) {
        hp_lane_place near[HP_MAX_NEAR_LANES];
        double reach = hp_lane_at(map, twin, end * lane->length).width / 2;
        int count = hp_map_lanes_near(map, ends[end], reach, near, HP_MAX_NEAR_LANES);
        for (int i = 0; i < count; i++) {
            int from = end ? twin : near[i].lane;
            int to = end ? near[i].lane : twin;
            if (continues(&map->lanes[from], &map->lanes[to]) && !add_successor(map, from, to))
                return false;
        }
    }
    return true;
}

static bool link_twins(hp_map *map) {
    if (map->first_twin == map->lane_count) return true;
    for (int i = 0; i < map->first_twin; i++)
        if (!turn_successors_round(map, &map->lanes[i])) return false;
    for (int i = 0; i < map->first_twin; i++) {
        const hp_lane *lane = &map->lanes[i];
        for (int j = 0; lane->twin >= 0 && j < lane->def.successor_count; j++) {
            int back = map->lanes[lane->def.successors[j]].twin;
            if (back >= 0 && !add_successor(map, back, lane->twin)) return false;
        }
    }
    for (int i = map->first_twin; i < map->lane_count; i++)
        if (!join_at_ends(map, i)) return false;
    return true;
}

static bool list_predecessors(hp_map *map) {
    size_t total = 0;
    for (int i = 0; i < map->lane_count; i++)
        for (int j = 0; j < map->lanes[i].def.successor_count; j++, total++)
            map->lanes[map->lanes[i].def.successors[j]].predecessor_count++;
    int *all = HP_NEW(&map->arena, int, total);
    if (!all) return false;
    for (int i = 0, at = 0; i < map->lane_count; i++) {
        map->lanes[i].predecessors = all + at;
        at += map->lanes[i].predecessor_count;
        map->lanes[i].predecessor_count = 0;
    }
    for (int i = 0; i < map->lane_count; i++)
        for (int j = 0; j < map->lanes[i].def.successor_count; j++) {
            hp_lane *next = &map->lanes[map->lanes[i].def.successors[j]];
            all[next->predecessors - all + next->predecessor_count++] = i;
        }
    return true;
}

static bool inherits_limit(const hp_lane *lane) {
    return lane->def.speed_limit == 0 && !lane->rules.ends_speed_limit &&
           lane->predecessor_count > 0;
}

/* Constant propagation: a lane goes from unreached to one limit, and to 0 if another arrives, so
 * it is stacked twice at most. */
static bool inherit_speed_limits(hp_map *map, hp_arena *scratch) {
    const double unreached = -1;
    double *limits = HP_NEW(scratch, double, map->lane_count);
    int *stack = HP_NEW(scratch, int, 2 * map->lane_count);
    if (!limits || !stack) return false;
    int count = 0;
    for (int i = 0; i < map->lane_count; i++) {
        limits[i] = inherits_limit(&map->lanes[i]) ? unreached : map->lanes[i].def.speed_limit;
        if (limits[i] != unreached) stack[count++] = i;
    }
    while (count > 0) {
        int from = stack[--count];
        for (int i = 0; i < map->lanes[from].def.successor_count; i++) {
            int to = map->lanes[from].def.successors[i];
            if (!inherits_limit(&map->lanes[to]) || limits[to] == 0 || limits[to] == limits[from])
                continue;
            limits[to] = limits[to] == unreached ? limits[from] : 0;
            stack[count++] = to;
        }
    }
    for (int i = 0; i < map->lane_count; i++) map->lanes[i].def.speed_limit = hp_max(limits[i], 0);
    return true;
}

bool hp_map_link_lanes(hp_map *map, hp_arena *scratch) {
    return link_twins(map) && list_predecessors(map) && inherit_speed_limits(map, scratch);
}
