#include "support/passing.h"

/* The adaptive field, and then the conventional one. */
static void drive_both(const char *path, double accel, hp_run *runs[2]) {
    for (int i = 0; i < 2; i++) {
        runs[i] = drive_field(path, i == 0, accel, NULL);
        assert_int_equal(runs[i]->summary.outcome, HP_OUTCOME_GOAL);
        assert_int_equal(runs[i]->summary.fallback_cycles, 0);
    }
}

TEST(the_adaptive_field_leaves_a_braking_car_earlier_and_no_more_sharply) {
    hp_run *runs[2];
    drive_both(EXAMPLE("field/cut-in-brake.yaml"), NAN, runs);
    assert_at_most(departure_of(runs[0]).time, departure_of(runs[1]).time - 0.4);
    assert_at_least(departure_of(runs[0]).ttc, 2.1 * departure_of(runs[1]).ttc);
    assert_at_least(departure_by(runs[0], 0.1).ttc,
                    hp_max(4.9, 2.1 * departure_by(runs[1], 0.1).ttc));
    assert_at_most(runs[0]->summary.max_lateral_accel, runs[1]->summary.max_lateral_accel);
    assert_at_least(runs[0]->summary.min_clearance, 0.9);
    for (int i = 0; i < 2; i++) dispose(runs[i]);
}

TEST(only_the_conventional_field_leaves_the_lane_of_an_accelerating_car) {
    hp_run *runs[2];
    drive_both(EXAMPLE("field/lead-accelerates.yaml"), NAN, runs);
    assert_true(isnan(departure_by(runs[0], 0.5).time));
    assert_at_most(departure_of(runs[1]).time, 3);
    assert_near(sample_at(runs[0], 15)->speed, 25, 0.1);
    for (int i = 0; i < 2; i++) dispose(runs[i]);
    drive_both(EXAMPLE("field/lead-accelerates.yaml"), 0.5, runs);
    assert_at_least(sample_at(runs[0], 15)->x, traffic_at(runs[0], 1, 15)->x);
    for (int i = 0; i < 2; i++) dispose(runs[i]);
}

TEST(the_margin_on_a_curve_grows_with_mass) {
    hp_run *run = drive_cleanly(EXAMPLE("field/curve.yaml"), NULL);
    assert_int_equal(run->summary.lane_changes, 6);
    assert_at_least(least_clearance(run, 1), 0.7);
    assert_at_least(least_clearance(run, 2), least_clearance(run, 1) + 0.1);
    assert_at_least(least_clearance(run, 3), least_clearance(run, 2) + 0.1);
    assert_at_most(run->summary.max_decel, 0.5);
    dispose(run);
}

TEST(it_waits_for_the_gap_in_the_target_lane) {
    hp_run *run = drive_cleanly(EXAMPLE("field/crowded-merge.yaml"), NULL);
    assert_at_least(departure_of(run).time, 8);
    assert_at_least(departure_of(run).gap, 4);
    assert_near(sample_at(run, 20)->line_offset, 3.5, 0.1);
    dispose(run);
}

TEST(point_by_point_the_conventional_field_swerves_as_in_the_paper) {
    hp_run *runs[2];
    for (int i = 0; i < 2; i++)
        runs[i] = drive_field(EXAMPLE("field/lead-accelerates.yaml"), i == 0, NAN,
                              "field.pointwise=true");
    assert_true(isnan(departure_of(runs[0]).time));
    assert_near(runs[1]->summary.max_lateral_accel, 4.5, 0.7);
    for (int i = 0; i < 2; i++) {
        assert_int_equal(runs[i]->summary.outcome, HP_OUTCOME_GOAL);
        dispose(runs[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_adaptive_field_leaves_a_braking_car_earlier_and_no_more_sharply),
        cmocka_unit_test(only_the_conventional_field_leaves_the_lane_of_an_accelerating_car),
        cmocka_unit_test(the_margin_on_a_curve_grows_with_mass),
        cmocka_unit_test(it_waits_for_the_gap_in_the_target_lane),
        cmocka_unit_test(point_by_point_the_conventional_field_swerves_as_in_the_paper),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
