/* Moving in so closely ahead of a vehicle that it has to brake: inside Yan (5), and the distance in
 * which ordinary braking takes off the speed with which it gains. The faster it gains, the more is
 * at stake if it does not brake. */
#ifdef HP_COST
HP_COST(cutting_in, "cutting in", HP_OBSTACLE_RATE, 30.0F)
#else

HP_INLINE hp_wide hp_cost_cutting_in(const hp_step *step) {
    const float ordinary_gaining = 3; /* m/s: each m/s past it adds the weight once more */
    const hp_obstacle_view *other = step->obstacle;
    const hp_step_limits *limits = step->limits;
    if (other->rear_gap == 0) return hp_splat(0);
    hp_wide gap = hp_get(step, HP_S) - limits->half_length - other->s - other->half_along;
    hp_mask ahead_of_it =
        hp_above(gap, -limits->half_length) &
        hp_below(hp_wabs(hp_get(step, HP_D) - other->d), other->half_across + limits->half_width);
    if (!hp_any(ahead_of_it)) return hp_splat(0);
    hp_wide gaining = hp_positive(other->speed_along - hp_get(step, HP_SPEED));
    hp_wide needed = other->rear_gap + gaining * gaining * (0.5F / limits->decel);
    return hp_where(ahead_of_it, other->weight * (1 + hp_positive(gaining - ordinary_gaining)) *
                                     hp_wsquare(hp_wclamp(1 - gap / needed, 0, 1)));
}

#endif
