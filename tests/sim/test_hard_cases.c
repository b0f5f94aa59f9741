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
    EACH_PLANNER (planner) {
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
    EACH_PLANNER (planner) {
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
    EACH_PLANNER (planner) assert_between(drive(scenario, planner).duration, 15.5, 20);
}

TEST(a_lane_change_works_on_lanelets_two_metres_long) {
    enum { PIECES = 60 };
    hp_point bounds[3][PIECES + 1];
    hp_lanelet lanes[2 * PIECES];
    int next[2 * PIECES];
    for (int i = 0; i < 3 * (PIECES + 1); i++) {
        int piece = i / 3;
        bounds[i % 3][piece] = (hp_point){2.0 * piece, 3.5 * (i % 3)};
    }
    for (int i = 0; i < 2 * PIECES; i++) {
        next[i] = i + 2;
        lanes[i] = (hp_lanelet){.left = &bounds[i % 2 + 1][i / 2],
                                .right = &bounds[i % 2][i / 2],
                                .point_count = 2,
                                .successors = &next[i],
                                .successor_count = i / 2 < PIECES - 1};
        *(i % 2 ? &lanes[i].right_neighbor : &lanes[i].left_neighbor) =
            (hp_neighbor){HP_NEIGHBOR_SAME, i ^ 1};
    }
    hp_goal goal = {.lanelets = (int[]){81}, .lanelet_count = 1};
    ending end = drive((hp_scenario){.map = {.lanelets = lanes, .lanelet_count = 2 * PIECES},
                                     .mission = {.start = {.x = 5, .y = 1.75, .speed = 10},
                                                 .goals = &goal,
                                                 .goal_count = 1}},
                       "lattice");
    assert_int_equal(end.outcome, HP_OUTCOME_GOAL);
    assert_near(end.y, 5.25, 0.3);
    assert_at_most(end.duration, 8);
}

TEST(a_figure_of_eight_is_driven_whole_despite_slow_and_late_steering) {
    hp_point eight[80];
    for (int i = 0; i < 80; i++)
        eight[i] = (hp_point){60 * sin(i * HP_PI / 40), 30 * sin(i * HP_PI / 20)};
    static hp_choices choices = {.plant = "dynamic"};
    hp_settings_default(&choices.settings);
    assert_int_equal(hp_vehicle_named(NULL, &choices.vehicle, NULL), HP_OK);
    choices.vehicle.max_steer_rate = 10 * HP_PI / 180;
    choices.vehicle.steer_dead_time = 0.25;
    choices.vehicle.steer_lag = 0.3;
    const char *planner = NULL;
    EACH_PLANNER (planner) {
        ending end = drive(
            (hp_scenario){
                .choices = &choices,
                .mission = {.start.yaw = HP_PI / 4, .path = eight, .path_count = 80, .laps = 1}},
            planner);
        assert_int_equal(end.outcome, HP_OUTCOME_GOAL);
        assert_near(end.distance, 365.8, 4);
    }
}

TEST(a_bend_too_tight_for_its_road_ends_in_a_stop_before_it) {
    hp_point path[] = {{0, 0}, {40, 0}, {41, 0.5}, {41.5, 1.25}, {41, 2}, {40, 2.5}, {0, 2.5}};
    hp_scenario scenario = {
        .map.road = {.points = path, .point_count = 7, .left_width = 1.1, .right_width = 1.1},
        .mission = {.path = path, .path_count = 7}};
    ending end = drive(scenario, "lattice");
    assert_int_equal(end.outcome, HP_OUTCOME_TIMEOUT);
    assert_between(end.x, 15, 40);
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
        cmocka_unit_test(a_lane_change_works_on_lanelets_two_metres_long),
        cmocka_unit_test(a_figure_of_eight_is_driven_whole_despite_slow_and_late_steering),
        cmocka_unit_test(a_bend_too_tight_for_its_road_ends_in_a_stop_before_it),
        cmocka_unit_test(the_sedan_has_the_papers_understeer_gradient)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
