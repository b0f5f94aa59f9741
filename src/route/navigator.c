#include "route/navigator.h"

#include "math/error.h"
#include "world/mission.h"

static hp_bounds around(hp_point point, double margin) {
    return hp_bounds_of((hp_segment){point, point}, margin);
}

/* With all the walls too, unless that would make the cells coarse. */
static hp_bounds area_of(const hp_map *map, const hp_mission *mission, double scale) {
    hp_bounds area = around((hp_point){mission->start.x, mission->start.y}, 0);
    for (int i = 0; i < mission->via_count; i++)
        area = hp_bounds_join(area, around(mission->vias[i], 0));
    for (int i = 0; i < mission->goal_count; i++)
        for (int k = 0; k < mission->goals[i].shape_count; k++)
            area = hp_bounds_join(area, around(hp_shape_center(&mission->goals[i].shapes[k]), 0));
    area = hp_bounds_of((hp_segment){area.low, area.high}, 50 * scale);
    hp_bounds whole = area;
    for (int i = 0; i < map->edges.count; i++)
        whole = hp_bounds_join(whole, hp_bounds_of(map->edges.segments[i], 15 * scale));
    hp_point size = hp_sub(whole.high, whole.low);
    return size.x * size.y < hp_square(700 * scale) ? whole : area;
}

bool hp_navigator_init(hp_navigator *navigator, const hp_map *map, const hp_mission *mission,
                       const hp_vehicle *vehicle, const hp_settings *settings, hp_arena *arena) {
    hp_route_settings *route = &navigator->settings;
    hp_costmap *costmap = &navigator->costmap;
    *route = settings->route;
    navigator->vehicle = vehicle;
    navigator->decel = settings->drive.decel;
    hp_disc disc = hp_disc_of(vehicle, route);
    double reach = hp_route_reach(route, disc);
    double resolution = hp_resolution_for(vehicle);
    hp_bounds area =
        mission ? area_of(map, mission, disc.scale) : around((hp_point){0, 0}, 50 * disc.scale);
    if (!mission) route->max_nodes /= 16;
    if (mission && map->grid.columns > 0
            ? !hp_costmap_on_grid(costmap, map, resolution, reach, arena)
            : !hp_costmap_on_area(costmap, map, area, resolution, reach, arena))
        return false;
    navigator->arc_capacity = mission ? hp_route_capacity(&costmap->grid) : 1024;
    if (mission) {
        if (!hp_grid_router_init(&navigator->cells, &costmap->grid, HP_SEARCH_VARIABLE_STEP, disc,
                                 route, arena))
            return false;
        /* Smoothing, and then steering along the result, each cut corners. */
        double clearance = route->clearance * disc.scale;
        hp_set_clearance_costs(&navigator->cells.search, costmap->grid.resolution,
                               vehicle->width / 2, 2 * clearance);
        navigator->cells.smoothing.clearance = vehicle->width / 2 + 0.8 * clearance;
    }
    return hp_hybrid_init(&navigator->hybrid, costmap, vehicle, route, navigator->arc_capacity,
                          arena);
}

/* ---- Where in a goal to aim ---- */

/* Negative outside. */
static double depth_in(const hp_shape *shape, hp_point point) {
    if (shape->count == 0) return shape->radius - hp_distance(shape->center, point);
    double depth = INFINITY;
    for (int i = 0, j = shape->count - 1; i < shape->count; j = i++)
        depth = hp_min(depth, hp_segment_point_distance(
                                  (hp_segment){shape->points[j], shape->points[i]}, point));
    return hp_shape_contains(shape, point) ? depth : -depth;
}

static bool has_room(const hp_navigator *self, const hp_target *target) {
    const hp_vehicle *vehicle = self->vehicle;
    double margin = self->settings.margin * hp_vehicle_scale(vehicle) / 2;
    hp_box body = {target->body, vehicle->length / 2 + margin, vehicle->width / 2 + margin};
    if (target->has_heading) return !hp_costmap_blocks(&self->costmap, &body);
    return hp_grid_clearance(&self->costmap.grid, body.frame.origin) > body.half_width + margin;
}

/* The middle, unless the vehicle does not fit there but does nearby. */
static hp_target aim_at(const hp_navigator *self, const hp_shape *shape, const hp_goal *goal) {
    enum { HALF = 6, SIDE = 2 * HALF + 1 };
    double span = goal ? hp_goal_yaw_span(goal) : INFINITY;
    double yaw = goal && span < 2 * HP_PI ? goal->yaw.min + span / 2 : 0;
    hp_box box = hp_box_around(shape, 1, yaw);
    hp_target best = {{hp_shape_center(shape), box.frame.axis}, span < 2 * HP_PI, 0, {0, 0}};
    double nearest = depth_in(shape, best.body.origin) > 0 && has_room(self, &best) ? 0 : INFINITY;
    for (int i = 0; i < SIDE * SIDE && nearest > 0; i++) {
        int row = i / SIDE - HALF;
        hp_point local = {(i % SIDE - HALF) * box.half_length / (HALF + 1),
                          row * box.half_width / (HALF + 1)};
        hp_target other = {
            {hp_from_frame(&box.frame, local), box.frame.axis}, best.has_heading, 0, {0, 0}};
        if (hp_norm(local) >= nearest || depth_in(shape, other.body.origin) <= 0 ||
            !has_room(self, &other))
            continue;
        nearest = hp_norm(local);
        best = other;
    }
    best.tolerance = hp_clamp(depth_in(shape, best.body.origin) / 2, self->vehicle->length / 1000,
                              self->vehicle->length / 2);
    return best;
}

/* ---- Legs ---- */

typedef struct journey {
    hp_navigator *navigator;
    hp_arc_path *arc_path;
    double curvature; /* at the start of the arc_path that it was given */
    hp_hybrid_effort effort;
    bool by_hybrid;
} journey;

static bool follow_smoothed_route(const journey *self, const hp_target *target) {
    hp_navigator *navigator = self->navigator;
    hp_arc_path *arc_path = self->arc_path;
    hp_arc_path *leg = &navigator->hybrid.leg;
    const hp_grid_router *cells = &navigator->cells;
    hp_point start = hp_center_of(navigator->vehicle, &arc_path->end);
    if (hp_grid_route(&navigator->cells, start, target->body.origin, NULL) != HP_OK) return false;
    hp_arc_checker checker =
        hp_arc_checker_make(&navigator->costmap, navigator->vehicle, &navigator->settings,
                            &arc_path->end, target, false);
    double curvature =
        arc_path->count ? arc_path->arcs[arc_path->count - 1].curvature : self->curvature;
    hp_arc_path_restart(leg, arc_path->end);
    if (!hp_arc_path_pursue(leg, curvature, cells->points, cells->count, target, &checker))
        return false;
    if (navigator->settings.straighten) hp_arc_path_relax(leg, &navigator->hybrid.spare, &checker);
    return arc_path->count + leg->count <= arc_path->capacity &&
           hp_arc_path_add_all(arc_path, leg->arcs, leg->count);
}

static hp_status add_leg(journey *self, const hp_target *target, hp_error *error) {
    const hp_grid *grid = &self->navigator->costmap.grid;
    if (!hp_grid_is_free(grid, hp_grid_cell(grid, target->body.origin)))
        return HP_FAIL(error, HP_ERROR_NO_ROUTE,
                       "(%g, %g) is outside the map, or in an occupied or unknown place",
                       target->body.origin.x, target->body.origin.y);
    if (!target->has_heading && follow_smoothed_route(self, target)) return HP_OK;
    self->by_hybrid = true;
    return hp_hybrid_extend(&self->navigator->hybrid, self->arc_path, target, self->effort, error);
}

static bool is_clear(const hp_navigator *self, const hp_frame *axle, double length) {
    hp_target here = {hp_frame_ahead(axle, self->vehicle->rear_axle), true, 0, {0, 0}};
    hp_arc_checker checker =
        hp_arc_checker_make(&self->costmap, self->vehicle, &self->settings, axle, &here, false);
    return hp_check_arc(&checker, axle, (hp_arc){length, 0}) < INFINITY;
}

/* A narrow goal is approached along a straight, on which the tracking error dies away. */
static bool dock(journey *self, const hp_target *target, const hp_goal *goal) {
    const hp_vehicle *vehicle = self->navigator->vehicle;
    if (!target->has_heading ||
        (target->tolerance > vehicle->length / 50 && hp_goal_yaw_span(goal) > 0.1))
        return false;
    hp_frame axle = hp_frame_ahead(&target->body, -vehicle->rear_axle);
    bool reverses = self->effort == HP_HYBRID_THOROUGH && self->navigator->settings.reverse &&
                    vehicle->max_reverse > 0;
    static const double run_ins[] = {1.3, -1.3, 0.6, -0.6}; /* lengths of the vehicle */
    for (int i = 0; i < HP_COUNT(run_ins); i++) {
        double run_in = run_ins[i] * vehicle->length;
        if ((run_in < 0 && !reverses) || !is_clear(self->navigator, &axle, -run_in)) continue;
        hp_target gate = {hp_frame_ahead(&target->body, -run_in), true, 0, {run_in, 0}};
        return add_leg(self, &gate, NULL) == HP_OK && hp_arc_path_add(self->arc_path, gate.onward);
    }
    return false;
}

double hp_run_on(const hp_navigator *navigator, hp_arc_path *arc_path, double length) {
    if (arc_path->count > 0 && arc_path->arcs[arc_path->count - 1].length < 0) return 0;
    for (int tries = 0; tries < 8; tries++, length *= 0.7)
        if (is_clear(navigator, &arc_path->end, length) &&
            hp_arc_path_add(arc_path, (hp_arc){length, 0}))
            return length;
    return 0;
}

/* The shape of any goal that is next further from a point than `*distance`, which it raises. */
static const hp_shape *next_shape(const hp_mission *mission, hp_point from, double *distance,
                                  const hp_goal **goal) {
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
            *goal = &mission->goals[i];
        }
    }
    *distance = least;
    return next;
}

static hp_status reach_goal(journey *self, const hp_mission *mission, const hp_goal **goal,
                            hp_error *error) {
    enum { MOST_TRIES = 8 };
    hp_arc_path before = *self->arc_path;
    hp_status status = HP_FAIL(error, HP_ERROR_NO_ROUTE, "off the road, a goal needs a place");
    double distance = -1;
    for (int tries = 0; tries < MOST_TRIES && status == HP_ERROR_NO_ROUTE; tries++) {
        const hp_shape *shape = next_shape(mission, before.end.origin, &distance, goal);
        if (!shape) break;
        hp_target target = aim_at(self->navigator, shape, *goal);
        *self->arc_path = before;
        if (dock(self, &target, *goal)) return HP_OK;
        *self->arc_path = before;
        status = add_leg(self, &target, error);
    }
    return status;
}

hp_status hp_navigate(hp_navigator *navigator, const hp_mission *mission, int first_via,
                      double curvature, hp_hybrid_effort effort, hp_arc_path *arc_path,
                      hp_arrival *arrival, hp_error *error) {
    journey self = {navigator, arc_path, curvature, effort, false};
    for (int i = first_via; i < mission->via_count; i++) {
        hp_shape via = {.center = mission->vias[i], .radius = hp_via_reach(navigator->vehicle)};
        hp_target target = aim_at(navigator, &via, NULL);
        hp_error why;
        hp_status status = add_leg(&self, &target, &why);
        if (status != HP_OK) return HP_FAIL(error, status, "to via %d: %s", i + 1, why.message);
    }
    *arrival = (hp_arrival){0};
    HP_TRY(reach_goal(&self, mission, &arrival->goal, error));
    arrival->by_hybrid = self.by_hybrid;
    hp_range speed = arrival->goal->speed;
    if (speed.set && speed.min > 0)
        arrival->run_out =
            hp_run_on(navigator, arc_path,
                      hp_square(speed.min) / navigator->decel * 2 + navigator->vehicle->length);
    return HP_OK;
}
