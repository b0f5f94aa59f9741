#include "route/navigator.h"

#include "math/error.h"
#include "route/goal_target.h"
#include "route/turn_in_road.h"
#include "world/mission.h"

/* Choosing a target looks at up to this many poses. */
enum { TARGET_POSES = 169 };

static hp_target target_in(const hp_navigator *self, const hp_shape *shape, const hp_goal *goal) {
    double margin = self->settings.margin * hp_vehicle_scale(self->vehicle) / 2;
    return hp_target_in(&self->costmap, self->vehicle, margin, shape, goal);
}

static hp_target target_at_via(const hp_navigator *self, hp_point via) {
    return target_in(self, &(hp_shape){.center = via, .radius = hp_via_reach(self->vehicle)}, NULL);
}

static hp_status refuse_place(hp_point place, hp_error *error) {
    return HP_FAIL(error, HP_ERROR_NO_ROUTE,
                   "(%g, %g) is outside the map, or in an occupied or unknown place", place.x,
                   place.y);
}

/* What stands there now may have gone by the time that the vehicle comes. */
static bool is_never_free(const hp_navigator *self, const hp_target *target) {
    const hp_vehicle *vehicle = self->vehicle;
    hp_map bare = *self->costmap.map;
    bare.live = NULL;
    double share = target->has_heading ? 0.5 : 0;
    hp_box body = {target->body, share * vehicle->length, share * vehicle->width};
    return hp_map_blocks(&bare, &body) && hp_map_blocks(self->costmap.map, &body);
}

hp_status hp_navigator_check(const hp_navigator *navigator, const hp_mission *mission,
                             hp_error *error) {
    for (int i = 0; i < mission->via_count; i++) {
        hp_target target = target_at_via(navigator, mission->vias[i]);
        if (is_never_free(navigator, &target)) return refuse_place(target.body.origin, error);
    }
    hp_point refused = {0, 0};
    for (const hp_goal *goal = mission->goals; goal < mission->goals + mission->goal_count;
         goal++) {
        for (int i = 0; i < goal->shape_count; i++) {
            hp_target target = target_in(navigator, &goal->shapes[i], goal);
            if (!is_never_free(navigator, &target)) return HP_OK;
            refused = target.body.origin;
        }
    }
    return refuse_place(refused, error);
}

/* ---- One leg ---- */

static void end_leg(hp_route_search *search, hp_status status) {
    search->status = status;
    search->leg.stage = HP_LEG_ENDED;
}

static void begin_hybrid(hp_navigator *self) {
    hp_route_search *search = &self->search;
    search->arrival.by_hybrid = true;
    search->leg.stage = HP_LEG_HYBRID;
    hp_status status = hp_hybrid_begin(&self->hybrid, search->path, &search->leg.target,
                                       search->effort, &search->error);
    if (status != HP_OK) end_leg(search, status);
}

static void begin_leg(hp_navigator *self, const hp_target *target) {
    hp_route_search *search = &self->search;
    const hp_grid *grid = &self->costmap.grid;
    hp_point start = hp_center_of(self->vehicle, &search->path->end);
    search->leg = (hp_leg_search){.stage = HP_LEG_GRID, .target = *target};
    if (!hp_grid_is_free(grid, hp_grid_cell(grid, target->body.origin)))
        end_leg(search, refuse_place(target->body.origin, &search->error));
    else if (target->has_heading ||
             hp_grid_route_begin(&self->cells, start, target->body.origin, NULL) != HP_OK)
        begin_hybrid(self);
}

static void begin_pursuit(hp_navigator *self) {
    hp_route_search *search = &self->search;
    hp_leg_search *leg = &search->leg;
    const hp_arc_path *path = search->path;
    double curvature = path->count ? path->arcs[path->count - 1].curvature : search->curvature;
    leg->checker = hp_arc_checker_make(&self->costmap, self->vehicle, &self->settings, &path->end,
                                       &leg->target, false);
    leg->pursuit =
        hp_pursuit_begin(self->cells.points, self->cells.count, curvature, self->vehicle);
    leg->stage = HP_LEG_PURSUIT;
    hp_arc_path_restart(&self->hybrid.leg, path->end);
}

/* Du's route, as far as the vehicle can follow it. False while the work is spent. */
static bool advance_smoothed_route(hp_navigator *self, hp_work *work) {
    hp_route_search *search = &self->search;
    hp_leg_search *leg = &search->leg;
    hp_arc_path *arcs = &self->hybrid.leg;
    if (leg->stage == HP_LEG_GRID) {
        hp_status status = HP_OK;
        if (!hp_grid_route_advance(&self->cells, work, &status, NULL)) return false;
        if (status != HP_OK) return true;
        begin_pursuit(self);
    }
    if (leg->stage == HP_LEG_PURSUIT) {
        if (!hp_pursuit_advance(&leg->pursuit, arcs, &leg->target, &leg->checker, work))
            return false;
        if (!leg->pursuit.arrived) return true;
        leg->stage = HP_LEG_RELAX;
    }
    if (self->settings.straighten &&
        !hp_relaxation_advance(&leg->relaxation, arcs, &self->hybrid.spare, &leg->checker, work))
        return false;
    if (search->path->count + arcs->count <= search->path->capacity &&
        hp_arc_path_add_all(search->path, arcs->arcs, arcs->count))
        end_leg(search, HP_OK);
    return true;
}

/* True once it has ended. */
static bool advance_leg(hp_navigator *self, hp_work *work) {
    hp_route_search *search = &self->search;
    if (search->leg.stage < HP_LEG_HYBRID) {
        if (!advance_smoothed_route(self, work)) return false;
        if (search->leg.stage != HP_LEG_ENDED) begin_hybrid(self);
    }
    return search->leg.stage == HP_LEG_ENDED ||
           hp_hybrid_advance(&self->hybrid, work, &search->status, &search->error);
}

/* ---- From leg to leg ---- */

static bool is_clear(const hp_navigator *self, const hp_frame *axle, double length) {
    hp_target here = {hp_frame_ahead(axle, self->vehicle->rear_axle), true, 0, {0, 0}};
    hp_arc_checker checker =
        hp_arc_checker_make(&self->costmap, self->vehicle, &self->settings, axle, &here, false);
    hp_work work = hp_work_unlimited();
    return hp_check_arc(&checker, axle, (hp_arc){length, 0}, &work) < INFINITY;
}

double hp_run_on(const hp_navigator *navigator, hp_arc_path *path, double length) {
    if (path->count > 0 && path->arcs[path->count - 1].length < 0) return 0;
    for (int tries = 0; tries < 8; tries++, length *= 0.7)
        if (is_clear(navigator, &path->end, length) && hp_arc_path_add(path, (hp_arc){length, 0}))
            return length;
    return 0;
}

/* A narrow goal is approached along a straight, on which the tracking error dies away. */
static bool find_gate(const hp_navigator *self, const hp_goal *goal, hp_target *gate) {
    static const double run_ins[] = {1.3, -1.3, 0.6, -0.6}; /* lengths of the vehicle */
    const hp_vehicle *vehicle = self->vehicle;
    const hp_target *target = &self->search.goal;
    if (!target->has_heading ||
        (target->tolerance > vehicle->length / 50 && hp_goal_yaw_span(goal) > 0.1))
        return false;
    hp_frame axle = hp_frame_ahead(&target->body, -vehicle->rear_axle);
    bool reverses = self->search.effort == HP_HYBRID_THOROUGH && self->settings.reverse &&
                    vehicle->max_reverse > 0;
    for (int i = 0; i < HP_COUNT(run_ins); i++) {
        double run_in = run_ins[i] * vehicle->length;
        if ((run_in < 0 && !reverses) || !is_clear(self, &axle, -run_in)) continue;
        *gate = (hp_target){hp_frame_ahead(&target->body, -run_in), true, 0, {run_in, 0}};
        return true;
    }
    return false;
}

/* The shape of any goal that is next further from a point than `*distance`, which it raises. */
static const hp_shape *next_shape(const hp_mission *mission, hp_point from, double *distance,
                                  int *goal) {
    const hp_shape *next = NULL;
    double least = INFINITY;
    int order = 0;
    for (int i = 0; i < mission->goal_count; i++) {
        for (int k = 0; k < mission->goals[i].shape_count; k++) {
            const hp_shape *shape = &mission->goals[i].shapes[k];
            double apart = hp_distance(from, hp_shape_center(shape)) + 1e-6 * order++;
            if (apart <= *distance || apart >= least) continue;
            least = apart;
            next = shape;
            *goal = i;
        }
    }
    *distance = least;
    return next;
}

/* False if there is none left to try. */
static bool begin_next_goal(hp_navigator *self) {
    enum { MOST_TRIES = 8 };
    hp_route_search *search = &self->search;
    const hp_shape *shape = search->tries++ < MOST_TRIES
                                ? next_shape(search->mission, search->before.end.origin,
                                             &search->distance, &search->arrival.goal)
                                : NULL;
    if (!shape) return false;
    const hp_goal *goal = &search->mission->goals[search->arrival.goal];
    hp_target gate;
    search->goal = target_in(self, shape, goal);
    search->purpose = find_gate(self, goal, &gate) ? HP_TO_GATE : HP_TO_GOAL;
    *search->path = search->before;
    begin_leg(self, search->purpose == HP_TO_GATE ? &gate : &search->goal);
    return true;
}

static void begin_via_or_goal(hp_navigator *self) {
    hp_route_search *search = &self->search;
    if (search->via < search->mission->via_count) {
        hp_target target = target_at_via(self, search->mission->vias[search->via]);
        begin_leg(self, &target);
        return;
    }
    search->before = *search->path;
    if (begin_next_goal(self)) return;
    search->purpose = HP_TO_GOAL;
    end_leg(search,
            HP_FAIL(&search->error, HP_ERROR_NO_ROUTE, "off the road, a goal needs a place"));
}

static void begin_detour_leg(hp_navigator *self) {
    hp_route_search *search = &self->search;
    search->leg.target = (hp_target){search->detour_ends[search->tries++], true, 0, {0, 0}};
    begin_hybrid(self);
}

/* False if there is nothing left to try. The quick ways come first. */
static bool begin_manoeuvre_leg(hp_navigator *self, hp_work *work) {
    static const struct {
        int end;
        hp_hybrid_effort effort;
        bool turns_first, tight;
    } tries[] = {{2, HP_HYBRID_BRIEF, true, true},     {0, HP_HYBRID_BRIEF, true, true},
                 {0, HP_HYBRID_BRIEF, true, false},    {0, HP_HYBRID_BRIEF, false, false},
                 {1, HP_HYBRID_BRIEF, true, true},     {2, HP_HYBRID_BRIEF, false, false},
                 {0, HP_HYBRID_THOROUGH, false, false}};
    hp_route_search *search = &self->search;
    while (search->tries < HP_COUNT(tries)) {
        int i = search->tries++;
        const hp_frame *end = &search->detour_ends[tries[i].end];
        *search->path = search->before;
        search->effort = tries[i].effort;
        search->leg.target = (hp_target){*end, true, 0, {0, 0}};
        if (tries[i].turns_first) {
            hp_arc_checker checker =
                hp_arc_checker_make(&self->costmap, self->vehicle, &self->settings,
                                    &search->path->end, &search->leg.target, tries[i].tight);
            if (!self->settings.reverse || self->vehicle->max_reverse == 0 ||
                hp_dot(search->path->end.axis, end->axis) > 0 ||
                !hp_turn_in_road(search->path, end, &checker, work))
                continue;
        }
        begin_hybrid(self);
        return true;
    }
    return false;
}

static void run_out(hp_navigator *self) {
    hp_route_search *search = &self->search;
    hp_range speed = search->mission->goals[search->arrival.goal].speed;
    if (speed.set && speed.min > 0)
        search->arrival.run_out =
            hp_run_on(self, search->path,
                      hp_square(speed.min) / self->drive->decel * 2 + self->vehicle->length);
}

/* After a leg has ended. False if the whole search has. */
static bool begin_next_leg(hp_navigator *self, hp_work *work) {
    hp_route_search *search = &self->search;
    bool found = search->status == HP_OK;
    if (search->purpose == HP_TO_MANOEUVRE_END) return !found && begin_manoeuvre_leg(self, work);
    if (search->purpose == HP_TO_DETOUR_END) {
        if (search->status != HP_ERROR_NO_ROUTE || search->tries == HP_DETOUR_ENDS) return false;
        begin_detour_leg(self);
    } else if (search->purpose == HP_TO_VIA && !found) {
        hp_error why = search->error;
        hp_set_error(&search->error, why.status, "to via %d: %s", search->via + 1, why.message);
        return false;
    } else if (search->purpose == HP_TO_VIA) {
        search->via++;
        begin_via_or_goal(self);
    } else if (search->purpose == HP_TO_GATE &&
               !(found && hp_arc_path_add(search->path, search->leg.target.onward))) {
        search->purpose = HP_TO_GOAL;
        *search->path = search->before;
        begin_leg(self, &search->goal);
    } else if (found) {
        run_out(self);
        return false;
    } else {
        return search->status == HP_ERROR_NO_ROUTE && begin_next_goal(self);
    }
    return true;
}

void hp_navigator_begin(hp_navigator *navigator, const hp_mission *mission, int first_via,
                        double curvature, hp_hybrid_effort effort, hp_arc_path *path) {
    navigator->search = (hp_route_search){.mission = mission,
                                          .path = path,
                                          .curvature = curvature,
                                          .effort = effort,
                                          .purpose = HP_TO_VIA,
                                          .via = first_via,
                                          .distance = -1};
    begin_via_or_goal(navigator);
}

void hp_navigator_begin_detour(hp_navigator *navigator, const hp_frame ends[HP_DETOUR_ENDS],
                               hp_hybrid_effort effort, hp_arc_path *path) {
    hp_route_search *search = &navigator->search;
    *search = (hp_route_search){.path = path, .effort = effort, .purpose = HP_TO_DETOUR_END};
    for (int i = 0; i < HP_DETOUR_ENDS; i++) search->detour_ends[i] = ends[i];
    begin_detour_leg(navigator);
}

void hp_navigator_begin_manoeuvre(hp_navigator *navigator, const hp_frame ends[HP_DETOUR_ENDS],
                                  hp_arc_path *path) {
    hp_route_search *search = &navigator->search;
    *search = (hp_route_search){.path = path, .before = *path, .purpose = HP_TO_MANOEUVRE_END};
    for (int i = 0; i < HP_DETOUR_ENDS; i++) search->detour_ends[i] = ends[i];
    end_leg(search, HP_ERROR_NO_ROUTE); /* so that advancing begins the first try */
}

bool hp_navigator_advance(hp_navigator *navigator, hp_work *work) {
    int exact_work = hp_costmap_check_work(&navigator->costmap, navigator->vehicle->length);
    while (!hp_work_is_spent(work) && advance_leg(navigator, work)) {
        if (!begin_next_leg(navigator, work)) return true;
        hp_work_spend(work, (int64_t)TARGET_POSES * exact_work);
    }
    return false;
}
