#include "actuators.h"

#include "world/vehicle.h"

/* The commanded speed leads the measured one by no more than its acceleration gives in this time,
 * s, plus this speed, m/s times the root of the scale. So a vehicle that is held back does not
 * leap when it is let go. */
static const double longest_lead = 0.5;
static const double speed_slack = 0.8;
/* Below this speed the yaw rate says little of the steering, m/s times the root of the scale. */
static const double least_speed = 0.5;

static void remember(actuators *self, struct actuator_state state) {
    self->newest = (self->newest + 1) % ACTUATOR_HISTORY;
    self->history[self->newest] = state;
}

static double lag_share(double period, double lag) { return lag > 0 ? 1 - exp(-period / lag) : 1; }

void actuators_command(actuators *self, const hp_vehicle *vehicle, hp_command command,
                       const hp_state *measured, double now, double period) {
    double speed = self->speed + command.accel * period;
    if (measured) {
        double lead =
            fabs(command.accel) * longest_lead + speed_slack * sqrt(hp_vehicle_scale(vehicle));
        speed = hp_clamp(speed, measured->speed - lead, measured->speed + lead);
    }
    speed = command.reverse ? hp_min(speed, 0) : hp_max(speed, 0);
    double accel = speed == 0 ? 0 : command.accel;
    struct actuator_state next = self->history[self->newest];
    double most_turn = vehicle->max_steer_rate * period;
    next.time = now + period;
    next.steer += hp_clamp((command.steer - next.steer) * lag_share(period, vehicle->steer_lag),
                           -most_turn, most_turn);
    next.accel += (accel - next.accel) * lag_share(period, vehicle->accel_lag);
    remember(self, next);
    self->speed = speed;
    self->steer = command.steer;
}

void actuators_follow(actuators *self, const hp_vehicle *vehicle, const hp_state *measured,
                      double now) {
    self->speed = measured ? measured->speed : 0;
    if (measured && fabs(self->speed) > least_speed * sqrt(hp_vehicle_scale(vehicle)))
        self->steer = hp_clamp(hp_steer_for(vehicle, measured->yaw_rate / self->speed),
                               -vehicle->max_steer, vehicle->max_steer);
    remember(self, (struct actuator_state){now, self->steer, 0});
}

static const struct actuator_state *state_at(const actuators *self, double time) {
    const double slack = 1e-3; /* s */
    int at = self->newest;
    for (int i = 1; i < ACTUATOR_HISTORY && self->history[at].time > time + slack; i++)
        at = (at + ACTUATOR_HISTORY - 1) % ACTUATOR_HISTORY;
    return &self->history[at];
}

void actuators_estimate(const actuators *self, const hp_vehicle *vehicle, hp_state *state) {
    state->steer = state_at(self, state->time - vehicle->steer_dead_time)->steer;
    state->accel = state_at(self, state->time)->accel;
}
