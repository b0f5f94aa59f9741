#include "route/arc_path.h"

#include "route/grid_route.h"

bool hp_arc_path_add(hp_arc_path *arc_path, hp_arc arc) {
    if (arc.length == 0) return true;
    if (arc_path->count == arc_path->capacity) return false;
    arc_path->arcs[arc_path->count++] = arc;
    arc_path->end = hp_arc_end(&arc_path->end, arc);
    return true;
}

bool hp_arc_path_add_all(hp_arc_path *arc_path, const hp_arc *arcs, int count) {
    for (int i = 0; i < count; i++)
        if (!hp_arc_path_add(arc_path, arcs[i])) return false;
    return true;
}

double hp_arc_path_length(const hp_arc_path *arc_path) {
    double length = 0;
    for (int i = 0; i < arc_path->count; i++) length += fabs(arc_path->arcs[i].length);
    return length;
}

int hp_arc_path_next_cusp(const hp_arc_path *arc_path, int first) {
    int next = first;
    while (next < arc_path->count &&
           (arc_path->arcs[next].length < 0) == (arc_path->arcs[first].length < 0))
        next++;
    return next;
}

bool hp_arc_path_reverses(const hp_arc_path *arc_path) {
    return arc_path->count > 0 &&
           (arc_path->arcs[0].length < 0 || hp_arc_path_next_cusp(arc_path, 0) < arc_path->count);
}

/* About half the gap that the body has here, up to the full margin. */
static double margin_at(const hp_arc_checker *checker, const hp_frame *axle) {
    double margin = checker->margin;
    for (int halvings = 0; halvings < 5; halvings++, margin /= 2) {
        hp_box body = hp_body_over(checker->vehicle, axle, 1.5 * margin);
        if (!hp_costmap_blocks(checker->costmap, &body)) return margin;
    }
    return 0;
}

hp_arc_checker hp_arc_checker_make(const hp_costmap *costmap, const hp_vehicle *vehicle,
                                   const hp_route_settings *settings, const hp_frame *start,
                                   const hp_target *target, bool tight) {
    /* Some steering is left for the tracker, and few vehicles are easy to drive at full lock. */
    double curvature = hp_min((tight ? 0.93 : 0.85) * hp_max_curvature(vehicle),
                              1 / ((tight ? 0.6 : 0.9) * vehicle->length));
    hp_arc_checker checker = {.costmap = costmap,
                              .vehicle = vehicle,
                              .settings = settings,
                              .curvature = curvature,
                              .margin =
                                  (tight ? 0.5 : 1) * settings->margin * hp_vehicle_scale(vehicle)};
    hp_frame goal = hp_frame_ahead(&target->body, -vehicle->rear_axle);
    checker.ends[0].center = hp_center_of(vehicle, start);
    checker.ends[0].margin = margin_at(&checker, start);
    checker.ends[1].center = target->body.origin;
    checker.ends[1].margin = target->has_heading ? margin_at(&checker, &goal) : checker.margin;
    return checker;
}

static double margin_near(const hp_arc_checker *checker, hp_point center) {
    double margin = checker->margin;
    for (int i = 0; i < 2; i++) {
        if (checker->ends[i].margin == checker->margin) continue;
        double beyond =
            hp_distance(center, checker->ends[i].center) - 1.5 * checker->vehicle->length;
        margin = hp_min(margin, checker->ends[i].margin + 0.05 * hp_max(beyond, 0));
    }
    return margin;
}

enum { CIRCLES = 3 };

/* From the nearest of the centres of the circles that cover the body; never too much. */
static double spine_clearance(const hp_grid *grid, const hp_vehicle *vehicle,
                              const hp_frame *axle) {
    double least = INFINITY;
    for (int i = 0; i < CIRCLES; i++) {
        double ahead = vehicle->rear_axle + hp_cover_offset(vehicle, CIRCLES, i);
        least =
            hp_min(least, hp_grid_sure_clearance(grid, hp_moved(axle->origin, axle->axis, ahead)));
    }
    return least;
}

static double likely_gap(const hp_grid *grid, const hp_vehicle *vehicle, double spine) {
    return spine + 0.9 * grid->resolution - vehicle->width / 2;
}

double hp_body_gap(const hp_grid *grid, const hp_vehicle *vehicle, const hp_frame *axle) {
    return likely_gap(grid, vehicle, spine_clearance(grid, vehicle, axle));
}

double hp_check_arc(const hp_arc_checker *checker, const hp_frame *from, hp_arc arc) {
    const hp_vehicle *vehicle = checker->vehicle;
    const hp_grid *grid = &checker->costmap->grid;
    double clearance = checker->settings->clearance * hp_vehicle_scale(vehicle);
    double radius = hp_cover_radius(vehicle, CIRCLES);
    /* How far the outer front corner moves for each metre of the axle. */
    double swing = hp_norm((hp_point){1 + fabs(arc.curvature) * vehicle->width / 2,
                                      arc.curvature * (vehicle->rear_axle + vehicle->length / 2)});
    double cost = 0;
    for (double left = fabs(arc.length); left > 0;) {
        hp_frame axle = hp_arc_end(from, (hp_arc){copysign(left, arc.length), arc.curvature});
        double spine = spine_clearance(grid, vehicle, &axle);
        double room = spine - radius;
        double stride = room - checker->margin / 2;
        if (room < checker->margin) {
            double margin = margin_near(checker, hp_center_of(vehicle, &axle));
            hp_box body = hp_body_over(vehicle, &axle, margin);
            if (hp_costmap_blocks(checker->costmap, &body)) return INFINITY;
            stride = margin;
        }
        stride = hp_max(stride, hp_max(checker->margin, 0.01 * vehicle->length));
        stride = hp_min(stride / swing, left);
        cost += stride * (1 + hp_clearance_cost(likely_gap(grid, vehicle, spine), clearance));
        left -= stride;
    }
    return cost;
}

bool hp_arc_path_pursue(hp_arc_path *arc_path, double curvature, const hp_point *points, int count,
                        const hp_target *target, const hp_arc_checker *checker) {
    const hp_vehicle *vehicle = checker->vehicle;
    double step = vehicle->length / 9;
    double look = hp_max(1.2 * vehicle->length, 1 / checker->curvature);
    double turn = checker->curvature * step / (0.7 * vehicle->length);
    double budget = 1.3 * hp_polyline_length(points, count) + 3 * vehicle->length;
    for (int next = 0, steps = 0; steps * step < budget; steps++) {
        while (next < count - 1 && hp_distance(points[next], arc_path->end.origin) < look) next++;
        hp_point aim = points[next];
        if (next > 0 && hp_distance(aim, arc_path->end.origin) >= look) {
            double near = hp_distance(points[next - 1], arc_path->end.origin);
            double far = hp_distance(aim, arc_path->end.origin);
            if (near < look) aim = hp_between(points[next - 1], aim, (look - near) / (far - near));
        }
        aim = hp_to_frame(&arc_path->end, aim);
        double left = next == count - 1 ? aim.x - vehicle->rear_axle : INFINITY;
        if (left < step / 100)
            return hp_distance(hp_center_of(vehicle, &arc_path->end), target->body.origin) <=
                   target->tolerance;
        if (aim.x < -0.3 * fabs(aim.y)) return false;
        /* In the end it is the centre of the body that has to meet the target. */
        double offset = hp_square(vehicle->rear_axle) * (hp_norm(aim) < look);
        double wanted = 2 * aim.y / hp_max(hp_dot(aim, aim) - offset, hp_square(2 * step));
        curvature = hp_clamp(hp_clamp(wanted, curvature - turn, curvature + turn),
                             -checker->curvature, checker->curvature);
        hp_arc arc = {hp_min(step, left), curvature};
        if (hp_check_arc(checker, &arc_path->end, arc) == INFINITY ||
            !hp_arc_path_add(arc_path, arc))
            return false;
    }
    return false;
}

double hp_leaving_yaw(const hp_costmap *costmap, const hp_vehicle *vehicle, const hp_point *points,
                      int count) {
    enum { TURNS = 72 };
    int next = 1;
    while (next < count - 1 && hp_distance(points[next], points[0]) < vehicle->length) next++;
    double leaving = hp_heading(hp_sub(points[next], points[0]));
    for (int i = 1; i <= TURNS; i++) {
        int turns = i % 2 ? -(i / 2) : i / 2;
        double yaw = leaving + turns * 2 * HP_PI / TURNS;
        hp_box body = hp_footprint(vehicle, points[0].x, points[0].y, yaw);
        if (!hp_costmap_blocks(costmap, &body)) return yaw;
    }
    return leaving;
}
