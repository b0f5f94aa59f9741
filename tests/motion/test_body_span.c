#include "motion/body_span.h"
#include "support/check.h"

enum { POINTS = 41 };
static hp_reference_point points[POINTS];
static hp_section sections[POINTS];
static const hp_corridor corridor = {
    .line = {.points = points, .count = POINTS, .spacing = 1, .length = POINTS - 1},
    .sections = sections};

static hp_vehicle lay_road(double curvature) {
    for (int i = 0; i < POINTS; i++) {
        points[i].curvature = curvature;
        sections[i] = (hp_section){.right = -2, .left = i < 30 ? 3 : 1.5F};
    }
    hp_vehicle vehicle;
    hp_vehicle_named("bmw320i", &vehicle, NULL);
    return vehicle;
}

TEST(the_nose_meets_a_narrowing_first) {
    hp_vehicle vehicle = lay_road(0);
    assert_near(hp_body_span(&corridor, &vehicle, 26, 0.1).left, 3 - 0.905, 1e-9);
    assert_near(hp_body_span(&corridor, &vehicle, 28, 0.1).left, 1.5 - 0.905, 1e-9);
    hp_span none = hp_body_span(&corridor, &vehicle, 35, 2);
    assert_near(none.right, -0.25, 1e-9);
    assert_near(none.left, -0.25, 1e-9);
}

TEST(in_a_bend_it_allows_for_the_outer_front_corner) {
    const double radius = 25;
    for (int side = -1; side <= 1; side += 2) {
        hp_vehicle car = lay_road(side / radius);
        double axle_radius = sqrt(hp_square(radius) - hp_square(car.rear_axle));
        double swing = hypot(axle_radius + car.width / 2, car.rear_axle + car.length / 2) - radius;
        hp_span span = hp_body_span(&corridor, &car, 10, 0);
        assert_near(side > 0 ? span.right + 2 : 3 - span.left, swing, 0.02);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_nose_meets_a_narrowing_first),
        cmocka_unit_test(in_a_bend_it_allows_for_the_outer_front_corner),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
