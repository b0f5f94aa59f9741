#include "sim/recording.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "math/error.h"
#include "sim/clock.h"
#include "sim/list.h"
#include "sim/record.h"

static void *keep(hp_recording *self, void *item) {
    if (!item) self->out_of_memory = true;
    return item;
}

void hp_recording_event(void *recording, double time, const char *kind, const char *reason) {
    hp_recording *self = recording;
    if (strcmp(kind, "fallback") == 0) self->told_of_fallback = true;
    if (!hp_record_event(self->run, time, kind, "%s", reason ? reason : ""))
        self->out_of_memory = true;
}

void hp_recording_sample(hp_recording *self, const hp_scoring *scoring, hp_command command) {
    hp_sample *row = keep(self, HP_APPEND(self->run->samples, self->run->sample_count));
    if (!row) return;
    *row = scoring->sample;
    row->steer_command = command.steer;
    row->accel_command = command.accel;
    row->source = self->last_status.source;
    const hp_vehicle *vehicle = &self->run->config.vehicle;
    const hp_trajectory *plan = scoring->pilot ? hp_pilot_get_trajectory(scoring->pilot) : NULL;
    hp_waypoint due = plan && plan->count > 0
                          ? hp_trajectory_at(plan, vehicle, row->time)
                          : (hp_waypoint){.speed = NAN, .accel = NAN, .curvature = NAN};
    row->planned_speed = due.speed;
    row->planned_accel = due.accel;
    row->planned_steer = hp_steer_for(vehicle, due.curvature);
}

void hp_recording_traffic(hp_recording *self, double time, const hp_body *bodies, int count) {
    for (int i = 0; i < count && !self->options->skip_traffic; i++) {
        hp_traffic_sample *row =
            keep(self, HP_APPEND(self->run->traffic, self->run->traffic_count));
        const hp_obstacle_pose *at = &bodies[i].pose;
        if (!row) return;
        *row =
            (hp_traffic_sample){time,      (double)bodies[i].id, at->x,     at->y,         at->yaw,
                                at->speed, at->length,           at->width, bodies[i].type};
    }
}

static void record_cycle(hp_recording *self, const hp_pilot_status *status, double time,
                         double plan_ms) {
    hp_cycle *cycle = keep(self, HP_APPEND(self->run->cycles, self->run->cycle_count));
    if (cycle) *cycle = (hp_cycle){time, plan_ms, status->source, status->fault};
    if (status->source != HP_SOURCE_PLANNER) {
        self->run->summary.fallback_cycles++;
        if (status->source != self->last_status.source && !self->told_of_fallback)
            hp_recording_event(self, time, "fallback", status->reason);
    } else if (*status->reason && !*self->last_status.reason) {
        hp_recording_event(self, time, status->dropped ? "obstacles dropped" : "stopping",
                           status->reason);
    }
    self->last_status = *status;
    self->told_of_fallback = false;
}

static void forward_mark(void *user, const hp_mark *mark) {
    const hp_run_observer *observer = ((hp_recording *)user)->observer;
    observer->draw(observer->user, mark);
}

void hp_recording_plan(hp_recording *self, hp_pilot *pilot, double time, double now,
                       const hp_state *state, const hp_obstacle *obstacles, int count) {
    const hp_run_observer *observer = self->observer;
    int cycle = self->run->cycle_count;
    bool draws = observer->before_cycle && observer->before_cycle(observer->user, cycle);
    hp_recorder recorder = {draws && observer->draw ? forward_mark : NULL, hp_recording_event,
                            self};
    hp_pilot_set_recorder(pilot, &recorder);

    double started = hp_clock();
    hp_pilot_plan_at(pilot, now, state, obstacles, count);
    record_cycle(self, hp_pilot_get_status(pilot), time, 1e3 * (hp_clock() - started));

    if (observer->after_cycle) observer->after_cycle(observer->user, cycle, pilot);
    const hp_run_options *options = self->options;
    self->cancelled |= options->proceed && !options->proceed(options->user, time);
}

hp_command hp_recording_control(hp_recording *self, hp_pilot *pilot, double now,
                                const hp_state *state) {
    double *milliseconds = keep(self, HP_APPEND(self->control_ms, self->control_steps));
    double started = hp_clock();
    hp_command command = hp_pilot_control_at(pilot, now, state);
    if (milliseconds) *milliseconds = 1e3 * (hp_clock() - started);
    return command;
}

hp_status hp_recording_check(const hp_recording *self, const hp_scoring *scoring, hp_error *error) {
    if (self->cancelled) return HP_FAIL(error, HP_ERROR_CANCELLED, "the run was cancelled");
    return self->out_of_memory || scoring->out_of_memory ? HP_OUT_OF_MEMORY(error) : HP_OK;
}

static void summarize_timings(hp_recording *self) {
    hp_run *run = self->run;
    double *plan_ms = keep(self, calloc((size_t)run->cycle_count + 1, sizeof *plan_ms));
    if (!plan_ms) return;
    for (int i = 0; i < run->cycle_count; i++) plan_ms[i] = run->cycles[i].plan_ms;
    run->summary.plan_ms = hp_summarize_timing(plan_ms, run->cycle_count);
    run->summary.control_ms = hp_summarize_timing(self->control_ms, self->control_steps);
    free(plan_ms);
}

hp_status hp_recording_finish(hp_recording *self, const hp_scoring *scoring, double time,
                              hp_error *error) {
    hp_run *run = self->run;
    hp_summary *summary = &run->summary;
    const hp_verdict *verdict = &scoring->verdict;
    hp_recording_event(self, time, hp_outcome_name((int)verdict->outcome), verdict->reason);
    summarize_timings(self);
    HP_TRY(hp_recording_check(self, scoring, error));

    summary->outcome = verdict->outcome;
    snprintf(summary->reason, sizeof summary->reason, "%s", verdict->reason);
    summary->cycles = run->cycle_count;
    if (!summary->collision_cause) summary->impact_speed = NAN;
    /* Only now is it known that nothing ever appeared. */
    bool from_line = scoring->pilot && scoring->error_from_line;
    summary->lateral_error_from = from_line ? "line" : "plan";
    for (int i = 0; from_line && i < run->sample_count; i++)
        run->samples[i].lateral_error = run->samples[i].line_offset;
    hp_summarize_motion(run->samples, run->sample_count, summary);
    return HP_OK;
}

void hp_recording_release(hp_recording *self) { free(self->control_ms); }

void hp_recording_replace_map(hp_recording *self, hp_scoring *scoring, hp_true_map *world,
                              hp_map *next, const hp_grid_def *grid) {
    hp_scoring_leave_map(scoring, next);
    hp_true_map_replace(world, next);
    if (self->observer->new_map) self->observer->new_map(self->observer->user, next, grid);
}
