/* Braking harder than is comfortable, where that is a matter of choice. It is a danger to whoever
 * follows, so it is worth it to miss an obstacle or to keep behind a stop, and not to keep the last
 * of a vehicle's margin. */
#ifdef HP_COST
HP_COST(hard_braking, "hard braking", HP_FAILURE, 400.0F)
#else

HP_INLINE hp_wide hp_cost_hard_braking(const hp_step *step) {
    const float later_share = 0.1F; /* past the guard's horizon, where it may yet be mended */
    const hp_step_limits *limits = step->limits;
    return hp_needless_share(step, -hp_get(step, HP_ACCEL) - limits->comfort_decel) *
           (limits->guarded ? 1 : later_share);
}

#endif
