/* Predicting from the present: memory, cut-ins, forks, and the caller's own futures. */
#include "pilot/pilot.h"
#include "support/busy_road.h"
#include "support/check.h"

static hp_map *map;
static hp_pilot *pilot;

static void start_on(hp_map *road) {
    hp_error error;
    map = road;
    hp_pilot_def def = busy_road_pilot(map, NULL);
    def.planner = "reference";
    def.prediction = HP_PREDICT_LANE;
    assert_ok(hp_pilot_create(&def, &pilot, &error), &error);
}

static int finish(void **unused) {
    (void)unused;
    hp_pilot_destroy(pilot);
    hp_map_destroy(map);
    return 0;
}

static const hp_prediction *predict(double time, const hp_obstacle *obstacles, int count) {
    hp_pilot_plan(pilot, &(hp_state){.time = time, .x = 100}, obstacles, count);
    return hp_pilot_prediction(pilot);
}

static hp_obstacle car(double time, double x, double y, double yaw, double speed) {
    return (hp_obstacle){
        .id = 1, .type = HP_OBSTACLE_CAR, .pose = {time, x, y, yaw, speed, 4.5, 1.8}};
}

static hp_point place_at(const hp_prediction *prediction, int index, double time) {
    return hp_forecast_world_box(prediction, &prediction->forecasts[index],
                                 (int)lround(time / HP_STEP))
        .frame.origin;
}

TEST(one_that_flickers_under_new_ids_is_always_there_once_and_is_then_forgotten) {
    start_on(busy_road_map());
    for (int cycle = 0; cycle < 60; cycle++) {
        double time = cycle * HP_STEP;
        hp_obstacle seen = car(time, 120 + 2 * time, 0, 0, 2);
        seen.id = cycle;
        /* A pilot that is never asked for a command keeps no memory. */
        hp_pilot_step(pilot, &(hp_state){.time = time, .x = 100}, &seen,
                      cycle < 40 && cycle % 10 < 5);
        const hp_prediction *prediction = hp_pilot_prediction(pilot);
        if (cycle >= 45) continue;
        assert_int_equal(prediction->total, 1);
        assert_near(place_at(prediction, 0, 0).x, seen.pose.x, 0.01);
    }
    assert_int_equal(hp_pilot_prediction(pilot)->total, 0);
}

TEST(a_braking_car_is_predicted_to_stop_and_not_to_reverse) {
    start_on(busy_road_map());
    hp_obstacle braking = car(0, 120, 0, 0, 12);
    braking.accel = -8;
    const hp_prediction *prediction = predict(0, &braking, 1);
    assert_near(place_at(prediction, 0, 3).x, 129, 0.1);
}

TEST(a_cut_in_is_noticed_from_the_heading_and_a_wobble_is_not) {
    start_on(busy_road_map());
    for (int speed = 3; speed <= 27; speed += 6) {
        double time = 10 * speed;
        hp_obstacle wobbles = car(time, 115, -3.4, 0.1 / speed, speed);
        const hp_prediction *prediction = predict(time, &wobbles, 1);
        assert_int_equal(prediction->count, 1);
        assert_at_most(place_at(prediction, 0, 3).y, -3);
        hp_obstacle cuts_in = car(time + 5, 115, -3.2, 0.9 / speed, speed);
        assert_at_least(place_at(predict(time + 5, &cuts_in, 1), 0, 3).y, -1);
    }
}

/* One lane along y = 0, from which a quarter circle of radius 10 leaves to the right at x = 130. */
static hp_map *fork_map(void) {
    enum { POINTS = 9 };
    hp_point sides[][2] = {
        {{0, 2}, {130, 2}}, {{0, -2}, {130, -2}}, {{130, 2}, {400, 2}}, {{130, -2}, {400, -2}}};
    hp_point outer[POINTS], inner[POINTS];
    for (int i = 0; i < POINTS; i++) {
        hp_point way = hp_direction(HP_PI / 2 * (1 - (double)i / (POINTS - 1)));
        outer[i] = hp_moved((hp_point){130, -10}, way, 12);
        inner[i] = hp_moved((hp_point){130, -10}, way, 8);
    }
    hp_lanelet lanelets[] = {{.id = 1,
                              .left = sides[0],
                              .right = sides[1],
                              .point_count = 2,
                              .successors = (int[]){1, 2},
                              .successor_count = 2},
                             {.id = 2, .left = sides[2], .right = sides[3], .point_count = 2},
                             {.id = 3, .left = outer, .right = inner, .point_count = POINTS}};
    hp_map *made = NULL;
    hp_error error;
    assert_ok(hp_map_create(&(hp_map_def){.lanelets = lanelets, .lanelet_count = 3}, &made, &error),
              &error);
    return made;
}

TEST(a_fork_keeps_both_ways_unless_the_car_is_too_fast_to_turn) {
    start_on(fork_map());
    hp_obstacle slow = car(0, 124, 0, 0, 6);
    const hp_prediction *prediction = predict(0, &slow, 1);
    assert_int_equal(prediction->count, 2);
    assert_near(prediction->forecasts[0].probability + prediction->forecasts[1].probability, 1,
                1e-6);
    assert_near(place_at(prediction, 0, 3).y, 0, 0.01);
    assert_at_most(place_at(prediction, 1, 3).y, -4);
    hp_obstacle fast = car(5, 124, 0, 0, 20);
    assert_int_equal(predict(5, &fast, 1)->count, 1);
}

TEST(the_callers_unlikely_futures_come_after_the_likely_ones) {
    start_on(busy_road_map());
    hp_obstacle other = car(0, 120, 3.5, 0, 10);
    hp_obstacle_pose stays = car(3, 150, 3.5, 0, 10).pose, cuts_in = car(3, 150, 0, 0, 10).pose;
    hp_hypothesis futures[] = {{.probability = 0.05, .poses = &cuts_in, .pose_count = 1},
                               {.probability = 0.95, .poses = &stays, .pose_count = 1}};
    other.hypotheses = futures;
    other.hypothesis_count = 2;
    const hp_prediction *prediction = predict(0, &other, 1);
    assert_int_equal(prediction->count, 1);
    assert_int_equal(prediction->total, 2);
    assert_near(place_at(prediction, 0, 3).y, 3.5, 0.01);
    assert_near(place_at(prediction, 1, 1.5).y, 1.75, 0.01);
}

TEST(a_speed_that_the_positions_contradict_is_corrected) {
    start_on(busy_road_map());
    const double reported[] = {10, 10.5, 13}, believed[] = {10, 10.5, 10.7};
    for (int k = 0; k < HP_COUNT(reported); k++) {
        const hp_prediction *prediction = NULL;
        for (int i = 0; i <= 30; i++) {
            hp_obstacle ahead = car(20 * k + 0.1 * i, 110 + i, 0, 0, reported[k]);
            prediction = predict(ahead.pose.time, &ahead, 1);
        }
        assert_near(prediction->forecasts[0].obstacle.pose.speed, believed[k], 0.05);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(
            one_that_flickers_under_new_ids_is_always_there_once_and_is_then_forgotten, finish),
        cmocka_unit_test_teardown(a_braking_car_is_predicted_to_stop_and_not_to_reverse, finish),
        cmocka_unit_test_teardown(a_cut_in_is_noticed_from_the_heading_and_a_wobble_is_not, finish),
        cmocka_unit_test_teardown(a_fork_keeps_both_ways_unless_the_car_is_too_fast_to_turn,
                                  finish),
        cmocka_unit_test_teardown(the_callers_unlikely_futures_come_after_the_likely_ones, finish),
        cmocka_unit_test_teardown(a_speed_that_the_positions_contradict_is_corrected, finish)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
