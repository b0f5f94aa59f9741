#include "support/closed_loop.h"
#include "track/mpc_stage.h"

/* x' = y - x * stiffness, and y follows the input with a lag of 0.1 s. */
static void rates(const void *user, const hp_mpc_point *point, const double *state, double *rate) {
    (void)point;
    rate[0] = state[1] - state[0] * *(const double *)user;
    rate[1] = -state[1] / 0.1;
}

static void nominal(const void *user, const hp_mpc_point *point, double *state, double *input) {
    (void)user, (void)point;
    state[0] = state[1] = input[0] = 1;
}

typedef struct one_stage {
    double next[2][HP_STAGE_COLUMNS];
} one_stage;

static one_stage discretised(const hp_mpc_model *model, const hp_mpc_problem *problem) {
    static hp_stage_block block;
    hp_mpc_stages stages = {.count = 1, .states = model->states, .blocks = &block};
    double input[HP_MPC_INPUTS];
    one_stage stage;
    hp_mpc_linearise(model, problem, &(hp_mpc_point){0}, 0.05, &stages, 0, input);
    HP_PICK_KERNEL(hp_mpc_discretise, hp_isa_choose(HP_ISA_BEST))(&stages);
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < HP_STAGE_COLUMNS; j++) stage.next[i][j] = block.next[i][j][0];
    return stage;
}

TEST(a_stage_matches_the_exponential_and_damps_a_stiff_mode) {
    const hp_mpc_model model = {2, 1, nominal, rates, {1}, 0, 0};
    double stiffness = 0;
    hp_mpc_problem problem = {.user = &stiffness, .channels = {{.lag = 0.1}}};
    one_stage stage = discretised(&model, &problem);
    double followed = 1 - exp(-0.5);
    assert_near(stage.next[1][HP_STAGE_INPUT], followed, 1e-3);
    assert_near(stage.next[0][1], 0.1 * followed, 1e-4);
    assert_near(stage.next[0][HP_STAGE_INPUT], 0.05 - 0.1 * followed, 1e-4);
    assert_near(stage.next[0][HP_STAGE_CONSTANT], 0, 1e-8);
    stiffness = 1e5; /* an Euler step would multiply x by -4999 */
    stage = discretised(&model, &problem);
    assert_near(stage.next[0][0], 0, 1e-3);
}

static trip slalom(const char *tracker, const hp_vehicle *vehicle, const hp_settings *settings) {
    hp_point path[100];
    for (int i = 0; i < 100; i++)
        path[i] = (hp_point){4.0 * i, 3 * sin(i * 0.2) * hp_smoothstep(i / 30.0)};
    return drive_loop(
        (hp_pilot_def){
            .tracker = tracker,
            .vehicle = vehicle,
            .settings = settings,
            .mission = {.start.speed = 20, .path = path, .path_count = 100, .cruise_speed = 20}},
        15);
}

TEST(dead_time_that_is_known_is_compensated) {
    hp_vehicle late;
    assert_int_equal(hp_vehicle_named(NULL, &late, NULL), HP_OK);
    late.steer_dead_time += 0.23;
    static hp_settings untold;
    hp_settings_default(&untold);
    untold.sim.extra_dead_time = 0.23;
    const char *const names[] = {"mpc-kinematic", "mpc-dynamic"};
    for (int i = 0; i < 2; i++) {
        assert_at_most(slalom(names[i], &late, NULL).max_error, 0.15);
        assert_at_least(slalom(names[i], NULL, &untold).max_error, 0.5);
    }
}

TEST(mpc_dynamic_learns_a_heavier_vehicle_on_softer_tyres) {
    static hp_settings settings;
    hp_settings_default(&settings);
    settings.sim.mass_factor = 1.2;
    settings.sim.front_stiffness_factor = 0.8;
    double learning = slalom("mpc-dynamic", NULL, &settings).max_error;
    settings.mpc.disturbance_time = 1000;
    assert_at_most(learning, 0.15);
    assert_at_most(learning, 0.7 * slalom("mpc-dynamic", NULL, &settings).max_error);
}

TEST(every_vector_width_gives_the_same_error_for_any_horizon) {
    static hp_settings settings;
    const int horizons[] = {7, 20, 27};
    for (int i = 0; i < HP_COUNT(horizons); i++) {
        hp_settings_default(&settings);
        settings.mpc.steps = horizons[i];
        settings.pilot.vector = HP_ISA_PLAIN;
        double plain = slalom("mpc-dynamic", NULL, &settings).max_error;
        assert_at_most(plain, 0.15);
        for (int isa = HP_ISA_NEON; isa < HP_ISA_COUNT; isa++) {
            settings.pilot.vector = isa;
            if (hp_isa_available((hp_isa)isa))
                assert_near(slalom("mpc-dynamic", NULL, &settings).max_error, plain, 0);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stage_matches_the_exponential_and_damps_a_stiff_mode),
        cmocka_unit_test(every_vector_width_gives_the_same_error_for_any_horizon),
        cmocka_unit_test(dead_time_that_is_known_is_compensated),
        cmocka_unit_test(mpc_dynamic_learns_a_heavier_vehicle_on_softer_tyres)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
