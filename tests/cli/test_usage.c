#include <string.h>

#include "support/check.h"
#include "support/files.h"

static void assert_refused(int status, const char *cause) {
    assert_int_equal(status, 2);
    assert_contains(file_text("stderr"), cause);
    assert_string_equal(file_text("stdout"), "");
}

TEST(help_and_version_go_to_stdout) {
    enter_scratch("usage");
    assert_int_equal(HAIRPIN("--version"), 0);
    assert_string_equal(file_text("stdout"), "hairpin " HP_VERSION "\n");
    assert_int_equal(HAIRPIN("--help"), 0);
    assert_contains(file_text("stdout"), "  settings ");
    assert_int_equal(HAIRPIN("help", "settings"), 0);
    assert_contains(file_text("stdout"), "--markdown");
    assert_int_equal(HAIRPIN("settings", "-h"), 0);
    assert_contains(file_text("stdout"), "Usage: hairpin settings");
}

TEST(bad_usage_is_status_2_with_its_cause) {
    enter_scratch("usage");
    assert_refused(HAIRPIN(NULL), "Usage:");
    assert_refused(HAIRPIN("setings"), "settings");
    assert_refused(HAIRPIN("settings", "--markdwon"), "did you mean '--markdown'");
    assert_refused(HAIRPIN("settings", "--mark"), "did you mean '--markdown'");
    assert_refused(HAIRPIN("settings", "--yaml=1"), "takes no value");
    assert_refused(HAIRPIN("settings", "a", "b"), "unexpected argument 'b'");
    assert_refused(HAIRPIN("settings", "drive.acel"), "did you mean 'drive.accel'");
}

TEST(settings_come_from_the_table) {
    enter_scratch("usage");
    assert_int_equal(HAIRPIN("settings"), 0);
    assert_contains(file_text("stdout"), "pilot.plan_period = 0.1 s  (0.02 to 1)");
    assert_int_equal(HAIRPIN("settings", "--markdown"), 0);
    assert_contains(file_text("stdout"), "| `guard.enabled` | true |  | false, true | ");
    assert_int_equal(HAIRPIN("settings", "pilot.vector", "--yaml"), 0);
    assert_contains(file_text("stdout"), "\n  vector: best\n");
    assert_null(strstr(file_text("stdout"), "plan_period"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(help_and_version_go_to_stdout),
        cmocka_unit_test(bad_usage_is_status_2_with_its_cause),
        cmocka_unit_test(settings_come_from_the_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
