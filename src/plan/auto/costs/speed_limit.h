/* Speeding up beyond the speed limit. Doing so beyond the wanted speed, as to beat someone to a
 * spot, counts for less, but still for more than any braking would. */
#ifdef HP_COST
HP_COST(speed_limit, "speeding", HP_FAILURE, HP_RULE_WEIGHT)
#else

HP_INLINE hp_wide hp_cost_speed_limit(const hp_step *step) {
    const float tolerance = 1.015F;   /* times the limit */
    const float least_accel = 0.05F;  /* m/s² */
    const float racing_share = 0.22F; /* of a broken rule */
    const float racing_excess = 0.2F; /* m/s */
    const float easing_share =
        0.9F; /* of the ordinary jerk: no more is asked of one that eases off */
    hp_wide speed = hp_get(step, HP_SPEED);
    hp_wide racing = hp_where(hp_above(speed, step->limits->wanted_speed + racing_excess),
                              hp_splat(racing_share));
    return hp_where(hp_above(hp_get(step, HP_ACCEL), least_accel) &
                        hp_above(step->jerk, -easing_share * step->limits->jerk),
                    hp_select(hp_less(tolerance * step->legal_speed, speed), hp_splat(1), racing));
}

#endif
