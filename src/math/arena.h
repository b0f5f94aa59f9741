/* An object's memory: taken piece by piece while it is created, and released all at once. */
#ifndef HP_MATH_ARENA_H
#define HP_MATH_ARENA_H

#include "hairpin/base.h"

typedef struct hp_arena {
    hp_allocator allocator;
    struct hp_arena_block *newest;
    size_t bytes; /* taken from the allocator */
    bool failed;  /* stays set, so that one check can follow many allocations */
} hp_arena;

/* NULL stands for malloc. */
hp_arena hp_arena_make(const hp_allocator *allocator);

/* Zeroed, and aligned for any type. A count of 0 still gives a pointer; failure gives NULL. */
void *hp_arena_take(hp_arena *arena, size_t count, size_t size);
void *hp_arena_copy(hp_arena *arena, const void *source, size_t count, size_t size);

/* The arena may itself live in the memory that it releases. */
void hp_arena_release(hp_arena *arena);

#define HP_NEW(arena, type, count) ((type *)hp_arena_take(arena, (size_t)(count), sizeof(type)))
#define HP_COPY(arena, type, source, count)                                                        \
    ((type *)hp_arena_copy(arena, source, (size_t)(count), sizeof(type)))

#endif
