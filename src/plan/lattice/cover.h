/* Li's circle cover against an obstacle's box, for the kernels. */
#ifndef HP_PLAN_LATTICE_COVER_H
#define HP_PLAN_LATTICE_COVER_H

#include "motion/bicycle_wide.h"
#include "plan/lattice/candidates.h"

#define HP_FAR 1e6F

HP_INLINE hp_wide cover_clearance(const hp_candidate_set *set, const hp_wide_pose *axle,
                                  const hp_future_box *box) {
    hp_wide dx = axle->x - box->x;
    hp_wide dy = axle->y - box->y;
    hp_wide along = dx * box->cos + dy * box->sin;
    hp_wide across = dy * box->cos - dx * box->sin;
    hp_wide cosine = axle->cos * box->cos + axle->sin * box->sin;
    hp_wide sine = axle->sin * box->cos - axle->cos * box->sin;
    hp_wide least = hp_splat(HP_FAR);
    for (int i = 0; i < set->settings->circles; i++) {
        hp_wide x = hp_positive(hp_wabs(along + set->circles[i] * cosine) - box->half_length);
        hp_wide y = hp_positive(hp_wabs(across + set->circles[i] * sine) - box->half_width);
        least = hp_wmin(least, x * x + y * y);
    }
    return hp_wsqrt(least) - set->radius;
}

#endif
