#include "math/random.h"
#include "pilot/pilot.h"
#include "plan/field/obstacle_field.h"
#include "support/busy_road.h"
#include "support/check.h"

static const hp_risk_obstacle car = {
    .s = 50, .d = 3, .speed_along = 20, .length = 4.5, .width = 1.8, .mass = 1500};

static double field_at(const hp_settings *settings, hp_risk_obstacle obstacle, double ahead,
                       double left) {
    float s = (float)(obstacle.s + ahead);
    float d = (float)(obstacle.d + left);
    float speed = 20;
    float risk = -1;
    hp_error error;
    hp_risk_def def = {.settings = settings, .obstacles = &obstacle, .obstacle_count = 1};
    hp_risk_batch batch = {.count = 1, .steps = 1, .s = &s, .d = &d, .speed_along = &speed};
    assert_ok(hp_risk_score(&def, &batch, &risk, &error), &error);
    return risk;
}

static int sign_of(double difference) { return (difference > 1e-3) - (difference < -1e-3); }

TEST(the_field_leans_with_the_acceleration_in_all_nine_cases) {
    hp_settings conventional;
    hp_settings_default(&conventional);
    conventional.field.adaptive = 0;
    for (int along = -1; along <= 1; along++) {
        for (int across = -1; across <= 1; across++) {
            hp_risk_obstacle it = car;
            it.accel_along = along * 2.94;
            it.accel_across = across * 2.94;
            assert_int_equal(sign_of(field_at(NULL, it, 8, 0) - field_at(NULL, it, -8, 0)), along);
            assert_int_equal(sign_of(field_at(NULL, it, 0, 2) - field_at(NULL, it, 0, -2)), across);
            assert_true(field_at(&conventional, it, 8, 2) == field_at(NULL, car, -8, -2));
        }
    }
}

TEST(the_field_is_that_of_the_printed_equations) {
    hp_settings settings;
    hp_settings_default(&settings);
    settings.field.sigmas = 1;
    hp_risk_obstacle it = car;
    it.speed_along = 14;
    it.accel_along = -2.94;
    double safe_s = 4.504 + 1.0018 + 20 * 0.45 + 36 / 6.0;
    double safe_d = 1.705 + 1.10196;
    double bias = exp(0.3 * (1.5 - 5)) * safe_s * exp(0.5 * 1.47);
    double first = 0.7 * exp(-hp_square(15 / (safe_s - bias)) / 2) / (safe_s - bias);
    double second = 0.3 * exp(-hp_square((15 - bias) / safe_s) / 2) / safe_s;
    double expected = 1e4 * hp_square(4.508 / 4.5) * (first + second) *
                      exp(-hp_square(1 / safe_d) / 2) / (2 * HP_PI * safe_d);
    assert_near(field_at(&settings, it, -15, 1), expected, 1e-4 * expected);
}

TEST(reach_and_lean_grow_with_mass_and_noise_gives_no_lean) {
    static const double masses[] = {50, 1500, 3000, 10000};
    double reach = 0;
    double lean = 0.5;
    hp_risk_obstacle it = car;
    it.accel_along = -0.5; /* under hard braking, a car's bias is near the cap already */
    for (int i = 0; i < HP_COUNT(masses); i++) {
        it.mass = masses[i];
        double behind = field_at(NULL, it, -14, 0);
        assert_at_least(behind, 1.2 * reach);
        assert_at_least(behind / field_at(NULL, it, 14, 0), 1.2 * lean);
        reach = behind;
        lean = behind / field_at(NULL, it, 14, 0);
    }
    it.accel_along = -0.15;
    assert_true(field_at(NULL, it, -14, 0) == field_at(NULL, it, 14, 0));
}

TEST(an_acceleration_is_estimated_in_the_obstacles_own_road_frame) {
    /* The road runs north here and west there. We speed up at 1; the obstacle brakes at 3, which
     * is eastwards, so we gain 1 along the road and 3 to the left. */
    hp_point accel = hp_risk_estimate_accel((hp_point){0, 1}, (hp_point){1, 3}, HP_PI / 2, HP_PI);
    assert_near(accel.x, -3, 1e-12);
    assert_near(accel.y, 0, 1e-12);
}

static void score_in_field(const hp_obstacle_field *field, const hp_risk_batch *batch,
                           float *risk) {
    for (int i = 0; i < batch->count; i++) risk[i] = 0;
    for (int k = 0; k < hp_mini(batch->steps, field->slice_count); k++) {
        ptrdiff_t row = (ptrdiff_t)k * batch->count;
        hp_obstacle_field_add(&field->shape, &field->slices[k], batch->count, batch->s + row,
                              batch->d + row, batch->speed_along + row,
                              batch->speed_across ? batch->speed_across + row : NULL, risk);
    }
    for (int i = 0; i < batch->count; i++) risk[i] /= (float)batch->steps;
}

TEST(a_scene_scores_as_the_public_function_does_at_every_width) {
    enum { COUNT = 37, STEPS = 6 };
    hp_map *map = busy_road_map();
    hp_pilot_def def = busy_road_pilot(map, NULL);
    hp_pilot *pilot = NULL;
    assert_int_equal(hp_pilot_create(&def, &pilot, NULL), HP_OK);
    hp_obstacle lead = {.type = HP_OBSTACLE_CAR, .pose = {0, 120, 3.5, 0, 12, 4.5, 1.8}};
    hp_pilot_plan(pilot, &def.mission.start, &lead, 1);
    hp_scene scene = {.setup = hp_pilot_setup(pilot), .prediction = hp_pilot_prediction(pilot)};
    scene.frenet.s = scene.setup->corridor->start;
    hp_arena arena = hp_arena_make(NULL);
    hp_obstacle_field field;
    assert_true(hp_obstacle_field_init(&field, scene.setup, STEPS, 5, &arena));
    hp_obstacle_field_build(&field, &scene);
    float points[3][STEPS * COUNT];
    hp_random random = {1};
    for (int i = 0; i < STEPS * COUNT; i++) {
        points[0][i] = (float)hp_random_uniform(&random, 15, 55);
        points[1][i] = (float)hp_random_uniform(&random, 1, 5);
        points[2][i] = (float)hp_random_uniform(&random, 5, 25);
    }
    hp_risk_batch batch = {COUNT, STEPS, 0.5, points[0], points[1], points[2], NULL, {0}};
    float risks[3][COUNT];
    score_in_field(&field, &batch, risks[0]);
    field.shape.isa = HP_ISA_PLAIN;
    score_in_field(&field, &batch, risks[1]);
    assert_memory_equal(risks[0], risks[1], sizeof risks[0]);
    hp_risk_obstacle same = {.s = 20, .d = 3.5, .speed_along = 12, .length = 4.5, .width = 1.8};
    hp_risk_def risk_def = {.obstacles = &same, .obstacle_count = 1};
    assert_int_equal(hp_risk_score(&risk_def, &batch, risks[2], NULL), HP_OK);
    for (int i = 0; i < COUNT; i++) assert_near(risks[2][i], risks[0][i], 0.05);
    assert_at_least(risks[0][COUNT - 1], 0.5);
    hp_error error;
    points[1][COUNT + 2] = NAN;
    assert_int_equal(hp_risk_score(&risk_def, &batch, risks[2], &error), HP_ERROR_ARGUMENT);
    assert_contains(error.message, "point 1 of trajectory 2");
    hp_arena_release(&arena);
    hp_pilot_destroy(pilot);
    hp_map_destroy(map);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_field_leans_with_the_acceleration_in_all_nine_cases),
        cmocka_unit_test(the_field_is_that_of_the_printed_equations),
        cmocka_unit_test(reach_and_lean_grow_with_mass_and_noise_gives_no_lean),
        cmocka_unit_test(an_acceleration_is_estimated_in_the_obstacles_own_road_frame),
        cmocka_unit_test(a_scene_scores_as_the_public_function_does_at_every_width)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
