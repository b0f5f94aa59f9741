/* Finds where the route meets other traffic: junctions and pedestrian crossings. */
#ifndef HP_ROUTE_CORRIDOR_JUNCTIONS_H
#define HP_ROUTE_CORRIDOR_JUNCTIONS_H

#include "world/corridor.h"
#include "world/map.h"

/* Fills the legs' turns, the passages and the crossings. False when out of memory. */
bool hp_find_junctions(const hp_map *map, const hp_vehicle *vehicle, hp_arena *arena,
                       hp_corridor *corridor);

#endif
