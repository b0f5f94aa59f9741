#ifndef HP_IO_PATH_CSV_H
#define HP_IO_PATH_CSV_H

#include "sim/scenario.h"

/* A path, or with widths a track. The vehicle starts at rest on its first point. */
hp_status hp_read_path_csv(const char *path, hp_scenario *scenario, hp_error *error);

#endif
