/* Kim (16): the squared acceleration, and more beyond that of ordinary driving. */
#ifdef HP_COST
HP_COST(effort, "acceleration", HP_RATE, HP_EFFORT_WEIGHT)
#else

HP_INLINE hp_wide hp_cost_effort(const hp_step *step) {
    const float driven_discount = 0.7F; /* the driver model's own acceleration is mostly needed */
    const float excess_accel_weight = 20, excess_decel_weight = 30; /* for each m/s² */
    const float decel_tolerance = 1.05F;
    const hp_step_limits *limits = step->limits;
    hp_wide accel = hp_get(step, HP_ACCEL);
    return (1 - driven_discount * hp_get(step, HP_DRIVEN)) * accel * accel +
           excess_accel_weight * hp_positive(accel - limits->accel) +
           excess_decel_weight * hp_positive(-accel - decel_tolerance * limits->decel);
}

#endif
