/* Passing a stop while it holds, or still moving past the corridor's end. */
#ifdef HP_COST
HP_COST(stop_line, "passing a stop", HP_FAILURE, HP_STOP_WEIGHT)
#else

HP_INLINE hp_wide hp_cost_stop_line(const hp_step *step) {
    const float end_tolerance = 0.3F; /* m, scaled */
    const hp_context *context = step->context;
    const hp_step_limits *limits = step->limits;
    hp_wide s = hp_get(step, HP_S);
    hp_wide broken = hp_where(hp_above(s, context->end + end_tolerance * limits->scale) &
                                  hp_above(hp_get(step, HP_SPEED), 0),
                              hp_splat(1));
    for (const hp_stop_view *stop = context->stops; stop < context->stops + context->stop_count;
         stop++) {
        if (limits->time < stop->from || limits->time - limits->period > stop->until) continue;
        hp_mask passes = hp_above(s, stop->s) & ~hp_above(step->s_before, stop->s);
        broken = hp_wmax(broken,
                         hp_where(passes, hp_splat(stop->optional ? HP_OPTIONAL_RULE_SHARE : 1)));
    }
    return broken;
}

#endif
