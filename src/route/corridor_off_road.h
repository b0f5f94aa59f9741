/* The part of building a corridor that is peculiar to missions off the road. */
#ifndef HP_ROUTE_CORRIDOR_OFF_ROAD_H
#define HP_ROUTE_CORRIDOR_OFF_ROAD_H

#include "hairpin/settings.h"
#include "world/corridor.h"

/* Fills corridor->off_road, the line, and where it starts and ends. `goal` is the one that the line
 * leads to: NULL if the vehicle cannot get there without reversing. */
hp_status hp_build_off_road_corridor(const hp_map *map, const hp_mission *mission,
                                     const hp_vehicle *vehicle, const hp_settings *settings,
                                     hp_arena *arena, hp_corridor *corridor, const hp_goal **goal,
                                     hp_error *error);

/* For a planner that will search for the route itself: no arcs, and a line that only points the way
 * to the first goal. */
hp_status hp_build_unrouted_corridor(const hp_mission *mission, const hp_vehicle *vehicle,
                                     const hp_settings *settings, hp_arena *arena,
                                     hp_corridor *corridor, hp_error *error);

#endif
