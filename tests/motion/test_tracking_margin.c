#include "motion/tracking_margin.h"
#include "support/check.h"

TEST(it_grows_with_the_plans_hardest_turn_and_the_vehicles_delay) {
    hp_vehicle car;
    hp_vehicle_named("sedan", &car, NULL);
    hp_trajectory plan = {.count = 2, .points = {{.speed = 10}, {.speed = 10, .curvature = -0.02}}};
    assert_near(hp_tracking_margin(&car, NULL), 0, 0);
    assert_near(hp_tracking_margin(&car, &plan), 2 * hp_square(0.12 + 0.128), 0.002);
    plan.points[1].speed = 25;
    assert_near(hp_tracking_margin(&car, &plan), car.width / 4, 0);
    car.no_slip = true;
    car.steer_dead_time = car.steer_lag = 0;
    assert_near(hp_tracking_margin(&car, &plan), 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_grows_with_the_plans_hardest_turn_and_the_vehicles_delay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
