/* What the simulator and the report may see of a pilot. */
#ifndef HP_PILOT_PILOT_H
#define HP_PILOT_PILOT_H

#include "plan/planner.h"

const hp_setup *hp_pilot_setup(const hp_pilot *pilot);

/* What the planner's `create` made. */
void *hp_pilot_planner_state(const hp_pilot *pilot);

const hp_tracker *hp_pilot_tracker(const hp_pilot *pilot);

/* NULL on one thread. */
struct hp_handover *hp_pilot_handover(hp_pilot *pilot);

/* A simulated run ends in a state that the pilot is never given, and a replay needs it. */
void hp_pilot_log_last_state(hp_pilot *pilot, const hp_state *state);

/* What the last planning cycle or change spent on routing over lanes, as math/work.h counts. */
int64_t hp_pilot_routing_work(const hp_pilot *pilot);

/* Of the last planning cycle. */
const hp_prediction *hp_pilot_prediction(const hp_pilot *pilot);

#endif
