#include "hairpin/route.h"

#include "math/error.h"
#include "route/grid_route.h"
#include "route/hybrid.h"
#include "route/lane_router.h"

/* Cells are made no finer than the map's if there would be more than this. */
static const double most_cells = 4.5e6;

struct hp_router {
    hp_arena arena;
    hp_search_kind kind;
    hp_vehicle vehicle;
    hp_route_settings settings;
    hp_costmap costmap;
    hp_grid_router cells; /* under `hybrid`, it gives the heading of a start that has none */
    hp_hybrid hybrid;
    hp_arc_path path;
    hp_route_point *points;
    int capacity;
    /* Only over lanes. */
    const hp_map *lanes;
    const hp_settings *all_settings;
    hp_arena last_route;
};

const char *hp_search_name(int index) {
    static const char *const names[] = {"variable-step", "dijkstra", "astar", "jps", "hybrid"};
    return index >= 0 && index < HP_COUNT(names) ? names[index] : NULL;
}

static hp_status check(const hp_router_def *def, hp_search_kind kind, hp_error *error) {
    if (!def->map || def->map->grid.columns == 0)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "a router needs a map with lanes or an occupancy grid");
    if (kind == HP_SEARCH_HYBRID && !def->vehicle)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "the search 'hybrid' needs a vehicle");
    double widest = (HP_GRID_MAX_REACH - 2) * def->map->grid.resolution;
    double radius = def->vehicle ? def->vehicle->width / 2 : def->radius;
    if (def->vehicle) HP_TRY(hp_vehicle_check(def->vehicle, error));
    if (!(radius >= 0 && radius <= widest))
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "on this grid the radius must be from 0 to %g m, not %g", widest, radius);
    return def->settings ? hp_settings_check(def->settings, error) : HP_OK;
}

static hp_status assemble_for_lanes(hp_router *self, const hp_router_def *def, hp_error *error) {
    if (def->search || def->radius != 0)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "a search or a radius needs an occupancy grid, and this map has only lanes");
    hp_settings *settings = HP_NEW(&self->arena, hp_settings, 1);
    if (!settings) return HP_OUT_OF_MEMORY(error);
    hp_settings_default(settings);
    if (def->settings) *settings = *def->settings;
    HP_TRY(hp_vehicle_named(NULL, &self->vehicle, error));
    if (def->vehicle) self->vehicle = *def->vehicle;
    self->lanes = def->map;
    self->all_settings = settings;
    self->last_route = hp_arena_make(def->allocator);
    HP_TRY(hp_vehicle_check(&self->vehicle, error));
    return hp_settings_check(settings, error);
}

static hp_status assemble(hp_router *self, const hp_router_def *def, hp_error *error) {
    if (def->map && def->map->grid.columns == 0 && def->map->lane_count > 0)
        return assemble_for_lanes(self, def, error);
    int kind = 0;
    HP_TRY(hp_find_name("search", def->search, hp_search_name, &kind, error));
    self->kind = (hp_search_kind)kind;
    HP_TRY(check(def, self->kind, error));
    hp_settings defaults;
    hp_settings_default(&defaults);
    self->settings = def->settings ? def->settings->route : defaults.route;
    double resolution = def->map->grid.resolution;
    hp_disc disc = {def->radius, 0, resolution};
    if (def->vehicle) {
        self->vehicle = *def->vehicle;
        disc = hp_disc_of(def->vehicle, &self->settings);
        resolution = hp_resolution_for(def->vehicle);
    }
    hp_costmap_cells cells = {resolution, most_cells, hp_route_reach(&self->settings, disc)};
    hp_arena *arena = &self->arena;
    bool hybrid = self->kind == HP_SEARCH_HYBRID;
    if (!hp_costmap_on_grid(&self->costmap, def->map, cells, arena) ||
        !hp_grid_router_init(&self->cells, &self->costmap.grid,
                             hybrid ? HP_SEARCH_VARIABLE_STEP : self->kind, disc, &self->settings,
                             arena))
        return HP_OUT_OF_MEMORY(error);
    self->capacity = self->cells.capacity + 2;
    self->points = HP_NEW(arena, hp_route_point, self->capacity);
    if (hybrid) {
        self->path = hp_arc_path_make(self->capacity / 2, arena);
        hp_hybrid_init(&self->hybrid, &self->costmap, &self->vehicle, &self->settings,
                       self->cells.search.storage, self->path.capacity, arena);
    }
    return arena->failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
}

hp_status hp_router_create(const hp_router_def *def, hp_router **router, hp_error *error) {
    if (!def || !router)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "hp_router_create needs a definition and a place for the router");
    hp_arena arena = hp_arena_make(def->allocator);
    *router = HP_NEW(&arena, hp_router, 1);
    if (!*router) return HP_OUT_OF_MEMORY(error);
    (*router)->arena = arena;
    hp_status status = assemble(*router, def, error);
    if (status != HP_OK) {
        hp_router_destroy(*router);
        *router = NULL;
    }
    return status;
}

void hp_router_destroy(hp_router *router) {
    if (!router) return;
    hp_arena_release(&router->last_route);
    hp_arena_release(&router->arena);
}

static void add_point(hp_router *self, hp_route *route, hp_point at, double yaw, hp_arc onward) {
    const hp_route_point *last = &self->points[hp_maxi(route->count - 1, 0)];
    if (route->count > 0) route->length += hp_distance(at, (hp_point){last->x, last->y});
    self->points[route->count++] = (hp_route_point){
        at.x, at.y, yaw, onward.curvature, route->length, onward.length < 0 ? -1 : 1, {0}};
}

static hp_status find_over_cells(hp_router *self, const hp_route_query *query, hp_route *route,
                                 hp_error *error) {
    const hp_grid_router *cells = &self->cells;
    HP_TRY(hp_grid_route(&self->cells, query->start, query->goal, error));
    for (int i = 0; i < cells->count; i++) {
        const hp_point *side = &cells->points[hp_mini(i, cells->count - 2)];
        add_point(self, route, cells->points[i], hp_heading(hp_sub(side[1], side[0])),
                  (hp_arc){0, 0});
    }
    route->expansions = cells->search.expansions;
    return HP_OK;
}

static void list_arc_path(hp_router *self, hp_route *route) {
    const hp_arc_path *path = &self->path;
    double spacing = hp_max(self->vehicle.length / 18,
                            hp_arc_path_length(path) / (self->capacity - path->count - 2));
    hp_frame from = path->start;
    hp_arc arc = {0, 0};
    for (int i = 0; i < path->count; i++) {
        arc = path->arcs[i];
        int steps = (int)ceil(fabs(arc.length) / spacing);
        for (int k = 0; k < steps; k++) {
            hp_frame axle = hp_arc_end(&from, (hp_arc){arc.length * k / steps, arc.curvature});
            add_point(self, route, hp_center_of(&self->vehicle, &axle), hp_heading(axle.axis), arc);
        }
        from = hp_arc_end(&from, arc);
    }
    add_point(self, route, hp_center_of(&self->vehicle, &from), hp_heading(from.axis), arc);
}

static hp_status find_over_poses(hp_router *self, const hp_route_query *query, hp_route *route,
                                 hp_error *error) {
    double yaw = query->start_yaw;
    if (!query->has_start_yaw) {
        HP_TRY(hp_grid_route(&self->cells, query->start, query->goal, error));
        yaw = hp_leaving_yaw(&self->costmap, &self->vehicle, self->cells.points, self->cells.count);
    }
    hp_target target = {
        hp_frame_at(query->goal.x, query->goal.y, query->has_goal_yaw ? query->goal_yaw : 0),
        query->has_goal_yaw,
        self->vehicle.length / 50,
        {0, 0}};
    hp_arc_path_restart(&self->path,
                        hp_axle_of(&self->vehicle, query->start.x, query->start.y, yaw));
    hp_work work = hp_work_unlimited();
    hp_status status =
        hp_hybrid_begin(&self->hybrid, &self->path, &target, HP_HYBRID_THOROUGH, error);
    if (status == HP_OK) hp_hybrid_advance(&self->hybrid, &work, &status, error);
    HP_TRY(status);
    list_arc_path(self, route);
    route->expansions = self->hybrid.expansions;
    return HP_OK;
}

hp_status hp_router_find(hp_router *router, const hp_route_query *query, hp_route *route,
                         hp_error *error) {
    if (!router || !query || !route)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "hp_router_find needs a router, a query and a place for the route");
    *route = (hp_route){.points = router->points};
    if (!hp_point_is_finite(query->start) || !hp_point_is_finite(query->goal) ||
        (query->has_start_yaw && !isfinite(query->start_yaw)) ||
        (query->has_goal_yaw && !isfinite(query->goal_yaw)))
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "the start and the goal must be finite");
    if (router->lanes) {
        hp_arena_release(&router->last_route);
        return hp_find_lane_route(router->lanes, &router->vehicle, router->all_settings, query,
                                  &router->last_route, route, error);
    }
    return router->kind == HP_SEARCH_HYBRID ? find_over_poses(router, query, route, error)
                                            : find_over_cells(router, query, route, error);
}
