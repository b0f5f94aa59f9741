#include "support/drive.h"
#include "support/load.h"

#define HEAD "format_version: 1\n"
#define ROAD HEAD "road: {lanes: 2, segments: [straight: 100]}\n"

TEST(segments_join_with_the_right_geometry) {
    hp_scenario *read = load_text(
        "a.yaml", HEAD "road:\n  origin: [5, 7]\n  segments:\n  - straight: 10.5\n"
                       "  - {turn: -90, radius: 20}\n  - {arc: 31.4159265, radius: 20}\n");
    const hp_reference_line *line = &read->road->line;
    assert_near(line->points[line->count - 1].frame.origin.x, 55.5, 2e-3);
    assert_near(line->points[line->count - 1].frame.origin.y, -33, 2e-3);
    hp_scenario_destroy(read);
    /* The Fresnel integrals at 1: C = 0.779893, S = 0.438259. */
    read = load_text("a.yaml", HEAD "road: {segments: [{clothoid: 100, radius: 31.8309886}]}\n");
    line = &read->road->line;
    assert_near(line->points[line->count - 1].frame.origin.x, 77.9893, 1e-3);
    assert_near(line->points[line->count - 1].frame.origin.y, 43.8259, 1e-3);
    hp_scenario_destroy(read);
}

TEST(without_a_place_the_vehicle_starts_along_its_path) {
    hp_scenario *read =
        load_text("a.yaml", HEAD "path: [[1, 2], [1, 2], [1, 30]]\nego: {speed: 2}\n");
    assert_near(read->mission.start.y, 2, 0);
    assert_near(read->mission.start.yaw, HP_PI / 2, 1e-12);
    hp_scenario_destroy(read);
}

TEST(aliases_merge_and_keys_come_in_any_order) {
    hp_scenario *read =
        load_text("a.yaml", "traffic:\n- &a {s: 50, lane: 2, type: truck, mass: 9e3}\n"
                            "- {s: 80, <<: *a}\nvehicle: {friction: 0.5, base: sedan}\n" ROAD);
    assert_near(read->actors[1].start.s, 80, 0);
    assert_near(read->actors[1].start.d, 1.75, 0);
    assert_near(read->actors[1].mass, 9000, 0);
    assert_near(read->choices->vehicle.friction, 0.5, 0);
    hp_scenario_destroy(read);
}

TEST(a_track_is_found_beside_the_file_and_options_overrule_the_file) {
    put_file("line.csv", "x,y\n0,0\n30,0\n60,0\n");
    put_file("b.yaml", HEAD "planner: lattice\ntracker: ideal\nroad: {track: line.csv}\n");
    hp_run *run = drive_cleanly("./b.yaml", &(hp_run_options){.planner = "reference"});
    assert_string_equal(run->summary.planner, "reference");
    assert_string_equal(run->summary.tracker, "ideal");
    assert_between(run->summary.distance, 50, 55);
    dispose(run);
}

TEST(faults_are_named_with_their_line) {
    static const char *const cases[][2] = {
        {ROAD "ego:\n  sped: 3\n", "a.yaml:4: unknown key 'sped'; did you mean 'speed'?"},
        {ROAD "settings:\n  drive: {acel: 2}\n", "a.yaml:4: unknown setting"},
        {ROAD "ego: {lane: 3}\n", "a.yaml:3: lane must be from 1 to 2, not 3"},
        {ROAD "ego: {lane: 1.5}\n", "whole number"},
        {ROAD "ego: {speed: .nan}\n", "speed needs a number"},
        {ROAD "ego: {x: 1}\n", "either x and y"},
        {ROAD "ego: {s: 9, s: 8}\n", "'s' is given twice"},
        {ROAD "traffic: {s: 9}\n", "takes a list"},
        {ROAD "traffic: [{s: 9, script: [{at: 1}]}]\n", "a step needs"},
        {ROAD "traffic: [{s: 9, id: 2}, {s: 30}]\n", "id too"},
        {ROAD "planner: latice\n", "a.yaml:3: unknown planner"},
        {HEAD "path: [[0, 0], [9, 0]]\nego: {s: 3}\n", "a.yaml:3: there is no road"},
        {ROAD "laps: 2\n", "laps need"},
        {ROAD "goal: [1\n", "a.yaml:4:"},
        {ROAD "---\nduration: 3\n", "a second document"},
        {"format_version: 2\n", "needs a newer Hairpin"},
        {"road: {segments: [straight: 9]}\n", "format_version: 1"},
        {HEAD "road: {segments: [{arc: 9}]}\n", "a segment is"},
        {HEAD "road: {segments: [{arc: 9, radius: 1}]}\n", "half the road's width"},
        {HEAD "road: {segments: [straight: 1e9]}\n", "m long"},
        {HEAD "road: {track: none.csv}\n", "a.yaml:2: none.csv"},
        {"a: &a [1,1,1,1,1,1,1,1,1,1]\nb: &b [*a,*a,*a,*a,*a,*a,*a,*a,*a,*a]\n"
         "c: &c [*b,*b,*b,*b,*b,*b,*b,*b,*b,*b]\nd: &d [*c,*c,*c,*c,*c,*c,*c,*c,*c,*c]\n"
         "e: &e [*d,*d,*d,*d,*d,*d,*d,*d,*d,*d]\nf: [*e,*e,*e,*e,*e,*e,*e,*e,*e,*e]\n",
         "a.yaml:6: more than the limit"},
    };
    for (int i = 0; i < HP_COUNT(cases); i++) {
        hp_scenario *scenario = NULL;
        hp_error error;
        put_file("a.yaml", cases[i][0]);
        assert_int_equal(hp_scenario_load("a.yaml", NULL, &scenario, &error), HP_ERROR_INPUT);
        assert_contains(error.message, cases[i][1]);
    }
}

int main(void) {
    enter_scratch("io_scenario_yaml");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(segments_join_with_the_right_geometry),
        cmocka_unit_test(without_a_place_the_vehicle_starts_along_its_path),
        cmocka_unit_test(aliases_merge_and_keys_come_in_any_order),
        cmocka_unit_test(a_track_is_found_beside_the_file_and_options_overrule_the_file),
        cmocka_unit_test(faults_are_named_with_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
