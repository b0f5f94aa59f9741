/* Finds the segments near a place: a tree of bounding boxes, built once. */
#ifndef HP_MATH_SEGMENT_INDEX_H
#define HP_MATH_SEGMENT_INDEX_H

#include "math/arena.h"
#include "math/geometry.h"

typedef struct hp_bounds {
    hp_point low, high;
} hp_bounds;

static inline hp_bounds hp_bounds_of(hp_segment segment, double margin) {
    return (hp_bounds){{hp_min(segment.from.x, segment.to.x) - margin,
                        hp_min(segment.from.y, segment.to.y) - margin},
                       {hp_max(segment.from.x, segment.to.x) + margin,
                        hp_max(segment.from.y, segment.to.y) + margin}};
}

static inline hp_bounds hp_bounds_join(hp_bounds a, hp_bounds b) {
    return (hp_bounds){{hp_min(a.low.x, b.low.x), hp_min(a.low.y, b.low.y)},
                       {hp_max(a.high.x, b.high.x), hp_max(a.high.y, b.high.y)}};
}

static inline hp_bounds hp_bounds_of_box(const hp_box *box) {
    hp_point axis = {fabs(box->frame.axis.x), fabs(box->frame.axis.y)};
    hp_point half = {axis.x * box->half_length + axis.y * box->half_width,
                     axis.y * box->half_length + axis.x * box->half_width};
    return (hp_bounds){hp_sub(box->frame.origin, half), hp_add(box->frame.origin, half)};
}

typedef struct hp_segment_index {
    const hp_segment *segments;
    int count;
    struct hp_index_node *nodes;
    int node_count;
} hp_segment_index;

/* Keeps `segments`. `bounds` gives the area that each one stands for; NULL for just itself. */
bool hp_segment_index_build(hp_segment_index *index, const hp_segment *segments,
                            const hp_bounds *bounds, int count, hp_arena *arena);

/* The next segment whose area meets `bounds`, or -1. Start `cursor` at 0. */
int hp_segment_index_next(const hp_segment_index *index, const hp_bounds *bounds, int *cursor);

#endif
