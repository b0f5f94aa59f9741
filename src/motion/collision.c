#include "motion/collision.h"

hp_box hp_swept_box_at(const hp_swept_box *sweep, double fraction) {
    const hp_frame *from = &sweep->from.frame;
    const hp_frame *to = &sweep->to.frame;
    return (hp_box){{hp_between(from->origin, to->origin, fraction),
                     hp_unit(hp_between(from->axis, to->axis, fraction))},
                    sweep->to.half_length,
                    sweep->to.half_width};
}

int hp_sweep_samples(double distance, double stride) {
    enum { MOST_SAMPLES = 32 };
    return (int)hp_clamp(ceil(distance / stride), 1, MOST_SAMPLES);
}

static double turn_of(const hp_swept_box *sweep) {
    return hp_distance(sweep->from.frame.axis, sweep->to.frame.axis);
}

bool hp_swept_boxes_touch(const hp_swept_box *body, const hp_swept_box *other) {
    hp_point apart = hp_sub(other->to.frame.origin, body->to.frame.origin);
    hp_point change = hp_sub(apart, hp_sub(other->from.frame.origin, body->from.frame.origin));
    double moved = fabs(change.x) + fabs(change.y);
    double radii =
        other->to.half_length + other->to.half_width + body->to.half_length + body->to.half_width;
    /* Every comparison is written so that a NaN does not read as clear. */
    if (hp_dot(apart, apart) > hp_square(radii + moved)) return false;
    moved += radii * (turn_of(other) + turn_of(body));
    double separation = hp_box_separation(&body->to, &other->to);
    if (!isfinite(moved) || !(separation > 0)) return true;
    if (separation > moved) return false;
    int samples = 2 * hp_sweep_samples(moved, body->to.half_width / 2);
    for (int i = 1; i < samples; i++) {
        hp_box own = hp_swept_box_at(body, (double)i / samples);
        hp_box its = hp_swept_box_at(other, (double)i / samples);
        if (!(hp_box_separation(&own, &its) > 0)) return true;
    }
    return false;
}
