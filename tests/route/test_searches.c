#include "route/smoothing.h"
#include "support/grids.h"
#include "world/map.h"
#include "world/vehicle.h"

enum { COLUMNS = 131, ROWS = 70, VARIABLE_STEP = 0, DIJKSTRA = 1, CELL_SEARCHES = 4 };
static uint8_t cells[COLUMNS * ROWS];

static hp_point any_center(hp_random *random) {
    double x = hp_random_index(random, COLUMNS) + 0.5;
    return (hp_point){x, hp_random_index(random, ROWS) + 0.5};
}

/* Returns whether there is a route. */
static bool compare(hp_router **routers, const hp_grid_def *grid, const hp_route_query *query) {
    hp_route shortest;
    hp_status status = hp_router_find(routers[DIJKSTRA], query, &shortest, NULL);
    for (int i = 0; i < CELL_SEARCHES; i++) {
        hp_route route = shortest;
        if (i != DIJKSTRA)
            assert_int_equal(hp_router_find(routers[i], query, &route, NULL), status);
        if (status != HP_OK) continue;
        assert_false(route_collides(grid, &route));
        assert_near(route.points[0].x, query->start.x, 0);
        assert_near(route.points[route.count - 1].y, query->goal.y, 0);
        assert_near(route.length, shortest.length,
                    i == VARIABLE_STEP ? 0.25 * shortest.length : 1e-9);
    }
    return status == HP_OK;
}

TEST(all_searches_agree_and_none_jumps_or_cuts_a_thin_wall) {
    hp_random random = {1};
    int found = 0;
    for (int density = 0; density < 6; density++) {
        hp_grid_def grid = scatter(cells, COLUMNS, ROWS, 3 << density, 90 - 13 * density, &random);
        hp_map *map = map_of(&grid);
        hp_router *routers[CELL_SEARCHES];
        for (int i = 0; i < CELL_SEARCHES; i++)
            routers[i] = router_on(map, hp_search_name(i), NULL);
        for (int i = 0; i < 50; i++) {
            hp_route_query query = {.start = any_center(&random)};
            query.goal = i ? any_center(&random) : query.start;
            found += compare(routers, &grid, &query);
        }
        for (int i = 0; i < CELL_SEARCHES; i++) hp_router_destroy(routers[i]);
        hp_map_destroy(map);
    }
    assert_between(found, 100, 280);
}

static hp_grid_def wall_with_door(int from, int to) {
    hp_grid_def grid = scatter(cells, COLUMNS, ROWS, 0, 0, NULL);
    for (int y = 0; y < ROWS; y++) cells[y * COLUMNS + 65] = y < from || y >= to;
    return grid;
}

TEST(a_wall_across_the_map_leaves_no_route_and_one_open_cell_leaves_one) {
    hp_route_query query = {.start = {20.5, 35.5}, .goal = {110.5, 35.5}};
    for (int i = 0; i < 2 * CELL_SEARCHES; i++) {
        hp_grid_def grid = wall_with_door(13, 13 + i % 2);
        hp_map *map = map_of(&grid);
        hp_router *router = router_on(map, hp_search_name(i / 2), NULL);
        hp_route route;
        assert_int_equal(hp_router_find(router, &query, &route, NULL),
                         i % 2 ? HP_OK : HP_ERROR_NO_ROUTE);
        assert_false(route_collides(&grid, &route));
        hp_router_destroy(router);
        hp_map_destroy(map);
    }
}

TEST(long_steps_save_expansions_on_open_ground) {
    hp_grid_def grid = wall_with_door(0, 25);
    hp_map *map = map_of(&grid);
    hp_route_query query = {.start = {20.5, 50.5}, .goal = {110.5, 55.5}};
    hp_router *varied = router_on(map, "variable-step", NULL);
    hp_router *plain = router_on(map, "astar", NULL);
    hp_route routes[2];
    assert_int_equal(hp_router_find(varied, &query, &routes[0], NULL), HP_OK);
    assert_int_equal(hp_router_find(plain, &query, &routes[1], NULL), HP_OK);
    assert_at_most(routes[0].expansions, 0.7 * routes[1].expansions);
    assert_at_most(routes[0].length, routes[1].length);
    hp_router_destroy(varied);
    hp_router_destroy(plain);
    hp_map_destroy(map);
}

static double bulge_after_smoothing(double outlier_factor) {
    static const hp_point spike[] = {{0, 0}, {49, 0}, {50, 5}, {51, 0}, {100, 0}};
    hp_arena arena = hp_arena_make(NULL);
    hp_smoother smoother;
    assert_true(hp_smoother_init(&smoother, 200, &arena));
    hp_work work = hp_work_unlimited();
    assert_true(
        hp_smooth_begin(&smoother, spike, 5, &(hp_smoothing){1, 30, outlier_factor, NULL, 0}));
    assert_true(hp_smooth_advance(&smoother, &work));
    double bulge = 0;
    for (int i = 0; i < smoother.count; i++) bulge = hp_max(bulge, fabs(smoother.points[i].y));
    assert_near(smoother.points[smoother.count - 1].x, 100, 0);
    hp_arena_release(&arena);
    return bulge;
}

TEST(the_second_pass_of_the_regression_discounts_a_spike) {
    assert_at_most(bulge_after_smoothing(6), 0.6 * bulge_after_smoothing(1e9));
}

/* Each step is one that the vehicle can drive, and clear. Returns the changes of direction. */
static int assert_drivable(const hp_map *map, const hp_vehicle *car, const hp_route *route) {
    int cusps = 0;
    for (const hp_route_point *b = route->points + 1; b < route->points + route->count; b++) {
        const hp_route_point *a = b - 1;
        hp_box body = hp_footprint(car, b->x, b->y, b->yaw);
        hp_frame axle = {hp_moved((hp_point){a->x, a->y}, hp_direction(a->yaw), -car->rear_axle),
                         hp_direction(a->yaw)};
        hp_point step =
            hp_to_frame(&axle, hp_moved(body.frame.origin, body.frame.axis, -car->rear_axle));
        assert_false(hp_map_blocks(map, &body));
        assert_at_most(fabs(a->curvature), hp_max_curvature(car));
        assert_at_least(step.x * a->direction, 0);
        assert_near(hp_wrap_angle(b->yaw - a->yaw), step.x * a->curvature, 1e-3);
        assert_near(step.y, hp_square(step.x) * a->curvature / 2, 1e-3);
        cusps += a->direction != b->direction;
    }
    return cusps;
}

TEST(hybrid_turns_round_in_a_corridor_and_ends_on_the_goal_pose) {
    hp_vehicle car;
    assert_int_equal(hp_vehicle_named("sedan", &car, NULL), HP_OK);
    hp_grid_def grid = scatter(cells, COLUMNS, 28, 0, 0, NULL);
    grid.resolution = 0.25;
    hp_map *map = map_of(&grid);
    hp_router *router = router_on(map, "hybrid", &car);
    hp_route_query query = {{8, 2}, {24, 5}, 0, HP_PI, true, true, {0}};
    hp_route route;
    hp_error error;
    assert_ok(hp_router_find(router, &query, &route, &error), &error);
    assert_between(assert_drivable(map, &car, &route), 2, 10);
    const hp_route_point *end = &route.points[route.count - 1];
    assert_at_most(hypot(end->x - 24, end->y - 5) + fabs(hp_wrap_angle(end->yaw - HP_PI)), 1e-6);
    query.goal.y = 6.5;
    assert_int_equal(hp_router_find(router, &query, &route, &error), HP_ERROR_NO_ROUTE);
    assert_contains(error.message, "does not fit at the goal");
    query = (hp_route_query){.start = {24, 3.5}, .goal = {6, 3.5}};
    assert_ok(hp_router_find(router, &query, &route, &error), &error);
    assert_int_equal(assert_drivable(map, &car, &route), 0);
    assert_near(route.length, 18, 0.2);
    hp_router_destroy(router);
    hp_map_destroy(map);
}

TEST(a_router_says_what_it_lacks) {
    hp_grid_def grid = wall_with_door(0, 0);
    hp_map *map = map_of(&grid);
    hp_router *router = NULL;
    hp_route route;
    hp_error error;
    assert_int_equal(hp_router_create(&(hp_router_def){0}, &router, &error), HP_ERROR_ARGUMENT);
    assert_int_equal(
        hp_router_create(&(hp_router_def){.map = map, .search = "hybrid"}, &router, &error),
        HP_ERROR_ARGUMENT);
    assert_contains(error.message, "needs a vehicle");
    router = router_on(map, NULL, NULL);
    assert_int_equal(hp_router_find(router, &(hp_route_query){.start = {-1, 1}}, &route, &error),
                     HP_ERROR_INVALID_START);
    assert_contains(error.message, "outside the map");
    assert_int_equal(hp_router_find(router, &(hp_route_query){.goal = {65.5, 1}}, &route, &error),
                     HP_ERROR_NO_ROUTE);
    assert_contains(error.message, "the goal is in an occupied");
    hp_router_destroy(router);
    hp_map_destroy(map);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_searches_agree_and_none_jumps_or_cuts_a_thin_wall),
        cmocka_unit_test(a_wall_across_the_map_leaves_no_route_and_one_open_cell_leaves_one),
        cmocka_unit_test(long_steps_save_expansions_on_open_ground),
        cmocka_unit_test(the_second_pass_of_the_regression_discounts_a_spike),
        cmocka_unit_test(hybrid_turns_round_in_a_corridor_and_ends_on_the_goal_pose),
        cmocka_unit_test(a_router_says_what_it_lacks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
