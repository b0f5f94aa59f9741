#include "plan/lane_change/target_state.h"
#include "motion/speed_profile.h"

/* Times the standstill gap, so that at rest it is not on the limit. */
static const double rest_gap_factor = 1.25;
/* A share of the shortest lane change, left behind something fixed. */
static const double pull_out_share = 0.6;
static const double tolerated_headway = 0.75; /* the share of the time gap that is left as it is */
static const double dropping_back = 0.93;     /* of the lead's speed, to open a shorter gap */
static const double rest_speed = 0.05;        /* m/s, scaled */
/* Seconds at the present speed, within which a stop is made in one go. */
static const double stop_time = 3;
static const double last_creep = 0.2; /* m, scaled, that it may still roll from rest */

/* The end speed v at which (start + v) time / 2 + v headway + v² / (2 decel) = room. */
static double speed_within(const hp_situation *situation, double time, double room,
                           double headway) {
    double decel = situation->scene->setup->settings->drive.decel;
    double delay = decel * (time / 2 + headway);
    double left = room - situation->start.s.rate * time / 2;
    return left > 0 ? hp_speed_before(delay, decel, left) - delay : 0;
}

hp_target_state hp_target_state_after(const hp_situation *situation, double time,
                                      const hp_car *lead, double stop, double headway) {
    double decel = situation->scene->setup->settings->drive.decel;
    double start = situation->start.s.rate;
    double speed = hp_min(situation->behavior.speed, situation->speed_limits[hp_knot_at(time)]);
    speed = hp_min(speed, speed_within(situation, time, stop, 0));
    if (lead) {
        hp_car_state at = hp_car_at(lead, time);
        double lead_speed = hp_max(at.speed, 0);
        /* Behind something fixed, it leaves room to pull out. */
        bool fixed = lead->forecast->obstacle.type == HP_OBSTACLE_FIXED;
        double gap = rest_gap_factor * situation->spacing.standstill +
                     (fixed ? pull_out_share * hp_shortest_change(situation) : 0);
        double place = at.s - at.touch_along - gap;
        double room = place + hp_braking_distance(lead_speed, decel);
        double least = hp_min(headway, situation->spacing.headway);
        double behind = speed_within(situation, time, room, lead->forecast->stands ? 0 : headway);
        /* A gap that is a little short is left so, and a shorter one is opened slowly. */
        behind =
            hp_max(behind, hp_min(speed_within(situation, time, room, tolerated_headway * headway),
                                  lead_speed));
        behind = hp_max(
            behind, hp_min(speed_within(situation, time, room, least), dropping_back * lead_speed));
        speed = hp_min(speed, behind);
        if (lead_speed < rest_speed * situation->scale || behind <= 0) stop = hp_min(stop, place);
    }
    /* A stop that is near is made in one go, or the vehicle would creep up to it for ever. */
    if (speed > rest_speed * situation->scale && stop > stop_time * start)
        return (hp_target_state){(start + speed) / 2 * time, speed, false};
    return (hp_target_state){hp_max(hp_min(stop, stop_time * start + last_creep * situation->scale),
                                    hp_braking_distance(start, 2 * decel)),
                             0, true};
}
