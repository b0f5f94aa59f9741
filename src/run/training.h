/* The paths that a policy is trained on, from scenarios. */
#ifndef HP_RUN_TRAINING_H
#define HP_RUN_TRAINING_H

#include "sim/run.h"
#include "track/pql/train.h"

/* The reference line that a run of the scenario would follow. */
hp_status hp_training_path_of(const hp_scenario *scenario, const hp_run_options *options,
                              hp_arena *arena, hp_training_path *path, hp_error *error);

#endif
