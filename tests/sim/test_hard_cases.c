/* Paths and starts that are known to break planners, driven by each planner. */
#include "sim/run.h"
#include "support/check.h"
#include "world/vehicle.h"

typedef struct ending {
    hp_outcome outcome;
    double x, y, distance, duration, least_speed;
} ending;

static ending drive(hp_scenario scenario, const char *planner) {
    hp_run *run = NULL;
    hp_error error;
    scenario.name = "case";
    assert_ok(hp_run_create(&scenario, &(hp_run_options){.planner = planner}, &run, &error),
              &error);
    const hp_sample *last = &run->samples[run->sample_count - 1];
    ending end = {run->summary.outcome,  last->x, last->y, run->summary.distance,
                  run->summary.duration, 0};
    for (int i = 0; i < run->sample_count; i++)
        end.least_speed = hp_min(end.least_speed, run->samples[i].speed);
    hp_run_destroy(run);
    return end;
}

static ending follow(const hp_point *path, int count, double yaw, const char *planner) {
    ending end = drive(
        (hp_scenario){.mission = {.start = {.x = path->x, .y = path->y, .yaw = yaw, .accel = -0.1},
                                  .path = path,
                                  .path_count = count}},
        planner);
    assert_int_equal(end.outcome, HP_OUTCOME_GOAL);
    assert_near(end.least_speed, 0, 0);
    return end;
}

#define EACH_PLANNER(name) for (int i = 0; ((name) = hp_planner_name(i)); i++)

TEST(a_run_is_the_same_far_away_or_due_west_or_with_repeated_points) {
    const char *planner = NULL;
    EACH_PLANNER(planner) {
        ending east = follow((hp_point[]){{0, 0}, {50, 0}}, 2, 0, planner);
        ending far = follow((hp_point[]){{5e5, 5e6}, {5e5 + 50, 5e6}}, 2, 0, planner);
        ending west = follow((hp_point[]){{0, 0}, {-50, 0}}, 2, 3 * HP_PI, planner);
        ending repeated =
            follow((hp_point[]){{0, 0}, {0, 0}, {9, 0}, {9.001, 0}, {50, 0}}, 5, 0, planner);
        assert_near(far.x - 5e5, east.x, 0.01);
        assert_near(-west.x, east.x, 0.01);
        assert_near(repeated.x, east.x, 0.01);
        assert_near(far.duration, east.duration, 0.03);
    }
}

TEST(right_angles_and_a_path_that_doubles_back_are_driven_whole) {
    const char *planner = NULL;
    EACH_PLANNER(planner) {
        assert_between(
            follow((hp_point[]){{0, 0}, {30, 0}, {30, 30}, {60, 30}}, 4, 0, planner).distance, 80,
            95);
        assert_between(follow((hp_point[]){{0, 0}, {40, 0}, {0, 0}}, 3, 0, planner).distance, 70,
                       110);
    }
}

TEST(a_goal_behind_the_start_is_reached_round_a_ring) {
    hp_point ring[60];
    for (int i = 0; i < 60; i++) ring[i] = hp_times(hp_direction(i * HP_PI / 30), 30);
    hp_goal goal = {.shapes = &(hp_shape){.center = ring[5], .radius = 2}, .shape_count = 1};
    hp_scenario scenario = {
        .map.road =
            {.points = ring, .point_count = 60, .closed = true, .left_width = 2, .right_width = 2},
        .mission = {.start = {.y = 30, .yaw = HP_PI}, .goals = &goal, .goal_count = 1}};
    ending end = drive(scenario, "lattice");
    assert_int_equal(end.outcome, HP_OUTCOME_GOAL);
    assert_between(end.distance, 150, 160);
}

TEST(a_red_light_holds_the_vehicle_until_it_turns_green) {
    hp_light light = {.phases = (hp_light_phase[]){{HP_LIGHT_RED, 15}, {HP_LIGHT_GREEN, 30}},
                      .phase_count = 2};
    hp_lanelet lanes[2] = {{.left = (hp_point[]){{0, 2}, {60, 2}},
                            .right = (hp_point[]){{0, -2}, {60, -2}},
                            .point_count = 2,
                            .successors = (int[]){1},
                            .successor_count = 1,
                            .lights = (int[]){0},
                            .light_count = 1},
                           {.left = (hp_point[]){{60, 2}, {200, 2}},
                            .right = (hp_point[]){{60, -2}, {200, -2}},
                            .point_count = 2}};
    hp_goal goal = {.lanelets = (int[]){1}, .lanelet_count = 1};
    hp_scenario scenario = {
        .map = {.lanelets = lanes, .lanelet_count = 2, .lights = &light, .light_count = 1},
        .mission = {.start = {.x = 10, .speed = 10}, .goals = &goal, .goal_count = 1}};
    const char *planner = NULL;
    EACH_PLANNER(planner) assert_between(drive(scenario, planner).duration, 15.5, 20);
}

TEST(the_sedan_has_the_papers_understeer_gradient) {
    hp_vehicle sedan;
    assert_int_equal(hp_vehicle_named("sedan", &sedan, NULL), HP_OK);
    assert_near(hp_understeer_gradient(&sedan), 0.0064306, 1e-7);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_is_the_same_far_away_or_due_west_or_with_repeated_points),
        cmocka_unit_test(right_angles_and_a_path_that_doubles_back_are_driven_whole),
        cmocka_unit_test(a_goal_behind_the_start_is_reached_round_a_ring),
        cmocka_unit_test(a_red_light_holds_the_vehicle_until_it_turns_green),
        cmocka_unit_test(the_sedan_has_the_papers_understeer_gradient)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
