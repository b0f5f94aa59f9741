/* Holding an acceleration, or adding to the driver model's. The model alone is smooth from cycle to
 * cycle, so it is preferred wherever it will do. */
#ifdef HP_COST
HP_COST(override, "departure from the driver model", HP_RATE, 0.45F)
#else

HP_INLINE hp_wide hp_cost_override(const hp_step *step) {
    const float offset_weight = 3.2F; /* for each m/s² */
    hp_wide driven = hp_get(step, HP_DRIVEN);
    return 1 - driven + offset_weight * driven * hp_wabs(hp_get(step, HP_HELD_ACCEL));
}

#endif
