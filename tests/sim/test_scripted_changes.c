/* The maps and the lights that a scenario file changes on the way. */
#include <stdio.h>

#include "support/drive.h"
#include "support/load.h"

#define HEAD "format_version: 1\n"
#define WORKS(phases)                                                                              \
    "lights: [{name: works, phases: [" phases "]}]\n"                                              \
    "lanelets:\n"                                                                                  \
    "- {name: before, center: [[0, 0], [100, 0]], successors: [after], lights: [works]}\n"         \
    "- {name: after, center: [[100, 0], [200, 0]]}\n"
#define TRIP "ego: {lanelet: before, s: 5, speed: 10}\ngoal: {lanelet: after, s: 30}\n"

static hp_run *drive_text(const char *text) {
    put_file("a.yaml", text);
    return drive_file("a.yaml", &(hp_run_options){.log = "a.hplog"});
}

/* The log of the last run gives the same commands and the same verdict. */
static void assert_replays(const hp_run *run) {
    hp_run *again = drive_file("a.hplog", NULL);
    assert_contains(again->summary.reason, "commands are as logged");
    assert_int_equal(again->summary.outcome, run->summary.outcome);
    assert_int_equal(again->summary.lane_changes, run->summary.lane_changes);
    assert_memory_equal(again->summary.violations, run->summary.violations,
                        sizeof run->summary.violations);
    dispose(again);
}

static void assert_arrives_lawfully(const hp_run *run) {
    if (run->summary.outcome != HP_OUTCOME_GOAL) fail_msg("%s", run->summary.reason);
    for (int i = 0; i < HP_VIOLATION_KINDS; i++) assert_int_equal(run->summary.violations[i], 0);
    assert_true(isnan(event_time(run, "change refused")));
    assert_replays(run);
}

TEST(a_scripted_colour_holds_for_the_vehicle_and_for_the_traffic) {
    hp_run *run = drive_text(HEAD WORKS("green: 100") TRIP
                             "traffic: [{id: 1, lanelet: before, s: 40, speed: 10, driver: {}, "
                             "to: {lanelet: after, s: 90}}]\n"
                             "changes:\n- {time: 1, light_colors: {works: red}}\n"
                             "- {time: 20, light_colors: {works: green}}\n");
    assert_arrives_lawfully(run);
    assert_near(traffic_at(run, 1, 19.9)->speed, 0, 0.1);
    assert_at_most(traffic_at(run, 1, 19.9)->x, 100);
    assert_at_most(sample_at(run, 19.9)->x, 95);
    dispose(run);
}

TEST(the_judge_goes_by_the_scripted_colour) {
    hp_run *run = drive_text(HEAD WORKS("red: 100") TRIP
                             "changes: [{time: 1, light_colors: {works: green}}]\n");
    assert_arrives_lawfully(run);
    assert_at_most(run->summary.duration, 14);
    dispose(run);
    run = drive_text(HEAD WORKS("green: 100") TRIP
                     "changes:\n- {time: 1, light_colors: {works: red}, engage: false}\n");
    assert_int_equal(run->summary.violations[HP_VIOLATION_RED_LIGHT], 1);
    assert_replays(run);
    dispose(run);
}

TEST(a_colour_carries_over_to_the_next_map) {
    hp_run *run = drive_text(
        HEAD WORKS("green: 100") TRIP
        "changes:\n- {time: 1, light_colors: {works: red}}\n"
        "- time: 2\n  lights: [{name: other}, {name: works, phases: [green: 9]}]\n  lanelets:\n"
        "  - {name: b, center: [[120, 0], [200, 0]]}\n"
        "  - {name: a, center: [[0, 0], [120, 0]], successors: [b], lights: [works]}\n"
        "- {time: 20, light_colors: {works: off}}\n");
    assert_arrives_lawfully(run);
    assert_near(sample_at(run, 19.9)->x, 116, 2);
    assert_near(sample_at(run, 19.9)->speed, 0, 0.05);
    dispose(run);
}

TEST(later_places_are_on_the_later_road) {
    hp_run *run = drive_text(
        HEAD "road: {segments: [straight: 120]}\nego: {s: 5, speed: 10}\ngoal: {s: 100}\nchanges:\n"
             "- time: 2\n  road: {lanes: 2, origin: [0, 1.75],\n"
             "         segments: [straight: 120, {turn: 90, radius: 60}, straight: 100]}\n"
             "- {time: 3, goal: {s: 260, lane: 2}}\n");
    assert_arrives_lawfully(run);
    assert_near(run->samples[run->sample_count - 1].x, 178.25, 0.5);
    assert_int_equal(run->summary.lane_changes, 1);
    assert_near(run->scenario->road->line.length, 120, 0.01);
    dispose(run);
}

#define YARD(blocks) "map: {size: [80, 40], resolution: 0.5, blocks: [" blocks "]}"
#define WALL_APPEARS                                                                               \
    HEAD YARD("") "\nego: {x: 6, y: 10}\ngoal: {x: 72, y: 10}\nchanges:\n"                         \
                  "- {time: 2, " YARD("{x: 45, y: 11, length: 2, width: 22}") "}\n"

TEST(a_wall_that_appears_is_driven_round_whether_it_is_mapped_or_seen) {
    const char *texts[] = {WALL_APPEARS, WALL_APPEARS
                           "settings: {sensor.known_map: false, sensor.lidar_range: 30}\n"};
    for (int i = 0; i < HP_COUNT(texts); i++) {
        hp_run *run = drive_text(texts[i]);
        assert_arrives_lawfully(run);
        double furthest = 0;
        for (int k = 0; k < run->sample_count; k++) furthest = hp_max(furthest, run->samples[k].y);
        assert_at_least(furthest, 23);
        dispose(run);
    }
    hp_run *blind = drive_text(WALL_APPEARS "settings: {sensor.known_map: false}\n");
    assert_int_equal(blind->summary.outcome, HP_OUTCOME_OFF_ROAD);
    dispose(blind);
}

#define CUT_ROAD                                                                                   \
    "lanelets: [{name: a, center: [[0, 0], [100, 0]]}, {name: b, center: [[110, 0], [200, 0]]}]"

TEST(a_map_with_no_route_is_refused_unless_a_new_mission_comes_with_it) {
    hp_run *run = drive_text(HEAD WORKS("green: 100") TRIP "changes: [{time: 1, " CUT_ROAD "}]\n");
    assert_near(event_time(run, "change refused"), 1, 1e-6);
    assert_int_equal(run->summary.outcome, HP_OUTCOME_GOAL);
    dispose(run);
    run = drive_text(HEAD WORKS("green: 100") TRIP "changes: [{time: 1, " CUT_ROAD
                                                   ", goal: {lanelet: a, s: 70}}]\n");
    assert_true(isnan(event_time(run, "change refused")));
    assert_int_equal(run->summary.outcome, HP_OUTCOME_GOAL);
    assert_near(run->samples[run->sample_count - 1].x, 70, 4);
    dispose(run);
}

TEST(routing_that_is_spread_over_cycles_replays_to_the_byte) {
    hp_run *run = drive_text(HEAD "road: {segments: [straight: 3000]}\nego: {s: 5, speed: 10}\n"
                                  "settings: {route.work_per_cycle: 500}\n"
                                  "changes: [{time: 1, goal: {s: 200}}]\n");
    assert_at_least(run->summary.cycles, run->summary.duration / 0.1 + 5);
    assert_arrives_lawfully(run);
    dispose(run);
}

TEST(a_wrong_change_is_refused_with_its_line) {
    static const char *const cases[][2] = {
        {"light_colors: {work: red}", "a.yaml:9: the map has no light called 'work'"},
        {"light_colors: {works: blue}", "unknown colour 'blue' for light 'works'"},
        {"light_colors: [works]", "a.yaml:9: light_colors gives each light's name a colour"},
        {"light_colors: {}", "light_colors gives each light's name a colour"},
        {"lights: {works: red}", "to change a colour, give 'light_colors'"},
        {"junctions: []", "'junctions' goes with new 'lanelets'"},
        {"map: missing.yaml", "missing.yaml"},
        {"road: {lanes: 2}", "a.yaml:9: a road has either"},
        {CUT_ROAD ", light_colors: {works: red}", "no light called 'works'"},
        {CUT_ROAD ", goal: {lanelet: after}", "after"}};
    for (int i = 0; i < HP_COUNT(cases); i++) {
        char text[1024];
        snprintf(text, sizeof text, HEAD WORKS("green: 1") TRIP "changes:\n- {time: 1, %s}\n",
                 cases[i][0]);
        assert_refused("a.yaml", text, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scripted_colour_holds_for_the_vehicle_and_for_the_traffic),
        cmocka_unit_test(the_judge_goes_by_the_scripted_colour),
        cmocka_unit_test(a_colour_carries_over_to_the_next_map),
        cmocka_unit_test(later_places_are_on_the_later_road),
        cmocka_unit_test(a_wall_that_appears_is_driven_round_whether_it_is_mapped_or_seen),
        cmocka_unit_test(a_map_with_no_route_is_refused_unless_a_new_mission_comes_with_it),
        cmocka_unit_test(routing_that_is_spread_over_cycles_replays_to_the_byte),
        cmocka_unit_test(a_wrong_change_is_refused_with_its_line)};
    enter_scratch("scripted_changes");
    return cmocka_run_group_tests(tests, NULL, NULL);
}
