#include "math/random.h"
#include "plan/highway/speed_search.h"
#include "support/check.h"

static hp_speed_problem problem;

static void pose(double speed, double reference, int steps) {
    problem = (hp_speed_problem){.speed = speed,
                                 .step_count = steps,
                                 .actions = {-2, -1.5, -1, -0.5, 0, 0.5, 1},
                                 .action_count = 7,
                                 .emergency_decel = 8,
                                 .speed_weight = 2,
                                 .accel_weight = 0.1,
                                 .spacing = 1,
                                 .least_divisor = 1};
    for (int i = 0; i < HP_SPEED_REFERENCES; i++) problem.reference[i] = reference;
}

static void add_car(double s, double speed, int first, int end) {
    for (int i = first; i < end; i++) {
        hp_speed_step *step = &problem.steps[i];
        double low = s + speed * i;
        step->overlaps[step->count++] =
            (hp_overlap){{0, 1}, {low, low + speed}, {low + 12, low + 12 + speed}, false};
        step->clears |= i + 1 == end && end < problem.step_count;
    }
}

static double exhaustive(void) {
    double least = INFINITY;
    for (int code = 0; code < (int)pow(7, problem.step_count); code++) {
        hp_speed_state state = {0, problem.speed, 0};
        double cost = 0;
        for (int digits = code; state.step < problem.step_count && cost < least; digits /= 7) {
            hp_speed_state next = hp_speed_transition(state, problem.actions[digits % 7]);
            cost += hp_speed_step_cost(&problem, state, problem.actions[digits % 7], true);
            state = next;
        }
        least = hp_min(least, cost);
    }
    return least;
}

static hp_speed_search *searches[3];

static hp_speed_profile solve(hp_speed_method method) {
    hp_speed_profile profile;
    hp_speed_search_run(searches[method], &problem, &profile);
    return profile;
}

TEST(a_star_equals_an_exhaustive_search_and_jump_points_come_close) {
    hp_random random = {1};
    int solved = 0;
    double optimal = 0;
    double jumped = 0;
    for (int trial = 0; trial < 150; trial++) {
        pose(0.25 * hp_random_index(&random, 80), hp_random_uniform(&random, 5, 25), 6);
        for (int i = 0; i < 3; i++) {
            int first = hp_random_index(&random, 5);
            add_car(hp_random_uniform(&random, 5, 70), hp_random_uniform(&random, 0, 15), first,
                    first + 1 + hp_random_index(&random, 6 - first));
        }
        double least = exhaustive();
        hp_speed_profile best = solve(HP_SPEED_ASTAR);
        assert_int_equal(best.emergency, least == INFINITY);
        if (best.emergency) continue;
        assert_near(best.cost, least, 1e-9);
        assert_near(solve(HP_SPEED_DIJKSTRA).cost, least, 1e-9);
        hp_speed_profile quick = solve(HP_SPEED_JPS);
        assert_false(quick.emergency);
        assert_at_least(quick.cost, least - 1e-9);
        solved++;
        optimal += least;
        jumped += quick.cost;
    }
    assert_at_least(solved, 100);
    assert_at_most(jumped / optimal, 1.05);
}

TEST(jump_points_open_fewer_nodes_behind_a_slow_car) {
    pose(15, 20, 10);
    add_car(40, 12, 0, 10);
    hp_speed_profile quick = solve(HP_SPEED_JPS);
    assert_at_most(2 * quick.opened, solve(HP_SPEED_ASTAR).opened);
    assert_at_most(quick.states[10].s, 160);
}

TEST(it_brakes_hard_only_when_nothing_else_is_clear) {
    pose(20, 20, 10);
    add_car(101, 0, 0, 10);
    assert_false(solve(HP_SPEED_JPS).emergency);
    pose(20, 20, 10);
    add_car(30, 0, 0, 10);
    hp_speed_profile profile = solve(HP_SPEED_JPS);
    assert_true(profile.emergency && profile.clear);
    assert_near(profile.accels[0], -8, 0);
    assert_at_most(profile.states[10].s, 30);
}

TEST(the_last_metre_to_a_stop_is_no_emergency) {
    for (int tenths = 1; tenths < 40; tenths++) {
        double speed = 0.1 * tenths;
        pose(speed, 20, 10);
        add_car(hp_square(speed) / 4 + 0.01, 0, 0, 10);
        hp_speed_profile profile = solve(HP_SPEED_JPS);
        assert_false(profile.emergency);
        assert_at_most(profile.states[10].s, hp_square(speed) / 4 + 0.01);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_star_equals_an_exhaustive_search_and_jump_points_come_close),
        cmocka_unit_test(jump_points_open_fewer_nodes_behind_a_slow_car),
        cmocka_unit_test(it_brakes_hard_only_when_nothing_else_is_clear),
        cmocka_unit_test(the_last_metre_to_a_stop_is_no_emergency),
    };
    hp_arena arena = hp_arena_make(NULL);
    for (int i = 0; i < 3; i++) searches[i] = hp_speed_search_create((hp_speed_method)i, &arena);
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    hp_arena_release(&arena);
    return failed;
}
