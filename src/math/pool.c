#include "math/pool.h"

/* Small pieces share a chunk of this many bytes. */
enum { SMALLEST_CHUNK = 1 << 16 };

typedef struct hp_pool_chunk {
    struct hp_pool_chunk *next;
    hp_buffer buffer;
} chunk;

static chunk *add_chunk(hp_pool *pool, size_t bytes) {
    chunk *added = hp_arena_take(pool->parent, 1, sizeof(chunk) + bytes);
    if (!added) {
        pool->parent->failed = false; /* the parent's owner carries on without it */
        return NULL;
    }
    added->buffer = (hp_buffer){.memory = added + 1, .size = bytes};
    chunk **last = &pool->chunks;
    while (*last) last = &(*last)->next;
    pool->capacity += bytes;
    return *last = added;
}

static size_t with_headroom(const hp_pool *pool, size_t bytes) {
    return bytes + (size_t)((double)bytes * pool->headroom);
}

static void *take_from(chunk *from, size_t bytes) {
    return from ? hp_buffer_allocator(&from->buffer).allocate(&from->buffer, bytes) : NULL;
}

static void *allocate(void *user, size_t bytes) {
    hp_pool *pool = user;
    for (chunk *at = pool->chunks; at; at = at->next) {
        void *memory = take_from(at, bytes);
        if (memory) return memory;
    }
    if (!pool->may_grow) return NULL;
    size_t size = with_headroom(pool, bytes);
    return take_from(add_chunk(pool, size < SMALLEST_CHUNK ? SMALLEST_CHUNK : size), bytes);
}

/* A buffer takes back only the piece at its own end, so each may be asked. */
static void release(void *user, void *memory, size_t bytes) {
    for (chunk *at = ((hp_pool *)user)->chunks; at; at = at->next)
        hp_buffer_allocator(&at->buffer).release(&at->buffer, memory, bytes);
}

hp_pool_pair hp_pool_pair_make(hp_arena *parent, double headroom) {
    hp_pool pool = {.parent = parent, .headroom = headroom};
    return (hp_pool_pair){.pools = {pool, pool}};
}

hp_arena hp_pool_pair_begin(hp_pool_pair *pair, bool may_grow) {
    hp_pool *pool = &pair->pools[pair->spare];
    pool->may_grow = may_grow;
    for (chunk *at = pool->chunks; at; at = at->next) at->buffer.used = 0;
    return hp_arena_make(&(hp_allocator){allocate, release, pool});
}

static bool has_chunk_of(const hp_pool *pool, size_t bytes) {
    for (const chunk *at = pool->chunks; at; at = at->next)
        if (at->buffer.size >= bytes) return true;
    return bytes == 0;
}

void hp_pool_pair_reserve(hp_pool_pair *pair, size_t bytes) {
    hp_pool *pools = pair->pools;
    for (int i = 0; i < 2; i++)
        if (!has_chunk_of(&pools[i], bytes))
            add_chunk(&pools[i], pools[i].chunks ? with_headroom(&pools[i], bytes) : bytes);
    for (int i = 0; i < 2; i++)
        if (pools[i].capacity < pools[1 - i].capacity)
            add_chunk(&pools[i], pools[1 - i].capacity - pools[i].capacity);
}
