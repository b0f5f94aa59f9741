#include "support/drive.h"

TEST(the_curvy_course_is_lapped_near_its_limit_of_lateral_acceleration) {
    hp_run *run = drive_cleanly(EXAMPLE("lattice/curvy-course.yaml"), NULL);
    assert_between(run->summary.max_lateral_accel, 4, 5.5);
    assert_near(run->summary.max_speed, 9.72, 0.1);
    dispose(run);
}

#define CORRIDOR EXAMPLE("lattice/obstacle-corridor.yaml")

TEST(the_corridor_is_driven_by_hard_swerves_that_leave_room_for_the_tracker) {
    static const char *const ranges[] = {"sensor.range=19", "sensor.range=20", "sensor.range=23"};
    for (int i = 0; i < HP_COUNT(ranges); i++) {
        hp_run *run =
            drive_cleanly(CORRIDOR, &(hp_run_options){.settings = &ranges[i], .setting_count = 1});
        assert_between(run->summary.max_lateral_accel, 5, 7.7);
        assert_at_least(run->summary.lateral_error_max, 2 * run->config.settings.lattice.margin);
        assert_at_least(run->summary.min_clearance, 0.1);
        assert_at_most(run->summary.duration, 22);
        dispose(run);
    }
}

TEST(a_gap_is_found_wherever_it_lies_between_the_usual_offsets) {
    for (int i = 0; i < 5; i++) {
        hp_scenario *scenario = NULL;
        hp_run *run = NULL;
        hp_error error;
        assert_ok(hp_scenario_load(CORRIDOR, NULL, &scenario, &error), &error);
        for (int k = 0; k < scenario->actor_count; k++) {
            hp_actor *block = (hp_actor *)&scenario->actors[k];
            block->start = (hp_frenet_point){70 + 30 * k, (k % 2 ? 1 : -1) * (0.95 + 0.1 * i)};
        }
        const char *range = "sensor.range=40";
        assert_ok(hp_run_create(scenario, &(hp_run_options){.settings = &range, .setting_count = 1},
                                &run, &error),
                  &error);
        assert_int_equal(run->summary.outcome, HP_OUTCOME_GOAL);
        assert_at_most(run->summary.duration, 20);
        dispose(run);
    }
}

TEST(a_reference_line_off_the_road_is_not_followed_off_it) {
    hp_run *run = drive_cleanly(EXAMPLE("lattice/offset-reference.yaml"), NULL);
    assert_at_least(sample_at(run, 17)->line_offset, 1.9);
    dispose(run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_curvy_course_is_lapped_near_its_limit_of_lateral_acceleration),
        cmocka_unit_test(the_corridor_is_driven_by_hard_swerves_that_leave_room_for_the_tracker),
        cmocka_unit_test(a_gap_is_found_wherever_it_lies_between_the_usual_offsets),
        cmocka_unit_test(a_reference_line_off_the_road_is_not_followed_off_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
