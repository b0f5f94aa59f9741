/* The room that a careful driver leaves to others. */
#ifndef HP_MOTION_MARGIN_H
#define HP_MOTION_MARGIN_H

#include "hairpin/obstacle.h"
#include "math/wide.h"
#include "world/vehicle.h"

/* It grows evenly from `least` to `most` as a speed rises from `slow` to `fast`. */
typedef struct hp_margin {
    float least, most; /* m */
    float slow, fast;  /* m/s */
} hp_margin;

static inline bool hp_is_vulnerable(hp_obstacle_type type) {
    return type == HP_OBSTACLE_PEDESTRIAN || type == HP_OBSTACLE_BICYCLE;
}

/* Margins shrink with a small vehicle's length. They grow only with a large one's width, since a
 * bus has to fit the same lanes as a car. */
static inline double hp_margin_scale(const hp_vehicle *vehicle) {
    const double car_width = 1.8; /* m */
    return hp_min(hp_vehicle_scale(vehicle), hp_max(vehicle->width / car_width, 1));
}

/* For pedestrians and cyclists the speed is the vehicle's own, and the margin that of most highway
 * codes. For anything else it is the speed of one relative to the other. */
static inline hp_margin hp_margin_for(const hp_vehicle *vehicle, hp_obstacle_type type) {
    static const hp_margin people = {.least = 1, .most = 1.5F, .slow = 1.5F, .fast = 3};
    static const hp_margin things = {.least = 0.5F, .most = 0.9F, .slow = 16, .fast = 30};
    hp_margin margin = hp_is_vulnerable(type) ? people : things;
    float scale = (float)hp_margin_scale(vehicle);
    float speed_scale = sqrtf(hp_minf(scale, 1));
    return (hp_margin){margin.least * scale, margin.most * scale, margin.slow * speed_scale,
                       margin.fast * speed_scale};
}

/* Outside a kernel, hp_wide is a plain float. */
HP_INLINE hp_wide hp_margin_at(const hp_margin *margin, hp_wide speed) {
    hp_wide share = hp_wclamp((speed - margin->slow) * (1 / (margin->fast - margin->slow)), 0, 1);
    return margin->least + (margin->most - margin->least) * share;
}

#endif
