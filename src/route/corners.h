/* Moves a line across the road in the corners where the body, following it, would touch an edge. */
#ifndef HP_ROUTE_CORNERS_H
#define HP_ROUTE_CORNERS_H

#include "math/work.h"
#include "world/map.h"
#include "world/reference_line.h"
#include "world/vehicle.h"

typedef struct hp_corner_clearing hp_corner_clearing;

/* Up to `start` the line stays as it is. NULL when out of memory. */
hp_corner_clearing *hp_begin_clearing_corners(const hp_reference_line *line, double start,
                                              const hp_map *map, const hp_vehicle *vehicle,
                                              hp_arena *scratch);

/* True once it is done. */
bool hp_clear_corners(hp_corner_clearing *self, hp_work *work);

/* One point for each of the line's, or NULL if it needs no change or memory ran out. */
const hp_point *hp_cleared_points(const hp_corner_clearing *self);

#endif
