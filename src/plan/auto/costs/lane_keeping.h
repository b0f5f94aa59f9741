/* Being off the centre of any lane, or off the wanted offset if that is nearer. */
#ifdef HP_COST
HP_COST(lane_keeping, "off the lane's centre", HP_LASTING_RATE, 0.6F)
#else

HP_INLINE hp_wide hp_cost_lane_keeping(const hp_step *step) {
    const float square_weight = 5;
    const float other_lane = 0.01F; /* widths: any other centre is a little worse than the wanted */
    hp_wide d = hp_get(step, HP_D), per_width = 1 / step->lane_width;
    hp_wide across = (d - step->lane_center) * per_width;
    hp_wide astride = hp_wmin(hp_wabs(across - hp_wround(across)) + other_lane,
                              hp_wabs(d - step->wanted_offset) * per_width);
    return astride * (1 + square_weight * astride);
}

#endif
