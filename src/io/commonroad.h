/* CommonRoad 2018b and 2020a scenarios, and their solutions. */
#ifndef HP_IO_COMMONROAD_H
#define HP_IO_COMMONROAD_H

#include <stdio.h>

#include "sim/scenario.h"

/* `problem` is the id of a planning problem, or NULL for the first. */
hp_status hp_read_commonroad(const char *path, const int64_t *problem, hp_scenario *scenario,
                             hp_error *error);

/* `run` is an hp_run. */
hp_status hp_write_solution(FILE *file, const void *run, hp_error *error);

#endif
