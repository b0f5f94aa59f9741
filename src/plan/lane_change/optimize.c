#include "plan/lane_change/optimize.h"
#include "plan/usable_road.h"

static const double shortest_remainder = 0.8; /* s, of a lane change under way */
/* A share of the speed at which a lane change is planned in time. */
static const double least_speed_share = 0.5;
/* In s, and in scaled m/s: what a slow lane change may gain from its start. */
static const double accel_fade_time = 0.5, speed_slack = 0.1;

/* Durations tried for a stop, as shares of that of even braking; and their bounds, s. */
/* Five of them. */
static const double quickest_stop = 0.8, stop_step = 0.2, shortest_stop = 0.2, longest_stop = 6;

/* Each further try is shorter by this share. */
static const double duration_step = 0.25; /* of follow_duration */
static const double length_step = 0.2;    /* of the shortest lane change */

/* The speed is planned over this long, or less if that is infeasible, s. */
static const double follow_duration = 4;

static hp_lateral_motion lateral_over_distance(const hp_situation *situation, double target,
                                               double length) {
    return (hp_lateral_motion){
        hp_quintic_between(hp_frenet_start_path(situation->scene), (hp_jet){target, 0, 0}, length),
        true, 0, target};
}

/* Yan (20), and the lateral half of (22). */
static bool is_comfortable(const hp_situation *situation, const hp_quintic *across, double limit) {
    enum { CHECKS = 16 };
    const hp_scene *scene = situation->scene;
    hp_span road = hp_usable_body_span(scene, scene->frenet.s, situation->tracking_margin);
    hp_jet start = situation->start.d;
    double end = hp_quintic_at(across, across->span).value;
    for (int i = 1; i < CHECKS; i++) {
        hp_jet d = hp_quintic_at(across, across->span * i / CHECKS);
        if (fabs(d.accel) > hp_max(limit, fabs(start.accel)) ||
            d.value > hp_max(road.left, hp_max(start.value, end)) ||
            d.value < hp_min(road.right, hp_min(start.value, end)))
            return false;
    }
    return true;
}

static hp_target_state target_state_in(const hp_situation *situation, const hp_safe_zone *zone,
                                       const hp_limits *limits, double duration, double headway) {
    const hp_car *lead = zone->at[hp_mini(hp_knot_at(duration), zone->last)].lead;
    return hp_target_state_after(situation, duration, lead,
                                 limits->stop - HP_STOP_SLACK * situation->scale, headway);
}

/* Yan (28). */
static void consider(hp_end_solver *solver, const hp_situation *situation,
                     const hp_end_problem *problem, const hp_lateral_motion *lateral,
                     double lateral_cost, hp_maneuver *best) {
    const hp_lane_change_settings *settings = situation->settings;
    double cost = lateral_cost + settings->style * problem->duration / settings->max_time;
    if (cost >= best->cost) return;
    hp_quintic along;
    cost += hp_end_solve(solver, situation, problem, &along);
    if (cost < best->cost)
        *best =
            (hp_maneuver){along, situation->scene->start.time, situation->scene->frenet.s, *lateral,
                          cost,  problem->wanted.speed};
}

/* Yan (16), (29) and IV-B. */
static void change_lanes(hp_end_solver *solver, const hp_situation *situation,
                         const hp_request *request, hp_maneuver *best) {
    const hp_lane_change_settings *settings = situation->settings;
    double shortest = hp_max(settings->min_time - request->spent, shortest_remainder);
    double longest = hp_max(settings->max_time - request->spent, settings->min_time);
    double headway = request->aborts ? settings->follow_time : settings->headway;
    hp_limits limits = request->limits;
    limits.slowest = least_speed_share * hp_shortest_change(situation) / settings->min_time;
    for (int i = 0; i <= settings->samples; i++) {
        double duration = hp_lerp(shortest, longest, (double)i / settings->samples);
        hp_lateral_motion lateral = {
            hp_quintic_between(situation->start.d, (hp_jet){request->target, 0, 0}, duration),
            false, 0, request->target};
        if (!is_comfortable(situation, &lateral.quintic, limits.lateral_accel)) continue;
        hp_safe_zone zone;
        hp_safe_zone_find(situation, &lateral, &limits.margins, hp_max(duration, limits.horizon),
                          &zone);
        hp_end_problem problem = {duration, &limits, &zone,
                                  target_state_in(situation, &zone, &limits, duration, headway),
                                  true};
        double jerk = hp_quintic_jerk_product(&lateral.quintic, &lateral.quintic);
        if (!problem.wanted.stops)
            consider(solver, situation, &problem, &lateral,
                     settings->across_weight * jerk / hp_square(situation->scale), best);
    }
}

/* Yan's Remark 3: only the speed is planned. */
static void follow(hp_end_solver *solver, const hp_situation *situation, const hp_request *request,
                   hp_lateral_motion lateral, hp_maneuver *best) {
    const hp_lane_change_settings *settings = situation->settings;
    hp_limits limits = request->limits;
    double speed = situation->start.s.rate;
    double sharpness = hp_min(lateral.quintic.span / hp_shortest_change(situation), 1);
    if (request->changes)
        limits.fastest = hp_max(hp_square(sharpness) * lateral.quintic.span / settings->min_time,
                                speed + hp_max(situation->start.s.accel, 0) * accel_fade_time +
                                    speed_slack * situation->scale);
    hp_safe_zone zone;
    hp_safe_zone_find(situation, &lateral, &limits.margins, limits.horizon, &zone);
    /* It does not pull out only to be stuck behind the car that it meant to pass. */
    const hp_car *lead = zone.at[zone.last].lead;
    if (request->changes && !request->aborts && !request->kept && lead && lead->forecast->stands &&
        fabs(lead->at[zone.last].d - request->target) > lead->at[zone.last].touch_across)
        return;
    hp_end_problem problem = {
        follow_duration, &limits, &zone,
        target_state_in(situation, &zone, &limits, follow_duration, settings->follow_time), false};
    if (problem.wanted.stops) {
        /* From braking that grows to braking that fades out. */
        double even = speed > 0 ? 2 * problem.wanted.s / speed : 1;
        for (int i = 0; i < 5; i++) {
            problem.duration =
                hp_clamp(even * (quickest_stop + stop_step * i), shortest_stop, longest_stop);
            consider(solver, situation, &problem, &lateral, 0, best);
        }
    }
    for (int i = 0; i < 4 && best->cost == INFINITY; i++) {
        problem.duration = follow_duration * (1 - duration_step * i);
        problem.wanted =
            target_state_in(situation, &zone, &limits, problem.duration, settings->follow_time);
        consider(solver, situation, &problem, &lateral, 0, best);
    }
}

bool hp_maneuver_find(hp_end_solver *solver, const hp_situation *situation,
                      const hp_request *request, hp_maneuver *best) {
    double length = situation->start.s.rate * situation->settings->min_time;
    double shortest = hp_shortest_change(situation);
    best->cost = INFINITY;
    if (request->kept) {
        follow(solver, situation, request, *request->kept, best);
    } else if (!request->changes) {
        follow(solver, situation, request,
               lateral_over_distance(situation, request->target, hp_max(length, shortest)), best);
    } else if (length >= shortest) {
        change_lanes(solver, situation, request, best);
    } else {
        /* At walking pace, a quintic in time would need more than full lock. */
        for (int i = 0;
             i < 3 && best->cost == INFINITY && shortest * (1 - length_step * i) > length; i++)
            follow(
                solver, situation, request,
                lateral_over_distance(situation, request->target, shortest * (1 - length_step * i)),
                best);
    }
    return best->cost < INFINITY;
}
