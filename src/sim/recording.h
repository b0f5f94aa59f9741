/* Calls a pilot, and fills in the record of a run as it goes. */
#ifndef HP_SIM_RECORDING_H
#define HP_SIM_RECORDING_H

#include "sim/scoring.h"
#include "sim/true_map.h"

/* Start with the first three set. */
typedef struct hp_recording {
    hp_run *run;
    const hp_run_options *options;
    const hp_run_observer *observer;
    int control_steps;
    double *control_ms;
    hp_pilot_status last_status;
    bool told_of_fallback; /* by the pilot, in this cycle */
    bool cancelled, out_of_memory;
} hp_recording;

/* As hp_recorder.event, with a recording for its user. */
void hp_recording_event(void *recording, double time, const char *kind, const char *reason);

void hp_recording_sample(hp_recording *self, const hp_scoring *scoring, hp_command command);
void hp_recording_traffic(hp_recording *self, double time, const hp_body *bodies, int count);

/* hp_pilot_plan_at and hp_pilot_control_at. `time` is the cycle's in the record. */
void hp_recording_plan(hp_recording *self, hp_pilot *pilot, double time, double now,
                       const hp_state *state, const hp_obstacle *obstacles, int count);
hp_command hp_recording_control(hp_recording *self, hp_pilot *pilot, double now,
                                const hp_state *state);

/* Fails once the run has been cancelled, or memory has run out. */
hp_status hp_recording_check(const hp_recording *self, const hp_scoring *scoring, hp_error *error);

/* After the last sample: adds the verdict as the last event, and fills in the summary. */
hp_status hp_recording_finish(hp_recording *self, const hp_scoring *scoring, double time,
                              hp_error *error);

void hp_recording_release(hp_recording *self);

/* Makes `next` the true map, which takes it over, and tells the scoring and the observer. `grid` is
 * the one that it was made from. */
void hp_recording_replace_map(hp_recording *self, hp_scoring *scoring, hp_true_map *world,
                              hp_map *next, const hp_grid_def *grid);

#endif
