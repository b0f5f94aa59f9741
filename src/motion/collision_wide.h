/* The vehicle's body against an obstacle's box, for kernels. */
#ifndef HP_MOTION_COLLISION_WIDE_H
#define HP_MOTION_COLLISION_WIDE_H

#include "motion/bicycle_wide.h"
#include "motion/collision.h"

/* The gaps along the four axes that can part two boxes. */
typedef struct hp_wide_gaps {
    hp_wide own_along, own_across, its_along, its_across;
    hp_wide parallel, square; /* the magnitudes of the cosine and sine between the boxes */
} hp_wide_gaps;

HP_INLINE hp_wide_gaps hp_wide_box_gaps(const hp_wide_pose *center, float half_length,
                                        float half_width, const hp_future_box *box) {
    hp_wide dx = box->x - center->x, dy = box->y - center->y;
    hp_wide parallel = hp_wabs(center->cos * box->cos + center->sin * box->sin);
    hp_wide square = hp_wabs(center->cos * box->sin - center->sin * box->cos);
    return (hp_wide_gaps){hp_wabs(dx * center->cos + dy * center->sin) - half_length -
                              (parallel * box->half_length + square * box->half_width),
                          hp_wabs(dy * center->cos - dx * center->sin) - half_width -
                              (square * box->half_length + parallel * box->half_width),
                          hp_wabs(dx * box->cos + dy * box->sin) - box->half_length -
                              (parallel * half_length + square * half_width),
                          hp_wabs(dy * box->cos - dx * box->sin) - box->half_width -
                              (square * half_length + parallel * half_width),
                          parallel,
                          square};
}

/* As hp_box_separation: never more than the distance, and at most 0 exactly when they overlap. */
HP_INLINE hp_wide hp_wide_separation(const hp_wide_gaps *gaps) {
    return hp_wmax(hp_wmax(gaps->own_along, gaps->own_across),
                   hp_wmax(gaps->its_along, gaps->its_across));
}

/* The same, with the obstacle longer by `extra` at each end. */
HP_INLINE hp_wide hp_wide_separation_lengthened(const hp_wide_gaps *gaps, float extra) {
    return hp_wmax(
        hp_wmax(gaps->own_along - gaps->parallel * extra, gaps->own_across - gaps->square * extra),
        hp_wmax(gaps->its_along - extra, gaps->its_across));
}

#endif
