/* The part of the road that the rules leave to a planner in this cycle. */
#ifndef HP_PLAN_USABLE_ROAD_H
#define HP_PLAN_USABLE_ROAD_H

#include "plan/planner.h"

/* The bounds for the body. */
static inline hp_span hp_usable_bounds(const hp_scene *scene, double s) {
    return hp_usable_span(scene->constraints, scene->setup, s, scene->frenet.d);
}

/* hp_body_span, within those bounds. */
static inline hp_span hp_usable_body_span(const hp_scene *scene, double s, double margin) {
    const hp_setup *setup = scene->setup;
    hp_span road = hp_body_span(setup->corridor, setup->vehicle, s, margin);
    double half = setup->vehicle->width / 2 + margin;
    hp_span usable = hp_span_inset(hp_usable_bounds(scene, s), half, half);
    return hp_span_common(road, usable);
}

/* The route's lane and the one that the vehicle is in are always open. */
static inline bool hp_lane_is_open(const hp_scene *scene, double s, int lane) {
    const hp_section *section = hp_corridor_section(scene->setup->corridor, s);
    return lane == section->route_lane || lane == hp_section_lane(section, scene->frenet.d) ||
           hp_may_use_lane(scene->constraints, s, section->lane_center[lane]);
}

#endif
