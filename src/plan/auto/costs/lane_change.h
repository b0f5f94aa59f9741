/* Each new aim across the road: automatic.lane_change_cost for a whole lane. */
#ifdef HP_COST
HP_COST(lane_change, "lane change", HP_EVENT, 1.0F)
#else

HP_INLINE hp_wide hp_cost_lane_change(const hp_step *step) {
    const float lane_width = 3.5F; /* m, scaled */
    hp_wide shift = hp_wabs(hp_get(step, HP_OFFSET) - hp_get(step, HP_LAST_OFFSET)) *
                    (1 / (lane_width * step->limits->scale));
    return (float)step->context->setup->settings->automatic.lane_change_cost *
           hp_wmin(shift, hp_splat(1));
}

#endif
