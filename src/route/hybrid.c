#include "route/hybrid.h"

#include <string.h>

#include "math/error.h"
#include "route/grid_route.h"
#include "route/hybrid_finish.h"

/* The heuristic leaves out the cost of steering, so it is weighted up. */
static const double heuristic_weight = 1.35;

typedef struct hp_hybrid_node {
    hp_frame axle;
    hp_arc arc; /* from its parent */
    uint64_t cell;
    float cost, estimate;
    int parent;
    bool closed, aimed;
} node;

/* One search. From the goal, it runs backwards in time, so its arcs have their gears swapped. */
typedef struct attempt {
    hp_hybrid *hybrid;
    hp_arc_checker checker;
    hp_arc_weights weights;
    hp_target target;
    double step; /* the shortest arc, m */
    int most_nodes;
    int best; /* the node from which `finish` is the cheapest whole arc_path so far, or -1 */
    double best_cost;
    hp_curve finish;
} attempt;

bool hp_hybrid_init(hp_hybrid *hybrid, const hp_costmap *costmap, const hp_vehicle *vehicle,
                    const hp_route_settings *settings, int arc_capacity, hp_arena *arena) {
    const hp_grid *grid = &costmap->grid;
    int side = (int)hp_clamp(0.5 * vehicle->width / grid->resolution + 0.2, 1, 64);
    uint32_t slots = 1;
    while (slots < 1.5 * settings->max_nodes) slots *= 2;
    *hybrid = (hp_hybrid){
        .costmap = costmap,
        .vehicle = vehicle,
        .settings = settings,
        .blocks = {.columns = (grid->columns - 1) / side + 3, .rows = (grid->rows - 1) / side + 3},
        .block_side = side,
        .nodes = HP_NEW(arena, node, settings->max_nodes),
        .table = HP_NEW(arena, int, slots),
        .table_mask = slots - 1,
        .open = hp_heap_make(settings->max_nodes + settings->max_nodes / 2, arena),
        .leg = hp_arc_path_make(arc_capacity, arena),
        .spare = hp_arc_path_make(arc_capacity, arena)};
    hybrid->blocks.squared = HP_NEW(arena, uint16_t, hybrid->blocks.columns * hybrid->blocks.rows);
    if (!hp_cell_search_init(&hybrid->heuristic, &hybrid->blocks, arena)) return false;
    /* The best cell of a block is about half a block further out than a pose within it. */
    hp_set_clearance_costs(&hybrid->heuristic, grid->resolution,
                           vehicle->width / 2 + (side - 1) * grid->resolution / 2,
                           settings->clearance * hp_vehicle_scale(vehicle));
    return true;
}

/* ---- The heuristic ---- */

static void update_blocks(hp_hybrid *self) {
    const hp_grid *grid = &self->costmap->grid;
    hp_grid *blocks = &self->blocks;
    if (self->costmap_version == self->costmap->version) return;
    self->costmap_version = self->costmap->version;
    memset(blocks->squared, 0, sizeof(uint16_t) * blocks->columns * blocks->rows);
    for (int y = 0; y < grid->rows; y++) {
        const uint16_t *row = grid->squared + y * grid->columns;
        uint16_t *block = blocks->squared + (y / self->block_side + 1) * blocks->columns + 1;
        for (int x = 0; x < grid->columns; block++)
            for (int end = hp_mini(x + self->block_side, grid->columns); x < end; x++)
                *block = (uint16_t)hp_maxi(*block, row[x]);
    }
}

static hp_cell block_at(const hp_hybrid *self, hp_point point) {
    hp_cell cell = hp_grid_cell(&self->costmap->grid, point);
    return (hp_cell){cell.x / self->block_side + 1, cell.y / self->block_side + 1};
}

/* In metres. The search behind it goes only as far as it is asked. */
static double cost_to_go(hp_hybrid *self, hp_point center) {
    hp_cell block = block_at(self, center);
    if (!hp_climb_to_open(&self->heuristic, &block)) return INFINITY;
    uint32_t cost = hp_cell_search_settle(&self->heuristic, block);
    if (cost == HP_NO_COST) return INFINITY;
    return cost * self->costmap->grid.resolution * self->block_side / HP_STRAIGHT_COST;
}

/* A gap that looks open but is not draws the search in until it runs out of nodes. So only a tight
 * attempt counts on every gap that the body might fit through. */
static bool begin_heuristic(const attempt *self, hp_point from, bool tight) {
    hp_hybrid *hybrid = self->hybrid;
    const hp_grid *grid = &hybrid->costmap->grid;
    double margin = tight ? hp_min(self->checker.ends[0].margin, self->checker.ends[1].margin)
                          : self->checker.margin + grid->resolution;
    double half_width = (hybrid->vehicle->width / 2 + margin) / grid->resolution;
    hybrid->heuristic.least = (int)hp_clamp(hp_square(half_width), 1, grid->reach * grid->reach);
    hp_cell goal = block_at(hybrid, self->target.body.origin);
    if (!hp_climb_to_open(&hybrid->heuristic, &goal)) return false;
    hp_cell_search_begin(&hybrid->heuristic, goal, block_at(hybrid, from), true);
    return cost_to_go(hybrid, from) < INFINITY;
}

/* ---- The search ---- */

/* Long arcs go with large cells. */
static uint64_t cell_of(const attempt *self, const hp_frame *axle, double length) {
    const hp_grid *grid = &self->hybrid->costmap->grid;
    bool is_long = fabs(length) > 1.5 * self->step;
    hp_point at = hp_times(hp_to_frame(&grid->frame, axle->origin), 1.6 / fabs(length));
    /* Rises with the heading, a unit a quadrant, and needs no trigonometry. */
    double quarter = axle->axis.x / (fabs(axle->axis.x) + fabs(axle->axis.y));
    double turn = axle->axis.y < 0 ? 3 + quarter : 1 - quarter;
    double bins = hp_clamp(2.2 / (self->step * self->checker.curvature), 9, 60);
    return (uint64_t)(int64_t)at.x << 36U ^ (uint64_t)(int64_t)at.y << 10U ^
           (uint64_t)(turn * bins + 0.5) << 2U ^ (uint64_t)is_long << 1U ^ (length < 0);
}

static int *slot_for(const hp_hybrid *self, uint64_t cell) {
    uint32_t slot = (uint32_t)(cell * UINT64_C(0x9e3779b97f4a7c15) >> 36U) & self->table_mask;
    while (self->table[slot] && self->nodes[self->table[slot] - 1].cell != cell)
        slot = (slot + 1) & self->table_mask;
    return &self->table[slot];
}

static void enqueue(hp_hybrid *self, int index) {
    uint32_t bits = 0; /* positive floats are in the order of their bits */
    memcpy(&bits, &self->nodes[index].estimate, sizeof bits);
    hp_heap_push(&self->open, (uint64_t)bits << 32U | (uint32_t)index, false);
}

static void try_arc(const attempt *self, int parent, hp_arc arc) {
    hp_hybrid *hybrid = self->hybrid;
    const node *from = &hybrid->nodes[parent];
    hp_frame axle = hp_arc_end(&from->axle, arc);
    uint64_t cell = cell_of(self, &axle, arc.length);
    int *slot = slot_for(hybrid, cell);
    const node *rival = *slot ? &hybrid->nodes[*slot - 1] : NULL;
    double cost = from->cost + hp_arc_cost(&self->weights, from->arc, arc);
    if (rival ? rival->closed || rival->cost <= cost : hybrid->node_count == self->most_nodes)
        return;
    cost += hp_check_arc(&self->checker, &from->axle, arc) - fabs(arc.length);
    if (cost >= (rival ? rival->cost : INFINITY)) return;
    double estimate =
        cost + heuristic_weight * cost_to_go(hybrid, hp_center_of(hybrid->vehicle, &axle));
    if (estimate == INFINITY) return;
    if (!rival) *slot = ++hybrid->node_count;
    hybrid->nodes[*slot - 1] =
        (node){axle, arc, cell, (float)cost, (float)estimate, parent, false, false};
    enqueue(hybrid, *slot - 1);
}

static void expand(const attempt *self, int index) {
    static const double steers[] = {0, 1, -1, 0.35, -0.35};
    const hp_hybrid *hybrid = self->hybrid;
    double gap = hp_body_gap(&hybrid->costmap->grid, hybrid->vehicle, &hybrid->nodes[index].axle);
    double length = gap > self->step ? 2 * self->step : self->step;
    for (int gear = 0; gear < 2; gear++)
        for (int i = 0; i < HP_COUNT(steers) && self->weights.gears[gear] < INFINITY; i++)
            try_arc(self, index,
                    (hp_arc){gear ? -length : length, steers[i] * self->checker.curvature});
}

/* Tries to finish from a node. Returns false if that showed it to be further from the goal than it
 * looked, so that it has gone back in the queue. */
static bool aim(attempt *self, int index) {
    node *at = &self->hybrid->nodes[index];
    double near = 6 / self->checker.curvature + 2 * self->hybrid->vehicle->length;
    if (at->aimed || at->estimate - at->cost > heuristic_weight * near) return true;
    at->aimed = true;
    hp_finish finish = hp_find_finish(&self->checker, &self->weights, &at->axle, at->arc,
                                      &self->target, self->best_cost - at->cost);
    if (at->cost + finish.cost < self->best_cost) {
        self->best = index;
        self->best_cost = at->cost + finish.cost;
        self->finish = finish.curve;
    }
    if (!(at->cost + finish.unhindered > at->estimate)) return true;
    at->estimate = (float)(at->cost + finish.unhindered);
    enqueue(self->hybrid, index);
    return false;
}

static void search(attempt *self, const hp_frame *start, hp_arc arrival) {
    enum { PATIENCE = 400 }; /* nodes looked at for a better way, once there is one */
    hp_hybrid *hybrid = self->hybrid;
    memset(hybrid->table, 0, sizeof(int) * (hybrid->table_mask + 1));
    hp_heap_clear(&hybrid->open);
    float estimate =
        (float)(heuristic_weight * cost_to_go(hybrid, hp_center_of(hybrid->vehicle, start)));
    hybrid->nodes[0] = (node){*start, arrival, 0, 0, estimate, -1, false, false};
    hybrid->node_count = 1;
    enqueue(hybrid, 0);
    for (int patience = PATIENCE; patience > 0 && !hp_heap_is_empty(&hybrid->open);) {
        int index = (int)(hp_heap_pop(&hybrid->open) & UINT32_MAX);
        node *at = &hybrid->nodes[index];
        if (at->closed) continue;
        if (at->estimate >= self->best_cost) return;
        patience -= self->best >= 0;
        bool goes_on = aim(self, index);
        at->closed = goes_on || self->best == index; /* the best must not be replaced */
        if (!at->closed) continue;
        hybrid->expansions++;
        expand(self, index);
    }
}

/* Writes the arcs from the true start to the true goal. */
static bool collect(const attempt *self, bool from_goal, hp_frame start) {
    hp_hybrid *hybrid = self->hybrid;
    hp_arc_path *backwards = &hybrid->spare;
    backwards->count = 0;
    for (int i = self->finish.count - 1; i >= 0; i--)
        hp_arc_path_add(backwards, self->finish.arcs[i]);
    for (int at = self->best; at > 0; at = hybrid->nodes[at].parent)
        if (!hp_arc_path_add(backwards, hybrid->nodes[at].arc)) return false;
    hp_arc_path_restart(&hybrid->leg, start);
    for (int i = 0; i < backwards->count; i++) {
        hp_arc arc = backwards->arcs[from_goal ? i : backwards->count - 1 - i];
        hp_arc_path_add(&hybrid->leg,
                        (hp_arc){from_goal ? -arc.length : arc.length, arc.curvature});
    }
    hp_arc_path_relax(&hybrid->leg, &hybrid->spare, &self->checker);
    return true;
}

typedef enum outcome { FOUND, NOT_FOUND, WALLED_OFF } outcome;

static outcome run(hp_hybrid *hybrid, const hp_arc_path *arc_path, const hp_target *target,
                   bool tight, bool from_goal, hp_hybrid_effort effort) {
    const hp_vehicle *vehicle = hybrid->vehicle;
    const hp_route_settings *settings = hybrid->settings;
    bool reverses = effort == HP_HYBRID_THOROUGH && settings->reverse && vehicle->max_reverse > 0;
    attempt self = {
        .hybrid = hybrid,
        .checker =
            hp_arc_checker_make(hybrid->costmap, vehicle, settings, &arc_path->end, target, tight),
        .target = *target,
        .step = (tight ? 0.09 : 0.25) * vehicle->length,
        .most_nodes = effort == HP_HYBRID_THOROUGH ? settings->max_nodes : settings->max_nodes / 4,
        .best = -1,
        .best_cost = INFINITY};
    self.weights = (hp_arc_weights){{1, 1},
                                    settings->cusp_cost * hp_vehicle_scale(vehicle),
                                    self.checker.curvature,
                                    0.1 * vehicle->length};
    self.weights.gears[!from_goal] = reverses ? settings->reverse_cost : INFINITY;
    hp_frame start = arc_path->end;
    hp_arc arrival = arc_path->count > 0 ? arc_path->arcs[arc_path->count - 1] : (hp_arc){0, 0};
    if (from_goal) {
        self.target.onward = (hp_arc){-arrival.length, arrival.curvature};
        arrival = (hp_arc){-target->onward.length, target->onward.curvature};
        self.target.body = hp_frame_ahead(&start, vehicle->rear_axle);
        start = hp_frame_ahead(&target->body, -vehicle->rear_axle);
    }
    if (!begin_heuristic(&self, hp_center_of(vehicle, &start), tight)) return WALLED_OFF;
    search(&self, &start, arrival);
    return self.best >= 0 && collect(&self, from_goal, arc_path->end) ? FOUND : NOT_FOUND;
}

hp_status hp_hybrid_extend(hp_hybrid *hybrid, hp_arc_path *arc_path, const hp_target *target,
                           hp_hybrid_effort effort, hp_error *error) {
    const hp_vehicle *vehicle = hybrid->vehicle;
    const hp_grid *grid = &hybrid->costmap->grid;
    hp_frame goal = hp_frame_ahead(&target->body, -vehicle->rear_axle);
    hp_box bodies[2] = {hp_body_over(vehicle, &arc_path->end, 0), hp_body_over(vehicle, &goal, 0)};
    hybrid->expansions = 0;
    if (hp_costmap_blocks(hybrid->costmap, &bodies[0]))
        return HP_FAIL(error, HP_ERROR_INVALID_START, "the vehicle does not fit at the start");
    if (target->has_heading && hp_costmap_blocks(hybrid->costmap, &bodies[1]))
        return HP_FAIL(error, HP_ERROR_NO_ROUTE, "the vehicle does not fit at the goal");
    update_blocks(hybrid);
    /* It is easier to find the way out of a tight place than the way in. */
    double goal_gap = hp_body_gap(grid, vehicle, &goal);
    bool goal_first = target->has_heading && goal_gap < vehicle->length / 3 &&
                      goal_gap < hp_body_gap(grid, vehicle, &arc_path->end);
    outcome result = NOT_FOUND;
    for (int i = 0; i < 4 && result != FOUND; i++) {
        if (i % 2 && (!target->has_heading || result == WALLED_OFF)) continue;
        if (i > 0 && effort == HP_HYBRID_FORWARDS && result != WALLED_OFF) break;
        result = run(hybrid, arc_path, target, i >= 2, goal_first != i % 2, effort);
    }
    if (result == WALLED_OFF)
        return HP_FAIL(error, HP_ERROR_NO_ROUTE,
                       "no way wide enough for the vehicle leads from the start to the goal");
    if (result == NOT_FOUND || !hp_arc_path_add_all(arc_path, hybrid->leg.arcs, hybrid->leg.count))
        return HP_FAIL(error, HP_ERROR_NO_ROUTE,
                       "found no way to the goal that the vehicle can steer, within "
                       "route.max_nodes");
    return HP_OK;
}
