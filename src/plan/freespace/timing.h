/* Turns a local path into a timed trajectory, by driving the kinematic model along it. */
#ifndef HP_PLAN_FREESPACE_TIMING_H
#define HP_PLAN_FREESPACE_TIMING_H

#include "plan/freespace/local_path.h"

typedef struct hp_speed_target {
    double speed; /* at most */
    double stop;  /* s at which to be at rest */
} hp_speed_target;

/* As fast as the path allows, and at rest before anything that stands in the way. Returns the s at
 * which something does, or INFINITY. */
double hp_time_path(const hp_local_task *task, const hp_local_path *path, hp_speed_target *target,
                    hp_trajectory *trajectory);

/* The same, for a target of the caller's. */
void hp_drive_path(const hp_local_task *task, const hp_local_path *path, hp_speed_target target,
                   hp_trajectory *trajectory);

/* Slows that trajectory for what moves. False if the guard passes no speed. */
bool hp_give_way(const hp_local_task *task, const hp_local_path *path, hp_speed_target *target,
                 hp_trajectory *trajectory);

/* Near enough to a stop to count as there, m. */
static inline double hp_arrival_tolerance(const hp_vehicle *vehicle) {
    return vehicle->length / 400;
}

#endif
