/* The long-term search over offset, distance, speed and time. */
#ifndef HP_PLAN_AUTO_SEARCH_H
#define HP_PLAN_AUTO_SEARCH_H

#include "plan/auto/batch.h"

typedef struct hp_beam hp_beam;

/* NULL when out of memory. */
hp_beam *hp_beam_create(int widest, hp_arena *arena);

/* Expands at most `width` states in each layer. With `sharp`, it steers more briskly. */
void hp_beam_search(hp_beam *beam, const hp_context *context, const hp_rollout_state *start,
                    int width, bool sharp, hp_control_sequence *best);

#endif
