/* Each m/s² beyond what is comfortable. It rises steeply at first, since any excess spoils a ride,
 * and then slowly, so that it never argues against hard braking that is needed. */
#ifdef HP_COST
HP_COST(discomfort, "discomfort", HP_RATE, 60.0F)
#else

HP_INLINE hp_wide hp_excess_over_comfort(const hp_step *step) {
    const float lateral_tolerance = 0.3F;                 /* m/s² above the speed for bends */
    const float jerk_tolerance = 1.05F, jerk_time = 0.1F; /* times ordinary jerk; s, to make m/s² */
    const hp_step_limits *limits = step->limits;
    hp_mask moves = hp_above(hp_get(step, HP_SPEED), 0); /* the last of the braking ends at once */
    return hp_woutside(hp_get(step, HP_ACCEL), -limits->comfort_decel, limits->comfort_accel) +
           hp_positive(step->lateral_accel - (limits->lateral_accel + lateral_tolerance)) +
           hp_where(moves,
                    jerk_time * hp_positive(hp_wabs(step->jerk) - jerk_tolerance * limits->jerk));
}

HP_INLINE hp_wide hp_cost_discomfort(const hp_step *step) {
    const float knee = 0.2F, slope_after = 0.2F;
    hp_wide excess = hp_excess_over_comfort(step);
    return hp_wmin(excess, knee + slope_after * excess);
}

#endif
