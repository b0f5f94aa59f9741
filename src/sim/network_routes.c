/* The routes of traffic on a network, and random traffic on it. */
#include "math/error.h"
#include "math/random.h"
#include "sim/network_drivers.h"
#include "world/reference_fit.h"

/* Metres are scaled. */
static const double point_spacing = 1.5;
static const double lane_change_length = 25;
static const double random_route_length = 2000;
static const double shortest_route = 30;

enum { MOST_RANDOM_LEGS = 256 };

hp_status hp_way_along(const hp_map *map, const hp_leg *legs, int count, double start, double scale,
                       hp_arena *arena, hp_way *way, hp_error *error) {
    double step = point_spacing * scale;
    double capacity = 1;
    for (int i = 0; i < count; i++) capacity += ceil(map->lanes[legs[i].lane].length / step) + 2;
    hp_arena scratch = hp_arena_make(NULL);
    hp_point *points = capacity < 1e6 ? HP_NEW(&scratch, hp_point, capacity) : NULL;
    hp_way_leg *kept = HP_NEW(arena, hp_way_leg, count);
    if (!points || !kept) {
        hp_arena_release(&scratch);
        return HP_FAIL(error, HP_ERROR_MEMORY, "out of memory for a route this long");
    }
    int total = 0;
    double driven = 0;
    for (int i = 0; i < count; i++) {
        double length = map->lanes[legs[i].lane].length;
        double from = i ? 0 : start;
        if (i == 0) points[total++] = hp_lane_at(map, legs->from, start).frame.origin;
        kept[i] = (hp_way_leg){legs[i].lane, driven += length - from};
        /* A lane change is the straight line over the gap that is left here. */
        if (legs[i].from != legs[i].lane) from = hp_min(from + lane_change_length * scale, length);
        int steps = (int)ceil((length - from) / step);
        for (int k = 0; k <= steps; k++)
            points[total++] =
                hp_lane_at(map, legs[i].lane, hp_lerp(from, length, k / hp_max(steps, 1)))
                    .frame.origin;
    }
    *way = (hp_way){.legs = kept, .leg_count = count};
    hp_status status = hp_fit_reference(
        &(hp_reference_fit){points, total, scale, 0.15 * scale, 0, 0}, arena, &way->line, error);
    hp_arena_release(&scratch);
    for (int i = 0; status == HP_OK && i < count; i++) {
        const hp_lane *lane = &map->lanes[kept[i].lane];
        kept[i].end = hp_reference_follow(&way->line, lane->center[lane->def.point_count - 1],
                                          hp_min(kept[i].end, way->line.length))
                          .s;
    }
    return status;
}

/* A two-way lanelet has no room for two that meet, and traffic cannot turn round on the spot. */
static bool suits_traffic(const hp_map *map, int index, int user) {
    const hp_lane *lane = &map->lanes[index];
    hp_point first = hp_lane_at(map, index, 0).frame.axis;
    hp_lane_place last = hp_lane_at(map, index, lane->length);
    bool turns_round = hp_dot(first, last.frame.axis) < -0.5 && lane->length < 4 * last.width;
    return hp_lane_permits(lane, user) && lane->twin < 0 && !lane->rules.no_entry && !turns_round;
}

static int walk(const hp_map *map, int user, double wanted, hp_random *random, hp_leg *legs) {
    int count = 1;
    for (double length = 0; length < wanted && count < MOST_RANDOM_LEGS; count++) {
        const hp_lane *lane = &map->lanes[legs[count - 1].lane];
        int next = -1;
        for (int i = 0, choices = 0; i < lane->def.successor_count; i++)
            if (suits_traffic(map, lane->def.successors[i], user) &&
                hp_random_index(random, ++choices) == 0)
                next = lane->def.successors[i];
        if (next < 0) break;
        legs[count] = (hp_leg){next, next};
        length += map->lanes[next].length;
    }
    return count;
}

static double length_for_starts(const hp_map *map, int lane) {
    return map->lanes[lane].junction < 0 && suits_traffic(map, lane, HP_USER_CAR)
               ? map->lanes[lane].length
               : 0;
}

/* Each metre of lane outside the junctions is as likely as any other. */
static hp_lane_place draw_place(const hp_map *map, const double *ends, hp_random *random) {
    double at = hp_random_uniform(random, 0, ends[map->lane_count - 1]);
    int lane = 0;
    while (lane < map->lane_count - 1 && ends[lane] <= at) lane++;
    return hp_lane_at(map, lane, map->lanes[lane].length - (ends[lane] - at));
}

/* It starts at rest, so it needs a gap ahead, and those behind need room to stop. */
static bool has_room(const hp_box *box, const hp_obstacle_pose *other) {
    hp_box reach = hp_box_at(other->x, other->y, other->yaw, 2 * other->length, other->width);
    double stopping = other->speed * (1 + other->speed / 4);
    reach.frame.origin = hp_moved(reach.frame.origin, reach.frame.axis, stopping / 2);
    reach.half_length += stopping / 2;
    return hp_box_separation(box, &reach) > 0;
}

static bool fits(const hp_map *map, const hp_actor *actor, const hp_lane_place *place,
                 const hp_obstacle_pose *ego, const hp_mover *movers, int count) {
    hp_box box = {place->frame, actor->length / 2, actor->width / 2};
    hp_point front = hp_moved(box.frame.origin, box.frame.axis, actor->length);
    hp_lane_place ahead;
    bool clear = !hp_map_blocks(map, &box) && has_room(&box, ego) &&
                 hp_map_match_lane(map, front, box.frame.axis, 0, &ahead) &&
                 map->lanes[ahead.lane].junction < 0;
    for (int i = 0; i < count && clear; i++) {
        hp_obstacle_pose other = hp_mover_pose(&movers[i]);
        clear = has_room(&box, &other);
    }
    return clear;
}

int hp_scatter_on_network(const hp_random_traffic *traffic, const hp_map *map,
                          const hp_obstacle_pose *ego, uint64_t seed, hp_mover *movers, int count,
                          hp_arena *arena) {
    enum { TRIES = 30 };
    double *ends = HP_NEW(arena, double, map->lane_count);
    if (!ends || traffic->count == 0) return count;
    for (int i = 0; i < map->lane_count; i++)
        ends[i] = (i ? ends[i - 1] : 0) + length_for_starts(map, i);
    hp_random random = {seed};
    int64_t id = hp_highest_id(movers, count);
    int wanted = ends[map->lane_count - 1] > 0 ? count + traffic->count : count;
    for (int tries = 0; tries < TRIES * traffic->count && count < wanted && !arena->failed;
         tries++) {
        hp_lane_place place = draw_place(map, ends, &random);
        double scale = hp_clamp(place.width / 3, 0.05, 1);
        hp_actor actor = hp_draw_driver(
            traffic, scale, hp_random_uniform(&random, 0, 1) < traffic->trucks, &random);
        actor.speed = 0;
        actor.driver.limit_share = hp_random_uniform(&random, 0.8, 1);
        hp_leg legs[MOST_RANDOM_LEGS] = {{place.lane, place.lane}};
        int user = actor.type == HP_OBSTACLE_TRUCK ? HP_USER_TRUCK : HP_USER_CAR;
        bool is_taper = place.width < 0.8 * hp_max(hp_lane_at(map, place.lane, 0).width,
                                                   hp_lane_at(map, place.lane, INFINITY).width);
        if (is_taper || !hp_lane_permits(&map->lanes[place.lane], user) ||
            !fits(map, &actor, &place, ego, movers, count))
            continue;
        int leg_count = walk(map, user, random_route_length * scale, &random, legs);
        hp_way *way = HP_NEW(arena, hp_way, 1);
        if (!way ||
            hp_way_along(map, legs, leg_count, place.along, scale, arena, way, NULL) != HP_OK ||
            way->line.length < shortest_route * scale)
            continue;
        actor.way = way;
        actor.id = ++id;
        movers[count++] = hp_mover_make(&actor);
    }
    return count;
}
