#include <string.h>

#include <stdlib.h>
#include <string.h>

#include "support/check.h"
#include "support/files.h"

static const char *const park = HP_SOURCE_DIR "/examples/freespace/reverse-park.yaml";

static void put_map(void) {
    put_file("a.map", "type octile\nheight 3\nwidth 5\nmap\n.@.@.\n.@.@.\n...@.\n");
}

TEST(a_route_is_printed_as_csv) {
    put_map();
    assert_int_equal(HAIRPIN("route", "a.map", "--start", "0.5,0.5", "--goal", "2.5,0.5",
                             "--radius", "0", "--search", "jps"),
                     0);
    assert_string_equal(file_text("stdout"),
                        "x,y,yaw,distance,curvature,direction\n0.5,0.5,1.570796,0,0,1\n"
                        "0.5,2.5,0,2,0,1\n2.5,2.5,-1.570796,4,0,1\n2.5,0.5,-1.570796,6,0,1\n");
}

TEST(queries_get_their_lengths_and_zero_where_the_file_says_there_is_no_route) {
    put_map();
    put_file("a.scen", "version 1\n0\tmy a.map\t5\t3\t0\t0\t2\t0\t6\n0 a.map 5 3 0 0 4 0 0\n");
    assert_int_equal(HAIRPIN("route", "a.map", "--queries", "a.scen"), 0);
    assert_contains(file_text("stdout"), "query,length,micros,published,found,expansions\n0,6,");
    assert_contains(file_text("stdout"), "\n1,0,");
    put_file("a.scen", "version 1\n0 a.map 5 3 0 0 4 0 4\n");
    assert_int_equal(HAIRPIN("route", "a.map", "--queries", "a.scen"), 1);
    assert_contains(file_text("stdout"), "\n0,,");
    put_file("a.scen", "version 1\n0 b.map 9 9 0 0 4 0 4\n");
    assert_int_equal(HAIRPIN("route", "a.map", "--queries", "a.scen"), 2);
    assert_contains(file_text("stderr"), "a.scen:2: the query is for a map of 9 by 9");
}

TEST(a_goal_with_a_heading_gets_hybrid) {
    assert_int_equal(HAIRPIN("route", park), 0);
    assert_contains(file_text("stdout"), "\n26,3,1.5708,");
    assert_contains(file_text("stdout"), ",-1\n");
}

TEST(no_route_and_bad_usage_have_their_own_statuses) {
    put_map();
    assert_int_equal(HAIRPIN("route", "a.map", "--start", "0.5,0.5", "--goal", "2.5,0.5"), 1);
    assert_contains(file_text("stderr"), "--radius 0");
    assert_int_equal(HAIRPIN("route", "a.map", "--start", "0,0"), 2);
    assert_int_equal(HAIRPIN("route", park, "--search", "a-star"), 2);
    assert_contains(file_text("stderr"), "astar");
    put_file("a.csv", "x,y\n0,0\n9,0\n");
    assert_int_equal(HAIRPIN("route", "a.csv"), 2);
    assert_contains(file_text("stderr"), "it has no grid and no lanes");
}

TEST(a_route_follows_the_lanes_of_a_road_map) {
    const char *town = HP_SOURCE_DIR "/tests/io/seeds/xodr/junction.xodr";
    assert_int_equal(HAIRPIN("route", town, "--start", "5,-1", "--goal", "111.5,40"), 0);
    const char *text = file_text("stdout");
    const char *last = text + strlen(text) - 1;
    while (last > text && last[-1] != '\n') last--;
    char *rest = NULL;
    assert_near(strtod(last, &rest), 111.5, 0.2);
    assert_near(strtod(rest + 1, NULL), 40, 0.05);
    assert_int_equal(HAIRPIN("route", town, "--start", "111.5,40", "--goal", "5,-1"), 1);
    assert_int_equal(
        HAIRPIN("route", town, "--start", "5,-1", "--goal", "50,-1", "--search", "jps"), 2);
    assert_contains(file_text("stderr"), "this map has only lanes");
}

int main(void) {
    enter_scratch("route");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_route_follows_the_lanes_of_a_road_map),
        cmocka_unit_test(a_route_is_printed_as_csv),
        cmocka_unit_test(queries_get_their_lengths_and_zero_where_the_file_says_there_is_no_route),
        cmocka_unit_test(a_goal_with_a_heading_gets_hybrid),
        cmocka_unit_test(no_route_and_bad_usage_have_their_own_statuses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
