/* Moves a line across the road in the corners where the body, following it, would touch an edge. */
#ifndef HP_ROUTE_CORNERS_H
#define HP_ROUTE_CORNERS_H

#include "world/map.h"
#include "world/reference_line.h"
#include "world/vehicle.h"

/* One point for each of the line's, or NULL if it needs no change or memory runs out. Up to
 * `start` the line stays as it is. */
hp_point *hp_clear_corners(const hp_reference_line *line, double start, const hp_map *map,
                           const hp_vehicle *vehicle, hp_arena *scratch);

#endif
