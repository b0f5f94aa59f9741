/* The body against the road's edges, walls and blocked cells. motion/road_bounds_wide.h has the
 * tests for kernels. */
#ifndef HP_MOTION_ROAD_BOUNDS_H
#define HP_MOTION_ROAD_BOUNDS_H

#include "motion/collision.h"
#include "world/map.h"

/* At the end of the step or during it, since between two poses the body could jump a wall, or swing
 * a corner over the tip of an edge. */
bool hp_swept_box_is_blocked(const hp_map *map, const hp_swept_box *body);

static inline hp_box hp_box_inset(hp_box box, double inset) {
    return (hp_box){box.frame, box.half_length - inset, box.half_width - inset};
}

/* How far the body is over an edge: the least inset that clears it, rounded up by under a
 * millimetre. 0 if it is clear, and INFINITY if its middle is not. */
double hp_edge_overlap(const hp_map *map, const hp_box *body);

/* Edges of the map, as boxes of no width. */
typedef struct hp_edge_set {
    hp_future_box edges[64];
    int count; /* -1 if they are not known */
} hp_edge_set;

/* Those that reach into an area of a frame, in that frame. With too many, the count is -1. */
void hp_edges_in(const hp_map *map, const hp_frame *frame, hp_bounds area, hp_edge_set *found);

#endif
