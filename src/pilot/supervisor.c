#include "pilot/supervisor.h"

#include "pilot/explain.h"

void hp_supervisor_brake(hp_supervisor *self, double time, hp_fault fault) {
    hp_explain(&self->status, (hp_finding){.fault = fault}, NULL);
    if (self->plan.count == 0) {
        self->status.source = HP_SOURCE_EMERGENCY;
        return;
    }
    if (self->status.source == HP_SOURCE_PLANNER) self->status.source = HP_SOURCE_LAST_PLAN;
    hp_brake_along(&self->plan, self->monitor.setup->vehicle, time, &self->spare);
    hp_trajectory_copy(&self->plan, &self->spare);
}

bool hp_supervisor_accepts(hp_supervisor *self, const hp_state *state, double now, bool alone,
                           hp_state *present) {
    hp_input_monitor *monitor = &self->monitor;
    double age = state && isfinite(state->time) && now > state->time ? now - state->time : 0;
    hp_fault fault = age > monitor->setup->settings->pilot.max_state_age
                         ? HP_FAULT_STALE_STATE
                         : hp_monitor_state(monitor, state, alone);
    if (fault == HP_FAULT_NONE && state) {
        *present = *state;
        if (age > 0)
            monitor->reckoned = *present =
                hp_predict_state(state, now, &monitor->sent, monitor->setup->vehicle);
        return true;
    }
    if (hp_is_fault_of_state(self->status.fault))
        hp_explain(&self->status, (hp_finding){.fault = fault}, NULL);
    else
        hp_supervisor_brake(self, monitor->reckoned.time, fault);
    return false;
}
