/* Hard cases off the road, driven by planner `freespace`. */
#include <stdio.h>

#include "motion/trajectory.h"
#include "support/drive.h"
#include "support/files.h"

static hp_run *drive_text(const char *text, hp_outcome expected) {
    char whole[2048];
    snprintf(whole, sizeof whole, "format_version: 1\nplanner: freespace\n%s", text);
    put_file("case.yaml", whole);
    hp_run *run = drive_file("case.yaml", NULL);
    if (run->summary.outcome != expected) fail_msg("%s", run->summary.reason);
    return run;
}

static hp_run *arrive(const char *text) {
    hp_run *run = drive_text(text, HP_OUTCOME_GOAL);
    assert_int_equal(run->summary.fallback_cycles, 0);
    return run;
}

static int reroutes(const hp_run *run) {
    int count = 0;
    for (int i = 0; i < run->event_count; i++)
        count += strncmp(run->events[i].kind, "reroute", 7) == 0;
    return count;
}

#define YARD "map: {size: [90, 40], resolution: 0.4}\n"
#define ACROSS "ego: {x: 6, y: 20}\ngoal: {x: 84, y: 20}\n"

TEST(a_start_inside_the_margin_drives_out_of_it) {
    hp_run *run = arrive(YARD "ego: {x: 6, y: 0.85}\ngoal: {x: 40, y: 20}\n");
    assert_at_most(run->summary.distance, 50);
    dispose(run);
}

TEST(a_start_on_a_wall_is_invalid) {
    dispose(
        drive_text(YARD "ego: {x: 6, y: 0.7}\ngoal: {x: 40, y: 20}\n", HP_OUTCOME_INVALID_START));
}

TEST(a_wall_one_cell_thick_across_the_map_leaves_no_route) {
    dispose(drive_text("map: {size: [90, 40], resolution: 0.4, blocks: [{x: 45, y: 20, length: "
                       "0.4, width: 40}]}\n" ACROSS,
                       HP_OUTCOME_NO_ROUTE));
}

TEST(a_long_vehicle_gets_its_whole_body_round_a_tight_corner) {
    hp_run *run =
        arrive("vehicle: {length: 10, width: 2.5, front_axle: 3, rear_axle: 3, max_steer: 0.7}\n"
               "map: {size: [50, 50], resolution: 0.25, blocks: [{x: 21.5, y: 28.5, length: 43, "
               "width: 43}]}\n"
               "ego: {x: 8, y: 3.5}\ngoal: {x: 46.5, y: 40}\n");
    assert_at_most(run->summary.distance, 100);
    dispose(run);
}

TEST(a_u_shape_that_appears_on_the_route_is_gone_round) {
    /* Seen from afar, and only from inside it. */
    static const int times[] = {3, 9};
    for (int i = 0; i < HP_COUNT(times); i++) {
        char text[512];
        snprintf(text, sizeof text,
                 YARD ACROSS
                 "traffic:\n"
                 "  - &side {type: fixed, x: 50, y: 24, length: 20, width: 1, appears: {at: %d}}\n"
                 "  - {<<: *side, y: 16}\n  - {<<: *side, x: 60, y: 20, length: 1, width: 9}\n",
                 times[i]);
        hp_run *run = arrive(text);
        assert_between(reroutes(run), 1, 2);
        assert_at_most(run->summary.duration, 55);
        dispose(run);
    }
}

TEST(a_way_that_is_closed_for_good_ends_in_a_stop_that_says_so) {
    hp_run *run = drive_text(
        YARD ACROSS
        "traffic: [{type: fixed, x: 50, y: 20, length: 1, width: 40, appears: {at: 3}}]\n",
        HP_OUTCOME_TIMEOUT);
    assert_contains(run->summary.reason, "the way is blocked");
    assert_at_least(run->summary.min_clearance, 1);
    dispose(run);
}

TEST(it_gives_way_to_crossing_traffic) {
    hp_run *run = arrive(YARD ACROSS "traffic: [{x: 45, y: -8, yaw: 1.5708, speed: 3}]\n");
    assert_at_least(run->summary.min_clearance, 1);
    assert_at_most(fabs(sample_at(run, 9)->y - 20), 1);
    dispose(run);
}

TEST(something_that_appears_close_behind_stops_a_reversing_vehicle) {
    hp_run *run =
        drive_text("map: {size: [40, 3], resolution: 0.2}\nego: {x: 30, y: 1.5}\ngoal: {x: 8, y: "
                   "1.5, yaw: 0}\n"
                   "traffic: [{type: pedestrian, x: 20, y: 1.5, appears: {ego_within: 2.9}}]\n",
                   HP_OUTCOME_TIMEOUT);
    assert_at_most(sample_at(run, 4)->speed, -1.4);
    assert_at_least(run->summary.min_clearance, 0.05);
    assert_near(sample_at(run, 99)->speed, 0, 0);
    dispose(run);
}

TEST(vias_are_passed_in_order_even_back_past_the_goal_on_open_ground) {
    hp_run *run = arrive("ego: {x: 0, y: 0}\nvias: [[60, 0], [0, 30]]\ngoal: {x: 30, y: 0}\n");
    assert_between(run->summary.distance, 160, 200);
    dispose(run);
}

TEST(vias_choose_the_way_at_a_fork_in_the_road) {
    hp_lanelet lanes[4] = {{.left = (hp_point[]){{0, 2}, {30, 2}},
                            .right = (hp_point[]){{0, -2}, {30, -2}},
                            .point_count = 2,
                            .successors = (int[]){1, 2},
                            .successor_count = 2},
                           {.left = (hp_point[]){{30, 2}, {130, 2}},
                            .right = (hp_point[]){{30, -2}, {130, -2}},
                            .point_count = 2,
                            .successors = (int[]){3},
                            .successor_count = 1},
                           {.left = (hp_point[]){{30, 2}, {80, 14}, {130, 2}},
                            .right = (hp_point[]){{30, -2}, {80, 10}, {130, -2}},
                            .point_count = 3,
                            .successors = (int[]){3},
                            .successor_count = 1},
                           {.left = (hp_point[]){{130, 2}, {180, 2}},
                            .right = (hp_point[]){{130, -2}, {180, -2}},
                            .point_count = 2}};
    hp_scenario scenario = {
        .name = "fork",
        .map = {.lanelets = lanes, .lanelet_count = 4},
        .mission = {.start.x = 5,
                    .goals = &(hp_goal){.lanelets = (int[]){3}, .lanelet_count = 1},
                    .goal_count = 1,
                    .vias = &(hp_point){80, 12},
                    .via_count = 1}};
    hp_run *run = NULL;
    hp_error error;
    assert_ok(hp_run_create(&scenario, &(hp_run_options){.planner = "lattice"}, &run, &error),
              &error);
    assert_int_equal(run->summary.outcome, HP_OUTCOME_GOAL);
    hp_run_destroy(run);
}

TEST(a_goal_is_passed_at_its_speed) {
    hp_run *run = arrive(YARD "ego: {x: 6, y: 20}\ngoal: {x: 50, y: 20, speed: [2, 3]}\n");
    assert_between(sample_at(run, 99)->speed, 2, 3);
    dispose(run);
}

TEST(it_parks_parallel_in_a_gap_of_one_and_a_half_lengths) {
    hp_run *run = arrive("map: {size: [36, 8], resolution: 0.2}\nego: {x: 8, y: 5}\n"
                         "goal: {x: 20, y: 1.3, yaw: 0, radius: 0.2, speed: [0, 0]}\n"
                         "traffic: [{x: 14.3, y: 1.3}, {x: 25.7, y: 1.3}]\n");
    assert_at_least(run->summary.min_clearance, 0.05);
    dispose(run);
}

TEST(on_a_path_a_wide_barrier_gets_a_detour_and_the_path_is_rejoined) {
    hp_run *run = arrive("path: [[0, 0], [120, 0]]\nego: {cruise_speed: 5}\n"
                         "traffic: [{type: fixed, x: 50, y: 0, length: 2, width: 24}]\n");
    assert_between(reroutes(run), 1, 2);
    assert_near(sample_at(run, 99)->y, 0, 0.05);
    dispose(run);
}

static hp_point end_of_run_from(hp_point origin) {
    static uint8_t cells[40 * 60];
    for (int y = 0; y < 25; y++) cells[y * 60 + 30] = HP_CELL_OCCUPIED;
    hp_goal goal = {.shapes =
                        &(hp_shape){.center = hp_add(origin, (hp_point){25, 5}), .radius = 0.5},
                    .shape_count = 1,
                    .yaw = {true, 1.4, 1.7}};
    hp_scenario scenario = {
        .name = "moved",
        .map.grid =
            {.cells = cells, .columns = 60, .rows = 40, .resolution = 0.5, .origin = origin},
        .mission = {
            .start = {.x = origin.x + 4, .y = origin.y + 4}, .goals = &goal, .goal_count = 1}};
    hp_run *run = NULL;
    hp_error error;
    assert_ok(hp_run_create(&scenario, &(hp_run_options){.planner = "freespace"}, &run, &error),
              &error);
    assert_int_equal(run->summary.outcome, HP_OUTCOME_GOAL);
    hp_point at = {sample_at(run, 10)->x, sample_at(run, 10)->y};
    hp_run_destroy(run);
    return hp_sub(at, origin);
}

TEST(a_run_is_the_same_far_from_the_origin) {
    assert_at_most(
        hp_distance(end_of_run_from((hp_point){0, 0}), end_of_run_from((hp_point){5e5, 5e6})),
        0.01);
}

int main(void) {
    enter_scratch("grid_cases");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_start_inside_the_margin_drives_out_of_it),
        cmocka_unit_test(a_start_on_a_wall_is_invalid),
        cmocka_unit_test(a_wall_one_cell_thick_across_the_map_leaves_no_route),
        cmocka_unit_test(a_long_vehicle_gets_its_whole_body_round_a_tight_corner),
        cmocka_unit_test(a_u_shape_that_appears_on_the_route_is_gone_round),
        cmocka_unit_test(a_way_that_is_closed_for_good_ends_in_a_stop_that_says_so),
        cmocka_unit_test(it_gives_way_to_crossing_traffic),
        cmocka_unit_test(something_that_appears_close_behind_stops_a_reversing_vehicle),
        cmocka_unit_test(vias_are_passed_in_order_even_back_past_the_goal_on_open_ground),
        cmocka_unit_test(vias_choose_the_way_at_a_fork_in_the_road),
        cmocka_unit_test(a_goal_is_passed_at_its_speed),
        cmocka_unit_test(it_parks_parallel_in_a_gap_of_one_and_a_half_lengths),
        cmocka_unit_test(on_a_path_a_wide_barrier_gets_a_detour_and_the_path_is_rejoined),
        cmocka_unit_test(a_run_is_the_same_far_from_the_origin),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
