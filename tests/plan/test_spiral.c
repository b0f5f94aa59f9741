#include <math.h>

#include "plan/lattice/spiral.h"
#include "support/check.h"

/* The values come from an independent quadrature and root finder. */
TEST(the_solver_gives_the_reference_values) {
    static const double cases[2][6] = {
        {10, 2.5, 0.134768240, -0.0387209415, 0.00247224637, 10.4415002},
        {30, 3.5, 0.00759409775, -0.000752115459, 0.0000165531379, 30.2909520}};
    for (int i = 0; i < 2; i++) {
        hp_spiral solved;
        assert_true(
            hp_spiral_solve(&(hp_spiral_ends){.x = cases[i][0], .y = cases[i][1]}, &solved));
        for (int k = 1; k < 4; k++) assert_near(solved.k[k] / cases[i][k + 1], 1, 1e-6);
        assert_near(solved.length / cases[i][5], 1, 1e-6);
    }
}

TEST(an_arc_is_its_own_spiral) {
    hp_spiral solved;
    assert_true(
        hp_spiral_solve(&(hp_spiral_ends){0.1, 10 * sin(1), 10 - 10 * cos(1), 1, 0.1}, &solved));
    assert_near(solved.length, 10, 1e-8);
    assert_near(solved.k[1], 0, 1e-8);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_solver_gives_the_reference_values),
                                       cmocka_unit_test(an_arc_is_its_own_spiral)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
