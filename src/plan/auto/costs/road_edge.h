/* Touching the road's edge, or running past the corridor's end. Past the guard's horizon there is
 * time to mend it, so it counts as no more than a broken rule. */
#ifdef HP_COST
HP_COST(road_edge, "leaving the road", HP_FAILURE, HP_COLLISION_WEIGHT)
#else

HP_INLINE hp_wide hp_cost_road_edge(const hp_step *step) {
    const float swing_time = 0.01F; /* s: a corner swings this far beyond two steps' poses */
    const float overrun = 0.55F;    /* m, scaled */
    const hp_step_limits *limits = step->limits;
    hp_wide swing = hp_wabs(hp_get(step, HP_CURVATURE)) * hp_get(step, HP_SPEED) *
                    (swing_time * limits->half_length);
    /* The tracker follows the road's own bends well, and a swerve less well. */
    hp_wide error = hp_wmin(step->context->tracking_gain * hp_wabs(step->swerve),
                            hp_splat(limits->half_width / 2));
    hp_wide depth = hp_wmax(step->context->edge_floor + swing + error - step->edge,
                            hp_get(step, HP_S) - (step->context->end + overrun * limits->scale));
    hp_wide later = hp_mendable(limits, depth) * (HP_RULE_WEIGHT / HP_COLLISION_WEIGHT);
    return hp_where(~hp_below(depth, 0),
                    limits->guarded ? hp_splat(2 - (float)limits->step / HP_AUTO_STEPS) : later);
}

#endif
