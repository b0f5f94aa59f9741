#include "world/reference_fit.h"

#include "math/dubins.h"
#include "math/error.h"
#include "math/spline.h"

/* In metres, scaled. */
static const double knot_spacing = 1;
static const double point_spacing = 0.5;
static const double same_point = 0.1;
static const double longest_smoothing = 8;

enum { MOST_SPANS = 1000000, MOST_PASSES = 18, DETOUR_POINTS = 48 };

/* Points from the first one, so that rounding does not depend on where the map lies. */
typedef struct polyline {
    hp_point *points;
    double *along;
    int count;
} polyline;

struct hp_fitter {
    hp_reference_fit fit;
    hp_arena *scratch;
    enum { SMOOTHING, WIDENING, SMOOTHING_AGAIN, SPACING, DONE } stage;
    polyline rough; /* what the spline is fitted to */
    hp_spline spline;
    hp_point *targets; /* these four are for each knot */
    double *weights, *boosts, *tolerances;
    int next;   /* pass, span or point, by the stage */
    int copied; /* knots that `rough` has taken over from the spline, while widening */
    struct {
        int span;
        double before, within; /* the length of the spans before it, and its own */
        double heading;
    } spacing;
    hp_reference_line line;
};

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

static hp_status begin_smoothing(hp_fitter *self, hp_error *error) {
    const hp_reference_fit *fit = &self->fit;
    double length = self->rough.along[self->rough.count - 1];
    if (!(length < MOST_SPANS * knot_spacing * fit->scale))
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "the route is %g m long; the limit for this vehicle is %g m", length,
                       MOST_SPANS * knot_spacing * fit->scale);
    int spans = hp_maxi((int)(length / (knot_spacing * fit->scale) + 0.501), 3);
    self->targets = HP_NEW(self->scratch, hp_point, spans + 1);
    self->weights = HP_NEW(self->scratch, double, spans + 1);
    self->boosts = HP_NEW(self->scratch, double, spans + 1);
    self->tolerances = HP_NEW(self->scratch, double, spans + 1);
    if (!hp_spline_init(&self->spline, spans, self->scratch)) return HP_OUT_OF_MEMORY(error);
    sample_evenly(&self->rough, self->targets, spans);
    set_tolerances(fit, self->targets, spans, self->tolerances);
    for (int i = 0; i <= spans; i++) self->weights[i] = pow(knot_spacing / longest_smoothing, 6);
    self->weights[0] = self->weights[spans] = 0.01;
    self->next = 0;
    return HP_OK;
}

/* The spline starts very smooth, and each pass pulls harder wherever it strays from the points.
 * False after the last pass. */
static bool smooth(hp_fitter *self, hp_work *work) {
    const polyline *line = &self->rough;
    hp_spline *spline = &self->spline;
    int spans = spline->spans;
    hp_work_spend(work, (int64_t)HP_WORK_SPLINE_KNOT * hp_maxi(spans, line->count));
    hp_spline_fit(spline, self->targets, self->weights);
    for (int i = 0; i < line->count; i++) {
        double parameter = line->along[i] / line->along[line->count - 1] * spans;
        if (strays(spline, parameter, line->points[i], self->tolerances[(int)parameter]))
            mark_around(self->boosts, spans, parameter);
    }
    for (int i = 0; i <= spans; i++)
        if (strays(spline, i, self->targets[i], 2 * self->tolerances[i]))
            mark_around(self->boosts, spans, i);
    bool strayed = false;
    for (int i = 0; i <= spans; i++) {
        strayed |= self->boosts[i] > 0;
        self->weights[i] *= 1 + self->boosts[i];
        self->boosts[i] = 0;
    }
    return strayed && ++self->next < MOST_PASSES;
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

/* False if no bend is too tight. */
static bool begin_widening(hp_fitter *self, hp_work *work) {
    const hp_spline *spline = &self->spline;
    if (self->fit.max_curvature <= 0) return false;
    int tight = 0;
    for (int i = 0; i < spline->spans; i++)
        tight += is_too_tight(spline, i, self->fit.max_curvature);
    hp_work_spend(work, (int64_t)HP_WORK_LINE_POINT * spline->spans);
    if (tight == 0) return false;
    self->rough = make_polyline(spline->spans + 1 + tight * DETOUR_POINTS, self->scratch);
    self->next = self->copied = 0;
    return true;
}

static void copy_knots(hp_fitter *self, int end) {
    for (; self->copied < end; self->copied++)
        append(&self->rough, hp_spline_at(&self->spline, self->copied, 0),
               knot_spacing * self->fit.scale / 100);
}

/* Puts a detour in place of a bend that is too tight, if one begins at the next span. False after
 * the last span. */
static bool widen(hp_fitter *self, hp_work *work) {
    const hp_spline *spline = &self->spline;
    double most = self->fit.max_curvature;
    /* Smoothing the detour will tighten it a little. */
    double radius = 1.15 / most;
    double step = knot_spacing * self->fit.scale;
    int near = (int)ceil(2 * radius / step);
    int from = self->next++;
    hp_work_spend(work, 2 * (int64_t)HP_WORK_LINE_POINT);
    if (from >= self->copied && is_too_tight(spline, from, most)) {
        int to = from + 1;
        for (int j = to; j < hp_mini(hp_mini(to + near, from + 3 * near), spline->spans); j++)
            if (is_too_tight(spline, j, most)) to = j + 1;
        hp_dubins detour = best_detour(spline, self->copied, &from, &to, radius, step);
        copy_knots(self, from);
        for (int k = 0; k < DETOUR_POINTS; k++)
            append(&self->rough, hp_dubins_at(&detour, detour.length * k / DETOUR_POINTS),
                   step / 100);
        self->copied = to;
        hp_work_spend(work, HP_WORK_DETOUR);
    }
    if (self->next < spline->spans) return true;
    copy_knots(self, spline->spans + 1);
    return false;
}

/* Two-point Gauss quadrature, over at most one span. */
static double arc_length(const hp_spline *spline, double from, double to) {
    return (to - from) / 2 *
           (hp_norm(hp_spline_at(spline, hp_lerp(from, to, 0.21132486540518713), 1)) +
            hp_norm(hp_spline_at(spline, hp_lerp(from, to, 0.78867513459481287), 1)));
}

static hp_status begin_spacing(hp_fitter *self, hp_arena *arena, hp_work *work, hp_error *error) {
    const hp_spline *spline = &self->spline;
    double length = 0;
    for (int i = 0; i < spline->spans; i++) length += arc_length(spline, i, i + 1);
    hp_work_spend(work, (int64_t)HP_WORK_LINE_POINT * spline->spans);
    int count = hp_maxi((int)(length / (point_spacing * self->fit.scale) + 0.501), 1) + 1;
    self->line = (hp_reference_line){HP_NEW(arena, hp_reference_point, count), count,
                                     length / (count - 1), length};
    self->spacing.within = arc_length(spline, 0, 1);
    self->spacing.heading = hp_heading(hp_spline_at(spline, 0, 1));
    self->next = 0;
    self->stage = SPACING;
    return self->line.points ? HP_OK : HP_OUT_OF_MEMORY(error);
}

/* False after the last point. */
static bool place_point(hp_fitter *self, hp_work *work) {
    const hp_spline *spline = &self->spline;
    double s = self->next * self->line.spacing;
    int span = self->spacing.span;
    while (span < spline->spans - 1 && self->spacing.before + self->spacing.within < s) {
        self->spacing.before += self->spacing.within;
        span = ++self->spacing.span;
        self->spacing.within = arc_length(spline, span, span + 1);
    }
    double wanted = s - self->spacing.before;
    double within = hp_max(self->spacing.within, 1e-12);
    double parameter = span + wanted / within;
    parameter += (wanted - arc_length(spline, span, parameter)) / within;
    hp_point rate = hp_spline_at(spline, parameter, 1);
    double speed = hp_max(hp_norm(rate), 1e-9);
    self->spacing.heading += hp_wrap_angle(hp_heading(rate) - self->spacing.heading);
    self->line.points[self->next++] = (hp_reference_point){
        {hp_add(self->fit.points[0], hp_spline_at(spline, parameter, 0)), hp_unit(rate)},
        self->spacing.heading,
        hp_cross(rate, hp_spline_at(spline, parameter, 2)) / (speed * speed * speed)};
    hp_work_spend(work, 3 * (int64_t)HP_WORK_LINE_POINT);
    return self->next < self->line.count;
}

static hp_status take_step(hp_fitter *self, hp_arena *arena, hp_work *work, hp_error *error) {
    if (self->stage == SPACING) {
        if (!place_point(self, work)) self->stage = DONE;
        return HP_OK;
    }
    if (self->stage == WIDENING ? widen(self, work) : smooth(self, work)) return HP_OK;
    if (self->stage == SMOOTHING && begin_widening(self, work)) {
        self->stage = WIDENING;
        return self->scratch->failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
    }
    if (self->stage != WIDENING || self->rough.count < 2)
        return begin_spacing(self, arena, work, error);
    self->stage = SMOOTHING_AGAIN;
    hp_work_spend(work, (int64_t)HP_WORK_LINE_POINT * self->rough.count);
    return begin_smoothing(self, error);
}

hp_status hp_fitter_advance(hp_fitter *self, hp_arena *arena, hp_work *work, hp_error *error) {
    while (self->stage != DONE && !hp_work_is_spent(work))
        HP_TRY(take_step(self, arena, work, error));
    return HP_OK;
}

const hp_reference_line *hp_fitted_line(const hp_fitter *self) {
    return self->stage == DONE ? &self->line : NULL;
}

hp_status hp_fitter_begin(const hp_reference_fit *fit, hp_arena *scratch, hp_fitter **fitter,
                          hp_error *error) {
    hp_fitter *self = *fitter = HP_NEW(scratch, hp_fitter, 1);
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
    *self = (hp_fitter){.fit = *fit, .scratch = scratch, .rough = rough};
    return begin_smoothing(self, error);
}

hp_status hp_fit_reference(const hp_reference_fit *fit, hp_arena *arena, hp_reference_line *line,
                           hp_error *error) {
    hp_arena scratch = hp_arena_make(&arena->allocator);
    hp_work work = hp_work_unlimited();
    hp_fitter *fitter = NULL;
    hp_status status = hp_fitter_begin(fit, &scratch, &fitter, error);
    if (status == HP_OK) status = hp_fitter_advance(fitter, arena, &work, error);
    if (status == HP_OK) *line = fitter->line;
    hp_arena_release(&scratch);
    return status;
}
