#include <string.h>

#include "hairpin/tracker.h"
#include "motion/trajectory.h"
#include "support/check.h"

/* On a bend: forwards for 4 s, then straight on through rest into reverse, and to rest again. */
static void there_and_back(const hp_vehicle *car, hp_trajectory *plan) {
    plan->count = 101;
    plan->points[0] = (hp_waypoint){.speed = 2, .curvature = 0.1};
    for (int i = 1; i < plan->count; i++) {
        const hp_waypoint *from = &plan->points[i - 1];
        double curvature = hp_clamp(from->curvature - (i > 45 ? 0.008 : 0), -0.1, 0.1);
        plan->points[i] =
            hp_waypoint_advance(from, car, HP_STEP, i <= 70 ? -0.5 : 0.5, curvature, i > 39);
    }
    hp_trajectory_derive(plan, car);
}

TEST(every_tracker_follows_one_trajectory_through_a_change_of_direction) {
    static hp_trajectory plan;
    hp_vehicle car;
    assert_int_equal(hp_vehicle_named(NULL, &car, NULL), HP_OK);
    car.no_slip = true;
    car.steer_dead_time = car.steer_lag = car.accel_lag = 0;
    there_and_back(&car, &plan);
    assert_near(plan.points[70].speed, -1.5, 0.06);
    for (int i = 0; hp_tracker_name(i); i++) {
        hp_tracker *tracker = NULL;
        hp_error error;
        assert_ok(hp_tracker_create(&(hp_tracker_def){.name = hp_tracker_name(i), .vehicle = &car},
                                    &tracker, &error),
                  &error);
        hp_waypoint at = plan.points[0];
        int changes = 0;
        for (bool reverse = false; at.time < 10;) {
            double turning = at.speed * at.curvature;
            hp_state state = {at.time,  at.x,
                              at.y,     at.yaw,
                              at.speed, car.rear_axle * turning,
                              turning,  hp_steer_for(&car, at.curvature),
                              at.accel, {0}};
            hp_command command = hp_tracker_step(tracker, &state, &plan);
            if (command.reverse != reverse) assert_near(at.speed, 0, 0.1);
            changes += command.reverse != reverse;
            reverse = command.reverse;
            at = hp_waypoint_advance(&at, &car, 0.02, command.accel,
                                     hp_curvature_for(&car, command.steer), reverse);
        }
        assert_int_equal(changes, 1);
        if (strcmp(hp_tracker_name(i), "ideal") != 0) /* it has no feedback */
            assert_at_most(hypot(at.x - plan.points[100].x, at.y - plan.points[100].y), 0.3);
        hp_tracker_destroy(tracker);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_tracker_follows_one_trajectory_through_a_change_of_direction),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
