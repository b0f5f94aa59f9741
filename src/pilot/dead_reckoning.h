/* Carries a measured state forward by the commands that have been sent since. */
#ifndef HP_PILOT_DEAD_RECKONING_H
#define HP_PILOT_DEAD_RECKONING_H

#include "hairpin/mission.h"
#include "math/arena.h"
#include "world/vehicle.h"

/* The upper limit of pilot.max_state_age, s. */
#define HP_OLDEST_STATE 1.0

/* Of the centre of the body, in the world frame. */
static inline hp_point hp_state_velocity(const hp_state *state) {
    hp_frame body = hp_frame_at(0, 0, state->yaw);
    return hp_vector_from_frame(&body, (hp_point){state->speed, state->lateral_speed});
}

typedef struct hp_sent_command {
    double time;
    hp_command command;
} hp_sent_command;

/* A ring of the commands that can still act on a state of that age. */
typedef struct hp_command_history {
    hp_sent_command *entries;
    int capacity, count, newest;
} hp_command_history;

hp_command_history hp_command_history_make(const hp_vehicle *vehicle, double period,
                                           hp_arena *arena);
void hp_command_history_add(hp_command_history *history, double time, hp_command command);

/* The span of the steering commands in force between two times; not set with none that old. */
hp_range hp_steering_sent(const hp_command_history *history, double from, double to);

/* The state at `time`, which is later than its own. With no command yet, it keeps its steering and
 * its acceleration. */
hp_state hp_predict_state(const hp_state *state, double time, const hp_command_history *history,
                          const hp_vehicle *vehicle);

#endif
