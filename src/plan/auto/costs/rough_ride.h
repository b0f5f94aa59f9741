/* Leaving the bounds of comfort at all, where that is a matter of choice. It costs more than any
 * ordinary gain is worth, and less than the goal, a margin or a rule. */
#ifdef HP_COST
HP_COST(rough_ride, "comfort limit exceeded", HP_FAILURE, 70.0F)
#else

/* The share for which an excess over comfort counts, from 0 to 1. It is none where the driver model
 * asks for harder braking, inside the safe gap to a vehicle ahead, or for a pressing deadline. */
HP_INLINE hp_wide hp_needless_share(const hp_step *step, hp_wide excess) {
    const float full_excess = 0.3F; /* m/s² */
    const float tolerance = 1.1F;   /* of comfortable braking, for the driver model */
    const hp_step_limits *limits = step->limits;
    if (step->context->ignores_comfort || limits->hurried > 0 || !hp_any(hp_above(excess, 0)))
        return hp_splat(0);
    hp_mask needed = hp_below(hp_get(step, HP_DRIVER_ACCEL), -tolerance * limits->comfort_decel) |
                     hp_less(step->lead.gap, hp_safe_gap_to_lead(step));
    return hp_where(~needed, hp_wclamp(excess * (1 / full_excess), 0, 1));
}

HP_INLINE hp_wide hp_cost_rough_ride(const hp_step *step) {
    const float later_share = 0.3F; /* past the guard's horizon, where it may yet be mended */
    return hp_needless_share(step, hp_excess_over_comfort(step)) *
           (step->limits->guarded ? 1 : later_share);
}

#endif
