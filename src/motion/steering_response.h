/* How a vehicle answers its steering: the slip of its tyres, and its delays. */
#ifndef HP_MOTION_STEERING_RESPONSE_H
#define HP_MOTION_STEERING_RESPONSE_H

#include "world/vehicle.h"

/* The steering angle that holds a curvature once the tyres have settled: Li (29). */
static inline double hp_settled_steer(const hp_vehicle *vehicle, double curvature, double speed) {
    return hp_steer_for(vehicle, curvature) +
           hp_understeer_gradient(vehicle) * hp_square(speed) * curvature;
}

/* The wheelbase of a vehicle without slip that turns as this one does at that speed. */
static inline double hp_effective_wheelbase(const hp_vehicle *vehicle, double speed) {
    return hp_max(hp_wheelbase(vehicle) + hp_understeer_gradient(vehicle) * hp_square(speed),
                  hp_wheelbase(vehicle) / 2);
}

/* The rear tyres' slip angle for each m/s² of lateral acceleration. */
static inline double hp_rear_compliance(const hp_vehicle *vehicle) {
    return vehicle->no_slip ? 0
                            : vehicle->mass * vehicle->front_axle /
                                  (hp_wheelbase(vehicle) * vehicle->rear_stiffness);
}

/* From the wheels turning to the path bending, s. */
static inline double hp_tyre_delay(const hp_vehicle *vehicle, double speed) {
    return hp_rear_compliance(vehicle) * fabs(speed);
}

/* From a steering command to the path bending: the actuator, then the tyres. */
static inline double hp_steering_delay(const hp_vehicle *vehicle, double speed) {
    return vehicle->steer_dead_time + vehicle->steer_lag + hp_tyre_delay(vehicle, speed);
}

#endif
