#include "pilot/pilot.h"
#include "plan/highway/highway.h"
#include "support/drive.h"

static double gap_to(const hp_run *run, int id, double time) {
    return traffic_at(run, id, time)->x - sample_at(run, time)->x - 4.5;
}

TEST(in_fast_traffic_it_changes_lane_and_then_follows) {
    hp_run *run = drive_cleanly(EXAMPLE("highway/fast-traffic.yaml"), NULL);
    assert_int_equal(run->summary.lane_changes, 1);
    assert_at_least(sample_at(run, 20)->speed, 19);
    assert_near(sample_at(run, 70)->speed, traffic_at(run, 6, 70)->speed, 0.5);
    assert_between(gap_to(run, 6, 70), 15, 30);
    dispose(run);
}

TEST(in_slow_traffic_it_waits_for_a_gap_behind_it) {
    hp_run *run = drive_cleanly(EXAMPLE("highway/slow-traffic.yaml"), NULL);
    assert_int_equal(run->summary.lane_changes, 2);
    const hp_sample *beside = sample_at(run, 20);
    assert_near(gap_to(run, 3, 20) + 4.5, 0, 8);
    assert_near(beside->y, 1.75, 0.1);
    assert_at_most(beside->speed, 14);
    while (beside->y > 0) beside++;
    assert_at_most(gap_to(run, 3, round(beside->time)), -19);
    assert_at_least(sample_at(run, 45)->speed, 19);
    dispose(run);
}

TEST(it_passes_one_stopped_car_and_stops_behind_blocked_lanes) {
    hp_run *run = drive_cleanly(EXAMPLE("highway/stopped-cars.yaml"), NULL);
    assert_int_equal(run->summary.lane_changes, 1);
    assert_near(sample_at(run, 33)->speed, 0, 1e-3);
    assert_between(gap_to(run, 3, 45), 7, 11);
    assert_at_most(run->summary.max_decel, 2.1);
    assert_true(isnan(event_time(run, "hard braking")));
    dispose(run);
}

TEST(it_swerves_within_its_lane_round_straddling_cars) {
    hp_run *run = drive_cleanly(EXAMPLE("highway/straddling-cars.yaml"), NULL);
    assert_int_equal(run->summary.lane_changes, 1);
    double widest = 0;
    for (int i = 0; i < run->sample_count; i++) widest = hp_max(widest, run->samples[i].y - 1.75);
    assert_between(widest, 0.4, 0.94);
    assert_near(sample_at(run, 45)->y, 1.75, 0.05);
    assert_at_most(gap_to(run, 2, 45), -20);
    dispose(run);
}

TEST(it_evades_a_cut_in_to_the_left_at_every_vector_width) {
    hp_run *run = drive_cleanly(EXAMPLE("highway/cut-in.yaml"), NULL);
    assert_int_equal(run->summary.lane_changes, 1);
    assert_near(sample_at(run, 20)->y, 1.75, 0.05);
    assert_at_most(run->summary.max_lateral_accel, 4);
    const char *plain = "pilot.vector=plain";
    hp_run *again = drive_cleanly(EXAMPLE("highway/cut-in.yaml"),
                                  &(hp_run_options){.settings = &plain, .setting_count = 1});
    assert_memory_equal(run->samples, again->samples,
                        (size_t)run->sample_count * sizeof(hp_sample));
    dispose(run);
    dispose(again);
}

/* Sums for jump points and for A*, over the cycles in which neither is an emergency. */
typedef struct comparison {
    hp_speed_search *searches[2];
    double opened[2], cost[2];
} comparison;

static void compare_searches(void *user, int cycle, const hp_pilot *pilot) {
    comparison *self = user;
    const hp_highway *planner = hp_pilot_planner_state(pilot);
    hp_speed_profile profiles[2];
    (void)cycle;
    for (int i = 0; i < 2; i++)
        hp_speed_search_run(self->searches[i], &planner->problem, &profiles[i]);
    assert_int_equal(profiles[0].emergency, profiles[1].emergency);
    for (int i = 0; i < 2 && !profiles[i].emergency; i++) {
        self->opened[i] += profiles[i].opened;
        self->cost[i] += profiles[i].cost;
    }
}

TEST(jump_points_open_far_fewer_nodes_for_little_more_cost) {
    const struct {
        const char *path;
        double times_fewer, cost_ratio;
    } cases[] = {{EXAMPLE("highway/slow-traffic.yaml"), 2.4, 0.97},
                 {EXAMPLE("highway/stopped-cars.yaml"), 7, 0.99},
                 {EXAMPLE("highway/cut-in.yaml"), 2.4, 0.93}};
    hp_arena arena = hp_arena_make(NULL);
    comparison empty = {.searches = {hp_speed_search_create(HP_SPEED_JPS, &arena),
                                     hp_speed_search_create(HP_SPEED_ASTAR, &arena)}};
    for (int i = 0; i < HP_COUNT(cases); i++) {
        hp_run *run = drive_cleanly(cases[i].path, NULL);
        comparison sums = empty;
        hp_run_replay(run, &(hp_run_observer){.after_cycle = compare_searches, .user = &sums},
                      NULL);
        assert_at_least(sums.opened[1] / sums.opened[0], cases[i].times_fewer);
        assert_at_least(sums.cost[1] / sums.cost[0], cases[i].cost_ratio);
        dispose(run);
    }
    hp_arena_release(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(in_fast_traffic_it_changes_lane_and_then_follows),
        cmocka_unit_test(in_slow_traffic_it_waits_for_a_gap_behind_it),
        cmocka_unit_test(it_passes_one_stopped_car_and_stops_behind_blocked_lanes),
        cmocka_unit_test(it_swerves_within_its_lane_round_straddling_cars),
        cmocka_unit_test(it_evades_a_cut_in_to_the_left_at_every_vector_width),
        cmocka_unit_test(jump_points_open_far_fewer_nodes_for_little_more_cost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
