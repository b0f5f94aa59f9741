/* A route for a disc between two points of a grid: a search over cells, then its smoothing. */
#ifndef HP_ROUTE_GRID_ROUTE_H
#define HP_ROUTE_GRID_ROUTE_H

#include "hairpin/settings.h"
#include "route/jump_search.h"
#include "route/smoothing.h"
#include "world/vehicle.h"

/* In the order of hp_search_name. */
typedef enum hp_search_kind {
    HP_SEARCH_VARIABLE_STEP,
    HP_SEARCH_DIJKSTRA,
    HP_SEARCH_ASTAR,
    HP_SEARCH_JPS,
    HP_SEARCH_HYBRID
} hp_search_kind;

typedef struct hp_disc {
    double radius; /* the search keeps this far from blocked cells, m */
    double slack;  /* smoothing may use up this much of that, m */
    double scale;  /* of the settings */
} hp_disc;

static inline hp_disc hp_disc_of(const hp_vehicle *vehicle, const hp_route_settings *settings) {
    double margin = settings->margin * hp_vehicle_scale(vehicle);
    return (hp_disc){vehicle->width / 2 + margin, margin / 2, hp_vehicle_scale(vehicle)};
}

/* Cells this fine show every gap that the vehicle fits through with its margin, m. */
static inline double hp_resolution_for(const hp_vehicle *vehicle) { return vehicle->width / 4; }

typedef struct hp_grid_router {
    hp_search_kind kind;
    hp_cell_search search;
    hp_jump_map jumps;
    hp_step_rule rule;
    hp_smoothing smoothing;
    hp_smoother smoother;
    hp_cell *cells;
    hp_point *corners;
    int capacity;
    const hp_point *points; /* the last route */
    int count;
    hp_point start, goal; /* of the route that is being found */
    enum { HP_GRID_LONG_STEPS, HP_GRID_SINGLE_STEPS, HP_GRID_JUMPS, HP_GRID_SMOOTHING } stage;
} hp_grid_router;

/* The most points that a route on this grid may have. */
static inline int hp_route_capacity(const hp_grid *grid) {
    int sides = grid->columns + grid->rows;
    return hp_maxi(hp_mini(16 * sides, 16384), 8 * sides) + 1024;
}

/* The greatest distance that the router asks its grid about, m. */
static inline double hp_route_reach(const hp_route_settings *settings, hp_disc disc) {
    return disc.radius + hp_max(settings->radius_max, 2 * settings->clearance + 4.5) * disc.scale;
}

/* The grid outlives the router. It may change between routes, except under jump point search. */
bool hp_grid_router_init(hp_grid_router *router, const hp_grid *grid, hp_search_kind kind,
                         hp_disc disc, const hp_route_settings *settings, hp_arena *arena);

/* Either end may be nearer to a blocked cell than the radius: the route then leaves straight away
 * from it. */
hp_status hp_grid_route(hp_grid_router *router, hp_point start, hp_point goal, hp_error *error);

/* The same, in parts. Once hp_grid_route_advance is true, `status` has the result. */
hp_status hp_grid_route_begin(hp_grid_router *router, hp_point start, hp_point goal,
                              hp_error *error);
bool hp_grid_route_advance(hp_grid_router *router, hp_work *work, hp_status *status,
                           hp_error *error);

/* Climbs the distance field to an open cell. False if it comes to a summit first. */
bool hp_climb_to_open(const hp_cell_search *search, hp_cell *cell);

/* The extra cost of each metre at a gap below the wanted clearance. */
static inline double hp_clearance_cost(double gap, double clearance) {
    return 1.5 * hp_square(hp_clamp(1 - gap / clearance, 0, 1));
}

/* Makes a search pay that for a body of this half width. `cell` is the unit of its distances. */
void hp_set_clearance_costs(hp_cell_search *search, double cell, double half_width,
                            double clearance);

#endif
