/* What every planner returns and every tracker takes. */
#ifndef HAIRPIN_TRAJECTORY_H
#define HAIRPIN_TRAJECTORY_H

#include "hairpin/vehicle.h"

HP_BEGIN_DECLS

#define HP_TRAJECTORY_CAPACITY 128

/* A state of the kinematic single-track model. The centre of the body moves in the direction
 * yaw + atan(rear_axle * curvature). */
typedef struct hp_waypoint {
    double time;             /* s, on the clock of hp_state */
    double x, y;             /* centre of the body */
    double yaw;              /* of the body; continuous along a trajectory, so not wrapped */
    double speed;            /* along the body, m/s; negative in reverse */
    double accel;            /* rate of change of `speed`, m/s² */
    double curvature;        /* of the rear axle's path: tan(steer) / wheelbase, 1/m */
    double center_curvature; /* of the centre's path, 1/m */
} hp_waypoint;

typedef struct hp_trajectory {
    int count;
    hp_waypoint points[HP_TRAJECTORY_CAPACITY]; /* in order of time, normally 0.1 s apart */
} hp_trajectory;

/* The waypoint at any time. Before the first point and after the last, the vehicle carries on at
 * that point's speed and curvature. The trajectory must not be empty. */
HP_API hp_waypoint hp_trajectory_at(const hp_trajectory *trajectory, const hp_vehicle *vehicle,
                                    double time);

/* Fills every center_curvature from the other fields. */
HP_API void hp_trajectory_derive(hp_trajectory *trajectory, const hp_vehicle *vehicle);

HP_END_DECLS
#endif
