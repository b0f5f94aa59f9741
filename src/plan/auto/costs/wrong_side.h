/* Each second outside the allowed space, so that a vehicle which is there comes back. */
#ifdef HP_COST
HP_COST(wrong_side, "outside its own lanes", HP_LASTING_RATE, 2.0F)
#else

HP_INLINE hp_wide hp_cost_wrong_side(const hp_step *step) {
    const float full_at = 1.5F; /* m, scaled */
    return hp_wmin(step->space_excess * (1 / (full_at * step->limits->scale)), hp_splat(1));
}

#endif
