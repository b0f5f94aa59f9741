/* The room that a plan leaves for the error of tracking it. */
#ifndef HP_MOTION_TRACKING_MARGIN_H
#define HP_MOTION_TRACKING_MARGIN_H

#include "hairpin/trajectory.h"
#include "motion/steering_response.h"

/* Metres of error to expect for each m/s² of lateral acceleration, s². Steering and tyres respond
 * late, and in that delay T an acceleration a moves the body by about a T². */
static inline double hp_tracking_error_gain(const hp_vehicle *vehicle, double speed) {
    return hp_square(hp_steering_delay(vehicle, speed));
}

/* Past this, more margin would only close gaps that the vehicle fits through. */
static inline double hp_most_tracking_margin(const hp_vehicle *vehicle) {
    return vehicle->width / 4;
}

/* For a plan that is much like the one being followed, which may be NULL; m. */
static inline double hp_tracking_margin(const hp_vehicle *vehicle, const hp_trajectory *plan) {
    double error = 0;
    for (int i = 0; plan && i < plan->count; i++) {
        const hp_waypoint *at = &plan->points[i];
        error = hp_max(error, hp_tracking_error_gain(vehicle, at->speed) * fabs(at->curvature) *
                                  hp_square(at->speed));
    }
    return hp_min(error, hp_most_tracking_margin(vehicle));
}

#endif
