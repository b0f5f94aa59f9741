/* The map and the mission, as the viewer reads them. Each function is false when out of memory. */
#ifndef HP_REPORT_WORLD_H
#define HP_REPORT_WORLD_H

#include "report/encode.h"
#include "sim/run.h"

bool hp_encode_map(FILE *json, const hp_run *run, const hp_map *map, const hp_grid_def *grid,
                   const hp_raster *raster);
bool hp_encode_mission(FILE *json, const hp_run *run, const hp_map *map, const hp_mission *mission,
                       const hp_raster *raster);

/* The raster, with the map and the mission that the run starts with. */
bool hp_encode_world(FILE *json, const hp_run *run, const hp_raster *raster);

#endif
