/* The unknowns are the accelerations at evenly spaced knots, between which the jerk is constant. It
 * minimises the integral of jerk² + (speed - searched speed)² / response_time⁴. */
#include "plan/auto/smoothing.h"

#include "math/qp.h"

enum {
    KNOTS = 16,
    STRIDE = 2, /* steps between knots */
    STEPS = KNOTS * STRIDE,
    PLACE_STRIDE = 2, /* knots between those whose place is bounded */
    ROWS = KNOTS + KNOTS / PLACE_STRIDE
};

static const double period = STRIDE * HP_STEP;

/* Under the bound for comfort, with tracking error, m/s³. */
static const double most_jerk = 3.7;

/* Changes of acceleration that are quicker than this are smoothed out, s. */
static const double response_time = 0.45;

/* The smoothed plan keeps within this of the searched one along its path, m, scaled, and this more
 * for each second ahead, since later cycles will correct that. */
static const double least_room = 0.03;
static const double room_growth = 0.08;

/* The share of that by which it may be ahead while it slows, since braking late means braking
 * harder. */
static const double braking_share = 0.1;

/* Less jerk than this is not worth smoothing, m/s³. */
static const double smooth_enough = 0.7;

/* The search itself eases the vehicle to rest and away, below this speed, m/s, scaled. */
static const double least_speed = 0.5;

/* What 1 m/s² at each knot adds to the speed and the place at each; knot 0 is the start. */
struct hp_smoother {
    double speed[KNOTS + 1][KNOTS + 1], place[KNOTS + 1][KNOTS + 1];
    double hessian[KNOTS][KNOTS], matrix[ROWS][KNOTS];
    hp_qp_solver *solver;
};

static double jerk_weight(void) { return 1 / hp_square(period); }

static double speed_weight(void) { return 1 / hp_square(hp_square(response_time)); }

static void integrate(hp_smoother *self) {
    for (int knot = 1; knot <= KNOTS; knot++)
        for (int j = 0; j <= KNOTS; j++) {
            double before = j == knot - 1;
            double after = j == knot;
            self->speed[knot][j] = self->speed[knot - 1][j] + period * (before + after) / 2;
            self->place[knot][j] =
                self->place[knot - 1][j] +
                period * (self->speed[knot - 1][j] + period * (before / 3 + after / 6));
        }
}

hp_smoother *hp_smoother_create(hp_arena *arena) {
    hp_smoother *self = HP_NEW(arena, hp_smoother, 1);
    if (!self) return NULL;
    integrate(self);
    for (int i = 0; i < KNOTS; i++) {
        self->matrix[i][i] = 1;
        if (i > 0) self->matrix[i][i - 1] = -1;
        for (int row = 0; row < ROWS - KNOTS; row++)
            self->matrix[KNOTS + row][i] = self->place[(row + 1) * PLACE_STRIDE][i + 1];
    }
    for (int i = 0; i < KNOTS; i++)
        for (int j = 0; j < KNOTS; j++)
            for (int k = 0; k < KNOTS; k++)
                self->hessian[i][j] +=
                    jerk_weight() * self->matrix[k][i] * self->matrix[k][j] +
                    speed_weight() * self->speed[k + 1][i + 1] * self->speed[k + 1][j + 1];
    self->solver = hp_qp_create(arena, KNOTS, ROWS, 0);
    return self->solver ? self : NULL;
}

/* The searched plan, as far as it is smoothed. */
typedef struct profile {
    double places[STEPS + 1]; /* along its path */
    double slowest, least_accel, most_accel, peak_jerk;
} profile;

static profile profile_of(const hp_waypoint *points) {
    profile it = {
        .slowest = points->speed, .least_accel = points->accel, .most_accel = points->accel};
    for (int i = 1; i <= STEPS; i++) {
        it.places[i] = it.places[i - 1] + (points[i - 1].speed + points[i].speed) * HP_STEP / 2;
        it.slowest = hp_min(it.slowest, points[i].speed);
        it.least_accel = hp_min(it.least_accel, points[i].accel);
        it.most_accel = hp_max(it.most_accel, points[i].accel);
        it.peak_jerk = hp_max(it.peak_jerk, fabs(points[i].accel - points[i - 1].accel) / HP_STEP);
    }
    return it;
}

/* Fills accels[1] to accels[KNOTS]. They stay within the range of the searched ones. */
static bool solve(hp_smoother *self, const hp_waypoint *points, const profile *searched,
                  double scale, double accels[KNOTS + 1]) {
    double gradient[KNOTS] = {-jerk_weight() * accels[0]};
    double lower[KNOTS], upper[KNOTS], row_lower[ROWS], row_upper[ROWS];
    for (int i = 0; i < KNOTS; i++) {
        const hp_waypoint *due = &points[(i + 1) * STRIDE];
        double error = points->speed + self->speed[i + 1][0] * accels[0] - due->speed;
        for (int j = 0; j <= i; j++)
            gradient[j] += speed_weight() * self->speed[i + 1][j + 1] * error;
        lower[i] = searched->least_accel;
        upper[i] = searched->most_accel;
        row_lower[i] = (i ? 0 : accels[0]) - most_jerk * period;
        row_upper[i] = (i ? 0 : accels[0]) + most_jerk * period;
    }
    for (int row = KNOTS, knot = PLACE_STRIDE; row < ROWS; row++, knot += PLACE_STRIDE) {
        double time = knot * period;
        double lack = searched->places[knot * STRIDE] - points->speed * time -
                      self->place[knot][0] * accels[0];
        double room = (least_room + room_growth * time) * scale;
        row_lower[row] = lack - room;
        row_upper[row] =
            lack + (points[knot * STRIDE].speed < points->speed ? braking_share : 1) * room;
    }
    hp_qp problem = {.variables = KNOTS,
                     .rows = ROWS,
                     .hessian = self->hessian[0],
                     .gradient = gradient,
                     .lower = lower,
                     .upper = upper,
                     .matrix = self->matrix[0],
                     .row_lower = row_lower,
                     .row_upper = row_upper};
    return hp_qp_solve(self->solver, &problem, accels + 1).status == HP_QP_SOLVED;
}

static double curvature_at(const hp_waypoint *points, const profile *searched, int step,
                           double place) {
    int from = hp_clampi(place < searched->places[step] ? step - 1 : step, 0, STEPS - 1);
    double share =
        (place - searched->places[from]) / (searched->places[from + 1] - searched->places[from]);
    return hp_lerp(points[from].curvature, points[from + 1].curvature, share);
}

bool hp_smooth_plan(hp_smoother *smoother, const hp_vehicle *vehicle, const hp_trajectory *plan,
                    hp_trajectory *smooth) {
    HP_ASSERT(plan->count > STEPS);
    const hp_waypoint *points = plan->points;
    double scale = hp_vehicle_scale(vehicle);
    profile searched = profile_of(points);
    double accels[KNOTS + 1] = {points->accel};
    if (searched.slowest < least_speed * scale || searched.peak_jerk < smooth_enough ||
        !solve(smoother, points, &searched, scale, accels))
        return false;
    double place = 0;
    smooth->count = plan->count;
    smooth->points[0] = points[0];
    for (int i = 1; i < plan->count; i++) {
        const hp_waypoint *from = &smooth->points[i - 1];
        int knot = hp_mini(i / STRIDE, KNOTS - 1);
        double accel = i > STEPS
                           ? points[i].accel
                           : hp_lerp(accels[knot], accels[knot + 1], (double)i / STRIDE - knot);
        double mean_accel = (from->accel + accel) / 2;
        place += (from->speed + mean_accel * HP_STEP / 2) * HP_STEP;
        double curvature =
            i > STEPS ? points[i].curvature : curvature_at(points, &searched, i, place);
        smooth->points[i] =
            hp_waypoint_advance(from, vehicle, HP_STEP, mean_accel, curvature, false);
        smooth->points[i].accel = accel;
    }
    hp_trajectory_derive(smooth, vehicle);
    return true;
}
