/* Exact plane geometry in doubles. Shapes that touch count as overlapping. */
#ifndef HP_MATH_GEOMETRY_H
#define HP_MATH_GEOMETRY_H

#include "hairpin/base.h"
#include "math/scalar.h"

static inline hp_point hp_add(hp_point a, hp_point b) { return (hp_point){a.x + b.x, a.y + b.y}; }
static inline hp_point hp_sub(hp_point a, hp_point b) { return (hp_point){a.x - b.x, a.y - b.y}; }
static inline hp_point hp_times(hp_point a, double k) { return (hp_point){a.x * k, a.y * k}; }
static inline double hp_dot(hp_point a, hp_point b) { return a.x * b.x + a.y * b.y; }
static inline double hp_cross(hp_point a, hp_point b) { return a.x * b.y - a.y * b.x; }
static inline double hp_norm(hp_point a) { return sqrt(hp_dot(a, a)); }
static inline double hp_distance(hp_point a, hp_point b) { return hp_norm(hp_sub(a, b)); }
static inline hp_point hp_left_of(hp_point a) { return (hp_point){-a.y, a.x}; }
static inline hp_point hp_direction(double yaw) { return (hp_point){cos(yaw), sin(yaw)}; }
static inline double hp_heading(hp_point a) { return atan2(a.y, a.x); }
static inline bool hp_point_is_finite(hp_point a) { return isfinite(a.x) && isfinite(a.y); }

/* Rises with the heading from 0 to 4, a unit a quadrant, and needs no trigonometry. */
static inline double hp_pseudo_angle(hp_point a) {
    double quarter = a.x / hp_max(fabs(a.x) + fabs(a.y), 1e-300);
    return a.y < 0 ? 3 + quarter : 1 - quarter;
}

static inline hp_point hp_moved(hp_point from, hp_point direction, double distance) {
    return hp_add(from, hp_times(direction, distance));
}
static inline hp_point hp_between(hp_point a, hp_point b, double fraction) {
    return hp_moved(a, hp_sub(b, a), fraction);
}

/* East for a zero vector. */
static inline hp_point hp_unit(hp_point a) {
    double norm = hp_norm(a);
    return norm > 0 ? hp_times(a, 1 / norm) : (hp_point){1, 0};
}

/* A position and a direction, as a system of coordinates. */
typedef struct hp_frame {
    hp_point origin;
    hp_point axis; /* a unit vector: local x */
} hp_frame;

static inline hp_frame hp_frame_at(double x, double y, double yaw) {
    return (hp_frame){{x, y}, hp_direction(yaw)};
}
static inline hp_point hp_vector_to_frame(const hp_frame *frame, hp_point vector) {
    return (hp_point){hp_dot(frame->axis, vector), hp_cross(frame->axis, vector)};
}
static inline hp_point hp_vector_from_frame(const hp_frame *frame, hp_point local) {
    return hp_moved(hp_times(frame->axis, local.x), hp_left_of(frame->axis), local.y);
}
static inline hp_point hp_to_frame(const hp_frame *frame, hp_point point) {
    return hp_vector_to_frame(frame, hp_sub(point, frame->origin));
}
static inline hp_point hp_from_frame(const hp_frame *frame, hp_point local) {
    return hp_add(frame->origin, hp_vector_from_frame(frame, local));
}

typedef struct hp_box {
    hp_frame frame; /* at the centre, along the length */
    double half_length, half_width;
} hp_box;

static inline hp_box hp_box_at(double x, double y, double yaw, double length, double width) {
    return (hp_box){hp_frame_at(x, y, yaw), length / 2, width / 2};
}

/* Anticlockwise from the front left. */
void hp_box_corners(const hp_box *box, hp_point corners[4]);

/* The widest gap along the boxes' four axes: never more than their distance, and at most 0 exactly
 * when they overlap. Then it is minus the depth of the overlap. */
double hp_box_separation(const hp_box *a, const hp_box *b);
double hp_box_segment_separation(const hp_box *box, hp_segment segment);

/* 0 inside. */
double hp_box_point_distance(const hp_box *box, hp_point point);

/* The smallest box along `yaw` that holds all the shapes. */
hp_box hp_box_around(const hp_shape *shapes, int count, double yaw);

/* Where on the segment, from 0 to 1, it comes nearest to the point. */
double hp_segment_fraction(hp_segment segment, hp_point point);
double hp_segment_point_distance(hp_segment segment, hp_point point);

/* Whether the line through `origin` meets the segment, and at how many `direction`s from there. */
bool hp_line_meets_segment(hp_point origin, hp_point direction, hp_segment segment, double *along);

/* To the left at a polyline's corner, and long enough that offset lines keep their distance from
 * both pieces, up to twice that at a sharp corner. */
hp_point hp_miter(hp_point before, hp_point corner, hp_point after);

/* On a cubic Bézier curve, for `u` from 0 to 1. */
hp_point hp_bezier_at(const hp_point controls[4], double u);

/* Negative if the corners run clockwise. */
double hp_polygon_area(const hp_point *points, int count);
bool hp_polygon_contains(const hp_point *points, int count, hp_point point);
bool hp_shape_contains(const hp_shape *shape, hp_point point);

/* The mean of a polygon's corners, or a circle's centre. */
hp_point hp_shape_center(const hp_shape *shape);

/* 0 when they overlap. */
double hp_shape_box_distance(const hp_shape *shape, const hp_box *box);
double hp_box_distance(const hp_box *a, const hp_box *b);

#endif
