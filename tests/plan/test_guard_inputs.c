/* Seeded properties of the guard through the public API: what it is told may be late, degenerate or
 * on another clock, and it must still refuse what hits. */
#include "hairpin/custom.h"
#include "math/random.h"
#include "support/busy_road.h"
#include "support/rig.h"

enum { CASES = 200 };
static const double EDGE = 5.25; /* of the busy road, m */

static hp_map *map;

/* Straight on at the speed that `user` points to, reached at 2 m/s². */
static bool drive_straight(void *user, const hp_plan_request *request, hp_trajectory *trajectory) {
    double wanted = *(double *)user;
    for (int i = 0; i < 40; i++) {
        double lack = wanted - trajectory->points[trajectory->count - 1].speed;
        hp_request_extend(request, trajectory, hp_clamp(lack / 0.1, -2, 2), 0, wanted < 0);
    }
    return true;
}

/* The guard's verdict on going straight from x = 100 at time 10. */
static hp_fault verdict(double speed, double wanted, const hp_obstacle *obstacles, int count,
                        hp_prediction_mode mode) {
    hp_pilot_def def = busy_road_pilot(map, NULL);
    hp_custom_planner planner = {.plan = drive_straight, .user = &wanted, .horizon = 4};
    def.custom_planner = &planner;
    def.prediction = mode;
    def.mission.start = (hp_state){.time = 10, .x = 100, .speed = speed};
    hp_pilot *pilot = NULL;
    hp_error error;
    assert_ok(hp_pilot_create(&def, &pilot, &error), &error);
    hp_pilot_plan(pilot, &def.mission.start, obstacles, count);
    hp_fault fault = hp_pilot_get_status(pilot)->fault;
    hp_pilot_destroy(pilot);
    return fault;
}

static hp_obstacle car_at(double time, double x, double y, double yaw, double speed) {
    return (hp_obstacle){
        .id = 1, .type = HP_OBSTACLE_CAR, .pose = {time, x, y, yaw, speed, 4.5, 1.8}};
}

/* The report of the same steady motion `age` earlier, by small steps. */
static hp_obstacle reported_late(hp_obstacle car, double age) {
    enum { STEPS = 1000 };
    double step = -age / STEPS;
    for (int i = 0; i < STEPS; i++) {
        double speed = car.pose.speed + car.accel * step / 2;
        double yaw = car.pose.yaw + car.yaw_rate * step / 2;
        car.pose.x += speed * cos(yaw) * step;
        car.pose.y += speed * sin(yaw) * step;
        car.pose.speed += car.accel * step;
        car.pose.yaw += car.yaw_rate * step;
    }
    car.pose.time -= age;
    return car;
}

TEST(a_late_report_of_a_braking_or_turning_car_gives_the_verdict_of_a_fresh_one) {
    int refused = 0;
    for (int seed = 0; seed < CASES; seed++) {
        hp_random random = {(uint64_t)seed};
        double speed = hp_random_uniform(&random, 8, 25);
        hp_obstacle car = car_at(10, 106 + hp_random_uniform(&random, 0, 3 * speed),
                                 seed % 2 ? 3.5 : 0, 0, hp_random_uniform(&random, 5, speed));
        car.accel = hp_random_uniform(&random, -8, 0);
        car.yaw_rate = seed % 2 ? hp_random_uniform(&random, -0.4, 0) : 0;
        hp_obstacle late = reported_late(car, hp_random_uniform(&random, 0.1, 0.5));
        hp_prediction_mode mode = seed % 4 < 2 ? HP_PREDICT_LANE : HP_PREDICT_CONSTANT;
        hp_fault fresh = verdict(speed, speed, &car, 1, mode);
        assert_int_equal(verdict(speed, speed, &late, 1, mode), fresh);
        refused += fresh == HP_FAULT_COLLISION;
    }
    assert_between(refused, 0.15 * CASES, 0.85 * CASES);
}

TEST(an_obstacle_with_no_length_or_width_is_still_in_the_way) {
    for (int seed = 0; seed < CASES; seed++) {
        hp_random random = {(uint64_t)seed};
        hp_obstacle point =
            car_at(10, hp_random_uniform(&random, 108, 120), hp_random_uniform(&random, -0.5, 0.5),
                   0, seed % 5 ? hp_random_uniform(&random, 0, 4) : 0);
        point.accel = hp_random_uniform(&random, -6, -1);
        if (seed % 3 != 0) point.pose.length = 0;
        if (seed % 3 != 1) point.pose.width = 0;
        assert_int_equal(
            verdict(15, 15, &point, 1, seed % 2 ? HP_PREDICT_LANE : HP_PREDICT_CONSTANT),
            HP_FAULT_COLLISION);
    }
}

TEST(no_field_that_is_not_a_number_reads_as_clear) {
    hp_obstacle car = car_at(10, 120, 0, 0, 2);
    double *fields[] = {&car.pose.time,  &car.pose.x,      &car.pose.y,     &car.pose.yaw,
                        &car.pose.speed, &car.pose.length, &car.pose.width, &car.accel,
                        &car.yaw_rate,   &car.mass};
    const double wrong[] = {NAN, INFINITY};
    for (int i = 0; i < HP_COUNT(fields); i++)
        for (int k = 0; k < HP_COUNT(wrong); k++) {
            double kept = *fields[i];
            *fields[i] = wrong[k];
            assert_int_equal(verdict(15, 15, &car, 1, HP_PREDICT_LANE), HP_FAULT_BAD_OBSTACLE);
            *fields[i] = kept;
        }
}

TEST(it_never_reverses_into_what_comes_up_from_behind) {
    static const hp_obstacle_type types[] = {HP_OBSTACLE_PEDESTRIAN, HP_OBSTACLE_BICYCLE,
                                             HP_OBSTACLE_CAR};
    for (int seed = 0; seed < CASES; seed++) {
        hp_random random = {(uint64_t)seed};
        hp_obstacle other = car_at(10, 0, hp_random_uniform(&random, -0.5, 0.5), 0,
                                   hp_random_uniform(&random, 0.3, 2));
        other.type = types[seed % 3];
        if (other.type != HP_OBSTACLE_CAR) other.pose.length = other.pose.width = 0.6;
        other.pose.x = 97.5 - other.pose.length / 2 - hp_random_uniform(&random, 0.3, 3);
        hp_prediction_mode mode = seed % 2 ? HP_PREDICT_LANE : HP_PREDICT_CONSTANT;
        assert_int_equal(verdict(0, -1.5, &other, 1, mode), HP_FAULT_COLLISION);
        assert_int_equal(verdict(0, 5, &other, 1, mode), HP_FAULT_NONE);
    }
}

TEST(a_body_over_the_edge_drives_back_without_braking) {
    for (int seed = 0; seed < 12; seed++) {
        hp_random random = {(uint64_t)seed};
        hp_vehicle vehicle;
        hp_vehicle_named(NULL, &vehicle, NULL);
        hp_pilot_def def = busy_road_pilot(map, NULL);
        def.planner = "auto";
        rig car;
        rig_start(&car, def);
        /* It is put there after the start, as a localiser or a gust would. */
        double y = EDGE - vehicle.width / 2 + hp_random_uniform(&random, 0.005, 0.15);
        car.state.y = seed % 2 ? y : -y;
        car.state.speed = seed % 3 ? hp_random_uniform(&random, 2, 15) : 0;
        car.plant = hp_plant_create(false, &car.vehicle, &car.state, &car.arena);
        rig_drive(&car, 8);
        assert_at_most(fabs(car.state.y), 3.8);
        assert_at_least(car.state.speed, 8);
        assert_at_most(car.most_decel, 2);
        rig_stop(&car);
    }
}

TEST(an_overlap_with_the_edge_may_not_grow) {
    hp_vehicle vehicle;
    hp_vehicle_named(NULL, &vehicle, NULL);
    for (int side = -1; side <= 1; side += 2) {
        double speed = 10;
        hp_pilot_def def = busy_road_pilot(map, NULL);
        hp_custom_planner planner = {.plan = drive_straight, .user = &speed, .horizon = 4};
        def.custom_planner = &planner;
        hp_pilot *pilot = NULL;
        assert_int_equal(hp_pilot_create(&def, &pilot, NULL), HP_OK);
        hp_state state = {
            .x = 100, .y = EDGE - vehicle.width / 2 + 0.02, .yaw = 0.01 * side, .speed = speed};
        hp_pilot_plan(pilot, &state, NULL, 0);
        assert_int_equal(hp_pilot_get_status(pilot)->fault,
                         side > 0 ? HP_FAULT_OFF_ROAD : HP_FAULT_NONE);
        hp_pilot_destroy(pilot);
    }
}

static void start_towards_barrier(rig *car, double stamp) {
    hp_pilot_def def = busy_road_pilot(map, NULL);
    def.planner = "auto";
    rig_start(car, def);
    car->obstacles[0] =
        (hp_obstacle){.id = 5, .type = HP_OBSTACLE_FIXED, .pose = {stamp, 170, 0, 0, 0, 1, 11}};
}

TEST(stamps_that_keep_ahead_are_a_named_fault_and_the_barrier_is_not_hit) {
    static const double leads[] = {0.5, 3, 37, 3600, 1.7e9};
    for (int i = 0; i < 2 * HP_COUNT(leads); i++) {
        rig car;
        start_towards_barrier(&car, 0);
        bool named = false;
        for (int step = 0; step < 400; step++) {
            hp_obstacle barrier = car.obstacles[0];
            barrier.pose.time = car.state.time + leads[i / 2];
            if (i % 2) barrier.id = step; /* under a new id each time */
            rig_move(&car, hp_pilot_step(car.pilot, &car.state, &barrier, 1));
            named |= car.status->fault == HP_FAULT_OBSTACLE_CLOCK;
        }
        assert_true(named);
        assert_at_most(car.state.x, 167);
        rig_stop(&car);
    }
}

TEST(an_obstacle_that_is_yet_to_appear_is_no_fault) {
    static const double appears[] = {2, 37};
    for (int i = 0; i < HP_COUNT(appears); i++) {
        rig car;
        start_towards_barrier(&car, appears[i]);
        for (int step = 0; step < 500; step++) {
            rig_move(&car, hp_pilot_step(car.pilot, &car.state, car.obstacles, 1));
            assert_int_equal(car.status->fault, HP_FAULT_NONE);
        }
        assert_true(i == 0 ? car.state.x < 167 : car.state.x > 240);
        rig_stop(&car);
    }
}

/* Every lane has a car coming the other way. */
TEST(when_contact_cannot_be_avoided_it_brakes_fully) {
    for (int seed = 0; seed < CASES / 4; seed++) {
        hp_random random = {(uint64_t)seed};
        double speed = hp_random_uniform(&random, 8, 25),
               theirs = hp_random_uniform(&random, 5, 20);
        double x = 105 + (speed + theirs) * hp_random_uniform(&random, 0.3, 0.9);
        hp_obstacle cars[4];
        for (int i = 0; i < HP_COUNT(cars); i++) {
            cars[i] = car_at(0, x, 2.7 * (i - 1.5), HP_PI, theirs);
            cars[i].id = i;
        }
        hp_pilot_def def = busy_road_pilot(map, NULL);
        def.planner = seed % 2 ? "auto" : "reference";
        def.prediction = HP_PREDICT_CONSTANT;
        def.mission.start.speed = def.mission.cruise_speed = speed;
        hp_pilot *pilot = NULL;
        assert_int_equal(hp_pilot_create(&def, &pilot, NULL), HP_OK);
        hp_pilot_plan(pilot, &def.mission.start, cars, HP_COUNT(cars));
        assert_int_equal(hp_pilot_get_status(pilot)->source, HP_SOURCE_EMERGENCY);
        assert_at_most(hp_pilot_get_trajectory(pilot)->points[5].speed, speed - 0.5 * 7);
        hp_pilot_destroy(pilot);
    }
}

int main(void) {
    map = busy_road_map();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            a_late_report_of_a_braking_or_turning_car_gives_the_verdict_of_a_fresh_one),
        cmocka_unit_test(an_obstacle_with_no_length_or_width_is_still_in_the_way),
        cmocka_unit_test(no_field_that_is_not_a_number_reads_as_clear),
        cmocka_unit_test(it_never_reverses_into_what_comes_up_from_behind),
        cmocka_unit_test(a_body_over_the_edge_drives_back_without_braking),
        cmocka_unit_test(an_overlap_with_the_edge_may_not_grow),
        cmocka_unit_test(stamps_that_keep_ahead_are_a_named_fault_and_the_barrier_is_not_hit),
        cmocka_unit_test(an_obstacle_that_is_yet_to_appear_is_no_fault),
        cmocka_unit_test(when_contact_cannot_be_avoided_it_brakes_fully)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    hp_map_destroy(map);
    return failed;
}
