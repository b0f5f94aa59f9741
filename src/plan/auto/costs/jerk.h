/* The squared jerk along the vehicle. */
#ifdef HP_COST
HP_COST(jerk, "jerk", HP_RATE, 0.06F)
#else

HP_INLINE hp_wide hp_cost_jerk(const hp_step *step) { return step->jerk * step->jerk; }

#endif
