#include "world/reference_line.h"

hp_reference_point hp_reference_at(const hp_reference_line *line, double s) {
    if (!(s >= 0 && s <= line->length)) {
        hp_reference_point end = line->points[s > 0 ? line->count - 1 : 0];
        end.frame.origin = hp_moved(end.frame.origin, end.frame.axis, s > 0 ? s - line->length : s);
        end.curvature = 0;
        return end;
    }
    int i = hp_mini((int)(s / line->spacing), line->count - 2);
    double u = s / line->spacing - i;
    const hp_reference_point *a = &line->points[i];
    const hp_reference_point *b = a + 1;
    double curvature = hp_lerp(a->curvature, b->curvature, u);
    double bow = line->spacing * u * (1 - u) / 2;
    double twist = bow * (a->curvature - b->curvature);
    hp_point axis = hp_between(a->frame.axis, b->frame.axis, u);
    axis = hp_unit(hp_moved(axis, hp_left_of(axis), twist));
    hp_point chord = hp_between(a->frame.origin, b->frame.origin, u);
    return (hp_reference_point){
        {hp_moved(chord, hp_left_of(axis), -curvature * bow * line->spacing), axis},
        hp_lerp(a->heading, b->heading, u) + twist,
        curvature};
}

double hp_reference_curvature_slope(const hp_reference_line *line, double s) {
    if (!(s >= 0 && s < line->length)) return 0;
    int i = hp_mini((int)(s / line->spacing), line->count - 2);
    return (line->points[i + 1].curvature - line->points[i].curvature) / line->spacing;
}

hp_point hp_reference_to_world(const hp_reference_line *line, hp_frenet_point point) {
    hp_frame frame = hp_reference_at(line, point.s).frame;
    return hp_moved(frame.origin, hp_left_of(frame.axis), point.d);
}

hp_frenet_point hp_reference_follow(const hp_reference_line *line, hp_point point, double hint) {
    enum { LONGEST_STRIDE = 16, MOST_STRIDES = 64 };
    int i = hp_reference_index(line, hint);
    for (int strides = 0;; strides++) {
        const hp_reference_point *at = &line->points[i];
        hp_point local = hp_to_frame(&at->frame, point);
        if ((i == 0 && local.x < 0) || (i == line->count - 1 && local.x > 0))
            return (hp_frenet_point){i * line->spacing + local.x, local.y};
        double ahead = local.x / hp_max(1 - at->curvature * local.y, HP_FRENET_FOLD);
        if (!(fabs(ahead) > 0.6 * line->spacing) || strides == MOST_STRIDES)
            return (hp_frenet_point){i * line->spacing + ahead,
                                     local.y - at->curvature * local.x * ahead / 2};
        double stride = hp_clamp(ahead / line->spacing, -LONGEST_STRIDE, LONGEST_STRIDE);
        i = hp_clampi(i + (int)(stride + copysign(0.5, stride)), 0, line->count - 1);
    }
}

hp_frenet_point hp_reference_locate(const hp_reference_line *line, hp_point point, double from,
                                    double to) {
    enum { STRIDE = 4 };
    int last = hp_reference_index(line, to);
    int first = hp_reference_index(line, from);
    /* A good guess lets the scan take long strides from its very start. */
    int nearest = (first + last) / 2;
    for (int i = 0; i < 2; i++) {
        double ahead = hp_to_frame(&line->points[nearest].frame, point).x;
        nearest = (int)hp_clamp(nearest + ahead / line->spacing, first, last);
    }
    double least = hp_distance(point, line->points[nearest].frame.origin) + STRIDE * line->spacing;
    for (int i = first; i <= last;) {
        double distance = hp_distance(point, line->points[i].frame.origin);
        if (distance < least) {
            least = distance;
            nearest = i;
        }
        /* No point can be nearer until the line has covered the difference. From far away, one that
         * is a little nearer does not matter. */
        double skip = hp_max(distance - least, least / 8);
        i += (int)hp_clamp(skip / line->spacing, STRIDE, line->count);
    }
    return hp_reference_follow(line, point, nearest * line->spacing);
}

hp_frame hp_lay_arcs(hp_reference_line *line, hp_frame from, const hp_arc *arcs, int arc_count) {
    const hp_arc none = {1e-9, 0};
    if (arc_count == 0) arcs = &none;
    double gear = arcs->length < 0 ? -1 : 1;
    double heading = hp_heading(hp_times(from.axis, gear));
    line->length = 0;
    for (int i = 0; i < hp_maxi(arc_count, 1); i++) line->length += fabs(arcs[i].length);
    line->spacing = line->length / (line->count - 1);
    double before = 0;
    for (int i = 0, at = 0; i < line->count; i++) {
        for (; at + 1 < arc_count && before + fabs(arcs[at].length) < i * line->spacing; at++) {
            from = hp_arc_end(&from, arcs[at]);
            heading += arcs[at].length * arcs[at].curvature;
            before += fabs(arcs[at].length);
        }
        hp_arc part = {gear * (i * line->spacing - before), arcs[at].curvature};
        hp_frame pose = hp_arc_end(&from, part);
        line->points[i] = (hp_reference_point){{pose.origin, hp_times(pose.axis, gear)},
                                               heading + part.length * part.curvature,
                                               gear * part.curvature};
    }
    hp_frame end = line->points[line->count - 1].frame;
    return (hp_frame){end.origin, hp_times(end.axis, gear)};
}
