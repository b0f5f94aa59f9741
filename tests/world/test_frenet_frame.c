/* Seeded properties of reference lines, and of the coordinates along them. */
#include "math/random.h"
#include "support/check.h"
#include "world/reference_fit.h"

enum { LINES = 40, POINTS = 60, PROBES = 200 };

/* A winding road, anywhere on Earth, for a car or a model of one. Its radius is 20 m or more. */
static hp_reference_line any_line(hp_random *random, double scale, hp_point *points,
                                  hp_arena *arena) {
    double heading = hp_random_uniform(random, -HP_PI, HP_PI);
    double curvature = 0;
    points[0] = hp_times(hp_direction(heading), hp_random_index(random, 2) ? 5e6 : 0);
    for (int i = 1; i < POINTS; i++) {
        double step = hp_random_uniform(random, 2, 6);
        curvature = hp_clamp(curvature + 0.01 * hp_random_normal(random), -0.05, 0.05);
        heading += curvature * step;
        points[i] = hp_moved(points[i - 1], hp_direction(heading), step * scale);
    }
    hp_reference_line line;
    hp_error error;
    assert_ok(hp_fit_reference(&(hp_reference_fit){points, POINTS, scale, 0.1 * scale, 0, 0}, arena,
                               &line, &error),
              &error);
    return line;
}

static void for_each_line(void (*check)(const hp_reference_line *, const hp_point *, double,
                                        hp_random *)) {
    for (int seed = 0; seed < LINES; seed++) {
        hp_random random = {(uint64_t)seed};
        hp_arena arena = hp_arena_make(NULL);
        hp_point points[POINTS];
        double scale = seed % 4 ? 1 : 0.1;
        hp_reference_line line = any_line(&random, scale, points, &arena);
        check(&line, points, scale, &random);
        hp_arena_release(&arena);
    }
}

static void check_round_trip(const hp_reference_line *line, const hp_point *points, double scale,
                             hp_random *random) {
    (void)points;
    for (int i = 0; i < PROBES; i++) {
        hp_frenet_point road = {
            .s = hp_random_uniform(random, -10 * scale, line->length + 10 * scale)};
        road.d = hp_random_uniform(random, -4, 4) * scale;
        hp_point world = hp_reference_to_world(line, road);
        double hint = road.s + hp_random_uniform(random, -10, 10) * scale;
        hp_frenet_point found[] = {
            hp_reference_follow(line, world, hint),
            hp_reference_locate(line, world, hint - 20 * scale, hint + 20 * scale)};
        for (int j = 0; j < 2; j++) {
            assert_near(found[j].s, road.s, 0.02 * scale);
            assert_near(found[j].d, road.d, 0.002 * scale);
        }
    }
}

static void check_shape(const hp_reference_line *line, const hp_point *points, double scale,
                        hp_random *random) {
    double hint = 0;
    for (int i = 0; i < POINTS; i++) {
        hp_frenet_point road = hp_reference_follow(line, points[i], hint);
        assert_at_most(fabs(road.d), 0.11 * scale);
        assert_at_least(road.s, hint - 0.1 * scale);
        hint = road.s;
    }
    double step = 0.1 * scale;
    for (int i = 0; i < PROBES; i++) {
        double s = hp_random_uniform(random, step, line->length - step);
        hp_reference_point before = hp_reference_at(line, s - step);
        hp_reference_point here = hp_reference_at(line, s);
        hp_reference_point after = hp_reference_at(line, s + step);
        hp_point chord = hp_sub(after.frame.origin, before.frame.origin);
        assert_near(hp_norm(chord), 2 * step, 0.01 * step);
        assert_near(hp_wrap_angle(hp_heading(chord) - here.heading), 0, 2e-3);
        assert_near((after.heading - before.heading) / (2 * step), here.curvature, 2e-3 / scale);
    }
}

TEST(road_coordinates_lead_to_the_world_and_back) { for_each_line(check_round_trip); }
TEST(a_line_passes_its_points_in_order_with_true_length_heading_and_curvature) {
    for_each_line(check_shape);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(road_coordinates_lead_to_the_world_and_back),
        cmocka_unit_test(a_line_passes_its_points_in_order_with_true_length_heading_and_curvature)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
