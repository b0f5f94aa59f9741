#include "route/hybrid.h"

#include <string.h>

#include "math/error.h"
#include "route/grid_route.h"

/* The heuristic leaves out the cost of steering, so it is weighted up. */
static const double heuristic_weight = 1.35;

/* Motion primitives are numbered by their length, short first, then gear, then steering. */
static const double steers[] = {0, 1, -1, 0.35, -0.35};
enum { STEERS = HP_COUNT(steers), PRIMITIVES_A_LENGTH = 2 * STEERS };

typedef struct hp_hybrid_node {
    hp_frame axle;
    uint32_t cell; /* a hash */
    float cost, estimate;
    unsigned parent : 24; /* route.max_nodes fits */
    unsigned primitive : 5, closed : 1, aimed : 1;
} node;

typedef enum outcome { PENDING, FOUND, NOT_FOUND, WALLED_OFF } outcome;

bool hp_hybrid_init(hp_hybrid *hybrid, const hp_costmap *costmap, const hp_vehicle *vehicle,
                    const hp_route_settings *settings, hp_cell_storage *storage, int arc_capacity,
                    hp_arena *arena) {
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
    if (!hp_cell_search_init(&hybrid->heuristic, &hybrid->blocks, storage, arena)) return false;
    /* The best cell of a block is about half a block further out than a pose within it. */
    hp_set_clearance_costs(&hybrid->heuristic, grid->resolution,
                           vehicle->width / 2 + (side - 1) * grid->resolution / 2,
                           settings->clearance * hp_vehicle_scale(vehicle));
    return true;
}

/* ---- The heuristic ---- */

/* True once they are up to date. */
static bool update_blocks(hp_hybrid *self, hp_work *work) {
    const hp_grid *grid = &self->costmap->grid;
    hp_grid *blocks = &self->blocks;
    if (self->costmap_version == self->costmap->version) return true;
    self->costmap_version = 0;
    for (; self->next_row < grid->rows; self->next_row++) {
        if (hp_work_is_spent(work)) return false;
        hp_work_spend(work, (int64_t)grid->columns * HP_WORK_CELL_COPY);
        int y = self->next_row;
        const uint16_t *row = grid->squared + y * grid->columns;
        uint16_t *block = blocks->squared + (y / self->block_side + 1) * blocks->columns + 1;
        if (y % self->block_side == 0)
            memset(block, 0, sizeof *block * (size_t)(blocks->columns - 2));
        for (int x = 0; x < grid->columns; block++)
            for (int end = hp_mini(x + self->block_side, grid->columns); x < end; x++)
                *block = (uint16_t)hp_maxi(*block, row[x]);
    }
    /* If the costmap changed meanwhile, the next search copies it again. */
    if (self->version_at_first_row == self->costmap->version)
        self->costmap_version = self->costmap->version;
    return true;
}

static hp_cell block_at(const hp_hybrid *self, hp_point point) {
    hp_cell cell = hp_grid_cell(&self->costmap->grid, point);
    return (hp_cell){cell.x / self->block_side + 1, cell.y / self->block_side + 1};
}

/* In metres, or NaN if the work is spent first. The search behind it goes only as far as it is
 * asked. */
static double cost_to_go(hp_hybrid *self, const hp_frame *axle, hp_work *work) {
    hp_cell block = block_at(self, hp_center_of(self->vehicle, axle));
    if (!hp_climb_to_open(&self->heuristic, &block)) return INFINITY;
    uint32_t cost = hp_cell_search_settle(&self->heuristic, block, work);
    if (cost == HP_COST_PENDING) return NAN;
    if (cost == HP_NO_COST) return INFINITY;
    return cost * self->costmap->grid.resolution * self->block_side / HP_STRAIGHT_COST;
}

/* A gap that looks open but is not draws the search in until it runs out of nodes. So only a tight
 * attempt counts on every gap that the body might fit through. */
static bool begin_heuristic(hp_hybrid *self, bool tight) {
    const hp_hybrid_attempt *attempt = &self->attempt;
    const hp_arc_checker *checker = &attempt->checker;
    const hp_grid *grid = &self->costmap->grid;
    double margin = tight ? hp_min(checker->ends[0].margin, checker->ends[1].margin)
                          : checker->margin + grid->resolution;
    double half_width = (self->vehicle->width / 2 + margin) / grid->resolution;
    self->heuristic.least = (int)hp_clamp(hp_square(half_width), 1, grid->reach * grid->reach);
    hp_cell goal = block_at(self, attempt->target.body.origin);
    if (!hp_climb_to_open(&self->heuristic, &goal)) return false;
    hp_cell_search_begin(&self->heuristic, goal,
                         block_at(self, hp_center_of(self->vehicle, &attempt->start)), true);
    return true;
}

/* ---- The search ---- */

static hp_arc primitive_arc(const hp_hybrid_attempt *attempt, int primitive) {
    double length = primitive < PRIMITIVES_A_LENGTH ? attempt->step : 2 * attempt->step;
    return (hp_arc){primitive / STEERS % 2 ? -length : length,
                    steers[primitive % STEERS] * attempt->checker.curvature};
}

static hp_arc arc_to(const hp_hybrid *self, int index) {
    return index ? primitive_arc(&self->attempt, self->nodes[index].primitive)
                 : self->attempt.arrival;
}

/* A hash of the pose's cell. Long arcs go with large cells. */
static uint64_t cell_of(const hp_hybrid *self, const hp_frame *axle, double length) {
    const hp_hybrid_attempt *attempt = &self->attempt;
    bool is_long = fabs(length) > 1.5 * attempt->step;
    hp_point at =
        hp_times(hp_to_frame(&self->costmap->grid.frame, axle->origin), 1.6 / fabs(length));
    double bins = hp_clamp(2.2 / (attempt->step * attempt->checker.curvature), 9, 60);
    uint64_t cell = (uint64_t)(int64_t)at.x << 36U ^ (uint64_t)(int64_t)at.y << 10U ^
                    (uint64_t)(hp_pseudo_angle(axle->axis) * bins + 0.5) << 2U ^
                    (uint64_t)is_long << 1U ^ (length < 0);
    return cell * UINT64_C(0x9e3779b97f4a7c15);
}

static uint32_t fingerprint(uint64_t cell) { return (uint32_t)(cell >> 32U ^ cell); }

static int *slot_for(const hp_hybrid *self, uint64_t cell) {
    uint32_t slot = (uint32_t)(cell >> 36U) & self->table_mask;
    while (self->table[slot] && self->nodes[self->table[slot] - 1].cell != fingerprint(cell))
        slot = (slot + 1) & self->table_mask;
    return &self->table[slot];
}

static void enqueue(hp_hybrid *self, int index) {
    uint32_t bits = 0; /* positive floats are in the order of their bits */
    memcpy(&bits, &self->nodes[index].estimate, sizeof bits);
    hp_heap_push(&self->open, (uint64_t)bits << 32U | (uint32_t)index, false);
}

/* False if the work was spent first, and nothing has changed. */
static bool try_primitive(hp_hybrid *self, int parent, int primitive, hp_work *work) {
    const hp_hybrid_attempt *attempt = &self->attempt;
    const node *from = &self->nodes[parent];
    hp_arc arc = primitive_arc(attempt, primitive);
    if (attempt->weights.gears[arc.length < 0] == INFINITY) return true;
    hp_work_spend(work, HP_WORK_PRIMITIVE);
    hp_frame axle = hp_arc_end(&from->axle, arc);
    uint64_t cell = cell_of(self, &axle, arc.length);
    int *slot = slot_for(self, cell);
    const node *rival = *slot ? &self->nodes[*slot - 1] : NULL;
    double cost = from->cost + hp_arc_cost(&attempt->weights, arc_to(self, parent), arc);
    if (rival ? rival->closed || rival->cost <= cost : self->node_count == attempt->most_nodes)
        return true;
    cost += hp_check_arc(&attempt->checker, &from->axle, arc, work) - fabs(arc.length);
    if (cost >= (rival ? rival->cost : INFINITY)) return true;
    double estimate = cost + heuristic_weight * cost_to_go(self, &axle, work);
    if (!(estimate < INFINITY)) return !isnan(estimate);
    if (!rival) *slot = ++self->node_count;
    self->nodes[*slot - 1] = (node){.axle = axle,
                                    .cell = fingerprint(cell),
                                    .cost = (float)cost,
                                    .estimate = (float)estimate,
                                    .parent = (unsigned)parent,
                                    .primitive = (unsigned)primitive};
    enqueue(self, *slot - 1);
    return true;
}

/* The analytic expansion from a node. Returns false if that showed it to be further from the goal
 * than it looked, so that it has gone back in the queue. */
static bool aim(hp_hybrid *self, int index, hp_work *work) {
    hp_hybrid_attempt *attempt = &self->attempt;
    node *at = &self->nodes[index];
    double near = 6 / attempt->checker.curvature + 2 * self->vehicle->length;
    if (at->aimed || at->estimate - at->cost > heuristic_weight * near) return true;
    at->aimed = true;
    hp_finish finish =
        hp_find_finish(&attempt->checker, &attempt->weights, &at->axle, arc_to(self, index),
                       &attempt->target, attempt->best_cost - at->cost, work);
    if (at->cost + finish.cost < attempt->best_cost) {
        attempt->best = index;
        attempt->best_cost = at->cost + finish.cost;
        attempt->finish = finish.curve;
    }
    if (!(at->cost + finish.unhindered > at->estimate)) return true;
    at->estimate = (float)(at->cost + finish.unhindered);
    enqueue(self, index);
    return false;
}

/* Takes the best open node, and chooses its motion primitives. False when the search is over. */
static bool open_next(hp_hybrid *self, hp_work *work) {
    hp_hybrid_attempt *attempt = &self->attempt;
    if (attempt->patience == 0 || hp_heap_is_empty(&self->open)) return false;
    int index = (int)(hp_heap_pop(&self->open) & UINT32_MAX);
    node *at = &self->nodes[index];
    hp_work_spend(work, HP_WORK_CELL_EXPANSION);
    if (at->closed) return true;
    if (at->estimate >= attempt->best_cost) return false;
    attempt->patience -= attempt->best >= 0;
    bool goes_on = aim(self, index, work);
    at->closed = goes_on || attempt->best == index; /* the best must not be replaced */
    if (!at->closed) return true;
    self->expansions++;
    bool roomy = hp_body_gap(&self->costmap->grid, self->vehicle, &at->axle) > attempt->step;
    attempt->expanding = index;
    attempt->primitive = roomy ? PRIMITIVES_A_LENGTH : 0;
    attempt->last_primitive = attempt->primitive + PRIMITIVES_A_LENGTH - 1;
    return true;
}

/* True once it is over. */
static bool search(hp_hybrid *self, hp_work *work) {
    hp_hybrid_attempt *attempt = &self->attempt;
    while (!hp_work_is_spent(work)) {
        if (attempt->primitive <= attempt->last_primitive)
            attempt->primitive += try_primitive(self, attempt->expanding, attempt->primitive, work);
        else if (!open_next(self, work))
            return true;
    }
    return false;
}

static void begin_search(hp_hybrid *self, double cost_to_goal, hp_work *work) {
    memset(self->table, 0, sizeof(int) * (self->table_mask + 1));
    hp_work_spend(work, self->table_mask / 2);
    hp_heap_clear(&self->open);
    self->nodes[0] =
        (node){.axle = self->attempt.start, .estimate = (float)(heuristic_weight * cost_to_goal)};
    self->node_count = 1;
    enqueue(self, 0);
}

/* Writes the arcs from the true start to the true goal. */
static bool collect(hp_hybrid *self) {
    const hp_hybrid_attempt *attempt = &self->attempt;
    hp_arc_path *backwards = &self->spare;
    backwards->count = 0;
    for (int i = attempt->finish.count - 1; i >= 0; i--)
        hp_arc_path_add(backwards, attempt->finish.arcs[i]);
    for (int at = attempt->best; at > 0; at = self->nodes[at].parent)
        if (!hp_arc_path_add(backwards, arc_to(self, at))) return false;
    hp_arc_path_restart(&self->leg, self->path->end);
    for (int i = 0; i < backwards->count; i++) {
        hp_arc arc = backwards->arcs[attempt->from_goal ? i : backwards->count - 1 - i];
        hp_arc_path_add(&self->leg,
                        (hp_arc){attempt->from_goal ? -arc.length : arc.length, arc.curvature});
    }
    return true;
}

/* ---- Attempts: from each end in turn, and then the same with less margin ---- */

enum { ATTEMPTS = 4, FIRST_TIGHT_ATTEMPT = 2 };

/* Among obstacles, short trials that ask for more room go before the first ordinary attempt and
 * before the first tight one. The heuristic knows nothing of the cost of passing near to an
 * obstacle, so where every way does, a search at the whole weight spreads until its nodes run out.
 */
static const double plain_intrusion_weight = 2;
static const struct {
    int attempt;
    double margin; /* share of route.margin */
    double step;   /* lengths of the vehicle */
    double intrusion_weight;
    int most_nodes;
} roomy_trials[] = {{0, 1, 0.25, HP_INTRUSION_WEIGHT, 4000},
                    {0, 2.4, 0.25, 2, 16000},
                    {FIRST_TIGHT_ATTEMPT, 1.2, 0.18, 2, 4000},
                    {FIRST_TIGHT_ATTEMPT, 1, 0.09, 2, 4000}};

static bool is_roomy_trial(const hp_hybrid *self) {
    return self->costmap->box_count > 0 && self->roomy_trials < HP_COUNT(roomy_trials) &&
           roomy_trials[self->roomy_trials].attempt == self->attempts;
}

static void ask_for_room(hp_hybrid *self) {
    hp_hybrid_attempt *attempt = &self->attempt;
    int trial = self->roomy_trials;
    hp_arc_checker_set_margin(&attempt->checker, roomy_trials[trial].margin, &self->path->end,
                              &self->target);
    attempt->checker.intrusion_weight = roomy_trials[trial].intrusion_weight;
    attempt->step = roomy_trials[trial].step * self->vehicle->length;
    attempt->most_nodes = hp_mini(attempt->most_nodes, roomy_trials[trial].most_nodes);
}

/* False if the goal is walled in. */
static bool begin_attempt(hp_hybrid *self) {
    enum { PATIENCE = 400 };
    const hp_vehicle *vehicle = self->vehicle;
    const hp_route_settings *settings = self->settings;
    const hp_arc_path *path = self->path;
    const hp_target *target = &self->target;
    hp_hybrid_attempt *attempt = &self->attempt;
    bool tight = self->attempts >= FIRST_TIGHT_ATTEMPT;
    bool thorough = self->effort == HP_HYBRID_THOROUGH;
    hp_arc arrival = path->count > 0 ? path->arcs[path->count - 1] : (hp_arc){0, 0};
    *attempt = (hp_hybrid_attempt){
        .from_goal = self->goal_first != self->attempts % 2,
        .checker = hp_arc_checker_make(self->costmap, vehicle, settings, &path->end, target, tight),
        .start = path->end,
        .arrival = arrival,
        .target = *target,
        .step = (tight ? 0.09 : 0.25) * vehicle->length,
        .most_nodes = thorough ? settings->max_nodes : settings->max_nodes / 4,
        .best = -1,
        .best_cost = INFINITY,
        .patience = PATIENCE,
        .last_primitive = -1};
    attempt->checker.intrusion_weight = plain_intrusion_weight;
    if (is_roomy_trial(self)) ask_for_room(self);
    attempt->weights = (hp_arc_weights){{1, 1},
                                        settings->cusp_cost * hp_vehicle_scale(vehicle),
                                        attempt->checker.curvature,
                                        0.1 * vehicle->length};
    bool reverses =
        self->effort != HP_HYBRID_FORWARDS && settings->reverse && vehicle->max_reverse > 0;
    attempt->weights.gears[!attempt->from_goal] = reverses ? settings->reverse_cost : INFINITY;
    if (attempt->from_goal) {
        attempt->target.onward = (hp_arc){-arrival.length, arrival.curvature};
        attempt->target.body = hp_frame_ahead(&path->end, vehicle->rear_axle);
        attempt->arrival = (hp_arc){-target->onward.length, target->onward.curvature};
        attempt->start = hp_frame_ahead(&target->body, -vehicle->rear_axle);
    }
    self->stage = HP_HYBRID_HEURISTIC;
    return begin_heuristic(self, tight);
}

static outcome advance_attempt(hp_hybrid *self, hp_work *work) {
    hp_hybrid_attempt *attempt = &self->attempt;
    if (self->stage == HP_HYBRID_BLOCKS) {
        if (self->attempts == 0 && !update_blocks(self, work)) return PENDING;
        if (!begin_attempt(self)) return WALLED_OFF;
    }
    if (self->stage == HP_HYBRID_HEURISTIC) {
        double cost = cost_to_go(self, &attempt->start, work);
        if (!(cost < INFINITY)) return isnan(cost) ? PENDING : WALLED_OFF;
        begin_search(self, cost, work);
        self->stage = HP_HYBRID_SEARCH;
    }
    if (self->stage == HP_HYBRID_SEARCH) {
        if (!search(self, work)) return PENDING;
        if (attempt->best < 0 || !collect(self)) return NOT_FOUND;
        attempt->checker.intrusion_weight = HP_INTRUSION_WEIGHT;
        self->stage = HP_HYBRID_RELAX;
    }
    return hp_relaxation_advance(&attempt->relaxation, &self->leg, &self->spare, &attempt->checker,
                                 work)
               ? FOUND
               : PENDING;
}

/* False if no other is worth making. */
static bool choose_next_attempt(hp_hybrid *self, outcome last) {
    self->stage = HP_HYBRID_BLOCKS;
    if (is_roomy_trial(self)) {
        self->roomy_trials++;
        return true;
    }
    self->attempts++;
    if (self->attempts % 2 && (!self->target.has_heading || last == WALLED_OFF)) self->attempts++;
    return self->attempts < ATTEMPTS && (self->effort == HP_HYBRID_THOROUGH || last == WALLED_OFF);
}

hp_status hp_hybrid_begin(hp_hybrid *hybrid, hp_arc_path *path, const hp_target *target,
                          hp_hybrid_effort effort, hp_error *error) {
    const hp_vehicle *vehicle = hybrid->vehicle;
    const hp_grid *grid = &hybrid->costmap->grid;
    hp_frame goal = hp_frame_ahead(&target->body, -vehicle->rear_axle);
    hp_box bodies[2] = {hp_body_over(vehicle, &path->end, 0), hp_body_over(vehicle, &goal, 0)};
    hybrid->expansions = 0;
    if (hp_costmap_blocks(hybrid->costmap, &bodies[0]))
        return HP_FAIL(error, HP_ERROR_INVALID_START, "the vehicle does not fit at the start");
    if (target->has_heading && hp_costmap_blocks(hybrid->costmap, &bodies[1]))
        return HP_FAIL(error, HP_ERROR_NO_ROUTE, "the vehicle does not fit at the goal");
    /* It is easier to find the way out of a tight place than the way in. */
    double goal_gap = hp_body_gap(grid, vehicle, &goal);
    hybrid->goal_first = target->has_heading && goal_gap < vehicle->length / 3 &&
                         goal_gap < hp_body_gap(grid, vehicle, &path->end);
    hybrid->path = path;
    hybrid->target = *target;
    hybrid->effort = effort;
    hybrid->roomy_trials = 0;
    hybrid->attempts = hybrid->next_row = 0;
    hybrid->version_at_first_row = hybrid->costmap->version;
    hybrid->stage = HP_HYBRID_BLOCKS;
    return HP_OK;
}

bool hp_hybrid_advance(hp_hybrid *hybrid, hp_work *work, hp_status *status, hp_error *error) {
    outcome result = PENDING;
    do {
        result = advance_attempt(hybrid, work);
        if (result == PENDING) return false;
    } while (result != FOUND && choose_next_attempt(hybrid, result));
    *status = HP_OK;
    if (result == WALLED_OFF)
        *status = HP_FAIL(error, HP_ERROR_NO_ROUTE,
                          "no way wide enough for the vehicle leads from the start to the goal");
    else if (result == NOT_FOUND ||
             !hp_arc_path_add_all(hybrid->path, hybrid->leg.arcs, hybrid->leg.count))
        *status = HP_FAIL(error, HP_ERROR_NO_ROUTE,
                          "found no way to the goal that the vehicle can steer, within "
                          "route.max_nodes");
    return true;
}
