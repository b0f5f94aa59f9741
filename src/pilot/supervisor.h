/* Holds the plan that is being followed, and brakes along it while the state cannot be trusted. */
#ifndef HP_PILOT_SUPERVISOR_H
#define HP_PILOT_SUPERVISOR_H

#include "pilot/input_monitor.h"

typedef struct hp_supervisor {
    hp_input_monitor monitor;
    hp_trajectory plan;
    hp_trajectory spare; /* where the next plan is made */
    hp_pilot_status status;
} hp_supervisor;

static inline bool hp_is_fault_of_state(hp_fault fault) {
    return fault >= HP_FAULT_BAD_STATE && fault <= HP_FAULT_STATE_JUMP;
}

/* Screens a state. If it passes, `present` gets it, predicted forward to `now`, which is NaN for
 * the state's own time. If not, the plan becomes one that brakes. See hp_monitor_state for `alone`.
 */
bool hp_supervisor_accepts(hp_supervisor *self, const hp_state *state, double now, bool alone,
                           hp_state *present);

/* Names a fault, and brakes along the plan from `time` on. */
void hp_supervisor_brake(hp_supervisor *self, double time, hp_fault fault);

#endif
