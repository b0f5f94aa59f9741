#include "math/arena.h"

#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 16 };

/* Every piece is a block of its own, so that sanitizers see its bounds. */
struct hp_arena_block {
    struct hp_arena_block *older;
    void *memory;
    size_t bytes;
};

static void *heap_allocate(void *user, size_t bytes) {
    (void)user;
#ifdef HP_NO_HEAP
    (void)bytes;
    return NULL;
#else
    return malloc(bytes);
#endif
}

static void heap_release(void *user, void *memory, size_t bytes) {
    (void)user;
    (void)bytes;
#ifdef HP_NO_HEAP
    (void)memory;
#else
    free(memory);
#endif
}

static void *buffer_allocate(void *user, size_t bytes) {
    hp_buffer *buffer = user;
    if (bytes > buffer->size - buffer->used) return NULL;
    char *memory = (char *)buffer->memory + buffer->used;
    buffer->used += bytes;
    if (buffer->used > buffer->peak) buffer->peak = buffer->used;
    return memory;
}

static void buffer_release(void *user, void *memory, size_t bytes) {
    hp_buffer *buffer = user;
    if ((char *)memory + bytes == (char *)buffer->memory + buffer->used) buffer->used -= bytes;
}

hp_allocator hp_buffer_allocator(hp_buffer *buffer) {
    return (hp_allocator){buffer_allocate, buffer_release, buffer};
}

hp_arena hp_arena_make(const hp_allocator *allocator) {
    hp_allocator heap = {heap_allocate, heap_release, NULL};
    return (hp_arena){.allocator = allocator ? *allocator : heap};
}

void *hp_arena_take(hp_arena *arena, size_t count, size_t size) {
    const size_t overhead = sizeof(struct hp_arena_block) + ALIGNMENT;
    bool fits = size == 0 || count <= (SIZE_MAX / 2 - overhead) / size;
    size_t bytes = count * size + overhead;
    char *memory =
        fits && !arena->failed ? arena->allocator.allocate(arena->allocator.user, bytes) : NULL;
    if (!memory) {
        arena->failed = true;
        return NULL;
    }
    char *piece = memory + overhead - (uintptr_t)(memory + overhead) % ALIGNMENT;
    struct hp_arena_block *block = (struct hp_arena_block *)(void *)piece - 1;
    *block = (struct hp_arena_block){arena->newest, memory, bytes};
    arena->newest = block;
    arena->bytes += bytes;
    return memset(piece, 0, count * size);
}

void *hp_arena_copy(hp_arena *arena, const void *source, size_t count, size_t size) {
    void *copy = hp_arena_take(arena, count, size);
    if (copy && count > 0) memcpy(copy, source, count * size);
    return copy;
}

void hp_arena_release(hp_arena *arena) {
    hp_allocator allocator = arena->allocator;
    struct hp_arena_block *block = arena->newest;
    *arena = (hp_arena){.allocator = allocator};
    while (block && allocator.release) {
        struct hp_arena_block *older = block->older;
        allocator.release(allocator.user, block->memory, block->bytes);
        block = older;
    }
}
