#include "support/drive.h"
#include "support/load.h"
#include "world/map.h"

#define HEAD "format_version: 1\n"
#define TRIP "ego: {lanelet: south_in_1, s: -30}\ngoal: {lanelet: north_out_1, s: 20}\n"
#define CROSSROADS                                                                                 \
    "crossroads:\n  speed_limit: 14\n  arms:\n    west: {lanes: 2, priority: main_road}\n"         \
    "    east: {lanes: 2, center_marking: solid}\n"                                                \
    "    north: {light: {phases: [red: 5, green: 5]}}\n"                                           \
    "    south: {priority: stop, crossing: true, speed_limit: 8}\n" TRIP
#define LANELET(more) HEAD "lanelets:\n- {name: a, center: [[0, 0], [50, 0]]" more "}\n"

/* NULL if there is none. */
static const hp_lane *named(const hp_scenario *read, const char *name) {
    for (int i = 0; i < read->network->lane_count; i++)
        if (strcmp(read->network->lanes[i].def.name, name) == 0) return &read->network->lanes[i];
    return NULL;
}

TEST(a_crossroads_has_its_lanes_turns_and_rules) {
    hp_scenario *read = load_text("a.yaml", HEAD CROSSROADS);
    assert_near(read->mission.start.x, 1.75, 1e-6);
    assert_near(read->mission.start.yaw, HP_PI / 2, 1e-6);
    assert_int_equal(named(read, "south_in_1")->rules.priority, HP_PRIORITY_STOP);
    assert_int_equal(named(read, "south_out_1")->rules.priority, HP_PRIORITY_UNKNOWN);
    assert_near(named(read, "south_in_1")->def.speed_limit, 8, 0);
    assert_near(named(read, "north_out_1")->def.speed_limit, 14, 0);
    assert_int_equal(named(read, "east_in_2")->rules.left_marking, HP_MARKING_SOLID);
    assert_int_equal(named(read, "east_in_2")->def.left_neighbor.kind, HP_NEIGHBOR_OPPOSITE);
    assert_int_equal(named(read, "west_1_to_south")->rules.turn, HP_TURN_RIGHT);
    assert_int_equal(named(read, "west_2_to_north")->rules.turn, HP_TURN_LEFT);
    assert_null(named(read, "west_1_to_north"));
    const hp_lane *turn = named(read, "west_1_to_south");
    assert_int_equal(turn->junction, 0);
    assert_int_equal(turn->rules.yield_count, 1);
    assert_int_equal(read->network->lanes[turn->rules.yields_to[0]].rules.kind, HP_LANE_CROSSING);
    const hp_light *light = &read->map.lights[named(read, "north_in_1")->def.lights[0]];
    assert_int_equal(hp_light_color_at(light, 4), HP_LIGHT_RED);
    assert_int_equal(hp_light_color_at(light, 6), HP_LIGHT_GREEN);
    hp_scenario_destroy(read);
}

TEST(left_hand_traffic_mirrors_a_crossroads) {
    hp_scenario *read = load_text("a.yaml", HEAD "left_hand_traffic: true\n" CROSSROADS);
    assert_near(read->mission.start.x, -1.75, 1e-6);
    assert_int_equal(named(read, "west_1_to_north")->rules.turn, HP_TURN_LEFT);
    assert_int_equal(named(read, "west_2_to_south")->rules.turn, HP_TURN_RIGHT);
    assert_int_equal(named(read, "east_in_2")->rules.right_marking, HP_MARKING_SOLID);
    hp_scenario_destroy(read);
}

TEST(in_left_hand_traffic_a_road_is_driven_on_the_left) {
    put_file("b.yaml", HEAD "left_hand_traffic: true\nego: {speed: 10}\n"
                            "road: {oncoming_lanes: 1, segments: [straight: 80]}\n");
    hp_run *run = drive_cleanly("b.yaml", NULL);
    assert_near(run->samples[0].y, 1.75, 1e-6);
    assert_near(run->samples[run->sample_count - 1].y, 1.75, 0.1);
    dispose(run);
}

TEST(lanelets_are_written_out_and_name_each_other) {
    hp_scenario *read = load_text(
        "a.yaml",
        HEAD "lights: [{name: l, phases: [green: 3, red: 3], turns: [left]}]\n"
             "lanelets:\n"
             "- {name: a, center: [[0, 0], [50, 0]], width: 3, successors: [c], left_neighbor: b,\n"
             "   lights: [l], stop_line: [[48, 1.5], [48, -1.5]], left_marking: solid}\n"
             "- {name: b, left: [[50, 1.5], [0, 1.5]], right: [[50, 4.5], [0, 4.5]], kind: bus,\n"
             "   users: [bus, bicycle], height: 0.1}\n"
             "- {name: c, center: [[50, 0], [70, 0]], width: 3, yields_to: [b], turn: left}\n"
             "junctions: [{lanelets: [c], outline: [[50, -9], [70, -9], [70, 9], [50, 9]]}]\n"
             "ego: {lanelet: a, s: 10, offset: 0.25}\ngoal: {lanelet: c, s: -10}\n");
    const hp_lane *a = named(read, "a");
    assert_near(read->mission.start.y, 0.25, 1e-9);
    assert_int_equal(a->def.successors[0], 2);
    assert_int_equal(a->def.left_neighbor.kind, HP_NEIGHBOR_OPPOSITE);
    assert_near(a->def.stop_line.from.x, 48, 0);
    assert_int_equal(read->map.lights[a->def.lights[0]].turns, HP_TURN_LEFT);
    assert_int_equal(named(read, "b")->rules.users, HP_USER_BUS | HP_USER_BICYCLE);
    assert_near(named(read, "b")->rules.heights[1], 0.1, 0);
    assert_int_equal(named(read, "c")->rules.yields_to[0], 1);
    assert_int_equal(hp_map_junction_at(read->network, (hp_point){60, 8}, 0), 0);
    hp_scenario_destroy(read);
}

TEST(centre_lines_that_meet_at_an_angle_leave_no_gap) {
    put_file(
        "b.yaml",
        LANELET(", successors: [b, c]") "- {name: b, center: [[50, 0], [90, -9]]}\n"
                                        "- {name: c, center: [[50, 0], [80, 9]], successors: [d]}\n"
                                        "- {name: d, center: [[80, 9], [130, 9]]}\nego: {lanelet: "
                                        "a}\ngoal: {lanelet: d}\n");
    dispose(drive_cleanly("b.yaml", NULL));
}

TEST(a_road_map_is_named_and_its_lights_get_a_cycle) {
    hp_scenario *read =
        load_text("a.yaml", HEAD "map: " HP_SOURCE_DIR "/tests/io/seeds/net.xml/junction.net.xml\n"
                                 "lights: [{name: 'J:0', phases: [yellow: 9]}]\n"
                                 "ego: {lanelet: 'west_1', s: 5}\nduration: 1\n");
    const hp_light *light = &read->map.lights[hp_map_find_light(read->network, "J:0")];
    assert_int_equal(hp_light_color_at(light, 100), HP_LIGHT_YELLOW);
    hp_scenario_destroy(read);
}

TEST(faults_in_a_network_are_named_with_their_line) {
    static const char *const cases[][2] = {
        {LANELET(", successors: [b]"), "a.yaml:3: successors names 'b', which is not there"},
        {LANELET(", lights: [l]"), "lights names 'l'"},
        {LANELET(", left: [[0, 1], [9, 1]]"), "either a 'center'"},
        {LANELET(", priority: yield"), "give_way"},
        {LANELET("") "- {name: a, center: [[0, 9], [50, 9]]}\n", "is called 'a' too"},
        {LANELET("") "ego: {lanelet: b}\n", "a.yaml:4:"},
        {LANELET("") "lights: [{name: l, phases: [blue: 3]}]\n", "a.yaml:4: unknown key 'blue'"},
        {LANELET("") "road: {segments: [straight: 9]}\n", "only one of"},
        {HEAD "crossroads: {arms: {west: {}}}\n", "2 to 6 'arms'"},
        {HEAD "crossroads: {arms: {west: {}, lane: {}}}\n", "needs a 'heading'"},
        {HEAD "crossroads: {arms: {west: {}, lane: {heading: 170}}}\n", "25 degrees"},
        {HEAD CROSSROADS "lights: [{name: nrth, phases: [red: 1]}]\n", "no light called 'nrth'"},
        {HEAD CROSSROADS "traffic: [{lanelet: west_out_1, to: {lanelet: east_in_1}}]\n",
         "a.yaml:11:"},
    };
    for (int i = 0; i < HP_COUNT(cases); i++) {
        hp_scenario *scenario = NULL;
        hp_error error;
        put_file("a.yaml", cases[i][0]);
        assert_int_not_equal(hp_scenario_load("a.yaml", NULL, &scenario, &error), HP_OK);
        if (!strstr(error.message, cases[i][1])) fail_msg("case %d: %s", i, error.message);
    }
}

int main(void) {
    enter_scratch("io_scenario_networks");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crossroads_has_its_lanes_turns_and_rules),
        cmocka_unit_test(left_hand_traffic_mirrors_a_crossroads),
        cmocka_unit_test(in_left_hand_traffic_a_road_is_driven_on_the_left),
        cmocka_unit_test(lanelets_are_written_out_and_name_each_other),
        cmocka_unit_test(centre_lines_that_meet_at_an_angle_leave_no_gap),
        cmocka_unit_test(a_road_map_is_named_and_its_lights_get_a_cycle),
        cmocka_unit_test(faults_in_a_network_are_named_with_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
