#include "plan/lane_change/lanes.h"
#include "motion/speed_profile.h"
#include "plan/usable_road.h"

/* How far it looks: a distance in metres, scaled, plus a time at its speed. */
static const double sight_distance = 25, sight_time = 2;  /* for cars */
static const double route_distance = 40, route_time = 10; /* for a lane's end */
static const double other_lane_sight = 1.5;               /* times as far as in its own */

/* A lane ends where it jumps sideways, or narrows. */
static const double lane_jump = 0.45;     /* of its width */
static const double narrowest_lane = 1.2; /* of the vehicle's */

/* What a lane that leaves the route costs, when it is about to. */
static const double stray_cost = 20;

/* Cars further off than this have no say. Another lane is searched further, so that the vehicle
 * does not move into it only to find a reason to leave. */
static double sight(const hp_situation *situation, double closing, bool own) {
    double decel = situation->scene->setup->settings->drive.decel;
    return (own ? 1 : other_lane_sight) *
           (sight_distance * situation->scale + sight_time * situation->start.s.rate +
            hp_braking_distance(hp_max(closing, 0), decel));
}

static void find_neighbors(const hp_situation *situation, bool own, hp_lane_option *lane) {
    double speed = situation->start.s.rate;
    for (int i = 0; i < situation->car_count; i++) {
        const hp_car *car = &situation->cars[i];
        const hp_car_state *now = &car->at[0];
        if (car->first > 0 ||
            fabs(now->d - lane->target) >
                now->touch_across + situation->settings->side_margin * situation->scale ||
            fabsf(now->speed_across) > fabsf(now->speed) + situation->scale ||
            fabsf(now->s) > sight(situation, now->s > 0 ? speed - now->speed : 0, own))
            continue;
        const hp_car **nearest = now->s > 0 ? &lane->lead : &lane->follower;
        if (!*nearest || fabsf(now->s) < fabsf((*nearest)->at[0].s)) *nearest = car;
    }
}

static double nearness(const hp_situation *situation, const hp_car *car) {
    double scale = situation->scale;
    return situation->settings->mass_weight * car->forecast->obstacle.mass / hp_square(scale) /
           hp_max(fabsf(car->at[0].s), scale);
}

/* Yan (13) without its last term. No car makes a lane better than an empty one. */
static double traffic_potential(const hp_situation *situation, const hp_lane_option *lane,
                                bool own) {
    const hp_lane_change_settings *c = situation->settings;
    double speed = situation->start.s.rate;
    double unit = 1 / situation->scale;
    double potential = -c->lead_speed_weight * (situation->behavior.speed - speed) * unit;
    const hp_car *lead = lane->lead;
    const hp_car *follower = lane->follower;
    if (lead)
        potential = nearness(situation, lead) +
                    hp_max(potential, -unit * (c->lead_speed_weight * (lead->at[0].speed - speed) +
                                               c->lead_accel_weight * lead->accel));
    if (own || !follower) return potential;
    const hp_car_state *rear = &follower->at[0];
    if (lead &&
        lead->at[0].s - rear->s <= lead->at[0].touch_along + rear->touch_along +
                                       hp_gap_ahead(&situation->spacing, speed, lead->at[0].speed) +
                                       hp_gap_behind(&situation->spacing, rear->speed))
        return INFINITY;
    return potential + nearness(situation, follower) +
           unit * hp_max(c->follower_speed_weight * (rear->speed - speed) +
                             c->follower_accel_weight * follower->accel,
                         0);
}

/* Follows a lane ahead by its offset, and prices it if it ends or misses the goal. */
static double route_potential(const hp_situation *situation, hp_lane_option *lane) {
    enum { LOOKS = 40 };
    const hp_corridor *corridor = situation->scene->setup->corridor;
    double origin = situation->scene->frenet.s;
    double speed = situation->start.s.rate;
    double reach = route_distance * situation->scale + route_time * speed;
    double center = lane->center;
    for (int i = 1; i <= LOOKS; i++) {
        double ahead = reach * i / LOOKS;
        const hp_section *section = hp_corridor_section(corridor, origin + ahead);
        int index = hp_section_lane(section, center);
        bool ends =
            fabs(section->lane_center[index] - center) > lane_jump * lane->width ||
            section->lane_width[index] < narrowest_lane * situation->scene->setup->vehicle->width;
        if (!ends && index == section->route_lane) return 0;
        center = section->lane_center[index];
        if (ahead < speed + situation->scene->setup->vehicle->length && !ends)
            lane->target = center;
        bool misses = corridor->goal.has_place && origin + ahead > corridor->goal.s_min &&
                      hp_outside(center, corridor->goal.d_min, corridor->goal.d_max) > 0;
        if (ends) lane->end = ahead - reach / LOOKS;
        lane->strays = ends || misses;
        if (lane->strays) return stray_cost * (1 - ahead / reach);
    }
    return 0;
}

void hp_lanes_rank(const hp_situation *situation, double target, hp_lane_choice *choice) {
    const hp_scene *scene = situation->scene;
    const hp_section *section = hp_corridor_section(scene->setup->corridor, scene->frenet.s);
    HP_ASSERT(section->lane_count > 0 && section->lane_count <= HP_MAX_LANES);
    choice->count = section->lane_count;
    choice->own = hp_section_lane(section, scene->frenet.d);
    choice->aimed = hp_section_lane(section, target);
    for (int i = 0; i < choice->count; i++) {
        hp_lane_option *lane = &choice->lanes[i];
        *lane = (hp_lane_option){
            .center = section->lane_center[i], .width = section->lane_width[i], .end = INFINITY};
        if (i != section->route_lane) {
            lane->target = lane->center;
            lane->potential = route_potential(situation, lane);
            /* The further from the route, the worse. */
            lane->potential *= 0.5 + 0.5 * fabs((double)i - section->route_lane);
        }
        find_neighbors(situation, i == choice->own, lane);
        double crossed = i == choice->aimed ? 0 : fabs((double)i - choice->own);
        lane->potential += traffic_potential(situation, lane, i == choice->own) +
                           situation->settings->change_weight * crossed * crossed * crossed;
        if (!hp_lane_is_open(scene, scene->frenet.s, i)) lane->potential = INFINITY;
        /* Of equals, the one on the left comes first. */
        int rank = i;
        for (; rank > 0 && choice->lanes[choice->order[rank - 1]].potential >= lane->potential;
             rank--)
            choice->order[rank] = choice->order[rank - 1];
        choice->order[rank] = i;
    }
}
