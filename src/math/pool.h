/* Memory for something that is built again and again while its last version is still in use. Two
 * pools take turns, and each keeps what it has been given, so a rebuild that fits allocates
 * nothing. */
#ifndef HP_MATH_POOL_H
#define HP_MATH_POOL_H

#include "math/arena.h"

typedef struct hp_pool {
    hp_arena *parent; /* owns the chunks */
    struct hp_pool_chunk *chunks;
    size_t capacity;
    double headroom; /* a new chunk is larger than needed by this fraction */
    bool may_grow;
} hp_pool;

typedef struct hp_pool_pair {
    hp_pool pools[2];
    int spare;
} hp_pool_pair;

hp_pool_pair hp_pool_pair_make(hp_arena *parent, double headroom);

/* An empty arena in the spare pool. It needs no release, and holds until its pool is spare again.
 */
hp_arena hp_pool_pair_begin(hp_pool_pair *pair, bool may_grow);

/* What was built since hp_pool_pair_begin is now in use, and the other pool is the spare. The
 * arena may still be added to, but its pool no longer grows. */
static inline void hp_pool_pair_commit(hp_pool_pair *pair) {
    pair->pools[pair->spare].may_grow = false;
    pair->spare = 1 - pair->spare;
}

/* Gives each pool `bytes` in one piece, and the capacity of the other, as far as memory allows. */
void hp_pool_pair_reserve(hp_pool_pair *pair, size_t bytes);

#endif
