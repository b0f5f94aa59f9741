#include "support/closed_loop.h"
#include "track/pql/replay.h"
#include "track/pql/train.h"

static unsigned char file[100000];

/* Trains the default vehicle's policy into `file`. */
static void train(int episodes, uint64_t seed) {
    static hp_settings settings;
    hp_settings_default(&settings);
    settings.train.max_episodes = episodes;
    settings.train.batch = 2;
    hp_vehicle vehicle;
    assert_int_equal(hp_vehicle_named(NULL, &vehicle, NULL), HP_OK);
    hp_arena arena = hp_arena_make(NULL);
    hp_policy policy = hp_policy_make(&vehicle, &arena);
    hp_training training = {.settings = &settings.train, .seed = seed};
    assert_int_equal(hp_train(&training, &policy, &arena, NULL), HP_OK);
    assert_at_most(hp_policy_file_size(), sizeof file);
    hp_policy_encode(&policy, file);
    hp_arena_release(&arena);
}

static trip drive_bend_with(const hp_settings *settings) {
    const hp_point path[] = {{0, 0}, {20, 0}, {40, 10}, {50, 30}};
    return drive_loop((hp_pilot_def){.tracker = "pql-fpc",
                                     .settings = settings,
                                     .policy = file,
                                     .policy_size = hp_policy_file_size(),
                                     .mission = {.start.speed = 3, .path = path, .path_count = 4}},
                      20);
}

TEST(an_untrained_table_fails_where_a_trained_one_succeeds) {
    train(0, 1);
    trip untrained = drive_bend_with(NULL);
    assert_near(untrained.max_yaw_rate, 0, 0); /* nothing but the table steers */
    assert_at_least(hypot(untrained.end.x - 50, untrained.end.y - 30), 20);
    train(20000, 1);
    trip trained = drive_bend_with(NULL);
    assert_at_most(hypot(trained.end.x - 50, trained.end.y - 30), 0.5);
    assert_at_most(trained.max_error, 0.25);
}

TEST(the_seed_decides_the_bytes) {
    static unsigned char first[sizeof file];
    train(100, 7);
    memcpy(first, file, sizeof file);
    train(100, 7);
    assert_memory_equal(first, file, sizeof file);
    train(100, 8);
    assert_memory_not_equal(first, file, sizeof file);
}

static void assert_refused(size_t size, const char *vehicle_name, const char *reason) {
    hp_vehicle vehicle;
    assert_int_equal(hp_vehicle_named(vehicle_name, &vehicle, NULL), HP_OK);
    hp_tracker_def def = {
        .name = "pql-fpc", .vehicle = &vehicle, .policy = file, .policy_size = size};
    hp_tracker *tracker = NULL;
    hp_error error;
    assert_int_equal(hp_tracker_create(&def, &tracker, &error), HP_ERROR_INPUT);
    assert_contains(error.message, reason);
}

TEST(a_damaged_or_mismatched_policy_is_refused_with_the_reason) {
    size_t size = hp_policy_file_size();
    train(100, 0);
    assert_refused(size, "escort", "trained for bmw320i, whose length is 4.508, and escort has");
    assert_refused(size - 1, NULL, "bytes, not");
    assert_refused(3, NULL, "not a policy");
    file[size / 2] ^= 1;
    assert_refused(size, NULL, "checksum");
    file[8] = 2;
    assert_refused(size, NULL, "version 2");
}

TEST(every_built_in_vehicle_has_a_default_policy) {
    for (int i = 0; hp_vehicle_name(i); i++) {
        hp_vehicle vehicle;
        assert_int_equal(hp_vehicle_named(hp_vehicle_name(i), &vehicle, NULL), HP_OK);
        int matches = 0;
        for (const hp_policy_file *each = hp_default_policies; each->bytes; each++)
            matches += hp_policy_check(each->bytes, each->size, &vehicle, NULL) == HP_OK;
        assert_int_equal(matches, 1);
    }
}

TEST(replay_draws_in_proportion_to_the_td_error) {
    hp_arena arena = hp_arena_make(NULL);
    hp_random random = {0};
    for (int exponent = 0; exponent < 2; exponent++) {
        hp_replay replay = hp_replay_make(3, exponent, &arena);
        const double errors[] = {50, 1, -3, 6}; /* the last takes the place of the first */
        for (int i = 0; i < 4; i++) hp_replay_add(&replay, &(hp_experience){0}, errors[i]);
        int draws[3] = {0};
        for (int i = 0; i < 9000; i++) draws[hp_replay_draw(&replay, &random)]++;
        assert_near(draws[0], exponent ? 5400 : 3000, 200);
        assert_near(draws[1], exponent ? 900 : 3000, 200);
    }
    hp_arena_release(&arena);
}

TEST(prediction_cuts_the_error_by_more_than_half) {
    static hp_settings one_step;
    hp_settings_default(&one_step);
    one_step.pql.prediction_steps = 0;
    train(50000, 1);
    assert_at_most(drive_bend_with(NULL).max_error, 0.45 * drive_bend_with(&one_step).max_error);
}

static bool note_episodes(void *episodes, const hp_training_round *round) {
    *(int *)episodes = round->episodes;
    return true;
}

static int episodes_to_converge(double priority) {
    static hp_settings settings;
    hp_settings_default(&settings);
    settings.train.batch = 1;
    settings.train.priority = priority;
    hp_vehicle vehicle;
    assert_int_equal(hp_vehicle_named(NULL, &vehicle, NULL), HP_OK);
    hp_arena arena = hp_arena_make(NULL);
    hp_policy policy = hp_policy_make(&vehicle, &arena);
    int episodes = 0;
    hp_training training = {
        .settings = &settings.train, .proceed = note_episodes, .user = &episodes};
    assert_int_equal(hp_train(&training, &policy, &arena, NULL), HP_OK);
    hp_arena_release(&arena);
    assert_at_most(episodes, settings.train.max_episodes - 1);
    return episodes;
}

TEST(with_one_replay_a_step_priorities_save_episodes) {
    assert_at_most(episodes_to_converge(0.5), 0.87 * episodes_to_converge(0));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_untrained_table_fails_where_a_trained_one_succeeds),
        cmocka_unit_test(the_seed_decides_the_bytes),
        cmocka_unit_test(a_damaged_or_mismatched_policy_is_refused_with_the_reason),
        cmocka_unit_test(every_built_in_vehicle_has_a_default_policy),
        cmocka_unit_test(replay_draws_in_proportion_to_the_td_error),
        cmocka_unit_test(prediction_cuts_the_error_by_more_than_half),
        cmocka_unit_test(with_one_replay_a_step_priorities_save_episodes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
