/* How the log holds the public structs. A field that is added to one has to be added here. */
#ifndef HP_PILOT_LOG_TYPES_H
#define HP_PILOT_LOG_TYPES_H

#include "pilot/codec.h"
#include "world/grid.h"

hp_item_coder hp_code_point, hp_code_state, hp_code_vehicle, hp_code_settings, hp_code_mission;

/* With and without hp_obstacle.future, which may be anything where the pilot does not read it. */
hp_item_coder hp_code_obstacle, hp_code_obstacle_and_future;

/* In writing, `blocked` stands in for the definition's cells, unless it is NULL. */
void hp_code_grid(hp_codec *codec, hp_grid_def *def, const hp_grid *blocked);
void hp_code_map(hp_codec *codec, hp_map_def *def, const hp_grid *blocked);

#endif
