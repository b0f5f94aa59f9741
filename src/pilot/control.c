/* A control step, and the hand-over between it and a planning thread. */
#include "pilot/parts.h"

/* ---- The planning thread's ends of the hand-over ---- */

/* The planning side screens each state and notes each command as the control side did, so both
 * know the same of the vehicle. */
static void follow_report(hp_pilot *pilot, const hp_control_report *report) {
    hp_supervisor *planning = &pilot->planning;
    hp_pilot_log(pilot, &(hp_log_record){.kind = HP_LOG_CONTROL, .call = *report});
    hp_state present;
    bool after_gap = report->step != pilot->steps_seen + 1;
    if (hp_supervisor_accepts(planning, report->has_state ? &report->state : NULL, report->now,
                              after_gap, &present))
        hp_pilot_note_progress(pilot, &present);
    if (after_gap ||
        (report->fault == HP_FAULT_STALE_PLAN && report->message == pilot->messages_posted))
        planning->plan.count = 0; /* the vehicle has been braking instead */
    planning->status.overridden = report->overridden;
    hp_monitor_command(&planning->monitor, report->command);
    pilot->steps_seen = report->step;
    pilot->controlled = true;
}

void hp_pilot_read_reports(hp_pilot *pilot) {
    hp_control_report report;
    for (int i = 0; i < HP_CONTROL_REPORTS && pilot->handover &&
                    hp_handover_next_report(pilot->handover, &report);
         i++)
        follow_report(pilot, &report);
}

void hp_pilot_post_plan(hp_pilot *pilot) {
    if (!pilot->handover) return;
    hp_plan_message *message = hp_handover_draft(pilot->handover);
    message->number = ++pilot->messages_posted;
    message->steps_seen = pilot->steps_seen;
    message->revision = pilot->setup.revision;
    message->settings = pilot->settings;
    message->status = pilot->planning.status;
    hp_trajectory_copy(&message->plan, &pilot->planning.plan);
    hp_handover_post(pilot->handover);
}

void hp_pilot_note_progress(hp_pilot *pilot, const hp_state *state) {
    hp_pilot_status *status = &pilot->planning.status;
    hp_frame body = hp_frame_at(state->x, state->y, state->yaw);
    hp_frenet_point at = hp_corridor_follow(&pilot->task.corridor, &body, status->progress);
    status->progress = at.s;
    status->line_offset = at.d;
}

/* ---- The control thread's end ---- */

static void take_message(hp_controller *self, hp_handover *handover) {
    const hp_plan_message *message = hp_handover_take(handover);
    if (!message) return;
    self->message = message->number;
    if (message->revision != self->setup->revision) *self->settings = message->settings;
    self->setup->revision = message->revision;
    self->supervisor->status.disengaged = message->status.disengaged;
    /* A plan that was begun before the vehicle last braked for a fault does not start where it is.
     */
    if ((int32_t)(message->steps_seen - self->last_braking) < 0) return;
    self->supervisor->status = message->status;
    hp_trajectory_copy(&self->supervisor->plan, &message->plan);
}

static void check_age_of_plan(hp_controller *self, double now) {
    hp_supervisor *supervisor = self->supervisor;
    if (supervisor->plan.count == 0 || supervisor->status.fault == HP_FAULT_STALE_PLAN ||
        now - supervisor->plan.points[0].time <= self->settings->pilot.plan_timeout)
        return;
    hp_supervisor_brake(supervisor, now, HP_FAULT_STALE_PLAN);
    self->last_braking = self->step;
}

/* ---- A step ---- */

static int64_t tracker_failures(const hp_tracker *tracker) {
    const hp_tracker_status *status = hp_tracker_get_status(tracker);
    return status->solver_failures + status->blind_steps;
}

/* `state` is NULL before the first sound one. */
static hp_command track(hp_controller *self, const hp_state *state) {
    hp_supervisor *supervisor = self->supervisor;
    hp_pilot_status *status = &supervisor->status;
    if (state && status->disengaged) hp_tracker_adopt_state(self->tracker, state);
    int64_t failures = tracker_failures(self->tracker);
    hp_command command = hp_tracker_step(self->tracker, state, &supervisor->plan);
    if (!state || supervisor->plan.count == 0) return command;
    status->lateral_error = hp_tracker_get_status(self->tracker)->lateral_error;
    if (tracker_failures(self->tracker) > failures && status->fault < HP_FAULT_BAD_STATE)
        hp_supervisor_brake(supervisor, state->time, HP_FAULT_TRACKER);
    return command;
}

static hp_command heed_driver(hp_controller *self, const hp_state *state, hp_command command) {
    hp_supervisor *supervisor = self->supervisor;
    if (state && supervisor->plan.count > 0 && !supervisor->status.disengaged) {
        command = hp_takeover_step(&self->takeover, self->setup, state, &supervisor->plan, command);
        command.steer = hp_hand_steering_step(&self->hand_steering, &supervisor->monitor,
                                              &supervisor->plan, state->time, command.steer);
        command = hp_tracker_amend(self->tracker, command);
    } else {
        self->takeover = supervisor->status.disengaged ? hp_takeover_declared() : (hp_takeover){0};
        self->hand_steering.residual = self->hand_steering.wary_for = 0;
    }
    supervisor->status.overridden = hp_is_steered_by_hand(&self->hand_steering) ||
                                    (self->takeover.overridden && !supervisor->status.disengaged);
    return command;
}

static hp_command control(hp_pilot *pilot, const hp_state *state, double now) {
    hp_controller *self = &pilot->controller;
    hp_supervisor *supervisor = self->supervisor;
    hp_input_monitor *monitor = &supervisor->monitor;
    hp_state present;
    bool sound = hp_supervisor_accepts(supervisor, state, now, false, &present);
    if (!sound) {
        present = monitor->reckoned;
        self->last_braking = self->step;
    } else if (pilot->handover) {
        check_age_of_plan(self, present.time);
    }
    hp_command command = track(self, monitor->started ? &present : NULL);
    if (!pilot->handover && monitor->started && supervisor->plan.count > 0)
        hp_pilot_note_progress(pilot, &present);
    hp_fault fault = supervisor->status.fault;
    /* Neither a reckoned state nor a failed tracker can be relied on to stop the vehicle. */
    bool brakes = hp_is_fault_of_state(fault) || fault == HP_FAULT_TRACKER;
    command = heed_driver(self, brakes ? NULL : &present, command);
    if (brakes) {
        double forwards = command.reverse ? -1 : 1;
        command.accel =
            forwards * hp_min(forwards * command.accel, -hp_fault_brake(&pilot->vehicle));
    }
    hp_monitor_command(monitor, command);
    return command;
}

hp_command hp_pilot_control_at(hp_pilot *pilot, double now, const hp_state *state) {
    hp_controller *self = &pilot->controller;
    self->step++;
    if (pilot->handover) take_message(self, pilot->handover);
    hp_control_report report = {.step = self->step,
                                .message = self->message,
                                .now = now,
                                .has_state = state != NULL,
                                .state = state ? *state : (hp_state){0},
                                .command = control(pilot, state, now)};
    report.fault = self->supervisor->status.fault;
    report.overridden = self->supervisor->status.overridden;
    if (pilot->handover) {
        hp_handover_report(pilot->handover, &report);
    } else {
        pilot->controlled = true;
        if (pilot->log.write)
            hp_pilot_log(pilot, &(hp_log_record){.kind = HP_LOG_CONTROL, .call = report});
    }
    return report.command;
}

hp_command hp_pilot_control(hp_pilot *pilot, const hp_state *state) {
    return hp_pilot_control_at(pilot, NAN, state);
}
