/* What a pilot keeps when its map or its settings are replaced. */
#ifndef HP_PILOT_CARRY_OVER_H
#define HP_PILOT_CARRY_OVER_H

#include "plan/planner.h"

/* A goal's lanelets are indices into one map. Those that the next map does not have at the same
 * index become polygons. False when out of memory. */
bool hp_carry_goals(hp_mission *mission, const hp_map *from, const hp_map *to, hp_arena *arena);

/* Copies the report of each light that both maps have at the same index and place. */
void hp_carry_lights(const hp_map *from, const hp_light_report *reports, const hp_map *to,
                     hp_light_report *carried);

/* Fails, with its name, if a setting differs that sized the pilot's memory. */
hp_status hp_check_fixed_settings(const hp_settings *old, const hp_settings *settings,
                                  const hp_planner *planner, hp_error *error);

#endif
