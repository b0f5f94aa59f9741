/* What a tracker is given, and what it returns. */
#ifndef HP_TRACK_TRACKER_H
#define HP_TRACK_TRACKER_H

#include "hairpin/settings.h"
#include "math/arena.h"
#include "world/trajectory.h"

/* One control step, pilot.control_period after the last. */
typedef struct hp_tracking {
    const hp_trajectory *trajectory; /* never empty */
    const hp_state *state;
    hp_deviation deviation; /* of the state from the trajectory */
    hp_command last;        /* what was really sent, within the vehicle's limits */
} hp_tracking;

typedef struct hp_tracker {
    const char *name;
    /* Takes all its memory from the arena. The vehicle and the settings outlive the tracker. */
    hp_status (*create)(const hp_vehicle *vehicle, const hp_settings *settings, hp_arena *arena,
                        void **self, hp_error *error);
    /* The pilot holds the result within the vehicle's limits. */
    hp_command (*step)(void *self, const hp_tracking *tracking);
} hp_tracker;

/* NULL past the last. */
const hp_tracker *hp_tracker_at(int index);

#endif
