/* The kinds of input that hp_scenario_load reads, and the files that hp_run_write writes. */
#ifndef HP_RUN_LOAD_H
#define HP_RUN_LOAD_H

#include "hairpin/sim.h"

bool hp_has_input_extension(const char *path);
bool hp_is_run_file(const char *name);

#endif
