/* The long-term search over offset, distance, speed and time. */
#ifndef HP_PLAN_AUTO_SEARCH_H
#define HP_PLAN_AUTO_SEARCH_H

#include "math/work.h"
#include "plan/auto/batch.h"

typedef struct hp_beam hp_beam;

/* NULL when out of memory. */
hp_beam *hp_beam_create(int widest, hp_arena *arena);

typedef struct hp_search_options {
    int width;  /* states kept in each layer */
    bool sharp; /* see hp_list_primitives */
    bool fine;  /* it takes the refinements' own steps, in place of steps twice as long */
} hp_search_options;

/* Gives the total cost of what it puts in `best`. If it finds nothing, it leaves that alone and
 * gives INFINITY. The beam narrows so that the work lasts; once that is spent, it is one state
 * wide. */
float hp_beam_search(hp_beam *beam, const hp_context *context, const hp_rollout_state *start,
                     const hp_search_options *options, hp_work *work, hp_control_sequence *best);

#endif
