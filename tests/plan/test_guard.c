/* Seeded properties of the guard, against exact geometry at fine steps of time. */
#include "math/random.h"
#include "pilot/pilot.h"
#include "plan/guard/guard.h"
#include "support/busy_road.h"
#include "support/check.h"

enum { CASES = 1500, CARS = 3 };
static const double EDGE = 5.25; /* of the busy road, m */

typedef struct trial {
    hp_scene scene;
    hp_trajectory trajectory;
    hp_obstacle cars[CARS];
} trial;

static hp_map *map;
static hp_pilot *pilot;

/* A drivable trajectory, among cars that keep their velocity and start ahead of it. */
static void make_trial(int seed, trial *made) {
    hp_random random = {(uint64_t)seed};
    const hp_setup *setup = hp_pilot_setup(pilot);
    hp_state state = {.x = 100, .y = hp_random_uniform(&random, -3, 3)};
    state.speed = hp_random_uniform(&random, 1, 35);
    for (int i = 0; i < CARS; i++) {
        hp_obstacle_pose *pose = &made->cars[i].pose;
        made->cars[i] = (hp_obstacle){.id = i};
        pose->x = 110 + hp_random_uniform(&random, 0, 3 * state.speed);
        pose->y = hp_random_uniform(&random, -8, 8);
        pose->yaw = hp_random_uniform(&random, -HP_PI, HP_PI);
        pose->speed = i ? hp_random_uniform(&random, 0, 30) : 0;
        pose->length = hp_random_uniform(&random, 0.4, 8);
        pose->width = hp_random_uniform(&random, 0.4, 2.5);
        if (i == 2) pose->yaw = HP_PI; /* oncoming */
    }
    hp_pilot_plan(pilot, &state, made->cars, CARS);
    hp_waypoint *points = made->trajectory.points;
    points[0] = hp_waypoint_from_state(&state, setup->vehicle);
    made->scene = (hp_scene){.setup = setup,
                             .start = points[0],
                             .prediction = hp_pilot_prediction(pilot),
                             .frenet = hp_reference_follow(&setup->corridor->line,
                                                           (hp_point){state.x, state.y},
                                                           setup->corridor->start)};
    made->trajectory.count = hp_guard_steps(&made->scene) + 1;
    double accel = hp_random_uniform(&random, -3, 1);
    double curvature = hp_random_uniform(&random, -1, 1) / (100 + hp_square(state.speed));
    for (int i = 1; i < made->trajectory.count; i++)
        points[i] =
            hp_waypoint_advance(&points[i - 1], setup->vehicle, HP_STEP, accel, curvature, false);
}

/* The least gap to a car or an edge; negative by the depth of an overlap. */
static double least_gap(const trial *tried, double edge) {
    const hp_vehicle *vehicle = tried->scene.setup->vehicle;
    double least = INFINITY;
    for (int step = 0; step <= 20 * (tried->trajectory.count - 1); step++) {
        double time = step * HP_STEP / 20;
        hp_waypoint at = hp_trajectory_at(&tried->trajectory, vehicle, time);
        hp_box body = hp_footprint(vehicle, at.x, at.y, at.yaw);
        hp_point corners[4];
        hp_box_corners(&body, corners);
        for (int i = 0; i < 4; i++) least = hp_min(least, edge - fabs(corners[i].y));
        for (int i = 0; i < CARS; i++) {
            const hp_obstacle_pose *car = &tried->cars[i].pose;
            hp_point center =
                hp_moved((hp_point){car->x, car->y}, hp_direction(car->yaw), car->speed * time);
            hp_box box = hp_box_at(center.x, center.y, car->yaw, car->length, car->width);
            least = hp_min(least, hp_box_separation(&body, &box));
        }
    }
    return least;
}

TEST(it_refuses_what_hits_and_passes_what_is_clear) {
    static trial tried;
    int passed = 0;
    double deepest = 0;
    for (int seed = 0; seed < CASES; seed++) {
        make_trial(seed, &tried);
        hp_fault fault = hp_guard_check(&tried.scene, &tried.trajectory).fault;
        double gap = least_gap(&tried, EDGE);
        passed += fault == HP_FAULT_NONE;
        if (fault == HP_FAULT_NONE)
            deepest = hp_max(deepest, -gap);
        else
            assert_at_most(gap, 0.05);
    }
    assert_at_most(deepest, 0.05);
    assert_between(passed, 0.15 * CASES, 0.85 * CASES);
}

TEST(it_refuses_any_flaw_in_a_trajectory_that_it_would_pass) {
    static trial tried;
    for (int seed = 0; seed < CASES / 3; seed++) {
        make_trial(seed, &tried);
        if (hp_guard_check(&tried.scene, &tried.trajectory).fault != HP_FAULT_NONE) continue;
        hp_waypoint *at = &tried.trajectory.points[1 + seed % (tried.trajectory.count - 1)];
        double *fields[] = {&at->time,  &at->x,         &at->y,    &at->yaw,
                            &at->speed, &at->curvature, &at->accel};
        for (int i = 0; i < 2 * HP_COUNT(fields) - 1; i++) {
            double *field = fields[i / 2];
            double kept = *field;
            *field = i % 2 ? kept + 3 : NAN;
            if (hp_guard_check(&tried.scene, &tried.trajectory).fault == HP_FAULT_NONE)
                fail_msg("seed %d: field %d passed as %g", seed, i / 2, *field);
            *field = kept;
        }
    }
}

TEST(its_emergency_trajectory_can_always_be_driven) {
    static trial tried;
    for (int seed = 0; seed < CASES / 5; seed++) {
        make_trial(seed, &tried);
        hp_guard_emergency(&tried.scene, &tried.trajectory);
        hp_fault fault = hp_guard_check(&tried.scene, &tried.trajectory).fault;
        assert_true(fault != HP_FAULT_LIMITS && fault != HP_FAULT_MALFORMED);
    }
}

TEST(a_fault_at_an_edge_does_not_hide_a_collision_behind_it) {
    static trial tried;
    int hidden = 0;
    for (int seed = 0; seed < 8 * CASES; seed++) {
        make_trial(seed, &tried);
        if (hp_guard_check(&tried.scene, &tried.trajectory).fault != HP_FAULT_OFF_ROAD) continue;
        hp_contacts contacts = hp_guard_contacts(&tried.scene, &tried.trajectory);
        assert_int_equal(contacts.edge.fault, HP_FAULT_OFF_ROAD);
        if (least_gap(&tried, INFINITY) > -0.05) continue;
        assert_int_equal(contacts.obstacle.fault, HP_FAULT_COLLISION);
        hidden++;
    }
    assert_at_least(hidden, 10);
}

TEST(a_step_longer_than_the_vehicle_does_not_jump_a_wall) {
    static trial tried;
    make_trial(0, &tried);
    hp_setup setup = *tried.scene.setup;
    hp_vehicle small;
    assert_int_equal(hp_vehicle_named("f1tenth", &small, NULL), HP_OK);
    setup.vehicle = &small;
    for (int i = 0; i < tried.trajectory.count; i++)
        tried.trajectory.points[i] = (hp_waypoint){.time = i * HP_STEP, .x = i, .speed = 10};
    hp_scene scene = {.setup = &setup,
                      .start = tried.trajectory.points[0],
                      .prediction = &(hp_prediction){.count = 0}};
    hp_map *walled = NULL;
    hp_segment wall = {{5.5, -9}, {5.5, 9}};
    assert_int_equal(hp_map_create(&(hp_map_def){.walls = &wall, .wall_count = 1}, &walled, NULL),
                     HP_OK);
    setup.map = walled;
    assert_int_equal(hp_guard_check(&scene, &tried.trajectory).fault, HP_FAULT_OFF_ROAD);
    hp_map_destroy(walled);
}

TEST(a_corner_that_swings_over_the_tip_of_a_wall_between_two_steps_is_seen) {
    static trial tried;
    make_trial(0, &tried);
    hp_setup setup = *tried.scene.setup;
    hp_waypoint *points = tried.trajectory.points;
    points[0] = (hp_waypoint){.speed = 4, .curvature = 0.25};
    for (int i = 1; i < 4; i++)
        points[i] = hp_waypoint_advance(&points[i - 1], setup.vehicle, HP_STEP, 0, 0.25, false);
    tried.trajectory.count = 4;
    hp_waypoint half = hp_waypoint_advance(&points[1], setup.vehicle, HP_STEP / 2, 0, 0.25, false);
    hp_box body = hp_footprint(setup.vehicle, half.x, half.y, half.yaw);
    hp_point tip = {body.half_length - 0.02, 0.02 - body.half_width};
    hp_segment wall = {hp_from_frame(&body.frame, tip),
                       hp_from_frame(&body.frame, (hp_point){tip.x + 2, tip.y - 2})};
    hp_map *walled = NULL;
    assert_int_equal(hp_map_create(&(hp_map_def){.walls = &wall, .wall_count = 1}, &walled, NULL),
                     HP_OK);
    for (int i = 0; i < 4; i++) {
        body = hp_footprint(setup.vehicle, points[i].x, points[i].y, points[i].yaw);
        assert_false(hp_map_blocks(walled, &body));
    }
    setup.map = walled;
    hp_scene scene = {
        .setup = &setup, .start = points[0], .prediction = &(hp_prediction){.count = 0}};
    assert_int_equal(hp_guard_check(&scene, &tried.trajectory).fault, HP_FAULT_OFF_ROAD);
    hp_map_destroy(walled);
}

int main(void) {
    map = busy_road_map();
    hp_pilot_def def = busy_road_pilot(map, NULL);
    def.planner = "reference";
    def.prediction = HP_PREDICT_CONSTANT;
    def.mission.cruise_speed = 35;
    if (hp_pilot_create(&def, &pilot, NULL) != HP_OK) return 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_refuses_what_hits_and_passes_what_is_clear),
        cmocka_unit_test(it_refuses_any_flaw_in_a_trajectory_that_it_would_pass),
        cmocka_unit_test(a_fault_at_an_edge_does_not_hide_a_collision_behind_it),
        cmocka_unit_test(a_step_longer_than_the_vehicle_does_not_jump_a_wall),
        cmocka_unit_test(a_corner_that_swings_over_the_tip_of_a_wall_between_two_steps_is_seen),
        cmocka_unit_test(its_emergency_trajectory_can_always_be_driven)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    hp_pilot_destroy(pilot);
    hp_map_destroy(map);
    return failed;
}
