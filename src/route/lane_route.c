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

/* The mission is searched in parts: to each via, and then to the goals. */
struct hp_lane_search {
    const hp_map *map;
    hp_mission mission;
    hp_route_request request;
    hp_arena *scratch;
    enum { FLOODING, MEASURING_REACH, DONE } stage;
    int part;
    node *nodes;
    int *open;
    int open_count;
    int best_start; /* the node that fits the part's start best */
    double start_speed;
    double *reach; /* how much road each lane leads to, up to the request's length */
    int reach_passes;
    hp_lane_route route, next; /* of the parts before this one, and of this one */
};

/* Metres of detour that are worth one unit of hp_lane_misfit, per metre of lane width. */
static const double misfit_cost = 12;

/* A lane change this far along the route costs half as much again as one at the start, m. */
static const double early_distance = 100;

static void offer(hp_lane_search *self, int index, node way) {
    node *at = &self->nodes[index];
    if (at->closed || way.cost >= at->cost) return;
    if (at->cost == INFINITY) self->open[self->open_count++] = index;
    *at = way;
}

static void expand(hp_lane_search *self, int index) {
    const node *at = &self->nodes[index];
    const hp_vehicle *vehicle = self->request.vehicle;
    const hp_map *map = self->map;
    const hp_lane *lane = &map->lanes[index / 2];
    for (int i = 0; i < lane->def.successor_count && !hp_is_closed(&map->closed, index / 2); i++) {
        int next = lane->def.successors[i];
        if (hp_may_enter(map, vehicle, next))
            offer(self, 2 * next,
                  (node){.cost = at->cost + hp_lane_cost(map, vehicle, index / 2, next),
                         .parent = index});
    }
    for (int side = -1; side <= 1; side += 2) {
        int beside = hp_lane_to_change_to(map, vehicle, index / 2, side);
        if (beside < 0) continue;
        /* An earlier change is a little cheaper: it leaves more time to find a gap. */
        double cost = at->cost +
                      self->request.change_cost * (2 - 1 / (1 + at->cost / early_distance)) +
                      hp_hasty_change_cost(map, vehicle, index / 2, side, at->fraction,
                                           at->changes + 1, index % 2 ? self->start_speed : 0);
        offer(self, 2 * beside + index % 2,
              (node){cost, at->fraction, index, at->changes + 1, false});
    }
}

/* Dijkstra. The open list of a road network stays short, so it needs no heap. */
static void flood(hp_lane_search *self, hp_work *work) {
    while (self->open_count > 0 && !hp_work_is_spent(work)) {
        hp_work_spend(work, HP_WORK_LANE_EXPANSION + HP_WORK_LANE_LOOK * self->open_count / 2);
        int best = 0;
        double least = self->nodes[self->open[0]].cost;
        for (int i = 1; i < self->open_count; i++) {
            double cost = self->nodes[self->open[i]].cost;
            if (cost >= least) continue;
            least = cost;
            best = i;
        }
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

static void consider(const hp_lane_search *self, int lane, double along, double penalty,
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

static void consider_shape(const hp_lane_search *self, const hp_goal *goal, const hp_shape *shape,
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

static arrival best_arrival(const hp_lane_search *self, const hp_mission *mission, int best_start) {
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

static void trace_back(const hp_lane_search *self, int index, hp_lane_route *route,
                       hp_arena *scratch) {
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

/* One pass over the lanes. False after the last. */
static bool measure_reach(hp_lane_search *self, hp_work *work) {
    enum { MOST_PASSES = 64 };
    const hp_map *map = self->map;
    double *reach = self->reach;
    double enough = self->request.length;
    bool grew = false;
    int64_t looks = map->lane_count;
    for (int i = map->lane_count - 1; i >= 0; i--) {
        if (reach[i] >= enough) continue;
        const hp_lane *lane = &map->lanes[i];
        double most = 0;
        for (int j = 0; j < lane->def.successor_count; j++)
            most = hp_max(most, reach[lane->def.successors[j]]);
        most = hp_min(most + lane->length, enough);
        grew |= most > reach[i];
        reach[i] = most;
        looks += 8;
    }
    hp_work_spend(work, looks * HP_WORK_LANE_LOOK / 3);
    return grew && ++self->reach_passes < MOST_PASSES;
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

static void carry_on(hp_lane_search *self, hp_work *work) {
    enum { MOST_LEGS = 100000 };
    const hp_map *map = self->map;
    hp_lane_route *route = &self->next;
    double length = self->request.length;
    /* The goal may lie at the very end of the last leg. */
    double left = route->goal ? length : INFINITY;
    if (route->goal && !hp_goal_has_place(route->goal))
        left -= map->lanes[route->legs[0].lane].length - route->start_along;
    while (left > 0 && route->count < MOST_LEGS) {
        int next =
            best_successor(map, self->request.vehicle, route, self->reach, hp_min(left, length));
        hp_work_spend(work, HP_WORK_LANE_EXPANSION);
        if (next < 0 || !add_leg(route, (hp_leg){next, next}, self->scratch)) return;
        left -= map->lanes[next].length;
    }
}

static hp_status begin_part(hp_lane_search *self, hp_frame start, double speed, hp_error *error) {
    const hp_map *map = self->map;
    self->start_speed = hp_max(speed, 0);
    for (int i = 0; i < 2 * map->lane_count; i++) self->nodes[i] = (node){.cost = INFINITY};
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
            !hp_may_start_on(map, self->request.vehicle, &places[i], &best_start))
            continue;
        offer(self, 2 * places[i].lane + 1,
              (node){cost, places[i].along / lane_length, -1, 0, false});
    }
    self->best_start = 2 * best_start.lane + 1;
    return HP_OK;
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

/* Adds the part's legs to the route. */
static void append_part(hp_lane_search *self) {
    int beyond_goal = self->next.count - self->next.goal_leg;
    if (self->part == 0)
        self->route = self->next;
    else
        join(self->map, &self->route, &self->next, self->scratch);
    self->route.goal_leg = self->route.count - beyond_goal;
}

/* After its flood. */
static hp_status end_part(hp_lane_search *self, hp_work *work, hp_error *error) {
    const double via_reach = 4; /* from a via to the lanes that may serve it, m */
    const hp_map *map = self->map;
    bool last = self->part == self->mission.via_count;
    hp_shape place = {.center = last ? (hp_point){0, 0} : self->mission.vias[self->part],
                      .radius = via_reach};
    hp_mission via = {.goals = &(hp_goal){.shapes = &place, .shape_count = 1}, .goal_count = 1};
    arrival end = best_arrival(self, last ? &self->mission : &via, self->best_start);
    hp_work_spend(work, 2 * (int64_t)HP_WORK_LANE_LOOK * map->lane_count);
    if (end.cost == INFINITY && !last)
        return HP_FAIL(error, HP_ERROR_NO_ROUTE, "no lanes lead to via %d", self->part + 1);
    if (end.cost == INFINITY)
        return HP_FAIL(error, HP_ERROR_NO_ROUTE, "no lanes lead from the start to a goal%s",
                       hp_has_barred_lanes(map, self->request.vehicle)
                           ? ", other than lanes that the vehicle may not enter"
                           : "");
    self->next = (hp_lane_route){.goal = last ? end.goal : NULL};
    trace_back(self, end.node, &self->next, self->scratch);
    if (!self->next.legs || self->scratch->failed) return HP_OUT_OF_MEMORY(error);
    self->next.goal_leg = self->next.count - 1;
    if (last) {
        self->stage = MEASURING_REACH;
        return HP_OK;
    }
    append_part(self);
    self->part++;
    hp_frame at =
        hp_lane_project(map, self->route.legs[self->route.count - 1].lane, place.center, -1).frame;
    return begin_part(self, hp_frame_at(at.origin.x, at.origin.y, hp_heading(at.axis)), 0, error);
}

hp_status hp_lane_search_begin(const hp_map *map, const hp_mission *mission,
                               const hp_route_request *request, hp_arena *scratch,
                               hp_lane_search **search, hp_error *error) {
    hp_lane_search self = {
        .map = map, .mission = *mission, .request = *request, .scratch = scratch};
    self.nodes = HP_NEW(scratch, node, 2 * map->lane_count);
    self.open = HP_NEW(scratch, int, 2 * map->lane_count);
    self.reach = HP_NEW(scratch, double, map->lane_count);
    *search = HP_COPY(scratch, hp_lane_search, &self, 1);
    if (!*search) return HP_OUT_OF_MEMORY(error);
    const hp_state *start = &mission->start;
    return begin_part(*search, hp_frame_at(start->x, start->y, start->yaw), start->speed, error);
}

hp_status hp_lane_search_advance(hp_lane_search *self, hp_work *work, hp_error *error) {
    while (self->stage != DONE && !hp_work_is_spent(work)) {
        if (self->open_count > 0) {
            flood(self, work);
        } else if (self->stage == FLOODING) {
            HP_TRY(end_part(self, work, error));
        } else if (!measure_reach(self, work)) {
            carry_on(self, work);
            append_part(self);
            self->stage = DONE;
        }
        if (self->scratch->failed) return HP_OUT_OF_MEMORY(error);
    }
    return HP_OK;
}

const hp_lane_route *hp_found_route(const hp_lane_search *self) {
    return self->stage == DONE ? &self->route : NULL;
}

hp_status hp_route_lanes(const hp_map *map, const hp_mission *mission,
                         const hp_route_request *request, hp_arena *scratch, hp_lane_route *route,
                         hp_error *error) {
    hp_work work = hp_work_unlimited();
    hp_lane_search *self = NULL;
    HP_TRY(hp_lane_search_begin(map, mission, request, scratch, &self, error));
    HP_TRY(hp_lane_search_advance(self, &work, error));
    *route = self->route;
    return HP_OK;
}
