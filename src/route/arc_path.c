#include "route/arc_path.h"

#include "route/grid_route.h"

bool hp_arc_path_add(hp_arc_path *path, hp_arc arc) {
    if (arc.length == 0) return true;
    if (path->count == path->capacity) return false;
    path->arcs[path->count++] = arc;
    path->end = hp_arc_end(&path->end, arc);
    return true;
}

bool hp_arc_path_add_all(hp_arc_path *path, const hp_arc *arcs, int count) {
    for (int i = 0; i < count; i++)
        if (!hp_arc_path_add(path, arcs[i])) return false;
    return true;
}

double hp_arc_path_length(const hp_arc_path *path) {
    double length = 0;
    for (int i = 0; i < path->count; i++) length += fabs(path->arcs[i].length);
    return length;
}

int hp_arc_path_next_cusp(const hp_arc_path *path, int first) {
    int next = first;
    while (next < path->count && (path->arcs[next].length < 0) == (path->arcs[first].length < 0))
        next++;
    return next;
}

bool hp_arc_path_reverses(const hp_arc_path *path) {
    return path->count > 0 &&
           (path->arcs[0].length < 0 || hp_arc_path_next_cusp(path, 0) < path->count);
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

void hp_arc_checker_set_margin(hp_arc_checker *checker, double share, const hp_frame *start,
                               const hp_target *target) {
    const hp_vehicle *vehicle = checker->vehicle;
    hp_frame goal = hp_frame_ahead(&target->body, -vehicle->rear_axle);
    checker->margin = share * checker->settings->margin * hp_vehicle_scale(vehicle);
    checker->ends[0].center = hp_center_of(vehicle, start);
    checker->ends[0].margin = margin_at(checker, start);
    checker->ends[1].center = target->body.origin;
    checker->ends[1].margin = target->has_heading ? margin_at(checker, &goal) : checker->margin;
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
                              .intrusion_weight = HP_INTRUSION_WEIGHT};
    checker.exact_work = hp_costmap_check_work(costmap, vehicle->length);
    hp_arc_checker_set_margin(&checker, tight ? 0.5 : 1, start, target);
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

/* For each metre on which the body has less than `wanted` beside an obstacle. There the map counts
 * as well, so that the route takes the middle of a gap that is too narrow. */
static double intrusion_cost(const hp_arc_checker *checker, const hp_frame *axle, double wanted,
                             hp_work *work) {
    enum { BISECTIONS = 4 };
    const hp_costmap *costmap = checker->costmap;
    hp_box body = hp_body_over(checker->vehicle, axle, 0);
    double gap = hp_costmap_box_gap(costmap, &body, 2 * wanted);
    hp_work_spend(work, (int64_t)HP_WORK_CHECKED_BOX * costmap->box_count);
    if (gap == 2 * wanted) return 0;
    gap = hp_min(gap, wanted);
    double clear = 0;
    double trial = gap;
    for (int i = 0; i <= BISECTIONS && clear < gap; i++) {
        body = hp_body_over(checker->vehicle, axle, trial);
        hp_work_spend(work, checker->exact_work);
        if (hp_map_blocks(costmap->map, &body))
            gap = trial;
        else
            clear = trial;
        trial = (clear + gap) / 2;
    }
    return checker->intrusion_weight * (1 - gap / wanted);
}

double hp_check_arc(const hp_arc_checker *checker, const hp_frame *from, hp_arc arc,
                    hp_work *work) {
    const hp_vehicle *vehicle = checker->vehicle;
    const hp_grid *grid = &checker->costmap->grid;
    double clearance = checker->settings->clearance * hp_vehicle_scale(vehicle);
    double radius = hp_cover_radius(vehicle, CIRCLES);
    /* How far the outer front corner moves for each metre of the axle. */
    double swing = hp_norm((hp_point){1 + fabs(arc.curvature) * vehicle->width / 2,
                                      arc.curvature * (vehicle->rear_axle + vehicle->length / 2)});
    double wanted = checker->costmap->box_count > 0 ? hp_obstacle_gap(vehicle) : 0;
    double cost = 0;
    for (double left = fabs(arc.length); left > 0;) {
        hp_frame axle = hp_arc_end(from, (hp_arc){copysign(left, arc.length), arc.curvature});
        double spine = spine_clearance(grid, vehicle, &axle);
        double room = spine - radius;
        hp_work_spend(work, HP_WORK_POSE + (room < checker->margin ? checker->exact_work : 0));
        double stride = room - hp_max(checker->margin / 2, wanted - checker->margin);
        if (room < checker->margin) {
            double margin = margin_near(checker, hp_center_of(vehicle, &axle));
            hp_box body = hp_body_over(vehicle, &axle, margin);
            if (hp_costmap_blocks(checker->costmap, &body)) return INFINITY;
            stride = margin;
        }
        stride = hp_max(stride, hp_max(checker->margin, 0.01 * vehicle->length));
        stride = hp_min(stride / swing, left);
        cost += stride * (1 + hp_clearance_cost(likely_gap(grid, vehicle, spine), clearance));
        if (wanted > 0 && room < wanted)
            cost += stride * intrusion_cost(checker, &axle, wanted, work);
        left -= stride;
    }
    return cost;
}

hp_pursuit hp_pursuit_begin(const hp_point *points, int count, double curvature,
                            const hp_vehicle *vehicle) {
    return (hp_pursuit){.points = points,
                        .count = count,
                        .curvature = curvature,
                        .longest = 1.3 * hp_polyline_length(points, count) + 3 * vehicle->length};
}

/* The point of the line that is `look` from the axle, or its end. */
static hp_point look_ahead(hp_pursuit *self, hp_point axle, double look) {
    const hp_point *points = self->points;
    while (self->next < self->count - 1 && hp_distance(points[self->next], axle) < look)
        self->next++;
    hp_point aim = points[self->next];
    double far = hp_distance(aim, axle);
    if (self->next == 0 || far < look) return aim;
    double near = hp_distance(points[self->next - 1], axle);
    return near < look ? hp_between(points[self->next - 1], aim, (look - near) / (far - near))
                       : aim;
}

bool hp_pursuit_advance(hp_pursuit *self, hp_arc_path *path, const hp_target *target,
                        const hp_arc_checker *checker, hp_work *work) {
    const hp_vehicle *vehicle = checker->vehicle;
    double step = vehicle->length / 9;
    double look = hp_max(1.2 * vehicle->length, 1 / checker->curvature);
    double turn = checker->curvature * step / (0.7 * vehicle->length);
    double wanted_gap = hp_obstacle_gap(vehicle);
    for (; self->steps * step < self->longest; self->steps++) {
        if (hp_work_is_spent(work)) return false;
        hp_work_spend(work, HP_WORK_POSE);
        hp_point aim = hp_to_frame(&path->end, look_ahead(self, path->end.origin, look));
        double left = self->next == self->count - 1 ? aim.x - vehicle->rear_axle : INFINITY;
        if (left < step / 100) {
            self->arrived = hp_distance(hp_center_of(vehicle, &path->end), target->body.origin) <=
                            target->tolerance;
            break;
        }
        if (aim.x < -0.3 * fabs(aim.y)) break;
        /* In the end it is the centre of the body that has to meet the target. */
        double offset = hp_square(vehicle->rear_axle) * (hp_norm(aim) < look);
        double wanted = 2 * aim.y / hp_max(hp_dot(aim, aim) - offset, hp_square(2 * step));
        self->curvature = hp_clamp(hp_clamp(wanted, self->curvature - turn, self->curvature + turn),
                                   -checker->curvature, checker->curvature);
        hp_arc arc = {hp_min(step, left), self->curvature};
        if (hp_check_arc(checker, &path->end, arc, work) == INFINITY || !hp_arc_path_add(path, arc))
            break;
        /* Hybrid A* is better at leaving an obstacle its margin. */
        hp_box body = hp_body_over(vehicle, &path->end, 0);
        hp_work_spend(work, (int64_t)HP_WORK_CHECKED_BOX * checker->costmap->box_count);
        if (hp_costmap_box_gap(checker->costmap, &body, wanted_gap) < wanted_gap) break;
    }
    return true;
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
