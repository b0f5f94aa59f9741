/* The ways past what stands on the road. */
#ifndef HP_RULES_GAPS_H
#define HP_RULES_GAPS_H

#include "rules/constraints.h"

/* The widest stretch across the road, within `bounds`, that is free of all that stands level with
 * an obstacle, or within half a vehicle's length of it. */
hp_span hp_widest_gap(const hp_setup *setup, const hp_prediction *prediction,
                      const hp_frenet_box *level_with, hp_span bounds);

/* The road's edges at s, drawn in to a span. */
static inline hp_span hp_span_on_road(const hp_setup *setup, hp_span span, double s) {
    const hp_section *section = hp_corridor_section(setup->corridor, s);
    return (hp_span){hp_max(span.right, section->right), hp_min(span.left, section->left)};
}

/* The narrowest gap that the vehicle will drive through, m. */
static inline double hp_least_gap(const hp_setup *setup) {
    const double spare = 0.3; /* m, scaled: for tracking error, on both sides together */
    return setup->vehicle->width + spare * setup->scale;
}

#endif
