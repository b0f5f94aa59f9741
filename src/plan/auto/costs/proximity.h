/* Being within automatic.clearance of where an obstacle may be, and much more for a near touch. */
#ifdef HP_COST
HP_COST(proximity, "nearness to obstacles", HP_OBSTACLE_RATE, 10.0F)
#else

/* What a margin wider than a vehicle's adds to automatic.clearance, m. */
HP_INLINE float hp_extra_clearance(const hp_obstacle_view *other, const hp_step_limits *limits) {
    const float usual_margin = 0.95F; /* m, scaled */
    return hp_maxf(other->margin.most - usual_margin * limits->scale, 0);
}

HP_INLINE hp_wide hp_cost_proximity(const hp_step *step) {
    const float deepest = 1.5F;    /* the cost stops growing this many clearances in */
    const float near_touch = 0.3F; /* m, scaled */
    const float touch_weight = 6;
    const float full_severity = 0.4F; /* from which a near touch counts in full */
    const hp_obstacle_view *other = step->obstacle;
    const hp_step_limits *limits = step->limits;
    hp_wide room = hp_wide_separation_lengthened(&step->gaps, other->uncertainty) -
                   hp_extra_clearance(other, limits);
    hp_wide near = hp_wclamp(1 - room * (1 / limits->clearance), 0, deepest);
    hp_wide touch = hp_wclamp(1 - step->separation * (1 / (near_touch * limits->scale)), 0, 1);
    return other->weight *
           (near * near +
            touch_weight * hp_minf(other->severity / full_severity, 1) * touch * touch);
}

#endif
