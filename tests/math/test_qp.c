#include "math/dense.h"
#include "math/qp.h"
#include "math/random.h"
#include "support/check.h"

enum { N = 12, M = 40 };
static const double identity[] = {1, 0, 0, 1};
static hp_qp_solver *solver;

/* A problem built around a known optimum. */
typedef struct built {
    double hessian[N * N], gradient[N], lower[N], upper[N], optimum[N];
    double matrix[M * N], row_lower[M], row_upper[M], weight[M];
    hp_qp qp;
} built;

/* Sets one constraint's sides around `value`, and returns its multiplier. */
static double place(hp_random *random, double value, double weight, double *lower, double *upper) {
    double push = hp_random_uniform(random, 0.1, 2), give = weight > 0 ? push / weight : 0;
    *lower = hp_random_index(random, 2) ? -INFINITY : value - 5;
    *upper = hp_random_index(random, 2) ? INFINITY : value + 5;
    switch (hp_random_index(random, 12)) {
    case 0:
    case 1:
        *upper = value - give;
        return push;
    case 2:
        *lower = value + give;
        return -push;
    case 3:
        *lower = *upper = value + give;
        return -push;
    case 4:
        *upper = value; /* touches, and does not push */
        return 0;
    default:
        return 0;
    }
}

static void build(built *b, hp_random *random) {
    int n = 1 + hp_random_index(random, N), m = hp_random_index(random, M - 1);
    double root[N * N] = {0};
    for (int i = 0; i < n * n; i++) root[i] = hp_random_normal(random);
    for (int i = 0; i < n; i++) b->optimum[i] = hp_random_normal(random);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++)
            b->hessian[i * n + j] = hp_dense_dot(root + i * n, root + j * n, n) + (i == j) * 0.01;
        b->gradient[i] = -hp_dense_dot(b->hessian + i * n, b->optimum, n) -
                         place(random, b->optimum[i], 0, &b->lower[i], &b->upper[i]);
    }
    for (int r = 0; r < m; r++) {
        double *row = b->matrix + r * n;
        bool repeat = r > 0 && hp_random_index(random, 5) == 0;
        for (int i = 0; i < n; i++) row[i] = repeat ? -2 * row[i - n] : hp_random_normal(random);
        b->weight[r] = hp_random_index(random, 4) ? 0 : hp_random_uniform(random, 1, 1000);
        double push = place(random, hp_dense_dot(row, b->optimum, n), b->weight[r],
                            &b->row_lower[r], &b->row_upper[r]);
        hp_dense_add(b->gradient, -push, row, n);
    }
    b->qp = (hp_qp){n,        m,         b->hessian,   b->gradient,  b->lower,
                    b->upper, b->matrix, b->row_lower, b->row_upper, b->weight,
                    0,        NULL};
}

static int solve_to_optimum(const built *b) {
    double x[N];
    hp_qp_result result = hp_qp_solve(solver, &b->qp, x);
    assert_int_equal(result.status, HP_QP_SOLVED);
    for (int i = 0; i < b->qp.variables; i++) assert_near(x[i], b->optimum[i], 1e-6);
    return result.iterations;
}

TEST(degenerate_problems_reach_their_optimum_from_any_guess) {
    hp_random random = {1};
    int cold = 0, warm = 0;
    for (int trial = 0; trial < 3000; trial++) {
        built b;
        build(&b, &random);
        signed char active[N + M] = {0};
        b.qp.active = active;
        cold += solve_to_optimum(&b);
        warm += solve_to_optimum(&b);
        for (int i = 0; i < N + M; i++) active[i] = (signed char)(hp_random_index(&random, 3) - 1);
        solve_to_optimum(&b);
    }
    assert_at_most(warm, 0.02 * cold);
}

TEST(a_row_that_contradicts_two_others_is_infeasible) {
    hp_random random = {2};
    for (int trial = 0; trial < 1000; trial++) {
        built b;
        build(&b, &random);
        int n = b.qp.variables, m = b.qp.rows++;
        if (m < 2) continue;
        for (int r = 0; r < 2; r++) {
            b.row_lower[r] = -INFINITY;
            b.row_upper[r] = hp_dense_dot(b.matrix + r * n, b.optimum, n);
        }
        for (int i = 0; i < n; i++) b.matrix[m * n + i] = b.matrix[i] + 3 * b.matrix[n + i];
        b.row_lower[m] = b.row_upper[0] + 3 * b.row_upper[1] + 1e-3;
        b.row_upper[m] = INFINITY;
        b.weight[0] = b.weight[1] = b.weight[m] = 0;
        double x[N];
        assert_int_equal(hp_qp_solve(solver, &b.qp, x).status, HP_QP_INFEASIBLE);
        b.weight[m] = 10;
        assert_int_equal(hp_qp_solve(solver, &b.qp, x).status, HP_QP_SOLVED);
    }
}

TEST(the_objective_counts_a_soft_row) {
    double x[2];
    hp_qp qp = {.variables = 2,
                .rows = 1,
                .hessian = identity,
                .gradient = (double[]){0, 0},
                .matrix = (double[]){1, 0},
                .row_lower = (double[]){4},
                .soft_weight = (double[]){3}};
    assert_near(hp_qp_solve(solver, &qp, x).objective, 9.0 / 2 + 3.0 / 2, 1e-12);
    assert_near(x[0], 3, 1e-12);
}

TEST(each_failure_has_its_status) {
    double x[N + 1], gradient[] = {0, 0};
    hp_qp qp = {.variables = 2,
                .hessian = identity,
                .gradient = gradient,
                .lower = (double[]){1, 1},
                .max_iterations = 1};
    assert_int_equal(hp_qp_solve(solver, &qp, x).status, HP_QP_ITERATION_LIMIT);
    qp.max_iterations = 2;
    assert_int_equal(hp_qp_solve(solver, &qp, x).status, HP_QP_SOLVED);
    qp.upper = gradient;
    assert_int_equal(hp_qp_solve(solver, &qp, x).status, HP_QP_INFEASIBLE);
    qp.upper = NULL;
    qp.hessian = (double[]){1, 2, 2, 1};
    assert_int_equal(hp_qp_solve(solver, &qp, x).status, HP_QP_NOT_CONVEX);
    hp_qp with_row = {.variables = 2, .rows = 1, .hessian = identity, .gradient = gradient};
    for (int i = 0; i < 2; i++) {
        with_row.matrix = (double[]){1, i ? NAN : INFINITY};
        with_row.row_upper = (double[]){1};
        with_row.active = (signed char[]){0, 0, 1};
        assert_int_equal(hp_qp_solve(solver, &with_row, x).status, HP_QP_INVALID);
        assert_near(x[0], 0, 0);
    }
    gradient[1] = NAN;
    assert_int_equal(hp_qp_solve(solver, &qp, x).status, HP_QP_INVALID);
    qp.variables = N + 1;
    assert_int_equal(hp_qp_solve(solver, &qp, x).status, HP_QP_INVALID);
}

int main(void) {
    hp_arena arena = hp_arena_make(NULL);
    solver = hp_qp_create(&arena, N, M, M);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(degenerate_problems_reach_their_optimum_from_any_guess),
        cmocka_unit_test(a_row_that_contradicts_two_others_is_infeasible),
        cmocka_unit_test(the_objective_counts_a_soft_row),
        cmocka_unit_test(each_failure_has_its_status)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    hp_arena_release(&arena);
    return failed;
}
