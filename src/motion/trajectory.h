/* Moving along a trajectory, and measuring a vehicle against one. */
#ifndef HP_MOTION_TRAJECTORY_H
#define HP_MOTION_TRAJECTORY_H

#include "motion/bicycle.h"

/* Where a vehicle is, relative to a trajectory. */
typedef struct hp_deviation {
    hp_waypoint due;     /* where it should be now */
    hp_waypoint nearest; /* the point of the path beside it; `time` is when that is due */
    double lateral;      /* from the path to the centre of the body, m, positive to the left */
    double along;        /* how far it is ahead of `due`, m, in the direction that the body faces */
    double yaw;          /* its yaw less that of `nearest`, wrapped */
} hp_deviation;

/* Looks only near the present time and never past a change of direction, so it cannot jump to
 * another part of a path that crosses itself. */
hp_deviation hp_trajectory_deviation(const hp_trajectory *trajectory, const hp_vehicle *vehicle,
                                     const hp_state *state);

/* Copies only the points in use. */
void hp_trajectory_copy(hp_trajectory *to, const hp_trajectory *from);

typedef struct hp_motion {
    double speed, curvature;
} hp_motion;

/* Those two fields of hp_trajectory_at, which need no trigonometry. */
hp_motion hp_trajectory_motion_at(const hp_trajectory *trajectory, double time);

#endif
