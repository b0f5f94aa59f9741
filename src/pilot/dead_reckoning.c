#include "pilot/dead_reckoning.h"

#include "track/response.h"

static const double longest_substep = 0.01; /* s */
static const double most_rear_slip = 0.3;   /* rad; no tyre is linear that far */

hp_command_history hp_command_history_make(const hp_vehicle *vehicle, double period,
                                           hp_arena *arena) {
    int capacity = (int)ceil((HP_OLDEST_STATE + vehicle->steer_dead_time) / period) + 2;
    return (hp_command_history){HP_NEW(arena, hp_sent_command, capacity), capacity, 0, 0};
}

void hp_command_history_add(hp_command_history *history, double time, hp_command command) {
    /* After the clock has been set back, the earlier commands would seem yet to come. */
    if (history->count > 0 && time < history->entries[history->newest].time - HP_OLDEST_STATE)
        history->count = 0;
    history->newest = (history->newest + 1) % history->capacity;
    history->count = hp_mini(history->count + 1, history->capacity);
    history->entries[history->newest] = (hp_sent_command){time, command};
}

static hp_command command_at(const hp_command_history *history, double time, hp_command otherwise) {
    for (int age = 0, at = history->newest; age < history->count; age++) {
        if (history->entries[at].time <= time) return history->entries[at].command;
        at = (at > 0 ? at : history->capacity) - 1;
    }
    return otherwise;
}

hp_range hp_steering_sent(const hp_command_history *history, double from, double to) {
    hp_range span = {false, INFINITY, -INFINITY};
    for (int age = 0, at = history->newest; age < history->count && !span.set; age++) {
        const hp_sent_command *sent = &history->entries[at];
        at = (at > 0 ? at : history->capacity) - 1;
        if (sent->time > to) continue;
        span = (hp_range){sent->time <= from, hp_min(span.min, sent->command.steer),
                          hp_max(span.max, sent->command.steer)};
    }
    return span;
}

/* The yaw rate and the lateral speed that the steering settles to: the single-track model. */
static hp_point settled_motion(const hp_state *state, const hp_vehicle *vehicle) {
    double speed = state->speed;
    double yaw_rate = speed * tan(state->steer) / hp_effective_wheelbase(vehicle, speed);
    double rear_slip = hp_rear_compliance(vehicle) * speed * yaw_rate;
    return (hp_point){yaw_rate,
                      vehicle->rear_axle * yaw_rate -
                          fabs(speed) * hp_clamp(rear_slip, -most_rear_slip, most_rear_slip)};
}

static void advance(hp_state *state, double steer, hp_command drive, double step,
                    const hp_vehicle *vehicle) {
    hp_point before = hp_state_velocity(state);
    double accel = hp_lerp(state->accel, drive.accel, hp_lag_fraction(vehicle->accel_lag, step));
    double speed = state->speed + accel * step;
    bool backwards = state->speed == 0 ? drive.reverse : state->speed < 0;
    state->speed = backwards ? hp_min(speed, 0) : hp_max(speed, 0);
    state->accel = state->speed == 0 ? 0 : accel;
    state->steer = hp_lerp(state->steer, steer, hp_lag_fraction(vehicle->steer_lag, step));
    hp_point settled = settled_motion(state, vehicle);
    double settling = hp_lag_fraction(hp_tyre_delay(vehicle, state->speed), step);
    double yaw_rate = hp_lerp(state->yaw_rate, settled.x, settling);
    state->yaw += step * (state->yaw_rate + yaw_rate) / 2;
    state->yaw_rate = yaw_rate;
    state->lateral_speed = hp_lerp(state->lateral_speed, settled.y, settling);
    hp_point moved = hp_times(hp_add(before, hp_state_velocity(state)), step / 2);
    state->x += moved.x;
    state->y += moved.y;
}

hp_state hp_predict_state(const hp_state *state, double time, const hp_command_history *history,
                          const hp_vehicle *vehicle) {
    hp_state predicted = *state;
    hp_command held = {.steer = state->steer, .accel = state->accel, .reverse = state->speed < 0};
    int steps = (int)hp_clamp(ceil((time - state->time) / longest_substep - 1e-3), 1,
                              HP_OLDEST_STATE / longest_substep);
    double step = (time - state->time) / steps;
    for (int i = 0; i < steps; i++) {
        double middle = state->time + (i + 0.5) * step;
        advance(&predicted, command_at(history, middle - vehicle->steer_dead_time, held).steer,
                command_at(history, middle, held), step, vehicle);
    }
    predicted.time = time;
    return predicted;
}
