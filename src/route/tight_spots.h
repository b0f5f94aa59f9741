/* Finds the bends of a corridor that the vehicle cannot take in one sweep. */
#ifndef HP_ROUTE_TIGHT_SPOTS_H
#define HP_ROUTE_TIGHT_SPOTS_H

#include "world/corridor.h"
#include "world/map.h"
#include "world/vehicle.h"

/* Fills the corridor's list, from its start to its end. False when out of memory. */
bool hp_find_tight_spots(const hp_map *map, const hp_vehicle *vehicle, hp_arena *arena,
                         hp_corridor *corridor);

/* The first s from `from` on at which the body fits on the line, and for a length further, in no
 * more than an easy bend. It is the line's length if there is none. */
double hp_next_easy_place(const hp_map *map, const hp_vehicle *vehicle, const hp_corridor *corridor,
                          double from);

#endif
