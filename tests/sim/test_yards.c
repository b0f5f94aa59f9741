/* Off the road: searches that are spread over cycles, new missions and maps, and people. */
#include "support/yards.h"

static hp_goal goal_at(hp_shape *shape, double x, double y) {
    *shape = (hp_shape){.center = {x, y}, .radius = 1};
    return (hp_goal){.shapes = shape, .shape_count = 1};
}

static hp_status send_to(rig *car, const hp_goal *goal, hp_error *error) {
    return hp_pilot_set_mission(car->pilot, &(hp_mission){.goals = goal, .goal_count = 1}, error);
}

TEST(sudden_crates_are_driven_round_or_named) {
    int hopeless = 0;
    int reached = 0;
    for (uint64_t seed = 10; seed < 26; seed++) {
        yard scene;
        rig car;
        make_yard(&scene, seed);
        hp_settings settings;
        hp_settings_default(&settings);
        settings.route.max_nodes = 30000;
        rig_start(&car,
                  (hp_pilot_def){
                      .map = scene.map,
                      .settings = &settings,
                      .tracker = "ff-fb",
                      .mission = {.start = scene.start, .goals = &scene.goal, .goal_count = 1}});
        size_t memory = hp_pilot_memory(car.pilot);
        bool arrived = false;
        for (int i = 0; i < 900 && !arrived; i++) {
            assert_false(show_crates(&scene, &car));
            arrived = rig_drive_to(&car, &scene.goal, 0.1);
        }
        assert_false(arrived && scene.hopeless);
        if (!arrived) assert_string_equal(car.status->reason, "the way is blocked");
        assert_int_equal(hp_pilot_memory(car.pilot), memory);
        hopeless += scene.hopeless;
        reached += arrived;
        rig_stop(&car);
        hp_map_destroy(scene.map);
    }
    assert_at_least(hopeless, 1);
    assert_at_least(reached, 12);
}

/* Gives the cycles that the search took. */
static int turn_round(int work, hp_state *end) {
    hp_shape shapes[2];
    hp_goal first = goal_at(&shapes[0], 30, 0);
    hp_goal second = goal_at(&shapes[1], -60, 12);
    hp_segment wall = {{-20, -30}, {-20, 25}};
    hp_map *map = NULL;
    hp_error error;
    hp_settings settings;
    hp_settings_default(&settings);
    settings.route.work_per_cycle = work;
    second.yaw = (hp_range){true, 1.5, 1.6};
    assert_ok(hp_map_create(&(hp_map_def){.walls = &wall, .wall_count = 1}, &map, &error), &error);
    rig car;
    rig_start(&car, (hp_pilot_def){.map = map,
                                   .settings = &settings,
                                   .mission = {.goals = &first, .goal_count = 1}});
    assert_ok(send_to(&car, &second, &error), &error);
    int cycles = 0;
    do rig_step(&car);
    while (car.status->searching && ++cycles);
    assert_true(rig_drive_to(&car, &second, 90));
    *end = car.state;
    rig_stop(&car);
    hp_map_destroy(map);
    return cycles;
}

TEST(a_search_that_is_spread_over_cycles_finds_the_same_route) {
    hp_state at_once;
    hp_state spread;
    assert_int_equal(turn_round(1000000000, &at_once), 0);
    int cycles = turn_round(500, &spread);
    assert_at_least(cycles, 3);
    assert_near(spread.time - cycles * RIG_PERIOD, at_once.time, 0.11);
    assert_near(spread.y, at_once.y, 0.05);
}

typedef enum map_kind { WALLS, FIXED_GRID, SHIFTING_GRID } map_kind;

/* A wall along x = -20, from y = -30 to `top`, in a yard of 160 by 100 m. */
static hp_map *walled_yard(map_kind kind, double top, int cycle) {
    enum { COLUMNS = 320, ROWS = 200 };
    static uint8_t cells[ROWS][COLUMNS];
    hp_segment wall = {{-20, -30}, {-20, top}};
    hp_point origin = {-100 + (kind == SHIFTING_GRID) * 0.5 * (cycle % 3), -50};
    hp_map_def def = {.walls = &wall, .wall_count = 1};
    for (int y = 0; y < ROWS && kind != WALLS; y++)
        for (int x = 0; x < COLUMNS; x++)
            cells[y][x] =
                hp_segment_point_distance(wall, hp_moved(origin, (hp_point){x, y}, 0.5)) < 0.6;
    if (kind != WALLS)
        def = (hp_map_def){.grid = {&cells[0][0], COLUMNS, ROWS, 0.5, .origin = origin}};
    hp_map *map = NULL;
    hp_error error;
    assert_ok(hp_map_create(&def, &map, &error), &error);
    return map;
}

TEST(maps_that_come_every_cycle_do_not_starve_a_search) {
    for (map_kind kind = WALLS; kind <= SHIFTING_GRID; kind++) {
        hp_shape shapes[2];
        hp_goal first = goal_at(&shapes[0], 30, 0);
        hp_goal second = goal_at(&shapes[1], -60, 12);
        second.yaw = (hp_range){true, 1.5, 1.6};
        hp_map *map = walled_yard(kind, 25, 0);
        hp_error error;
        hp_settings settings;
        hp_settings_default(&settings);
        settings.route.work_per_cycle = 500;
        rig car;
        rig_start(&car, (hp_pilot_def){.map = map,
                                       .settings = &settings,
                                       .mission = {.goals = &first, .goal_count = 1}});
        assert_ok(send_to(&car, &second, &error), &error);
        int cycles = 0;
        do {
            assert_at_most(cycles, 100);
            /* The wall grows across the route that the search is about to find. */
            hp_map *next = walled_yard(kind, cycles < 3 ? 25 : 32, cycles);
            assert_ok(hp_pilot_set_map(car.pilot, next, &error), &error);
            hp_map_destroy(map);
            map = next;
            rig_step(&car);
        } while (++cycles < 4 || car.status->searching);
        assert_at_least(cycles, 5);
        while (!hp_goal_reached(&second, NULL, &car.state)) {
            hp_box body = hp_footprint(&car.vehicle, car.state.x, car.state.y, car.state.yaw);
            assert_false(hp_map_blocks(map, &body));
            assert_at_most(car.state.time, 90);
            rig_step(&car);
        }
        rig_stop(&car);
        hp_map_destroy(map);
    }
}

TEST(a_goal_beside_or_behind_is_met_by_ordinary_braking) {
    const hp_point offsets[] = {{0, 6}, {-15, 0}, {3, 0}, {0, 0}, {-2, -30}};
    for (int i = 0; i < HP_COUNT(offsets); i++) {
        hp_shape shapes[2];
        hp_goal far = goal_at(&shapes[0], 300, 0);
        hp_error error;
        rig car;
        rig_start(&car, (hp_pilot_def){
                            .mission = {.start = {.speed = 8}, .goals = &far, .goal_count = 1}});
        rig_drive(&car, 3);
        hp_goal near = goal_at(&shapes[1], car.state.x + offsets[i].x, car.state.y + offsets[i].y);
        near.speed = (hp_range){true, -0.1, 0.1};
        assert_ok(send_to(&car, &near, &error), &error);
        assert_true(rig_drive_to(&car, &near, 80));
        assert_at_most(car.most_decel, 3);
        assert_int_equal(car.status->fallback_cycles, 0);
        rig_stop(&car);
    }
}

TEST(a_goal_in_a_wall_is_refused_and_one_that_is_walled_in_is_named) {
    enum { SIDE = 100 };
    static uint8_t cells[SIDE][SIDE];
    for (int y = 0; y < SIDE; y++) cells[y][70] = cells[y][71] = HP_CELL_OCCUPIED;
    hp_map *closed = NULL;
    hp_map *open = NULL;
    hp_error error;
    hp_map_def def = {
        .grid = {.cells = &cells[0][0], .columns = SIDE, .rows = SIDE, .resolution = 1}};
    assert_ok(hp_map_create(&def, &closed, &error), &error);
    for (int y = 20; y < 30; y++) cells[y][70] = cells[y][71] = HP_CELL_FREE;
    assert_ok(hp_map_create(&def, &open, &error), &error);
    hp_shape shapes[3];
    hp_goal goals[] = {goal_at(&shapes[0], 60, 50), goal_at(&shapes[1], 71, 50),
                       goal_at(&shapes[2], 90, 50)};
    rig car;
    rig_start(&car, (hp_pilot_def){
                        .map = closed,
                        .mission = {.start = {.x = 10, .y = 50}, .goals = goals, .goal_count = 1}});
    rig_drive(&car, 4);
    assert_int_equal(send_to(&car, &goals[1], &error), HP_ERROR_NO_ROUTE);
    assert_contains(error.message, "occupied");
    rig_drive(&car, 1);
    assert_at_least(car.state.speed, 4.5);
    assert_ok(send_to(&car, &goals[2], &error), &error);
    rig_drive(&car, 8);
    assert_near(car.state.speed, 0, 0);
    assert_contains(car.status->reason, "no way wide enough");
    assert_ok(hp_pilot_set_map(car.pilot, open, &error), &error);
    hp_map_destroy(closed);
    assert_true(rig_drive_to(&car, &goals[2], 60));
    assert_at_most(car.most_decel, 3);
    rig_stop(&car);
    hp_map_destroy(open);
}

TEST(off_the_road_it_slows_and_halts_gently) {
    hp_shape shape;
    hp_goal far = goal_at(&shape, 300, 0);
    hp_error error;
    rig car;
    rig_start(&car,
              (hp_pilot_def){.mission = {.start = {.speed = 8}, .goals = &far, .goal_count = 1}});
    const double speeds[] = {8, 3, 0, 6};
    for (int i = 0; i < HP_COUNT(speeds); i++) {
        assert_ok(hp_pilot_set_speed(car.pilot, speeds[i], &error), &error);
        rig_drive(&car, 7);
        assert_near(car.state.speed, speeds[i], 0.1);
    }
    assert_at_most(car.most_decel, 3);
    rig_stop(&car);
}

TEST(people_in_a_yard_are_given_their_margin) {
    const hp_obstacle_pose people[] = {{0, 30, 0.3, 0, 0, 0.5, 0.5},
                                       {0, 30, -2, 0, 0, 0.5, 0.5},
                                       {0, 30, -8, HP_PI / 2, 1.3, 0.5, 0.5},
                                       {0, 50, 1.4, HP_PI, 1.2, 0.5, 0.5},
                                       {0, 20, -1.2, 0, 1, 0.5, 0.5}};
    for (int i = 0; i < HP_COUNT(people); i++) {
        hp_shape shape;
        hp_goal goal = goal_at(&shape, 70, 0);
        rig car;
        rig_start(&car, (hp_pilot_def){
                            .mission = {.start = {.speed = 5}, .goals = &goal, .goal_count = 1}});
        rig_drive(&car, 0.5);
        car.obstacles[0] = (hp_obstacle){.type = HP_OBSTACLE_PEDESTRIAN, .pose = people[i]};
        car.obstacle_count = 1;
        for (int step = 0; !rig_drive_to(&car, &goal, RIG_PERIOD); step++) {
            const hp_obstacle_pose *pose = &car.obstacles[0].pose;
            hp_box person = hp_box_at(pose->x, pose->y, pose->yaw, pose->length, pose->width);
            hp_box body = hp_footprint(&car.vehicle, car.state.x, car.state.y, car.state.yaw);
            if (car.state.speed > 0.05)
                assert_at_least(hp_box_distance(&body, &person), car.state.speed > 3 ? 1.5 : 1);
            assert_at_most(step, 3500);
        }
        rig_stop(&car);
    }
}

/* Drives to x = 70 at `speed`, past cars that come into sight `sight` ahead. Gives the least gap to
 * them, and the highest speed at which it was under 0.5 m. */
static double pass_cars(const hp_obstacle_pose *cars, int count, double speed, double sight,
                        double *squeezing_speed) {
    const hp_segment walls[] = {{{-10, -14}, {80, -14}},
                                {{-10, 14}, {80, 14}},
                                {{-10, -14}, {-10, 14}},
                                {{80, -14}, {80, 14}}};
    hp_shape shape;
    hp_goal goal = goal_at(&shape, 70, 0);
    hp_map *map = NULL;
    hp_error error;
    rig car;
    double least = INFINITY;
    assert_ok(hp_map_create(&(hp_map_def){.walls = walls, .wall_count = 4}, &map, &error), &error);
    rig_start(&car, (hp_pilot_def){
                        .map = map,
                        .tracker = "ff-fb",
                        .mission = {.start = {.speed = speed}, .goals = &goal, .goal_count = 1}});
    assert_ok(hp_pilot_set_speed(car.pilot, speed, &error), &error);
    for (int i = 0; i < count; i++)
        car.obstacles[i] = (hp_obstacle){.id = i + 1, .type = HP_OBSTACLE_CAR, .pose = cars[i]};
    *squeezing_speed = 0;
    for (int step = 0; !rig_drive_to(&car, &goal, RIG_PERIOD); step++) {
        hp_box body = hp_footprint(&car.vehicle, car.state.x, car.state.y, car.state.yaw);
        if (cars[0].x - car.state.x < sight) car.obstacle_count = count;
        for (const hp_obstacle_pose *it = cars; it < cars + count; it++) {
            hp_box other = hp_box_at(it->x, it->y, it->yaw, it->length, it->width);
            double gap = hp_box_distance(&body, &other);
            least = hp_min(least, gap);
            if (gap < 0.5) *squeezing_speed = hp_max(*squeezing_speed, fabs(car.state.speed));
        }
        assert_at_most(step, 3500);
    }
    rig_stop(&car);
    hp_map_destroy(map);
    return least;
}

static const struct {
    double speed, sight;
} approaches[] = {{2, 18}, {5, 18}, {5, 40}, {8, 20}, {8, 40}};

TEST(parked_cars_are_given_their_margin_where_there_is_room) {
    const double sides[][2] = {{0.2, 12}, {2.4, -1.9}, {2, -2.8}};
    for (int i = 0; i < HP_COUNT(sides); i++) {
        const hp_obstacle_pose cars[] = {{0, 35, sides[i][0], 0, 0, 4.5, 1.8},
                                         {0, 35, sides[i][1], 0, 0, 4.5, 1.8}};
        for (int k = 0; k < HP_COUNT(approaches); k++) {
            double speed = 0;
            assert_at_least(pass_cars(cars, 2, approaches[k].speed, approaches[k].sight, &speed),
                            0.5);
        }
    }
}

TEST(the_only_gap_is_taken_slowly_and_near_its_middle) {
    /* The body has 0.45 m to spare on each side, if it moves over by as much. */
    const hp_obstacle_pose blocks[] = {{0, 35, 7.705, 0, 0, 4.5, 12},
                                       {0, 35, -7.305, 0, 0, 4.5, 13}};
    for (int k = 0; k < HP_COUNT(approaches); k++) {
        double speed = 0;
        assert_between(pass_cars(blocks, 2, approaches[k].speed, approaches[k].sight, &speed), 0.3,
                       0.46);
        assert_at_most(speed, 1.5);
    }
}

TEST(a_person_who_is_seen_late_is_driven_round_and_not_waited_for) {
    hp_shape shape;
    hp_goal goal = goal_at(&shape, 70, 0);
    for (int distance = 14; distance <= 22; distance += 2) {
        rig car;
        hp_error error;
        rig_start(&car, (hp_pilot_def){
                            .mission = {.start = {.speed = 8}, .goals = &goal, .goal_count = 1}});
        assert_ok(hp_pilot_set_speed(car.pilot, 8, &error), &error);
        rig_drive(&car, 1);
        car.obstacles[0] = (hp_obstacle){.type = HP_OBSTACLE_PEDESTRIAN,
                                         .pose = {0, car.state.x + distance, 0.3, 0, 0, 0.5, 0.5}};
        car.obstacle_count = 1;
        assert_true(rig_drive_to(&car, &goal, 60));
        rig_stop(&car);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sudden_crates_are_driven_round_or_named),
        cmocka_unit_test(a_search_that_is_spread_over_cycles_finds_the_same_route),
        cmocka_unit_test(maps_that_come_every_cycle_do_not_starve_a_search),
        cmocka_unit_test(a_goal_beside_or_behind_is_met_by_ordinary_braking),
        cmocka_unit_test(a_goal_in_a_wall_is_refused_and_one_that_is_walled_in_is_named),
        cmocka_unit_test(off_the_road_it_slows_and_halts_gently),
        cmocka_unit_test(parked_cars_are_given_their_margin_where_there_is_room),
        cmocka_unit_test(the_only_gap_is_taken_slowly_and_near_its_middle),
        cmocka_unit_test(a_person_who_is_seen_late_is_driven_round_and_not_waited_for),
        cmocka_unit_test(people_in_a_yard_are_given_their_margin)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
