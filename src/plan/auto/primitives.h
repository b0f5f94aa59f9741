/* The motion primitives that the search tries from a state. */
#ifndef HP_PLAN_AUTO_PRIMITIVES_H
#define HP_PLAN_AUTO_PRIMITIVES_H

#include "plan/auto/batch.h"

/* Fills the batch with the state, under each of them. `last` is the one that led to the state. With
 * `sharp`, every sidestep steers a level more briskly. */
void hp_list_primitives(const hp_context *context, const hp_rollout_state *state, hp_primitive last,
                        int step, bool sharp, hp_batch *batch);

static inline hp_primitive hp_driven_at(float offset, float bandwidth) {
    return (hp_primitive){0, 1, offset, bandwidth, 0};
}

#endif
