/* Coming inside an obstacle's margin. Within the guard's horizon any intrusion costs the whole
 * weight, which makes the margin a constraint, and a deeper one costs up to twice that. At rest,
 * only the depth counts. */
#ifdef HP_COST
HP_COST(margin, "margin", HP_OBSTACLE_FAILURE, HP_MARGIN_WEIGHT)
#else

HP_INLINE hp_wide hp_cost_margin(const hp_step *step) {
    const float resting_speed = 0.1F; /* m/s */
    const float least_margin = 1e-3F; /* m */
    const hp_obstacle_view *other = step->obstacle;
    if (!hp_any(hp_below(step->separation, other->margin.most))) return hp_splat(0);
    hp_wide speed = hp_get(step, HP_SPEED);
    hp_wide margin =
        hp_margin_at(&other->margin, hp_wabs(speed - other->margin_speed) + other->margin_bias);
    hp_wide depth = hp_wmin(1 - step->separation / (margin + least_margin), hp_splat(1));
    return hp_where(hp_less(step->separation, margin) & hp_above(margin, 0),
                    other->severity * hp_mendable(step->limits, margin - step->separation) *
                        (depth + hp_where(hp_above(speed, resting_speed), hp_splat(1))));
}

#endif
