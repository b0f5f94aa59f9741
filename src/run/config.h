/* Merges a run's choices. Each of these overrules the one before: the defaults, the scenario, the
 * file of settings, the options. */
#ifndef HP_RUN_CONFIG_H
#define HP_RUN_CONFIG_H

#include "sim/run.h"

/* Fills all of `config` but its mission. */
hp_status hp_merge_choices(const hp_scenario *scenario, const hp_run_options *options,
                           hp_run_config *config, hp_error *error);

/* Fills run->config from run->scenario and run->map. */
hp_status hp_configure_run(hp_run *run, const hp_run_options *options, hp_error *error);

/* With the size and the tolerance of the group `sim`. It points to `circle`, which it fills. */
hp_goal hp_goal_at_place(const hp_run_config *config, const hp_place *place, bool on_road,
                         hp_shape *circle);

/* A built-in vehicle, or a YAML file if the name has a dot or a slash. */
hp_status hp_choose_vehicle(const char *name, hp_vehicle *vehicle, hp_error *error);

#endif
