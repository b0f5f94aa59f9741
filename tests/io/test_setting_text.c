#include "io/setting_text.h"
#include "support/check.h"

TEST(every_type_of_setting_can_be_typed) {
    hp_settings settings;
    hp_settings_default(&settings);
    hp_error error;
    assert_ok(hp_settings_assign(&settings, "drive.accel = 25e-1", &error), &error);
    assert_ok(hp_settings_assign(&settings, "pilot.max_obstacles=9", &error), &error);
    assert_ok(hp_settings_assign(&settings, "guard.enabled=False", &error), &error);
    assert_ok(hp_settings_assign(&settings, "drive.obey_lights=0", &error), &error);
    assert_ok(hp_settings_assign(&settings, "pilot.vector=plain", &error), &error);
    assert_near(settings.drive.accel, 2.5, 0);
    assert_int_equal(settings.pilot.max_obstacles, 9);
    assert_int_equal(settings.guard.enabled, 0);
    assert_int_equal(settings.drive.obey_lights, 0);
    assert_int_equal(settings.pilot.vector, 1);
}

TEST(a_wrong_one_names_its_cause_and_changes_nothing) {
    static const char *const cases[][2] = {
        {"drive.accel", "KEY=VALUE"},          {"drive.acel=1", "did you mean 'drive.accel'"},
        {"drive.accel=", "takes a number"},    {"drive.accel=1,5", "takes a number"},
        {"drive.accel=nan", "takes a number"}, {"drive.accel=99", "must be from"},
        {"pilot.max_obstacles=1.5", "whole"},  {"pilot.vector=pla", "best|plain"},
    };
    hp_settings settings;
    hp_settings defaults;
    hp_settings_default(&settings);
    hp_settings_default(&defaults);
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        hp_error error;
        assert_int_equal(hp_settings_assign(&settings, cases[i][0], &error), HP_ERROR_ARGUMENT);
        assert_contains(error.message, cases[i][1]);
    }
    assert_memory_equal(&settings, &defaults, sizeof settings);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_type_of_setting_can_be_typed),
        cmocka_unit_test(a_wrong_one_names_its_cause_and_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
