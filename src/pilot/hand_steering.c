#include "pilot/hand_steering.h"

#include "motion/steering_response.h"

/* An actuator may be this much slower than the vehicle's description says, s. */
static const double spare_delay = 0.35;
/* What counts as a driver's steering, as the lateral acceleration that it gives, m/s². In rad it is
 * at least above a sensor's noise, and at most a clear turn of the wheel. */
static const double override_accel = 0.3;
static const double least_override = 0.001, most_override = 0.08;
/* An actuator may be wrong by this share, as with a wrong steering ratio. */
static const double gain_error = 0.15;
/* Of the residual's filter, and of learning the measurement's offset, s. */
static const double filter_time = 0.08;
static const double offset_time = 10;
/* Nothing is noticed until the offset has been averaged for this long, s. */
static const double settling_time = 1;
/* Slower than this, the steering may be too heavy for its actuator; m/s, for a car of full size. */
static const double least_speed = 1;
/* After the last residual, s. Any longer, and a tracker with no preview begins to weave. */
static const double wary_time = 1.5;
/* A plan that starts where the vehicle is pulls little at the wheel, so this share of the
 * threshold is enough to show that the driver still holds it. */
static const double holding_share = 0.25;
/* How far a command may be from the wheel meanwhile, in those thresholds. Above 1, a wheel that is
 * still held goes on being noticed. */
static const double window = 1.5;

/* Of a steady turn, rad for each m/s² of lateral acceleration. */
static double steer_per_accel(const hp_vehicle *vehicle, double speed) {
    return hp_effective_wheelbase(vehicle, speed) / hp_max(hp_square(speed), 1e-6);
}

static double threshold(const hp_vehicle *vehicle, const hp_state *state) {
    return hp_clamp(override_accel * steer_per_accel(vehicle, state->speed), least_override,
                    most_override) +
           gain_error * fabs(state->steer);
}

/* The command that would hold the wheel where it is lies in this range: by the measured angle, by
 * that less its offset, or by the way that the vehicle turns. So a sensor that is biased or stuck
 * only makes a takeover harder to notice, and never narrows the steering. */
static hp_range wheel_range(const hp_hand_steering *self, const hp_vehicle *vehicle,
                            const hp_state *state) {
    double by_turning = self->yaw_rate * state->speed * steer_per_accel(vehicle, state->speed);
    return (hp_range){true, hp_min(state->steer - hp_max(self->offset, 0), by_turning),
                      hp_max(state->steer - hp_min(self->offset, 0), by_turning)};
}

static void note_turning(hp_hand_steering *self, const hp_state *state) {
    if (state->yaw_rate != 0)
        self->yaw_rate = state->yaw_rate;
    else if (state->time > self->time)
        self->yaw_rate = hp_wrap_angle(state->yaw - self->yaw) / (state->time - self->time);
    self->time = state->time;
    self->yaw = state->yaw;
}

static void observe(hp_hand_steering *self, const hp_input_monitor *monitor) {
    const hp_setup *setup = monitor->setup;
    const hp_vehicle *vehicle = setup->vehicle;
    const hp_state *state = &monitor->trusted;
    double period = setup->settings->pilot.control_period;
    note_turning(self, state);
    self->wary_for -= period;
    self->is_measured |= state->steer != 0;
    double acting = state->time - vehicle->steer_dead_time - vehicle->steer_lag;
    hp_range due = hp_steering_sent(&monitor->sent, acting, acting);
    if (!due.set || fabs(state->speed) < least_speed * sqrt(setup->scale)) return;
    self->age += period;
    if (!self->is_measured) return;
    bool is_settled = self->age > settling_time;
    hp_range sent =
        hp_steering_sent(&monitor->sent, acting - vehicle->steer_lag - spare_delay, state->time);
    hp_range wheel = wheel_range(self, vehicle, state);
    double apart = sent.set ? hp_max(hp_max(wheel.min - sent.max, sent.min - wheel.max), 0) : 0;
    self->residual += (apart - self->residual) * hp_lag_fraction(filter_time, period);
    double share = hp_is_steered_by_hand(self) ? holding_share : 1;
    if (is_settled && self->residual > share * threshold(vehicle, state))
        self->wary_for = wary_time;
    if (!hp_is_steered_by_hand(self))
        self->offset += (state->steer - due.min - self->offset) *
                        hp_lag_fraction(is_settled ? offset_time : settling_time / 3, period);
}

double hp_hand_steering_step(hp_hand_steering *self, const hp_input_monitor *monitor,
                             const hp_trajectory *plan, double time, double steer) {
    observe(self, monitor);
    if (!hp_is_steered_by_hand(self)) return steer;
    const hp_vehicle *vehicle = monitor->setup->vehicle;
    const hp_state *state = &monitor->trusted;
    /* The turn that the plan itself asks for is never held back. */
    double soon = time + hp_steering_delay(vehicle, state->speed) + HP_STEP;
    double planned = (hp_trajectory_at(plan, vehicle, soon).curvature -
                      hp_trajectory_at(plan, vehicle, state->time).curvature) *
                     hp_effective_wheelbase(vehicle, state->speed);
    hp_range wheel = wheel_range(self, vehicle, state);
    double room = window * threshold(vehicle, state);
    steer = hp_clamp(steer, wheel.min - room + hp_min(planned, 0),
                     wheel.max + room + hp_max(planned, 0));
    double last = monitor->sent.entries[monitor->sent.newest].command.steer;
    double turn = vehicle->max_steer_rate * monitor->setup->settings->pilot.control_period;
    return hp_clamp(steer, last - turn, last + turn);
}
