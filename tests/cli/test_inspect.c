#include <string.h>

#include "support/check.h"
#include "support/files.h"

TEST(a_sound_scenario_is_described) {
    assert_int_equal(HAIRPIN("inspect", HP_SOURCE_DIR "/examples/lattice/obstacle-corridor.yaml"),
                     0);
    assert_contains(file_text("stdout"), "4 standing");
    assert_contains(file_text("stdout"), "route     25");
    assert_contains(file_text("stdout"), "nothing looks wrong");
}

TEST(what_looks_wrong_is_pointed_out) {
    put_file("a.yaml", "format_version: 1\nroad: {segments: [straight: 900]}\n"
                       "goal: {s: 800}\nduration: 3\n"
                       "traffic: [{s: 6}, {s: 50, speed: 3}, {s: 52, speed: 3}]\n");
    assert_int_equal(HAIRPIN("inspect", "a.yaml"), 0);
    assert_contains(file_text("stdout"), "starts inside car 1");
    assert_contains(file_text("stdout"), "road users 2 and 3 overlap");
    assert_contains(file_text("stdout"), "further than the vehicle can drive");
    put_file("a.yaml", "format_version: 1\nvehicle: {max_steer: 0.5}\nroad: {lane_width: 5, "
                       "segments: [straight: 30, {turn: 180, radius: 3.2}, straight: 30]}\n");
    assert_int_equal(HAIRPIN("inspect", "a.yaml"), 0);
    assert_contains(file_text("stdout"), "a bend is tighter than the vehicle can turn");
    put_file("a.yaml", "format_version: 1\nroads: 1\n");
    assert_int_equal(HAIRPIN("inspect", "a.yaml"), 2);
    assert_contains(file_text("stderr"), "a.yaml:2: unknown key 'roads'; did you mean 'road'?");
}

TEST(a_road_map_shows_its_rules_and_what_is_not_obeyed) {
    const char *town = HP_SOURCE_DIR "/tests/io/seeds/xodr/junction.xodr";
    assert_int_equal(HAIRPIN("inspect", town, "--svg", "map.svg"), 0);
    assert_contains(file_text("stdout"), "1 with no cycle, off until set: index 0 (d)");
    assert_contains(file_text("stdout"),
                    "type '276', subtype '' and country 'DE' is not obeyed: 1 time");
    assert_contains(file_text("stdout"), "x from 0.0 to 113.0");
    assert_contains(file_text("map.svg"), ">x 100</text>");
}

TEST(a_narrow_turn_and_a_goal_beside_the_road_are_named) {
    const char *town = HP_SOURCE_DIR "/tests/io/seeds/xodr/junction.xodr";
    const struct {
        const char *vehicle, *goal;
        bool is_narrow, is_beside;
    } trips[] = {{"vanagon", "111.5,40", false, false},
                 {"bmw320i", "109.5,40", false, false},
                 {"bus", "111.5,40", true, false},
                 {"bmw320i", "109,40", false, true},
                 {"bmw320i", "114,40", false, true}};
    for (size_t i = 0; i < sizeof trips / sizeof *trips; i++) {
        assert_int_equal(HAIRPIN("inspect", town, "--start", "10,-1", "--goal", trips[i].goal,
                                 "--vehicle", trips[i].vehicle),
                         0);
        assert_int_equal(strstr(file_text("stdout"), "too narrow") != NULL, trips[i].is_narrow);
        assert_int_equal(strstr(file_text("stdout"), "far to the side") != NULL,
                         trips[i].is_beside);
    }
}

TEST(what_a_vehicle_leaves_out_follows_from_its_size) {
    put_file("p.csv", "x,y\n0,0\n90,0\n");
    put_file("v.yaml", "name: coach\nlength: 13.8\nwidth: 2.55\n");
    assert_int_equal(HAIRPIN("inspect", "p.csv", "--vehicle", "v.yaml"), 0);
    assert_contains(file_text("stdout"), "coach");
    assert_contains(file_text("stdout"), "bus, 13.8 by 2.55 m, wheelbase 6.79 m, 17250 kg");
    assert_int_equal(HAIRPIN("inspect", "p.csv", "--set", "vehicle.wheelbase=0.3302"), 0);
    assert_contains(file_text("stdout"), "0.58 by 0.31 m, wheelbase 0.33 m, 3.74 kg");
    assert_int_equal(
        HAIRPIN("inspect", "p.csv", "--vehicle", "sedan", "--set", "vehicle.length=12"), 0);
    assert_contains(file_text("stdout"), "a wheelbase of 2.78 m is odd for a vehicle 12.00 m long");
    assert_int_equal(HAIRPIN("inspect", "p.csv", "--set", "vehicle.max_steer=35"), 2);
    assert_contains(file_text("stderr"), "angles are in radians");
    put_file("v.yaml", "wheelbase: 3\nfront_axle: 1\nrear_axle: 1\n");
    assert_int_equal(HAIRPIN("inspect", "p.csv", "--vehicle", "v.yaml"), 2);
    assert_contains(file_text("stderr"), "v.yaml:1: the vehicle's wheelbase must be");
    assert_int_equal(HAIRPIN("inspect", "p.csv", "--start", "0,0,90"), 0);
    assert_contains(file_text("stderr"), "looks like degrees");
}

TEST(a_line_that_is_moved_or_leaves_the_map_is_named) {
    put_file("p.csv", "x,y\n0,0\n30,0\n31,1\n30,2\n0,2\n");
    assert_int_equal(HAIRPIN("inspect", "p.csv", "--vehicle", "sedan"), 0);
    assert_contains(file_text("stdout"), "the reference line lies up to");
    HAIRPIN("drive", "p.csv", "--vehicle", "sedan");
    assert_contains(file_text("stderr"), "the reference line lies up to");
    put_file("a.yaml", "format_version: 1\nmap: {size: [50, 20]}\npath: [[5, 10], [70, 10]]\n");
    assert_int_equal(HAIRPIN("inspect", "a.yaml"), 0);
    assert_contains(file_text("stdout"), "the path leaves the map");
    assert_int_equal(HAIRPIN("drive", "a.yaml"), 1);
    assert_contains(file_text("stdout"), "the path leaves the map");
    assert_contains(file_text("stdout"), "drove          41.");
    put_file("a.yaml", "format_version: 1\nvehicle: {max_steer: 0.5}\n"
                       "road: {lane_width: 5, segments: [straight: 30, {turn: 180, radius: 3.2}, "
                       "straight: 30]}\n");
    assert_int_equal(HAIRPIN("inspect", "a.yaml"), 0);
    assert_contains(file_text("stdout"), "and the vehicle needs 4.9 m");
}

int main(void) {
    enter_scratch("cli_inspect");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sound_scenario_is_described),
        cmocka_unit_test(what_looks_wrong_is_pointed_out),
        cmocka_unit_test(a_road_map_shows_its_rules_and_what_is_not_obeyed),
        cmocka_unit_test(a_narrow_turn_and_a_goal_beside_the_road_are_named),
        cmocka_unit_test(what_a_vehicle_leaves_out_follows_from_its_size),
        cmocka_unit_test(a_line_that_is_moved_or_leaves_the_map_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
