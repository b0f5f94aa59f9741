#include "math/random.h"
#include "plan/lane_change/end_state.h"
#include "support/check.h"

static hp_spacing any_spacing(hp_random *random) {
    return (hp_spacing){hp_random_uniform(random, 0, 2), hp_random_uniform(random, 2, 10),
                        hp_random_uniform(random, 2, 10), 2};
}

TEST(the_spacing_has_the_papers_values) {
    hp_spacing spacing = {0.5, 8, 4, 2};
    assert_near(hp_gap_ahead(&spacing, 20, 10), 10 + 25 - 12.5, 1e-12);
    assert_near(hp_gap_ahead(&spacing, 20, 30), 2, 0);
    assert_near(hp_gap_behind(&spacing, 22), 11, 0);
}

TEST(the_chords_are_on_the_safe_side_and_close) {
    hp_random random = {1};
    for (int trial = 0; trial < 20000; trial++) {
        hp_spacing spacing = any_spacing(&random);
        int chords = 1 + hp_random_index(&random, 6);
        double slow = hp_random_uniform(&random, 0, 30);
        double width = hp_random_uniform(&random, 0, 30) / chords;
        double speed = hp_random_uniform(&random, slow, slow + chords * width);
        double highest = -INFINITY;
        for (int i = 0; i < chords; i++) {
            hp_chord chord = hp_spacing_chord(&spacing, slow + i * width, slow + (i + 1) * width);
            highest = hp_max(highest, chord.slope * speed + chord.intercept);
        }
        assert_between(highest - hp_stopping_distance(&spacing, speed), -1e-9,
                       hp_square(width) / (8 * spacing.brake) + 1e-9);
    }
}

/* The whole property: whatever the QP returns keeps the nonlinear spacing. */
TEST(the_linear_constraints_imply_the_nonlinear_ones) {
    hp_random random = {2};
    hp_arena arena = hp_arena_make(NULL);
    hp_end_solver *solver = hp_end_solver_create(&arena);
    hp_settings settings;
    hp_settings_default(&settings);
    hp_situation situation = {.settings = &settings.lane_change, .scale = 1};
    for (int k = 0; k < HP_KNOTS; k++) situation.speed_limits[k] = 100;
    int tight = 0;
    for (int trial = 0; trial < 4000; trial++) {
        hp_limits limits = {2, 4, 2, 0, INFINITY, INFINITY, 4, {.spacing = any_spacing(&random)}};
        const hp_spacing *spacing = &limits.margins.spacing;
        settings.lane_change.chords = 1 + hp_random_index(&random, 6);
        situation.start.s =
            (hp_jet){0, hp_random_uniform(&random, 0, 35), hp_random_uniform(&random, -3, 2)};
        hp_jet lead = {hp_random_uniform(&random, 5, 90), hp_random_uniform(&random, 0, 30),
                       hp_random_uniform(&random, -3, 1)};
        double duration = hp_random_uniform(&random, 1, 6);
        hp_safe_zone zone = {.last = hp_knot_at(hp_max(duration, 4))};
        for (int k = 0; k <= zone.last; k++) {
            hp_jet then = hp_jet_coast(lead, k * HP_KNOT_TIME);
            zone.at[k] = (hp_zone_bounds){
                -INFINITY, then.value - spacing->standstill,
                then.value + hp_lead_stopping_distance(spacing, then.rate), NULL, NULL};
        }
        hp_end_problem problem = {duration, &limits, &zone, {0, 40, false}, false};
        hp_quintic along;
        if (!isfinite(hp_end_solve(solver, &situation, &problem, &along))) continue;
        double least = INFINITY;
        for (int k = 1; k <= zone.last; k++) {
            hp_jet own = hp_along_at(&along, k * HP_KNOT_TIME);
            hp_jet then = hp_jet_coast(lead, k * HP_KNOT_TIME);
            least =
                hp_min(least, then.value - own.value - hp_gap_ahead(spacing, own.rate, then.rate));
        }
        assert_at_least(least, -1e-6);
        tight += least < 0.5;
    }
    assert_at_least(tight, 300);
    hp_arena_release(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_spacing_has_the_papers_values),
        cmocka_unit_test(the_chords_are_on_the_safe_side_and_close),
        cmocka_unit_test(the_linear_constraints_imply_the_nonlinear_ones)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
