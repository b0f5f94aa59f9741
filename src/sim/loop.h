/* The closed loop: perceive, plan, control, move, score. */
#ifndef HP_SIM_LOOP_H
#define HP_SIM_LOOP_H

#include "sim/run.h"

/* Drives a run whose scenario, map and config are set, and fills its record and the figures of its
 * summary. Of the options it reads skip_traffic and proceed. */
hp_status hp_drive(hp_run *run, const hp_run_options *options, const hp_run_observer *observer,
                   hp_error *error);

#endif
