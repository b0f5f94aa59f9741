/* The steering commands that are still on their way, for a tracker to compensate. */
#ifndef HP_TRACK_RESPONSE_H
#define HP_TRACK_RESPONSE_H

#include "math/arena.h"
#include "motion/steering_response.h"

/* The steering commands of the last hp_steering_delay, one each control period. */
typedef struct hp_steer_log {
    double *steer;
    int capacity, newest;
    double period;
} hp_steer_log;

void hp_steer_log_init(hp_steer_log *log, const hp_vehicle *vehicle, double period,
                       hp_arena *arena);
void hp_steer_log_fill(hp_steer_log *log, double steer);
void hp_steer_log_add(hp_steer_log *log, double steer);

/* The command in force `ago` seconds before this step, with the stairs smoothed out. */
double hp_steer_log_at(const hp_steer_log *log, double ago);

#endif
