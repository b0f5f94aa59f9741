/* Being very near the road's edge. */
#ifdef HP_COST
HP_COST(edge_clearance, "nearness to the edge", HP_RATE, 30.0F)
#else

HP_INLINE hp_wide hp_cost_edge_clearance(const hp_step *step) {
    const float near = 1.0F / 6; /* m, scaled */
    const float deepest = 1.5F;  /* the cost stops growing this many times `near` in */
    return hp_wsquare(hp_wclamp(1 - step->edge * (1 / (near * step->limits->scale)), 0, deepest));
}

#endif
