/* Each lane away from the route's. It rises steeply as the place nears where the vehicle has to be
 * in that lane. */
#ifdef HP_COST
HP_COST(route_lane, "off the route's lane", HP_LASTING_RATE, 0.06F)
#else

HP_INLINE hp_wide hp_cost_route_lane(const hp_step *step) {
    const float urgent_weight = 50;
    return hp_wabs(hp_get(step, HP_D) - step->wanted_offset) / step->lane_width *
           (1 + urgent_weight * step->route_weight);
}

#endif
