/* Smoothing the speed along a searched plan. */
#include "plan/auto/smoothing.h"
#include "support/check.h"

enum { COUNT = 33 };

static hp_vehicle vehicle;
static hp_trajectory plan, smooth;

/* On a bend of 100 m radius. */
static bool smooths(double speed, double (*accel_at)(double time)) {
    hp_arena arena = hp_arena_make(NULL);
    hp_vehicle_named(NULL, &vehicle, NULL);
    plan.count = COUNT;
    plan.points[0] = (hp_waypoint){.speed = speed, .accel = accel_at(0), .curvature = 0.01};
    for (int i = 1; i < COUNT; i++) {
        double accel = accel_at(i * HP_STEP);
        plan.points[i] = hp_waypoint_advance(&plan.points[i - 1], &vehicle, HP_STEP,
                                             (plan.points[i - 1].accel + accel) / 2, 0.01, false);
        plan.points[i].accel = accel;
    }
    bool done = hp_smooth_plan(hp_smoother_create(&arena), &vehicle, &plan, &smooth);
    hp_arena_release(&arena);
    return done;
}

static double peak_jerk(const hp_trajectory *trajectory) {
    double peak = 0;
    for (int i = 1; i < COUNT; i++)
        peak = hp_max(peak, fabs(trajectory->points[i].accel - trajectory->points[i - 1].accel));
    return peak / HP_STEP;
}

static double ripple(double time) { return 1 + 0.3 * sin(12 * time); }
static double late_braking(double time) { return time < 1.5 ? 0 : -3; }
static double full_braking(double time) { return time > 0 ? -8 : 0; }
static double steady(double time) { return 1 - time / 10; }

TEST(a_ripple_is_taken_out) {
    assert_true(smooths(10, ripple));
    assert_at_most(peak_jerk(&smooth), peak_jerk(&plan) / 10);
    assert_near(smooth.points[COUNT - 1].speed, plan.points[COUNT - 1].speed, 0.1);
}

TEST(braking_that_is_foreseen_sets_in_gently_and_no_later) {
    assert_true(smooths(15, late_braking));
    assert_at_most(peak_jerk(&smooth), 3.701);
    for (int i = 0; i < COUNT; i++) {
        const hp_waypoint *due = &plan.points[i];
        hp_frame frame = hp_frame_at(due->x, due->y, due->yaw);
        hp_point off = hp_to_frame(&frame, hp_waypoint_position(&smooth.points[i]));
        assert_between(off.x, -0.3, due->accel < 0 ? 0.04 : 0.15);
        assert_near(off.y, 0, 0.01);
        assert_at_least(smooth.points[i].accel, -3.001);
    }
}

TEST(an_emergency_a_stop_and_a_smooth_plan_are_left_alone) {
    assert_false(smooths(30, full_braking));
    assert_false(smooths(3, late_braking));
    assert_false(smooths(10, steady));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ripple_is_taken_out),
        cmocka_unit_test(braking_that_is_foreseen_sets_in_gently_and_no_later),
        cmocka_unit_test(an_emergency_a_stop_and_a_smooth_plan_are_left_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
