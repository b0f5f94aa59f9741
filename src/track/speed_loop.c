#include "track/speed_loop.h"

double hp_speed_loop_step(hp_speed_loop *loop, const hp_tracking *tracking) {
    const hp_track_settings *gains = &loop->settings->track;
    const hp_state *state = tracking->state;
    const hp_waypoint *due = &tracking->deviation.due;
    double period = loop->settings->pilot.control_period;
    double lag = loop->vehicle->accel_lag;
    loop->model_accel +=
        (tracking->last.accel - loop->model_accel) * (lag > 0 ? 1 - exp(-period / lag) : 1);
    /* At rest the brakes hold the vehicle, which says nothing about drag. */
    double mismatch =
        fabs(state->speed) > 0.3 ? hp_clamp(state->accel - loop->model_accel, -2, 2) : 0;
    loop->disturbance += (mismatch - loop->disturbance) * (1 - exp(-period / gains->model_filter));
    hp_waypoint soon = hp_trajectory_at(tracking->trajectory, loop->vehicle, state->time + lag);
    hp_waypoint after =
        hp_trajectory_at(tracking->trajectory, loop->vehicle, state->time + lag + period);
    if (fabs(due->speed) < 1e-3 && fabs(after.speed) < 1e-3)
        return -0.5 - gains->speed_gain * state->speed;
    double calm = 1 / (1 + 2 * lag);
    return (after.speed - soon.speed) / period +
           calm * (gains->speed_gain * (due->speed - state->speed) -
                   calm * gains->along_gain * tracking->deviation.along) -
           loop->disturbance;
}
