/* Missing the goal, or, while its window is still open, the effort that reaching it would take.
 * That is the search's heuristic. */
#ifdef HP_COST
HP_COST(goal, "goal", HP_FINAL, 1.0F)
#else

/* From a value to the nearest in an interval. */
HP_INLINE hp_wide way_into(hp_wide value, float low, float high) {
    return hp_wclamp(value, low, high) - value;
}

/* Moving across the road to the goal within `time`, over `distance`. */
HP_INLINE hp_wide arrival_across(const hp_step *step, hp_wide time, hp_wide distance) {
    const float quintic_peak = 5;    /* about, in shift over the square of time or distance */
    const float shift_weight = 0.8F; /* for each m, scaled */
    const float easy_accel = 2.5F, accel_weight = 3;             /* m/s² */
    const float easy_curvature = 0.08F, curvature_weight = 1000; /* 1/m, scaled */
    const hp_goal_view *goal = &step->context->goal;
    float scale = step->limits->scale;
    hp_wide drift =
        hp_get(step, HP_HEADING_ERROR) * hp_get(step, HP_SPEED) * hp_wmin(time / 2, hp_splat(1));
    hp_wide shift = hp_woutside(hp_get(step, HP_D) + drift, goal->d_min, goal->d_max);
    hp_wide accel = quintic_peak * shift / (time * time);
    hp_wide curvature = quintic_peak * shift * scale / (distance * distance);
    return HP_EFFORT_WEIGHT * accel * accel * time / 2 + shift * (shift_weight / scale) +
           accel_weight * hp_wsquare(hp_positive(accel - easy_accel)) +
           curvature_weight * hp_wsquare(hp_positive(curvature - easy_curvature));
}

/* The least squared acceleration with which to be at the goal after `time`, and a steep price on a
 * peak that is no longer easy. The whole numbers are those of the cubic that solves it. */
HP_INLINE hp_wide arrival(const hp_step *step, hp_wide time) {
    const float easy_accel = 2, peak_weight = 6; /* m/s² */
    const float free_end_gain = 3.0F / 2;        /* of the end speed over the mean, if it is free */
    const hp_goal_view *goal = &step->context->goal;
    hp_wide speed = hp_get(step, HP_SPEED), per_time = 1 / time;
    hp_wide lack = way_into(hp_get(step, HP_S) + speed * time, goal->s_min, goal->s_max) * per_time;
    hp_wide off = hp_woutside(speed + free_end_gain * lack, goal->speed_min, goal->speed_max);
    /* With room along the goal, a change of speed need not be made up for. */
    hp_wide slack = hp_wmin(off / 2, (goal->s_max - goal->s_min) / 2 * per_time);
    hp_wide bound = off - free_end_gain * slack;
    hp_wide effort = (3 * lack * lack + 4 * bound * bound + 3 * slack * slack) * per_time;
    hp_wide peak = hp_wmax(hp_wabs(3 * lack) + off, 4 * bound) * per_time;
    return 2 * HP_EFFORT_WEIGHT * effort +
           peak_weight * hp_wsquare(hp_positive(peak - easy_accel)) +
           arrival_across(step, time,
                          hp_wmax((speed + lack) * time, hp_splat(step->limits->scale)));
}

/* The best of arriving when the present speed would, later, and sooner. */
HP_INLINE hp_wide easiest_arrival(const hp_step *step) {
    const float soonest = 0.2F, longest_window = 600; /* s */
    const float later = 1.5F, sooner = 0.7F;          /* times the natural time */
    const float deepest_aim = 10, least_speed = 0.5F; /* m and m/s, scaled */
    const hp_goal_view *goal = &step->context->goal;
    float time = step->limits->time, scale = step->limits->scale;
    float first = hp_maxf(goal->opens - time, soonest);
    float last = hp_maxf(hp_minf(goal->closes - time, first + longest_window), first);
    hp_wide speed = hp_get(step, HP_SPEED);
    hp_wide way =
        hp_positive(hp_minf((goal->s_min + goal->s_max) / 2, goal->s_min + deepest_aim * scale) -
                    hp_get(step, HP_S));
    hp_wide mean = (speed + hp_wclamp(speed, goal->speed_min, goal->speed_max)) / 2;
    hp_wide natural = hp_wclamp(way / hp_wmax(mean, hp_splat(least_speed * scale)), first, last);
    return hp_wmin(arrival(step, natural),
                   hp_wmin(arrival(step, hp_wmin((natural + 1) * later, hp_splat(last))),
                           arrival(step, hp_wmax(natural * sooner, hp_splat(first)))));
}

/* By the bends and limits on the way, which `arrival` does not see. */
HP_INLINE hp_wide lateness(const hp_step *step) {
    const float weight = 10, linear_from = 3; /* for each s², and s */
    const float least_divisor = 1e-3F;
    const hp_context *context = step->context;
    hp_wide row[4];
    hp_read_row(context, hp_row_of(context, hp_get(step, HP_S)), offsetof(hp_road_row, goal_right),
                row);
    hp_wide at_best = row[2], flying_speed = row[3];
    hp_wide lack = hp_positive(flying_speed - hp_get(step, HP_SPEED));
    hp_wide lost = hp_wmin(lack * lack / (2 * step->limits->accel * flying_speed + least_divisor),
                           at_best / 2);
    hp_wide late = hp_positive(hp_where(
        hp_above(at_best, 0), at_best + lost + (step->limits->time - context->goal.closes)));
    return weight * late * hp_wmin(late, hp_splat(linear_from));
}

HP_INLINE hp_wide hp_cost_goal(const hp_step *step) {
    const float inside_weight = 8; /* of the squared miss, so as to aim well inside */
    const float miss_weight = 20, widest_miss = 12; /* outside, a nearer miss is still better */
    const float ceiling =
        1.5F * HP_GOAL_WEIGHT;               /* the estimate flattens out, but keeps its order */
    const float closed = (float)HP_STEP / 2; /* s */
    const hp_goal_view *goal = &step->context->goal;
    if (!goal->set) return hp_splat(0);
    hp_wide miss = hp_get(step, HP_GOAL_MISS);
    hp_wide so_far =
        hp_select(hp_below(miss, 1), inside_weight * miss * miss,
                  HP_GOAL_WEIGHT + miss_weight * hp_wsqrt(hp_wmin(miss, hp_splat(widest_miss))));
    if (goal->closes < step->limits->time + closed) return so_far;
    hp_wide cost = easiest_arrival(step) + lateness(step) +
                   hp_where(hp_above(hp_get(step, HP_S), goal->s_max + step->limits->scale),
                            hp_splat(HP_GOAL_WEIGHT));
    return hp_wmin(so_far, cost * ceiling / (cost + ceiling));
}

#endif
