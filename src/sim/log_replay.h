/* Makes a pilot's logged calls again, and scores the states in them as a run. */
#ifndef HP_SIM_LOG_REPLAY_H
#define HP_SIM_LOG_REPLAY_H

#include "sim/run.h"

/* As hp_drive, for a scenario that has a log. The vehicle goes where it went, whatever the commands
 * now are. The reason in the summary says how they compare with the logged ones. */
hp_status hp_replay_log(hp_run *run, const hp_run_options *options, const hp_run_observer *observer,
                        hp_error *error);

#endif
