/* Li's speed profile, for the kernels: a trapezoid whose two ramps are cubics in time. */
#ifndef HP_PLAN_LATTICE_TRAPEZOID_H
#define HP_PLAN_LATTICE_TRAPEZOID_H

#include "plan/lattice/cover.h"

/* In scaled m/s: it stops rather than creep more slowly. */
static const float least_top_speed = 0.6F;
static const float least_speed_gain = 0.5F; /* m/s: worth a ramp up before the ramp down */
/* In seconds: a last ramp takes the first, plus 1 s for each m/s up to the second, so that it stays
 * smooth.
 */
static const float shortest_last_ramp = 0.2F, longest_forced_ramp = 0.8F;

typedef struct trapezoid {
    hp_wide top, end_speed;
    hp_wide first_time, second_start, second_time;
} trapezoid;

/* Li (17), solved for the time. */
HP_INLINE hp_wide ramp_time(float speed, float accel, hp_wide end_speed, hp_wide distance) {
    hp_wide mean = (speed + end_speed) / 2;
    return 2 * distance /
           (mean + hp_wsqrt(hp_positive(mean * mean + accel * distance / 3)) + 1e-6F);
}

HP_INLINE trapezoid make_trapezoid(const hp_candidate_set *set, const hp_lattice_profile *profile,
                                   int first) {
    const float v0 = set->speed, up = 0.5F / profile->accel, down = 0.5F / profile->decel;
    /* The first two limits. Above the second already, it is met on the way down to the bend. */
    hp_wide top = hp_wmin(hp_splat(profile->speed),
                          hp_wmax(hp_load(set->paths.bend_speed + first), hp_splat(v0)));
    /* The trapezoid ends at whichever comes first under braking: a bend, a stop, or the goal. */
    hp_wide end = hp_load(set->paths.slow_at + first);
    hp_wide end_speed = hp_load(set->paths.slow_speed + first);
    const hp_wide others[2][2] = {{hp_splat(profile->end), hp_splat(profile->end_speed)},
                                  {hp_load(set->paths.stop + first), hp_splat(0)}};
    for (int i = 0; i < 2; i++) {
        hp_mask sooner = hp_less(others[i][0] + hp_wsquare(others[i][1]) * down,
                                 end + hp_wsquare(end_speed) * down) |
                         (hp_less(top, end_speed) & hp_below(others[i][0], HP_FAR / 2));
        top = hp_select(sooner, hp_wmin(top, hp_wmax(end_speed, hp_splat(v0))), top);
        end = hp_select(sooner, others[i][0], end);
        end_speed = hp_select(sooner, others[i][1], end_speed);
    }
    end = hp_positive(end);
    end_speed = hp_wmin(end_speed, top);
    /* The third limit: (13) and (14), leaving room to hold the top for the stable time. */
    float stable = (float)set->settings->stable_time;
    hp_wide room = end - (float)set->settings->response_time * v0;
    hp_wide reach = hp_positive(room + v0 * v0 * up + hp_wsquare(end_speed) * down);
    hp_wide third =
        (hp_wsqrt(stable * stable + 4 * (up + down) * reach) - stable) / (2 * (up + down));
    third = hp_where(hp_above(third, least_top_speed * set->scale), third);
    top = hp_wmax(hp_wmin(top, hp_wmax(third, hp_splat(v0))), end_speed);
    hp_wide change = top * top - v0 * v0;
    hp_wide first_time =
        hp_wmax(ramp_time(v0, set->accel, top, hp_wmax(change * up, -change * down)),
                hp_splat(profile->ramp_time));
    hp_wide second_length = (top * top - hp_wsquare(end_speed)) * down;
    hp_wide level =
        room - second_length - first_time * ((v0 + top) / 2 + first_time * set->accel / 12);
    /* With no room for a level top, one ramp runs from now to the end. */
    hp_mask late =
        hp_below(level, 0) & hp_below(end_speed, v0) & hp_below(third, v0 + least_speed_gain);
    hp_wide direct =
        hp_wmax(ramp_time(v0, set->accel, end_speed, end),
                hp_wmin(v0 - end_speed + shortest_last_ramp, hp_splat(longest_forced_ramp)));
    return (trapezoid){hp_select(late, end_speed, top), end_speed,
                       hp_select(late, direct, first_time),
                       first_time + hp_positive(level) / (top + 1e-3F),
                       hp_wmax((top - end_speed) / profile->decel, hp_splat(profile->ramp_time))};
}

/* Li (16). */
HP_INLINE hp_wide trapezoid_speed(const hp_candidate_set *set, const trapezoid *shape, float time) {
    hp_wide u = hp_wmin(time / shape->first_time, hp_splat(1));
    hp_wide w = hp_wclamp((time - shape->second_start) / shape->second_time, 0, 1);
    return hp_positive(shape->top +
                       hp_wsquare(1 - u) * ((set->speed - shape->top) * (1 + 2 * u) +
                                            set->accel * shape->first_time * u) +
                       (shape->end_speed - shape->top) * w * w * (3 - 2 * w));
}

#endif
