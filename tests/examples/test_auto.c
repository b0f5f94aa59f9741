#include <glob.h>

#include "support/drive.h"
#include "support/files.h"
#include "support/random_highway.h"

#define HEAD "format_version: 1\n"

static hp_run *drive_text(const char *text) {
    put_file("a.yaml", text);
    return drive_cleanly("a.yaml", NULL);
}

TEST(it_is_the_default_and_reaches_the_goal_of_every_example) {
    assert_string_equal(hp_planner_name(0), "auto");
    glob_t found;
    assert_int_equal(glob(EXAMPLE("*/*.yaml"), 0, NULL, &found), 0);
    int driven = 0;
    for (size_t i = 0; i < found.gl_pathc; i++) {
        if (!strstr(file_text(found.gl_pathv[i]), "planner:")) continue; /* a map or a vehicle */
        dispose(drive_cleanly(found.gl_pathv[i], &(hp_run_options){.planner = "auto"}));
        driven++;
    }
    globfree(&found);
    assert_at_least(driven, 20);
}

TEST(it_stops_smoothly_behind_blocked_lanes_and_does_not_creep) {
    hp_run *run =
        drive_cleanly(EXAMPLE("highway/stopped-cars.yaml"), &(hp_run_options){.planner = "auto"});
    assert_near(sample_at(run, 32)->speed, 0, 0.01);
    assert_between(402 - 4.5 - sample_at(run, 45)->x, 2, 4);
    assert_at_most(run->summary.max_decel, 2.6);
    assert_int_equal(run->summary.lane_changes, 1);
    dispose(run);
}

TEST(it_follows_at_its_time_gap_without_weaving) {
    hp_run *run =
        drive_text(HEAD "road: {segments: [straight: 1500]}\nduration: 50\n"
                        "ego: {speed: 25, cruise_speed: 25}\ntraffic: [{s: 90, speed: 15}]\n");
    assert_near(traffic_at(run, 1, 50)->x - sample_at(run, 50)->x - 4.5, 3 + 1.2 * 15, 1.5);
    assert_at_most(run->summary.max_lateral_accel, 0.01);
    dispose(run);
}

TEST(it_meets_a_small_goal_in_its_time_and_speed_window_in_another_lane) {
    dispose(drive_text(HEAD
                       "road: {lanes: 3, segments: [straight: 300]}\nego: {speed: 15}\n"
                       "goal: {s: 110, lane: 3, length: 2, time: [11, 11.3], speed: [3, 5]}\n"));
}

TEST(a_deadline_makes_it_corner_harder_but_never_speed) {
    const char *road =
        HEAD "road: {speed_limit: 14, segments: [straight: 30, {turn: 180, radius: 20}, "
             "straight: 120]}\nego: {speed: 10}\ngoal: {s: 130}\n";
    char text[512];
    snprintf(text, sizeof text, "%sduration: 30\n", road);
    hp_run *easy = drive_text(text);
    assert_at_most(easy->summary.max_lateral_accel, 4);
    snprintf(text, sizeof text, "%sduration: %g\n", road, easy->summary.duration - 2);
    hp_run *hurried = drive_text(text);
    assert_at_least(hurried->summary.max_lateral_accel, 4);
    assert_int_equal(hurried->summary.violations[HP_VIOLATION_SPEEDING], 0);
    dispose(easy);
    dispose(hurried);
}

TEST(the_body_is_kept_clear_in_a_corner_where_the_lane_centre_would_scrape) {
    const char *text =
        HEAD "road: {lane_width: 2.7, segments: [straight: 40, {turn: -90, radius: 6}, "
             "straight: 40]}\nego: {speed: 5, cruise_speed: 5}\n";
    dispose(drive_text(text));
}

TEST(it_waits_for_oncoming_traffic_and_then_pulls_out_round_a_parked_car) {
    hp_run *run =
        drive_text(HEAD "road: {oncoming_lanes: 1, segments: [straight: 400]}\n"
                        "ego: {s: 50, speed: 10, cruise_speed: 10}\ngoal: {s: 150}\n"
                        "traffic: [{s: 100}, &a {s: 140, lane: 2, speed: 10}, {<<: *a, s: 170},"
                        " {<<: *a, s: 200}, {<<: *a, s: 230}]\n");
    assert_near(sample_at(run, 12)->speed, 0, 0.5);
    assert_at_least(run->summary.min_clearance, 0.15);
    dispose(run);
}

TEST(it_gives_way_to_someone_who_steps_into_the_road) {
    hp_run *run = drive_text(
        HEAD "road: {oncoming_lanes: 1, segments: [straight: 300]}\n"
             "ego: {speed: 12, cruise_speed: 12}\ngoal: {s: 100}\ntraffic: [{type: "
             "pedestrian, x: 70, y: -5, yaw: 1.57, speed: 1.4, appears: {ego_within: 32}}]\n");
    const hp_sample *passing = run->samples;
    while (passing->x < 67) passing++;
    assert_at_least(traffic_at(run, 1, round(passing->time))->y, passing->y + 2);
    assert_at_most(run->summary.max_speed, 12.1);
    dispose(run);
}

TEST(in_random_traffic_it_causes_no_collision_and_is_the_same_at_every_vector_width) {
    char text[512];
    random_highway_text(7, text, sizeof text);
    hp_run *run = drive_text(text);
    dispose(run);
    const char *plain = "pilot.vector=plain";
    hp_run_options options = {.planner = "auto", .settings = &plain};
    run = drive_cleanly(EXAMPLE("highway/straddling-cars.yaml"), &options);
    options.setting_count = 1;
    hp_run *again = drive_cleanly(EXAMPLE("highway/straddling-cars.yaml"), &options);
    assert_memory_equal(run->samples, again->samples,
                        (size_t)run->sample_count * sizeof(hp_sample));
    dispose(run);
    dispose(again);
}

/* A car ahead at 8 m/s, which from `moment` on may brake to rest; and one that appears then. */
static hp_run *drive_recording(const char *planner, const char *prediction, bool changes,
                               double moment) {
    enum { POSES = 81 };
    static hp_obstacle_pose poses[2][POSES];
    static hp_recorded_actor actors[2];
    static hp_scenario scenario;
    static const hp_point road[] = {{0, 0}, {300, 0}};
    static const hp_goal goal = {.time = {true, 6, 6}};
    for (int i = 0; i < POSES; i++) {
        double time = 0.1 * i;
        double braking = changes ? hp_clamp(time - moment, 0, 2) : 0;
        double x = 45 + 8 * (changes ? hp_min(time, moment) : time) + braking * (8 - 2 * braking);
        poses[0][i] = (hp_obstacle_pose){time, x, -1.75, 0, 8 - 4 * braking, 4.5, 1.8};
        poses[1][i] = (hp_obstacle_pose){moment + 0.1 + time, 90, 1.75, 0, 0, 4.5, 1.8};
    }
    for (int i = 0; i < 2; i++)
        actors[i] = (hp_recorded_actor){
            .id = i, .type = HP_OBSTACLE_CAR, .poses = poses[i], .pose_count = POSES};
    scenario = (hp_scenario){
        .map.road = {road, 2, .left_width = 3.5, .right_width = 3.5, .lane_count = 2},
        .mission = {.start = {.x = 10, .y = -1.75, .speed = 12}, .goals = &goal, .goal_count = 1},
        .recorded = actors,
        .recorded_count = 1 + changes};
    hp_run *run = NULL;
    hp_error error;
    assert_ok(hp_run_create(&scenario,
                            &(hp_run_options){.planner = planner, .prediction = prediction}, &run,
                            &error),
              &error);
    return run;
}

static double first_difference(const char *planner, const char *prediction) {
    hp_run *same = drive_recording(planner, prediction, false, 3);
    hp_run *changed = drive_recording(planner, prediction, true, 3);
    int i = 0;
    while (i < hp_mini(same->sample_count, changed->sample_count) - 1 &&
           same->samples[i].steer_command == changed->samples[i].steer_command &&
           same->samples[i].accel_command == changed->samples[i].accel_command)
        i++;
    double time = same->samples[i].time;
    hp_run_destroy(same);
    hp_run_destroy(changed);
    return time;
}

TEST(without_recorded_prediction_the_future_changes_nothing_before_it_comes) {
    for (int i = 0; hp_planner_name(i); i++) {
        assert_at_least(first_difference(hp_planner_name(i), "lane"), 3.05);
        assert_at_least(first_difference(hp_planner_name(i), "constant"), 3.05);
    }
    assert_at_most(first_difference("auto", "lane"), 4);
    assert_at_most(first_difference("auto", "recorded"), 2);
}

typedef struct state_count {
    int now, most;
} state_count;

static bool begin_count(void *user, int cycle) {
    (void)cycle;
    ((state_count *)user)->now = 0;
    return true;
}

static void count_state(void *user, const hp_mark *mark) {
    state_count *count = user;
    count->now += strcmp(mark->layer, "search") == 0;
    count->most = hp_maxi(count->most, count->now);
}

TEST(the_work_of_a_cycle_bounds_the_search_however_wide_the_beam) {
    const char *works[] = {"automatic.work_per_cycle=750", "automatic.work_per_cycle=7500"};
    state_count counts[2] = {0};
    for (int i = 0; i < 2; i++) {
        const char *settings[] = {"automatic.beam=256", works[i]};
        hp_run *run = drive_cleanly(
            EXAMPLE("highway/cut-in.yaml"),
            &(hp_run_options){.planner = "auto", .settings = settings, .setting_count = 2});
        hp_run_replay(run,
                      &(hp_run_observer){
                          .before_cycle = begin_count, .draw = count_state, .user = &counts[i]},
                      NULL);
        dispose(run);
    }
    assert_between(counts[0].most, 50, 350);
    assert_at_least(counts[1].most, 2 * counts[0].most);
}

int main(void) {
    enter_scratch("examples_auto");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_the_default_and_reaches_the_goal_of_every_example),
        cmocka_unit_test(it_stops_smoothly_behind_blocked_lanes_and_does_not_creep),
        cmocka_unit_test(it_follows_at_its_time_gap_without_weaving),
        cmocka_unit_test(it_meets_a_small_goal_in_its_time_and_speed_window_in_another_lane),
        cmocka_unit_test(a_deadline_makes_it_corner_harder_but_never_speed),
        cmocka_unit_test(the_body_is_kept_clear_in_a_corner_where_the_lane_centre_would_scrape),
        cmocka_unit_test(it_waits_for_oncoming_traffic_and_then_pulls_out_round_a_parked_car),
        cmocka_unit_test(it_gives_way_to_someone_who_steps_into_the_road),
        cmocka_unit_test(
            in_random_traffic_it_causes_no_collision_and_is_the_same_at_every_vector_width),
        cmocka_unit_test(without_recorded_prediction_the_future_changes_nothing_before_it_comes),
        cmocka_unit_test(the_work_of_a_cycle_bounds_the_search_however_wide_the_beam)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
