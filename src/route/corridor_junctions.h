/* Finds where the route meets other traffic: junctions and pedestrian crossings. */
#ifndef HP_ROUTE_CORRIDOR_JUNCTIONS_H
#define HP_ROUTE_CORRIDOR_JUNCTIONS_H

#include "math/work.h"
#include "world/corridor.h"
#include "world/map.h"

/* Start from `{0}`. */
typedef struct hp_junction_scan {
    int leg, point; /* the next to look at */
    int last_crossing, crossing_capacity;
} hp_junction_scan;

/* Fills the legs' turns, the passages and the crossings. True once it is done, or the arena has
 * failed. */
bool hp_find_junctions(hp_junction_scan *scan, const hp_map *map, const hp_vehicle *vehicle,
                       hp_arena *arena, hp_corridor *corridor, hp_work *work);

#endif
