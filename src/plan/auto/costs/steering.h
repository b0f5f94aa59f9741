/* The squared lateral acceleration that the road does not ask for, and steering more briskly than
 * need be. */
#ifdef HP_COST
HP_COST(steering, "steering", HP_RATE, 0.2F)
#else

HP_INLINE hp_wide hp_cost_steering(const hp_step *step) {
    const float swing_weight = 1.5F;
    const float bandwidth_weight = 3; /* for each rad/s */
    return step->swerve * step->swerve + swing_weight * step->swing * step->swing +
           bandwidth_weight * (hp_get(step, HP_BANDWIDTH) - HP_GENTLE);
}

#endif
