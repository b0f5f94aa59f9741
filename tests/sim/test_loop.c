/* The loop and its scoring, with a pilot that drives straight on whatever happens. */
#include "math/scalar.h"
#include "sim/run.h"
#include "support/check.h"

static const hp_point line[] = {{0, 0}, {100, 0}, {200, 0}};
static const char *const blind[] = {"guard.enabled=false"};
static const double LENGTH = 4.508; /* of the default vehicle */

static hp_run_options straight_on(void) {
    return (hp_run_options){
        .planner = "reference", .tracker = "ideal", .settings = blind, .setting_count = 1};
}

/* At 10 m/s from x = 10, on a road 4 m wide. */
static hp_scenario road(const hp_goal *goal) {
    return (hp_scenario){
        .name = "road",
        .map.road = {.points = line, .point_count = 3, .left_width = 2, .right_width = 2},
        .mission = {.start = {.x = 10, .speed = 10},
                    .cruise_speed = 10,
                    .goals = goal,
                    .goal_count = goal != NULL},
    };
}

static hp_run *drive(const hp_scenario *scenario, hp_run_options options, hp_outcome outcome) {
    hp_run *run = NULL;
    hp_error error;
    assert_ok(hp_run_create(scenario, &options, &run, &error), &error);
    assert_string_equal(hp_run_text(run, "outcome"), hp_outcome_name((int)outcome));
    assert_string_equal(hp_run_event(run, run->event_count - 1)->kind,
                        hp_outcome_name((int)outcome));
    return run;
}

static const hp_sample *last(const hp_run *run) { return &run->samples[run->sample_count - 1]; }

TEST(a_duration_ends_exactly_on_time_even_between_control_steps) {
    const hp_goal goal = {.time = {true, 2.01, 2.01}};
    hp_scenario scenario = road(&goal);
    hp_run *run = drive(&scenario, straight_on(), HP_OUTCOME_GOAL);
    assert_near(run->summary.duration, 2.01, 1e-9);
    assert_near(run->summary.distance, 20.1, 0.01);
    assert_int_equal(run->summary.cycles, 21);
    assert_int_equal(run->sample_count, 102);
    assert_string_equal(run->summary.prediction, "lane");
    assert_string_equal(run->summary.plant, "kinematic");
    assert_string_equal(run->summary.lateral_error_from, "line");
    hp_run_destroy(run);
}

TEST(a_path_ends_at_rest_at_its_end) {
    hp_scenario scenario = {.mission = {.path = line, .path_count = 2, .cruise_speed = 10}};
    hp_run *run = drive(&scenario, straight_on(), HP_OUTCOME_GOAL);
    assert_near(last(run)->x, 100, 0.51);
    assert_at_most(last(run)->speed, 0.5);
    hp_run_destroy(run);

    scenario.mission.start = (hp_state){.x = 110, .speed = 3};
    run = drive(&scenario, straight_on(), HP_OUTCOME_TIMEOUT);
    assert_contains(run->summary.reason, "past the end");
    assert_near(last(run)->speed, 0, 0.06);
    hp_run_destroy(run);
}

TEST(commonroad_goals_count_only_at_the_files_steps_and_never_at_the_first) {
    hp_goal goal = {.time = {true, 0, 5}};
    hp_scenario scenario = road(&goal);
    scenario.commonroad.benchmark_id = "ZAM_Test-1";
    scenario.commonroad.time_step = 0.25;
    hp_run *run = drive(&scenario, straight_on(), HP_OUTCOME_GOAL);
    assert_int_equal(run->solution_count, 2);
    assert_near(run->solution[1].time, 0.25, 0);
    assert_near(run->solution[1].x, 12.5, 0.01);
    assert_string_equal(run->summary.prediction, "recorded");
    hp_run_destroy(run);

    const hp_shape far_away = {.center = {190, 0}, .radius = 2};
    goal = (hp_goal){.shapes = &far_away, .shape_count = 1, .time = {true, 0, 1}};
    run = drive(&scenario, straight_on(), HP_OUTCOME_TIMEOUT);
    assert_near(run->summary.duration, 1, 1e-9);
    assert_int_equal(run->solution_count, 5);
    hp_run_destroy(run);
}

TEST(a_collision_says_who_caused_it) {
    hp_obstacle_pose poses[] = {{.x = 40, .length = 4, .width = 2},
                                {.time = 10, .x = 200, .speed = 20, .length = 4, .width = 2}};
    hp_recorded_actor actor = {.id = 7, .poses = poses, .pose_count = 1, .permanent = true};
    hp_scenario scenario = road(NULL);
    scenario.recorded = &actor;
    scenario.recorded_count = 1;
    hp_run *run = drive(&scenario, straight_on(), HP_OUTCOME_COLLISION);
    assert_string_equal(run->summary.collision_cause, "ego");
    assert_int_equal(run->summary.collision_id, 7);
    assert_between(last(run)->x, 38 - LENGTH / 2, 38.21 - LENGTH / 2);
    assert_near(run->samples[0].ttc, (28 - LENGTH / 2) / 10, 1e-6);
    assert_near(run->summary.min_clearance, 0, 0);
    assert_string_equal(run->summary.lateral_error_from, "plan");
    assert_int_equal(run->traffic_count, run->cycle_count + 1);
    hp_run_destroy(run);

    poses[0] = (hp_obstacle_pose){.speed = 20, .length = 4, .width = 2};
    actor = (hp_recorded_actor){.id = 8, .poses = poses, .pose_count = 2};
    run = drive(&scenario, straight_on(), HP_OUTCOME_COLLISION);
    assert_string_equal(run->summary.collision_cause, "other");
    assert_near(run->summary.impact_speed, 10, 0.01);
    hp_run_destroy(run);

    scenario.mission.start.x = 3;
    run = drive(&scenario, straight_on(), HP_OUTCOME_INVALID_START);
    assert_contains(run->summary.reason, "inside obstacle 8");
    assert_int_equal(run->sample_count, 1);
    hp_run_destroy(run);
}

TEST(the_whole_footprint_must_start_and_stay_on_the_road) {
    hp_scenario scenario = road(NULL);
    hp_run_options options = straight_on();
    options.start = (hp_place){.set = true, .x = 10, .y = 1.5};
    hp_run_destroy(drive(&scenario, options, HP_OUTCOME_INVALID_START));
    options.start.y = 30;
    hp_run_destroy(drive(&scenario, options, HP_OUTCOME_INVALID_START));

    const hp_segment wall = {{30, -5}, {30, 5}};
    scenario.map = (hp_map_def){.walls = &wall, .wall_count = 1};
    scenario.mission.path = line;
    scenario.mission.path_count = 3;
    hp_run *run = drive(&scenario, straight_on(), HP_OUTCOME_OFF_ROAD);
    assert_between(last(run)->x, 30 - LENGTH / 2, 30.21 - LENGTH / 2);
    hp_run_destroy(run);
}

TEST(speeding_counts_once_for_each_spell) {
    const hp_goal goal = {.time = {true, 3, INFINITY}};
    hp_scenario scenario = road(&goal);
    scenario.map.road.speed_limit = 8;
    hp_run *run = drive(&scenario, straight_on(), HP_OUTCOME_GOAL);
    assert_int_equal(run->summary.violations[HP_VIOLATION_SPEEDING], 1);
    hp_run_destroy(run);
}

TEST(a_red_light_counts_when_the_front_crosses_its_line) {
    static const hp_point left[] = {{0, 2}, {40, 2}, {200, 2}};
    static const hp_point right[] = {{0, -2}, {40, -2}, {200, -2}};
    static const int indices[] = {0, 1};
    const hp_lanelet lanelets[] = {
        {.id = 1,
         .left = left,
         .right = right,
         .point_count = 2,
         .successors = &indices[1],
         .successor_count = 1,
         .lights = indices,
         .light_count = 1},
        {.id = 2, .left = left + 1, .right = right + 1, .point_count = 2}};
    const hp_goal goal = {.time = {true, 4, INFINITY}};
    hp_run_options options = straight_on();
    options.settings = (const char *const[]){"guard.enabled=false", "drive.obey_lights=false"};
    options.setting_count = 2;
    for (int late = 0; late < 2; late++) { /* the front is there at 2.77 s, the centre at 3 s */
        const hp_light_phase phases[] = {{HP_LIGHT_GREEN, late ? 2.65 : 2.9}, {HP_LIGHT_RED, 9}};
        const hp_light light = {.phases = phases, .phase_count = 2};
        hp_scenario scenario = road(&goal);
        scenario.map = (hp_map_def){
            .lanelets = lanelets, .lanelet_count = 2, .lights = &light, .light_count = 1};
        hp_run *run = drive(&scenario, options, HP_OUTCOME_GOAL);
        assert_int_equal(run->summary.violations[HP_VIOLATION_RED_LIGHT], late);
        assert_int_equal(run->summary.lane_changes, 0);
        hp_run_destroy(run);
    }
}

TEST(options_overrule_the_scenario) {
    hp_choices choices = {.tracker = "pure-pursuit", .prediction = "constant", .seed = 5};
    hp_settings_default(&choices.settings);
    hp_vehicle_named("escort", &choices.vehicle, NULL);
    choices.settings.drive.accel = 1;
    hp_scenario scenario = road(NULL);
    scenario.choices = &choices;
    hp_run_options options = straight_on();
    options.goal = (hp_place){.set = true, .x = 60};
    hp_run *run = drive(&scenario, options, HP_OUTCOME_GOAL);
    assert_string_equal(run->summary.tracker, "ideal");
    assert_string_equal(run->summary.prediction, "constant");
    assert_string_equal(run->summary.vehicle, "escort");
    assert_int_equal(run->summary.seed, 5);
    assert_near(run->config.settings.drive.accel, 1, 0);
    assert_false(run->config.settings.guard.enabled);
    assert_near(last(run)->x, 60, 2);
    hp_run_destroy(run);
}

static bool for_one_second(void *user, double time) {
    (void)user;
    return time < 1;
}

TEST(an_endless_run_is_refused_and_any_run_can_be_cancelled) {
    const hp_goal goal = {.time = {true, 1e9, INFINITY}};
    hp_scenario scenario = road(&goal);
    hp_run *run = NULL;
    hp_error error;
    assert_int_equal(hp_run_create(&scenario, NULL, &run, &error), HP_ERROR_INPUT);
    assert_contains(error.message, "sim.max_duration");
    scenario = road(NULL);
    hp_run_options options = {.proceed = for_one_second};
    assert_int_equal(hp_run_create(&scenario, &options, &run, &error), HP_ERROR_CANCELLED);
    assert_null(run);
}

typedef struct watcher {
    const hp_run *run;
    int cycles;
} watcher;

static void compare_cycle(void *user, int cycle, const hp_pilot *pilot) {
    watcher *self = user;
    assert_int_equal(cycle, self->cycles++);
    assert_near(hp_pilot_get_trajectory(pilot)->points[0].time, self->run->cycles[cycle].time,
                1e-9);
}

TEST(a_replay_shows_every_cycle_again) {
    const hp_goal goal = {.time = {true, 2, INFINITY}};
    hp_scenario scenario = road(&goal);
    hp_run *run = drive(&scenario, (hp_run_options){0}, HP_OUTCOME_GOAL);
    watcher seen = {run, 0};
    hp_error error;
    assert_ok(
        hp_run_replay(run, &(hp_run_observer){.after_cycle = compare_cycle, .user = &seen}, &error),
        &error);
    assert_int_equal(seen.cycles, 20);
    hp_run_destroy(run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_duration_ends_exactly_on_time_even_between_control_steps),
        cmocka_unit_test(a_path_ends_at_rest_at_its_end),
        cmocka_unit_test(commonroad_goals_count_only_at_the_files_steps_and_never_at_the_first),
        cmocka_unit_test(a_collision_says_who_caused_it),
        cmocka_unit_test(the_whole_footprint_must_start_and_stay_on_the_road),
        cmocka_unit_test(speeding_counts_once_for_each_spell),
        cmocka_unit_test(a_red_light_counts_when_the_front_crosses_its_line),
        cmocka_unit_test(options_overrule_the_scenario),
        cmocka_unit_test(an_endless_run_is_refused_and_any_run_can_be_cancelled),
        cmocka_unit_test(a_replay_shows_every_cycle_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
