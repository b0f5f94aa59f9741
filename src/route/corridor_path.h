/* What a mission's path adds to its corridor, beyond the line. */
#ifndef HP_ROUTE_CORRIDOR_PATH_H
#define HP_ROUTE_CORRIDOR_PATH_H

#include "world/corridor.h"
#include "world/map.h"

/* Sets each section's `cruise` to the path's own speed there, easing off before a lower one. */
void hp_follow_path_speeds(const hp_mission *mission, const hp_vehicle *vehicle,
                           hp_corridor *corridor);

/* Ends the corridor where the path runs off a grid for good. */
void hp_stop_at_edge_of_grid(const hp_map *map, const hp_vehicle *vehicle, hp_corridor *corridor);

#endif
