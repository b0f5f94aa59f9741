#include "route/lane_route.h"

#include "math/error.h"
#include "route/lane_costs.h"
#include "world/mission.h"

/* A lane is two nodes: entered at its beginning (even), or part-way, beside the start (odd). So a
 * goal behind the start is reached round a ring. */
typedef struct node {
    double cost;     /* at the end of the lane */
    double fraction; /* of the lane that lies behind on entering */
    int parent;
    int changes; /* of lane, one after the other, that led to it */
    bool closed;
} node;

typedef struct search {
    const hp_map *map;
    node *nodes;
    int *open;
    int open_count;
    const hp_route_request *request;
    double start_speed;
} search;

/* Metres of detour that are worth one unit of hp_lane_misfit, per metre of lane width. */
static const double misfit_cost = 12;

/* A lane change this far along the route costs half as much again as one at the start, m. */
static const double early_distance = 100;

static void offer(search *self, int index, node way) {
    node *at = &self->nodes[index];
    if (at->closed || way.cost >= at->cost) return;
    if (at->cost == INFINITY) self->open[self->open_count++] = index;
    *at = way;
}

static void expand(search *self, int index) {
    const node *at = &self->nodes[index];
    const hp_vehicle *vehicle = self->request->vehicle;
    const hp_map *map = self->map;
    const hp_lane *lane = &map->lanes[index / 2];
    for (int i = 0; i < lane->def.successor_count && !hp_is_closed(&map->closed, index / 2); i++) {
        int next = lane->def.successors[i];
        if (hp_may_enter(map, vehicle, next))
            offer(self, 2 * next,
                  (node){.cost = at->cost + hp_lane_cost(map, vehicle, next), .parent = index});
    }
    for (int side = -1; side <= 1; side += 2) {
        int beside = hp_lane_to_change_to(map, vehicle, index / 2, side);
        if (beside < 0) continue;
        /* An earlier change is a little cheaper: it leaves more time to find a gap. */
        double cost = at->cost +
                      self->request->change_cost * (2 - 1 / (1 + at->cost / early_distance)) +
                      hp_hasty_change_cost(map, vehicle, index / 2, side, at->fraction,
                                           at->changes + 1, index % 2 ? self->start_speed : 0);
        offer(self, 2 * beside + index % 2,
              (node){cost, at->fraction, index, at->changes + 1, false});
    }
}

/* Dijkstra. The open list of a road network stays short, so it needs no heap. */
static void flood(search *self) {
    while (self->open_count > 0) {
        int best = 0;
        for (int i = 1; i < self->open_count; i++)
            if (self->nodes[self->open[i]].cost < self->nodes[self->open[best]].cost) best = i;
        int index = self->open[best];
        self->open[best] = self->open[--self->open_count];
        self->nodes[index].closed = true;
        expand(self, index);
    }
}

typedef struct arrival {
    double cost;
    int node;
    const hp_goal *goal;
} arrival;

static void consider(const search *self, int lane, double along, double penalty,
                     const hp_goal *goal, arrival *best) {
    double length = self->map->lanes[lane].length;
    for (int index = 2 * lane; index < 2 * lane + 2; index++) {
        const node *at = &self->nodes[index];
        double cost =
            at->cost - (length - along) * hp_lane_slowness(&self->map->lanes[lane]) + penalty;
        if (at->fraction * length <= along + 1e-6 && cost < best->cost)
            *best = (arrival){cost, index, goal};
    }
}

static void consider_shape(const search *self, const hp_goal *goal, const hp_shape *shape,
                           arrival *best) {
    hp_box box = hp_box_around(shape, 1, 0);
    double reach = hp_max(box.half_length, box.half_width);
    hp_lane_place places[HP_MAX_NEAR_LANES];
    int count =
        hp_map_lanes_near(self->map, hp_shape_center(shape), reach, places, HP_MAX_NEAR_LANES);
    for (int i = 0; i < count; i++) {
        const hp_lane_place *place = &places[i];
        double misfit = (fabs(place->offset) + 8 * place->outside) / hp_max(place->width, 1e-3) +
                        6 * hp_goal_yaw_miss(goal, hp_heading(place->frame.axis));
        consider(self, place->lane, place->along, misfit * misfit_cost * place->width, goal, best);
    }
}

static arrival best_arrival(const search *self, const hp_mission *mission, int best_start) {
    arrival best = {mission->goal_count ? INFINITY : 0, best_start, NULL};
    for (int i = 0; i < mission->goal_count; i++) {
        const hp_goal *goal = &mission->goals[i];
        if (!hp_goal_has_place(goal)) return (arrival){0, best_start, goal};
        for (int j = 0; j < goal->shape_count; j++)
            consider_shape(self, goal, &goal->shapes[j], &best);
        for (int j = 0; j < goal->lanelet_count; j++) {
            const hp_lane *lane = &self->map->lanes[goal->lanelets[j]];
            double entry = -lane->length * hp_lane_slowness(lane);
            consider(self, goal->lanelets[j], lane->length, entry, goal, &best);
            if (lane->twin >= 0) consider(self, lane->twin, lane->length, entry, goal, &best);
        }
    }
    return best;
}

static bool add_leg(hp_lane_route *route, hp_leg leg, hp_arena *scratch) {
    if (route->count == route->capacity) {
        route->capacity = 2 * route->capacity + 16;
        hp_leg *legs = HP_NEW(scratch, hp_leg, route->capacity);
        if (!legs) return false;
        for (int i = 0; i < route->count; i++) legs[i] = route->legs[i];
        route->legs = legs;
    }
    route->legs[route->count++] = leg;
    return true;
}

static void trace_back(const search *self, int index, hp_lane_route *route, hp_arena *scratch) {
    for (; index >= 0; index = self->nodes[index].parent) {
        int lane = index / 2;
        route->start_along = self->nodes[index].fraction * self->map->lanes[lane].length;
        while (self->nodes[index].changes > 0) index = self->nodes[index].parent;
        if (!add_leg(route, (hp_leg){lane, index / 2}, scratch)) return;
    }
    for (int i = 0, j = route->count - 1; i < j; i++, j--) {
        hp_leg swapped = route->legs[i];
        route->legs[i] = route->legs[j];
        route->legs[j] = swapped;
    }
}

/* How much road each lane leads to, up to `enough`. */
static void measure_reach(const hp_map *map, double enough, double *reach) {
    bool grew = true;
    for (int pass = 0; pass < 64 && grew; pass++) {
        grew = false;
        for (int i = map->lane_count - 1; i >= 0; i--) {
            const hp_lane *lane = &map->lanes[i];
            double most = 0;
            for (int j = 0; j < lane->def.successor_count; j++)
                most = hp_max(most, reach[lane->def.successors[j]]);
            most = hp_min(most + lane->length, enough);
            grew |= most > reach[i];
            reach[i] = most;
        }
    }
}

/* Keeps to the goal's lanelets, else goes where there is enough road, else straight on. */
static int best_successor(const hp_map *map, const hp_vehicle *vehicle, const hp_lane_route *route,
                          const double *reach, double wanted) {
    int from = route->legs[route->count - 1].lane;
    const hp_lanelet *lane = &map->lanes[from].def;
    hp_point heading = hp_lane_at(map, from, INFINITY).frame.axis;
    int best = -1;
    double most = -INFINITY;
    for (int i = 0; i < lane->successor_count; i++) {
        int next = lane->successors[i];
        bool seen = false;
        for (int j = 0; j < route->count && !route->goal; j++) seen |= route->legs[j].lane == next;
        if (seen || !hp_may_enter(map, vehicle, next) || map->lanes[from].twin == next ||
            map->lanes[next].length <= 0)
            continue;
        double score = hp_min(reach[next] / wanted, 0.5) -
                       0.2 * hp_distance(heading, hp_lane_at(map, next, INFINITY).frame.axis) +
                       2 * (route->goal && hp_goal_has_lanelet(route->goal, next)) -
                       hp_is_too_tight(map, vehicle, next);
        if (score > most) {
            most = score;
            best = next;
        }
    }
    return best;
}

static void carry_on(const hp_map *map, const hp_vehicle *vehicle, double length,
                     hp_lane_route *route, hp_arena *scratch) {
    enum { MOST_LEGS = 100000 };
    double *reach = HP_NEW(scratch, double, map->lane_count);
    if (!reach) return;
    measure_reach(map, length, reach);
    /* The goal may lie at the very end of the last leg. */
    double left = route->goal ? length : INFINITY;
    if (route->goal && !hp_goal_has_place(route->goal))
        left -= map->lanes[route->legs[0].lane].length - route->start_along;
    while (left > 0 && route->count < MOST_LEGS) {
        int next = best_successor(map, vehicle, route, reach, hp_min(left, length));
        if (next < 0 || !add_leg(route, (hp_leg){next, next}, scratch)) return;
        left -= map->lanes[next].length;
    }
}

static hp_status route_to_goal(const hp_map *map, const hp_mission *mission,
                               const hp_route_request *request, hp_arena *scratch,
                               hp_lane_route *route, hp_error *error) {
    search self = {map,
                   HP_NEW(scratch, node, 2 * map->lane_count),
                   HP_NEW(scratch, int, 2 * map->lane_count),
                   0,
                   request,
                   hp_max(mission->start.speed, 0)};
    if (scratch->failed) return HP_OUT_OF_MEMORY(error);
    for (int i = 0; i < 2 * map->lane_count; i++) self.nodes[i].cost = INFINITY;
    hp_frame start = hp_frame_at(mission->start.x, mission->start.y, mission->start.yaw);
    hp_lane_place places[HP_MAX_NEAR_LANES];
    hp_lane_place best_start;
    const double reach = 4; /* from an oncoming lane to the vehicle's own, m */
    if (!hp_map_is_on_road(map, start.origin))
        return HP_FAIL(error, HP_ERROR_INVALID_START, "the start is off the road");
    if (!hp_map_match_lane(map, start.origin, start.axis, reach, &best_start))
        return HP_FAIL(error, HP_ERROR_NO_ROUTE,
                       "no lane at the start runs the way that the vehicle faces");
    for (int i = hp_map_lanes_near(map, start.origin, reach, places, HP_MAX_NEAR_LANES) - 1; i >= 0;
         i--) {
        double lane_length = hp_max(map->lanes[places[i].lane].length, 1e-9);
        double cost =
            hp_lane_misfit(&places[i], start.axis) * misfit_cost * places[i].width +
            (lane_length - places[i].along) * hp_lane_slowness(&map->lanes[places[i].lane]);
        if (places[i].lane != best_start.lane &&
            !hp_may_start_on(map, request->vehicle, &places[i], &best_start))
            continue;
        offer(&self, 2 * places[i].lane + 1,
              (node){cost, places[i].along / lane_length, -1, 0, false});
    }
    flood(&self);
    arrival end = best_arrival(&self, mission, 2 * best_start.lane + 1);
    if (end.cost == INFINITY)
        return HP_FAIL(error, HP_ERROR_NO_ROUTE, "no lanes lead from the start to a goal%s",
                       hp_has_barred_lanes(map, request->vehicle)
                           ? ", other than lanes that the vehicle may not enter"
                           : "");
    *route = (hp_lane_route){.goal = end.goal};
    trace_back(&self, end.node, route, scratch);
    if (!route->legs || scratch->failed) return HP_OUT_OF_MEMORY(error);
    carry_on(map, request->vehicle, request->length, route, scratch);
    return scratch->failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
}

/* `next` starts on the route's last lane, or on one after it. */
static void join(const hp_map *map, hp_lane_route *route, const hp_lane_route *next,
                 hp_arena *scratch) {
    hp_leg *last = &route->legs[route->count - 1];
    const hp_lanelet *lane = &map->lanes[last->lane].def;
    bool after = false;
    for (int i = 0; i < lane->successor_count; i++)
        after |= lane->successors[i] == next->legs[0].from && next->legs[0].from != last->lane;
    if (!after) last->lane = next->legs[0].lane;
    for (int i = !after; i < next->count; i++) add_leg(route, next->legs[i], scratch);
    route->goal = next->goal;
}

hp_status hp_route_lanes(const hp_map *map, const hp_mission *mission,
                         const hp_route_request *request, hp_arena *scratch, hp_lane_route *route,
                         hp_error *error) {
    const double via_reach = 4; /* from a via to the lanes that may serve it, m */
    hp_mission part = *mission;
    for (int i = 0; i <= mission->via_count; i++) {
        bool last = i == mission->via_count;
        hp_shape place = {.center = last ? (hp_point){0, 0} : mission->vias[i],
                          .radius = via_reach};
        hp_goal via = {.shapes = &place, .shape_count = 1};
        part.goals = last ? mission->goals : &via;
        part.goal_count = last ? mission->goal_count : 1;
        hp_lane_route next;
        hp_status status = route_to_goal(
            map, &part,
            &(hp_route_request){request->vehicle, request->change_cost, last ? request->length : 0},
            scratch, &next, error);
        if (status == HP_ERROR_NO_ROUTE && !last)
            return HP_FAIL(error, status, "no lanes lead to via %d", i + 1);
        HP_TRY(status);
        if (i == 0)
            *route = next;
        else
            join(map, route, &next, scratch);
        if (scratch->failed) return HP_OUT_OF_MEMORY(error);
        if (last) break;
        hp_frame at =
            hp_lane_project(map, route->legs[route->count - 1].lane, place.center, -1).frame;
        part.start = (hp_state){.x = at.origin.x, .y = at.origin.y, .yaw = hp_heading(at.axis)};
    }
    return HP_OK;
}
