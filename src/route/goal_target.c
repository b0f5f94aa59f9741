#include "route/goal_target.h"

#include "world/mission.h"

/* Negative outside. */
static double depth_in(const hp_shape *shape, hp_point point) {
    if (shape->count == 0) return shape->radius - hp_distance(shape->center, point);
    double depth = INFINITY;
    for (int i = 0, j = shape->count - 1; i < shape->count; j = i++)
        depth = hp_min(depth, hp_segment_point_distance(
                                  (hp_segment){shape->points[j], shape->points[i]}, point));
    return hp_shape_contains(shape, point) ? depth : -depth;
}

static bool has_room(const hp_costmap *costmap, const hp_vehicle *vehicle, double margin,
                     const hp_target *target) {
    hp_box body = {target->body, vehicle->length / 2 + margin, vehicle->width / 2 + margin};
    if (target->has_heading) return !hp_costmap_blocks(costmap, &body);
    return hp_grid_clearance(&costmap->grid, body.frame.origin) > body.half_width + margin;
}

hp_target hp_target_in(const hp_costmap *costmap, const hp_vehicle *vehicle, double margin,
                       const hp_shape *shape, const hp_goal *goal) {
    enum { HALF = 6, SIDE = 2 * HALF + 1 };
    double span = goal ? hp_goal_yaw_span(goal) : INFINITY;
    double yaw = goal && span < 2 * HP_PI ? goal->yaw.min + span / 2 : 0;
    hp_box box = hp_box_around(shape, 1, yaw);
    hp_target best = {{hp_shape_center(shape), box.frame.axis}, span < 2 * HP_PI, 0, {0, 0}};
    double nearest =
        depth_in(shape, best.body.origin) > 0 && has_room(costmap, vehicle, margin, &best)
            ? 0
            : INFINITY;
    for (int i = 0; i < SIDE * SIDE && nearest > 0; i++) {
        int row = i / SIDE - HALF;
        hp_point local = {(i % SIDE - HALF) * box.half_length / (HALF + 1),
                          row * box.half_width / (HALF + 1)};
        hp_target other = {
            {hp_from_frame(&box.frame, local), box.frame.axis}, best.has_heading, 0, {0, 0}};
        if (hp_norm(local) >= nearest || depth_in(shape, other.body.origin) <= 0 ||
            !has_room(costmap, vehicle, margin, &other))
            continue;
        nearest = hp_norm(local);
        best = other;
    }
    best.tolerance = hp_clamp(depth_in(shape, best.body.origin) / 2, vehicle->length / 1000,
                              vehicle->length / 2);
    return best;
}
