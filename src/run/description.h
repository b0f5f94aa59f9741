/* The lines of `inspect` that say what an input holds. */
#ifndef HP_RUN_DESCRIPTION_H
#define HP_RUN_DESCRIPTION_H

#include <stdio.h>

#include "sim/scenario.h"

void hp_describe_map(FILE *out, const hp_scenario *scenario, const hp_map *map);
void hp_describe_traffic(FILE *out, const hp_scenario *scenario);
void hp_describe_vehicle(FILE *out, const hp_vehicle *vehicle);
void hp_describe_mission(FILE *out, const hp_mission *mission);

#endif
