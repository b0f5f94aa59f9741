#ifndef HP_ROUTE_CORRIDOR_BUILD_H
#define HP_ROUTE_CORRIDOR_BUILD_H

#include "hairpin/settings.h"
#include "world/corridor.h"

/* Follows the mission's path, or else routes over the map's lanes. */
hp_status hp_build_corridor(const hp_map *map, const hp_mission *mission, const hp_vehicle *vehicle,
                            const hp_settings *settings, hp_arena *arena, hp_corridor *corridor,
                            hp_error *error);

/* Works the corridor's speeds out again, for another cruising speed. */
void hp_corridor_set_speeds(const hp_map *map, const hp_mission *mission, const hp_vehicle *vehicle,
                            const hp_settings *settings, hp_corridor *corridor);

#endif
