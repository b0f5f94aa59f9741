#include "route/corridor_junctions.h"

#include "world/vehicle.h"

enum {
    MOST_CONFLICTS = 64,
    MOST_LANES_THROUGH = 6, /* of one way through a junction */
    STRIDE = 2              /* points of the line between looks */
};

/* Another vehicle keeps within this share of its lane's width, and never takes more than the half
 * width of a lorry, m, scaled. */
static const double used_share = 0.8;
static const double most_half_width = 1.3;

/* The vehicle's own body strays this far beyond its half width in a turn, m, scaled. */
static const double own_sweep = 0.4;

/* Lanes further apart in height pass over each other, m. */
static const double headroom = 2;

/* A lane that ends on the line, at an angle with a cosine above this, joins it. */
static const double merging_alignment = 0.8;

static bool is_on_route(const hp_corridor *corridor, const hp_passage *passage, int lane) {
    for (int i = hp_maxi(passage->first_leg - 1, 0);
         i <= hp_mini(passage->last_leg + 1, corridor->leg_count - 1); i++)
        if (corridor->legs[i].lane == lane) return true;
    return false;
}

/* From a lane's stop line to its end, m. */
static double after_stop_line(const hp_map *map, int index) {
    const hp_lane *lane = &map->lanes[index];
    if (!lane->def.has_stop_line) return 0;
    hp_point middle = hp_between(lane->def.stop_line.from, lane->def.stop_line.to, 0.5);
    return lane->length - hp_lane_project(map, index, middle, -1).along;
}

static void find_approach(const hp_map *map, hp_conflict *conflict) {
    int junction = map->lanes[conflict->lane].junction;
    conflict->approach = -1;
    conflict->after_line = conflict->along_from;
    for (int i = 0, at = conflict->lane; i < MOST_LANES_THROUGH; i++) {
        if (map->lanes[at].predecessor_count == 0) return;
        at = map->lanes[at].predecessors[0];
        if (map->lanes[at].junction != junction) {
            conflict->approach = at;
            conflict->after_line += after_stop_line(map, at);
            return;
        }
        conflict->after_line += map->lanes[at].length;
    }
}

static bool are_level(const hp_map *map, const hp_lane_place *place, int own_lane, hp_point point) {
    const hp_lane *own = &map->lanes[own_lane];
    const hp_lane *other = &map->lanes[place->lane];
    if (!own->rules.heights || !other->rules.heights) return true;
    int piece = hp_lane_project(map, own_lane, point, -1).piece;
    return fabs(hp_lane_height(own, piece, 0) - hp_lane_height(other, place->piece, 0)) < headroom;
}

/* False if the vehicle's way through the passage stays clear of the lane. */
static bool measure_conflict(const hp_map *map, const hp_vehicle *vehicle,
                             const hp_corridor *corridor, const hp_passage *passage,
                             hp_conflict *conflict) {
    const hp_reference_line *line = &corridor->line;
    const hp_lane *lane = &map->lanes[conflict->lane];
    double scale = hp_vehicle_scale(vehicle);
    int last = hp_reference_index(line, passage->exit);
    conflict->from = conflict->along_from = INFINITY;
    conflict->to = conflict->along_to = -INFINITY;
    for (int i = hp_reference_index(line, corridor->legs[passage->first_leg].from); i <= last;
         i += STRIDE) {
        const hp_frame *frame = &line->points[i].frame;
        hp_lane_place place = hp_lane_project(map, conflict->lane, frame->origin, -1);
        double reach = hp_min(used_share * place.width / 2, most_half_width * scale) +
                       vehicle->width / 2 + own_sweep * scale;
        double distance = hp_distance(place.frame.origin, frame->origin);
        if (distance > reach) {
            i += STRIDE * (int)((distance - reach) / (STRIDE * line->spacing));
            continue;
        }
        int leg = hp_mini(hp_corridor_leg_at(corridor, i * line->spacing), passage->last_leg);
        if (!are_level(map, &place, corridor->legs[leg].lane, frame->origin)) continue;
        /* How far along the lane the vehicle's way reaches from here. */
        double across = sqrt(hp_square(reach) - hp_square(distance)) *
                        fabs(hp_cross(place.frame.axis, frame->axis));
        conflict->from = hp_min(conflict->from, i * line->spacing);
        conflict->to = i * line->spacing;
        conflict->along_from = hp_min(conflict->along_from, place.along - across);
        conflict->along_to = hp_max(conflict->along_to, place.along + across);
    }
    if (!isfinite(conflict->from)) return false;
    hp_lane_place end = hp_lane_at(map, conflict->lane, lane->length);
    hp_frenet_point joins = hp_reference_follow(line, end.frame.origin, conflict->to);
    conflict->merges =
        fabs(joins.d) < end.width / 2 &&
        hp_dot(end.frame.axis, hp_reference_at(line, joins.s).frame.axis) > merging_alignment;
    return true;
}

static void find_conflicts(const hp_map *map, const hp_vehicle *vehicle,
                           const hp_corridor *corridor, hp_arena *arena, hp_passage *passage) {
    const hp_junction *junction =
        &map->junctions[map->lanes[corridor->legs[passage->first_leg].lane].junction];
    hp_conflict own = {.lane = corridor->legs[passage->first_leg].lane};
    find_approach(map, &own);
    hp_conflict found[MOST_CONFLICTS];
    int count = 0;
    for (int i = 0; i < junction->lanelet_count && count < MOST_CONFLICTS; i++) {
        hp_conflict conflict = {.lane = junction->lanelets[i]};
        if (!hp_lane_is_carriageway(&map->lanes[conflict.lane]) ||
            is_on_route(corridor, passage, conflict.lane) ||
            !measure_conflict(map, vehicle, corridor, passage, &conflict))
            continue;
        find_approach(map, &conflict);
        /* Traffic from the vehicle's own lane is followed, and not given way to. */
        if (own.approach >= 0 && conflict.approach == own.approach) continue;
        int at = count++;
        for (; at > 0 && conflict.from < found[at - 1].from; at--) found[at] = found[at - 1];
        found[at] = conflict;
    }
    passage->conflicts = HP_COPY(arena, hp_conflict, found, count);
    passage->conflict_count = count;
}

static int junction_of(const hp_map *map, const hp_corridor *corridor, int leg) {
    return leg < corridor->leg_count ? map->lanes[corridor->legs[leg].lane].junction : -1;
}

/* Adds the passage that begins at a leg, if one does. Gives the leg after it. */
static int find_passage(const hp_map *map, const hp_vehicle *vehicle, int first, hp_arena *arena,
                        hp_corridor *corridor, hp_work *work) {
    const hp_corridor_leg *legs = corridor->legs;
    int junction = junction_of(map, corridor, first);
    int last = first;
    hp_work_spend(work, HP_WORK_LANE_LOOK);
    if (junction < 0) return last + 1;
    while (junction_of(map, corridor, last + 1) == junction) last++;
    hp_passage *passage = &corridor->passages[corridor->passage_count++];
    *passage = (hp_passage){.first_leg = first,
                            .last_leg = last,
                            .line = first > 0 ? legs[first - 1].line : -INFINITY,
                            .exit = legs[last].to};
    find_conflicts(map, vehicle, corridor, arena, passage);
    hp_work_spend(work, 2 * (int64_t)HP_WORK_MAP_QUERY * map->junctions[junction].lanelet_count);
    return last + 1;
}

/* A junction may cut one way through it into several lanes, of which only some turn. */
static void find_turns(const hp_map *map, hp_corridor *corridor) {
    for (int i = 0; i < corridor->leg_count; i++) {
        int turn = HP_TURN_STRAIGHT;
        int junction = junction_of(map, corridor, i + 1);
        for (int next = i + 1; next < corridor->leg_count && turn == HP_TURN_STRAIGHT; next++) {
            if (next > i + 1 && (junction < 0 || junction_of(map, corridor, next) != junction))
                break;
            turn = map->lanes[corridor->legs[next].lane].rules.turn;
        }
        corridor->legs[i].turn = turn;
    }
}

/* NULL when out of memory. */
static hp_crossing *add_crossing(hp_junction_scan *scan, hp_arena *arena, hp_corridor *corridor) {
    if (corridor->crossing_count == scan->crossing_capacity) {
        scan->crossing_capacity = 2 * scan->crossing_capacity + 8;
        hp_crossing *more = HP_NEW(arena, hp_crossing, scan->crossing_capacity);
        if (!more) return NULL;
        for (int i = 0; i < corridor->crossing_count; i++) more[i] = corridor->crossings[i];
        corridor->crossings = more;
    }
    return &corridor->crossings[corridor->crossing_count++];
}

static void look_for_crossing(hp_junction_scan *scan, const hp_map *map, hp_arena *arena,
                              hp_corridor *corridor) {
    const hp_reference_line *line = &corridor->line;
    int i = scan->point;
    hp_lane_place places[HP_MAX_NEAR_LANES];
    int count = hp_map_lanes_near(map, line->points[i].frame.origin, 0, places, HP_MAX_NEAR_LANES);
    int lane = -1;
    for (int j = 0; j < count; j++)
        if (map->lanes[places[j].lane].rules.kind == HP_LANE_CROSSING)
            lane = lane < 0 ? places[j].lane : hp_mini(lane, places[j].lane);
    bool begins = lane != scan->last_crossing;
    scan->last_crossing = lane;
    if (lane < 0) return;
    hp_crossing *crossing = begins ? add_crossing(scan, arena, corridor)
                                   : &corridor->crossings[corridor->crossing_count - 1];
    if (!crossing) return;
    if (begins) *crossing = (hp_crossing){lane, (i - STRIDE) * line->spacing, 0};
    crossing->to = (i + STRIDE) * line->spacing;
}

static bool has_crossings(const hp_map *map) {
    for (int i = 0; i < map->lane_count; i++)
        if (map->lanes[i].rules.kind == HP_LANE_CROSSING) return true;
    return false;
}

bool hp_find_junctions(hp_junction_scan *scan, const hp_map *map, const hp_vehicle *vehicle,
                       hp_arena *arena, hp_corridor *corridor, hp_work *work) {
    if (!corridor->passages) {
        corridor->passages = HP_NEW(arena, hp_passage, corridor->leg_count);
        find_turns(map, corridor);
        scan->last_crossing = -1;
        scan->point = corridor->leg_count > 0 && has_crossings(map) ? 0 : corridor->line.count;
        hp_work_spend(work, (int64_t)HP_WORK_LANE_LOOK * map->lane_count);
    }
    while (scan->leg < corridor->leg_count && !arena->failed) {
        if (hp_work_is_spent(work)) return false;
        scan->leg = find_passage(map, vehicle, scan->leg, arena, corridor, work);
    }
    for (; scan->point < corridor->line.count && !arena->failed; scan->point += STRIDE) {
        if (hp_work_is_spent(work)) return false;
        look_for_crossing(scan, map, arena, corridor);
        hp_work_spend(work, HP_WORK_MAP_QUERY);
    }
    return true;
}
