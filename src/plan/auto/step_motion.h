/* A step of the bicycle model under a motion primitive. For the kernel. */
#ifndef HP_PLAN_AUTO_STEP_MOTION_H
#define HP_PLAN_AUTO_STEP_MOTION_H

#include "plan/auto/step.h"

/* What the grip leaves in one direction when the other takes `used`; never less than `least`. */
HP_INLINE hp_wide spare_grip(const hp_step_limits *limits, hp_wide used, float least) {
    return hp_wsqrt(hp_wmax(limits->grip * limits->grip - used * used, hp_splat(least * least)));
}

HP_INLINE hp_wide next_accel(const hp_step *step) {
    const float least_grip = 2;       /* m/s², so that a skidding start can still brake */
    const float top_speed_gain = 2;   /* 1/s */
    const float urgent_gain = 5;      /* 1/s: more jerk for each m/s² asked beyond comfort */
    const float easing_jerk = 2.5F;   /* m/s³, with which the brakes ease off on coming to rest */
    const float holding_decel = 0.3F; /* m/s², so that it does come to rest */
    const hp_step_limits *limits = step->limits;
    hp_wide speed = hp_get(step, HP_SPEED), accel = hp_get(step, HP_ACCEL);
    hp_wide wanted =
        hp_get(step, HP_HELD_ACCEL) + hp_get(step, HP_DRIVEN) * hp_get(step, HP_DRIVER_ACCEL);
    hp_mask urgent = hp_above(hp_get(step, HP_URGENT) + limits->hurried, 0);
    wanted =
        hp_select(urgent, wanted, hp_wclamp(wanted, -limits->comfort_decel, limits->comfort_accel));
    hp_wide grip = spare_grip(limits, speed * speed * hp_get(step, HP_CURVATURE), least_grip);
    hp_wide engine =
        limits->engine * limits->power_speed / hp_wmax(speed + 1, hp_splat(limits->power_speed));
    wanted = hp_wmin(hp_wmin(wanted, (limits->top_speed - speed) * top_speed_gain),
                     hp_wmin(engine, grip));
    wanted = hp_wmax(wanted, hp_wmax(-grip, hp_splat(-limits->brake)));
    hp_wide urgency = hp_woutside(wanted, -limits->comfort_decel, limits->comfort_accel);
    hp_wide soon = hp_positive(speed + accel * limits->period);
    hp_wide eased = -hp_wsqrt(2 * easing_jerk * soon + holding_decel * holding_decel) - urgency;
    urgency = hp_wmax(urgency, hp_woutside(accel, -limits->comfort_decel, limits->comfort_accel));
    wanted = hp_wmax(wanted, eased);
    /* An urgent acceleration that is far from the present one is wanted soon. */
    urgency += hp_where(urgent, hp_positive(hp_wabs(wanted - accel) - limits->comfort_accel) / 2);
    hp_wide change = (limits->jerk + urgent_gain * urgency) * limits->period;
    return hp_wmax(hp_wmin(wanted, accel + change), hp_wmax(accel - change, -grip));
}

/* The steering law's gain for each metre: its bandwidth over the speed. At a crawl it is held to
 * what the body's length and the steering's rate can follow. */
HP_INLINE hp_wide steering_gain(const hp_step *step, hp_wide speed) {
    const float typical_offset = 0.6F; /* m, scaled */
    const float crawl_share = 0.55F;   /* blends the two speeds, so that the gain has no kink */
    const hp_step_limits *limits = step->limits;
    hp_wide bandwidth = hp_get(step, HP_BANDWIDTH);
    hp_wide by_rate =
        hp_wsqrt(bandwidth * (typical_offset * limits->scale * limits->period / limits->turn));
    hp_wide slowest = bandwidth * hp_wmax(hp_splat(limits->half_length), by_rate);
    return bandwidth / hp_wmax(speed, crawl_share * slowest + (1 - crawl_share) * speed);
}

/* A third-order law, which closes on the offset with next to no overshoot. */
HP_INLINE hp_wide next_curvature(const hp_step *step, hp_wide speed, hp_wide accel,
                                 hp_wide distance) {
    /* The cascade's three gains, which give Bessel poles at the bandwidth. */
    const float offset_gain = 0.405F, heading_gain = 1.02F, curvature_gain = 2.43F;
    const float steepest_approach = 0.55F; /* the sine of the angle to the line */
    const float lock_gain = 0.8F;          /* the share of the rate that steering near lock adds */
    const float least_square_speed = 1e-3F;
    const hp_step_limits *limits = step->limits;
    hp_wide curvature = hp_get(step, HP_CURVATURE), error = hp_get(step, HP_HEADING_ERROR);
    hp_wide gain = steering_gain(step, speed);
    hp_wide extra = curvature - hp_get(step, HP_STEER);
    hp_wide approach = hp_wclamp(offset_gain * gain *
                                     (hp_aim_of(step) - hp_get(step, HP_D) - error * distance / 2),
                                 -steepest_approach, steepest_approach);
    hp_wide pull = curvature_gain * limits->period * hp_get(step, HP_BANDWIDTH);
    hp_wide change = hp_get(step, HP_STEER_SLOPE) * distance +
                     pull / (1 + pull / 2) *
                         (heading_gain * gain * (approach - error - extra * distance / 2) - extra);
    hp_wide most = hp_wmin(spare_grip(limits, accel, 1) / (speed * speed + least_square_speed),
                           hp_splat(limits->lock));
    hp_wide wanted = hp_wmin(hp_wmax(curvature + change, -most), most);
    hp_wide turn = limits->turn * (1 + lock_gain * hp_wsquare(limits->wheelbase * curvature));
    return hp_wmin(hp_wmax(wanted, curvature - turn), curvature + turn);
}

/* The jerk is constant over the step, so that the acceleration has no jumps. */
HP_INLINE void move(hp_step *step) {
    const float resting_speed = 0.01F; /* m/s: braking below this ends at rest */
    const hp_step_limits *limits = step->limits;
    hp_wide speed_before = hp_get(step, HP_SPEED), accel_before = hp_get(step, HP_ACCEL);
    hp_wide curvature_before = hp_get(step, HP_CURVATURE);
    hp_wide accel = next_accel(step);
    hp_wide speed = speed_before + (accel_before + accel) * (limits->period / 2);
    hp_mask moves = hp_above(speed, resting_speed) | (hp_above(speed, 0) & hp_above(accel, 0));
    speed = hp_where(moves, speed);
    accel = hp_where(moves, accel);
    hp_wide distance = (speed_before + speed) * (limits->period / 2);
    /* At rest the wheels turn only to pull out. */
    hp_mask steers = hp_above(distance, 0) |
                     hp_above(hp_wabs(hp_aim_of(step) - hp_get(step, HP_D)), limits->half_width);
    hp_wide curvature =
        hp_select(steers, next_curvature(step, speed, accel, distance), curvature_before);
    hp_wide_pose axle = {hp_get(step, HP_X), hp_get(step, HP_Y), hp_get(step, HP_COS),
                         hp_get(step, HP_SIN)};
    axle = hp_wide_roll(axle, distance, curvature_before, curvature);
    step->s_before = hp_get(step, HP_S);
    step->jerk = (accel - accel_before) * (1 / limits->period);
    step->swerve = (curvature - hp_get(step, HP_STEER) - hp_get(step, HP_STEER_SLOPE) * distance) *
                   speed * speed;
    step->swing =
        (curvature * speed - curvature_before * speed_before) * (limits->axle / limits->period);
    step->lateral_accel = hp_wabs(curvature * speed * speed + step->swing);
    hp_set(step, HP_X, axle.x);
    hp_set(step, HP_Y, axle.y);
    hp_set(step, HP_COS, axle.cos);
    hp_set(step, HP_SIN, axle.sin);
    hp_set(step, HP_S, step->s_before + distance);
    hp_set(step, HP_SPEED, speed);
    hp_set(step, HP_ACCEL, accel);
    hp_set(step, HP_CURVATURE, curvature);
}

#endif
