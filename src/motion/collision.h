/* Whether two moving boxes touch. motion/collision_wide.h has the tests for kernels. */
#ifndef HP_MOTION_COLLISION_H
#define HP_MOTION_COLLISION_H

#include "math/geometry.h"

/* An obstacle at one step, in a frame near the vehicle, where floats are precise enough. */
typedef struct hp_future_box {
    float x, y, cos, sin;
    float half_length, half_width;
    float speed;
} hp_future_box;

static inline hp_box hp_future_box_exact(const hp_future_box *box) {
    return (hp_box){{{(double)box->x, (double)box->y}, {(double)box->cos, (double)box->sin}},
                    (double)box->half_length,
                    (double)box->half_width};
}

/* A box at the start and at the end of one step. */
typedef struct hp_swept_box {
    hp_box from, to;
} hp_swept_box;

/* `fraction` of the way through the step. */
hp_box hp_swept_box_at(const hp_swept_box *sweep, double fraction);

/* How many poses it takes to cover a distance in strides: at least 1, and never very many. */
int hp_sweep_samples(double distance, double stride);

/* At the end of the step or during it. A box that is not finite touches everything. */
bool hp_swept_boxes_touch(const hp_swept_box *body, const hp_swept_box *other);

#endif
