/* CommonRoad 2018b and 2020a scenarios, and their solutions. */
#ifndef HP_IO_COMMONROAD_H
#define HP_IO_COMMONROAD_H

#include <stdio.h>

#include "hairpin/sim.h"
#include "io/xml.h"
#include "sim/scenario.h"

void hp_read_commonroad(hp_xml_file *file, const hp_load_options *options, hp_scenario *scenario);

/* `run` is an hp_run. */
hp_status hp_write_solution(FILE *file, const void *run, hp_error *error);

#endif
