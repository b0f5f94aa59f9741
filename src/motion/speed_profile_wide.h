/* Stopping at a point, for kernels. */
#ifndef HP_MOTION_SPEED_PROFILE_WIDE_H
#define HP_MOTION_SPEED_PROFILE_WIDE_H

#include "math/wide.h"

/* As hp_stopping_decel. `room` must be above 0. */
HP_INLINE hp_wide hp_wide_stopping_decel(hp_wide speed, hp_wide room) {
    return speed * speed / (2 * room);
}

/* Speeds up until stopping in `room` takes `decel`, and then brakes just that hard. */
HP_INLINE hp_wide hp_wide_accel_to_stop(hp_wide speed, hp_wide room, float accel, float decel,
                                        float scale) {
    const float lag = 0.25F;    /* s, before the brakes bite */
    const float arrival = 0.2F; /* m²/s², scaled: as if this fast, so that it does not creep */
    const float least_room = 1e-3F; /* m */
    const float reserve = 1.1F;     /* times the braking that is needed, once that is too much */
    const float crawl_gain = 4;     /* 1/s: at a crawl, an overrun is not worth hard braking */
    /* Of `decel`: near the stop it counts on no more acceleration, or a limit on jerk makes it
     * hunt. */
    const float near_share = 0.5F;
    hp_wide needed = (speed * speed + arrival * scale) /
                     (2 * hp_wmax(room - lag * speed, hp_wmax(room / 2, hp_splat(least_room))));
    hp_wide hardest = -reserve * hp_wmin(needed, crawl_gain * speed + 1);
    hp_wide share = needed * (1 / decel);
    hp_wide gain = hp_wmax(accel * (1 - share), hp_splat(hp_minf(accel, near_share * decel)));
    return hp_wmax(gain - (gain + decel) * share * share, hardest);
}

#endif
