#include "support/road_map.h"

#define FORK HP_SOURCE_DIR "/tests/io/seeds/osm/fork.osm"
#define APPROACH "9000000000000000001"

TEST(bounds_are_aligned_and_paired_and_shared_parts_link_lanelets) {
    road_map read = load_map(FORK, NULL);
    const hp_lane *approach = lane_named(read, APPROACH);
    assert_true(approach->def.id == 9000000000000000001);
    assert_near(approach->center[0].x, 0, 0);
    assert_near(approach->length, 30, 1e-9);
    assert_int_equal(approach->def.successor_count, 2);
    assert_int_equal(approach->def.left_neighbor.kind, HP_NEIGHBOR_OPPOSITE);
    assert_near(lane_named(read, "32")->center[0].x, 30, 0);
    assert_false(read.map->left_hand_traffic);
    release_map(read);
}

TEST(a_drawn_centre_line_is_followed_and_the_bounds_stay) {
    road_map read = load_map(FORK, NULL);
    hp_lane_place place =
        hp_lane_project(read.map, lane_index(read, "34"), (hp_point){40, -1.9}, -1);
    assert_near(place.offset, -2.9, 0.02);
    assert_near(place.outside, 0, 0);
    assert_near(room_from(read, 45, 0, -HP_PI / 2), 2, 1e-9);
    release_map(read);
}

TEST(tags_and_regulatory_elements_become_rules) {
    road_map read = load_map(FORK, NULL);
    const hp_lane *approach = lane_named(read, APPROACH);
    assert_int_equal(approach->rules.left_marking, HP_MARKING_SOLID);
    assert_int_equal(lane_named(read, "32")->rules.left_marking, HP_MARKING_DASHED);
    assert_int_equal(approach->rules.right_marking, HP_MARKING_KERB);
    assert_int_equal(lane_named(read, "32")->rules.users, HP_USER_BUS);
    assert_true(lane_named(read, "34")->twin >= 0);
    assert_near(lane_named(read, "34")->def.speed_limit, 100 / 3.6, 1e-9);
    assert_near(approach->def.speed_limit, 25 * 0.44704, 1e-9);
    assert_int_equal(approach->def.light_count, 1);
    assert_near(approach->def.stop_line.from.x, 28, 0);
    assert_int_equal(read.map->lights[hp_map_find_light(read.map, "42")].turns, HP_TURN_LEFT);
    assert_int_equal(lane_named(read, "33")->rules.yields_to[0], lane_index(read, "32"));
    assert_contains(read.scenario->warnings[0], "rule 'detection_area' is not obeyed");
    release_map(read);
    read = load_map("s.osm", edited(FORK, "v=\"right_of_way\"", "v=\"all_way_stop\""));
    assert_int_equal(lane_named(read, APPROACH)->rules.priority, HP_PRIORITY_ALL_WAY_STOP);
    release_map(read);
}

/* Its first corner is on the central meridian of zone 32, at 49° north: UTM 500000, 5427455.781. */
static const char in_degrees[] =
    "<osm><node id='1' lat='49' lon='9'/><node id='2' lat='49.001' lon='9'/>"
    "<node id='3' lat='49' lon='9.00005'/><node id='4' lat='49.001' lon='9.00005'/>"
    "<way id='5'><nd ref='1'/><nd ref='2'/></way><way id='6'><nd ref='3'/><nd ref='4'/></way>"
    "<relation id='7'><member role='left' ref='5'/><member role='right' ref='6'/>"
    "<tag k='type' v='lanelet'/></relation></osm>";

static void assert_first_corner(const hp_load_options *options, double x, double y, int warnings) {
    hp_scenario *read = NULL;
    hp_error error;
    assert_ok(hp_scenario_load("degrees.osm", options, &read, &error), &error);
    assert_near(read->map.lanelets->left->x, x, 0.002);
    assert_near(read->map.lanelets->left->y, y, 0.002);
    assert_int_equal(read->warning_count, warnings);
    hp_scenario_destroy(read);
}

#define ORIGIN "\nmap_origin: {latitude: 48.999, longitude: 9}"

TEST(degrees_are_projected_by_the_option_the_projector_file_or_the_first_node) {
    const double meridian_arc = 111.2097; /* of 0.001° there, m */
    put_file("degrees.osm", in_degrees);
    assert_first_corner(NULL, 0, 0, 1);
    put_file("map_projector_info.yaml", "projector_type: MGRS\nmgrs_grid: 32UNV");
    assert_first_corner(NULL, 0, 27455.781, 0);
    put_file("map_projector_info.yaml", "projector_type: LocalCartesianUTM" ORIGIN);
    assert_first_corner(NULL, 0, 0.9996 * meridian_arc, 0);
    put_file("map_projector_info.yaml", "projector_type: LocalCartesian" ORIGIN);
    assert_first_corner(NULL, 0, meridian_arc, 0);
    hp_load_options options = {
        .has_origin = true, .origin_latitude = 49.001, .origin_longitude = 9};
    assert_first_corner(&options, 0, -0.9996 * meridian_arc, 0);
    put_file("map_projector_info.yaml", "projector_type: TransverseMercator");
    assert_refused("degrees.osm", NULL,
                   "map_projector_info.yaml:1: this projector needs a map_origin");
    remove("map_projector_info.yaml");
}

TEST(a_damaged_map_gives_its_line_and_cause) {
    assert_refused("b.osm", edited(FORK, "<nd ref=\"4\"/>", "<nd ref=\"99\"/>"),
                   "b.osm:20: <nd> names a node that is not in the file: '99'");
    assert_refused("b.osm", edited(FORK, "ref=\"22\"", "ref=\"98\""),
                   "b.osm:28: <member> names a way");
    assert_refused("b.osm", edited(FORK, "v=\"12\"", "v=\"\""), "b.osm:5: <node> needs a number");
    assert_refused("b.osm", "<osm><node id='1' lat='1' lon='1'/></osm>", "is no Lanelet2 map");
}

int main(void) {
    enter_scratch("lanelet2");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bounds_are_aligned_and_paired_and_shared_parts_link_lanelets),
        cmocka_unit_test(a_drawn_centre_line_is_followed_and_the_bounds_stay),
        cmocka_unit_test(tags_and_regulatory_elements_become_rules),
        cmocka_unit_test(degrees_are_projected_by_the_option_the_projector_file_or_the_first_node),
        cmocka_unit_test(a_damaged_map_gives_its_line_and_cause)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
