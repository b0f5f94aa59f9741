/* The braking, beyond the ordinary, that the last state has left for later. */
#ifdef HP_COST
HP_COST(braking_ahead, "braking still needed", HP_FINAL, 3.0F)
#else

HP_INLINE hp_wide hp_cost_braking_ahead(const hp_step *step) {
    const float most = 33; /* a third of missing the goal, since later cycles can still act */
    hp_wide cost =
        hp_wmin(hp_wsquare(hp_positive(hp_get(step, HP_NEEDED_DECEL) - step->limits->decel)),
                hp_splat(most));
    return hp_select(hp_below(hp_get(step, HP_GOAL_MISS), 1), step->context->goal.afterwards * cost,
                     cost);
}

#endif
