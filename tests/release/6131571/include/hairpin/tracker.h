/* A tracker on its own, for a caller with its own planner: a state and a trajectory go in, and a
 * command comes out. One tracker belongs to one thread at a time. A step allocates nothing. */
#ifndef HAIRPIN_TRACKER_H
#define HAIRPIN_TRACKER_H

#include "hairpin/settings.h"
#include "hairpin/trajectory.h"

HP_BEGIN_DECLS

/* Start from `{0}`. */
typedef struct hp_tracker_def {
    const char *name;            /* NULL for the default, or for pql-fpc with a policy */
    const hp_vehicle *vehicle;   /* copied; NULL for the default */
    const hp_settings *settings; /* copied; NULL for the defaults */
    const hp_allocator *allocator;
    /* For pql-fpc: the bytes of a file from `hairpin train`, copied. With NULL it takes a built-in
     * policy, or, for a vehicle that has none, trains one first, which takes a few seconds. */
    const void *policy;
    size_t policy_size;
    uint64_t reserved[14];
} hp_tracker_def;

/* The errors are those of the last step that had a sound state and trajectory. */
typedef struct hp_tracker_status {
    double lateral_error;    /* from the path to the centre of the body, m, positive to the left */
    double along_error;      /* ahead of where the vehicle is due, m */
    double yaw_error;        /* from the yaw of the path beside the vehicle, rad */
    double speed_error;      /* above the speed that is due, m/s */
    int64_t blind_steps;     /* steps that braked for want of a sound state or trajectory */
    int64_t solver_failures; /* steps in which an MPC did not reach its optimum */
    uint64_t reserved[8];
} hp_tracker_status;

typedef struct hp_tracker hp_tracker;

HP_API hp_status hp_tracker_create(const hp_tracker_def *def, hp_tracker **tracker,
                                   hp_error *error);
HP_API void hp_tracker_destroy(hp_tracker *tracker);

/* Call once every pilot.control_period, and send the command, which is within the vehicle's
 * limits. The trajectory may change between steps. If it is empty, out of order or not finite, or
 * the state is not finite, the command holds the steering and brakes. Where the trajectory
 * backs, the command selects reverse, once the vehicle has stopped. */
HP_API hp_command hp_tracker_step(hp_tracker *tracker, const hp_state *state,
                                  const hp_trajectory *trajectory);

/* It points into the tracker, and changes with its next step. */
HP_API const hp_tracker_status *hp_tracker_get_status(const hp_tracker *tracker);

/* The names of the built-in trackers, or NULL past the last. The first is the default. */
HP_API const char *hp_tracker_name(int index);

HP_END_DECLS
#endif
