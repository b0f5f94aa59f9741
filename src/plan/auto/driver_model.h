/* The driver model: it cruises, slows for bends, follows the vehicle ahead and stops where it has
 * to. For the kernel. */
#ifndef HP_PLAN_AUTO_DRIVER_MODEL_H
#define HP_PLAN_AUTO_DRIVER_MODEL_H

#include "motion/speed_profile_wide.h"
#include "plan/auto/step.h"

HP_INLINE hp_lead no_lead(void) {
    const float any_speed = 1e3F; /* m/s */
    return (hp_lead){.gap = hp_splat(HP_AUTO_FAR), .speed = hp_splat(any_speed)};
}

/* Where across the road the vehicle will be by the time that it has closed a gap. */
HP_INLINE hp_wide offset_on_arrival(const hp_step *step, hp_wide gap, float other_speed) {
    const float least_closing_share = 0.3F, least_closing = 2; /* of the speed; m/s, scaled */
    /* The steering law's response to a new aim, as a ramp over time times bandwidth. */
    const float response_delay = 0.6F, response_slope = 0.3F;
    const hp_step_limits *limits = step->limits;
    hp_wide speed = hp_get(step, HP_SPEED);
    hp_wide closing =
        hp_wmax(speed - other_speed, least_closing_share * speed + least_closing * limits->scale);
    hp_wide share = hp_wclamp(
        (gap * hp_get(step, HP_BANDWIDTH) / closing - response_delay) * response_slope, 0, 1);
    hp_wide front = hp_get(step, HP_D) + hp_get(step, HP_HEADING_ERROR) * limits->half_length;
    return front + (hp_aim_of(step) - front) * share;
}

/* Takes step->obstacle as the lead where it is nearer, and too near to the side to be passed. */
HP_INLINE void consider_as_lead(hp_step *step) {
    const float least_side_gap = 0.1F; /* m, scaled */
    const float margin_share = 0.8F;   /* so that passing at the margin itself is not following */
    const hp_obstacle_view *other = step->obstacle;
    const hp_step_limits *limits = step->limits;
    hp_lead *lead = &step->lead;
    hp_wide gap = other->s - other->half_along - limits->half_length - hp_get(step, HP_S);
    hp_mask leads = hp_above(gap, -limits->half_length) & hp_less(gap, lead->gap);
    if (!other->can_lead || !hp_any(leads)) return;
    float side_gap = hp_maxf(least_side_gap * limits->scale,
                             other->speed_along < 0 ? 0 : margin_share * other->margin.least);
    hp_wide aside = hp_wabs(other->d - offset_on_arrival(step, gap, other->speed_along));
    leads &= hp_below(aside, other->half_across + limits->half_width + side_gap);
    lead->gap = hp_select(leads, gap, lead->gap);
    lead->speed = hp_select(leads, hp_splat(hp_maxf(other->speed_along, 0)), lead->speed);
    lead->weight = hp_select(leads, hp_splat(other->weight), lead->weight);
    lead->standoff = hp_select(leads, hp_splat(other->standoff), lead->standoff);
    lead->is_guess = hp_select(leads, hp_splat(other->uncertainty > 0), lead->is_guess);
}

HP_INLINE hp_wide accel_on_free_road(const hp_step *step) {
    const float cruise_gain = 0.8F, bend_gain = 1.2F; /* 1/s */
    const float most_overspeed = 1.2F; /* the braking ramp is scaled by the speed, up to this */
    const float least_speed = 0.1F;    /* m/s */
    const float resting_aim = -1.5F;   /* m/s: in place of 0, which it would only approach */
    const hp_step_limits *limits = step->limits;
    hp_wide speed = hp_get(step, HP_SPEED);
    float aim = limits->wanted_speed > 0 ? limits->wanted_speed : resting_aim;
    hp_wide cruise = hp_wclamp(cruise_gain * (aim - speed), -limits->decel, limits->accel);
    hp_wide ramp = step->safe_accel *
                   hp_wmin(speed / (step->safe_speed + least_speed), hp_splat(most_overspeed));
    return hp_wmin(cruise, hp_wmax(ramp + bend_gain * (step->safe_speed - speed),
                                   hp_splat(-limits->comfort_decel)));
}

/* Sets HP_DRIVER_ACCEL, and what the state promises for later. */
HP_INLINE void drive(hp_step *step) {
    const float standing_speed = 0.05F; /* m/s */
    const float least_gap = 0.1F;       /* m, scaled */
    /* At a gap that is short but not closing, the IDM is kept to this braking, m/s², plus this many
     * times what the closing needs. */
    const float gap_opening_decel = 1, closing_factor = 1.3F;
    const float firm_share =
        0.75F; /* of comfortable braking: the most just to keep the wanted gap */
    const float halt_overrun = 0.6F; /* m, scaled */
    const float closing_time = 6;    /* s, over which spare gap counts as spare speed */
    const hp_step_limits *limits = step->limits;
    const hp_lead *lead = &step->lead;
    hp_wide speed = hp_get(step, HP_SPEED);
    hp_wide to_halt = step->context->halts[limits->step] - hp_get(step, HP_S);
    hp_mask stands = hp_below(lead->speed, standing_speed);
    hp_wide room =
        hp_wmin(to_halt, hp_select(stands, lead->gap - limits->idm.standstill - lead->standoff,
                                   hp_splat(HP_AUTO_FAR)));
    step->room = room;
    hp_wide hard_room = hp_wmin(
        to_halt, hp_select(stands, lead->gap - limits->idm.standstill / 2, hp_splat(HP_AUTO_FAR)));
    hp_wide stop =
        hp_wmax(hp_wide_accel_to_stop(speed, room, limits->accel, limits->decel, limits->scale),
                hp_wmin(hp_wide_accel_to_stop(speed, hard_room, limits->accel, limits->decel,
                                              limits->scale),
                        hp_splat(-firm_share * limits->comfort_decel)));
    /* A halt lies short of its stop. With no hurry, that room is used up before braking is harsh.
     */
    hp_wide to_stop =
        hp_wmax(to_halt + halt_overrun * limits->scale, hp_splat(least_gap * limits->scale));
    hp_wide most = hp_wmax(hp_wide_stopping_decel(speed, to_stop), hp_splat(limits->comfort_decel));
    if (step->context->hurry == 0)
        stop = hp_select(hp_less(room, to_halt), stop, hp_wmax(stop, -most));
    hp_wide gap = hp_wmax(lead->gap, hp_splat(least_gap * limits->scale));
    hp_wide needed = hp_wide_stopping_decel(hp_positive(speed - lead->speed),
                                            hp_wmax(gap - limits->idm.standstill / 2, gap / 4));
    hp_wide follow = hp_wmax(hp_wide_idm_follow(&limits->idm, speed, gap, lead->speed),
                             -gap_opening_decel - closing_factor * needed);
    hp_set(step, HP_DRIVER_ACCEL,
           hp_wmin(hp_wmin(accel_on_free_road(step), stop), hp_select(stands, stop, follow)));
    hp_wide overrun = hp_wide_stopping_decel(
        speed, hp_wmax(to_halt + limits->scale, hp_splat(least_gap * limits->scale)));
    hp_set(step, HP_NEEDED_DECEL, hp_wmax(needed * lead->weight, overrun));
    /* Speed that a stop or a vehicle ahead will soon take away again is worth nothing later. If it
     * were, the vehicle would put off arriving. */
    hp_wide spare_way =
        hp_positive(to_halt - limits->wanted_speed * limits->wanted_speed / (2 * limits->decel));
    hp_wide spare_gap = hp_positive(lead->gap - limits->idm.standstill - lead->standoff -
                                    limits->idm.headway * lead->speed);
    hp_set(step, HP_SHORTFALL,
           hp_shortfall(step, hp_wmin(hp_wmin(speed, spare_way * (1 / closing_time)),
                                      lead->speed + spare_gap * (1 / closing_time))));
}

#endif
