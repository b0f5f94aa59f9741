#include "math/geometry.h"

void hp_box_corners(const hp_box *box, hp_point corners[4]) {
    static const hp_point signs[4] = {{1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
    for (int i = 0; i < 4; i++) {
        hp_point local = {signs[i].x * box->half_length, signs[i].y * box->half_width};
        corners[i] = hp_from_frame(&box->frame, local);
    }
}

static double separation_on_axes_of(const hp_box *a, const hp_box *b) {
    hp_point center = hp_to_frame(&a->frame, b->frame.origin);
    double c = fabs(hp_dot(a->frame.axis, b->frame.axis));
    double s = fabs(hp_cross(a->frame.axis, b->frame.axis));
    return hp_max(fabs(center.x) - a->half_length - c * b->half_length - s * b->half_width,
                  fabs(center.y) - a->half_width - s * b->half_length - c * b->half_width);
}

double hp_box_separation(const hp_box *a, const hp_box *b) {
    return hp_max(separation_on_axes_of(a, b), separation_on_axes_of(b, a));
}

double hp_box_segment_separation(const hp_box *box, hp_segment segment) {
    hp_point span = hp_sub(segment.to, segment.from);
    hp_box flat = {{hp_moved(segment.from, span, 0.5), hp_unit(span)}, hp_norm(span) / 2, 0};
    return hp_box_separation(box, &flat);
}

double hp_box_point_distance(const hp_box *box, hp_point point) {
    hp_point local = hp_to_frame(&box->frame, point);
    return hp_norm((hp_point){hp_max(fabs(local.x) - box->half_length, 0),
                              hp_max(fabs(local.y) - box->half_width, 0)});
}

hp_box hp_box_around(const hp_shape *shapes, int count, double yaw) {
    hp_frame frame = {hp_shape_center(&shapes[0]), hp_direction(yaw)};
    hp_point low = {INFINITY, INFINITY};
    hp_point high = {-INFINITY, -INFINITY};
    for (int i = 0; i < count; i++) {
        const hp_shape *shape = &shapes[i];
        double radius = shape->count ? 0 : shape->radius;
        for (int j = 0; j < hp_maxi(shape->count, 1); j++) {
            hp_point local = hp_to_frame(&frame, shape->count ? shape->points[j] : shape->center);
            low = (hp_point){hp_min(low.x, local.x - radius), hp_min(low.y, local.y - radius)};
            high = (hp_point){hp_max(high.x, local.x + radius), hp_max(high.y, local.y + radius)};
        }
    }
    frame.origin = hp_from_frame(&frame, hp_between(low, high, 0.5));
    return (hp_box){frame, (high.x - low.x) / 2, (high.y - low.y) / 2};
}

double hp_segment_fraction(hp_segment segment, hp_point point) {
    hp_point span = hp_sub(segment.to, segment.from);
    double squared = hp_dot(span, span);
    return squared > 0 ? hp_clamp(hp_dot(hp_sub(point, segment.from), span) / squared, 0, 1) : 0;
}

double hp_segment_point_distance(hp_segment segment, hp_point point) {
    return hp_distance(point,
                       hp_between(segment.from, segment.to, hp_segment_fraction(segment, point)));
}

bool hp_line_meets_segment(hp_point origin, hp_point direction, hp_segment segment, double *along) {
    double from = hp_cross(direction, hp_sub(segment.from, origin));
    double to = hp_cross(direction, hp_sub(segment.to, origin));
    if (from * to > 0 || from == to) return false;
    hp_point meeting = hp_between(segment.from, segment.to, from / (from - to));
    *along = hp_dot(hp_sub(meeting, origin), direction) / hp_dot(direction, direction);
    return true;
}

hp_point hp_miter(hp_point before, hp_point corner, hp_point after) {
    hp_point in = hp_unit(hp_sub(corner, before));
    hp_point out = hp_unit(hp_sub(after, corner));
    if (hp_distance(before, corner) == 0) in = out;
    if (hp_distance(corner, after) == 0) out = in;
    hp_point middle = hp_unit(hp_add(in, out));
    return hp_times(hp_left_of(middle), 1 / hp_max(hp_dot(middle, in), 0.5));
}

hp_point hp_bezier_at(const hp_point controls[4], double u) {
    hp_point middle = hp_between(controls[1], controls[2], u);
    return hp_between(hp_between(hp_between(controls[0], controls[1], u), middle, u),
                      hp_between(middle, hp_between(controls[2], controls[3], u), u), u);
}

double hp_polygon_area(const hp_point *points, int count) {
    double area = 0;
    for (int i = 2; i < count; i++)
        area += hp_cross(hp_sub(points[i - 1], points[0]), hp_sub(points[i], points[0])) / 2;
    return area;
}

bool hp_polygon_contains(const hp_point *points, int count, hp_point point) {
    bool inside = false;
    for (int i = 0, j = count - 1; i < count; j = i++) {
        hp_point a = hp_sub(points[j], point);
        hp_point b = hp_sub(points[i], point);
        double side = hp_cross(a, b);
        if (side == 0 && hp_dot(a, b) <= 0) return true;
        if ((a.y > 0) != (b.y > 0) && (side > 0) == (b.y > 0)) inside = !inside;
    }
    return inside;
}

bool hp_shape_contains(const hp_shape *shape, hp_point point) {
    return shape->count ? hp_polygon_contains(shape->points, shape->count, point)
                        : hp_distance(shape->center, point) <= shape->radius;
}

hp_point hp_shape_center(const hp_shape *shape) {
    if (shape->count == 0) return shape->center;
    hp_point sum = {0, 0};
    for (int i = 1; i < shape->count; i++)
        sum = hp_add(sum, hp_sub(shape->points[i], shape->points[0]));
    return hp_moved(shape->points[0], sum, 1.0 / shape->count);
}

double hp_shape_box_distance(const hp_shape *shape, const hp_box *box) {
    if (shape->count == 0)
        return hp_max(hp_box_point_distance(box, shape->center) - shape->radius, 0);
    if (hp_shape_contains(shape, box->frame.origin)) return 0;
    hp_point corners[4];
    hp_box_corners(box, corners);
    double distance = INFINITY;
    for (int i = 0, j = shape->count - 1; i < shape->count; j = i++) {
        hp_segment edge = {shape->points[j], shape->points[i]};
        double separation = hp_box_segment_separation(box, edge);
        if (separation <= 0) return 0;
        if (separation >= distance) continue;
        distance = hp_min(distance, hp_min(hp_box_point_distance(box, edge.from),
                                           hp_box_point_distance(box, edge.to)));
        for (int k = 0; k < 4; k++)
            distance = hp_min(distance, hp_segment_point_distance(edge, corners[k]));
    }
    return distance;
}

double hp_box_distance(const hp_box *a, const hp_box *b) {
    hp_point corners[4];
    hp_box_corners(a, corners);
    return hp_shape_box_distance(&(hp_shape){.points = corners, .count = 4}, b);
}
