/* How near a step has come to the goal. For the kernel. */
#ifndef HP_PLAN_AUTO_STEP_GOAL_H
#define HP_PLAN_AUTO_STEP_GOAL_H

#include "plan/auto/step.h"

/* 0 within the aim, and 1 at the edge of its spare room. */
HP_INLINE hp_wide miss_of(const hp_aim *aim, hp_wide value) {
    return hp_positive(hp_wabs(value - aim->middle) - aim->half) * (1 / aim->spare);
}

/* A window that falls between two steps is looked at from the nearer one. */
HP_INLINE void watch_goal(const hp_step *step) {
    const float nearer_share = 0.55F; /* of a step: half, and a little for rounding */
    const float side_miss = 1.05F;    /* on a side itself, which is just outside */
    const hp_goal_view *goal = &step->context->goal;
    float time = step->limits->time;
    float shift = hp_minf(hp_maxf(time, goal->opens), goal->closes) - time;
    if (!goal->set || fabsf(shift) > nearer_share * step->limits->period) return;
    hp_wide ahead = hp_get(step, HP_SPEED) * shift;
    hp_wide along = hp_get(step, HP_S) + ahead, across = hp_get(step, HP_D);
    hp_wide_pose center = hp_wide_pose_ahead(step->center, ahead);
    if (goal->is_box) {
        along = (center.x - goal->x) * goal->cos + (center.y - goal->y) * goal->sin;
        across = (center.y - goal->y) * goal->cos - (center.x - goal->x) * goal->sin;
    }
    hp_wide miss = miss_of(&goal->along, along);
    if (!hp_any(hp_less(miss, hp_get(step, HP_GOAL_MISS)))) return;
    hp_wide aside = miss_of(&goal->across, across);
    if (goal->by_section) {
        hp_wide sides[4];
        hp_read_row(step->context,
                    hp_row_of(step->context, hp_wclamp(along, goal->s_min, goal->s_max)),
                    offsetof(hp_road_row, goal_right), sides);
        aside = hp_positive(
            hp_wmax(sides[0] - across, across - sides[1]) * (1 / goal->across.spare) + side_miss);
    }
    hp_wide chord =
        hp_wsqrt(hp_wsquare(center.cos - goal->yaw_cos) + hp_wsquare(center.sin - goal->yaw_sin));
    hp_wide speed = hp_get(step, HP_SPEED) + hp_get(step, HP_ACCEL) * shift;
    miss = hp_wmax(hp_wmax(miss, aside),
                   hp_wmax(miss_of(&goal->speed, speed), miss_of(&goal->yaw, chord)));
    hp_set(step, HP_GOAL_MISS, hp_wmin(hp_get(step, HP_GOAL_MISS), miss));
}

#endif
