/* A mission's route off the road: through its vias to a goal, as arcs that the vehicle can drive.
 * Each leg is Du's smoothed route if the vehicle can follow that, and else Hybrid A*'s. */
#ifndef HP_ROUTE_NAVIGATOR_H
#define HP_ROUTE_NAVIGATOR_H

#include "hairpin/mission.h"
#include "route/grid_route.h"
#include "route/hybrid.h"

/* It points into itself, so it stays where it was made. */
typedef struct hp_navigator {
    const hp_vehicle *vehicle;
    hp_route_settings settings;
    double decel;
    hp_costmap costmap;
    hp_grid_router cells;
    hp_hybrid hybrid;
    int arc_capacity; /* that its trails need */
} hp_navigator;

/* Over the map's grid, or else over the area around the mission. With no mission it is a small one
 * for detours, whose costmap the caller moves to where it is needed. */
bool hp_navigator_init(hp_navigator *navigator, const hp_map *map, const hp_mission *mission,
                       const hp_vehicle *vehicle, const hp_settings *settings, hp_arena *arena);

typedef struct hp_arrival {
    const hp_goal *goal;
    double run_out; /* how far the arc_path runs on past a goal that is to be passed at speed, m */
    bool by_hybrid; /* in any leg */
} hp_arrival;

/* Carries `arc path` on from `first_via` to the nearest goal that it can reach. `curvature` is how
 * the vehicle steers at the arc path's end. */
hp_status hp_navigate(hp_navigator *navigator, const hp_mission *mission, int first_via,
                      double curvature, hp_hybrid_effort effort, hp_arc_path *arc_path,
                      hp_arrival *arrival, hp_error *error);

/* Adds as much of a straight as is clear, up to `length`. Returns how much. */
double hp_run_on(const hp_navigator *navigator, hp_arc_path *arc_path, double length);

#endif
