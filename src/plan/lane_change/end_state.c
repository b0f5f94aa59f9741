#include "plan/lane_change/end_state.h"

#include "math/qp.h"

/* Weights of squared errors in the end state, beside the jerk's 1. */
static const double stop_weight = 100; /* of the place of a stop */
/* Safety places the end of a lane change. */
static const double changing_speed_weight = 1, following_speed_weight = 5;
static const double end_accel_weight = 5;    /* the acceleration has to fade out afterwards */
static const double speed_limit_weight = 20; /* a soft limit, as the start may be above it */

/* The limits. */
/* Scaled metres inside the zone, where Yan (26) is expanded. */
static const double expansion_inset = 3;
/* In scaled m/s, over the safe speed on the way to a stop. */
static const double stop_speed_slack = 0.5;
static const double recovery_time = 2;     /* s for a start outside a limit to come inside */
static const double limit_overshoot = 1.2; /* between the moments at which the limits hold */

enum {
    UNKNOWNS = 3,
    CHECKS = 10, /* moments at which speed and acceleration are bounded */
    MOST_CHORDS = 6,
    MOST_ITERATIONS = 60,
    SOFT_ROWS = CHECKS,
    ROWS = 3 * CHECKS + 2 + (MOST_CHORDS + 1) * HP_KNOTS
};

struct hp_end_solver {
    hp_qp_solver *qp;
    /* The motion is shapes[UNKNOWNS] plus each unknown times its shape. */
    hp_quintic shapes[UNKNOWNS + 1];
    double hessian[UNKNOWNS][UNKNOWNS], gradient[UNKNOWNS], constant;
    double matrix[ROWS][UNKNOWNS], lower[ROWS], upper[ROWS], softness[ROWS];
    int rows;
};

hp_end_solver *hp_end_solver_create(hp_arena *arena) {
    hp_end_solver *solver = HP_NEW(arena, hp_end_solver, 1);
    if (solver) solver->qp = hp_qp_create(arena, UNKNOWNS, ROWS, SOFT_ROWS);
    return arena->failed ? NULL : solver;
}

/* Yan (23), along the road. */
static void begin(hp_end_solver *self, hp_jet start, double duration, double weight) {
    const hp_jet none = {0, 0, 0};
    const hp_jet ends[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const hp_quintic *base = &self->shapes[UNKNOWNS];
    self->shapes[UNKNOWNS] = hp_quintic_between(start, none, duration);
    self->constant = weight * hp_quintic_jerk_product(base, base);
    self->rows = 0;
    for (int i = 0; i < UNKNOWNS; i++) {
        self->shapes[i] = hp_quintic_between(none, ends[i], duration);
        self->gradient[i] = 2 * weight * hp_quintic_jerk_product(&self->shapes[i], base);
        for (int j = 0; j <= i; j++)
            self->hessian[i][j] =
                2 * weight * hp_quintic_jerk_product(&self->shapes[i], &self->shapes[j]);
    }
}

static void pull(hp_end_solver *self, int unknown, double target, double weight) {
    self->hessian[unknown][unknown] += 2 * weight;
    self->gradient[unknown] -= 2 * weight * target;
    self->constant += weight * hp_square(target);
}

/* Yan (26) for weight / room, about the position and speed `at`. The room changes by `slope` for
 * each of those, and by `bend` times half the square of the speed's change. */
static void add_inverse(hp_end_solver *self, double weight, hp_point at, double room,
                        hp_point slope, double bend) {
    HP_ASSERT(room > 0);
    double first = -weight / hp_square(room);
    double second = -2 * first / room;
    hp_point along_s = hp_times(slope, second * slope.x);
    hp_point along_speed = {along_s.y, second * hp_square(slope.y) + first * bend};
    hp_point turned = {hp_dot(along_s, at), hp_dot(along_speed, at)};
    self->hessian[0][0] += along_s.x;
    self->hessian[1][0] += along_speed.x;
    self->hessian[1][1] += along_speed.y;
    self->gradient[0] += first * slope.x - turned.x;
    self->gradient[1] += first * slope.y - turned.y;
    self->constant += weight / room - first * hp_dot(slope, at) + hp_dot(turned, at) / 2;
}

/* Yan (24) and (25), expanded well inside the zone, where both denominators are positive. */
static void add_safety(hp_end_solver *self, const hp_situation *situation,
                       const hp_end_problem *problem) {
    const hp_spacing *spacing = &problem->limits->margins.spacing;
    const hp_zone_bounds *end =
        &problem->zone->at[hp_mini(hp_knot_at(problem->duration), problem->zone->last)];
    double speed = problem->wanted.speed;
    double front = INFINITY;
    double rear = -INFINITY;
    if (end->lead) {
        hp_car_state lead = hp_car_at(end->lead, problem->duration);
        front = lead.s - lead.touch_along + hp_lead_stopping_distance(spacing, lead.speed) -
                hp_stopping_distance(spacing, speed);
    }
    if (end->follower) {
        hp_car_state follower = hp_car_at(end->follower, problem->duration);
        rear = follower.s + follower.touch_along + hp_gap_behind(spacing, follower.speed);
    }
    /* A zone that is closed at this speed costs as one that is barely open. */
    double inset =
        hp_clamp((front - rear) / 2, situation->scale, expansion_inset * situation->scale);
    hp_point at = {hp_clamp(problem->wanted.s, rear + inset, front - inset), speed};
    if (end->lead)
        add_inverse(self, situation->settings->lead_weight * situation->scale, at, front - at.x,
                    (hp_point){-1, -spacing->headway - speed / spacing->brake},
                    -1 / spacing->brake);
    if (end->follower)
        add_inverse(self, situation->settings->follower_weight * situation->scale, at,
                    hp_max(at.x - rear, inset), (hp_point){1, 0}, 0);
}

/* lower <= mix . (s, speed, acceleration) <= upper, where the shapes have the values `at`. */
static void add_row(hp_end_solver *self, const hp_jet at[UNKNOWNS + 1], hp_jet mix, double lower,
                    double upper, double softness) {
    double mixed[UNKNOWNS + 1];
    for (int i = 0; i <= UNKNOWNS; i++)
        mixed[i] = mix.value * at[i].value + mix.rate * at[i].rate + mix.accel * at[i].accel;
    HP_ASSERT(self->rows < ROWS);
    int row = self->rows++;
    for (int i = 0; i < UNKNOWNS; i++) self->matrix[row][i] = mixed[i];
    self->lower[row] = lower - mixed[UNKNOWNS];
    self->upper[row] = upper - mixed[UNKNOWNS];
    self->softness[row] = softness;
}

static void shapes_at(const hp_end_solver *self, double time, hp_jet at[UNKNOWNS + 1]) {
    for (int i = 0; i <= UNKNOWNS; i++) at[i] = hp_along_at(&self->shapes[i], time);
}

/* On the way to a stop, it is known closely enough where the vehicle will be. */
static double speed_limit(const hp_situation *situation, const hp_end_problem *problem,
                          double time) {
    if (!problem->wanted.stops) return situation->speed_limits[hp_knot_at(time)];
    double s = situation->scene->frenet.s +
               problem->wanted.s * (1 - hp_square(1 - time / problem->duration));
    return hp_corridor_safe_speed(situation->scene->setup->corridor, s) +
           stop_speed_slack * situation->scale;
}

/* Yan (21) and (22). */
static void limit_motion(hp_end_solver *self, const hp_situation *situation,
                         const hp_end_problem *problem) {
    const hp_limits *limits = problem->limits;
    hp_jet at[UNKNOWNS + 1];
    for (int i = 1; i <= CHECKS; i++) {
        double time = problem->duration * i / CHECKS;
        double carried = situation->start.s.accel * hp_max(1 - time / recovery_time, 0);
        shapes_at(self, time, at);
        add_row(self, at, (hp_jet){0, 0, 1}, hp_min(-limits->decel, carried),
                hp_max(limits->accel, carried), 0);
        add_row(self, at, (hp_jet){0, 1, 0}, limits->slowest, limits->fastest, 0);
        double limit = speed_limit(situation, problem, time);
        if (limit < situation->start.s.rate + limits->accel * time)
            add_row(self, at, (hp_jet){0, 1, 0}, -INFINITY, limit,
                    speed_limit_weight / hp_square(situation->scale));
    }
    add_row(self, at, (hp_jet){1, 0, 0}, -INFINITY, limits->stop, 0);
    shapes_at(self, problem->duration + HP_SETTLE_TIME, at);
    add_row(self, at, (hp_jet){0, 1, 0}, 0, INFINITY, 0);
}

/* Yan (3)-(6) at each knot, less the rows that the limits alone already satisfy. False if the
 * limits alone break one. */
static bool keep_spacing(hp_end_solver *self, const hp_situation *situation,
                         const hp_end_problem *problem) {
    const hp_spacing *spacing = &problem->limits->margins.spacing;
    hp_jet start = situation->start.s;
    /* A little beyond the limits, which hold only at some moments. */
    hp_jet slowest = {0, start.rate,
                      limit_overshoot * hp_min(-problem->limits->decel, start.accel)};
    hp_jet fastest = {0, start.rate, limit_overshoot * hp_max(problem->limits->accel, start.accel)};
    int chords = situation->settings->chords;
    for (int k = 1; k <= problem->zone->last; k++) {
        const hp_zone_bounds *bounds = &problem->zone->at[k];
        hp_jet slow = hp_jet_coast(slowest, k * HP_KNOT_TIME);
        hp_jet fast = hp_jet_coast(fastest, k * HP_KNOT_TIME);
        if (hp_max(bounds->rear, slow.value) > hp_min(bounds->front, fast.value)) return false;
        bool placed = bounds->rear > slow.value || bounds->front < fast.value;
        bool braked = fast.value + hp_stopping_distance(spacing, fast.rate) > bounds->braking;
        if (!placed && !braked) continue;
        hp_jet at[UNKNOWNS + 1];
        shapes_at(self, k * HP_KNOT_TIME, at);
        if (placed) add_row(self, at, (hp_jet){1, 0, 0}, bounds->rear, bounds->front, 0);
        double width = (fast.rate - slow.rate) / chords;
        for (int i = 0; braked && i < chords; i++) {
            hp_chord chord =
                hp_spacing_chord(spacing, slow.rate + i * width, slow.rate + (i + 1) * width);
            add_row(self, at, (hp_jet){1, chord.slope, 0}, -INFINITY,
                    bounds->braking - chord.intercept, 0);
        }
    }
    return true;
}

double hp_end_solve(hp_end_solver *solver, const hp_situation *situation,
                    const hp_end_problem *problem, hp_quintic *along) {
    double unit = 1 / hp_square(situation->scale);
    const hp_target_state *wanted = &problem->wanted;
    begin(solver, situation->start.s, problem->duration, situation->settings->along_weight * unit);
    if (!keep_spacing(solver, situation, problem)) return INFINITY;
    limit_motion(solver, situation, problem);
    if (problem->changes) add_safety(solver, situation, problem);
    if (wanted->stops) pull(solver, 0, wanted->s, stop_weight * unit);
    pull(solver, 1, wanted->speed,
         (problem->changes ? changing_speed_weight : following_speed_weight) * unit);
    pull(solver, 2, 0, end_accel_weight * unit);
    double most = wanted->stops ? 0 : INFINITY;
    double end[UNKNOWNS];
    hp_qp_result result = hp_qp_solve(solver->qp,
                                      &(hp_qp){.variables = UNKNOWNS,
                                               .rows = solver->rows,
                                               .hessian = solver->hessian[0],
                                               .gradient = solver->gradient,
                                               .lower = (const double[]){0, 0, -most},
                                               .upper = (const double[]){INFINITY, most, most},
                                               .matrix = solver->matrix[0],
                                               .row_lower = solver->lower,
                                               .row_upper = solver->upper,
                                               .soft_weight = solver->softness,
                                               .max_iterations = MOST_ITERATIONS},
                                      end);
    *along =
        hp_quintic_between(situation->start.s, (hp_jet){end[0], end[1], end[2]}, problem->duration);
    return result.objective + solver->constant;
}
