/* The steps of hp_map_create that have files of their own. */
#ifndef HP_WORLD_MAP_BUILD_H
#define HP_WORLD_MAP_BUILD_H

#include "world/map.h"

int hp_road_lanelet_count(const hp_road *road);

/* Writes the road's lanelets, the first of which has the index `first`. */
hp_status hp_road_to_lanelets(const hp_road *road, int first, hp_lanelet *lanelets, hp_arena *arena,
                              hp_error *error);

/* Fills map->edges. Lanes from `first_open` on have no edge across their ends. */
bool hp_map_find_edges(hp_map *map, int first_open, const hp_segment *walls, int wall_count);

#endif
