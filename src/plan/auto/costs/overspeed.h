/* Going faster than wanted, and more for going faster than the bends and limits ahead allow. */
#ifdef HP_COST
HP_COST(overspeed, "too fast", HP_LASTING_RATE, 2.0F)
#else

HP_INLINE hp_wide hp_cost_overspeed(const hp_step *step) {
    const float least_scale =
        5; /* m/s, scaled: the excess is a share of the wanted speed, or this */
    const float square_weight = 1.25F;
    const float unsafe_weight = 1.5F; /* for each m/s beyond the tolerance */
    const float tolerance = 0.3F;     /* m/s */
    const hp_step_limits *limits = step->limits;
    hp_wide speed = hp_get(step, HP_SPEED);
    hp_wide excess = hp_positive(speed - hp_reference_speed(step)) *
                     (1 / hp_maxf(limits->wanted_speed, least_scale * limits->scale));
    return excess * (1 + square_weight * excess) +
           unsafe_weight * hp_positive(speed - step->safe_speed - tolerance);
}

#endif
