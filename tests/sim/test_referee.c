#include "sim/referee.h"
#include "support/check.h"

typedef struct fixture {
    hp_vehicle vehicle;
    hp_settings settings;
    hp_mission mission;
    hp_corridor corridor;
    hp_setup setup;
    hp_referee referee;
    hp_moment moment;
    hp_verdict verdict;
    hp_state state;
} fixture;

static void begin(fixture *f) {
    hp_vehicle_named("bmw320i", &f->vehicle, NULL);
    hp_settings_default(&f->settings);
    f->corridor.finish = 100;
    f->setup = (hp_setup){.vehicle = &f->vehicle,
                          .settings = &f->settings,
                          .mission = &f->mission,
                          .corridor = &f->corridor,
                          .scale = 1};
    f->referee = hp_referee_make(&f->setup);
    f->moment = (hp_moment){.state = &f->state, .goals_count = true, .pilot_reason = "blocked"};
}

static bool ends(fixture *f, double time, double x, double speed) {
    f->state = (hp_state){.time = time, .x = x, .speed = speed};
    f->moment.road.s = x;
    hp_referee_judge(&f->referee, &f->moment, &f->verdict);
    return f->verdict.ended;
}

TEST(a_lap_is_driven_in_full) {
    fixture f = {.mission.laps = 1};
    begin(&f);
    assert_false(ends(&f, 0.02, 0, 0));
    assert_false(ends(&f, 10, 99.8, 10));
    assert_true(ends(&f, 10.02, 100, 10));
    assert_int_equal(f.verdict.outcome, HP_OUTCOME_GOAL);
}

TEST(vias_come_first_and_in_order) {
    const hp_point vias[] = {{50, 0}, {20, 0}};
    const hp_shape home = {.radius = 1};
    const hp_goal goal = {.shapes = &home, .shape_count = 1};
    fixture f = {.mission = {.vias = vias, .via_count = 2, .goals = &goal, .goal_count = 1}};
    begin(&f);
    const double places[] = {0, 20, 0, 50, 0, 20};
    for (int i = 0; i < HP_COUNT(places); i++) assert_false(ends(&f, i, places[i], 1));
    assert_true(ends(&f, 9, 0, 1));
    assert_int_equal(f.verdict.outcome, HP_OUTCOME_GOAL);
}

TEST(standing_still_times_out_with_the_pilots_reason) {
    fixture f = {0};
    begin(&f);
    assert_false(ends(&f, 5, 30, 0));
    assert_false(ends(&f, 19.9, 30, 0));
    assert_true(ends(&f, 20, 30, 0));
    assert_int_equal(f.verdict.outcome, HP_OUTCOME_TIMEOUT);
    assert_string_equal(f.verdict.reason, "stood still for 15 s: blocked");
}

TEST(moving_traffic_earns_a_longer_wait_but_not_an_endless_one) {
    fixture f = {0};
    begin(&f);
    f.moment.traffic_moves = true;
    assert_false(ends(&f, 179, 0, 0));
    assert_true(ends(&f, 180, 0, 0));
    assert_contains(f.verdict.reason, "got no further");
}

TEST(a_vehicle_may_stand_until_its_duration_is_over) {
    const hp_goal goal = {.time = {true, 300, INFINITY}};
    fixture f = {.mission = {.goals = &goal, .goal_count = 1}};
    begin(&f);
    assert_false(ends(&f, 299, 0, 0));
    assert_true(ends(&f, 300, 0, 0));
    assert_int_equal(f.verdict.outcome, HP_OUTCOME_GOAL);
}

TEST(a_lawful_wait_stops_the_clock) {
    fixture f = {0};
    begin(&f);
    f.moment.traffic_moves = true;
    assert_false(ends(&f, 100, 0, 0));
    f.moment.traffic_moves = false;
    f.moment.waits_lawfully = true;
    assert_false(ends(&f, 1000, 0, 0));
    f.moment.traffic_moves = true;
    f.moment.waits_lawfully = false;
    assert_false(ends(&f, 1079, 0, 0));
    assert_true(ends(&f, 1080, 0, 0));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lap_is_driven_in_full),
        cmocka_unit_test(vias_come_first_and_in_order),
        cmocka_unit_test(standing_still_times_out_with_the_pilots_reason),
        cmocka_unit_test(moving_traffic_earns_a_longer_wait_but_not_an_endless_one),
        cmocka_unit_test(a_vehicle_may_stand_until_its_duration_is_over),
        cmocka_unit_test(a_lawful_wait_stops_the_clock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
