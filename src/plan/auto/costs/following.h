/* Being inside the time gap to the vehicle ahead, and far more for being inside Yan (2), where a
 * lead that brakes hard cannot be missed. */
#ifdef HP_COST
HP_COST(following, "following closely", HP_LASTING_RATE, 4.0F)
#else

HP_INLINE hp_wide hp_cost_following(const hp_step *step) {
    const float free_share = 0.9F; /* of the wanted gap, from which there is no cost */
    const float unsafe_weight = 7.5F;
    const float known_share = 0.1F; /* of that, behind one whose future is known */
    const hp_step_limits *limits = step->limits;
    const hp_lead *lead = &step->lead;
    hp_wide speed = hp_get(step, HP_SPEED), gap = hp_positive(lead->gap);
    hp_wide safe = hp_safe_gap_to_lead(step);
    hp_wide wanted = hp_wide_gap_ahead(limits->idm.standstill + lead->standoff, limits->idm.headway,
                                       limits->brake, speed, lead->speed);
    return lead->weight * (hp_wsquare(hp_positive(free_share - gap / wanted)) +
                           unsafe_weight * hp_wmax(lead->is_guess, hp_splat(known_share)) *
                               hp_wsquare(hp_positive(1 - gap / safe)));
}

#endif
