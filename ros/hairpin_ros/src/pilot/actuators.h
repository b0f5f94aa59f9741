/* A ROS base takes a speed, where the pilot gives an acceleration, and its odometry reports neither
 * the steering angle nor the acceleration. This makes up for both. */
#ifndef ROS_PILOT_ACTUATORS_H
#define ROS_PILOT_ACTUATORS_H

#include "hairpin/vehicle.h"

enum { ACTUATOR_HISTORY = 512 }; /* a second at the shortest control period */

/* Start from `{0}`. */
typedef struct actuators {
    double speed, steer; /* to command */
    struct actuator_state {
        double time, steer, accel;
    } history[ACTUATOR_HISTORY]; /* a ring of what the vehicle is thought to have done */
    int newest;
} actuators;

/* Once a control period. `measured` is NULL if there is no fresh state. */
void actuators_command(actuators *self, const hp_vehicle *vehicle, hp_command command,
                       const hp_state *measured, double now, double period);

/* In place of that while something else drives. */
void actuators_follow(actuators *self, const hp_vehicle *vehicle, const hp_state *measured,
                      double now);

/* Fills the steering angle and the acceleration, for the state's time. */
void actuators_estimate(const actuators *self, const hp_vehicle *vehicle, hp_state *state);

#endif
