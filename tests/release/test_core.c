/* A program of release 6131571: compiled with its headers, and run with today's libhairpin.so. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <hairpin/hairpin.h>

#include "support/check.h"

static const double PERIOD = 0.02; /* s, pilot.control_period */

static hp_vehicle kinematic_car(void) {
    hp_vehicle vehicle;
    assert_int_equal(hp_vehicle_named("bmw320i", &vehicle, NULL), HP_OK);
    vehicle.no_slip = true;
    vehicle.steer_dead_time = vehicle.steer_lag = vehicle.accel_lag = 0;
    return vehicle;
}

static void move(hp_state *car, const hp_vehicle *vehicle, hp_command command) {
    double speed = fmax(car->speed + command.accel * PERIOD, 0);
    car->accel = (speed - car->speed) / PERIOD;
    car->speed = speed;
    car->steer = command.steer;
    car->yaw_rate = speed * tan(car->steer) / (vehicle->front_axle + vehicle->rear_axle);
    car->lateral_speed = vehicle->rear_axle * car->yaw_rate;
    car->x += (speed * cos(car->yaw) - car->lateral_speed * sin(car->yaw)) * PERIOD;
    car->y += (speed * sin(car->yaw) + car->lateral_speed * cos(car->yaw)) * PERIOD;
    car->yaw += car->yaw_rate * PERIOD;
    car->time += PERIOD;
}

TEST(the_defaults_fill_the_old_struct_and_no_more) {
    struct {
        hp_settings settings;
        char after[64];
    } room;
    memset(&room, 0x5a, sizeof room);
    hp_settings_default(&room.settings);
    for (size_t i = 0; i < sizeof room.after; i++) assert_int_equal(room.after[i], 0x5a);

    /* Settings that are newer than this program get their defaults too, and a copy keeps them. */
    hp_settings copy = room.settings;
    hp_error error;
    assert_ok(hp_settings_check(&copy, &error), &error);
    hp_setting setting;
    for (int i = 0; hp_setting_at(i, &setting); i++) {
        assert_at_most((double)setting.offset, (double)(sizeof copy - sizeof(double)));
        assert_near(hp_settings_get(&copy, &setting), setting.value, 0);
    }
    copy.train.max_episodes = 77;
    assert_ok(hp_setting_find("train.max_episodes", &setting, &error), &error);
    assert_near(hp_settings_get(&copy, &setting), 77, 0);
}

/* Two lanelets in a row, with a light at x = 60 that is red for the first 12 s. */
static hp_map *road_with_light(void) {
    static const hp_point left[] = {{0, 2}, {60, 2}, {300, 2}};
    static const hp_point right[] = {{0, -2}, {60, -2}, {300, -2}};
    const hp_light_phase phases[] = {{HP_LIGHT_RED, 12}, {HP_LIGHT_GREEN, 100}};
    const hp_lanelet lanelets[] = {
        {.id = 1,
         .left = left,
         .right = right,
         .point_count = 2,
         .successor_count = 1,
         .successors = &(int){1},
         .speed_limit = 8,
         .lights = &(int){0},
         .light_count = 1},
        {.id = 2, .left = left + 1, .right = right + 1, .point_count = 2}};
    hp_map_def def = {.lanelets = lanelets,
                      .lanelet_count = 2,
                      .lights = &(hp_light){.phases = phases, .phase_count = 2},
                      .light_count = 1};
    hp_map *map = NULL;
    hp_error error;
    assert_ok(hp_map_create(&def, &map, &error), &error);
    return map;
}

static void count_mark(void *marks, const hp_mark *mark) {
    assert_non_null(mark->layer);
    assert_in_range(mark->kind, HP_MARK_LINE, HP_MARK_LABEL);
    assert_in_range(mark->view, HP_VIEW_WORLD, HP_VIEW_DISTANCE_TIME);
    ++*(int *)marks;
}

/* Where the front is at 11.9 s. The run must go on to its goal, under the speed limit. */
static double drive_past_light(const hp_settings *settings, const hp_allocator *allocator) {
    hp_map *map = road_with_light();
    hp_vehicle vehicle = kinematic_car();
    hp_state car = {.x = 10, .speed = 8};
    hp_goal goal = {.shapes = &(hp_shape){.center = {120, 0}, .radius = 3}, .shape_count = 1};
    hp_pilot_def def = {.map = map,
                        .vehicle = &vehicle,
                        .settings = settings,
                        .mission = {.start = car, .goals = &goal, .goal_count = 1},
                        .allocator = allocator};
    hp_pilot *pilot = NULL;
    hp_error error;
    assert_ok(hp_pilot_create(&def, &pilot, &error), &error);
    int marks = 0;
    hp_pilot_set_recorder(pilot, &(hp_recorder){.draw = count_mark, .user = &marks});
    double front = 0;
    while (!hp_goal_reached(&goal, map, &car)) {
        move(&car, &vehicle, hp_pilot_step(pilot, &car, NULL, 0));
        if (car.time < 11.9) front = car.x + vehicle.length / 2;
        assert_at_most(car.time, 40);
        assert_at_most(car.speed, 8.3);
    }
    assert_true(marks > 0);
    assert_int_equal(hp_pilot_get_status(pilot)->fallback_cycles, 0);
    assert_near(hp_pilot_get_trajectory(pilot)->points[0].x, car.x, 2);
    hp_pilot_destroy(pilot);
    hp_map_destroy(map);
    return front;
}

TEST(a_pilot_obeys_the_old_map_and_settings) {
    hp_settings settings;
    hp_settings_default(&settings);
    /* The size that the release's own example sets aside. */
    hp_buffer buffer = {.memory = malloc(12 << 20), .size = 12 << 20};
    hp_allocator allocator = hp_buffer_allocator(&buffer);
    assert_between(drive_past_light(&settings, &allocator), 55, 60);
    free(buffer.memory);
    settings.drive.obey_lights = 0;
    assert_at_least(drive_past_light(&settings, NULL), 90);
}

/* Straight on, with the least braking that the guard accepts. */
static bool plan_straight(void *calls, const hp_plan_request *request, hp_trajectory *trajectory) {
    ++*(int *)calls;
    hp_point start = {request->start.x, request->start.y};
    assert_near(hp_request_locate(request, start, request->progress).x, request->progress, 0.01);
    assert_near(hp_request_road(request, request->progress).x, start.x, 0.01);
    hp_obstacle obstacle;
    for (int i = 0; i < request->obstacle_count; i++) {
        assert_true(hp_request_obstacle(request, i, request->start.time + 1, &obstacle));
        assert_int_equal(obstacle.id, 5);
    }
    for (int braking = 0; braking <= 8; braking++) {
        trajectory->count = 1;
        while (trajectory->count <= 40) hp_request_extend(request, trajectory, -braking, 0, false);
        if (hp_request_check(request, trajectory) == HP_FAULT_NONE) return true;
    }
    return false;
}

static hp_command track_speed(void *calls, const hp_track_request *request) {
    ++*(int *)calls;
    return (hp_command){.accel = request->due.accel - request->along_error +
                                 2 * (request->due.speed - request->state->speed)};
}

TEST(a_custom_planner_and_tracker_stop_for_a_barrier) {
    const hp_point path[] = {{0, 0}, {150, 0}};
    hp_vehicle vehicle = kinematic_car();
    hp_state car = {.speed = 10};
    int plans = 0, steps = 0;
    hp_pilot_def def = {.vehicle = &vehicle,
                        .mission = {.start = car, .path = path, .path_count = 2},
                        .custom_planner = &(hp_custom_planner){plan_straight, &plans, 4, {0}},
                        .custom_tracker = &(hp_custom_tracker){track_speed, &steps, {0}}};
    hp_pilot *pilot = NULL;
    hp_error error;
    assert_ok(hp_pilot_create(&def, &pilot, &error), &error);
    hp_obstacle barrier = {
        .id = 5, .type = HP_OBSTACLE_FIXED, .pose = {.x = 60, .length = 1, .width = 6}};
    for (int i = 0; i < 500; i++) move(&car, &vehicle, hp_pilot_step(pilot, &car, &barrier, 1));
    assert_int_equal(plans, 100);
    assert_int_equal(steps, 500);
    assert_between(car.x + vehicle.length / 2, 45, 59.5);
    hp_pilot_destroy(pilot);
}

TEST(a_tracker_alone_joins_its_trajectory) {
    hp_vehicle vehicle = kinematic_car();
    hp_trajectory line = {.count = 100};
    for (int i = 0; i < line.count; i++)
        line.points[i] = (hp_waypoint){.time = 0.1 * i, .x = i, .speed = 10};
    hp_trajectory_derive(&line, &vehicle);
    hp_tracker *tracker = NULL;
    hp_error error;
    assert_ok(hp_tracker_create(&(hp_tracker_def){.vehicle = &vehicle}, &tracker, &error), &error);
    hp_state car = {.y = 0.5, .speed = 10};
    while (car.time < 5) move(&car, &vehicle, hp_tracker_step(tracker, &car, &line));
    assert_near(car.y, 0, 0.02);
    assert_near(hp_tracker_get_status(tracker)->lateral_error, car.y, 0.01);
    hp_tracker_destroy(tracker);
}

TEST(a_router_goes_round_a_wall) {
    uint8_t cells[10][20] = {{0}};
    for (int row = 0; row < 8; row++) cells[row][10] = HP_CELL_OCCUPIED;
    hp_map_def def = {.grid = {.cells = &cells[0][0], .columns = 20, .rows = 10, .resolution = 1}};
    hp_map *map = NULL;
    hp_router *router = NULL;
    hp_route route;
    hp_error error;
    assert_ok(hp_map_create(&def, &map, &error), &error);
    assert_ok(hp_router_create(&(hp_router_def){.map = map}, &router, &error), &error);
    hp_route_query query = {.start = {2.5, 1.5}, .goal = {18.5, 1.5}};
    assert_ok(hp_router_find(router, &query, &route, &error), &error);
    assert_between(route.length, 20, 25);
    assert_near(route.points[route.count - 1].x, 18.5, 1e-9);
    hp_router_destroy(router);
    hp_map_destroy(map);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_defaults_fill_the_old_struct_and_no_more),
        cmocka_unit_test(a_pilot_obeys_the_old_map_and_settings),
        cmocka_unit_test(a_custom_planner_and_tracker_stop_for_a_barrier),
        cmocka_unit_test(a_tracker_alone_joins_its_trajectory),
        cmocka_unit_test(a_router_goes_round_a_wall),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
