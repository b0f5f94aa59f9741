/* The steps of hp_map_create that have files of their own. */
#ifndef HP_WORLD_MAP_BUILD_H
#define HP_WORLD_MAP_BUILD_H

#include "world/map.h"

int hp_road_lanelet_count(const hp_road *road);

/* Writes the road's lanelets, the first of which has the index `first`. */
hp_status hp_road_to_lanelets(const hp_road *road, int first, bool left_hand_traffic,
                              hp_lanelet *lanelets, hp_arena *arena, hp_error *error);

/* Appends a reversed lane for each two-way one. map->lanes has the room. */
bool hp_map_add_twins(hp_map *map);

/* Joins the twins to the other lanes, and fills in predecessors and inherited speed limits. */
bool hp_map_link_lanes(hp_map *map, hp_arena *scratch);

/* Copies or infers the junctions, and fills in each lane's junction and turn. */
hp_status hp_map_add_junctions(hp_map *map, const hp_map_def *def, hp_arena *scratch,
                               hp_error *error);

/* Fills map->def, once the lanes, lights and junctions are made. */
bool hp_map_keep_def(hp_map *map, const hp_map_def *def);

bool hp_indices_fit(const int *indices, int count, int limit);

/* Fills map->edges. The road's lanes, from `first_open` on, have no edge across their ends. */
bool hp_map_find_edges(hp_map *map, int first_open, const hp_segment *walls, int wall_count);

#endif
