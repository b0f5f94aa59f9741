/* What hp_map_create makes of the rule data: the lane graph, junctions and the carriageway. */
#include "support/check.h"
#include "world/map.h"

enum { MOST = 8 };

/* A map under construction, of straight lanelets 4 m wide. */
typedef struct sketch {
    hp_map_def def;
    hp_lanelet lanelets[MOST];
    hp_lanelet_rules rules[MOST];
    hp_point bounds[MOST][4];
    int successors[MOST][MOST];
} sketch;

static int add(sketch *map, double x0, double y0, double x1, double y1) {
    int i = map->def.lanelet_count++;
    hp_point from = {x0, y0};
    hp_point to = {x1, y1};
    hp_point left = hp_times(hp_left_of(hp_unit(hp_sub(to, from))), 2);
    hp_point *points = map->bounds[i];
    points[0] = hp_add(from, left);
    points[1] = hp_add(to, left);
    points[2] = hp_sub(from, left);
    points[3] = hp_sub(to, left);
    map->lanelets[i] = (hp_lanelet){.id = i + 1,
                                    .left = points,
                                    .right = points + 2,
                                    .point_count = 2,
                                    .successors = map->successors[i],
                                    .rules = &map->rules[i]};
    map->def.lanelets = map->lanelets;
    return i;
}

static void join(sketch *map, int from, int to) {
    map->successors[from][map->lanelets[from].successor_count++] = to;
}

static hp_map *create(const sketch *map) {
    hp_map *made = NULL;
    hp_error error;
    assert_ok(hp_map_create(&map->def, &made, &error), &error);
    return made;
}

static double room(const hp_map *map, double x, double y, double yaw) {
    return hp_map_free_distance(map, (hp_point){x, y}, hp_direction(yaw), 100);
}

TEST(pavements_and_crossings_are_not_carriageway_and_a_kerb_is_an_edge) {
    sketch plan = {0};
    int road = add(&plan, 0, 0, 50, 0);
    int pavement = add(&plan, 0, -4, 50, -4);
    int other = add(&plan, 0, 4, 50, 4);
    int crossing = add(&plan, 20, -10, 20, 10);
    plan.rules[pavement].kind = HP_LANE_PAVEMENT;
    plan.rules[crossing].kind = HP_LANE_CROSSING;
    plan.lanelets[road].right_neighbor = (hp_neighbor){HP_NEIGHBOR_SAME, pavement};
    plan.lanelets[road].left_neighbor = (hp_neighbor){HP_NEIGHBOR_SAME, other};
    hp_map *map = create(&plan);
    assert_near(room(map, 20, 0, -HP_PI / 2), 2, 1e-9);
    assert_near(room(map, 20, 0, HP_PI / 2), 6, 1e-9);
    assert_near(room(map, 10, 0, 0), 40, 1e-9);
    assert_false(hp_map_is_on_road(map, (hp_point){10, -4}));
    assert_int_equal(map->junction_count, 0);
    assert_true(map->lanes[pavement].def.not_for_cars);
    assert_true(hp_lane_permits(&map->lanes[road], HP_USER_BUS));
    hp_lane_place place;
    assert_true(hp_map_match_lane(map, (hp_point){10, -2.5}, (hp_point){1, 0}, 1, &place));
    assert_int_equal(place.lane, road);
    hp_map_destroy(map);
    plan.rules[road].left_marking = HP_MARKING_KERB;
    map = create(&plan);
    assert_near(room(map, 10, 0, HP_PI / 2), 2, 1e-9);
    hp_map_destroy(map);
    add(&plan, 40, 0, 40, 20); /* a road over the kerb */
    map = create(&plan);
    assert_near(room(map, 40, 0, HP_PI / 2), 20, 1e-9);
    assert_near(room(map, 37, 0, HP_PI / 2), 2, 1e-9);
    hp_map_destroy(map);
}

TEST(a_long_lane_gives_its_nearest_point_from_near_and_far) {
    enum { POINTS = 300 };
    hp_point left[POINTS], right[POINTS];
    for (int i = 0; i < POINTS; i++) {
        left[i] = hp_times(hp_direction(i / 50.0), 48);
        right[i] = hp_times(hp_direction(i / 50.0), 52);
    }
    hp_lanelet ring = {.left = left, .right = right, .point_count = POINTS};
    hp_map *map = NULL;
    assert_int_equal(
        hp_map_create(&(hp_map_def){.lanelets = &ring, .lanelet_count = 1}, &map, NULL), HP_OK);
    for (int radius = 30; radius < 80; radius += 3)
        assert_int_equal(hp_lane_project(map, 0, hp_times(hp_direction(4.01), radius), -1).piece,
                         200);
    hp_map_destroy(map);
}

TEST(a_junctions_outline_is_drivable_in_either_order) {
    hp_point corners[] = {{10, -2}, {22, -2}, {22, 10}, {18, 10}, {17, 3}, {10, 2}};
    for (int pass = 0; pass < 2; pass++) {
        sketch plan = {0};
        add(&plan, 0, 0, 10, 0);
        add(&plan, 20, 10, 20, 30);
        plan.def.junctions = &(hp_junction){.outline = corners, .outline_count = 6};
        plan.def.junction_count = 1;
        hp_map *map = create(&plan);
        assert_near(room(map, 5, 0, 0), 17, 1e-9);
        assert_near(room(map, 20, 0, HP_PI / 2), 30, 1e-9);
        assert_near(room(map, 13.5, 0, HP_PI / 2), 2.5, 1e-9);
        assert_true(hp_map_is_on_road(map, (hp_point){21, -1}));
        assert_false(hp_map_is_on_road(map, (hp_point){12, 8}));
        hp_map_destroy(map);
        for (int i = 0; i < 3; i++) {
            hp_point swapped = corners[i];
            corners[i] = corners[5 - i];
            corners[5 - i] = swapped;
        }
    }
}

TEST(lanes_that_cross_make_a_junction_unless_one_is_a_bridge) {
    sketch plan = {0};
    int approach = add(&plan, -30, 0, -10, 0);
    int straight = add(&plan, -10, 0, 10, 0);
    int right = add(&plan, -10, 0, -6, -10);
    int across = add(&plan, 0, -10, 0, 10);
    join(&plan, approach, straight);
    join(&plan, approach, right);
    hp_map *map = create(&plan);
    assert_int_equal(map->junction_count, 1);
    assert_int_equal(map->junctions[0].lanelet_count, 3);
    assert_int_equal(map->lanes[approach].junction, -1);
    assert_int_equal(map->lanes[right].junction, 0);
    assert_int_equal(map->lanes[right].rules.turn, HP_TURN_RIGHT);
    assert_int_equal(map->lanes[straight].rules.turn, HP_TURN_STRAIGHT);
    assert_int_equal(map->lanes[right].predecessors[0], approach);
    hp_map_destroy(map);
    plan.rules[across].heights = (const double[]){5, 6};
    map = create(&plan);
    assert_int_equal(map->junction_count, 0);
    hp_map_destroy(map);
}

TEST(two_way_lanelets_get_twins_that_join_up) {
    sketch plan = {0};
    int first = add(&plan, 0, 0, 10, 0);
    int head_on = add(&plan, 20, 0, 10, 0);
    int exit = add(&plan, 0, 0, -10, 0);
    join(&plan, first, head_on);
    plan.rules[first] = (hp_lanelet_rules){.two_way = true, .left_marking = HP_MARKING_SOLID};
    plan.rules[head_on].two_way = true;
    hp_map *map = create(&plan);
    assert_int_equal(map->lane_count, 5);
    const hp_lane *back = &map->lanes[map->lanes[first].twin];
    assert_int_equal(back->twin, first);
    assert_near(back->center[0].x, 10, 0);
    assert_near(back->def.left[0].y, -2, 0);
    assert_int_equal(back->rules.right_marking, HP_MARKING_SOLID);
    assert_int_equal(back->def.successor_count, 1);
    assert_int_equal(back->def.successors[0], exit);
    assert_int_equal(back->predecessors[0], head_on);
    assert_int_equal(map->lanes[first].def.successor_count, 1);
    assert_int_equal(map->lanes[first].def.successors[0], map->lanes[head_on].twin);
    assert_int_equal(map->junction_count, 0);
    plan = (sketch){0}; /* the map's copy of it is as it was given */
    assert_int_equal(map->def.lanelet_count, 3);
    assert_int_equal(map->def.lanelets[first].successors[0], head_on);
    assert_int_equal(map->def.lanelets[first].rules->users, 0);
    assert_near(map->def.lanelets[first].left[1].x, 10, 0);
    hp_map_destroy(map);
}

TEST(a_speed_limit_carries_on_until_it_ends_or_another_merges) {
    sketch plan = {0};
    for (int i = 0; i < 4; i++) add(&plan, 10 * i, 0, 10 * i + 10, 0);
    for (int i = 0; i < 3; i++) join(&plan, i, i + 1);
    int side = add(&plan, 20, -10, 30, 0);
    join(&plan, side, 3);
    plan.lanelets[0].speed_limit = plan.lanelets[side].speed_limit = 8;
    const struct {
        double side_limit, last_limit;
        bool ends;
    } cases[] = {{8, 8, false}, {5, 0, false}, {8, 0, true}};
    for (int i = 0; i < HP_COUNT(cases); i++) {
        plan.lanelets[side].speed_limit = cases[i].side_limit;
        plan.rules[2].ends_speed_limit = cases[i].ends;
        hp_map *map = create(&plan);
        assert_near(map->lanes[1].def.speed_limit, 8, 0);
        assert_near(map->lanes[2].def.speed_limit, cases[i].ends ? 0 : 8, 0);
        assert_near(map->lanes[3].def.speed_limit, cases[i].last_limit, 0);
        hp_map_destroy(map);
    }
}

TEST(left_hand_traffic_mirrors_a_road) {
    sketch plan = {.def = {.road = {.points = (const hp_point[]){{0, 0}, {50, 0}},
                                    .point_count = 2,
                                    .left_width = 6,
                                    .right_width = 6,
                                    .lane_count = 2,
                                    .oncoming_count = 1,
                                    .center_marking = HP_MARKING_SOLID,
                                    .lane_marking = HP_MARKING_DASHED},
                           .left_hand_traffic = true}};
    hp_map *map = create(&plan);
    for (int i = 0; i < 3; i++) assert_near(map->lanes[i].center[0].y, 4 - 4 * i, 1e-9);
    assert_int_equal(map->lanes[1].def.right_neighbor.kind, HP_NEIGHBOR_OPPOSITE);
    assert_int_equal(map->lanes[2].def.right_neighbor.lanelet, 1);
    assert_int_equal(map->lanes[1].rules.right_marking, HP_MARKING_SOLID);
    assert_int_equal(map->lanes[1].rules.left_marking, HP_MARKING_DASHED);
    hp_map_destroy(map);
}

TEST(lights_are_found_by_name_and_bad_rules_are_refused) {
    sketch plan = {
        .def = {.lights = (const hp_light[]){{.turns = 0}, {.name = "north"}}, .light_count = 2}};
    add(&plan, 0, 0, 10, 0);
    hp_map *map = create(&plan);
    assert_int_equal(hp_map_find_light(map, "north"), 1);
    assert_int_equal(hp_map_find_light(map, "south"), -1);
    hp_map_destroy(map);
    plan.rules[0] = (hp_lanelet_rules){.yields_to = (const int[]){1}, .yield_count = 1};
    hp_error error;
    assert_int_equal(hp_map_create(&plan.def, &map, &error), HP_ERROR_ARGUMENT);
    assert_contains(error.message, "lanelet 1 yields to a lanelet that does not exist");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pavements_and_crossings_are_not_carriageway_and_a_kerb_is_an_edge),
        cmocka_unit_test(a_long_lane_gives_its_nearest_point_from_near_and_far),
        cmocka_unit_test(a_junctions_outline_is_drivable_in_either_order),
        cmocka_unit_test(lanes_that_cross_make_a_junction_unless_one_is_a_bridge),
        cmocka_unit_test(two_way_lanelets_get_twins_that_join_up),
        cmocka_unit_test(a_speed_limit_carries_on_until_it_ends_or_another_merges),
        cmocka_unit_test(left_hand_traffic_mirrors_a_road),
        cmocka_unit_test(lights_are_found_by_name_and_bad_rules_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
