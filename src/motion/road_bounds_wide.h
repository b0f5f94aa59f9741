/* Where a body is on the road, and how far from its edges, for kernels. */
#ifndef HP_MOTION_ROAD_BOUNDS_WIDE_H
#define HP_MOTION_ROAD_BOUNDS_WIDE_H

#include "motion/bicycle_wide.h"
#include "motion/road_bounds.h"
#include "world/reference_line.h"

/* A point, seen from a point of the reference line close by. */
typedef struct hp_wide_frenet {
    hp_wide ahead;   /* along the line from that point */
    hp_wide d;       /* to the left of the line */
    hp_wide stretch; /* metres of the line for each metre driven at this offset */
} hp_wide_frenet;

/* One step of hp_reference_follow. */
HP_INLINE hp_wide_frenet hp_wide_project(const hp_wide_pose *line, hp_wide curvature, hp_wide x,
                                         hp_wide y) {
    hp_wide along = (x - line->x) * line->cos + (y - line->y) * line->sin;
    hp_wide across = (y - line->y) * line->cos - (x - line->x) * line->sin;
    hp_wide stretch = 1 / hp_wmax(1 - curvature * across, hp_splat((float)HP_FRENET_FOLD));
    hp_wide ahead = along * stretch;
    return (hp_wide_frenet){ahead, across - curvature * along * ahead / 2, stretch};
}

/* From something `half_width` wide at offset `d` to the nearer of the corridor's bounds. */
HP_INLINE hp_wide hp_wide_bound_clearance(hp_wide d, hp_wide half_width, hp_wide right,
                                          hp_wide left) {
    return hp_wmin(left - d, d - right) - half_width;
}

/* From the body to the nearest of the map's own edges, exactly, up to `limit`. */
HP_INLINE hp_wide hp_wide_edge_clearance(const hp_edge_set *set, const hp_wide_pose *center,
                                         float half_length, float half_width, float limit) {
    hp_wide least = hp_splat(limit);
    for (const hp_future_box *edge = set->edges; edge < set->edges + set->count; edge++) {
        hp_wide dx = edge->x - center->x, dy = edge->y - center->y;
        hp_wide parallel = hp_wabs(center->cos * edge->cos + center->sin * edge->sin);
        hp_wide square = hp_wabs(center->cos * edge->sin - center->sin * edge->cos);
        hp_wide along = hp_wabs(dx * center->cos + dy * center->sin) -
                        parallel * edge->half_length - half_length;
        hp_wide across =
            hp_wabs(dy * center->cos - dx * center->sin) - square * edge->half_length - half_width;
        hp_wide normal = hp_wabs(dy * edge->cos - dx * edge->sin) -
                         (square * half_length + parallel * half_width);
        least = hp_wmin(least, hp_wmax(hp_wmax(along, across), normal));
    }
    return least;
}

#endif
