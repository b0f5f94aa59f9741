/* The lasting costs and the slowness of the last state, for as many seconds as the weight. */
#ifdef HP_COST
HP_COST(continuation, "terminal cost", HP_FINAL, 2.5F)
#else

HP_INLINE hp_wide hp_cost_continuation(const hp_step *step) {
    hp_wide rate = hp_get(step, HP_LASTING_COST) +
                   HP_SLOWNESS_WEIGHT * hp_impatience(step->context) * hp_get(step, HP_SHORTFALL);
    return hp_select(hp_below(hp_get(step, HP_GOAL_MISS), 1), step->context->goal.afterwards * rate,
                     rate);
}

#endif
