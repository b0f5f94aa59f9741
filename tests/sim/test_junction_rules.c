/* The rules at junctions, in closed loop. The vehicle comes from the west to a crossroads. */
#include "support/street_trip.h"

static const double LINE = -7, HALF_LANE = 1.75;
static const hp_point STRAIGHT_ON = {40, -1.75}, TO_THE_LEFT = {1.75, 40};

static const hp_run *approach(double speed, hp_point to) {
    return make_trip(-70, -HALF_LANE, speed, to);
}

/* A car on an approach, this far from the middle. */
static hp_obstacle_pose coming(int from, double distance, double speed) {
    double yaw = from * HP_PI / 2 / FROM_SOUTH;
    hp_frame arm = hp_frame_at(0, 0, yaw);
    hp_point at = hp_from_frame(&arm, (hp_point){-distance, -HALF_LANE});
    return car_at(at.x, at.y, yaw, speed);
}

static void set_priorities(hp_priority west_east, hp_priority south_north) {
    streets.rules[FROM_WEST].priority = streets.rules[FROM_EAST].priority = west_east;
    streets.rules[FROM_SOUTH].priority = streets.rules[FROM_NORTH].priority = south_north;
}

/* A car that gets to the middle about when the vehicle would. The vehicle lets it go first. */
static void assert_gives_way(int from, hp_point to, const char *reason) {
    const double arrivals[] = {5.5, 6.5, 7.2};
    for (int i = 0; i < HP_COUNT(arrivals); i++) {
        add_user(HP_OBSTACLE_CAR, coming(from, 11 * arrivals[i], 11));
        const hp_run *run = approach(12, to);
        assert_between(passing(run, 0)->time, arrivals[i] + 0.5, arrivals[i] + 6);
        assert_at_least(run->summary.min_clearance, 1);
        assert_decided(run, reason);
    }
}

/* A car comes up at speed, and brakes late for its line. The vehicle hardly slows. */
static void assert_goes_first(int from) {
    for (int late = 0; late < 2; late++) {
        double speed = 10, decel = 2.5, brakes_at = 3.2 + late;
        double distance = -LINE + HALF_CAR + 0.5 + speed * brakes_at + speed * speed / (2 * decel);
        add_user_with(HP_OBSTACLE_CAR, coming(from, distance, speed),
                      &(speed_change){brakes_at, decel, 0}, 1);
        assert_at_least(least_speed(approach(12, STRAIGHT_ON), -70, 10), 10);
    }
}

/* ---- Lights ---- */

TEST(it_waits_at_red_and_leaves_on_green) {
    EACH_SPEED(speed) {
        crossroads();
        add_light(FROM_WEST, HP_LIGHT_RED, 0);
        const hp_run *run = approach(speed, STRAIGHT_ON);
        assert_between(sample_at(run, 29)->x + HALF_CAR, LINE - 2, LINE);
        assert_between(passing(run, LINE)->time, 30, 32.5);
    }
}

TEST(an_arrow_binds_only_its_own_turn) {
    crossroads();
    add_light(FROM_WEST, HP_LIGHT_GREEN, 0);
    add_light(FROM_WEST, HP_LIGHT_RED, HP_TURN_LEFT);
    assert_at_least(passing(approach(10, TO_THE_LEFT), LINE)->time, 30);
    assert_at_most(passing(approach(10, STRAIGHT_ON), LINE)->time, 7);
}

TEST(it_stops_on_yellow_only_if_ordinary_braking_will_do) {
    crossroads();
    add_light(FROM_WEST, HP_LIGHT_YELLOW, 0);
    assert_at_least(passing(make_trip(-45, -HALF_LANE, 12, STRAIGHT_ON), LINE)->time, 30);
    assert_at_least(least_speed(make_trip(-25, -HALF_LANE, 12, STRAIGHT_ON), -25, 10), 11);
}

TEST(a_known_cycle_is_read_ahead_and_the_reason_says_so) {
    static const hp_light_phase phases[] = {{HP_LIGHT_GREEN, 4.5}, {HP_LIGHT_RED, 30}};
    crossroads();
    add_light(FROM_WEST, HP_LIGHT_GREEN, 0);
    streets.lights[0].phases = phases;
    const hp_run *run = approach(12, STRAIGHT_ON);
    assert_at_least(passing(run, LINE)->time, 34.5);
    assert_event(run, "stopping", "the light will turn red");
}

TEST(a_bumper_just_over_the_line_waits_for_green) {
    for (int i = 0; i < 3; i++) {
        crossroads();
        add_light(FROM_WEST, HP_LIGHT_RED, 0);
        double x = LINE - HALF_CAR + 0.1 + 0.4 * i;
        assert_near(sample_at(make_trip(x, -HALF_LANE, 0, STRAIGHT_ON), 29.5)->x, x, 0.15);
    }
}

TEST(a_light_on_the_last_lanelet_is_obeyed) {
    EACH_SPEED(speed) {
        road(1);
        add_light(1, HP_LIGHT_RED, 0);
        streets.lanelets[1].has_stop_line = true;
        streets.lanelets[1].stop_line = (hp_segment){{80, -HALF_LANE}, {80, HALF_LANE}};
        assert_at_least(passing(make_trip(10, 0, speed, (hp_point){110, 0}), 80)->time, 30);
    }
}

TEST(traffic_at_a_red_light_is_expected_to_stop) {
    crossroads();
    add_light(FROM_WEST, HP_LIGHT_GREEN, 0);
    add_light(FROM_SOUTH, HP_LIGHT_RED, 0);
    assert_goes_first(FROM_SOUTH);
}

/* ---- Signs and the right of way ---- */

TEST(it_comes_to_rest_at_a_stop_sign) {
    EACH_SPEED(speed) {
        crossroads();
        set_priorities(HP_PRIORITY_STOP, HP_PRIORITY_MAIN_ROAD);
        const hp_run *run = approach(speed, STRAIGHT_ON);
        assert_at_most(least_speed(run, LINE - 3, LINE), 0.05);
        assert_at_most(passing(run, LINE + 1)->time - passing(run, LINE - 3)->time, 5);
    }
}

TEST(at_an_all_way_stop_the_first_to_stop_goes_first) {
    const double at_line = -LINE + HALF_CAR + 0.5;
    crossroads();
    set_priorities(HP_PRIORITY_ALL_WAY_STOP, HP_PRIORITY_ALL_WAY_STOP);
    double alone = passing(approach(10, STRAIGHT_ON), LINE + 1)->time;

    /* It comes from the left, so nothing else would let it go first. */
    add_user_with(HP_OBSTACLE_CAR, coming(FROM_NORTH, at_line, 0),
                  &(speed_change){alone - 1, 2, 10}, 1);
    const hp_run *run = approach(10, STRAIGHT_ON);
    assert_decided(run, "stopped first");
    assert_between(passing(run, LINE + 1)->time, alone + 2, alone + 7);

    /* It comes from the right, and is still rolling up to its line. */
    add_user_with(HP_OBSTACLE_CAR, coming(FROM_SOUTH, at_line + 25 + 10 * (alone - 3), 10),
                  &(speed_change){alone - 3, 2, 0}, 1);
    assert_near(passing(approach(10, STRAIGHT_ON), LINE + 1)->time, alone, 0.3);
}

TEST(a_give_way_sign_overrules_right_before_left) {
    crossroads();
    set_priorities(HP_PRIORITY_GIVE_WAY, HP_PRIORITY_UNKNOWN);
    assert_gives_way(FROM_NORTH, STRAIGHT_ON, "a sign says to give way");
    set_priorities(HP_PRIORITY_UNKNOWN, HP_PRIORITY_GIVE_WAY);
    assert_goes_first(FROM_SOUTH);
}

TEST(a_priority_road_overrules_right_before_left) {
    crossroads();
    set_priorities(HP_PRIORITY_UNKNOWN, HP_PRIORITY_MAIN_ROAD);
    assert_gives_way(FROM_NORTH, STRAIGHT_ON, "has the right of way");
    set_priorities(HP_PRIORITY_MAIN_ROAD, HP_PRIORITY_UNKNOWN);
    assert_goes_first(FROM_SOUTH);
}

TEST(a_right_of_way_that_the_map_states_is_given) {
    const int straight_from_north = FROM_NORTH + 2;
    crossroads();
    streets.rules[FROM_WEST + 2].yields_to = &straight_from_north;
    streets.rules[FROM_WEST + 2].yield_count = 1;
    assert_gives_way(FROM_NORTH, STRAIGHT_ON, "has the right of way");
}

TEST(traffic_from_the_right_goes_first) {
    crossroads();
    set_priorities(HP_PRIORITY_RIGHT_BEFORE_LEFT, HP_PRIORITY_RIGHT_BEFORE_LEFT);
    assert_gives_way(FROM_SOUTH, STRAIGHT_ON, "the side that has priority");
    assert_goes_first(FROM_NORTH);
}

TEST(traffic_on_a_roundabout_goes_first) {
    crossroads();
    streets.rules[FROM_NORTH].roundabout = streets.rules[FROM_NORTH + 2].roundabout = true;
    assert_gives_way(FROM_NORTH, STRAIGHT_ON, "is on the roundabout");
}

TEST(a_left_turn_waits_for_oncoming_traffic) {
    crossroads();
    set_priorities(HP_PRIORITY_MAIN_ROAD, HP_PRIORITY_GIVE_WAY);
    assert_gives_way(FROM_EAST, TO_THE_LEFT, "crosses oncoming traffic");
}

TEST(it_takes_the_first_fair_gap_in_a_stream) {
    for (int gap = 8; gap <= 10; gap++) {
        crossroads();
        set_priorities(HP_PRIORITY_GIVE_WAY, HP_PRIORITY_MAIN_ROAD);
        for (int i = 0; i < 6; i++) {
            double arrival = 5 + 2.5 * i + (i > 3 ? gap - 2.5 : 0);
            add_user(HP_OBSTACLE_CAR, coming(FROM_SOUTH, 8 * arrival, 8));
        }
        assert_between(passing(approach(12, STRAIGHT_ON), 0)->time, 13, 11 + gap);
    }
}

TEST(it_breaks_a_stand_off) {
    crossroads();
    set_priorities(HP_PRIORITY_RIGHT_BEFORE_LEFT, HP_PRIORITY_RIGHT_BEFORE_LEFT);
    add_user(HP_OBSTACLE_CAR, coming(FROM_SOUTH, 10, 0));
    assert_at_most(passing(approach(10, STRAIGHT_ON), 0)->time, 15);
}

TEST(it_does_not_wait_for_one_who_only_creeps) {
    crossroads();
    set_priorities(HP_PRIORITY_ALL_WAY_STOP, HP_PRIORITY_ALL_WAY_STOP);
    add_user(HP_OBSTACLE_CAR, coming(FROM_SOUTH, -LINE + HALF_CAR, 0.02));
    assert_at_most(passing(approach(10, STRAIGHT_ON), 0)->time, 18);
}

/* The car swerves towards the vehicle from behind, as in a lane change, and then keeps its lane. */
TEST(a_guess_does_not_chase_it_over_a_red_light) {
    for (int speed = 5; speed <= 9; speed += 2) {
        road(2);
        add_light(1, HP_LIGHT_RED, 0);
        streets.lanelets[1].has_stop_line = true;
        streets.lanelets[1].stop_line = (hp_segment){{80, -HALF_LANE}, {80, HALF_LANE}};
        int id = add_user(HP_OBSTACLE_CAR, car_at(62 - 4.6 * speed, -WIDTH + 0.3, 0, speed));
        for (int i = 35; i < 45; i++) street_trip.poses[id][i].yaw = 0.2;
        const hp_run *run = make_trip(77, 0, 0, (hp_point){110, 0});
        assert_at_most(sample_at(run, 29)->x + HALF_CAR, 80);
    }
}

TEST(a_car_that_is_lost_from_sight_at_its_red_light_is_not_carried_on) {
    for (int lost_at = 38; lost_at <= 46; lost_at += 4) {
        crossroads();
        add_light(FROM_WEST, HP_LIGHT_GREEN, 0);
        add_light(FROM_SOUTH, HP_LIGHT_RED, 0);
        int id = add_user(HP_OBSTACLE_CAR, coming(FROM_SOUTH, 12 + 0.7 * lost_at, 7));
        street_trip.users[id].pose_count = lost_at;
        assert_at_least(least_speed(approach(12, STRAIGHT_ON), -70, 10), 11);
    }
}

TEST(it_turns_wide_round_someone_who_waits_at_the_corner) {
    EACH_SPEED(speed) {
        crossroads();
        streets.rules[add_lane(-60, -5.6, -6, -5.6)].kind = HP_LANE_PAVEMENT;
        add_user(HP_OBSTACLE_PEDESTRIAN, walker_at(-4.3, -4.3, 0, 0));
        const hp_run *run = approach(speed, (hp_point){-HALF_LANE, -40});
        assert_at_least(run->summary.min_clearance, 0.4);
        assert_true(isnan(event_time(run, "manoeuvre")));
    }
}

/* ---- Queues ---- */

TEST(it_keeps_out_of_a_junction_that_it_cannot_clear) {
    EACH_SPEED(speed) {
        crossroads();
        set_priorities(HP_PRIORITY_MAIN_ROAD, HP_PRIORITY_GIVE_WAY);
        add_light(FROM_WEST + 1, HP_LIGHT_RED, 0);
        streets.lanelets[FROM_WEST + 1].has_stop_line = true;
        streets.lanelets[FROM_WEST + 1].stop_line = (hp_segment){{13, -WIDTH}, {13, 0}};
        add_waiting_car(10, -HALF_LANE, 0, 30);
        assert_between(passing(approach(speed, STRAIGHT_ON), LINE)->time, 30, 35);
    }
}

TEST(it_joins_the_queue_at_a_red_light) {
    for (int cars = 1; cars <= 7; cars += 3) {
        crossroads();
        add_light(FROM_WEST, HP_LIGHT_RED, 0);
        for (int i = 0; i < cars; i++) add_waiting_car(-10 - 7 * i, -HALF_LANE, 0, 30.5 + i);
        assert_at_most(furthest_y(make_trip(-120, -HALF_LANE, 12, STRAIGHT_ON), 1), -1.2);
    }
}

TEST(with_short_sight_it_still_waits_at_the_line_for_oncoming_traffic) {
    for (int distance = 100; distance <= 130; distance += 10) {
        crossroads();
        set_priorities(HP_PRIORITY_MAIN_ROAD, HP_PRIORITY_GIVE_WAY);
        add_user(HP_OBSTACLE_CAR, coming(FROM_EAST, distance, 14));
        street_trip.setting = "sensor.range=100";
        const hp_run *run = make_trip(-100, -HALF_LANE, 14, TO_THE_LEFT);
        assert_at_most(sample_at(run, (distance - 20) / 14.0)->x + HALF_CAR, LINE);
        assert_at_most(run->summary.max_decel, 3.5);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_waits_at_red_and_leaves_on_green),
        cmocka_unit_test(an_arrow_binds_only_its_own_turn),
        cmocka_unit_test(it_stops_on_yellow_only_if_ordinary_braking_will_do),
        cmocka_unit_test(a_known_cycle_is_read_ahead_and_the_reason_says_so),
        cmocka_unit_test(a_bumper_just_over_the_line_waits_for_green),
        cmocka_unit_test(a_light_on_the_last_lanelet_is_obeyed),
        cmocka_unit_test(traffic_at_a_red_light_is_expected_to_stop),
        cmocka_unit_test(it_comes_to_rest_at_a_stop_sign),
        cmocka_unit_test(at_an_all_way_stop_the_first_to_stop_goes_first),
        cmocka_unit_test(a_give_way_sign_overrules_right_before_left),
        cmocka_unit_test(a_priority_road_overrules_right_before_left),
        cmocka_unit_test(a_right_of_way_that_the_map_states_is_given),
        cmocka_unit_test(traffic_from_the_right_goes_first),
        cmocka_unit_test(traffic_on_a_roundabout_goes_first),
        cmocka_unit_test(a_left_turn_waits_for_oncoming_traffic),
        cmocka_unit_test(it_takes_the_first_fair_gap_in_a_stream),
        cmocka_unit_test(it_breaks_a_stand_off),
        cmocka_unit_test(it_does_not_wait_for_one_who_only_creeps),
        cmocka_unit_test(a_guess_does_not_chase_it_over_a_red_light),
        cmocka_unit_test(a_car_that_is_lost_from_sight_at_its_red_light_is_not_carried_on),
        cmocka_unit_test(it_turns_wide_round_someone_who_waits_at_the_corner),
        cmocka_unit_test(it_keeps_out_of_a_junction_that_it_cannot_clear),
        cmocka_unit_test(it_joins_the_queue_at_a_red_light),
        cmocka_unit_test(with_short_sight_it_still_waits_at_the_line_for_oncoming_traffic)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
