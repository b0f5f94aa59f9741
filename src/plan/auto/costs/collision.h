/* Touching an obstacle. It is worse the sooner it comes, the surer it is, and the harder. */
#ifdef HP_COST
HP_COST(collision, "collision", HP_OBSTACLE_FAILURE, HP_COLLISION_WEIGHT)
#else

HP_INLINE hp_wide hp_cost_collision(const hp_step *step) {
    const float least_gap = 0.04F; /* m, scaled; it grows in over a second, for a start that near */
    const float doubling_speed = 20; /* m/s of impact */
    const hp_obstacle_view *other = step->obstacle;
    const hp_step_limits *limits = step->limits;
    hp_mask touches =
        ~hp_above(step->separation, least_gap * limits->scale * hp_minf(limits->time, 1));
    if (!hp_any(touches)) return hp_splat(0);
    hp_wide impact = hp_wabs(hp_get(step, HP_SPEED) - other->speed_along) * (1 / doubling_speed);
    return hp_where(touches,
                    other->severity * (impact + (2 - (float)limits->step / HP_AUTO_STEPS)));
}

#endif
