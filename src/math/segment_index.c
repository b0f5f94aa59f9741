#include "math/segment_index.h"

/* Nodes lie in depth-first order, so a search needs no stack: it steps into a node or past it. */
struct hp_index_node {
    hp_bounds bounds;
    int after;   /* the first node that is not below this one */
    int segment; /* -1 unless it is a leaf */
};

typedef struct hp_index_node node;

static double key(const node *leaf, bool by_x) {
    return by_x ? leaf->bounds.low.x + leaf->bounds.high.x
                : leaf->bounds.low.y + leaf->bounds.high.y;
}

/* Hoare's selection: afterwards no leaf before `middle` has a greater key than one after it. */
static void split_at(node *leaves, int count, int middle, bool by_x) {
    int low = 0;
    int high = count - 1;
    while (low < high) {
        double pivot = key(&leaves[middle], by_x);
        int i = low;
        int j = high;
        while (i <= j) {
            while (key(&leaves[i], by_x) < pivot) i++;
            while (key(&leaves[j], by_x) > pivot) j--;
            if (i > j) break;
            node swapped = leaves[i];
            leaves[i++] = leaves[j];
            leaves[j--] = swapped;
        }
        if (j < middle) low = i;
        if (middle < i) high = j;
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): halves each time */
static void add_subtree(hp_segment_index *index, node *leaves, int count) {
    node *top = &index->nodes[index->node_count++];
    *top = leaves[0];
    if (count > 1) {
        for (int i = 1; i < count; i++) top->bounds = hp_bounds_join(top->bounds, leaves[i].bounds);
        top->segment = -1;
        hp_point size = hp_sub(top->bounds.high, top->bounds.low);
        split_at(leaves, count, count / 2, size.x > size.y);
        add_subtree(index, leaves, count / 2);
        add_subtree(index, leaves + count / 2, count - count / 2);
    }
    top->after = index->node_count;
}

bool hp_segment_index_build(hp_segment_index *index, const hp_segment *segments,
                            const hp_bounds *bounds, int count, hp_arena *arena) {
    *index = (hp_segment_index){segments, count, HP_NEW(arena, node, 2 * (size_t)count), 0};
    hp_arena scratch = hp_arena_make(&arena->allocator);
    node *leaves = HP_NEW(&scratch, node, count);
    bool built = leaves && index->nodes;
    if (built && count > 0) {
        for (int i = 0; i < count; i++)
            leaves[i] = (node){bounds ? bounds[i] : hp_bounds_of(segments[i], 0), 0, i};
        add_subtree(index, leaves, count);
    }
    hp_arena_release(&scratch);
    return built;
}

int hp_segment_index_next(const hp_segment_index *index, const hp_bounds *bounds, int *cursor) {
    for (int i = *cursor; i < index->node_count;) {
        const node *at = &index->nodes[i];
        bool meets = (at->bounds.low.x <= bounds->high.x) & (at->bounds.high.x >= bounds->low.x) &
                     (at->bounds.low.y <= bounds->high.y) & (at->bounds.high.y >= bounds->low.y);
        i = meets ? i + 1 : at->after;
        if (meets && at->segment >= 0) {
            *cursor = i;
            return at->segment;
        }
    }
    *cursor = index->node_count;
    return -1;
}
