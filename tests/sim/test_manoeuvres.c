/* `auto` turns round, with reversing, where a road gives no room for one sweep. */
#include "support/drive.h"
#include "support/files.h"
#include "support/rig.h"

enum { EASTBOUND, U_TURN, WESTBOUND, ARC_POINTS = 13 };

/* A street along y = 0 that ends in a half circle at x = 0. */
static hp_map *dead_end(double width) {
    const double half = width / 2;
    hp_point middle[][2] = {{{-120, 0}, {0, 0}}, {{0, 0}, {-120, 0}}};
    hp_point kerbs[][2] = {{{-120, -half}, {0, -half}}, {{0, half}, {-120, half}}};
    hp_point pivot[ARC_POINTS] = {{0, 0}}, rim[ARC_POINTS];
    for (int i = 0; i < ARC_POINTS; i++)
        rim[i] = hp_times(hp_direction(HP_PI * i / (ARC_POINTS - 1) - HP_PI / 2), half);
    hp_lanelet lanelets[] = {{.id = 1,
                              .left = middle[0],
                              .right = kerbs[0],
                              .point_count = 2,
                              .successors = &(int){U_TURN},
                              .successor_count = 1,
                              .left_neighbor = {HP_NEIGHBOR_OPPOSITE, WESTBOUND}},
                             {.id = 2,
                              .left = pivot,
                              .right = rim,
                              .point_count = ARC_POINTS,
                              .successors = &(int){WESTBOUND},
                              .successor_count = 1},
                             {.id = 3,
                              .left = middle[1],
                              .right = kerbs[1],
                              .point_count = 2,
                              .left_neighbor = {HP_NEIGHBOR_OPPOSITE, EASTBOUND}}};
    hp_map *map = NULL;
    hp_error error;
    assert_ok(hp_map_create(&(hp_map_def){.lanelets = lanelets, .lanelet_count = 3}, &map, &error),
              &error);
    return map;
}

static hp_vehicle named(const char *name) {
    hp_vehicle vehicle;
    hp_error error;
    assert_ok(hp_vehicle_named(name, &vehicle, &error), &error);
    return vehicle;
}

static hp_vehicle sized(double length, double width, double wheelbase, double max_steer) {
    hp_vehicle vehicle = named("sedan");
    vehicle.length = length;
    vehicle.width = width;
    vehicle.front_axle = vehicle.rear_axle = wheelbase / 2;
    vehicle.max_steer = max_steer;
    vehicle.no_slip = true;
    return vehicle;
}

typedef struct trip {
    rig car;
    hp_map *map;
    hp_shape shape;
    hp_goal goal;
    int reversals;
} trip;

static void set_out(trip *self, hp_vehicle vehicle, double width) {
    *self = (trip){.map = dead_end(width), .shape = {.center = {-70, width / 4}, .radius = 1.2}};
    self->goal = (hp_goal){.shapes = &self->shape, .shape_count = 1};
    rig_start(&self->car,
              (hp_pilot_def){.map = self->map,
                             .vehicle = &vehicle,
                             .mission = {.start = {.x = -60, .y = -width / 4, .speed = 6},
                                         .goals = &self->goal,
                                         .goal_count = 1}});
}

/* Whether it gets to the goal. It touches nothing on the way. */
static bool drive_on(trip *self, double seconds) {
    rig *car = &self->car;
    for (long i = lround(seconds / RIG_PERIOD); i > 0; i--) {
        if (hp_goal_reached(&self->goal, NULL, &car->state)) return true;
        double before = car->state.speed;
        rig_step(car);
        self->reversals += car->state.speed < -0.1 && before >= -0.1;
        hp_box body = hp_footprint(&car->vehicle, car->state.x, car->state.y, car->state.yaw);
        assert_false(hp_map_blocks(self->map, &body));
        for (const hp_obstacle *it = car->obstacles; it < car->obstacles + car->obstacle_count;
             it++) {
            hp_box other =
                hp_box_at(it->pose.x, it->pose.y, it->pose.yaw, it->pose.length, it->pose.width);
            assert_at_least(hp_box_separation(&body, &other), 0.05);
        }
    }
    return false;
}

static void finish(trip *self) {
    rig_stop(&self->car);
    hp_map_destroy(self->map);
}

static void turn_round(hp_vehicle vehicle, double width, int most_reversals) {
    trip t;
    set_out(&t, vehicle, width);
    size_t memory = hp_pilot_memory(t.car.pilot);
    if (!drive_on(&t, 80)) fail_msg("in %g m: %s", width, t.car.status->reason);
    assert_between(t.reversals, 1, most_reversals);
    assert_near(t.car.state.y, width / 4, 0.5);
    assert_at_least(t.car.status->progress, 180);
    assert_int_equal(t.car.status->fallback_cycles, 0);
    assert_int_equal(hp_pilot_memory(t.car.pilot), memory);
    finish(&t);
}

TEST(cars_vans_and_buses_turn_round_at_dead_ends) {
    hp_vehicle van = sized(6, 2, 3.7, 0.65), bus = sized(12, 2.55, 6, 0.75);
    turn_round(named("bmw320i"), 6.4, 2);
    turn_round(named("sedan"), 6.5, 6);
    turn_round(named("sedan"), 8.5, 2);
    turn_round(van, 8, 3);
    turn_round(van, 11, 2);
    turn_round(bus, 15, 4);
    turn_round(bus, 19, 2);
}

TEST(a_bend_that_only_just_fits_the_line_is_no_trap) { turn_round(named("sedan"), 13.5, 3); }

TEST(a_street_narrower_than_the_vehicle_is_long_ends_in_a_stop_with_the_reason) {
    trip t;
    set_out(&t, named("bmw320i"), 4.4);
    assert_false(drive_on(&t, 50));
    assert_near(t.car.state.speed, 0, 0.01);
    assert_near(t.car.state.yaw, 0, 0.2);
    assert_contains(t.car.status->reason, "tighter than the vehicle can turn");
    finish(&t);
}

/* Up to where it has stopped for the turn. */
static void drive_to_the_end(trip *self) {
    set_out(self, named("bmw320i"), 7);
    while (self->car.state.speed > 1) assert_false(drive_on(self, 0.1));
}

static void add_road_user(rig *car, hp_obstacle_type type, hp_obstacle_pose pose) {
    pose.time = car->state.time;
    car->obstacles[car->obstacle_count++] = (hp_obstacle){.id = 1, .type = type, .pose = pose};
}

TEST(it_turns_round_in_front_of_a_car_that_has_queued_behind_it) {
    trip t;
    drive_to_the_end(&t);
    add_road_user(
        &t.car, HP_OBSTACLE_CAR,
        (hp_obstacle_pose){.x = t.car.state.x - 6.5, .y = -1.75, .length = 4.5, .width = 1.8});
    assert_true(drive_on(&t, 80));
    finish(&t);
}

TEST(it_does_not_set_off_while_a_cyclist_is_coming) {
    trip t;
    drive_to_the_end(&t);
    add_road_user(&t.car, HP_OBSTACLE_BICYCLE,
                  (hp_obstacle_pose){.x = t.car.state.x + 20,
                                     .y = 2.2,
                                     .yaw = HP_PI,
                                     .speed = 4,
                                     .length = 1.8,
                                     .width = 0.6});
    while (t.car.obstacles[0].pose.x > t.car.state.x + 2) {
        assert_false(drive_on(&t, 0.1));
        assert_near(t.car.state.yaw, 0, 0.15);
    }
    assert_true(drive_on(&t, 80));
    finish(&t);
}

TEST(an_acute_corner_whose_lane_swings_far_out_is_driven) {
    put_file(
        "corner.yaml",
        "format_version: 1\nego: {lanelet: in, s: 30}\ngoal: {lanelet: out}\nlanelets:\n"
        "  - {name: in, center: [[-60, 0], [0, 0]], width: 3.2, successors: [turn]}\n"
        "  - {name: turn, center: [[0, 0], [7, 0], [7.8, 1.4], [7, 2.6], [-1, 5]], width: 3.6,\n"
        "     successors: [out]}\n"
        "  - {name: out, center: [[-1, 5], [-51, 25]], width: 3.2}\n");
    dispose(drive_cleanly("corner.yaml", NULL));
}

int main(void) {
    enter_scratch("sim_manoeuvres");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cars_vans_and_buses_turn_round_at_dead_ends),
        cmocka_unit_test(a_bend_that_only_just_fits_the_line_is_no_trap),
        cmocka_unit_test(a_street_narrower_than_the_vehicle_is_long_ends_in_a_stop_with_the_reason),
        cmocka_unit_test(it_turns_round_in_front_of_a_car_that_has_queued_behind_it),
        cmocka_unit_test(it_does_not_set_off_while_a_cyclist_is_coming),
        cmocka_unit_test(an_acute_corner_whose_lane_swings_far_out_is_driven)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
