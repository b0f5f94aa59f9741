/* Measures the road and the goal along a corridor's line. */
#ifndef HP_ROUTE_CORRIDOR_BOUNDS_H
#define HP_ROUTE_CORRIDOR_BOUNDS_H

#include "route/lane_route.h"
#include "world/corridor.h"

typedef struct hp_measurement hp_measurement;

/* A route with no legs stands for a path, whose lanes are found by position. NULL when out of
 * memory. */
hp_measurement *hp_begin_measuring(const hp_map *map, const hp_lane_route *route,
                                   const hp_vehicle *vehicle, hp_arena *arena,
                                   hp_corridor *corridor);

/* Fills the sections' lanes, edges and speed limits, the legs and the goal's box. True once it is
 * done, or the arena has failed. */
bool hp_measure_corridor(hp_measurement *self, hp_work *work);

/* Once it is done: whether the line misses a goal that has a place. */
bool hp_misses_goal(const hp_corridor *corridor);

/* The box of a goal that has no place, or of none. */
hp_corridor_goal hp_open_goal(const hp_goal *goal);

#endif
