#include "plan/field/smooth_path.h"

#include <string.h>

#include "math/dense.h"
#include "math/qp.h"

static const double closest_knots = 0.25; /* vehicle lengths */
/* A share of the steering's rate; the rest is for bends and the tracker. */
static const double steering_share = 0.7;
static const double grip_share = 0.75; /* likewise */
static const double end_weight = 3;    /* of the last knot, which stands for what comes after */
static const double lateral_accel_softness = 200; /* over the lane's weight */
static const double passage_softness = 3000;      /* for each m² into an edge or an obstacle */
/* A share of the lateral margin, inside which the seed path is blocked. */
static const double blocked_share = 0.75;
/* Over the lane's weight: how closely the spline follows the least points of field.pointwise. */
static const double pointwise_weight = 100;
static const double slant_lever = 0.4;   /* vehicle lengths: how far a slant widens the body */
static const double margin_slices = 5.0; /* over which a margin grows in */
static const double agreement = 0.7;     /* m, scaled, between the last plan and the seed path */

enum {
    N = HP_PATH_KNOTS,
    STATIONS = HP_FIELD_SLICES - 1, /* all but the start */
    ROWS = 2 * STATIONS + N,
    NEWTON_STEPS = 3,
    MOST_ITERATIONS = 150
};

static const double knot_time = 2 * HP_SLICE_TIME;

/* Something linear in the unknowns, which are the jerks in time of the spline's pieces. */
typedef struct linear {
    double by[N], constant;
} linear;

typedef struct quadratic {
    double hessian[N * N], gradient[N];
} quadratic;

struct hp_path_smoother {
    hp_qp_solver *qp;
    double margin;
    double speeds[N]; /* at which each piece is taken to be driven */
    linear offsets[HP_FIELD_SLICES], slopes[HP_FIELD_SLICES];
    quadratic smoothness, cost;
    double least[N], most[N];
    double matrix[ROWS][N], lower[ROWS], upper[ROWS], softness[ROWS];
    signed char active[N + ROWS];
};

hp_path_smoother *hp_path_smoother_create(hp_arena *arena) {
    hp_path_smoother *self = HP_NEW(arena, hp_path_smoother, 1);
    if (self) self->qp = hp_qp_create(arena, N, ROWS, ROWS);
    return arena->failed ? NULL : self;
}

static hp_jet carried(hp_jet from, double jerk, double x) {
    return (hp_jet){from.value + x * (from.rate + x * (from.accel / 2 + x * jerk / 6)),
                    from.rate + x * (from.accel + x * jerk / 2), from.accel + x * jerk};
}

hp_jet hp_offset_spline_at(const hp_offset_spline *path, double s) {
    int i = 0;
    while (i < N - 1 && s > path->s[i + 1]) i++;
    return carried(path->at[i], path->jerk[i], s - path->s[i]);
}

/* The offset and its two derivatives at s. */
static void express(const hp_path_smoother *self, const hp_offset_spline *path, double s,
                    linear out[3]) {
    hp_jet free = carried(path->at[0], 0, s);
    out[0] = (linear){.constant = free.value};
    out[1] = (linear){.constant = free.rate};
    out[2] = (linear){.constant = free.accel};
    for (int i = 0; i < N && path->s[i] < s; i++) {
        double end = hp_min(s, path->s[i + 1]);
        double jerk = 1 / (hp_square(self->speeds[i]) * self->speeds[i]);
        hp_jet unit = carried(carried((hp_jet){0, 0, 0}, jerk, end - path->s[i]), 0, s - end);
        out[0].by[i] = unit.value;
        out[1].by[i] = unit.rate;
        out[2].by[i] = unit.accel;
    }
}

static double value_of(const linear *form, const double *x) {
    return form->constant + hp_dense_dot(form->by, x, N);
}

/* Adds slope * (form - about) + bend * (form - about)² / 2. */
static void add_cost(quadratic *cost, const linear *form, double about, double slope, double bend) {
    for (int i = 0; i < N && form->by[i] != 0; i++) {
        cost->gradient[i] += (slope + bend * (form->constant - about)) * form->by[i];
        hp_dense_add(cost->hessian + i * N, bend * form->by[i], form->by, i + 1);
    }
}

static void set_row(hp_path_smoother *self, int row, const linear *form, hp_span span,
                    double softness) {
    memcpy(self->matrix[row], form->by, sizeof form->by);
    self->lower[row] = span.right - form->constant;
    self->upper[row] = hp_max(span.left, span.right + 1e-6) - form->constant;
    self->softness[row] = softness;
}

/* A knot for each 0.4 s, but no closer than the vehicle can steer. */
static void lay_knots(hp_path_smoother *self, const hp_field_scene *field,
                      const hp_potential_field *potential, hp_offset_spline *path) {
    const hp_vehicle *vehicle = field->scene->setup->vehicle;
    path->s[0] = 0;
    path->at[0] = field->path;
    for (int i = 0; i < N; i++) {
        double length = hp_max(potential->stations[2 * i + 2].s - potential->stations[2 * i].s,
                               closest_knots * vehicle->length);
        path->s[i + 1] = path->s[i] + length;
        self->speeds[i] = length / knot_time;
        self->most[i] =
            steering_share * hp_max_curvature_rate(vehicle) * hp_square(self->speeds[i]);
        self->least[i] = -self->most[i];
    }
}

/* With these weights, the path settles on the target lane without overshoot. */
static void price_motion(hp_path_smoother *self, const hp_field_scene *field,
                         const hp_potential_field *potential, const hp_offset_spline *path) {
    const hp_setup *setup = field->scene->setup;
    double lane =
        4 * field->settings->lane_weight / hp_square(field->scale); /* two stations a knot */
    double slow = 1 / hp_square(field->settings->agility);
    for (int i = 0; i < N; i++) {
        linear at[3];
        double s = path->s[i + 1];
        double squared = hp_square(self->speeds[i]);
        double end = i == N - 1 ? end_weight : 1;
        express(self, path, s, at);
        add_cost(&self->smoothness, &at[1], 0, 0, end * 3 * lane * slow * squared);
        add_cost(&self->smoothness, &at[2], 0, 0, end * 3 * lane * hp_square(slow * squared));
        self->smoothness.hessian[i * N + i] += lane * slow * slow * slow;
        /* Where the vehicle does not get to in time, only the lane has a say. */
        if (s > potential->stations[STATIONS].s + 1e-6)
            add_cost(&self->smoothness, &at[0], field->target, 0, lane / 4);
        double bend =
            hp_reference_at(&setup->corridor->line, field->obstacles.origin + s).curvature;
        double own = field->settings->lateral_accel / squared;
        double all = hp_min(grip_share * hp_grip(setup->vehicle) / squared,
                            hp_max_curvature(setup->vehicle));
        set_row(self, 2 * STATIONS + i, &at[2],
                (hp_span){hp_clamp(-all - bend, -own, 0), hp_clamp(all - bend, 0, own)},
                lateral_accel_softness * lane * hp_square(squared));
    }
}

static double seed_at(const hp_seed_path *seed, int station) {
    return (seed->offsets[station / 2] + seed->offsets[(station + 1) / 2]) / 2;
}

/* Between the edges and obstacles that the seed path runs between. */
static hp_span passage(const hp_field_station *station, double seed, double margin) {
    hp_span span = station->road;
    for (int i = 0; i < station->term_count; i++) {
        const hp_field_source *source = station->terms[i].source;
        double keep_out = station->terms[i].keep_out;
        double apart = seed - source->across.center;
        /* Where even the seed path is blocked, swerving will not help. */
        if (keep_out == 0 || fabs(apart) < blocked_share * keep_out) continue;
        if (apart > 0) span.right = hp_max(span.right, source->across.center + keep_out);
        if (apart < 0) span.left = hp_min(span.left, source->across.center - keep_out);
    }
    return hp_span_inset(span, margin, margin);
}

static void price_station(hp_path_smoother *self, const hp_field_scene *field,
                          const hp_field_station *station, int k, hp_jet guess, double seed) {
    double unit = 2 / hp_square(field->scale);
    double lane = unit * field->settings->lane_weight;
    if (field->settings->pointwise) {
        add_cost(&self->cost, &self->offsets[k], seed, 0, pointwise_weight * lane);
    } else {
        hp_jet terms = hp_station_obstacle_potential(station, &field->obstacles.shape, guess.value);
        add_cost(&self->cost, &self->offsets[k], guess.value,
                 terms.rate + lane * (guess.value - field->target), terms.accel + lane);
    }
    double slant =
        slant_lever * field->scene->setup->vehicle->length * fabs(guess.rate); /* widens the body */
    /* A soft row is exactly Lu (10). */
    set_row(self, k - 1, &self->offsets[k], station->lanes, unit * field->settings->edge_weight);
    set_row(self, STATIONS + k - 1, &self->offsets[k],
            passage(station, seed, self->margin * hp_min(k / margin_slices, 1) + slant),
            unit * passage_softness);
}

double hp_path_smooth(hp_path_smoother *self, const hp_field_scene *field,
                      const hp_potential_field *potential, const hp_seed_path *seed, double margin,
                      hp_offset_spline *path) {
    self->margin = margin;
    memset(&self->smoothness, 0, sizeof self->smoothness);
    memset(self->active, 0, sizeof self->active);
    lay_knots(self, field, potential, path);
    price_motion(self, field, potential, path);
    hp_jet guesses[HP_FIELD_SLICES];
    for (int k = 1; k <= STATIONS; k++) {
        linear at[3];
        express(self, path, potential->stations[k].s, at);
        self->offsets[k] = at[0];
        self->slopes[k] = at[1];
        /* Going on from the last plan keeps the grid's steps out of the path. */
        double last = field->last_offsets[k];
        bool agree = fabs(last - seed_at(seed, k)) < agreement * field->scale;
        guesses[k] = (hp_jet){agree ? last : seed_at(seed, k), 0, 0};
    }
    hp_qp problem = {.variables = N,
                     .rows = ROWS,
                     .hessian = self->cost.hessian,
                     .gradient = self->cost.gradient,
                     .lower = self->least,
                     .upper = self->most,
                     .matrix = self->matrix[0],
                     .row_lower = self->lower,
                     .row_upper = self->upper,
                     .soft_weight = self->softness,
                     .max_iterations = MOST_ITERATIONS,
                     .active = self->active};
    double x[N];
    for (int step = 0; step < NEWTON_STEPS; step++) {
        self->cost = self->smoothness;
        for (int k = 1; k <= STATIONS; k++)
            price_station(self, field, &potential->stations[k], k, guesses[k], seed_at(seed, k));
        if (hp_qp_solve(self->qp, &problem, x).status != HP_QP_SOLVED) return INFINITY;
        for (int k = 1; k <= STATIONS; k++)
            guesses[k] = (hp_jet){value_of(&self->offsets[k], x), value_of(&self->slopes[k], x), 0};
    }
    for (int i = 0; i < N; i++) {
        path->jerk[i] = x[i] / (hp_square(self->speeds[i]) * self->speeds[i]);
        path->at[i + 1] = carried(path->at[i], path->jerk[i], path->s[i + 1] - path->s[i]);
    }
    double intrusion = 0;
    for (int row = STATIONS; row < 2 * STATIONS; row++)
        intrusion = hp_max(intrusion, hp_outside(hp_dense_dot(self->matrix[row], x, N),
                                                 self->lower[row], self->upper[row]));
    return intrusion;
}
