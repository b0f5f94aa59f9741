#include <stdio.h>

#include "support/drive.h"

/* The first replan from a time on whose reason has this text, or NAN. */
static double replan_time(const hp_run *run, double from, const char *text) {
    for (int i = 0; i < run->event_count; i++) {
        const hp_event *event = &run->events[i];
        if (event->time >= from && !strcmp(event->kind, "replan") && strstr(event->reason, text))
            return event->time;
    }
    return NAN;
}

/* When the vehicle is within 1 cm of the next lane's centre. */
static double arrival_time(const hp_run *run) {
    int i = 0;
    while (i < run->sample_count - 1 && run->samples[i].line_offset < 3.49) i++;
    return run->samples[i].time;
}

static hp_run *drive_gently(const char *path) {
    hp_run *run = drive_cleanly(path, NULL);
    assert_at_most(hp_max(run->summary.max_accel, run->summary.max_decel), 0.1 * HP_GRAVITY);
    assert_at_most(run->summary.max_lateral_accel, 0.2 * HP_GRAVITY);
    assert_at_most(run->summary.lateral_error_max, 0.15);
    /* A step in the planned acceleration would show here. */
    assert_at_most(run->summary.jerk_max, 3);
    return run;
}

TEST(a_yielding_car_causes_no_replan_during_the_change) {
    hp_run *run = drive_gently(EXAMPLE("lane-change/yielding.yaml"));
    assert_int_equal(run->summary.lane_changes, 1);
    assert_at_least(replan_time(run, 0.05, ""), arrival_time(run));
    dispose(run);
}

TEST(a_contested_change_is_replanned_and_completed) {
    static const char *const paths[] = {EXAMPLE("lane-change/contested.yaml"),
                                        EXAMPLE("lane-change/scale-contested.yaml")};
    for (int i = 0; i < HP_COUNT(paths); i++) {
        hp_run *run = drive_gently(paths[i]);
        assert_int_equal(run->summary.lane_changes, 1);
        assert_between(replan_time(run, 0, "car behind: goes on"), 0.5,
                       event_time(run, "lane change"));
        dispose(run);
    }
}

TEST(a_blocked_change_is_aborted_and_the_slow_car_followed) {
    static const char *const paths[] = {EXAMPLE("lane-change/blocked.yaml"),
                                        EXAMPLE("lane-change/scale-blocked.yaml")};
    for (int i = 0; i < HP_COUNT(paths); i++) {
        hp_run *run = drive_gently(paths[i]);
        assert_int_equal(run->summary.lane_changes, 0);
        assert_between(replan_time(run, 0, "car behind: aborts"), 0.5, 2);
        assert_near(sample_at(run, 15)->speed, traffic_at(run, 1, 15)->speed, 0.2);
        assert_near(sample_at(run, 15)->line_offset, 0, 0.02);
        dispose(run);
    }
}

TEST(a_higher_style_factor_never_gives_a_longer_change) {
    static const double styles[] = {0, 3, 10, 30, 100, 300, 10000};
    double times[HP_COUNT(styles)];
    for (int i = 0; i < HP_COUNT(styles); i++) {
        char text[64];
        snprintf(text, sizeof text, "lane_change.style=%g", styles[i]);
        hp_run *run = drive_cleanly(EXAMPLE("lane-change/yielding.yaml"),
                                    &(hp_run_options){.tracker = "ideal",
                                                      .settings = (const char *[]){text},
                                                      .setting_count = 1});
        times[i] = arrival_time(run);
        if (i > 0) assert_at_most(times[i], times[i - 1] + 1e-9);
        dispose(run);
    }
    assert_at_least(times[0] - times[HP_COUNT(styles) - 1], 1);
}

/* Whether it merges when the car behind reacts after `delay`. */
static bool merges(const char *path, double delay) {
    hp_scenario *scenario = NULL;
    hp_run *run = NULL;
    hp_error error;
    assert_ok(hp_scenario_load(path, NULL, &scenario, &error), &error);
    ((hp_action *)scenario->actors[2].script)->trigger.delay = delay;
    assert_ok(hp_run_create(scenario, NULL, &run, &error), &error);
    assert_int_equal(run->summary.outcome, HP_OUTCOME_GOAL);
    assert_false(isnan(replan_time(run, 0, "car behind")));
    assert_at_most(hp_max(run->summary.max_accel, run->summary.max_decel), 0.1 * HP_GRAVITY);
    assert_at_most(run->summary.max_lateral_accel, 0.2 * HP_GRAVITY);
    bool merged = run->summary.lane_changes == 1;
    dispose(run);
    return merged;
}

TEST(the_papers_outcomes_hold_for_a_range_of_reaction_times) {
    for (int tenths = 0; tenths <= 13; tenths++) {
        assert_int_equal(merges(EXAMPLE("lane-change/contested.yaml"), 0.1 * tenths), tenths >= 6);
        assert_false(merges(EXAMPLE("lane-change/blocked.yaml"), 0.1 * tenths));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_yielding_car_causes_no_replan_during_the_change),
        cmocka_unit_test(a_contested_change_is_replanned_and_completed),
        cmocka_unit_test(a_blocked_change_is_aborted_and_the_slow_car_followed),
        cmocka_unit_test(a_higher_style_factor_never_gives_a_longer_change),
        cmocka_unit_test(the_papers_outcomes_hold_for_a_range_of_reaction_times),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
