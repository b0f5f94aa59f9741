/* Reversing, for every tracker at once. A vehicle that backs along a path is, seen from its rear
 * axle, one that drives forwards along it with its steering swapped: see hp_waypoint_mirror. */
#ifndef HP_TRACK_GEAR_H
#define HP_TRACK_GEAR_H

#include "motion/trajectory.h"

/* Whether the trajectory is backing at that time, or is about to; `reverse` while it rests. */
bool hp_gear_due(const hp_trajectory *trajectory, double time, bool reverse);

/* The part of a trajectory that is driven in this gear around that time, at rest before and after,
 * and mirrored if the gear is reverse. It is `trajectory` itself or `room`. */
const hp_trajectory *hp_gear_view(const hp_trajectory *trajectory, const hp_vehicle *vehicle,
                                  double time, bool reverse, hp_trajectory *room);

hp_state hp_state_mirror(const hp_state *state, const hp_vehicle *vehicle);

static inline hp_command hp_command_mirror(hp_command command) {
    command.steer = -command.steer;
    command.accel = -command.accel;
    return command;
}

#endif
