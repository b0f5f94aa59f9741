/* The two Gaussians of an obstacle, one direction at a time. For kernels. */
#ifndef HP_PLAN_FIELD_GAUSSIANS_H
#define HP_PLAN_FIELD_GAUSSIANS_H

#include "math/wide.h"
#include "plan/field/obstacle_field.h"

/* N1 or N2 along one direction: height * exp(-z² / 2). */
typedef struct hp_gaussian {
    hp_wide z, height;
    hp_wide z_slope; /* for each metre */
} hp_gaussian;

/* Lu (13)-(15). `least` is the safe distance at no closing speed. Closing speed stretches only the
 * side that is being approached, and lowers both alike, so the field stays continuous. */
HP_INLINE void hp_gaussians(const hp_field_shape *shape, const hp_field_axis *axis,
                            hp_wide position, hp_wide speed, hp_wide least,
                            hp_gaussian gaussians[2]) {
    hp_wide apart = position - axis->center;
    hp_wide faster = speed - axis->speed;
    hp_wide widest = least + faster * faster * shape->braking;
    hp_wide height = 1 / widest;
    hp_wide slope = shape->sigmas / hp_select(hp_below(apart * faster, 0), widest, least);
    float narrowing = 1 / (1 - fabsf(axis->bias));
    gaussians[0] = (hp_gaussian){apart * slope * narrowing, height * narrowing, slope * narrowing};
    gaussians[1] = (hp_gaussian){apart * slope - axis->bias * shape->sigmas, height, slope};
}

HP_INLINE void hp_gaussians_along(const hp_field_shape *shape, const hp_field_source *source,
                                  hp_wide s, hp_wide speed, hp_gaussian gaussians[2]) {
    hp_wide least = hp_wabs(speed) * shape->time_gap + (source->along.touch + shape->margin_along);
    hp_gaussians(shape, &source->along, s, speed, least, gaussians);
    gaussians[0].height *= source->strength * shape->main_weight;
    gaussians[1].height *= source->strength * (1 - shape->main_weight);
}

HP_INLINE void hp_gaussians_across(const hp_field_shape *shape, const hp_field_source *source,
                                   hp_wide d, hp_wide speed, hp_gaussian gaussians[2]) {
    hp_gaussians(shape, &source->across, d, speed,
                 hp_splat(source->across.touch + shape->margin_across), gaussians);
}

/* Past this z², a Gaussian counts as nothing. */
#define HP_GAUSSIAN_CUTOFF 40.0F

HP_INLINE hp_wide hp_gaussian_value(hp_wide height, hp_wide squared) {
    return hp_where(hp_below(squared, HP_GAUSSIAN_CUTOFF), height * hp_wexp(squared * -0.5F));
}

#endif
