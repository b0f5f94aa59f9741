/* Chooses the obstacles to predict, and remembers them from cycle to cycle, so that one which
 * flickers or changes its id is still there. */
#ifndef HP_PREDICT_MEMORY_H
#define HP_PREDICT_MEMORY_H

#include "predict/obstacle.h"

typedef struct hp_track {
    hp_obstacle obstacle; /* brought up to the present; its futures hold for this cycle only */
    double seen;          /* when it was last reported */
    double resting_since; /* INFINITY while it moves */
    double closest;       /* how near it would come to the vehicle soon, m: less is more relevant */
    double reported_accel, mean_accel; /* the last, and smoothed */
    bool has_moved;
    bool foretold;  /* the caller says what becomes of it, so it need not be remembered */
    bool gives_way; /* the rules expect it to stop, so it is not carried on once out of sight */
    double speed_error,
        speed_correction; /* that the positions show, and the part of it that is used, m/s */
    bool continued;       /* a report of this cycle is of the same thing */
} hp_track;

typedef struct hp_memory {
    hp_track *tracks; /* the most relevant first */
    hp_track *before; /* those of the last cycle */
    int count, capacity;
    double time;
    double accel_noise; /* how much reported accelerations change from cycle to cycle, m/s² */
} hp_memory;

/* NULL when out of memory. */
hp_memory *hp_memory_create(int capacity, hp_arena *arena);

/* Also counts what finds no room, in the prediction's `dropped` and `dropped_gap`. */
void hp_memory_update(hp_memory *memory, const hp_prediction_input *input,
                      hp_prediction *prediction);

#endif
