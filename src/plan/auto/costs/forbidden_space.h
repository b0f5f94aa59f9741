/* Going outside the space that the rules and the decision allow, or further outside than at the
 * start. */
#ifdef HP_COST
HP_COST(forbidden_space, "forbidden space", HP_FAILURE, HP_RULE_WEIGHT)
#else

HP_INLINE hp_wide hp_cost_forbidden_space(const hp_step *step) {
    const float tolerance = 0.1F; /* m, scaled */
    const float turning_back =
        0.5F; /* more, for a start outside, which may be heading further out */
    const hp_context *context = step->context;
    float allowed =
        context->space_excess +
        (tolerance + (context->space_excess > 0 ? turning_back : 0)) * step->limits->scale;
    return hp_where(
        hp_above(step->space_excess, allowed),
        hp_splat(context->setup->settings->drive.obey_rules ? 1 : HP_OPTIONAL_RULE_SHARE));
}

#endif
