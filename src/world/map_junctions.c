/* Junctions, as given or inferred from the lanes, and the turn that each lane makes. */
#include "math/error.h"
#include "world/map_build.h"

/* Lanes further apart in height pass over each other. No car fits under less, m. */
static const double headroom = 2;
/* A change of heading through a junction below this is straight on, rad. */
static const double least_turn = 35 * HP_PI / 180;

static hp_status copy_junction(hp_map *map, int index, hp_error *error) {
    hp_junction *junction = &map->junctions[index];
    int corners = junction->outline_count;
    bool sound = corners == 0 || (corners >= 3 && junction->outline);
    for (int i = 0; i < corners && sound; i++) sound = hp_point_is_finite(junction->outline[i]);
    if (!sound)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "junction %lld needs no outline, or three or more finite points",
                       (long long)junction->id);
    if (!hp_indices_fit(junction->lanelets, junction->lanelet_count, map->first_twin))
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "junction %lld has a lanelet that does not exist",
                       (long long)junction->id);
    int *lanes = HP_NEW(&map->arena, int, 2 * (size_t)junction->lanelet_count);
    junction->outline = HP_COPY(&map->arena, hp_point, junction->outline, corners);
    if (map->arena.failed) return HP_OUT_OF_MEMORY(error);
    int count = 0;
    for (int i = 0; i < junction->lanelet_count; i++) {
        int twin = map->lanes[junction->lanelets[i]].twin;
        lanes[count++] = junction->lanelets[i];
        if (twin >= 0) lanes[count++] = twin;
    }
    for (int i = 0; i < count; i++) map->lanes[lanes[i]].junction = index;
    junction->lanelets = lanes;
    junction->lanelet_count = count;
    return HP_OK;
}

static bool index_outlines(hp_map *map, hp_arena *scratch) {
    hp_bounds *bounds = HP_NEW(scratch, hp_bounds, map->junction_count);
    map->outlined = HP_NEW(&map->arena, int, map->junction_count);
    if (!bounds || !map->outlined) return false;
    int count = 0;
    for (int i = 0; i < map->junction_count; i++) {
        const hp_point *corners = map->junctions[i].outline;
        if (map->junctions[i].outline_count == 0) continue;
        bounds[count] = (hp_bounds){corners[0], corners[0]};
        for (int j = 1; j < map->junctions[i].outline_count; j++)
            bounds[count] = hp_bounds_join(bounds[count], (hp_bounds){corners[j], corners[j]});
        map->outlined[count++] = i;
    }
    return hp_segment_index_build(&map->outline_index, NULL, bounds, count, &map->arena);
}

/* Union-find over lanes. A lane in no group has the parent -1, and a root is its group's first. */
static int root_of(int *parents, int lane) {
    while (parents[lane] != lane) lane = parents[lane] = parents[parents[lane]];
    return lane;
}

static void unite(int *parents, int a, int b) {
    if (parents[a] < 0) parents[a] = a;
    if (parents[b] < 0) parents[b] = b;
    a = root_of(parents, a);
    b = root_of(parents, b);
    parents[hp_maxi(a, b)] = hp_mini(a, b);
}

static bool carries_traffic(const hp_lane *lane) {
    return hp_lane_is_carriageway(lane) && lane->rules.kind != HP_LANE_SHOULDER &&
           lane->rules.users != 0;
}

static bool leads_to(const hp_lane *lane, int next) {
    for (int i = 0; i < lane->def.successor_count; i++)
        if (lane->def.successors[i] == next) return true;
    return false;
}

/* Lanes that follow each other, or part from one lane, touch without any conflict. */
static bool are_joined(const hp_map *map, int a, int b) {
    const hp_lane *first = &map->lanes[a];
    if (first->twin == b || leads_to(first, b) || leads_to(&map->lanes[b], a)) return true;
    for (int i = 0; i < first->predecessor_count; i++)
        if (leads_to(&map->lanes[first->predecessors[i]], b)) return true;
    return false;
}

static bool pieces_cross(const hp_map *map, int i, int j) {
    const double least_sine = 0.02; /* below this, they are one lane drawn twice */
    hp_segment a = map->piece_index.segments[i];
    hp_segment b = map->piece_index.segments[j];
    hp_point span = hp_sub(a.to, a.from);
    double fraction = 0;
    if (!hp_line_meets_segment(a.from, span, b, &fraction) || fraction < 0 || fraction > 1 ||
        fabs(hp_cross(hp_unit(span), hp_unit(hp_sub(b.to, b.from)))) < least_sine)
        return false;
    const hp_lane *first = &map->lanes[map->pieces[i].lane];
    const hp_lane *second = &map->lanes[map->pieces[j].lane];
    double other = hp_segment_fraction(b, hp_between(a.from, a.to, fraction));
    return fabs(hp_lane_height(first, map->pieces[i].piece, fraction) -
                hp_lane_height(second, map->pieces[j].piece, other)) < headroom;
}

static void unite_crossing_lanes(const hp_map *map, int *parents) {
    const hp_segment_index *index = &map->piece_index;
    for (int i = 0; i < index->count; i++) {
        int a = map->pieces[i].lane;
        if (a >= map->first_twin || !carries_traffic(&map->lanes[a])) continue;
        hp_bounds bounds = hp_bounds_of(index->segments[i], 0);
        for (int cursor = 0, j; (j = hp_segment_index_next(index, &bounds, &cursor)) >= 0;) {
            int b = map->pieces[j].lane;
            if (b > a && b < map->first_twin && carries_traffic(&map->lanes[b]) &&
                pieces_cross(map, i, j) && !are_joined(map, a, b))
                unite(parents, a, b);
        }
    }
}

/* Unites those of the lanes that carry traffic with `first`, or with each other if it is -1. */
static void unite_all(const hp_map *map, int *parents, int first, const int *lanes, int count) {
    for (int i = 0; i < count; i++) {
        if (!carries_traffic(&map->lanes[lanes[i]]) || lanes[i] == first) continue;
        if (first < 0)
            first = lanes[i];
        else
            unite(parents, first, lanes[i]);
    }
}

static void group_lanes(const hp_map *map, int *parents) {
    for (int i = 0; i < map->lane_count; i++) parents[i] = -1;
    unite_crossing_lanes(map, parents);
    for (int i = 0; i < map->lane_count; i++)
        unite_all(map, parents, -1, map->lanes[i].predecessors, map->lanes[i].predecessor_count);
    /* Where one branch of a fork runs through a junction, so do the others. */
    for (int i = 0; i < map->lane_count; i++) {
        const hp_lanelet *def = &map->lanes[i].def;
        int at = 0;
        while (at < def->successor_count && parents[def->successors[at]] < 0) at++;
        if (at < def->successor_count)
            unite_all(map, parents, def->successors[at], def->successors, def->successor_count);
    }
    for (int i = map->first_twin; i < map->lane_count; i++)
        if (parents[i] >= 0 || parents[map->lanes[i].twin] >= 0)
            unite(parents, i, map->lanes[i].twin);
}

static bool infer_junctions(hp_map *map, hp_arena *scratch) {
    int *parents = HP_NEW(scratch, int, map->lane_count);
    if (!parents) return false;
    group_lanes(map, parents);
    int total = 0;
    for (int i = 0; i < map->lane_count; i++) {
        if (parents[i] < 0) continue;
        int root = root_of(parents, i);
        map->lanes[i].junction = root == i ? map->junction_count++ : map->lanes[root].junction;
        total++;
    }
    map->junctions = HP_NEW(&map->arena, hp_junction, map->junction_count);
    int *all = HP_NEW(&map->arena, int, total);
    if (map->arena.failed) return false;
    for (int i = 0; i < map->lane_count; i++)
        if (parents[i] >= 0) map->junctions[map->lanes[i].junction].lanelet_count++;
    for (int i = 0, at = 0; i < map->junction_count; i++) {
        int count = map->junctions[i].lanelet_count;
        map->junctions[i] = (hp_junction){.id = i + 1, .lanelets = all + at};
        at += count;
    }
    for (int i = 0; i < map->lane_count; i++) {
        if (parents[i] < 0) continue;
        hp_junction *junction = &map->junctions[map->lanes[i].junction];
        all[junction->lanelets - all + junction->lanelet_count++] = i;
    }
    return true;
}

int hp_turn_for(double heading_change) {
    if (fabs(heading_change) < least_turn) return HP_TURN_STRAIGHT;
    return heading_change > 0 ? HP_TURN_LEFT : HP_TURN_RIGHT;
}

static hp_point direction_of(const hp_lane *lane, int piece) {
    return hp_sub(lane->center[piece + 1], lane->center[piece]);
}

static double angle_between(hp_point a, hp_point b) { return atan2(hp_cross(a, b), hp_dot(a, b)); }

/* From the end of its only predecessor, or else from its own start. */
static double heading_change(const hp_map *map, const hp_lane *lane) {
    double change = 0;
    if (lane->predecessor_count == 1) {
        const hp_lane *before = &map->lanes[lane->predecessors[0]];
        change =
            angle_between(direction_of(before, before->def.point_count - 2), direction_of(lane, 0));
    }
    for (int i = 1; i < lane->def.point_count - 1; i++)
        change += angle_between(direction_of(lane, i - 1), direction_of(lane, i));
    return change;
}

/* The lane that carries on from this one within its junction, with no fork or merge; or NULL. */
static const hp_lane *next_in_chain(const hp_map *map, const hp_lane *lane, bool forwards) {
    if ((forwards ? lane->def.successor_count : lane->predecessor_count) != 1) return NULL;
    const hp_lane *next = &map->lanes[forwards ? lane->def.successors[0] : lane->predecessors[0]];
    bool alone = (forwards ? next->predecessor_count : next->def.successor_count) == 1;
    return alone && lane->junction >= 0 && next->junction == lane->junction ? next : NULL;
}

/* A bend in the open road is no turn. A way through a junction may be cut into several lanes. */
static int turn_of(const hp_map *map, const hp_lane *lane) {
    enum { LONGEST_CHAIN = 8 };
    bool branches = lane->junction >= 0;
    for (int i = 0; i < lane->predecessor_count; i++)
        branches |= map->lanes[lane->predecessors[i]].def.successor_count > 1;
    if (!branches) return HP_TURN_STRAIGHT;
    double change = heading_change(map, lane);
    for (int forwards = 0; forwards < 2; forwards++) {
        const hp_lane *part = lane;
        for (int i = 0; i < LONGEST_CHAIN && (part = next_in_chain(map, part, forwards)); i++)
            change += heading_change(map, part);
    }
    return hp_turn_for(change);
}

hp_status hp_map_add_junctions(hp_map *map, const hp_map_def *def, hp_arena *scratch,
                               hp_error *error) {
    if (def->junction_count > 0) {
        map->junction_count = def->junction_count;
        map->junctions = HP_COPY(&map->arena, hp_junction, def->junctions, def->junction_count);
        if (!map->junctions) return HP_OUT_OF_MEMORY(error);
        for (int i = 0; i < map->junction_count; i++) HP_TRY(copy_junction(map, i, error));
        if (!index_outlines(map, scratch)) return HP_OUT_OF_MEMORY(error);
    } else if (def->lanelet_count > 0 && !infer_junctions(map, scratch)) {
        return HP_OUT_OF_MEMORY(error);
    }
    for (int i = 0; i < map->lane_count; i++)
        if (map->lanes[i].rules.turn == 0) map->lanes[i].rules.turn = turn_of(map, &map->lanes[i]);
    return HP_OK;
}
