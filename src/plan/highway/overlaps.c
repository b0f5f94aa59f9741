/* Kim III-B: the path's obstacles in the distance-time plane, and its reference speed. */
#include "motion/speed_profile.h"
#include "plan/highway/long_term.h"

static const double change_lead = 0.6; /* layers by which the swarm starts a lane change early */
static const double recovery_braking_share = 0.7; /* of accel_min, counted on to regain a margin */
/* A share of accel_min, with which the reference speed falls. */
static const double reference_braking_share = 0.6;
static const double least_decel = 0.1; /* m/s², for when accel_min is 0 */
/* The margin to a near car is less than its gap by some scaled metres or seconds, for the search's
 * coarse steps; and never under the last, in scaled metres. */
static const double gap_slack = 0.5, gap_slack_time = 0.1, least_margin = 2;
/* Metres that a car drives for each metre of margin won back. */
static const double recovery_distance_factor = 4;
/* The margin behind is mostly the other car's to keep. */
static const double rear_margin_divisor = 3;
static const double speed_headroom = 2; /* m/s that a profile may overshoot */
/* These bound Kim (17)'s divisor, by the wanted speed and in m/s. */
static const double divisor_share = 3, least_divisor = 0.5;
/* The reference speed is sampled this far, over the distance to a stop. */
static const double past_the_stop = 1.5;
static const double stop_tolerance = 0.1; /* m, scaled */

static const double recovery_time = 6; /* to win back a margin that the vehicle is inside, s */

/* The swarm rounds a lane change off, so for a while the vehicle is in both lanes. */
static bool is_on_path(const hp_long_term *self, const hp_lane_path *path,
                       const hp_highway_car *car, int sample) {
    const hp_frenet_box box = hp_car_box(self, car, sample), *at = &box;
    double before = hp_lane_path_offset(path, at->s - at->half_along - change_lead * path->spacing);
    double after = hp_lane_path_offset(path, at->s + at->half_along + change_lead * path->spacing);
    if (at->s - at->half_along < change_lead * path->spacing &&
        fabs(before - self->scene->frenet.d) > self->scene->setup->vehicle->width)
        before = self->scene->frenet.d;
    return hp_car_is_in_lanes(self, car, at, hp_min(before, after), hp_max(before, after));
}

/* The margin that ordinary braking can keep to a car that is on the path from this sample on. */
static double margin_in_reach(const hp_long_term *self, const hp_frenet_box *at, int sample) {
    const hp_setup *setup = self->scene->setup;
    double speed = hp_max(self->scene->start.speed, 0);
    double decel =
        hp_max(-recovery_braking_share * setup->settings->highway.accel_min, least_decel);
    double time = sample * HP_SAMPLE_TIME;
    double closing = hp_max(speed - hp_max(at->speed_along, 0), 0);
    double matched = hp_min(closing / decel, time);
    double driven = speed * time - decel * matched * (time - matched / 2);
    double gap = at->s - at->half_along - setup->vehicle->length / 2 - driven -
                 hp_braking_distance(closing - decel * matched, decel);
    return hp_max(gap - hp_min(gap_slack * setup->scale, gap_slack_time * fabs(at->speed_along)),
                  least_margin * setup->scale);
}

typedef struct overlap_start {
    int first; /* the sample at which it came onto the path */
    bool behind;
    double margin; /* at that sample */
} overlap_start;

static void bound(const hp_long_term *self, const hp_highway_car *car, const overlap_start *since,
                  int sample, double *low, double *high) {
    const hp_setup *setup = self->scene->setup;
    const hp_frenet_box box = hp_car_box(self, car, sample), *at = &box;
    double full = hp_car_margin(self, at, true);
    double recovered = (sample - since->first) * HP_SAMPLE_TIME / recovery_time;
    /* A gap to a car at rest cannot be won back. */
    double regained = at->s - hp_car_box(self, car, since->first).s;
    double margin = hp_min(hp_lerp(since->margin, full, hp_min(recovered, 1)),
                           since->margin + hp_max(regained, 0) / recovery_distance_factor);
    double touch = at->half_along + setup->vehicle->length / 2;
    *low = at->s - touch - hp_min(margin, full);
    *high = at->s + touch + hp_car_margin(self, at, false) / rear_margin_divisor;
    /* All but at rest and already too near, the vehicle can at least stop where it is. */
    double decel = hp_max(-setup->settings->highway.accel_min, least_decel);
    double roll =
        hp_min(hp_braking_distance(self->scene->start.speed, decel), stop_tolerance * setup->scale);
    if (!since->behind && at->s > touch + roll) *low = hp_max(*low, roll);
}

/* Gives the s at which to rest behind it, if it stands on the path. */
static double add_overlaps(const hp_long_term *self, const hp_lane_path *path,
                           const hp_highway_car *car, hp_speed_problem *problem) {
    overlap_start since = {.first = -1};
    double stop = INFINITY;
    bool on = is_on_path(self, path, car, car->first);
    for (int k = car->first; k < car->last; k++) {
        bool was_on = on;
        on = is_on_path(self, path, car, k + 1);
        hp_speed_step *step = &problem->steps[k / 2];
        if (!was_on && !on) since.first = -1;
        if ((!was_on && !on) || step->count == HP_SPEED_OVERLAPS) continue;
        if (since.first < 0) {
            hp_frenet_box at = hp_car_box(self, car, k);
            bool behind = hp_car_box(self, car, car->first).s < 0 && at.s < self->expected[k];
            since = (overlap_start){k, behind, margin_in_reach(self, &at, k)};
        }
        hp_overlap area = {.time = {k % 2 * HP_SAMPLE_TIME, (k % 2 + 1) * HP_SAMPLE_TIME},
                           .behind = since.behind};
        for (int end = 0; end < 2; end++)
            bound(self, car, &since, k + end, &area.low[end], &area.high[end]);
        double time = (k + 1) * HP_SAMPLE_TIME;
        double furthest =
            time * (problem->speed + time * problem->actions[problem->action_count - 1] / 2);
        if (hp_max(area.high[0], area.high[1]) < 0 ||
            hp_min(area.low[0], area.low[1]) > 2 * furthest + path->spacing)
            continue;
        if (car->forecast->stands && !since.behind) stop = hp_min(stop, area.low[0]);
        if (hp_min(area.low[0], area.low[1]) > furthest) continue;
        step->overlaps[step->count++] = area;
        step->clears |= !on || (k + 1 == car->last && k + 1 < 2 * problem->step_count);
    }
    return stop;
}

/* Kim (18), falling in good time for bends and for a stop that the rules ask for. Obstacles have no
 * part in it, as in the paper. */
static void set_reference(const hp_long_term *self, double stop, hp_speed_problem *problem) {
    const hp_setup *setup = self->scene->setup;
    double decel =
        hp_max(-reference_braking_share * setup->settings->highway.accel_min, least_decel);
    double top = hp_max(problem->speed, self->behavior.speed) + speed_headroom;
    problem->spacing =
        (top * problem->step_count + hp_braking_distance(top, decel)) / HP_SPEED_REFERENCES;
    problem->least_divisor = hp_max(self->behavior.speed / divisor_share, least_divisor);
    problem->spacing =
        hp_min(problem->spacing, hp_max(stop, setup->scale) * past_the_stop / HP_SPEED_REFERENCES);
    double next = INFINITY;
    for (int i = HP_SPEED_REFERENCES - 1; i >= 0; i--) {
        double s = i * problem->spacing;
        double safe = hp_corridor_section(setup->corridor, self->scene->frenet.s + s)->safe_speed;
        double braking = hp_min(hp_speed_before(next, decel, problem->spacing),
                                hp_speed_before(0, decel, stop - s));
        next = problem->reference[i] = hp_min(hp_min(safe, self->behavior.speed), braking);
    }
}

void hp_pose_speed_problem(hp_long_term *self, const hp_lane_path *path,
                           hp_speed_problem *problem) {
    const hp_scene *scene = self->scene;
    const hp_highway_settings *settings = &scene->setup->settings->highway;
    const hp_vehicle *vehicle = scene->setup->vehicle;
    problem->speed = hp_max(scene->start.speed, 0);
    problem->step_count = settings->layers;
    problem->speed_weight = settings->speed_weight;
    problem->accel_weight = settings->accel_weight;
    problem->emergency_decel =
        hp_min(settings->emergency_decel, HP_HIGHWAY_BRAKING_SHARE * hp_brake_limit(vehicle));
    problem->action_count = 0;
    for (int i = (int)(settings->accel_min / settings->accel_step);
         i * settings->accel_step <= settings->accel_max; i++)
        problem->actions[problem->action_count++] = i * settings->accel_step;
    HP_ASSERT(problem->action_count <= HP_SPEED_ACTIONS);
    for (int i = 0; i < HP_SPEED_STEPS; i++) {
        problem->steps[i].count = 0;
        problem->steps[i].clears = false;
    }
    double stop = self->behavior.stop - scene->frenet.s;
    for (int i = 0; i < self->car_count; i++)
        if (!self->cars[i].forecast->follows)
            stop = hp_min(stop, add_overlaps(self, path, &self->cars[i], problem));
    set_reference(self, self->behavior.stop - scene->frenet.s, problem);
    self->stop = stop;
    self->stop_is_free = true;
    for (int i = 0; i < problem->step_count; i++)
        for (int j = 0; j < problem->steps[i].count; j++) {
            const hp_overlap *area = &problem->steps[i].overlaps[j];
            self->stop_is_free &=
                area->behind || area->low[0] > stop - stop_tolerance * scene->setup->scale;
        }
}
