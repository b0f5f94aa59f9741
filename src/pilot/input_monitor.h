/* Screens what the vehicle reports, and reckons where it is while its state cannot be trusted. */
#ifndef HP_PILOT_INPUT_MONITOR_H
#define HP_PILOT_INPUT_MONITOR_H

#include "pilot/dead_reckoning.h"
#include "plan/guard/guard.h"
#include "predict/clock_check.h"

typedef struct hp_input_monitor {
    const hp_setup *setup;
    bool started;
    hp_state trusted;  /* the newest state that passed */
    hp_state reckoned; /* that state, carried on by the commands since */
    double silence;    /* the control periods since, s */
    hp_command_history sent;
    /* States that contradict the trusted one but agree among themselves take over after a while:
     * the clock was set back, or the vehicle has been localised afresh. */
    bool has_rival;
    hp_state rival;
    double rival_since; /* the `silence` at its start, since its own clock is in doubt */
    bool has_obstacle_time;
    double obstacle_time; /* of the oldest measurement of a moving obstacle in the last cycle */
    hp_clock_check clocks;
} hp_input_monitor;

hp_input_monitor hp_monitor_make(const hp_setup *setup, hp_arena *arena);

/* Not NULL, and within what any vehicle could report. */
bool hp_state_is_sound(const hp_state *state, const hp_vehicle *vehicle);

/* `state` may be NULL. Asking again about the same state changes nothing. With `alone`, a sound
 * state is trusted whatever came before it. */
hp_fault hp_monitor_state(hp_input_monitor *monitor, const hp_state *state, bool alone);

/* Call once a control period, with the command that was sent. */
void hp_monitor_command(hp_input_monitor *monitor, hp_command command);

/* The first thing wrong with a cycle's obstacles. */
hp_finding hp_monitor_obstacles(hp_input_monitor *monitor, const hp_prediction_input *input);

/* Whether the vehicle could reach an obstacle that found no room, before it could stop. */
bool hp_monitor_is_overwhelmed(const hp_scene *scene);

/* The deceleration after a fault. It leaves most of the grip for a bend. */
static inline double hp_fault_brake(const hp_vehicle *vehicle) {
    return 0.5 * hp_brake_limit(vehicle);
}

/* The path of `plan` from `time` on, driven no faster than it or than braking allows. */
void hp_brake_along(const hp_trajectory *plan, const hp_vehicle *vehicle, double time,
                    hp_trajectory *braking);

#endif
