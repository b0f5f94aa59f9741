#include "route/grid_route.h"

#include "math/error.h"

bool hp_grid_router_init(hp_grid_router *router, const hp_grid *grid, hp_search_kind kind,
                         hp_disc disc, const hp_route_settings *settings, hp_arena *arena) {
    enum { LONGEST_STEP = 80 }; /* so that a step fits in a node */
    double cells = disc.scale / grid->resolution;
    int capacity = hp_route_capacity(grid);
    *router = (hp_grid_router){
        .kind = kind,
        .rule = {(int)hp_clamp(settings->step_max * cells + 0.5, 1, LONGEST_STEP),
                 settings->radius_min * cells,
                 hp_max(settings->radius_max, settings->radius_min + 0.01) * cells},
        .smoothing = {disc.scale, settings->bandwidth * disc.scale, settings->outlier_factor, grid,
                      disc.radius - disc.slack},
        .cells = HP_NEW(arena, hp_cell, capacity),
        .corners = HP_NEW(arena, hp_point, capacity + 2),
        .capacity = capacity};
    if (!hp_cell_search_init(&router->search, grid, hp_cell_storage_create(grid, arena), arena))
        return false;
    /* Distances are to the centres of blocked cells, whose corners are nearer. */
    double least = disc.radius > 0 ? hp_square(disc.radius / grid->resolution + sqrt(0.5)) : 1;
    router->search.least = (int)hp_min(ceil(least), grid->reach * grid->reach);
    if (kind == HP_SEARCH_JPS) return hp_jump_map_build(&router->jumps, &router->search, arena);
    return kind != HP_SEARCH_VARIABLE_STEP || hp_smoother_init(&router->smoother, capacity, arena);
}

void hp_set_clearance_costs(hp_cell_search *search, double cell, double half_width,
                            double clearance) {
    for (int squared = 0; squared <= UINT16_MAX; squared++) {
        double cost = hp_clearance_cost((sqrt(squared) - 0.5) * cell - half_width, clearance);
        if (cost == 0) return;
        search->clearance_costs[squared] = (uint8_t)(cost * HP_CLEARANCE_COST_UNIT + 0.5);
    }
}

bool hp_climb_to_open(const hp_cell_search *search, hp_cell *cell) {
    const hp_grid *grid = search->grid;
    if (!hp_grid_is_free(grid, *cell)) return false;
    while (!hp_cell_is_open(search, *cell)) {
        hp_cell from = *cell;
        for (int i = 0; i < 9; i++) {
            hp_cell next = {from.x + i % 3 - 1, from.y + i / 3 - 1};
            if (grid->squared[hp_grid_index(grid, next)] >
                grid->squared[hp_grid_index(grid, *cell)])
                *cell = next;
        }
        if (cell->x == from.x && cell->y == from.y) return false;
    }
    return true;
}

static hp_status enter(const hp_cell_search *search, const char *end, hp_point point,
                       hp_status failure, hp_cell *cell, hp_error *error) {
    hp_window inside = hp_grid_inside(search->grid);
    *cell = hp_grid_cell(search->grid, point);
    if (cell->x < inside.low.x || cell->x > inside.high.x || cell->y < inside.low.y ||
        cell->y > inside.high.y)
        return HP_FAIL(error, failure, "the %s is outside the map", end);
    if (!hp_grid_is_free(search->grid, *cell))
        return HP_FAIL(error, failure, "the %s is in an occupied or unknown cell", end);
    if (!hp_climb_to_open(search, cell))
        return HP_FAIL(error, failure, "the %s is in a place too narrow for the vehicle", end);
    return HP_OK;
}

static bool lies_in(const hp_grid *grid, hp_point point, hp_cell cell) {
    hp_cell own = hp_grid_cell(grid, point);
    return own.x == cell.x && own.y == cell.y;
}

hp_status hp_grid_route_begin(hp_grid_router *router, hp_point start, hp_point goal,
                              hp_error *error) {
    hp_cell first;
    hp_cell last;
    HP_TRY(enter(&router->search, "start", start, HP_ERROR_INVALID_START, &first, error));
    HP_TRY(enter(&router->search, "goal", goal, HP_ERROR_NO_ROUTE, &last, error));
    router->start = start;
    router->goal = goal;
    router->stage =
        router->kind == HP_SEARCH_VARIABLE_STEP ? HP_GRID_LONG_STEPS : HP_GRID_SINGLE_STEPS;
    if (router->kind == HP_SEARCH_JPS) router->stage = HP_GRID_JUMPS;
    hp_cell_search_begin(&router->search, first, last, router->kind != HP_SEARCH_DIJKSTRA);
    return HP_OK;
}

/* Gives the number of corners, 0 if there is no way, or -1 if the work is spent. Jump point search
 * is quick, and runs to its end. */
static int search_cells(hp_grid_router *router, hp_work *work) {
    hp_cell_search *search = &router->search;
    if (router->stage == HP_GRID_JUMPS)
        return hp_search_jumps(search, &router->jumps, search->start, search->goal)
                   ? hp_jump_trace(search, router->cells, router->capacity)
                   : 0;
    uint32_t cost = HP_NO_COST;
    if (router->stage == HP_GRID_LONG_STEPS) {
        cost = hp_search_variable_step(search, &router->rule, work);
        if (cost == HP_NO_COST) {
            router->stage = HP_GRID_SINGLE_STEPS;
            hp_cell_search_begin(search, search->start, search->goal, true);
        }
    }
    if (router->stage == HP_GRID_SINGLE_STEPS)
        cost = hp_cell_search_settle(search, search->goal, work);
    if (cost == HP_COST_PENDING) return -1;
    return cost == HP_NO_COST ? 0 : hp_cell_search_trace(search, router->cells, router->capacity);
}

static hp_status list_corners(hp_grid_router *router, int corners, hp_error *error) {
    const hp_cell_search *search = &router->search;
    const hp_grid *grid = search->grid;
    if (corners > router->capacity || (corners == 0 && search->open.overflowed))
        return HP_FAIL(error, HP_ERROR_NO_ROUTE, "the map is too intricate to search");
    if (corners == 0)
        return HP_FAIL(error, HP_ERROR_NO_ROUTE, "no %s leads from the start to the goal",
                       search->least > 1 ? "way wide enough for the vehicle" : "way");
    int count = 0;
    router->corners[count++] = router->start;
    for (int i = corners - 1 - lies_in(grid, router->start, search->start);
         i >= lies_in(grid, router->goal, search->goal); i--)
        router->corners[count++] = hp_grid_center(grid, router->cells[i]);
    router->corners[count++] = router->goal;
    router->points = router->corners;
    router->count = count;
    return HP_OK;
}

bool hp_grid_route_advance(hp_grid_router *router, hp_work *work, hp_status *status,
                           hp_error *error) {
    *status = HP_OK;
    if (router->stage != HP_GRID_SMOOTHING) {
        int corners = search_cells(router, work);
        if (corners < 0) return false;
        *status = list_corners(router, corners, error);
        if (*status != HP_OK || router->kind != HP_SEARCH_VARIABLE_STEP ||
            router->smoothing.bandwidth == 0 ||
            !hp_smooth_begin(&router->smoother, router->corners, router->count, &router->smoothing))
            return true;
        router->stage = HP_GRID_SMOOTHING;
    }
    if (!hp_smooth_advance(&router->smoother, work)) return false;
    router->points = router->smoother.points;
    router->count = router->smoother.count;
    return true;
}

hp_status hp_grid_route(hp_grid_router *router, hp_point start, hp_point goal, hp_error *error) {
    hp_work work = hp_work_unlimited();
    hp_status status = hp_grid_route_begin(router, start, goal, error);
    if (status == HP_OK) hp_grid_route_advance(router, &work, &status, error);
    return status;
}
