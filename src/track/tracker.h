/* What a tracking method is given, and what it returns. */
#ifndef HP_TRACK_TRACKER_H
#define HP_TRACK_TRACKER_H

#include "hairpin/tracker.h"
#include "motion/trajectory.h"
#include "track/response.h"

/* One control step, pilot.control_period after the last. */
typedef struct hp_tracking {
    const hp_vehicle *vehicle;
    const hp_settings *settings;
    const hp_trajectory *trajectory; /* never empty */
    const hp_state *state;
    hp_deviation deviation;   /* of the state from the trajectory */
    hp_command last;          /* what was really sent, within the vehicle's limits */
    const hp_steer_log *sent; /* the same, further back */
    hp_tracker_status *status;
} hp_tracking;

typedef struct hp_tracking_method {
    const char *name;
    /* Takes all its memory from the arena. The vehicle and the settings are never NULL, and outlive
     * the tracker. */
    hp_status (*create)(const hp_tracker_def *def, hp_arena *arena, void **self, hp_error *error);
    /* hp_tracker_step holds the result within the vehicle's limits. */
    hp_command (*step)(void *self, const hp_tracking *tracking);
} hp_tracking_method;

/* hp_tracker_create in the caller's arena, for a checked vehicle and settings that outlive it. */
hp_status hp_tracker_place(const hp_tracker_def *def, hp_arena *arena, hp_tracker **tracker,
                           hp_error *error);

/* The same, around a method whose state exists already. NULL when out of memory. */
hp_tracker *hp_tracker_wrap(const hp_tracking_method *method, void *self, const hp_tracker_def *def,
                            hp_arena *arena);

/* While someone else drives: takes what the vehicle does for what was last sent, so that the next
 * command follows on from it and nothing is learnt from the difference. */
void hp_tracker_adopt_state(hp_tracker *tracker, const hp_state *state);

/* Says what is sent in place of the last command, in the same gear. Gives that, with its steering
 * within the vehicle's range. */
hp_command hp_tracker_amend(hp_tracker *tracker, hp_command command);

static inline hp_waypoint hp_tracking_plan_at(const hp_tracking *tracking, double time) {
    return hp_trajectory_at(tracking->trajectory, tracking->vehicle, time);
}

#endif
