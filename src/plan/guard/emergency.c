#include "motion/margin.h"
#include "plan/guard/contacts.h"
#include "plan/rollout.h"

/* An evasion closes on its offset in a few times this, s. */
static const double settle_time = 0.45;

/* Any contact counts as much as this squared speed, on top of its own, m²/s². */
static const double least_impact = 4;

/* Against an impact with a vehicle at the same relative speed. */
static const double vulnerable_weight = 10;
static const double edge_weight = 3; /* an edge is sure, and what lies beyond it is not known */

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

/* In widths of the vehicle, and fractions of its brakes. */
typedef struct evasion {
    double shift, accel;
} evasion;

/* Off the road, or in reverse, the corridor's line is no guide. The vehicle keeps to its last
 * plan's path, bent by the shift, in the gear that it is in. */
static hp_waypoint roll_freely(const hp_scene *scene, const hp_waypoint *from, double shift,
                               double accel, double *distance) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    double wanted = hp_min(accel, hp_accel_limit(vehicle, from->speed));
    if (scene->start.speed < 0) wanted = from->speed < 0 ? fabs(accel) : 0;
    *distance += fabs(from->speed) * HP_STEP;
    double curvature = planned_curvature(scene, *distance) + shift / (2 * vehicle->length);
    return hp_roll_towards(scene->setup, from, curvature, wanted);
}

static hp_waypoint roll_on_road(const hp_scene *scene, const hp_waypoint *from, double shift,
                                double accel, double *s) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    double wanted =
        from->speed < 0 ? fabs(accel) : hp_min(accel, hp_accel_limit(vehicle, from->speed));
    return hp_roll_step(scene->setup, from, scene->frenet.d + shift * vehicle->width, settle_time,
                        wanted, s);
}

/* An evasion that is being driven, a step at a time. */
typedef struct rollout {
    const hp_scene *scene;
    evasion way;
    bool is_free;
    double progress; /* along the line; or, if it is free, from the start, m */
    hp_trajectory *trajectory;
} rollout;

static rollout begin_rollout(const hp_scene *scene, evasion way, hp_trajectory *trajectory) {
    bool is_free =
        scene->start.speed < -resting_speed || hp_corridor_is_off_road(scene->setup->corridor);
    trajectory->count = 1;
    trajectory->points[0] = scene->start;
    return (rollout){scene, way, is_free, is_free ? 0 : scene->frenet.s, trajectory};
}

static void extend(rollout *self) {
    const hp_scene *scene = self->scene;
    double accel = self->way.accel * hp_brake_limit(scene->setup->vehicle);
    int step = self->trajectory->count++;
    hp_waypoint *to = &self->trajectory->points[step];
    const hp_waypoint *from = to - 1;
    if (self->is_free) {
        *to = roll_freely(scene, from, self->way.shift, accel, &self->progress);
        return;
    }
    bool rests = step > 1 && from->speed == 0 && from[-1].speed == 0;
    *to = rests ? *from : roll_on_road(scene, from, self->way.shift, accel, &self->progress);
    to->time = from->time + HP_STEP;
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

static double total_impact(const hp_scene *scene, const hp_contacts *contacts) {
    bool is_person =
        contacts->obstacle.fault && hits_vulnerable(scene->prediction, contacts->obstacle);
    return edge_weight * impact_of(scene, contacts->edge) +
           (is_person ? vulnerable_weight : 1) * impact_of(scene, contacts->obstacle);
}

/* An impact only grows along the way, so an evasion is given up once it has reached `to_beat`. */
static double impact_up_to(double to_beat, hp_contact_check check, evasion way,
                           hp_trajectory *spare) {
    rollout tried = begin_rollout(check.scene, way, spare);
    double impact = 0;
    while (check.step < check.last_step && impact < to_beat) {
        extend(&tried);
        hp_contact_check_advance(&check, spare);
        impact = total_impact(check.scene, &check.found);
    }
    return impact;
}

static evasion least_harmful(const hp_scene *scene, hp_trajectory *spare) {
    /* Each in order of preference. The first braking is still comfortable. */
    static const double accels[] = {-0.35, -0.85, -0.15, 0, 0.15, 0.35};
    static const double shifts[] = {0, 0.4, -0.4, 1, -1, 2, -2};
    evasion best = {shifts[0], accels[0]};
    if (!scene->setup->settings->guard.enabled) return best;
    hp_contact_check at_start = hp_contact_check_begin(scene, hp_guard_steps(scene));
    double least = INFINITY;
    for (int i = 0; i < HP_COUNT(shifts); i++)
        for (int j = 0; j < HP_COUNT(accels); j++) {
            evasion way = {shifts[i], accels[j]};
            double impact = impact_up_to(least, at_start, way, spare);
            if (!(impact < least)) continue;
            best = way;
            least = impact;
        }
    return best;
}

void hp_guard_emergency(const hp_scene *scene, hp_trajectory *trajectory) {
    rollout chosen = begin_rollout(scene, least_harmful(scene, trajectory), trajectory);
    while (trajectory->count <= hp_guard_steps(scene)) extend(&chosen);
    trajectory->points[0].accel = trajectory->points[1].accel;
}
