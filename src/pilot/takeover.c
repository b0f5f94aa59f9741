#include "pilot/takeover.h"

/* Of the speed observer, s. Shorter notices sooner, and lets more of the noise through. */
static const double observer_time = 0.3;
/* Acceleration that the commands do not explain, m/s². More than drag and a 10% hill together. */
static const double override_residual = 1.25;
/* m/s. No tracker lets the speed get this far from its plan while it is in control. */
static const double override_speed_error = 0.75;
/* After the last such residual, s. By then a tracker's estimate of the disturbance has decayed. */
static const double wary_time = 1;
/* What a command may add to ordinary driving, m/s². With it, the vehicle still climbs 20%. */
static const double hill_allowance = 0.75;

hp_takeover hp_takeover_declared(void) {
    return (hp_takeover){.wary_for = wary_time, .overridden = true};
}

static double hardest_braking(const hp_trajectory *plan, double gear) {
    double hardest = 0;
    for (int i = 1; i < plan->count; i++) hardest = hp_max(hardest, -gear * plan->points[i].accel);
    return hardest;
}

hp_command hp_takeover_step(hp_takeover *self, const hp_setup *setup, const hp_state *state,
                            const hp_trajectory *plan, hp_command command) {
    const hp_drive_settings *drive = &setup->settings->drive;
    double period = setup->settings->pilot.control_period;
    if (!self->started)
        *self = (hp_takeover){true, state->speed, state->accel, self->wary_for, self->overridden};
    double residual = (state->speed - self->speed) / observer_time;
    double gear = command.reverse ? -1 : 1;
    self->wary_for = fabs(residual) > override_residual ? wary_time : self->wary_for - period;
    if (self->wary_for > 0) {
        hp_waypoint due = hp_trajectory_at(plan, setup->vehicle, state->time);
        self->overridden |= fabs(state->speed - due.speed) > override_speed_error;
        double most =
            hp_max(drive->accel + hill_allowance, self->overridden ? 0 : gear * due.accel);
        double least = -hp_max(drive->decel, hardest_braking(plan, gear)) - hill_allowance;
        command.accel = gear * hp_clamp(gear * command.accel, least, most);
    } else {
        self->overridden = false;
    }
    self->accel +=
        (command.accel - self->accel) * hp_lag_fraction(setup->vehicle->accel_lag, period);
    double speed = self->speed + (self->accel + residual) * period;
    /* Braking ends at rest. */
    self->speed = gear * self->speed >= 0 ? gear * hp_max(gear * speed, 0) : speed;
    return command;
}
