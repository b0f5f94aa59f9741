/* Planner `lane-change`: Yan III-B and IV-C. It keeps its plan until there is a cause not to. */
#include <stdio.h>
#include <stdlib.h>

#include "math/error.h"
#include "motion/speed_profile.h"
#include "plan/draw.h"
#include "plan/guard/guard.h"
#include "plan/lane_change/optimize.h"
#include "plan/lane_change/show.h"
#include "plan/registry.h"

/* Each is in metres, scaled. */

/* How far a plan may break the spacing and still be kept. */
static const double spacing_tolerance = 0.1;
static const double plan_tolerance = 0.15; /* from the plan, before it counts as left */
/* How far the lane may move before the plan follows. */
static const double lane_shift_tolerance = 0.15;
static const double same_target = 0.1; /* offsets this close keep the lateral motion */
static const double off_center = 0.45; /* tried in a tight place */
/* How far from the wanted place a plan may come to rest; the second is a share of the distance. */
static const double stop_tolerance = 0.3, stop_tolerance_share = 0.1;

/* Speeds. */
static const double limit_tolerance = 1.15; /* over a bend's speed or a limit, before it replans */
static const double speed_tolerance = 0.15; /* m/s, scaled, from the wanted speed, likewise */
static const double same_speed = 0.01;      /* m/s, scaled */
static const double speed_headroom = 2;     /* m/s gained, for the engine's limit */

/* The limits at each effort. */
static const double limit_share = 0.85;       /* of the vehicle's own; the rest is the tracker's */
static const double firm_accel_factor = 1.2;  /* of drive.accel */
static const double firm_decel_factor = 1.75; /* of drive.decel */
static const double least_spacing_time = 4;   /* s for which the spacing holds */
static const double instant_braking = 1e6;   /* m/s²: takes the braking distances out of Yan (2) */
static const double urgent_side_share = 0.1; /* of side_margin */
static const double narrow_overlap = 0.6;    /* vehicle widths by which Frenet boxes may overlap */

/* By how much another lane must be better, for that alone to start a lane change. */
static const double better_by = 0.3;
static const double rest_after_change = 2; /* s */
static const double speed_review = 0.5;    /* s between plans that only adjust the speed */

enum { LEAST_STEPS = 40 }; /* of a trajectory, for trackers that look far ahead */

/* How much it asks of the passengers, and then of the spacing. */
typedef enum effort { GENTLE, FIRM, YIELDING, URGENT, NARROW, LAST_RESORT } effort;

typedef struct planner {
    hp_situation situation;
    hp_lane_choice choice;
    hp_end_solver *solver;
    hp_maneuver maneuver;
    bool planned, changing, returning;
    double last_time, last_s; /* of the previous cycle */
    double change_began;
    double stay_until; /* no lane change by choice before this time */
    const char *told;  /* the cause of the previous cycle's replan */
} planner;

/* Why it is planning anew, and where the result goes. */
typedef struct attempt {
    const char *cause;
    bool continues; /* the vehicle is still on the old plan */
    bool safe;      /* ... and that is still safe */
    double offset;  /* from the lane's centre */
    hp_trajectory *trajectory;
} attempt;

static hp_status check_settings(void *memory, const hp_setup *setup, hp_arena *arena,
                                hp_error *error) {
    (void)memory, (void)arena;
    const hp_lane_change_settings *settings = &setup->settings->lane_change;
    if (settings->min_time > settings->max_time)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "lane_change.min_time (%g) must not be above lane_change.max_time (%g)",
                       settings->min_time, settings->max_time);
    return HP_OK;
}

static hp_status create(const hp_setup *setup, hp_arena *arena, void **memory, hp_error *error) {
    HP_TRY(check_settings(NULL, setup, arena, error));
    planner *self = *memory = HP_NEW(arena, planner, 1);
    if (!self) return HP_OUT_OF_MEMORY(error);
    self->situation.cars = HP_NEW(arena, hp_car, hp_prediction_capacity(setup->settings));
    self->solver = hp_end_solver_create(arena);
    self->stay_until = -INFINITY;
    return arena->failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
}

static double horizon(const hp_settings *settings) {
    return hp_max(settings->lane_change.max_time, settings->lane_change.lookahead + 1);
}

static hp_zone_margins usual_margins(const hp_situation *situation) {
    return (hp_zone_margins){
        situation->spacing,
        situation->settings->side_margin * situation->scale + situation->tracking_margin, 0, 0};
}

/* A light, the end of the route, or the end of a lane with room to pull out of it. */
static double stop_in(const hp_situation *situation, const hp_lane_option *lane) {
    return hp_min(situation->behavior.stop - situation->scene->frenet.s +
                      HP_STOP_SLACK * situation->scale,
                  lane->end - hp_shortest_change(situation));
}

static hp_limits limits_for(const hp_situation *situation, const hp_lane_option *lane,
                            effort level) {
    const hp_setup *setup = situation->scene->setup;
    const hp_lane_change_settings *settings = situation->settings;
    const hp_drive_settings *drive = &setup->settings->drive;
    double speed = situation->start.s.rate;
    double engine = limit_share * hp_accel_limit(setup->vehicle, speed + speed_headroom);
    double brakes = limit_share * hp_brake_limit(setup->vehicle);
    hp_limits limits = {
        .accel = level == GENTLE ? settings->accel : firm_accel_factor * drive->accel,
        .decel = level == GENTLE ? settings->accel : firm_decel_factor * drive->decel,
        .lateral_accel = settings->lateral_accel,
        .fastest = INFINITY,
        .stop = stop_in(situation, lane),
        .horizon = hp_max(settings->lookahead + 1, least_spacing_time),
        .margins = usual_margins(situation)};
    limits.margins.lead_time = HP_KNOT_TIME;
    if (level == YIELDING || level == LAST_RESORT) limits.margins.accel = -limits.decel;
    if (level >= URGENT) {
        /* Nothing but to touch no one, for as long as the guard looks. */
        limits.accel = engine;
        limits.decel = brakes;
        limits.lateral_accel = hp_max(limits.lateral_accel, drive->lateral_accel);
        limits.horizon = setup->settings->guard.horizon + HP_KNOT_TIME;
        limits.margins.spacing = (hp_spacing){0, instant_braking, instant_braking,
                                              HP_BARE_GAP_SHARE * situation->spacing.standstill};
        limits.margins.side_margin *= urgent_side_share;
    }
    if (level == NARROW) {
        /* A car at a slant fills less than its box in Frenet coordinates. The guard knows how much.
         */
        limits.margins.side_margin = -narrow_overlap * setup->vehicle->width;
        limits.margins.lead_time = 0;
    }
    limits.accel = hp_min(limits.accel, engine);
    limits.decel = hp_min(limits.decel, brakes);
    /* A stop that is already missed is made as soon as it can be. */
    if (level > GENTLE)
        limits.stop =
            hp_max(limits.stop, level >= URGENT ? hp_braking_distance(speed, brakes / 2) : 0);
    return limits;
}

static bool drives(const hp_scene *scene, const hp_maneuver *maneuver, hp_trajectory *trajectory) {
    hp_frenet_state motion[HP_TRAJECTORY_CAPACITY];
    int count = hp_maxi(hp_guard_steps(scene), LEAST_STEPS) + 1;
    for (int i = 0; i < count; i++) {
        motion[i] = hp_maneuver_at(maneuver, scene, i * HP_STEP);
        motion[i].s.value += scene->frenet.s;
    }
    hp_frenet_drive(scene, motion, count, trajectory);
    return hp_guard_check(scene, trajectory).fault == HP_FAULT_NONE;
}

/* Yan (9), (11) and (12): why the present plan is no longer safe, or NULL. */
static const char *why_unsafe(const planner *self, const hp_safe_zone *zone) {
    const hp_situation *situation = &self->situation;
    const hp_scene *scene = situation->scene;
    double tolerance = spacing_tolerance * situation->scale;
    double stop = hp_max(stop_in(situation, &self->choice.lanes[self->choice.aimed]), 0);
    for (int k = 1; k <= zone->last; k++) {
        const hp_zone_bounds *bounds = &zone->at[k];
        hp_jet s = hp_maneuver_at(&self->maneuver, scene, k * HP_KNOT_TIME).s;
        if (s.value > bounds->front + tolerance ||
            s.value + hp_stopping_distance(&situation->spacing, s.rate) >
                bounds->braking + tolerance)
            return "too near the car ahead";
        if (s.value < bounds->rear - tolerance) return "too near the car behind";
        if (s.value > stop + tolerance) return "a stop ahead";
    }
    return NULL;
}

static const char *why_unsuitable(const planner *self, const hp_safe_zone *zone) {
    const hp_situation *situation = &self->situation;
    const hp_scene *scene = situation->scene;
    const hp_lane_option *lane = &self->choice.lanes[self->choice.aimed];
    if (scene->start.time < self->maneuver.time + speed_review - HP_STEP / 2) return NULL;
    double time = zone->last * HP_KNOT_TIME;
    double speed = hp_maneuver_at(&self->maneuver, scene, time).s.rate;
    if (speed > limit_tolerance * situation->speed_limits[zone->last] + situation->scale)
        return "a bend or limit ahead";
    if (self->changing && !self->maneuver.lateral.by_distance) return NULL;
    if (fabs(lane->target - self->maneuver.lateral.target) >
        lane_shift_tolerance * situation->scale)
        return "the lane shifts";
    hp_target_state wanted =
        hp_target_state_after(situation, time, zone->at[zone->last].lead,
                              stop_in(situation, lane) - HP_STOP_SLACK * situation->scale,
                              situation->settings->follow_time);
    if (wanted.stops) {
        double beyond = hp_maneuver_at(&self->maneuver, scene, HP_MAX_HORIZON).s.value - wanted.s;
        if (fabs(beyond) < stop_tolerance * situation->scale + stop_tolerance_share * wanted.s)
            return NULL;
        return beyond > 0 ? "a stop ahead" : "slower than wanted";
    }
    if (fabs(wanted.speed - speed) < speed_tolerance * situation->scale) return NULL;
    /* A fresh plan for the same speed would only put off reaching it. */
    if (fabs(wanted.speed - self->maneuver.aim) < same_speed * situation->scale &&
        scene->start.time < self->maneuver.time + self->maneuver.along.span)
        return NULL;
    return wanted.speed < speed ? "faster than wanted" : "slower than wanted";
}

static const char *cause_to_replan(const planner *self, attempt *why) {
    const hp_situation *situation = &self->situation;
    const hp_scene *scene = situation->scene;

    if (!self->planned) return "no plan yet";
    hp_frenet_state due = hp_maneuver_at(&self->maneuver, scene, 0);
    if (!scene->previous || scene->overruled ||
        hp_max(fabs(due.s.value), fabs(due.d.value - scene->frenet.d)) >
            plan_tolerance * situation->scale)
        return "off the plan";
    why->continues = true;
    const hp_lateral_motion *lateral = &self->maneuver.lateral;
    double left = lateral->by_distance ? 0 : lateral->quintic.span - lateral->done;
    hp_zone_margins margins = usual_margins(situation);
    hp_safe_zone zone;
    hp_safe_zone_find(situation, lateral, &margins, hp_max(situation->settings->lookahead, left),
                      &zone);
    const char *cause = why_unsafe(self, &zone);
    why->safe = !cause;
    return cause ? cause : why_unsuitable(self, &zone);
}

static void adopt(planner *self, const hp_maneuver *maneuver, int lane, const char *cause) {
    const hp_scene *scene = self->situation.scene;
    const hp_lane_choice *choice = &self->choice;
    const char *action =
        self->changing && !self->returning ? "goes on changing lanes" : "keeps its lane";
    if (lane != choice->aimed) {
        bool aborts = self->changing && lane == choice->own;
        action = aborts               ? "aborts the lane change"
                 : lane > choice->own ? "changes to the left"
                                      : "changes to the right";
        self->returning = aborts;
        if (aborts) self->stay_until = scene->start.time + self->situation.settings->retry_time;
        if (!self->changing) self->change_began = scene->start.time;
        self->changing = true;
    } else if (!self->changing && !maneuver->lateral.by_distance) {
        self->change_began = scene->start.time;
        self->changing = true;
    }
    self->maneuver = *maneuver;
    self->planned = true;
    if (scene->recorder->event && (cause != self->told || lane != choice->aimed)) {
        char text[96];
        snprintf(text, sizeof text, "%s: %s", cause, action);
        hp_tell(scene, "replan", text);
    }
}

static bool try_request(planner *self, const attempt *why, int lane, const hp_request *request) {
    hp_maneuver maneuver;
    if (!hp_maneuver_find(self->solver, &self->situation, request, &maneuver) ||
        !drives(self->situation.scene, &maneuver, why->trajectory))
        return false;
    adopt(self, &maneuver, lane, why->cause);
    return true;
}

static bool try_lane(planner *self, const attempt *why, int lane, effort level) {
    const hp_situation *situation = &self->situation;
    const hp_lane_option *option = &self->choice.lanes[lane];
    const hp_lateral_motion *lateral = &self->maneuver.lateral;
    hp_request request = {
        .target = option->target + why->offset,
        .spent = self->changing ? situation->scene->start.time - self->change_began : 0,
        .changes = self->changing || lane != self->choice.own,
        .aborts = lane == self->choice.own && lane != self->choice.aimed,
        .limits = limits_for(situation, option, level)};
    if (why->continues && (lateral->by_distance || !self->changing) &&
        fabs(request.target - lateral->target) < same_target * situation->scale)
        request.kept = lateral;
    if (try_request(self, why, lane, &request)) return true;
    /* A quintic in time cannot come to rest half way: one over distance can. */
    if (!request.changes || request.kept || level == GENTLE || lane != self->choice.own)
        return false;
    request.changes = false;
    return try_request(self, why, lane, &request);
}

static bool may_choose(const planner *self, int lane) {
    const hp_lane_choice *choice = &self->choice;
    if (lane == choice->own || lane == choice->aimed) return true;
    return !self->changing && isfinite(choice->lanes[lane].potential) &&
           choice->lanes[lane].potential < choice->lanes[choice->own].potential - better_by &&
           (self->situation.scene->start.time >= self->stay_until ||
            choice->lanes[choice->own].strays ||
            (choice->lanes[choice->own].lead && choice->lanes[choice->own].lead->forecast->stands));
}

/* Yan (14): the lane of least potential for which there is a trajectory. */
static bool change_for_the_better(planner *self, const attempt *why) {
    const hp_lane_choice *choice = &self->choice;
    for (int i = 0; choice->order[i] != choice->own; i++) {
        int lane = choice->order[i];
        if (!may_choose(self, lane) || (lane == choice->aimed && !self->changing)) continue;
        if (try_lane(self, why, lane, GENTLE) ||
            (choice->lanes[choice->own].strays && try_lane(self, why, lane, FIRM)))
            return true;
    }
    return false;
}

static bool replan(planner *self, const attempt *why) {
    const hp_lane_choice *choice = &self->choice;
    if (self->changing && why->safe && try_lane(self, why, choice->aimed, FIRM)) return true;
    if (change_for_the_better(self, why)) return true;
    if (self->changing && try_lane(self, why, choice->own, GENTLE)) return true;
    for (effort level = FIRM; level <= LAST_RESORT; level++) {
        if (try_lane(self, why, choice->own, level)) return true;
        for (int i = 0; i < choice->count && (level == FIRM || level == URGENT); i++) {
            int lane = choice->order[i];
            bool open = lane == choice->aimed || (level == URGENT && abs(lane - choice->own) == 1);
            if (lane != choice->own && open && try_lane(self, why, lane, level)) return true;
        }
        /* In a tight place, the lane's centre may be the wrong place for the body. */
        for (int side = -1; side <= 1 && level == YIELDING; side += 2) {
            attempt shifted = *why;
            shifted.offset = off_center * side * self->situation.scale;
            if (try_lane(self, &shifted, choice->own, FIRM)) return true;
        }
    }
    return false;
}

static void move_on(planner *self, const hp_scene *scene) {
    hp_lateral_motion *lateral = &self->maneuver.lateral;
    double now = scene->start.time;
    self->last_s += scene->frenet_shift.s;
    self->maneuver.s += scene->frenet_shift.s;
    lateral->target += scene->frenet_shift.d;
    lateral->quintic.c[0] += scene->frenet_shift.d;
    if (!self->planned) *lateral = (hp_lateral_motion){.target = scene->frenet.d};
    if (now < self->last_time) self->stay_until = -INFINITY;
    lateral->done += lateral->by_distance ? scene->frenet.s - self->last_s : now - self->last_time;
    self->last_time = now;
    self->last_s = scene->frenet.s;
    bool halted = scene->start.speed == 0 && now > self->change_began + rest_after_change;
    if (self->changing &&
        (!self->planned || halted || lateral->done > lateral->quintic.span - 1e-6)) {
        self->changing = false;
        self->stay_until = hp_max(self->stay_until, now + rest_after_change);
    }
    /* Once it is over, it is the same at any speed. */
    if (!self->changing && !lateral->by_distance) {
        hp_jet held = {lateral->target, 0, 0};
        *lateral = (hp_lateral_motion){hp_quintic_between(held, held, 1), true, 1, held.value};
    }
}

static const char *reason_to_stop(const planner *self, const hp_trajectory *trajectory) {
    const hp_car *lead = self->choice.lanes[self->choice.own].lead;
    if (self->situation.behavior.stop_reason) return self->situation.behavior.stop_reason;
    if (lead && lead->forecast->stands && trajectory->points[trajectory->count - 1].speed == 0)
        return "the way is blocked";
    double room = stop_in(&self->situation, &self->choice.lanes[self->choice.own]);
    return room < self->situation.scene->setup->vehicle->length
               ? "the lane cannot be followed further"
               : NULL;
}

static hp_plan_result plan(void *memory, const hp_scene *scene, hp_trajectory *trajectory) {
    planner *self = memory;
    move_on(self, scene);
    hp_situation_read(&self->situation, scene);
    hp_lanes_rank(&self->situation, self->maneuver.lateral.target, &self->choice);
    attempt why = {.trajectory = trajectory};
    why.cause = cause_to_replan(self, &why);
    attempt chance = {"a better lane is open", true, true, 0, trajectory};
    if (!why.cause && (self->changing || !change_for_the_better(self, &chance)) &&
        !drives(scene, &self->maneuver, trajectory))
        why = (attempt){"the guard would refuse the plan", false, false, 0, trajectory};
    if (why.cause) self->planned = replan(self, &why);
    self->told = why.cause;
    if (hp_drawing(scene)) {
        hp_zone_margins margins = usual_margins(&self->situation);
        hp_lane_change_show(&self->situation, &self->choice, self->planned ? &self->maneuver : NULL,
                            &margins);
    }
    if (!self->planned) return (hp_plan_result){false, false, "no lane has a safe trajectory"};
    return (hp_plan_result){true, true, reason_to_stop(self, trajectory)};
}

const hp_planner hp_lane_change_planner = {.name = "lane-change",
                                           .create = create,
                                           .horizon = horizon,
                                           .plan = plan,
                                           .renew = check_settings};
