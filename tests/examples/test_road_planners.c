/* Everyday driving that the papers leave out, by both `lane-change` and `field`. */
#include <stdio.h>

#include "support/drive.h"
#include "support/files.h"
#include "world/vehicle.h"

#define EACH_PLANNER(name) for (const char *const *at = planners; ((name) = *at); at++)
#define LANES(count) "format_version: 1\nroad: {lanes: " #count ", segments: [straight: 900]}\n"

static const char *const planners[] = {"lane-change", "field", NULL};

static hp_run *drive_text(const char *planner, const char *text) {
    put_file("a.yaml", text);
    return drive_cleanly("a.yaml", &(hp_run_options){.planner = planner, .tracker = "ff-fb"});
}

TEST(it_stops_gently_where_no_lane_is_free) {
    const char *planner = NULL;
    EACH_PLANNER (planner) {
        hp_run *run =
            drive_text(planner, LANES(2) "ego: {s: 10, speed: 28, cruise_speed: 28}\nduration: 24\n"
                                         "traffic: [{s: 300}, {s: 300, lane: 2}]\n");
        assert_near(sample_at(run, 24)->speed, 0, 0.01);
        assert_between(run->summary.min_clearance, 2, 4);
        assert_at_most(run->summary.max_decel, 3);
        assert_int_equal(run->summary.lane_changes, 0);
        dispose(run);
    }
}

TEST(it_follows_stops_behind_hard_braking_and_goes_on) {
    const char *planner = NULL;
    EACH_PLANNER (planner) {
        hp_run *run = drive_text(
            planner, LANES(1) "ego: {s: 10, speed: 25, cruise_speed: 28}\nduration: 40\n"
                              "traffic: [{s: 70, speed: 20, script: [{at: 15, accel: -7},"
                              " {at: 25, accel: 1.5, to_speed: 10}]}]\n");
        assert_between(traffic_at(run, 1, 15)->x - sample_at(run, 15)->x, 22, 40);
        assert_near(sample_at(run, 24.5)->speed, 0, 0.01);
        assert_near(sample_at(run, 40)->speed, 10, 1);
        assert_at_least(run->summary.min_clearance, 1);
        dispose(run);
    }
}

TEST(it_pulls_out_from_rest_once_the_next_lane_is_clear) {
    const char *planner = NULL;
    EACH_PLANNER (planner) {
        hp_run *run = drive_text(
            planner, LANES(2) "ego: {s: 10, cruise_speed: 12}\nduration: 15\n"
                              "traffic: [{s: 25, type: fixed}, {s: 5, lane: 2, speed: 5}]\n");
        assert_at_least(sample_at(run, 15)->x, 50);
        assert_at_least(run->summary.min_clearance, 0.5);
        dispose(run);
    }
}

TEST(every_vehicle_passes_a_slow_car_on_a_bend) {
    const char *planner = NULL;
    hp_vehicle vehicle;
    for (int i = 0; hp_vehicle_name(i) && !hp_vehicle_named(hp_vehicle_name(i), &vehicle, NULL);
         i++) {
        double k = hp_vehicle_scale(&vehicle);
        double speed_scale = hp_min(k, 1.1); /* a bus is no faster than a car, so it takes longer */
        char text[512];
        snprintf(
            text, sizeof text,
            "format_version: 1\nvehicle: %s\nplant: dynamic\nduration: %g\n"
            "road: {lanes: 2, lane_width: %g, segments: [straight: %g, {arc: %g, radius: %g}]}\n"
            "ego: {speed: %g, cruise_speed: %g}\n"
            "traffic: [{s: %g, speed: %g, length: %g, width: %g}]\n",
            vehicle.name, 14 * k / speed_scale, 2.1 * vehicle.width, 20 * k, 500 * k, 250 * k,
            15 * speed_scale, 15 * speed_scale, 60 * k, 6 * speed_scale, vehicle.length,
            vehicle.width);
        EACH_PLANNER (planner) {
            hp_run *run = drive_text(planner, text);
            assert_at_least(run->summary.distance, 195 * k);
            assert_at_least(run->summary.min_clearance, 0.6 * k);
            dispose(run);
        }
    }
}

TEST(it_keeps_clear_in_reacting_traffic) {
    const char *planner = NULL;
    EACH_PLANNER (planner) {
        hp_run *run = drive_cleanly(EXAMPLE("lane-change/traffic.yaml"),
                                    &(hp_run_options){.planner = planner, .tracker = "ff-fb"});
        assert_at_least(run->summary.min_clearance, 0.8);
        assert_at_least(run->summary.mean_speed, 20);
        dispose(run);
    }
}

TEST(lane_change_crosses_two_lanes_for_the_only_free_one) {
    hp_run *run = drive_text(
        "lane-change", LANES(4) "ego: {s: 10, speed: 20, cruise_speed: 20}\nduration: 10\n"
                                "traffic: [{s: 90, speed: 8}, {s: 100, lane: 2, speed: 8}]\n");
    assert_near(sample_at(run, 10)->line_offset, 7, 0.05);
    assert_at_most(run->summary.max_decel, 1);
    dispose(run);
}

TEST(field_waits_for_oncoming_cars_before_it_passes_a_parked_one) {
    hp_run *run = drive_text(
        "field", "format_version: 1\nroad: {oncoming_lanes: 1, segments: [straight: 900]}\n"
                 "ego: {s: 10, speed: 12, cruise_speed: 12}\nduration: 20\n"
                 "traffic: [{s: 100, type: fixed, offset: -0.6},"
                 " {s: 190, lane: 2, speed: 12}, {s: 220, lane: 2, speed: 12}]\n");
    assert_at_least(run->summary.min_clearance, 0.8);
    assert_at_least(sample_at(run, 20)->x, 130);
    dispose(run);
}

TEST(field_keeps_to_one_side_of_an_obstacle_that_noise_moves_about) {
    hp_run *run = drive_text(
        "field", LANES(3) "ego: {s: 10, lane: 2, speed: 15, cruise_speed: 15}\nduration: 9\n"
                          "settings: {sensor.position_noise: 0.2}\ntraffic: [{s: 120, lane: 2, "
                          "type: fixed}]\n");
    double right = 0;
    double left = 0;
    for (int i = 0; i < run->sample_count; i++) {
        right = hp_max(right, -run->samples[i].line_offset);
        left = hp_max(left, run->samples[i].line_offset);
    }
    assert_at_least(hp_max(right, left), 2.2);
    assert_at_most(hp_min(right, left), 0.15);
    dispose(run);
}

static int lane_changes_past_a_slow_car(const char *planner, hp_marking marking) {
    put_file("a.yaml", LANES(2) "ego: {s: 10, speed: 12, cruise_speed: 13}\nduration: 20\n"
                                "traffic: [{s: 60, speed: 4}]\n");
    hp_scenario *scenario = NULL;
    hp_run *run = NULL;
    hp_error error;
    assert_ok(hp_scenario_load("a.yaml", NULL, &scenario, &error), &error);
    scenario->map.road.lane_marking = marking;
    const char *eager = "lattice.deviation_weight=0.3"; /* by default, it would follow */
    hp_run_options options = {.planner = planner, .settings = &eager, .setting_count = 1};
    assert_ok(hp_run_create(scenario, &options, &run, &error), &error);
    assert_int_equal(run->summary.outcome, HP_OUTCOME_GOAL);
    assert_int_equal(run->summary.violations[HP_VIOLATION_SOLID_LINE], 0);
    int changes = run->summary.lane_changes;
    dispose(run);
    return changes;
}

TEST(each_papers_planner_overtakes_over_a_dashed_line_but_not_a_solid_one) {
    static const char *const names[] = {"lattice", "highway", "lane-change", "field"};
    for (int i = 0; i < HP_COUNT(names); i++) {
        assert_at_least(lane_changes_past_a_slow_car(names[i], HP_MARKING_DASHED), 1);
        assert_int_equal(lane_changes_past_a_slow_car(names[i], HP_MARKING_SOLID), 0);
    }
}

int main(void) {
    enter_scratch("examples_road_planners");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_stops_gently_where_no_lane_is_free),
        cmocka_unit_test(it_follows_stops_behind_hard_braking_and_goes_on),
        cmocka_unit_test(it_pulls_out_from_rest_once_the_next_lane_is_clear),
        cmocka_unit_test(every_vehicle_passes_a_slow_car_on_a_bend),
        cmocka_unit_test(it_keeps_clear_in_reacting_traffic),
        cmocka_unit_test(each_papers_planner_overtakes_over_a_dashed_line_but_not_a_solid_one),
        cmocka_unit_test(lane_change_crosses_two_lanes_for_the_only_free_one),
        cmocka_unit_test(field_waits_for_oncoming_cars_before_it_passes_a_parked_one),
        cmocka_unit_test(field_keeps_to_one_side_of_an_obstacle_that_noise_moves_about)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
