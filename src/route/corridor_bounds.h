/* Measures the road and the goal along a corridor's line. */
#ifndef HP_ROUTE_CORRIDOR_BOUNDS_H
#define HP_ROUTE_CORRIDOR_BOUNDS_H

#include "route/lane_route.h"
#include "world/corridor.h"

/* Fills the sections' lanes, edges and speed limits, the legs and junctions, and the goal's box. A
 * route with no legs stands for a path, whose lanes are found by position. */
hp_status hp_measure_corridor(const hp_map *map, const hp_lane_route *route,
                              const hp_vehicle *vehicle, hp_arena *arena, hp_corridor *corridor,
                              hp_error *error);

#endif
