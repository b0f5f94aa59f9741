/* What a scenario holds and what in it looks wrong, in words, without driving it. */
#ifndef HP_RUN_INSPECTION_H
#define HP_RUN_INSPECTION_H

#include <stdio.h>

#include "hairpin/sim.h"

hp_status hp_inspect(FILE *out, const hp_scenario *scenario, const hp_run_options *options,
                     const char *svg, hp_error *error);

#endif
