/* The rules between junctions, in closed loop. The vehicle drives east along y = 0. */
#include "support/street_trip.h"

static const hp_point FAR_END = {250, 0};

static void add_barrier(double x, double y) {
    add_user(HP_OBSTACLE_FIXED, (hp_obstacle_pose){0, x, y, 0, 0, 1, 3.2});
}

/* ---- Lanes and lines ---- */

TEST(a_solid_line_keeps_it_behind_a_slow_car) {
    EACH_SPEED(speed) {
        for (int solid = 0; solid < 2; solid++) {
            road(1);
            streets.rules[1].left_marking = solid ? HP_MARKING_SOLID : HP_MARKING_DASHED;
            add_user(HP_OBSTACLE_CAR, car_at(60, 0, 0, 4));
            double furthest = furthest_y(make_trip(10, 0, speed, FAR_END), 1);
            assert_between(furthest, solid ? 0 : 2, solid ? 0.95 : 4.5);
        }
    }
}

TEST(a_solid_line_is_crossed_for_what_will_not_move) {
    EACH_SPEED(speed) {
        road(1);
        streets.rules[1].left_marking = HP_MARKING_SOLID;
        add_user(HP_OBSTACLE_CAR, car_at(100, 0, 0, 0));
        assert_at_least(make_trip(10, 0, speed, FAR_END)->summary.min_clearance, 0.5);
    }
}

TEST(with_two_lanes_of_its_own_it_stays_on_its_side) {
    EACH_SPEED(speed) {
        road(2);
        add_user(HP_OBSTACLE_CAR, car_at(60, 0, 0, 4));
        add_user(HP_OBSTACLE_CAR, car_at(60, -WIDTH, 0, 4));
        assert_at_most(furthest_y(make_trip(10, 0, speed, FAR_END), 1), 0.95);
    }
}

/* One lane, with one of another kind on its right. */
static void street_beside(hp_lane_kind kind) {
    clear();
    add_lane(0, 0, 400, 0);
    streets.rules[add_lane(0, -WIDTH, 400, -WIDTH)].kind = kind;
    streets.lanelets[0].right_neighbor = (hp_neighbor){HP_NEIGHBOR_SAME, 1};
    streets.lanelets[1].left_neighbor = (hp_neighbor){HP_NEIGHBOR_SAME, 0};
}

TEST(it_stops_and_says_why_where_the_only_way_past_is_forbidden) {
    const hp_lane_kind kinds[] = {HP_LANE_PAVEMENT, HP_LANE_CYCLE, HP_LANE_RESTRICTED};
    for (int i = 0; i < HP_COUNT(kinds); i++) {
        street_beside(kinds[i]);
        add_barrier(90, 0);
        const hp_run *run = try_trip(10, 0, 6 + 4 * i, FAR_END);
        assert_int_equal(run->summary.outcome, HP_OUTCOME_TIMEOUT);
        assert_contains(run->summary.reason, "blocked");
        assert_lawful(run);
        assert_at_least(furthest_y(run, -1), -0.95);
    }
}

TEST(a_bus_lane_is_no_way_past_a_slow_car) {
    EACH_SPEED(speed) {
        street_beside(HP_LANE_BUS);
        add_user(HP_OBSTACLE_CAR, car_at(60, 0, 0, 4));
        assert_at_least(furthest_y(make_trip(10, 0, speed, FAR_END), -1), -0.95);
    }
}

/* Two ways from (100, 0) to (260, 0): straight on, and a longer one by the north. */
enum { DIRECT = 1 };

static void two_ways(void) {
    clear();
    add_lane(0, 0, 100, 0);
    add_lane(100, 0, 260, 0);
    add_lane(260, 0, 340, 0);
    add_curve((hp_point){100, 0}, (hp_point){120, 0}, (hp_point){140, 10});
    add_curve((hp_point){140, 10}, (hp_point){180, 30}, (hp_point){220, 10});
    add_curve((hp_point){220, 10}, (hp_point){240, 0}, (hp_point){260, 0});
    const int joins[][2] = {{0, 1}, {1, 2}, {0, 3}, {3, 4}, {4, 5}, {5, 2}};
    for (int i = 0; i < HP_COUNT(joins); i++) join(joins[i][0], joins[i][1]);
}

static bool goes_round(double speed) {
    return furthest_y(make_trip(10, 0, speed, (hp_point){300, 0}), 1) > 15;
}

TEST(the_route_avoids_lanes_that_it_may_not_enter) {
    two_ways();
    assert_false(goes_round(12));
    streets.rules[DIRECT].no_entry = true;
    assert_true(goes_round(12));
    streets.rules[DIRECT] = (hp_lanelet_rules){.kind = HP_LANE_BUS};
    assert_true(goes_round(12));
}

TEST(it_takes_another_route_at_a_closed_road) {
    EACH_SPEED(speed) {
        two_ways();
        add_barrier(160, 0);
        assert_true(goes_round(speed));
    }
}

TEST(a_two_way_lane_is_driven_against_its_direction) {
    clear();
    streets.rules[add_lane(300, 0, 0, 0)].two_way = true;
    make_trip(10, 0, 10, FAR_END);
}

TEST(it_does_not_pass_a_queue_in_a_lane_that_leads_elsewhere) {
    for (int cars = 2; cars <= 6; cars += 2) {
        crossroads();
        const int left_turn = FROM_WEST + 3, right_turn = FROM_WEST + 4;
        int beside = add_lane(-200, -1.5 * WIDTH, -7, -1.5 * WIDTH);
        streets.successors[FROM_WEST][0] = left_turn;
        streets.lanelets[FROM_WEST].successor_count = 1;
        join(beside, right_turn);
        streets.lanelets[FROM_WEST].right_neighbor = (hp_neighbor){HP_NEIGHBOR_SAME, beside};
        streets.lanelets[beside].left_neighbor = (hp_neighbor){HP_NEIGHBOR_SAME, FROM_WEST};
        for (int i = 0; i < cars; i++) add_waiting_car(-10 - 7 * i, -WIDTH / 2, 0, 20 + i);
        const hp_run *run = make_trip(-120, -WIDTH / 2, 12, (hp_point){WIDTH / 2, 40});
        assert_at_least(furthest_y(run, -1), -WIDTH + 0.8);
    }
}

/* ---- Speed limits ---- */

/* Three lanelets of 100 m. */
static void limits(double first, double second) {
    clear();
    for (int i = 0; i < 3; i++) add_lane(100 * i, 0, 100 * (i + 1), 0);
    join(0, 1);
    join(1, 2);
    streets.lanelets[0].speed_limit = first;
    streets.lanelets[1].speed_limit = second;
}

TEST(a_lower_limit_holds_as_the_front_passes_its_sign) {
    EACH_SPEED(speed) {
        limits(15, 5);
        assert_between(passing(make_trip(10, 0, speed, FAR_END), 100)->speed, 4.5, 5.15);
    }
}

TEST(a_limit_holds_from_behind_the_start_until_it_ends) {
    limits(6, 0);
    streets.rules[2].ends_speed_limit = true;
    const hp_run *run = make_trip(110, 0, 5, FAR_END);
    assert_between(passing(run, 195)->speed, 5.5, 6.1);
    assert_at_least(passing(run, 245)->speed, 10);
}

TEST(a_deadline_outweighs_a_limit_only_with_obey_rules_off) {
    for (int obeys = 0; obeys < 2; obeys++) {
        limits(6, 6);
        street_trip.setting = obeys ? NULL : "drive.obey_rules=false";
        street_trip.goal_time = (hp_range){true, 0, 28};
        const hp_run *run = try_trip(10, 0, 5, FAR_END);
        assert_int_equal(run->summary.outcome, obeys ? HP_OUTCOME_TIMEOUT : HP_OUTCOME_GOAL);
        assert_int_equal(run->summary.violations[HP_VIOLATION_SPEEDING] > 0, !obeys);
    }
}

/* ---- Pedestrians ---- */

/* Someone who crosses at x = 100 from the north, and gets to y = 0 at `time`. */
static void add_walker(double time) {
    add_user(HP_OBSTACLE_PEDESTRIAN, walker_at(100, 1.3 * time, -HP_PI / 2, 1.3));
}

TEST(it_waits_before_a_crossing_until_a_pedestrian_is_well_clear) {
    for (int time = 6; time <= 9; time++) {
        road(1);
        streets.rules[add_lane(100, -4, 100, 8)].kind = HP_LANE_CROSSING;
        add_walker(time);
        const hp_run *run = make_trip(10, 0, 12, FAR_END);
        assert_between(passing(run, 100 - WIDTH / 2)->time, time + 2.5, time + 6);
    }
}

TEST(it_slows_at_a_crossing_for_someone_who_may_turn_onto_it) {
    for (int time = 7; time <= 9; time++) {
        road(1);
        streets.rules[add_lane(100, -4, 100, 8)].kind = HP_LANE_CROSSING;
        add_user(HP_OBSTACLE_PEDESTRIAN, walker_at(100 - 1.3 * time, -4, 0, 1.3));
        assert_between(passing(make_trip(10, 0, 12, FAR_END), 98)->speed, 5, 8);
    }
}

TEST(it_gives_way_in_its_lane_to_someone_who_crosses_anywhere) {
    for (int time = 7; time <= 9; time++) {
        road(1);
        add_walker(time);
        const hp_run *run = make_trip(10, 0, 12, FAR_END);
        assert_at_least(passing(run, 100)->time, time + 1.5);
        assert_between(furthest_y(run, 1) - furthest_y(run, -1), 0, 0.8);
    }
}

TEST(it_slows_for_someone_at_the_kerb_who_faces_the_road) {
    for (int faces = 0; faces < 2; faces++) {
        road(1);
        add_user(HP_OBSTACLE_PEDESTRIAN, walker_at(100, -2.8, faces ? HP_PI / 2 : 0, 0));
        double speed = passing(make_trip(10, 0, 13, FAR_END), 99)->speed;
        assert_between(speed, faces ? 6 : 12, faces ? 8.5 : 13.2);
    }
}

TEST(it_slows_beside_a_parked_van_but_not_beside_a_car) {
    for (int van = 0; van < 2; van++) {
        street_beside(HP_LANE_PARKING);
        add_user(HP_OBSTACLE_CAR,
                 van ? (hp_obstacle_pose){0, 100, -2.8, 0, 0, 6, 2.1} : car_at(100, -2.8, 0, 0));
        double speed = passing(make_trip(10, 0, 13, FAR_END), 102)->speed;
        assert_between(speed, van ? 6 : 12, van ? 10 : 13.2);
    }
}

TEST(it_slows_to_pass_a_car_that_creeps_along_the_next_lane) {
    for (int creeps = 0; creeps < 2; creeps++) {
        double speed = creeps ? 2 : 8;
        road(2);
        add_user(HP_OBSTACLE_CAR, car_at(150 - 10 * speed, -WIDTH, 0, speed));
        assert_between(least_speed(make_trip(10, 0, 14, FAR_END), 50, 200), creeps ? 8.5 : 13.5,
                       creeps ? 10 : 14.2);
    }
}

TEST(the_route_takes_a_short_detour_to_avoid_a_stop_sign) {
    two_ways();
    streets.rules[DIRECT].priority = HP_PRIORITY_STOP;
    assert_true(goes_round(12));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_solid_line_keeps_it_behind_a_slow_car),
        cmocka_unit_test(a_solid_line_is_crossed_for_what_will_not_move),
        cmocka_unit_test(with_two_lanes_of_its_own_it_stays_on_its_side),
        cmocka_unit_test(it_stops_and_says_why_where_the_only_way_past_is_forbidden),
        cmocka_unit_test(a_bus_lane_is_no_way_past_a_slow_car),
        cmocka_unit_test(the_route_avoids_lanes_that_it_may_not_enter),
        cmocka_unit_test(it_takes_another_route_at_a_closed_road),
        cmocka_unit_test(a_two_way_lane_is_driven_against_its_direction),
        cmocka_unit_test(it_does_not_pass_a_queue_in_a_lane_that_leads_elsewhere),
        cmocka_unit_test(a_lower_limit_holds_as_the_front_passes_its_sign),
        cmocka_unit_test(a_limit_holds_from_behind_the_start_until_it_ends),
        cmocka_unit_test(a_deadline_outweighs_a_limit_only_with_obey_rules_off),
        cmocka_unit_test(it_waits_before_a_crossing_until_a_pedestrian_is_well_clear),
        cmocka_unit_test(it_slows_at_a_crossing_for_someone_who_may_turn_onto_it),
        cmocka_unit_test(it_gives_way_in_its_lane_to_someone_who_crosses_anywhere),
        cmocka_unit_test(it_slows_for_someone_at_the_kerb_who_faces_the_road),
        cmocka_unit_test(it_slows_beside_a_parked_van_but_not_beside_a_car),
        cmocka_unit_test(it_slows_to_pass_a_car_that_creeps_along_the_next_lane),
        cmocka_unit_test(the_route_takes_a_short_detour_to_avoid_a_stop_sign)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
