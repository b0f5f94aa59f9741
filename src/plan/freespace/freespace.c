/* Planner `freespace`: Du III-A to III-C, with Hybrid A* for what that cannot drive. */
#include "plan/freespace/freespace.h"

#include "math/error.h"
#include "motion/tracking_margin.h"
#include "plan/draw.h"
#include "plan/freespace/rerouting.h"
#include "plan/freespace/timing.h"
#include "plan/guard/guard.h"
#include "plan/registry.h"
#include "world/mission.h"

/* After standing this long with no route, what the sensors saw earlier is doubted, s. */
static const double longest_trust = 20;
/* With nothing close ahead, the vehicle keeps its speed for this long after a search begins, s. */
static const double usual_search_time = 0.2;
/* m/s, times the root of the scale. */
static const double manoeuvre_speed = 3;

/* Why the route will not do. */
typedef enum route_fault {
    NO_FAULT,
    NO_ROUTE_YET,
    SKIRTS_OBSTACLES,
    LOCAL_MINIMUM,
    OBSTRUCTED,
    NARROWED,
    STRAYED,
    ENDED_OUTSIDE
} route_fault;

static const char *const fault_words[] = {[NO_ROUTE_YET] = "the mission has changed",
                                          [SKIRTS_OBSTACLES] = "obstacles stand by the route",
                                          [LOCAL_MINIMUM] = "the field has a local minimum",
                                          [OBSTRUCTED] = "the route is obstructed further on",
                                          [NARROWED] =
                                              "the route passes near to what has come into sight",
                                          [STRAYED] = "the vehicle has left its route",
                                          [ENDED_OUTSIDE] = "the route ended outside the goal"};

typedef struct freespace {
    hp_route_progress progress;
    hp_rerouter rerouter;
    hp_local_path paths[2];
    int newest; /* the path of the last cycle */
    bool started;
    bool held, has_arrived; /* in a manoeuvre */
    double last_time;       /* another planner may have been driving since */
    double cruise;          /* off the road, on its way to the mission's */
    double careful_until;   /* s on the stretch */
    double least_tight;     /* of hp_way_check, since the last search */
    route_fault searching_for;
    double search_began;
    double search_start; /* s on the stretch, past which the vehicle must not go meanwhile */
    double next_reroute; /* the time before which only a changed world is a reason */
    int futile_reroutes; /* in a row, with nothing changed and the vehicle getting nowhere */
    hp_point rerouted_at;
    enum { ROUTED, FAILED_MOVING, FAILED_AT_REST } last_search;
    double failing_since;
} freespace;

/* One cycle's work. */
typedef struct cycle {
    hp_stretch stretch;
    hp_local_task task;
    hp_local_path *path;
    hp_speed_target target;
    double blocked;
    const char *reason;
    hp_work work;
} cycle;

static hp_status create_for(bool manoeuvres, const hp_setup *setup, hp_arena *arena, void **memory,
                            hp_error *error) {
    freespace *self = *memory = HP_NEW(arena, freespace, 1);
    if (!self) return HP_OUT_OF_MEMORY(error);
    self->cruise = INFINITY;
    self->careful_until = self->next_reroute = -INFINITY;
    return hp_rerouter_init(&self->rerouter, &self->progress, setup, manoeuvres, arena, error);
}

static hp_status create(const hp_setup *setup, hp_arena *arena, void **memory, hp_error *error) {
    return create_for(false, setup, arena, memory, error);
}

static bool has_own_route(const freespace *self) {
    return self->rerouter.off_road || self->progress.in_manoeuvre;
}

static double horizon(const hp_settings *settings) { return settings->freespace.horizon; }

static void start_afresh(freespace *self) {
    self->paths[self->newest].count = 0;
    self->careful_until = -INFINITY;
    self->rerouter.stage = HP_REROUTE_IDLE; /* its lead-in was along that path */
}

static hp_status renew(void *memory, const hp_setup *setup, hp_arena *arena, hp_error *error) {
    (void)arena;
    freespace *self = memory;
    bool was_on_arc_path = self->progress.on_arc_path;
    bool new_mission = self->rerouter.mission_revision != setup->mission_revision;
    HP_TRY(hp_rerouter_renew(&self->rerouter, &self->progress, error));
    if (new_mission || was_on_arc_path != self->progress.on_arc_path) start_afresh(self);
    self->last_search = ROUTED;
    self->next_reroute = -INFINITY;
    return HP_OK;
}

static bool is_searching(const void *memory) {
    return ((const freespace *)memory)->rerouter.stage != HP_REROUTE_IDLE;
}

/* ---- Following the route ---- */

/* On the corridor's line, what was measured along an earlier one moves over to it. */
static void shift_with_corridor(freespace *self, hp_frenet_point shift) {
    hp_local_path *path = &self->paths[self->newest];
    if (self->progress.on_arc_path) return;
    path->first += shift.s;
    self->careful_until += shift.s;
    self->search_start += shift.s;
    for (int i = 0; i < path->count; i++) {
        path->stations[i].descent += shift.d;
        path->stations[i].offset += shift.d;
    }
}

/* Until there is a route to the goal, the vehicle slows along the plan that it had. */
static void follow_last_plan(freespace *self, const hp_scene *scene, hp_trajectory *room) {
    const hp_trajectory coasting = {.count = 1, .points = {scene->start}};
    room->count = HP_TRAJECTORY_CAPACITY;
    for (int i = 0; i < room->count; i++)
        room->points[i] = hp_trajectory_at(scene->previous ? scene->previous : &coasting,
                                           scene->setup->vehicle, scene->start.time + i * HP_STEP);
    hp_rerouter_lead_in(&self->rerouter, &self->progress, room, usual_search_time);
    hp_route_progress_follow(&self->progress, &self->rerouter.path);
    start_afresh(self);
}

static void update_cruise(freespace *self, const hp_scene *scene, double elapsed) {
    const hp_setup *setup = scene->setup;
    double wanted = self->progress.in_manoeuvre ? manoeuvre_speed * sqrt(setup->scale)
                                                : setup->corridor->sections[0].cruise;
    if (setup->halted) wanted = 0;
    double slowing = HP_SLOWING_SHARE * setup->settings->drive.decel * elapsed;
    self->cruise = hp_max(wanted, hp_min(self->cruise, fabs(scene->start.speed)) - slowing);
}

static void lay_and_time(cycle *now, bool careful, hp_trajectory *trajectory) {
    now->task.careful = careful;
    hp_lay_local_path(&now->task, now->path);
    now->blocked = hp_time_path(&now->task, now->path, &now->target, trajectory);
}

static void follow_route(freespace *self, const hp_scene *scene, cycle *now,
                         hp_trajectory *trajectory) {
    now->stretch = hp_route_progress_stretch(&self->progress, scene, self->held ? 0 : self->cruise,
                                             &now->reason);
    if (self->progress.on_arc_path) {
        now->stretch.costmap = &self->rerouter.navigator->costmap;
        now->stretch.known = self->rerouter.known;
    }
    now->task = (hp_local_task){scene, &now->stretch, &self->paths[self->newest], false,
                                hp_tracking_margin(scene->setup->vehicle, scene->previous)};
    now->path = &self->paths[1 - self->newest];
    lay_and_time(now, now->stretch.s < self->careful_until, trajectory);
    self->careful_until = hp_max(self->careful_until, now->path->squeezed_until);
    if (now->blocked == INFINITY || now->task.careful) return;
    double blocked = now->blocked;
    lay_and_time(now, true, trajectory);
    if (now->blocked > blocked + scene->setup->vehicle->length)
        self->careful_until = blocked + scene->setup->vehicle->length / 2;
    else
        lay_and_time(now, false, trajectory);
}

/* ---- Whether the route will do ---- */

static bool has_strayed(const cycle *now, const hp_scene *scene) {
    const double least_alignment = 0.3; /* the cosine of about 70 degrees */
    const hp_vehicle *vehicle = scene->setup->vehicle;
    hp_frame axle = hp_axle_of(vehicle, scene->start.x, scene->start.y, scene->start.yaw);
    hp_station here = hp_station_at(now->path, now->stretch.s);
    double offset = hp_reference_follow(now->stretch.line, axle.origin, now->stretch.s).d;
    double along = hp_dot(axle.axis, hp_direction(here.heading)) * (now->stretch.reverse ? -1 : 1);
    return fabs(offset - here.offset) > vehicle->length || along < least_alignment;
}

/* Time and speed are left out: waiting is all that can be done about them. */
static bool is_in_goal(const hp_route_progress *progress, const hp_scene *scene) {
    const hp_mission *mission = scene->setup->mission;
    hp_goal place = mission->goals[progress->arrival.goal];
    place.time.set = place.speed.set = false;
    return progress->vias_passed == mission->via_count &&
           hp_goal_reached(&place, NULL, scene->measured);
}

static route_fault fault_of_route(freespace *self, const hp_scene *scene, cycle *now) {
    const double resting_speed = 0.01; /* m/s */
    hp_route_progress *progress = &self->progress;
    hp_rerouter *rerouter = &self->rerouter;
    const hp_costmap *costmap = &rerouter->navigator->costmap;
    if (!has_own_route(self)) return now->blocked < INFINITY ? LOCAL_MINIMUM : NO_FAULT;
    if (!progress->leads_to_goal) return NO_ROUTE_YET;
    if (progress->in_manoeuvre)
        return now->blocked < INFINITY   ? LOCAL_MINIMUM
               : has_strayed(now, scene) ? STRAYED
                                         : NO_FAULT;
    /* What stands there from the start is part of the map. */
    if (!self->started && hp_rerouter_learn(rerouter, scene) &&
        hp_route_progress_skirts_box(progress, costmap))
        return SKIRTS_OBSTACLES;
    if (now->blocked < INFINITY) return LOCAL_MINIMUM;
    if (has_strayed(now, scene)) return STRAYED;
    if (hp_route_progress_is_done(progress, scene) && !is_in_goal(progress, scene) &&
        fabs(scene->measured->speed) < resting_speed && progress->arrival.run_out == 0)
        return ENDED_OUTSIDE;
    if (!costmap->seen && !rerouter->map_has_changed) return NO_FAULT;
    hp_way_check way = hp_route_progress_check(progress, costmap, &now->work);
    if (way.obstructed) return OBSTRUCTED;
    self->least_tight = hp_min(self->least_tight, way.tight);
    return way.tight > self->least_tight + 2 * scene->setup->vehicle->length ? NARROWED : NO_FAULT;
}

/* ---- Routing again ---- */

/* With nothing changed, a search that failed is repeated only once, from rest, and one that led
 * nowhere less and less often. */
static bool is_search_due(freespace *self, const hp_scene *scene) {
    const double first_pause = 0.5; /* s */
    enum { MOST_DOUBLINGS = 5 };
    hp_rerouter *rerouter = &self->rerouter;
    hp_point position = hp_waypoint_position(&scene->start);
    bool resting = scene->start.speed == 0;
    bool moved = hp_distance(position, self->rerouted_at) > scene->setup->vehicle->length;
    bool repeats = self->last_search == ROUTED
                       ? moved || scene->start.time >= self->next_reroute
                       : resting && (moved || self->last_search == FAILED_MOVING);
    if (self->last_search != FAILED_AT_REST) self->failing_since = scene->start.time;
    if (rerouter->navigator->costmap.seen &&
        scene->start.time - self->failing_since > longest_trust) {
        hp_obstacle_layer_clear(&rerouter->layer, &rerouter->navigator->costmap);
        self->failing_since = scene->start.time;
        return false; /* until the sensors have been read again */
    }
    bool changed = hp_rerouter_learn(rerouter, scene);
    if (!changed && !repeats) return false;
    if (changed || moved) self->futile_reroutes = 0;
    self->next_reroute =
        scene->start.time + ldexp(first_pause, hp_mini(self->futile_reroutes++, MOST_DOUBLINGS));
    return true;
}

static void begin_search(freespace *self, const hp_scene *scene, const cycle *now,
                         route_fault fault, const hp_trajectory *braking) {
    self->searching_for = fault;
    self->search_began = scene->start.time;
    double spare_time = fault == OBSTRUCTED || fault == NARROWED ? usual_search_time : 0;
    self->search_start =
        now->stretch.s + hp_rerouter_lead_in(&self->rerouter, &self->progress, braking, spare_time);
    hp_rerouter_begin(&self->rerouter, &self->progress, scene, now->blocked);
}

/* Whether the vehicle is on a new route. */
static bool advance_search(freespace *self, const hp_scene *scene, cycle *now) {
    hp_route_progress *progress = &self->progress;
    hp_reroute_result result = hp_rerouter_advance(&self->rerouter, scene, &now->work);
    if (result == HP_REROUTE_PENDING) return false;
    self->least_tight = INFINITY;
    self->rerouted_at = hp_waypoint_position(&scene->start);
    self->last_search = scene->start.speed == 0 ? FAILED_AT_REST : FAILED_MOVING;
    if (result == HP_REROUTE_FAILED) return false;
    self->last_search = ROUTED;
    hp_route_progress_follow(progress, &self->rerouter.path);
    progress->arrival = self->rerouter.navigator->search.arrival;
    progress->leads_to_goal = has_own_route(self);
    if (scene->start.time != self->search_began) hp_route_progress_locate(progress, scene);
    if (!progress->in_manoeuvre || self->searching_for != NO_ROUTE_YET)
        hp_tell(scene, progress->arrival.by_hybrid ? "reroute by hybrid" : "reroute",
                fault_words[self->searching_for]);
    start_afresh(self);
    return true;
}

/* Gives what is still wrong with the route. */
static route_fault mend_route(freespace *self, const hp_scene *scene, cycle *now,
                              hp_trajectory *trajectory) {
    route_fault fault = fault_of_route(self, scene, now);
    if (fault == NO_FAULT) self->last_search = ROUTED;
    /* An obstacle stops being a fault once it is on the costmap, but the route is still too near.
     */
    if (fault == NO_FAULT && is_searching(self) && self->searching_for != SKIRTS_OBSTACLES &&
        !(self->progress.on_arc_path &&
          hp_route_progress_skirts_box(&self->progress, &self->rerouter.navigator->costmap)))
        self->rerouter.stage = HP_REROUTE_IDLE;
    if (fault != NO_FAULT && !is_searching(self) && is_search_due(self, scene))
        begin_search(self, scene, now, fault, trajectory);
    if (is_searching(self) && advance_search(self, scene, now)) {
        follow_route(self, scene, now, trajectory);
        return NO_FAULT;
    }
    if (is_searching(self) && self->search_start < now->target.stop) {
        now->target.stop = self->search_start;
        hp_drive_path(&now->task, now->path, now->target, trajectory);
    }
    return fault;
}

/* ---- A cycle ---- */

static const char *reason_to_stop(const freespace *self, const hp_scene *scene, const cycle *now,
                                  route_fault fault) {
    if (now->blocked < INFINITY)
        return is_searching(self) ? "the way is blocked; searching for another"
                                  : "the way is blocked";
    if (is_searching(self)) return "searching for a route";
    if (fault == NO_ROUTE_YET || fault == OBSTRUCTED)
        return self->last_search == ROUTED ? NULL : self->rerouter.navigator->search.error.message;
    if (scene->setup->halted && self->rerouter.off_road) return "the cruising speed is 0";
    if (now->target.speed == 0 && now->stretch.speed > 0) return "giving way";
    if (fault != NO_FAULT && hp_route_progress_is_done(&self->progress, scene))
        return fault_words[fault];
    return now->reason;
}

/* A vehicle that stands across the road has nowhere to dodge to but the kerb. It waits in plain
 * view, even if another is predicted not to stop for it. */
static bool stops_before_contact(cycle *now, hp_trajectory *trajectory) {
    now->target.speed = 0;
    hp_drive_path(&now->task, now->path, now->target, trajectory);
    hp_contacts contacts = hp_guard_contacts(now->task.scene, trajectory);
    return !contacts.edge.fault && contacts.obstacle.fault &&
           trajectory->points[lround(contacts.obstacle.after / HP_STEP)].speed == 0;
}

static hp_plan_result plan(void *memory, const hp_scene *scene, hp_trajectory *trajectory) {
    enum { LONGEST_GAP = 3 /* cycles */ };
    const hp_settings *settings = scene->setup->settings;
    freespace *self = memory;
    cycle now = {.work = hp_cycle_allowance(settings)};
    /* On a road the cycle also has traffic to predict and rules to apply. */
    if (self->progress.in_manoeuvre) now.work.left /= 2;
    double elapsed = fabs(scene->start.time - self->last_time);
    bool lapsed = elapsed > LONGEST_GAP * settings->pilot.plan_period;
    self->last_time = scene->start.time;
    update_cruise(self, scene, elapsed);
    shift_with_corridor(self, scene->frenet_shift);
    hp_rerouter_sense(&self->rerouter, scene, &now.work);
    if (has_own_route(self) && !self->progress.on_arc_path)
        follow_last_plan(self, scene, trajectory);
    if (hp_route_progress_advance(&self->progress, scene) || lapsed) start_afresh(self);
    follow_route(self, scene, &now, trajectory);
    route_fault fault = mend_route(self, scene, &now, trajectory);
    self->started = true;
    self->has_arrived =
        self->progress.leads_to_goal && hp_route_progress_is_done(&self->progress, scene);
    self->newest = 1 - self->newest;
    if (hp_drawing(scene)) {
        hp_draw_field(&now.task, now.path);
        hp_route_progress_draw(&self->progress, scene);
    }
    if (hp_give_way(&now.task, now.path, &now.target, trajectory))
        return (hp_plan_result){true, true, reason_to_stop(self, scene, &now, fault)};
    if (self->progress.in_manoeuvre && stops_before_contact(&now, trajectory))
        return (hp_plan_result){true, true, "waiting for traffic to stop or to pass"};
    return (hp_plan_result){false, false, "the field's path is unsafe at every speed"};
}

/* ---- Manoeuvres on a road ---- */

hp_status hp_freespace_create_for_manoeuvres(const hp_setup *setup, hp_arena *arena, void **self,
                                             hp_error *error) {
    return create_for(true, setup, arena, self, error);
}

void hp_freespace_begin_manoeuvre(void *memory, const hp_frame ends[HP_DETOUR_ENDS]) {
    freespace *self = memory;
    for (int i = 0; i < HP_DETOUR_ENDS; i++) self->rerouter.detour_ends[i] = ends[i];
    self->progress.in_manoeuvre = true;
    self->progress.on_arc_path = self->progress.leads_to_goal = self->has_arrived = false;
    self->last_search = ROUTED;
    self->next_reroute = -INFINITY;
    self->rerouter.navigator->costmap.box_count = 0; /* those of the last one have moved on */
    start_afresh(self);
}

void hp_freespace_hold(void *self, bool held) { ((freespace *)self)->held = held; }

hp_manoeuvre_stage hp_freespace_manoeuvre_stage(const void *memory) {
    const freespace *self = memory;
    const hp_route_progress *progress = &self->progress;
    if (is_searching(self)) return HP_MANOEUVRE_SEARCHING;
    if (self->last_search != ROUTED) return HP_MANOEUVRE_FAILED;
    if (!progress->leads_to_goal) return HP_MANOEUVRE_SEARCHING;
    if (self->has_arrived) return HP_MANOEUVRE_ENDED;
    bool is_last = progress->next_arc == progress->arc_path.count &&
                   progress->arc_path.arcs[progress->first_arc].length > 0;
    return is_last ? HP_MANOEUVRE_LAST_STRETCH : HP_MANOEUVRE_UNDER_WAY;
}

const hp_arc_path *hp_freespace_route(const void *self) {
    return &((const freespace *)self)->progress.arc_path;
}

const hp_planner hp_freespace_planner = {.name = "freespace",
                                         .create = create,
                                         .horizon = horizon,
                                         .plan = plan,
                                         .renew = renew,
                                         .is_searching = is_searching};
