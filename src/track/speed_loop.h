/* P-IMC: a proportional speed loop around an internal-model acceleration loop (Li 2.2). */
#ifndef HP_TRACK_SPEED_LOOP_H
#define HP_TRACK_SPEED_LOOP_H

#include "track/tracker.h"

typedef struct hp_speed_loop {
    const hp_vehicle *vehicle;
    const hp_settings *settings;
    double model_accel; /* what the commands so far should be giving */
    double disturbance; /* what the vehicle does beyond that, filtered */
} hp_speed_loop;

double hp_speed_loop_step(hp_speed_loop *loop, const hp_tracking *tracking);

#endif
