/* Kim (17), but linear, since a square would have the vehicle creep up to a stop. Time lost early
 * counts more, so that it does not put off moving. Creeping on from near the place to stop is worse
 * than standing. */
#ifdef HP_COST
HP_COST(slowness, "slowness", HP_RATE, HP_SLOWNESS_WEIGHT)
#else

/* Pulling out from rest costs more within the horizon than it gains, so the cost of waiting rises
 * after a while. It does not in a queue. */
HP_INLINE float hp_impatience(const hp_context *context) {
    const float patience = 2; /* s */
    return context->scene->constraints->queuing
               ? 1
               : hp_maxf((float)context->decision.held / patience, 1);
}

HP_INLINE hp_wide hp_cost_slowness(const hp_step *step) {
    const float early_weight = 0.5F; /* more at the start than at the horizon */
    const float near_enough = 1.5F;  /* m, scaled, from the place to stop */
    float earliness = 1 + early_weight * (1 - (float)step->limits->step / HP_AUTO_STEPS);
    hp_wide speed = hp_get(step, HP_SPEED);
    hp_wide useful =
        speed * hp_wclamp(step->room * (1 / (near_enough * step->limits->scale)) - 1, -1, 1);
    return hp_impatience(step->context) * earliness * hp_shortfall(step, useful);
}

#endif
