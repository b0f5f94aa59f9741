#include <unistd.h>
#include <zlib.h>

#include "support/road_map.h"

#define NET HP_SOURCE_DIR "/tests/io/seeds/net.xml/junction.net.xml"

TEST(lanes_have_their_users_neighbours_and_stop_lines) {
    road_map read = load_map(NET, NULL);
    const hp_lane *west = lane_named(read, "west_1");
    assert_int_equal(lane_named(read, "west_0")->rules.kind, HP_LANE_PAVEMENT);
    assert_int_equal(lane_named(read, "-west_0")->rules.kind, HP_LANE_BUS);
    assert_false(hp_lane_permits(west, HP_USER_PEDESTRIAN));
    assert_int_equal(west->def.left_neighbor.kind, HP_NEIGHBOR_OPPOSITE);
    assert_int_equal(west->def.left_neighbor.lanelet, lane_index(read, "-west_0"));
    assert_int_equal(west->rules.left_marking, HP_MARKING_SOLID);
    assert_int_equal(west->rules.right_marking, HP_MARKING_KERB);
    assert_near(west->def.stop_line.from.x, -7, 1e-9);
    assert_near(lane_named(read, ":J_1_0")->rules.heights[2], 1, 0);
    release_map(read);
}

TEST(the_junction_is_drivable_but_for_its_walking_area_and_gaps_are_no_edges) {
    road_map read = load_map(NET, NULL);
    assert_near(room_from(read, -20, 0, 0), 25, 1e-9);
    assert_near(room_from(read, -20, -1, HP_PI / 2), 4.25, 1e-9);
    assert_near(room_from(read, -1, 2, -HP_PI / 2), 6, 1e-9);
    assert_near(room_from(read, -3, 2, -HP_PI / 2), 5.25, 1e-9);
    assert_near(room_from(read, -20, -1.65, 0), 100, 1e-9);
    assert_false(hp_map_is_on_road(read.map, (hp_point){-3, -4}));
    release_map(read);
}

TEST(connections_give_turns_right_of_way_and_lights) {
    road_map read = load_map(NET, NULL);
    const hp_lane *minor = lane_named(read, ":J_1_0");
    assert_int_equal(minor->rules.turn, HP_TURN_RIGHT);
    assert_int_equal(minor->junction, 0);
    assert_int_equal(minor->rules.yield_count, 2);
    assert_int_equal(minor->rules.yields_to[0], lane_index(read, ":J_0_0"));
    assert_int_equal(minor->rules.yields_to[1], lane_index(read, ":J_c0_0"));
    assert_int_equal(lane_named(read, "west_1")->rules.priority, HP_PRIORITY_MAIN_ROAD);
    assert_int_equal(lane_named(read, "south_0")->rules.priority, HP_PRIORITY_GIVE_WAY);
    assert_int_equal(lane_named(read, "east_0")->rules.priority, HP_PRIORITY_STOP);
    const hp_lane *made = lane_named(read, "east_0 to far_0");
    assert_near(made->length, 6, 1e-9);
    assert_true(made->rules.roundabout && !minor->rules.roundabout);
    int light = hp_map_find_light(read.map, "J:0");
    assert_int_equal(lane_named(read, "west_1")->def.lights[0], light);
    assert_int_equal(hp_light_color_at(&read.map->lights[light], 0.5), HP_LIGHT_RED);
    assert_int_equal(hp_light_color_at(&read.map->lights[light], 1), HP_LIGHT_GREEN);
    assert_int_equal(hp_light_color_at(&read.map->lights[light], 12), HP_LIGHT_YELLOW);
    assert_contains(read.scenario->warnings[0], "actuated control of lights");
    release_map(read);
}

TEST(at_an_all_way_stop_only_pedestrians_go_first) {
    road_map read = load_map("a.net.xml", edited(NET, "traffic_light", "allway_stop"));
    assert_int_equal(lane_named(read, ":J_1_0")->rules.yield_count, 1);
    assert_int_equal(lane_named(read, ":J_1_0")->rules.yields_to[0], lane_index(read, ":J_c0_0"));
    release_map(read);
}

TEST(with_left_hand_traffic_lanes_count_from_the_left) {
    road_map read = load_map("l.net.xml", edited(NET, "<net ", "<net lefthand='true' "));
    assert_true(read.map->left_hand_traffic);
    assert_int_equal(lane_named(read, "west_1")->def.right_neighbor.kind, HP_NEIGHBOR_OPPOSITE);
    release_map(read);
}

TEST(a_gzipped_network_is_read_unless_it_is_cut_off) {
    gzFile file = gzopen("n.net.xml.gz", "wb");
    gzputs(file, file_text(NET));
    gzclose(file);
    road_map read = load_map("n.net.xml.gz", NULL);
    assert_string_equal(read.scenario->name, "n.net");
    assert_int_equal(read.map->lane_count, 11);
    release_map(read);
    assert_int_equal(truncate("n.net.xml.gz", 300), 0);
    assert_refused("n.net.xml.gz", NULL, "n.net.xml.gz: the gzip data is cut off");
}

TEST(a_damaged_network_gives_its_line_and_cause) {
    assert_refused("b.xml", edited(NET, "to=\"far\"", "to=\"gone\""),
                   "b.xml:25: <connection> names an edge that is not in the file: 'gone'");
    assert_refused("b.xml", edited(NET, "1.6,-50", "1.6;-50"), "b.xml:12: <lane> needs points");
    assert_refused("b.xml", edited(NET, "\"yr\"", "\"y\""), "b.xml:17: <phase> needs a duration");
    assert_refused("b.xml", "<routes/>", "b.xml:1: <routes> is no scenario or map");
}

int main(void) {
    enter_scratch("sumo");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lanes_have_their_users_neighbours_and_stop_lines),
        cmocka_unit_test(the_junction_is_drivable_but_for_its_walking_area_and_gaps_are_no_edges),
        cmocka_unit_test(connections_give_turns_right_of_way_and_lights),
        cmocka_unit_test(at_an_all_way_stop_only_pedestrians_go_first),
        cmocka_unit_test(with_left_hand_traffic_lanes_count_from_the_left),
        cmocka_unit_test(a_gzipped_network_is_read_unless_it_is_cut_off),
        cmocka_unit_test(a_damaged_network_gives_its_line_and_cause)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
