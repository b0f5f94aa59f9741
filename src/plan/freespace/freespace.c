/* Planner `freespace`: Du III-A to III-C, with Hybrid A* for what that cannot drive. */
#include "math/error.h"
#include "plan/draw.h"
#include "plan/freespace/route_progress.h"
#include "plan/freespace/timing.h"
#include "plan/registry.h"
#include "world/mission.h"

typedef struct freespace {
    hp_route_progress progress;
    hp_local_path paths[2];
    int newest; /* the path of the last cycle */
    bool started;
    double last_time;     /* another planner may have been driving since */
    double careful_until; /* s on the stretch */
    double next_reroute;  /* the time before which only a changed world is a reason */
    int futile_reroutes;  /* in a row, with nothing changed and the vehicle getting nowhere */
    hp_point rerouted_at;
    enum { ROUTED, FAILED_MOVING, FAILED_AT_REST } last_search;
} freespace;

/* One cycle's work. */
typedef struct cycle {
    hp_stretch stretch;
    hp_local_task task;
    hp_local_path *path;
    hp_speed_target target;
    double blocked;
    const char *reason;
} cycle;

static hp_status create(const hp_setup *setup, hp_arena *arena, void **memory, hp_error *error) {
    freespace *self = *memory = HP_NEW(arena, freespace, 1);
    if (!self || !hp_route_progress_init(&self->progress, setup, arena))
        return HP_OUT_OF_MEMORY(error);
    self->careful_until = self->next_reroute = -INFINITY;
    return HP_OK;
}

static double horizon(const hp_settings *settings) { return settings->freespace.horizon; }

static void start_afresh(freespace *self) {
    self->paths[self->newest].count = 0;
    self->careful_until = -INFINITY;
}

static void lay_and_time(cycle *now, bool careful, hp_trajectory *trajectory) {
    now->task.careful = careful;
    hp_lay_local_path(&now->task, now->path);
    now->blocked = hp_time_path(&now->task, now->path, &now->target, trajectory);
}

static void follow_route(freespace *self, const hp_scene *scene, cycle *now,
                         hp_trajectory *trajectory) {
    now->stretch = hp_route_progress_stretch(&self->progress, scene, &now->reason);
    now->task = (hp_local_task){scene, &now->stretch, &self->paths[self->newest], false};
    now->path = &self->paths[1 - self->newest];
    lay_and_time(now, now->stretch.s < self->careful_until, trajectory);
    if (now->blocked == INFINITY || now->task.careful) return;
    double blocked = now->blocked;
    lay_and_time(now, true, trajectory);
    if (now->blocked > blocked + scene->setup->vehicle->length)
        self->careful_until = blocked + scene->setup->vehicle->length / 2;
    else
        lay_and_time(now, false, trajectory);
}

static bool has_strayed(const cycle *now, const hp_scene *scene) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    hp_frame axle = hp_axle_of(vehicle, scene->start.x, scene->start.y, scene->start.yaw);
    hp_station here = hp_station_at(now->path, now->stretch.s);
    double offset = hp_reference_follow(now->stretch.line, axle.origin, now->stretch.s).d;
    double along = hp_dot(axle.axis, hp_direction(here.heading)) * (now->stretch.reverse ? -1 : 1);
    return fabs(offset - here.offset) > vehicle->length || along < 0.3;
}

/* Time and speed are left out: waiting is all that can be done about them. */
static bool is_in_goal(const hp_route_progress *progress, const hp_scene *scene) {
    hp_goal place = *progress->arrival.goal;
    place.time.set = place.speed.set = false;
    return progress->vias_passed == scene->setup->mission->via_count &&
           hp_goal_reached(&place, NULL, scene->measured);
}

/* NULL if the route will do. */
static const char *fault_of_route(freespace *self, const hp_scene *scene, const cycle *now) {
    hp_route_progress *progress = &self->progress;
    bool off_road = hp_corridor_is_off_road(scene->setup->corridor);
    /* What stands there from the start is part of the map. */
    if (!self->started && off_road && hp_route_progress_learn(progress, scene) &&
        !hp_route_progress_is_clear(progress))
        return "obstacles stand by the route";
    if (now->blocked < INFINITY) return "the field has a local minimum";
    if (!off_road) return NULL;
    if (has_strayed(now, scene)) return "the vehicle has left its route";
    if (hp_route_progress_is_done(progress, scene) && !is_in_goal(progress, scene) &&
        fabs(scene->measured->speed) < 0.01 && progress->arrival.run_out == 0)
        return "the route ended outside the goal";
    return NULL;
}

/* With nothing changed, a search that failed is repeated only once, from rest, and one that led
 * nowhere less and less often. */
static bool reroute(freespace *self, const hp_scene *scene, const cycle *now, const char *fault,
                    const hp_trajectory *braking) {
    hp_point position = hp_waypoint_position(&scene->start);
    bool resting = scene->start.speed == 0;
    bool moved = hp_distance(position, self->rerouted_at) > scene->setup->vehicle->length;
    bool repeats = self->last_search == ROUTED
                       ? moved || scene->start.time >= self->next_reroute
                       : resting && (moved || self->last_search == FAILED_MOVING);
    bool changed = hp_route_progress_learn(&self->progress, scene);
    if (!changed && !repeats) return false;
    if (changed || moved) self->futile_reroutes = 0;
    self->next_reroute = scene->start.time + ldexp(0.5, hp_mini(self->futile_reroutes++, 5));
    self->rerouted_at = position;
    self->last_search = resting ? FAILED_AT_REST : FAILED_MOVING;
    if (!hp_route_progress_reroute(&self->progress, scene, braking, now->blocked)) return false;
    self->last_search = ROUTED;
    hp_tell(scene, self->progress.arrival.by_hybrid ? "reroute by hybrid" : "reroute", fault);
    start_afresh(self);
    return true;
}

static hp_plan_result plan(void *memory, const hp_scene *scene, hp_trajectory *trajectory) {
    freespace *self = memory;
    cycle now;
    bool lapsed =
        fabs(scene->start.time - self->last_time) > 3 * scene->setup->settings->pilot.plan_period;
    if (hp_route_progress_advance(&self->progress, scene) || lapsed) start_afresh(self);
    self->last_time = scene->start.time;
    follow_route(self, scene, &now, trajectory);
    const char *fault = fault_of_route(self, scene, &now);
    if (!fault) self->last_search = ROUTED;
    if (fault && reroute(self, scene, &now, fault, trajectory))
        follow_route(self, scene, &now, trajectory);
    self->started = true;
    self->newest = 1 - self->newest;
    if (hp_drawing(scene)) {
        hp_draw_field(&now.task, now.path);
        hp_route_progress_draw(&self->progress, scene);
    }
    if (!hp_give_way(&now.task, now.path, &now.target, trajectory))
        return (hp_plan_result){false, false, "the field's path is unsafe at every speed"};
    if (now.blocked < INFINITY)
        now.reason = "the way is blocked";
    else if (now.target.speed == 0 && now.stretch.speed > 0)
        now.reason = "giving way";
    else if (fault && hp_route_progress_is_done(&self->progress, scene))
        now.reason = fault;
    return (hp_plan_result){true, true, now.reason};
}

const hp_planner hp_freespace_planner = {
    .name = "freespace", .create = create, .horizon = horizon, .plan = plan};
