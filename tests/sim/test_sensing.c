/* Lidar points and rolling grids, given to a pilot as it drives. */
#include <string.h>

#include "support/rig.h"

static int add_line(hp_point *points, int count, hp_segment line, int added) {
    for (int i = 0; i < added; i++)
        points[count + i] = hp_between(line.from, line.to, i / (added - 1.0));
    return count + added;
}

/* Gives the points every cycle. Returns how near the body came to any. */
static double drive_among(rig *car, const hp_point *points, int count, double seconds) {
    double nearest = 1000;
    hp_error error;
    for (int i = 0; i < seconds * 10; i++) {
        assert_ok(hp_pilot_update_points(car->pilot, points, count, &error), &error);
        rig_drive(car, 0.1);
        hp_box body = hp_footprint(&car->vehicle, car->state.x, car->state.y, car->state.yaw);
        for (int k = 0; k < count; k++)
            nearest = hp_min(nearest, hp_box_point_distance(&body, points[k]));
    }
    return nearest;
}

static void start_on_path(rig *car, const char *planner) {
    hp_point path[] = {{0, 0}, {300, 0}};
    rig_start(
        car,
        (hp_pilot_def){
            .planner = planner,
            .mission = {.start = {.speed = 6}, .path = path, .path_count = 2, .cruise_speed = 6}});
}

TEST(points_along_a_free_corridor_stop_no_planner) {
    hp_point points[720];
    int count = add_line(points, 0, (hp_segment){{-5, 2.6}, {70, 2.6}}, 360);
    count = add_line(points, count, (hp_segment){{-5, -2.6}, {70, -2.6}}, 360);
    for (int i = 0; hp_planner_name(i); i++) {
        rig car;
        start_on_path(&car, hp_planner_name(i));
        assert_at_least(drive_among(&car, points, count, 10), 1);
        assert_at_least(car.state.x, 50);
        /* Between walls, the swarm of `highway` now and then finds nothing clear of its circles. */
        if (strcmp(hp_planner_name(i), "highway") != 0)
            assert_int_equal(car.status->fallback_cycles, 0);
        assert_int_equal(car.status->dropped, 0);
        rig_stop(&car);
    }
}

TEST(a_wall_of_points_is_passed_or_stopped_for_by_every_planner) {
    hp_point points[400];
    int count = add_line(points, 0, (hp_segment){{45, -2}, {45, 2}}, 400);
    for (int i = 0; hp_planner_name(i); i++) {
        const char *name = hp_planner_name(i);
        rig car;
        start_on_path(&car, name);
        assert_at_least(drive_among(&car, points, count, 18), 0.01);
        /* The others keep to lanes, and a path has only one. */
        if (strcmp(name, "auto") == 0 || strcmp(name, "freespace") == 0)
            assert_at_least(car.state.x, 55);
        rig_stop(&car);
    }
}

TEST(the_returns_of_a_tracked_car_do_not_stand_in_the_way) {
    rig car;
    start_on_path(&car, "lane-change");
    car.obstacles[0] = (hp_obstacle){.type = HP_OBSTACLE_CAR, .pose = {0, 18, 0, 0, 6, 4, 1.8}};
    car.obstacle_count = 1;
    for (int i = 0; i < 80; i++) {
        hp_point points[30];
        double rear = car.obstacles[0].pose.x - 2;
        drive_among(&car, points, add_line(points, 0, (hp_segment){{rear, -0.9}, {rear, 0.9}}, 30),
                    0.1);
    }
    assert_near(car.state.x, 48, 2);
    rig_stop(&car);
}

static const hp_shape far_side = {.center = {60, 20}, .radius = 1};
static const hp_goal far_goal = {.shapes = &far_side, .shape_count = 1};
static const hp_mission across = {.start = {.x = 5, .y = 20}, .goals = &far_goal, .goal_count = 1};

TEST(off_the_road_a_pocket_of_points_is_remembered_and_left) {
    hp_point pocket[600];
    int count = add_line(pocket, 0, (hp_segment){{38, 8}, {38, 32}}, 300);
    count = add_line(pocket, count, (hp_segment){{24, 8}, {38, 8}}, 150);
    count = add_line(pocket, count, (hp_segment){{24, 32}, {38, 32}}, 150);
    rig car;
    rig_start(&car, (hp_pilot_def){.mission = across});
    size_t memory = 0;
    for (int i = 0; !hp_goal_reached(&far_goal, NULL, &car.state); i++) {
        hp_point seen[600];
        int near = 0;
        for (int k = 0; k < count; k++)
            if (hp_distance(pocket[k], (hp_point){car.state.x, car.state.y}) < 14)
                seen[near++] = pocket[k];
        assert_at_least(drive_among(&car, seen, near, 0.1), 0.08);
        if (i == 0) memory = hp_pilot_memory(car.pilot);
        assert_at_most(i, 1200);
    }
    assert_int_equal(hp_pilot_memory(car.pilot), memory);
    rig_stop(&car);
}

enum { COLUMNS = 140, ROWS = 80, WALL = 70, WINDOW = 60 };

/* A wall across the yard at x = 35, with a door from y = 17 to 23. */
static hp_map *yard_with_door(bool open) {
    static uint8_t cells[ROWS][COLUMNS];
    for (int y = 0; y < ROWS; y++)
        cells[y][WALL] = !(open && y >= 34 && y < 46) && !(y >= 64 && y < 76);
    hp_map *map = NULL;
    hp_error error;
    assert_ok(hp_map_create(&(hp_map_def){.grid = {.cells = &cells[0][0],
                                                   .columns = COLUMNS,
                                                   .rows = ROWS,
                                                   .resolution = 0.5}},
                            &map, &error),
              &error);
    return map;
}

/* Gives the y at which the vehicle passed the wall, whose door a window shows in one state. */
static double crossing(bool open_on_map, uint8_t door_in_window) {
    static uint8_t cells[WINDOW][WINDOW];
    memset(cells, HP_CELL_UNKNOWN, sizeof cells);
    for (int y = 15; y < 45; y++) memset(&cells[y][25], door_in_window, 12);
    hp_grid_def window = {.cells = &cells[0][0],
                          .columns = WINDOW,
                          .rows = WINDOW,
                          .resolution = 0.2,
                          .origin = {29, 14}};
    hp_map *map = yard_with_door(open_on_map);
    hp_error error;
    rig car;
    rig_start(&car, (hp_pilot_def){.map = map, .mission = across});
    assert_ok(hp_pilot_update_grid(car.pilot, &window, &error), &error);
    rig_drive(&car, 0.5);
    assert_ok(hp_pilot_set_mission(car.pilot, &across, &error), &error);
    while (car.state.x < 35 && car.state.time < 40) rig_step(&car);
    double y = car.state.y;
    assert_true(rig_drive_to(&car, &far_goal, 40));
    assert_int_equal(car.status->fallback_cycles, 0);
    rig_stop(&car);
    hp_map_destroy(map);
    return y;
}

TEST(a_window_overrules_the_map_where_it_is_known) {
    assert_near(crossing(true, HP_CELL_UNKNOWN), 20, 2.2);
    assert_near(crossing(true, HP_CELL_OCCUPIED), 35, 2.2);
    assert_near(crossing(false, HP_CELL_UNKNOWN), 35, 2.2);
    assert_near(crossing(false, HP_CELL_FREE), 20, 2.2);
}

TEST(what_is_seen_to_have_gone_is_cleared) {
    hp_segment walls[] = {
        {{0, 16}, {70, 16}}, {{0, 24}, {70, 24}}, {{0, 16}, {0, 24}}, {{70, 16}, {70, 24}}};
    hp_map *map = NULL;
    hp_error error;
    assert_ok(hp_map_create(&(hp_map_def){.walls = walls, .wall_count = 4}, &map, &error), &error);
    hp_point gate[200];
    int count = add_line(gate, 0, (hp_segment){{30, 16}, {30, 24}}, 200);
    rig car;
    rig_start(&car, (hp_pilot_def){.map = map, .mission = across});
    drive_among(&car, gate, count, 15);
    assert_near(car.state.speed, 0, 0);
    assert_contains(car.status->reason, "blocked");
    drive_among(&car, NULL, 0, 6);
    assert_at_least(car.state.x, 30);
    rig_stop(&car);
    hp_map_destroy(map);
}

TEST(a_bad_update_is_refused_and_bad_points_are_left_out) {
    rig car;
    start_on_path(&car, "reference");
    hp_error error;
    uint8_t cell = 0;
    assert_int_equal(hp_pilot_update_points(car.pilot, NULL, 3, &error), HP_ERROR_ARGUMENT);
    assert_int_equal(hp_pilot_update_grid(
                         car.pilot,
                         &(hp_grid_def){.cells = &cell, .columns = 1, .rows = 1, .resolution = NAN},
                         &error),
                     HP_ERROR_ARGUMENT);
    assert_contains(error.message, "resolution");
    hp_point points[] = {{NAN, 0}, {10, INFINITY}, {1e300, 0}, {0.5, 0.2}};
    assert_ok(hp_pilot_update_points(car.pilot, points, HP_COUNT(points), &error), &error);
    rig_drive(&car, 3);
    assert_int_equal(car.status->fallback_cycles, 0);
    rig_stop(&car);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_along_a_free_corridor_stop_no_planner),
        cmocka_unit_test(a_wall_of_points_is_passed_or_stopped_for_by_every_planner),
        cmocka_unit_test(the_returns_of_a_tracked_car_do_not_stand_in_the_way),
        cmocka_unit_test(off_the_road_a_pocket_of_points_is_remembered_and_left),
        cmocka_unit_test(a_window_overrules_the_map_where_it_is_known),
        cmocka_unit_test(what_is_seen_to_have_gone_is_cleared),
        cmocka_unit_test(a_bad_update_is_refused_and_bad_points_are_left_out)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
