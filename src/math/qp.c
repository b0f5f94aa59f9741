/* With H = L L' and u = L'x, the problem is to find the feasible u nearest to -L⁻¹g. A constraint
 * a'x <= b has the normal L⁻¹a there, which is computed only if the constraint becomes active. The
 * active normals are kept as T Q, with T lower triangular and the rows of Q orthonormal.
 *
 * Constraints are numbered with the variables' bounds first and then the rows. An active soft row
 * has its slack as one more coordinate of u. */
#include "math/qp.h"

#include <stdint.h>
#include <string.h>

#include "math/dense.h"
#include "math/scalar.h"

#define FEASIBLE 1e-10  /* a violation that counts as none, relative to the constraint's size */
#define ROUNDING 1e-7   /* the same, for a constraint that the active ones already decide */
#define DEPENDENT 1e-20 /* the squared sine of an angle that counts as zero */

enum { TOLERATED = 2 }; /* beside -1, 0 and 1 in `state` */

typedef struct constraint {
    int index, side; /* side * (a'x - bound) <= 0 */
    int slack;       /* its coordinate in u, or 0 if it is hard */
    bool equality;
    double bound, softness; /* softness is 1 / sqrt(weight), or 0 */
    double multiplier;
} constraint;

typedef struct limits {
    double lower, upper;
    double scale; /* 1 / |a|², or 0 until the constraint is first violated */
} limits;

struct hp_qp_solver {
    int max_variables, max_rows, max_soft_rows;
    const hp_qp *problem;
    int dimension; /* of u, with every slack used so far */
    int iterations, tolerated;
    hp_triangle hessian; /* L */
    hp_triangle active;  /* T; its size is the number of active constraints */
    double *basis;       /* Q, with the stride of T */
    constraint *members; /* one more than can be active, for the one that is entering */
    limits *sides;       /* of each constraint */
    signed char *state;  /* likewise */
    bool *slack_taken;
    double *start, *u, *x, *change;
    double *values; /* a'x, of each constraint */
};

hp_qp_solver *hp_qp_create(hp_arena *arena, int variables, int rows, int soft_rows) {
    int room = variables + soft_rows;
    hp_qp_solver solver = {
        .max_variables = variables, .max_rows = rows, .max_soft_rows = soft_rows};
    solver.hessian.values = HP_NEW(arena, double, variables *variables);
    solver.active.values = HP_NEW(arena, double, (room + 1) * (room + 1));
    solver.basis = HP_NEW(arena, double, (room + 1) * (room + 1));
    solver.members = HP_NEW(arena, constraint, room + 1);
    solver.sides = HP_NEW(arena, limits, variables + rows);
    solver.state = HP_NEW(arena, signed char, variables + rows);
    solver.slack_taken = HP_NEW(arena, bool, room);
    solver.start = HP_NEW(arena, double, variables);
    solver.u = HP_NEW(arena, double, room);
    solver.change = HP_NEW(arena, double, room);
    solver.values = HP_NEW(arena, double, variables + rows);
    return arena->failed ? NULL : HP_COPY(arena, hp_qp_solver, &solver, 1);
}

static double side_of(const hp_qp_solver *solver, int index, int side) {
    return side < 0 ? solver->sides[index].lower : solver->sides[index].upper;
}

static const double *row_of(const hp_qp *problem, int index) {
    return problem->matrix + (index - problem->variables) * problem->variables;
}

static double value_of(const hp_qp *problem, int index, const double *x) {
    return index < problem->variables ? x[index]
                                      : hp_dense_dot(row_of(problem, index), x, problem->variables);
}

static double weight_of(const hp_qp *problem, int index) {
    int row = index - problem->variables;
    return row >= 0 && problem->soft_weight ? problem->soft_weight[row] : 0;
}

static double violation_of(const hp_qp_solver *solver, const constraint *member) {
    return member->side * (value_of(solver->problem, member->index, solver->x) - member->bound) +
           member->softness * solver->u[member->slack];
}

static double *basis_row(const hp_qp_solver *solver, int row) {
    return solver->basis + row * solver->active.stride;
}

static double *active_row(const hp_qp_solver *solver, int row) {
    return solver->active.values + row * solver->active.stride;
}

static void update_x(const hp_qp_solver *solver) {
    memcpy(solver->x, solver->u, sizeof(double) * solver->problem->variables);
    hp_triangle_solve_transposed(&solver->hessian, solver->x);
}

static int take_slack(hp_qp_solver *solver) {
    int slack = solver->problem->variables;
    while (slack < solver->dimension && solver->slack_taken[slack]) slack++;
    solver->dimension = hp_maxi(solver->dimension, slack + 1);
    solver->slack_taken[slack] = true;
    solver->u[slack] = 0;
    for (int i = 0; i < solver->active.size; i++) basis_row(solver, i)[slack] = 0;
    return slack;
}

static constraint describe(hp_qp_solver *solver, int index, int side) {
    const hp_qp *problem = solver->problem;
    constraint made = {.index = index, .side = side, .bound = side_of(solver, index, side)};
    made.equality = made.bound == side_of(solver, index, -side);
    if (weight_of(problem, index) > 0) {
        made.softness = 1 / sqrt(weight_of(problem, index));
        made.slack = take_slack(solver);
    }
    return made;
}

/* Splits a normal into its parts along the basis, which go in the next row of T, and the rest,
 * which goes in the next row of Q. Returns the rest's squared length, or 0 if it is only noise. */
static double split_normal(const hp_qp_solver *solver, const constraint *entering) {
    const hp_qp *problem = solver->problem;
    int count = solver->active.size, dimension = solver->dimension;
    double *rest = basis_row(solver, count), *parts = active_row(solver, count);
    memset(rest, 0, sizeof(double) * dimension);
    memset(parts, 0, sizeof(double) * count);
    if (entering->index < problem->variables) {
        rest[entering->index] = entering->side;
    } else {
        hp_dense_add(rest, entering->side, row_of(problem, entering->index), problem->variables);
    }
    hp_triangle_solve(&solver->hessian, rest);
    if (entering->slack) rest[entering->slack] = entering->softness;
    double whole = hp_dense_dot(rest, rest, dimension), left = whole;
    /* Gram-Schmidt, and once more if much has cancelled. */
    for (int pass = 0; pass < 2 && count > 0; pass++) {
        int stride = solver->active.stride;
        hp_dense_multiply(solver->basis, count, dimension, stride, rest, solver->change);
        hp_dense_subtract_rows(rest, solver->basis, count, dimension, stride, solver->change);
        for (int i = 0; i < count; i++) parts[i] += solver->change[i];
        left = hp_dense_dot(rest, rest, dimension);
        if (left > 1e-4 * whole) break;
    }
    return count < dimension && left > DEPENDENT * whole ? left : 0;
}

/* Follows split_normal, which gave `left`. */
static void activate(hp_qp_solver *solver, const constraint *entering, double left) {
    int at = solver->active.size++;
    double inverse = active_row(solver, at)[at] = 1 / sqrt(left);
    double *rest = basis_row(solver, at);
    for (int i = 0; i < solver->dimension; i++) rest[i] *= inverse;
    solver->members[at] = *entering;
    solver->state[entering->index] = (signed char)entering->side;
}

/* Takes a row out of T, and makes it triangular again by Givens rotations. They also turn the row
 * after the last, which split_normal wrote. */
static void deactivate(hp_qp_solver *solver, int at) {
    solver->state[solver->members[at].index] = 0;
    solver->slack_taken[solver->members[at].slack] = false;
    int count = --solver->active.size;
    for (int i = at; i < count; i++) {
        double *row = active_row(solver, i), *next = active_row(solver, i + 1);
        double a = next[i], b = 1 / next[i + 1], inverse = 1 / sqrt(a * a + b * b);
        double cosine = a * inverse, sine = b * inverse;
        memcpy(row, next, sizeof(double) * i);
        row[i] = inverse;
        solver->members[i] = solver->members[i + 1];
        for (int k = i + 2; k <= count + 1; k++)
            hp_givens(active_row(solver, k) + i, active_row(solver, k) + i + 1, cosine, sine);
        hp_dense_rotate(basis_row(solver, i), basis_row(solver, i + 1), solver->dimension, cosine,
                        sine);
    }
    solver->iterations++;
}

/* After `deactivate`, brings split_normal's result up to date: the part along the direction that
 * has left the basis joins the rest. Gives 0 if the normal has to be split afresh. */
static double resplit_normal(const hp_qp_solver *solver, double left) {
    int count = solver->active.size;
    const double *parts = active_row(solver, count + 1), *old_rest = basis_row(solver, count + 1);
    double *rest = basis_row(solver, count), freed = parts[count];
    for (int i = 0; i < solver->dimension; i++) rest[i] = freed * rest[i] + old_rest[i];
    memcpy(active_row(solver, count), parts, sizeof(double) * count);
    left += freed * freed;
    /* A small rest is mostly the rounding of the rotations. */
    return left > 1e-4 * hp_dense_dot(parts, parts, count) ? left : 0;
}

/* Moves to the nearest point that meets every active constraint exactly. */
static void project(const hp_qp_solver *solver) {
    int count = solver->active.size;
    if (count == 0) return;
    double *change = solver->change;
    for (int i = 0; i < count; i++) change[i] = violation_of(solver, &solver->members[i]);
    hp_triangle_solve(&solver->active, change);
    for (int i = 0; i < count; i++)
        hp_dense_add(solver->u, -change[i], basis_row(solver, i), solver->dimension);
    hp_triangle_solve_transposed(&solver->active, change);
    for (int i = 0; i < count; i++) solver->members[i].multiplier += change[i];
    update_x(solver);
}

static void go_to_unconstrained(const hp_qp_solver *solver) {
    memset(solver->u, 0, sizeof(double) * solver->dimension);
    memcpy(solver->u, solver->start, sizeof(double) * solver->problem->variables);
    for (int i = 0; i < solver->active.size; i++) solver->members[i].multiplier = 0;
    update_x(solver);
}

/* Activates the caller's guess, less the constraints that pull instead of pushing. */
static void warm_start(hp_qp_solver *solver) {
    const hp_qp *problem = solver->problem;
    for (int i = 0; problem->active && i < problem->variables + problem->rows; i++) {
        int side = problem->active[i] < 0 ? -1 : 1;
        if (!problem->active[i] || !isfinite(side_of(solver, i, side))) continue;
        constraint guess = describe(solver, i, side);
        double left = split_normal(solver, &guess);
        if (left > 0) activate(solver, &guess, left);
        solver->slack_taken[guess.slack] = left > 0;
    }
    for (int before = -1; before != solver->active.size;) {
        go_to_unconstrained(solver);
        project(solver);
        before = solver->active.size;
        for (int i = before - 1; i >= 0; i--) {
            if (!solver->members[i].equality && solver->members[i].multiplier < 0)
                deactivate(solver, i);
        }
    }
}

/* False if a row is not finite, which shows here whatever x is. */
static bool update_values(const hp_qp_solver *solver) {
    const hp_qp *problem = solver->problem;
    int n = problem->variables;
    memcpy(solver->values, solver->x, sizeof(double) * n);
    hp_dense_multiply(problem->matrix, problem->rows, n, n, solver->x, solver->values + n);
    return isfinite(hp_dense_dot(solver->values + n, solver->values + n, problem->rows));
}

/* A bit for each of up to 64 constraints, set if it is outside its limits. Few are, and this loop
 * finds them without branching on the data. */
static uint64_t outside_limits(const hp_qp_solver *solver, int first, int end) {
    uint64_t bits = 0;
    for (int i = end - 1; i >= first; i--) {
        double value = solver->values[i];
        bits =
            2 * bits + (hp_max(value - solver->sides[i].upper, solver->sides[i].lower - value) > 0);
    }
    return bits;
}

/* The square of x's distance from a constraint, or at most 0 if it counts as met. */
static double squared_violation(const hp_qp_solver *solver, int index) {
    const hp_qp *problem = solver->problem;
    limits *sides = &solver->sides[index];
    double value = solver->values[index];
    double violation =
        hp_max(value - sides->upper, sides->lower - value) - FEASIBLE * (fabs(value) + 1e-3);
    if (sides->scale == 0)
        sides->scale = 1 / hp_max(value_of(problem, index, row_of(problem, index)), 1e-100);
    return violation * fabs(violation) * sides->scale * !solver->state[index];
}

/* The constraint that x is furthest from, or -1. */
static int most_violated(const hp_qp_solver *solver, int *side) {
    const hp_qp *problem = solver->problem;
    int n = problem->variables, count = n + problem->rows, worst = -1;
    double furthest = FEASIBLE * FEASIBLE;
    for (int first = problem->lower || problem->upper ? 0 : n; first < count; first += 64) {
        uint64_t bits = outside_limits(solver, first, hp_mini(first + 64, count));
        for (; bits; bits &= bits - 1) {
            int i = first + __builtin_ctzll(bits);
            double squared = squared_violation(solver, i);
            worst += (squared > furthest) * (i - worst);
            furthest = hp_max(squared, furthest);
        }
    }
    if (worst >= 0) *side = solver->values[worst] > solver->sides[worst].upper ? 1 : -1;
    return worst;
}

/* The active inequality whose multiplier reaches zero first, if it does within `step`; or -1. */
static int first_to_leave(const hp_qp_solver *solver, double *step) {
    int leaving = -1;
    double largest = 0;
    for (int i = 0; i < solver->active.size; i++)
        largest = hp_max(largest, fabs(solver->change[i]));
    for (int i = 0; i < solver->active.size; i++) {
        const constraint *member = &solver->members[i];
        double rate = solver->change[i];
        if (member->equality || rate <= 1e-12 * largest) continue;
        if (member->multiplier < *step * rate) {
            *step = hp_max(member->multiplier, 0) / rate;
            leaving = i;
        }
    }
    return leaving;
}

/* Raises one constraint's multiplier until it holds, dropping those that it makes needless. */
static hp_qp_status enforce(hp_qp_solver *solver, int index, int side, int max_iterations) {
    constraint entering = describe(solver, index, side);
    double violation = violation_of(solver, &entering);
    double left = 0;
    while (solver->iterations < max_iterations) {
        int count = solver->active.size;
        if (left == 0) left = split_normal(solver, &entering);
        if (left == 0 && entering.multiplier == 0 &&
            violation <= ROUNDING * (1 / sqrt(solver->sides[index].scale) + fabs(entering.bound))) {
            solver->state[index] = TOLERATED;
            solver->tolerated++;
            solver->slack_taken[entering.slack] = false;
            return HP_QP_SOLVED;
        }
        memcpy(solver->change, active_row(solver, count), sizeof(double) * count);
        hp_triangle_solve_transposed(&solver->active, solver->change);
        double step = left > 0 ? violation / left : INFINITY;
        int leaving = first_to_leave(solver, &step);
        if (left == 0 && leaving < 0) return HP_QP_INFEASIBLE;
        for (int i = 0; i < count; i++) solver->members[i].multiplier -= step * solver->change[i];
        entering.multiplier += step;
        if (left > 0) hp_dense_add(solver->u, -step, basis_row(solver, count), solver->dimension);
        violation -= step * left;
        if (leaving < 0) {
            activate(solver, &entering, left);
            solver->iterations++;
            return HP_QP_SOLVED;
        }
        deactivate(solver, leaving);
        left = resplit_normal(solver, left);
        for (int i = 0; solver->tolerated > 0; i++) { /* they may matter again */
            if (solver->state[i] != TOLERATED) continue;
            solver->state[i] = 0;
            solver->tolerated--;
        }
    }
    return HP_QP_ITERATION_LIMIT;
}

static hp_qp_status iterate(hp_qp_solver *solver) {
    const hp_qp *problem = solver->problem;
    int cap = problem->max_iterations > 0 ? problem->max_iterations
                                          : 50 + 10 * (problem->variables + problem->rows);
    for (;;) {
        if (!update_values(solver)) return HP_QP_INVALID;
        int side = 0, index = most_violated(solver, &side);
        if (index < 0) break;
        hp_qp_status status = enforce(solver, index, side, cap);
        update_x(solver);
        if (status != HP_QP_SOLVED) return status;
    }
    project(solver); /* takes out the rounding that the steps have gathered */
    return HP_QP_SOLVED;
}

/* Fills `sides`, and gives whatever can be told without solving. */
static hp_qp_status inspect(hp_qp_solver *solver, const hp_qp *problem) {
    int n = problem->variables, soft_rows = 0;
    if (n < 1 || n > solver->max_variables || problem->rows < 0 || problem->rows > solver->max_rows)
        return HP_QP_INVALID;
    bool sound = isfinite(hp_dense_dot(problem->gradient, problem->gradient, n)), crossed = false;
    for (int i = 0; i < n + problem->rows; i++) {
        const double *lower = i < n ? problem->lower : problem->row_lower;
        const double *upper = i < n ? problem->upper : problem->row_upper;
        int at = i < n ? i : i - n;
        limits sides = {lower ? lower[at] : -INFINITY, upper ? upper[at] : INFINITY, i < n};
        double weight = weight_of(problem, i);
        sound &= !isunordered(sides.lower, sides.upper) && weight >= 0 && weight < INFINITY;
        crossed |= !(sides.upper - sides.lower >= 0);
        soft_rows += weight > 0;
        solver->sides[i] = sides;
    }
    if (!sound || soft_rows > solver->max_soft_rows) return HP_QP_INVALID;
    return crossed ? HP_QP_INFEASIBLE : HP_QP_SOLVED;
}

static double objective_of(const hp_qp_solver *solver) {
    int n = solver->problem->variables;
    double sum = hp_dense_dot(solver->u, solver->u, n) / 2 +
                 hp_dense_dot(solver->problem->gradient, solver->x, n);
    for (int i = 0; i < solver->active.size; i++) {
        if (solver->members[i].slack) sum += hp_square(solver->u[solver->members[i].slack]) / 2;
    }
    return sum;
}

hp_qp_result hp_qp_solve(hp_qp_solver *solver, const hp_qp *problem, double *x) {
    int n = problem->variables;
    for (int i = 0; i < n; i++) x[i] = 0;
    hp_qp_status status = inspect(solver, problem);
    if (status != HP_QP_SOLVED) return (hp_qp_result){status, 0, INFINITY};
    solver->hessian.size = solver->hessian.stride = n;
    if (!hp_triangle_factor(&solver->hessian, problem->hessian))
        return (hp_qp_result){HP_QP_NOT_CONVEX, 0, INFINITY};

    solver->problem = problem;
    solver->x = x;
    solver->dimension = n;
    solver->active.size = 0;
    solver->active.stride = n + solver->max_soft_rows + 1;
    memset(solver->state, 0, (size_t)n + problem->rows);
    for (int i = 0; i < n; i++) solver->start[i] = -problem->gradient[i];
    hp_triangle_solve(&solver->hessian, solver->start);
    warm_start(solver);
    solver->iterations = solver->tolerated = 0;
    status = iterate(solver);
    if (status == HP_QP_INVALID) memset(x, 0, sizeof(double) * n);

    for (int i = 0; problem->active && i < n + problem->rows; i++)
        problem->active[i] = (signed char)(solver->state[i] == TOLERATED ? 0 : solver->state[i]);
    return (hp_qp_result){status, solver->iterations,
                          status == HP_QP_SOLVED ? objective_of(solver) : INFINITY};
}
