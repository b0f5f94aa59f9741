/* A program of release 6131571: compiled with its headers, and run with today's libhairpin-sim.so
 * on the files that it stored. */
#include <hairpin/sim.h>

#include "support/check.h"

#define STORED HP_SOURCE_DIR "/tests/release/6131571/stored/"

TEST(a_stored_scenario_is_driven) {
    hp_scenario *scenario = NULL;
    hp_run *run = NULL;
    hp_error error;
    assert_ok(hp_scenario_load(STORED "road.yaml", &(hp_load_options){0}, &scenario, &error),
              &error);
    assert_null(hp_scenario_warning(scenario, 0));
    assert_int_equal(hp_scenario_map(scenario)->road.oncoming_count, 1);
    assert_ok(hp_run_create(scenario, NULL, &run, &error), &error);
    assert_int_equal(hp_run_outcome(run), HP_OUTCOME_GOAL);
    assert_string_equal(hp_run_text(run, "planner"), "lattice");
    assert_between(hp_run_number(run, "distance_m"), 49, 52);
    hp_table table = hp_run_trajectory(run);
    assert_string_equal(table.names[4], "speed");
    assert_near(table.values[4], 10, 1e-9);
    assert_int_equal(hp_run_cycles(run).rows, (int)hp_run_number(run, "cycles"));
    assert_non_null(hp_run_event(run, 0));
    hp_run_destroy(run);
    hp_scenario_destroy(scenario);
}

static bool until_one_second(void *user, double time) {
    *(double *)user = time;
    return time < 0.95;
}

TEST(the_options_are_read) {
    hp_scenario *scenario = NULL;
    hp_run *run = NULL;
    hp_error error;
    const char *const settings[] = {"drive.accel=2"};
    hp_run_options options = {.config = STORED "settings.yaml",
                              .settings = settings,
                              .setting_count = 1,
                              .has_seed = true,
                              .seed = 9,
                              .goal = {.set = true, .x = 35, .y = 3},
                              .speed = 5,
                              .policy = STORED "trained.policy"};
    assert_ok(hp_scenario_load(STORED "path.csv", NULL, &scenario, &error), &error);
    assert_ok(hp_run_create(scenario, &options, &run, &error), &error);
    assert_string_equal(hp_run_text(run, "outcome"), "goal");
    assert_string_equal(hp_run_text(run, "tracker"), "pql-fpc");
    assert_near(hp_run_number(run, "seed"), 9, 0);
    assert_near(hp_run_number(run, "speed_mps.max"), 5, 0.4);
    hp_run_destroy(run);

    double reached = 0;
    options.proceed = until_one_second;
    options.user = &reached;
    assert_int_equal(hp_run_create(scenario, &options, &run, &error), HP_ERROR_CANCELLED);
    assert_near(reached, 1, 1e-6);
    hp_scenario_destroy(scenario);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stored_scenario_is_driven),
        cmocka_unit_test(the_options_are_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
