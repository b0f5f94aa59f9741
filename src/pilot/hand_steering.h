/* Notices that the steering no longer answers the commands, as when a driver has taken the wheel
 * and the program has not said so. */
#ifndef HP_PILOT_HAND_STEERING_H
#define HP_PILOT_HAND_STEERING_H

#include "pilot/input_monitor.h"

/* Start from `{0}`. */
typedef struct hp_hand_steering {
    bool is_measured;           /* the states have had a steering angle */
    double age;                 /* s for which the vehicle has been moving */
    double offset;              /* of that angle from the commands, as learnt, rad */
    double time, yaw, yaw_rate; /* of the last state, which need not give its rate */
    double residual;            /* the angle that no command explains, filtered, rad */
    double wary_for;            /* s for which commands stay near the wheel */
} hp_hand_steering;

static inline bool hp_is_steered_by_hand(const hp_hand_steering *self) {
    return self->wary_for > 0;
}

/* Call once a control period, with the tracker's steering for the present `time`. Gives that, but
 * during a takeover and just after it, without what the tracker has wound up against the driver. */
double hp_hand_steering_step(hp_hand_steering *self, const hp_input_monitor *monitor,
                             const hp_trajectory *plan, double time, double steer);

#endif
