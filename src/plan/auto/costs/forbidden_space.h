/* Going outside the space that the rules and the decision allow, or further outside than at the
 * start. Each metre costs as much again, so that what cannot be helped is still kept small. */
#ifdef HP_COST
HP_COST(forbidden_space, "forbidden space", HP_FAILURE, HP_RULE_WEIGHT)
#else

HP_INLINE hp_wide hp_cost_forbidden_space(const hp_step *step) {
    const float tolerance = 0.1F; /* m, scaled */
    const float turning_back =
        0.5F;                   /* more, for a start outside, which may be heading further out */
    const float deepest = 1.5F; /* m, scaled: the cost stays below that of a collision */
    const hp_context *context = step->context;
    float allowed =
        context->space_excess +
        (tolerance + (context->space_excess > 0 ? turning_back : 0)) * step->limits->scale;
    hp_wide depth =
        hp_wmin((step->space_excess - allowed) * (1 / step->limits->scale), hp_splat(deepest));
    return hp_where(hp_above(depth, 0),
                    (1 + depth) *
                        (context->setup->settings->drive.obey_rules ? 1 : HP_OPTIONAL_RULE_SHARE));
}

#endif
