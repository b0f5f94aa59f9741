#include "plan/auto/manoeuvre.h"

#include "plan/draw.h"
#include "plan/freespace/freespace.h"
#include "plan/registry.h"
#include "route/tight_spots.h"

/* A vehicle that makes less than this share of its length in this long, s, with no reason, is
 * stuck. */
static const double stuck_share = 0.25;
static const double stuck_time = 3;
/* With no way found for this long, the road's stage gets another turn, s. */
static const double failing_time = 3;
/* Where the line turns by less than this around the vehicle, no edge is what stops it, rad. */
static const double least_turn = 0.5;
/* It sets off only if nothing that moves comes onto its ground for this long, s. */
static const double clear_time = 7;
static const double moving_speed = 0.5; /* m/s, scaled */
/* In lengths, from the centre: a vehicle this near ahead is a queue, and a tight spot this near has
 * been reached. */
static const double close_ahead = 1.5, spot_reach = 1.25;
/* The road's stage takes over within this angle of the line, rad, and this far from it, widths. */
static const double aligned_angle = 0.35;
static const double aligned_offset = 0.4;

hp_status hp_manoeuvre_renew(hp_manoeuvre *self, const hp_setup *setup, hp_arena *arena,
                             hp_error *error) {
    void *driver = self->driver;
    hp_status status = HP_OK;
    if (driver)
        status = hp_freespace_planner.renew(driver, setup, arena, error);
    else if (setup->corridor->bounded)
        status = hp_freespace_create_for_manoeuvres(setup, arena, &driver, error);
    if (status != HP_OK) return status;
    self->driver = driver;
    self->is_active &= self->mission_revision == setup->mission_revision;
    self->mission_revision = setup->mission_revision;
    return HP_OK;
}

/* ---- Beginning ---- */

/* The first stop short of s that holds now, other than the one for a tight spot; or NULL. */
static const hp_constraint *stop_before(const hp_scene *scene, double s) {
    const hp_constraints *constraints = scene->constraints;
    for (const hp_constraint *it = constraints->list; it < constraints->list + constraints->count;
         it++)
        if (it->kind != HP_SPEED_LIMIT && it->binds && !it->is_tight_spot && it->s < s) return it;
    return NULL;
}

static bool has_vehicle_close_ahead(const hp_scene *scene) {
    const hp_forecast *lead = scene->constraints->lead;
    return lead && lead->frenet.s - lead->frenet.half_along - scene->frenet.s <
                       close_ahead * scene->setup->vehicle->length;
}

static bool is_blocked_in_bend(const hp_scene *scene) {
    const hp_setup *setup = scene->setup;
    const hp_corridor *corridor = setup->corridor;
    double length = setup->vehicle->length;
    double s = scene->frenet.s;
    double ahead = hp_reference_at(&corridor->line, s + 2 * length).heading;
    double turn = hp_max(fabs(hp_wrap_angle(ahead - scene->start.yaw)),
                         fabs(ahead - hp_reference_at(&corridor->line, s - length).heading));
    /* Only a goal that opens later is a reason to stand just short of it. */
    double waiting_room = isfinite(corridor->goal.time_min) ? length : 0;
    bool is_there = s > corridor->end - 2 * length ||
                    (corridor->goal.has_place && s > corridor->goal.s_min - waiting_room);
    return turn > least_turn && !is_there && !stop_before(scene, s + 2 * length) &&
           !has_vehicle_close_ahead(scene);
}

static void begin(hp_manoeuvre *self, const hp_scene *scene, double end, const char *why) {
    const hp_setup *setup = scene->setup;
    hp_frame ends[HP_DETOUR_ENDS];
    for (int i = 0; i < HP_DETOUR_ENDS; i++)
        ends[i] = hp_reference_at(&setup->corridor->line, hp_min(end + i * setup->vehicle->length,
                                                                 setup->corridor->line.length))
                      .frame;
    hp_freespace_begin_manoeuvre(self->driver, ends);
    self->is_active = true;
    self->has_set_off = false;
    self->failed_since = scene->start.time;
    self->end = ends[0];
    hp_tell(scene, "manoeuvre", why);
}

void hp_manoeuvre_consider(hp_manoeuvre *self, const hp_scene *scene,
                           const hp_forecast *cornered_by) {
    const hp_setup *setup = scene->setup;
    const hp_corridor *corridor = setup->corridor;
    double length = setup->vehicle->length;
    if (!self->driver) return;
    const hp_tight_spot *spot = hp_corridor_tight_spot(corridor, scene->frenet.s - length / 2);
    bool at_spot = spot && spot->from - scene->frenet.s < spot_reach * length &&
                   scene->start.speed < moving_speed * setup->scale && spot->from < corridor->end &&
                   !has_vehicle_close_ahead(scene);
    bool is_due = scene->start.time >= self->next_try || scene->start.time < self->failed_since;
    if (at_spot && !stop_before(scene, spot->from) && is_due) {
        begin(self, scene, spot->to, "the bend is too tight for one sweep");
    } else if (cornered_by && is_due) {
        begin(self, scene, cornered_by->frenet.s + cornered_by->frenet.half_along + 2 * length,
              "the vehicle has stopped too near to what it has to pass");
    } else if (at_spot || !is_blocked_in_bend(scene) || scene->start.time < self->blocked_since ||
               hp_distance(self->blocked_at, hp_waypoint_position(&scene->start)) >
                   stuck_share * length) {
        self->blocked_since = scene->start.time;
        self->blocked_at = hp_waypoint_position(&scene->start);
    } else if (scene->start.time - self->blocked_since > stuck_time && is_due &&
               scene->start.speed < moving_speed * setup->scale) {
        begin(self, scene,
              hp_next_easy_place(setup->map, setup->vehicle, corridor, scene->frenet.s + length),
              "the vehicle is stuck in a bend");
    }
}

/* ---- Under way ---- */

/* Whether something that moves, and is not following the vehicle, will come near a pose. */
static bool is_approached(const hp_scene *scene, const hp_box *body) {
    const hp_prediction *prediction = scene->prediction;
    hp_box local = {{hp_to_frame(&prediction->frame, body->frame.origin),
                     hp_vector_to_frame(&prediction->frame, body->frame.axis)},
                    body->half_length,
                    body->half_width};
    for (const hp_forecast *it = prediction->forecasts;
         it < prediction->forecasts + prediction->count; it++) {
        if (it->behind || fabsf(it->boxes[it->first].speed) < moving_speed * scene->setup->scale)
            continue;
        for (int step = it->first; step <= it->last && step * HP_STEP <= clear_time; step += 2) {
            hp_box other = hp_forecast_local_box(it, step);
            if (hp_box_separation(&local, &other) <= 0) return true;
        }
    }
    return false;
}

/* NULL if it may set off. */
static const char *reason_to_wait(const hp_manoeuvre *self, const hp_scene *scene) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    const hp_tight_spot *spot =
        hp_corridor_tight_spot(scene->setup->corridor, scene->frenet.s - vehicle->length / 2);
    const hp_constraint *stop =
        stop_before(scene, spot && spot->from < scene->frenet.s + 2 * vehicle->length
                               ? spot->to
                               : scene->frenet.s + vehicle->length);
    if (stop) return stop->reason;
    const hp_arc_path *route = hp_freespace_route(self->driver);
    hp_frame axle = route->start;
    double since_look = 0;
    for (int i = 0; i < route->count; i++) {
        axle = hp_arc_end(&axle, route->arcs[i]);
        since_look += fabs(route->arcs[i].length);
        if (since_look < vehicle->length / 2 && i + 1 < route->count) continue;
        since_look = 0;
        hp_box body = hp_body_over(vehicle, &axle, 0);
        if (is_approached(scene, &body)) return "waiting for a gap to manoeuvre in";
    }
    return NULL;
}

static bool is_back_on_line(const hp_manoeuvre *self, const hp_scene *scene) {
    const hp_setup *setup = scene->setup;
    double heading = hp_reference_at(&setup->corridor->line, scene->frenet.s).heading;
    const hp_tight_spot *spot =
        hp_corridor_tight_spot(setup->corridor, scene->frenet.s - setup->vehicle->length / 2);
    return hp_to_frame(&self->end, hp_waypoint_position(&scene->start)).x >
               -setup->vehicle->length &&
           hp_next_easy_place(setup->map, setup->vehicle, setup->corridor, scene->frenet.s) <
               scene->frenet.s + setup->corridor->line.spacing &&
           fabs(hp_wrap_angle(scene->start.yaw - heading)) < aligned_angle &&
           fabs(scene->frenet.d) < aligned_offset * setup->vehicle->width &&
           !(spot && spot->from < scene->frenet.s + setup->vehicle->length);
}

bool hp_manoeuvre_plan(hp_manoeuvre *self, const hp_scene *scene, hp_trajectory *trajectory,
                       hp_plan_result *result) {
    enum { MOST_DOUBLINGS = 6 };
    if (!self->is_active) return false;
    double now = scene->start.time;
    hp_manoeuvre_stage stage = hp_freespace_manoeuvre_stage(self->driver);
    if (stage != HP_MANOEUVRE_FAILED) self->failed_since = now;
    bool gives_up = now - self->failed_since > failing_time && !self->has_set_off;
    if (gives_up || stage == HP_MANOEUVRE_ENDED ||
        (stage == HP_MANOEUVRE_LAST_STRETCH && is_back_on_line(self, scene))) {
        self->is_active = false;
        self->blocked_since = now;
        self->failures = gives_up ? hp_mini(self->failures + 1, MOST_DOUBLINGS) : 0;
        self->next_try = gives_up ? now + ldexp(stuck_time, self->failures - 1) : now;
        return false;
    }
    bool has_route = stage >= HP_MANOEUVRE_UNDER_WAY;
    const char *wait = has_route && !self->has_set_off ? reason_to_wait(self, scene) : NULL;
    self->has_set_off |=
        has_route && !wait && fabs(scene->start.speed) > moving_speed * scene->setup->scale;
    hp_freespace_hold(self->driver, !self->has_set_off && (!has_route || wait));
    *result = hp_freespace_planner.plan(self->driver, scene, trajectory);
    if (wait) result->reason = wait;
    if ((stage == HP_MANOEUVRE_FAILED || self->failures > 0) && !has_route && !self->has_set_off)
        result->reason = HP_TIGHT_SPOT_REASON;
    return true;
}

bool hp_manoeuvre_is_searching(const hp_manoeuvre *self) {
    return self->is_active && hp_freespace_planner.is_searching(self->driver);
}
