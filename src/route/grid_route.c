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
    if (!hp_cell_search_init(&router->search, grid, arena)) return false;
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

/* Returns the number of corners, or 0. */
static int search_cells(hp_grid_router *router, hp_cell start, hp_cell goal) {
    hp_cell_search *search = &router->search;
    bool found = false;
    if (router->kind == HP_SEARCH_JPS)
        return hp_search_jumps(search, &router->jumps, start, goal)
                   ? hp_jump_trace(search, router->cells, router->capacity)
                   : 0;
    if (router->kind == HP_SEARCH_VARIABLE_STEP) {
        found = hp_search_variable_step(search, start, goal, &router->rule);
    } else {
        hp_cell_search_begin(search, start, goal, router->kind == HP_SEARCH_ASTAR);
        found = hp_cell_search_settle(search, goal) != HP_NO_COST;
    }
    return found ? hp_cell_search_trace(search, router->cells, router->capacity) : 0;
}

static bool lies_in(const hp_grid *grid, hp_point point, hp_cell cell) {
    hp_cell own = hp_grid_cell(grid, point);
    return own.x == cell.x && own.y == cell.y;
}

hp_status hp_grid_route(hp_grid_router *router, hp_point start, hp_point goal, hp_error *error) {
    const hp_grid *grid = router->search.grid;
    hp_cell first;
    hp_cell last;
    HP_TRY(enter(&router->search, "start", start, HP_ERROR_INVALID_START, &first, error));
    HP_TRY(enter(&router->search, "goal", goal, HP_ERROR_NO_ROUTE, &last, error));
    int corners = search_cells(router, first, last);
    if (corners > router->capacity || (corners == 0 && router->search.open.overflowed))
        return HP_FAIL(error, HP_ERROR_NO_ROUTE, "the map is too intricate to search");
    if (corners == 0)
        return HP_FAIL(error, HP_ERROR_NO_ROUTE, "no %s leads from the start to the goal",
                       router->search.least > 1 ? "way wide enough for the vehicle" : "way");
    int count = 0;
    router->corners[count++] = start;
    for (int i = corners - 1 - lies_in(grid, start, first); i >= lies_in(grid, goal, last); i--)
        router->corners[count++] = hp_grid_center(grid, router->cells[i]);
    router->corners[count++] = goal;
    bool smoothed = router->kind == HP_SEARCH_VARIABLE_STEP && router->smoothing.bandwidth > 0 &&
                    hp_smooth(&router->smoother, router->corners, count, &router->smoothing);
    router->points = smoothed ? router->smoother.points : router->corners;
    router->count = smoothed ? router->smoother.count : count;
    return HP_OK;
}
