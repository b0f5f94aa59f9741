#include "motion/margin.h"
#include "plan/guard/guard.h"
#include "plan/rollout.h"

/* An evasion closes on its offset in a few times this, s. */
static const double settle_time = 0.45;

/* Any contact counts as much as this squared speed, on top of its own, m²/s². */
static const double least_impact = 4;

/* Against an impact with a vehicle at the same relative speed. */
static const double vulnerable_weight = 10;
static const double edge_weight =
    3; /* what lies beyond an edge is not known, and an edge is sure */

/* A contact at the end of the horizon counts this much less than one now, since a later cycle may
 * still find a way out. It is small, so that a harder impact is never taken to gain time. */
static const double lateness_discount = 0.25;

static const double resting_speed = 0.01; /* m/s */

/* The last plan's curvature at the place that is `distance` on from the start. */
static double planned_curvature(const hp_scene *scene, double distance) {
    double curvature = scene->start.curvature;
    for (int i = 1; scene->previous && i < scene->previous->count && distance > 0; i++) {
        const hp_waypoint *point = &scene->previous->points[i];
        if (point->time <= scene->start.time) continue;
        distance -= fabs(point->speed) * HP_STEP;
        curvature = point->curvature;
    }
    return curvature;
}

/* Off the road, or in reverse, the corridor's line is no guide. The vehicle keeps to its last
 * plan's path, bent by `shift`, in the gear that it is in. */
static void roll_out_freely(const hp_scene *scene, double shift, double accel,
                            hp_trajectory *trajectory) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    double distance = 0;
    trajectory->count = hp_guard_steps(scene) + 1;
    trajectory->points[0] = scene->start;
    for (int i = 1; i < trajectory->count; i++) {
        const hp_waypoint *from = &trajectory->points[i - 1];
        double wanted = hp_min(accel, hp_accel_limit(vehicle, from->speed));
        if (scene->start.speed < 0) wanted = from->speed < 0 ? fabs(accel) : 0;
        distance += fabs(from->speed) * HP_STEP;
        double curvature = planned_curvature(scene, distance) + shift / (2 * vehicle->length);
        trajectory->points[i] = hp_roll_towards(scene->setup, from, curvature, wanted);
    }
    trajectory->points[0].accel = trajectory->points[1].accel;
}

static void roll_out(const hp_scene *scene, double offset, double accel,
                     hp_trajectory *trajectory) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    double s = scene->frenet.s;
    trajectory->count = hp_guard_steps(scene) + 1;
    trajectory->points[0] = scene->start;
    for (int i = 1; i < trajectory->count; i++) {
        const hp_waypoint *from = &trajectory->points[i - 1];
        double wanted =
            from->speed < 0 ? fabs(accel) : hp_min(accel, hp_accel_limit(vehicle, from->speed));
        bool rests = i > 1 && from->speed == 0 && from[-1].speed == 0;
        trajectory->points[i] =
            rests ? *from : hp_roll_step(scene->setup, from, offset, settle_time, wanted, &s);
        trajectory->points[i].time = from->time + HP_STEP;
    }
    trajectory->points[0].accel = trajectory->points[1].accel;
}

static double impact_of(const hp_scene *scene, hp_finding contact) {
    if (contact.fault == HP_FAULT_NONE) return 0;
    double lateness = contact.after / scene->setup->settings->guard.horizon;
    return (least_impact + hp_square(contact.speed)) * (1 - lateness_discount * lateness);
}

static bool hits_vulnerable(const hp_prediction *prediction, hp_finding contact) {
    for (int i = 0; i < prediction->count; i++)
        if (prediction->forecasts[i].obstacle.id == contact.obstacle)
            return hp_is_vulnerable(prediction->forecasts[i].obstacle.type);
    return false;
}

static double total_impact(const hp_scene *scene, const hp_trajectory *trajectory) {
    if (!scene->setup->settings->guard.enabled) return 0;
    hp_contacts contacts = hp_guard_contacts(scene, trajectory);
    double weight = hits_vulnerable(scene->prediction, contacts.obstacle) ? vulnerable_weight : 1;
    return edge_weight * impact_of(scene, contacts.edge) +
           weight * impact_of(scene, contacts.obstacle);
}

/* In widths of the vehicle, and fractions of its brakes. */
typedef struct evasion {
    double shift, accel, impact;
} evasion;

static void roll_out_evasion(const hp_scene *scene, evasion way, hp_trajectory *trajectory) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    double accel = way.accel * hp_brake_limit(vehicle);
    if (scene->start.speed < -resting_speed || hp_corridor_is_off_road(scene->setup->corridor))
        roll_out_freely(scene, way.shift, accel, trajectory);
    else
        roll_out(scene, scene->frenet.d + way.shift * vehicle->width, accel, trajectory);
}

static void consider(const hp_scene *scene, double shift, double accel, evasion *best,
                     hp_trajectory *spare) {
    evasion way = {shift, accel, 0};
    if (best->impact == 0) return;
    roll_out_evasion(scene, way, spare);
    way.impact = total_impact(scene, spare);
    if (way.impact < best->impact) *best = way;
}

void hp_guard_emergency(const hp_scene *scene, hp_trajectory *trajectory) {
    /* Each in order of preference. The first braking is still comfortable. */
    static const double accels[] = {-0.35, -0.85, -0.15, 0, 0.15, 0.35};
    static const double shifts[] = {0, 0.4, -0.4, 1, -1, 2, -2};
    evasion best = {0, accels[0], INFINITY};
    for (int i = 0; i < HP_COUNT(shifts); i++)
        for (int j = 0; j < HP_COUNT(accels); j++)
            consider(scene, shifts[i], accels[j], &best, trajectory);
    roll_out_evasion(scene, best, trajectory);
}
