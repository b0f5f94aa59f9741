#include "support/road_map.h"

#define TOWN HP_SOURCE_DIR "/tests/io/seeds/xodr/junction.xodr"

/* One lane, 2 m wide, whose left bound is the reference line. */
static road_map load_curve(const char *rule, double length, const char *shape) {
    char text[1024];
    snprintf(text, sizeof text,
             "<OpenDRIVE><road id='1' rule='%s' length='%.9f'><planView><geometry s='0' x='0' "
             "y='0' hdg='0' length='%.9f'>%s</geometry></planView><lanes><laneSection s='0'><right>"
             "<lane id='-1' type='driving'><width sOffset='0' a='2'/></lane></right></laneSection>"
             "</lanes></road></OpenDRIVE>",
             rule, length, length, shape);
    return load_map("curve.xodr", text);
}

TEST(each_kind_of_curve_ends_where_its_formula_says) {
    /* The spiral's end is 10 times Fresnel's integrals at 1. The parabola is y = x² / 20. */
    const double parabola = 11.477935747;
    const struct {
        const char *shape;
        double length, x, y;
    } curves[] = {
        {"<arc curvature='-0.1'/>", 5 * HP_PI, 10, -10},
        {"<spiral curvStart='0' curvEnd='0.31415926536'/>", 10, 7.798934, 4.382591},
        {"<poly3 c='0.05'/>", parabola, 10, 5},
        {"<paramPoly3 bU='10' cV='5'/>", parabola, 10, 5},
        {"<paramPoly3 pRange='arcLength' bU='0.87123680' cV='0.03795268'/>", parabola, 10, 5}};
    for (int i = 0; i < HP_COUNT(curves); i++) {
        road_map read = load_curve("RHT", curves[i].length, curves[i].shape);
        const hp_lanelet *lane = &read.map->lanes->def;
        assert_near(lane->left[lane->point_count - 1].x, curves[i].x, 1e-4);
        assert_near(lane->left[lane->point_count - 1].y, curves[i].y, 1e-4);
        for (int k = 1; i == 0 && k < lane->point_count; k++)
            assert_near(
                hp_distance(hp_between(lane->left[k - 1], lane->left[k], 0.5), (hp_point){0, -10}),
                10, 0.01);
        release_map(read);
    }
}

TEST(left_hand_traffic_runs_against_s_on_the_right) {
    road_map read = load_curve("LHT", 30, "<line/>");
    assert_true(read.map->left_hand_traffic);
    assert_near(read.map->lanes->center[0].x, 30, 1e-6);
    assert_near(read.map->lanes->def.left[0].y, -2, 1e-9);
    release_map(read);
}

TEST(lanes_have_their_widths_marks_users_and_speeds) {
    road_map read = load_map(TOWN, NULL);
    const hp_lane *first = lane_named(read, "in:0:-1");
    const hp_lane *signed_part = &read.map->lanes[first->def.successors[0]];
    const hp_lane *opening = lane_named(read, "in:1:-2");
    assert_near(first->center[0].y, -1, 1e-9);
    assert_near(first->length, 20, 1e-6);
    assert_near(first->def.speed_limit, 25 * 0.44704, 1e-9);
    assert_near(signed_part->def.speed_limit, 30 / 3.6, 1e-9);
    assert_near(signed_part->rules.heights[0], 1.2, 1e-9);
    assert_near(lane_named(read, "in:1:1")->def.speed_limit, 25 * 0.44704, 1e-9);
    assert_int_equal(lane_named(read, "in:1:1")->def.successor_count, 1);
    assert_int_equal(first->def.left_neighbor.kind, HP_NEIGHBOR_OPPOSITE);
    assert_int_equal(first->rules.left_marking, HP_MARKING_DASHED);
    assert_int_equal(lane_named(read, "in:0:1")->rules.left_marking, HP_MARKING_SOLID);
    assert_int_equal(opening->rules.users, HP_USER_BUS);
    assert_int_equal(opening->rules.right_marking, HP_MARKING_KERB);
    assert_near(room_from(read, 75, -1, -HP_PI / 2), 3, 1e-6);
    assert_int_equal(lane_named(read, "crosswalk z")->rules.kind, HP_LANE_CROSSING);
    assert_near(lane_named(read, "crosswalk z")->length, 10, 1e-9);
    release_map(read);
}

TEST(a_junction_has_its_links_priorities_signs_and_lights) {
    road_map read = load_map(TOWN, NULL);
    const hp_lane *approach = lane_named(read, "in:1:-1");
    const hp_lane *turn = lane_named(read, "turn:0:-1");
    assert_int_equal(approach->def.successor_count, 2);
    assert_int_equal(turn->def.successors[0], lane_index(read, "out:0:1"));
    assert_int_equal(turn->junction, 0);
    assert_int_equal(turn->rules.turn, HP_TURN_LEFT);
    assert_int_equal(turn->rules.yields_to[0], lane_index(read, "on:0:-1"));
    assert_int_equal(approach->rules.priority, HP_PRIORITY_STOP);
    assert_near(approach->def.stop_line.from.x, 94, 1e-9);
    assert_int_equal(approach->def.light_count, 1);
    assert_int_equal(approach->def.lights[0], hp_map_find_light(read.map, "d"));
    assert_int_equal(read.map->lights->turns, HP_TURN_LEFT);
    assert_int_equal(lane_named(read, "in:1:-2")->def.light_count, 0);
    assert_contains(read.scenario->warnings[0], ":25: signal of type '276'");
    release_map(read);
}

TEST(a_direct_junction_joins_its_roads) {
    road_map read = load_map("d.xodr", edited(TOWN, "connectingRoad=\"on\"", "linkedRoad=\"on\""));
    assert_int_equal(lane_named(read, "on:0:-1")->predecessors[0], lane_index(read, "in:1:-1"));
    release_map(read);
}

TEST(a_damaged_map_gives_its_line_and_cause) {
    assert_refused("b.xodr", edited(TOWN, "<line/>", "<wiggle/>"),
                   "b.xodr:5: <geometry> needs one of");
    assert_refused("b.xodr", edited(TOWN, "x=\"110\"", "x=\"nan\""),
                   "b.xodr:39: <geometry> needs a number");
    assert_refused("b.xodr", edited(TOWN, "mph", "knots"), "b.xodr:4: <speed> needs a max");
    assert_refused("b.xodr", edited(TOWN, "id=\"on\"", "id=\"turn\""),
                   "has the same id as a later one");
    assert_refused("b.xodr", edited(TOWN, "</OpenDRIVE>", ""), "b.xodr:48: no element found");
}

int main(void) {
    enter_scratch("opendrive");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kind_of_curve_ends_where_its_formula_says),
        cmocka_unit_test(left_hand_traffic_runs_against_s_on_the_right),
        cmocka_unit_test(lanes_have_their_widths_marks_users_and_speeds),
        cmocka_unit_test(a_junction_has_its_links_priorities_signs_and_lights),
        cmocka_unit_test(a_direct_junction_joins_its_roads),
        cmocka_unit_test(a_damaged_map_gives_its_line_and_cause)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
