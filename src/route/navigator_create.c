/* Lays a navigator's costmap out, and sizes its searches. */
#include "route/navigator.h"

/* Cells are made no finer if there would be more than this, since each takes 15 bytes. */
static const double most_cells = 1.1e6;

/* Room around a mission on open ground, m, scaled. */
static const double usual_border = 50;
/* Where only the sensors show what is there, even a small vehicle may have to go round a building,
 * m. */
static const double unknown_border = 25;

static hp_bounds around(hp_point point, double margin) {
    return hp_bounds_of((hp_segment){point, point}, margin);
}

static hp_bounds mission_area(const hp_map *map, const hp_mission *mission, double scale,
                              double share) {
    hp_bounds area = around((hp_point){mission->start.x, mission->start.y}, 0);
    for (int i = 0; i < mission->via_count; i++)
        area = hp_bounds_join(area, around(mission->vias[i], 0));
    for (int i = 0; i < mission->goal_count; i++)
        for (int k = 0; k < mission->goals[i].shape_count; k++)
            area = hp_bounds_join(area, around(hp_shape_center(&mission->goals[i].shapes[k]), 0));
    double border = hp_max(usual_border * scale, map->live ? unknown_border : 0);
    return hp_bounds_of((hp_segment){area.low, area.high}, share * border);
}

/* With all the walls too, unless that would make the cells coarse. */
static hp_bounds area_of(const hp_map *map, const hp_mission *mission, double scale) {
    hp_bounds area = mission_area(map, mission, scale, 1);
    hp_bounds whole = area;
    for (int i = 0; i < map->edges.count; i++)
        whole = hp_bounds_join(whole, hp_bounds_of(map->edges.segments[i], 15 * scale));
    hp_point size = hp_sub(whole.high, whole.low);
    return size.x * size.y < hp_square(450 * scale) ? whole : area;
}

bool hp_navigator_covers(const hp_navigator *navigator, const hp_mission *mission) {
    const hp_costmap *costmap = &navigator->costmap;
    if (costmap->split > 0) return true;
    hp_bounds area = mission_area(costmap->map, mission, hp_vehicle_scale(navigator->vehicle), 0.6);
    hp_point half = hp_times(hp_sub(area.high, area.low), 0.5);
    return hp_grid_holds(&costmap->grid,
                         &(hp_box){{hp_add(area.low, half), {1, 0}}, half.x, half.y});
}

static hp_cell_storage *create_grid_router(hp_navigator *self, hp_disc disc, hp_arena *arena) {
    const hp_grid *grid = &self->costmap.grid;
    if (!hp_grid_router_init(&self->cells, grid, HP_SEARCH_VARIABLE_STEP, disc, &self->settings,
                             arena))
        return NULL;
    /* Smoothing, and then steering along the result, each cut corners. */
    double clearance = self->settings.clearance * disc.scale;
    hp_set_clearance_costs(&self->cells.search, grid->resolution, self->vehicle->width / 2,
                           2 * clearance);
    self->cells.smoothing.clearance = self->vehicle->width / 2 + 0.8 * clearance;
    return self->cells.search.storage;
}

hp_navigator *hp_navigator_create(const hp_map *map, const hp_mission *mission,
                                  double detour_radius, const hp_vehicle *vehicle,
                                  const hp_settings *settings, hp_arena *arena) {
    enum { DETOUR_ARCS = 1024, DETOUR_SHARE_OF_NODES = 16 };
    hp_navigator *self = HP_NEW(arena, hp_navigator, 1);
    if (!self) return NULL;
    hp_costmap *costmap = &self->costmap;
    self->settings = settings->route;
    self->vehicle = vehicle;
    self->drive = &settings->drive;
    if (!mission) self->settings.max_nodes /= DETOUR_SHARE_OF_NODES;
    hp_disc disc = hp_disc_of(vehicle, &self->settings);
    hp_costmap_cells cells = {hp_resolution_for(vehicle), most_cells,
                              hp_route_reach(&self->settings, disc)};
    hp_bounds area =
        mission ? area_of(map, mission, disc.scale) : around((hp_point){0, 0}, detour_radius);
    if (mission && map->grid.columns > 0 ? !hp_costmap_on_grid(costmap, map, cells, arena)
                                         : !hp_costmap_on_area(costmap, map, area, cells, arena))
        return NULL;
    self->arc_capacity = mission ? hp_route_capacity(&costmap->grid) : DETOUR_ARCS;
    hp_cell_storage *storage = mission ? create_grid_router(self, disc, arena)
                                       : hp_cell_storage_create(&costmap->grid, arena);
    return hp_hybrid_init(&self->hybrid, costmap, vehicle, &self->settings, storage,
                          self->arc_capacity, arena)
               ? self
               : NULL;
}
