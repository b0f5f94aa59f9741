#include "world/reference_fit.h"

#include "math/dubins.h"
#include "math/error.h"
#include "math/spline.h"

/* In metres, scaled. */
static const double knot_spacing = 1;
static const double point_spacing = 0.5;
static const double same_point = 0.1;
static const double longest_smoothing = 8;

enum { MOST_SPANS = 1000000 };

/* Points from the first one, so that rounding does not depend on where the map lies. */
typedef struct polyline {
    hp_point *points;
    double *along;
    int count;
} polyline;

static polyline make_polyline(int capacity, hp_arena *scratch) {
    return (polyline){HP_NEW(scratch, hp_point, capacity), HP_NEW(scratch, double, capacity), 0};
}

static void append(polyline *line, hp_point point, double least_step) {
    int count = line->count;
    double step = count ? hp_distance(point, line->points[count - 1]) : 0;
    if (count && step < least_step) return;
    line->points[count] = point;
    line->along[count] = count ? line->along[count - 1] + step : 0;
    line->count++;
}

static double side_length(const polyline *line, int side) {
    return line->along[side + 1] - line->along[side];
}

/* The curvature that a corner suggests, or 0 if it looks like a real corner. */
static double corner_curvature(const polyline *line, int corner) {
    if (corner == 0 || corner == line->count - 1) return 0;
    hp_point in = hp_sub(line->points[corner], line->points[corner - 1]);
    hp_point out = hp_sub(line->points[corner + 1], line->points[corner]);
    double before = side_length(line, corner - 1);
    double after = side_length(line, corner);
    double angle = atan2(hp_cross(in, out), hp_dot(in, out));
    bool sampled_curve = fabs(angle) < 0.7 && before < 3 * after && after < 3 * before;
    return sampled_curve ? 2 * angle / (before + after) : 0;
}

/* Sides bow out where the points sample a bend; chords would pull the fit to its inside. */
static void sample_evenly(const polyline *line, hp_point *targets, int spans) {
    double length = line->along[line->count - 1];
    int knot = 0;
    for (int side = 0; side < line->count - 1; side++) {
        double first = corner_curvature(line, side);
        double second = corner_curvature(line, side + 1);
        double curvature =
            first * second > 0 ? copysign(hp_min(fabs(first), fabs(second)), first) : 0;
        hp_point span = hp_sub(line->points[side + 1], line->points[side]);
        for (; knot <= spans &&
               (length * knot / spans <= line->along[side + 1] || side == line->count - 2);
             knot++) {
            double u = (length * knot / spans - line->along[side]) / side_length(line, side);
            double bow = -curvature * side_length(line, side) * u * (1 - u) / 2;
            targets[knot] = hp_moved(hp_moved(line->points[side], span, u), hp_left_of(span), bow);
        }
    }
}

static bool strays(const hp_spline *spline, double parameter, hp_point point, double tolerance) {
    hp_frame frame = {hp_spline_at(spline, parameter, 0),
                      hp_unit(hp_spline_at(spline, parameter, 1))};
    hp_point error = hp_to_frame(&frame, point);
    return fabs(error.y) > tolerance || fabs(error.x) > 4 * tolerance;
}

static void mark_around(double *boosts, int spans, double parameter) {
    enum { REACH = 5 };
    int middle = (int)(parameter + 0.5);
    for (int i = hp_maxi(middle - REACH, 0); i <= hp_mini(middle + REACH, spans); i++)
        boosts[i] = hp_max(boosts[i], 1.5 * (1 - fabs(i - parameter) / (REACH + 1)));
}

/* Each knot's tolerance, which grows where the points turn sharply within a few car lengths. */
static void set_tolerances(const hp_reference_fit *fit, const hp_point *targets, int spans,
                           double *tolerances) {
    enum { CHORD = 4, REACH = 9 };
    for (int i = 0; i <= spans; i++) tolerances[i] = fit->tolerance;
    for (int i = CHORD; i <= spans - CHORD && fit->corner_cut > fit->tolerance; i++) {
        double turn = hp_distance(hp_unit(hp_sub(targets[i], targets[i - CHORD])),
                                  hp_unit(hp_sub(targets[i + CHORD], targets[i])));
        double cut = hp_lerp(fit->tolerance, fit->corner_cut, hp_clamp(turn / 0.2 - 0.5, 0, 1));
        for (int j = hp_maxi(i - REACH, 0); j <= hp_mini(i + REACH, spans); j++)
            tolerances[j] = hp_max(tolerances[j], cut);
    }
}

/* Starts very smooth, and pulls harder wherever the line strays from the points. */
static hp_status fit_spline(const hp_reference_fit *fit, const polyline *line, hp_arena *scratch,
                            hp_spline *spline, hp_error *error) {
    double length = line->along[line->count - 1];
    if (!(length < MOST_SPANS * knot_spacing * fit->scale))
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "the route is %g m long; the limit for this vehicle is %g m", length,
                       MOST_SPANS * knot_spacing * fit->scale);
    int spans = hp_maxi((int)(length / (knot_spacing * fit->scale) + 0.501), 3);
    hp_point *targets = HP_NEW(scratch, hp_point, spans + 1);
    double *weights = HP_NEW(scratch, double, spans + 1);
    double *boosts = HP_NEW(scratch, double, spans + 1);
    double *tolerances = HP_NEW(scratch, double, spans + 1);
    if (!hp_spline_init(spline, spans, scratch)) return HP_OUT_OF_MEMORY(error);
    sample_evenly(line, targets, spans);
    set_tolerances(fit, targets, spans, tolerances);
    for (int i = 0; i <= spans; i++) weights[i] = pow(knot_spacing / longest_smoothing, 6);
    weights[0] = weights[spans] = 0.01;
    bool strayed = true;
    for (int pass = 0; pass < 18 && strayed; pass++) {
        hp_spline_fit(spline, targets, weights);
        for (int i = 0; i < line->count; i++) {
            double parameter = line->along[i] / length * spans;
            if (strays(spline, parameter, line->points[i], tolerances[(int)parameter]))
                mark_around(boosts, spans, parameter);
        }
        for (int i = 0; i <= spans; i++)
            if (strays(spline, i, targets[i], 2 * tolerances[i])) mark_around(boosts, spans, i);
        strayed = false;
        for (int i = 0; i <= spans; i++) {
            strayed |= boosts[i] > 0;
            weights[i] *= 1 + boosts[i];
            boosts[i] = 0;
        }
    }
    return HP_OK;
}

static hp_frame frame_at(const hp_spline *spline, double parameter) {
    double within = hp_clamp(parameter, 0, spline->spans);
    return (hp_frame){hp_spline_at(spline, within, 0), hp_unit(hp_spline_at(spline, within, 1))};
}

/* By the turn between two poses, since curvature itself misses a line that doubles straight back.
 */
static bool is_too_tight(const hp_spline *spline, int span, double max_curvature) {
    hp_frame from = frame_at(spline, span);
    hp_frame to = frame_at(spline, span + 1);
    return hp_distance(from.axis, to.axis) > max_curvature * hp_distance(from.origin, to.origin);
}

/* The furthest that either curve gets from the other. */
static double mismatch(const hp_spline *spline, int from, int to, const hp_dubins *detour) {
    enum { SAMPLES = 32 };
    hp_point curves[2][SAMPLES + 1];
    for (int i = 0; i <= SAMPLES; i++) {
        curves[0][i] = hp_spline_at(spline, hp_lerp(from, to, (double)i / SAMPLES), 0);
        curves[1][i] = hp_dubins_at(detour, detour->length * i / SAMPLES);
    }
    double furthest = 0;
    for (int side = 0; side < 2; side++) {
        const hp_point *other = curves[1 - side];
        for (int i = 0; i <= SAMPLES; i++) {
            double nearest = INFINITY;
            for (int j = 0; j < SAMPLES; j++)
                nearest =
                    hp_min(nearest, hp_segment_point_distance((hp_segment){other[j], other[j + 1]},
                                                              curves[side][i]));
            furthest = hp_max(furthest, nearest);
        }
    }
    return furthest;
}

/* Replaces knots `*from` to `*to`, and as many around them as fits best, by a drivable detour. */
static hp_dubins best_detour(const hp_spline *spline, int earliest, int *from, int *to,
                             double radius, double span_length) {
    hp_dubins best = {0};
    double least = INFINITY;
    int first = *from;
    int last = *to;
    for (int step = 1; step <= 12; step++) {
        int margin = (int)ceil(0.27 * step * radius / span_length);
        int start = hp_maxi(first - margin, earliest);
        int end = hp_mini(last + margin, spline->spans);
        hp_dubins detour =
            hp_dubins_between(frame_at(spline, start), frame_at(spline, end), radius);
        double cost = mismatch(spline, start, end, &detour) + 0.001 * step * radius;
        if (cost < least) {
            least = cost;
            best = detour;
            *from = start;
            *to = end;
        }
    }
    return best;
}

static hp_status widen_tight_bends(const hp_reference_fit *fit, hp_arena *scratch,
                                   hp_spline *spline, hp_error *error) {
    /* Smoothing the detour will tighten it a little. */
    double radius = 1.15 / fit->max_curvature;
    double step = knot_spacing * fit->scale;
    int tight = 0;
    for (int i = 0; i < spline->spans; i++) tight += is_too_tight(spline, i, fit->max_curvature);
    if (tight == 0) return HP_OK;
    enum { DETOUR_POINTS = 48 };
    int near = (int)ceil(2 * radius / step);
    polyline line = make_polyline(spline->spans + 1 + tight * DETOUR_POINTS, scratch);
    if (scratch->failed) return HP_OUT_OF_MEMORY(error);
    int copied = 0;
    for (int i = 0; i < spline->spans; i++) {
        if (i < copied || !is_too_tight(spline, i, fit->max_curvature)) continue;
        int from = i;
        int to = i + 1;
        for (int j = to; j < hp_mini(hp_mini(to + near, from + 3 * near), spline->spans); j++)
            if (is_too_tight(spline, j, fit->max_curvature)) to = j + 1;
        hp_dubins detour = best_detour(spline, copied, &from, &to, radius, step);
        for (; copied < from; copied++) append(&line, hp_spline_at(spline, copied, 0), step / 100);
        for (int k = 0; k < DETOUR_POINTS; k++)
            append(&line, hp_dubins_at(&detour, detour.length * k / DETOUR_POINTS), step / 100);
        copied = to;
    }
    for (; copied <= spline->spans; copied++)
        append(&line, hp_spline_at(spline, copied, 0), step / 100);
    return line.count > 1 ? fit_spline(fit, &line, scratch, spline, error) : HP_OK;
}

/* Two-point Gauss quadrature, over at most one span. */
static double arc_length(const hp_spline *spline, double from, double to) {
    return (to - from) / 2 *
           (hp_norm(hp_spline_at(spline, hp_lerp(from, to, 0.21132486540518713), 1)) +
            hp_norm(hp_spline_at(spline, hp_lerp(from, to, 0.78867513459481287), 1)));
}

static hp_status space_evenly(const hp_reference_fit *fit, const hp_spline *spline, hp_arena *arena,
                              hp_reference_line *line, hp_error *error) {
    double length = 0;
    for (int i = 0; i < spline->spans; i++) length += arc_length(spline, i, i + 1);
    int count = hp_maxi((int)(length / (point_spacing * fit->scale) + 0.501), 1) + 1;
    *line = (hp_reference_line){HP_NEW(arena, hp_reference_point, count), count,
                                length / (count - 1), length};
    if (!line->points) return HP_OUT_OF_MEMORY(error);
    int span = 0;
    double before = 0;
    double within = arc_length(spline, 0, 1);
    double heading = hp_heading(hp_spline_at(spline, 0, 1));
    for (int i = 0; i < count; i++) {
        while (span < spline->spans - 1 && before + within < i * line->spacing) {
            before += within;
            span++;
            within = arc_length(spline, span, span + 1);
        }
        double wanted = i * line->spacing - before;
        double parameter = span + wanted / hp_max(within, 1e-12);
        parameter += (wanted - arc_length(spline, span, parameter)) / hp_max(within, 1e-12);
        hp_point rate = hp_spline_at(spline, parameter, 1);
        double speed = hp_max(hp_norm(rate), 1e-9);
        heading += hp_wrap_angle(hp_heading(rate) - heading);
        line->points[i] = (hp_reference_point){
            {hp_add(fit->points[0], hp_spline_at(spline, parameter, 0)), hp_unit(rate)},
            heading,
            hp_cross(rate, hp_spline_at(spline, parameter, 2)) / (speed * speed * speed)};
    }
    return HP_OK;
}

static hp_status fit_line(const hp_reference_fit *fit, hp_arena *scratch, hp_arena *arena,
                          hp_reference_line *line, hp_error *error) {
    polyline rough = make_polyline(fit->count, scratch);
    if (scratch->failed) return HP_OUT_OF_MEMORY(error);
    for (int i = 0; i < fit->count; i++) {
        if (!hp_point_is_finite(fit->points[i]))
            return HP_FAIL(error, HP_ERROR_ARGUMENT, "point %d of the path is not finite", i);
        /* The last point is the goal, so it stays however close it is. */
        bool last = i == fit->count - 1;
        if (last && rough.count > 1 &&
            hp_distance(hp_sub(fit->points[i], fit->points[0]), rough.points[rough.count - 1]) <
                same_point * fit->scale)
            rough.count--;
        append(&rough, hp_sub(fit->points[i], fit->points[0]),
               (last ? 0.01 : 1) * same_point * fit->scale);
    }
    if (rough.count < 2)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "a path needs two different points");
    hp_spline spline;
    HP_TRY(fit_spline(fit, &rough, scratch, &spline, error));
    if (fit->max_curvature > 0) HP_TRY(widen_tight_bends(fit, scratch, &spline, error));
    return space_evenly(fit, &spline, arena, line, error);
}

hp_status hp_fit_reference(const hp_reference_fit *fit, hp_arena *arena, hp_reference_line *line,
                           hp_error *error) {
    hp_arena scratch = hp_arena_make(&arena->allocator);
    hp_status status = fit_line(fit, &scratch, arena, line, error);
    hp_arena_release(&scratch);
    return status;
}
