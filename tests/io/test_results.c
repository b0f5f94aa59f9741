#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/csv_writer.h"
#include "io/results.h"
#include "io/summary.h"
#include "support/check.h"

static char written[8192];

static FILE *capture(void) {
    memset(written, 0, sizeof written);
    return fmemopen(written, sizeof written, "w");
}

static const char *number(double value) {
    FILE *file = capture();
    hp_csv_write_number(file, value);
    fclose(file);
    return written;
}

static const char *text(const char *value) {
    FILE *file = capture();
    hp_csv_write_text(file, value);
    fclose(file);
    return written;
}

TEST(numbers_keep_six_decimals) {
    assert_string_equal(number(0), "0");
    assert_string_equal(number(-1e-9), "0");
    assert_string_equal(number(100), "100");
    assert_string_equal(number(-0.02), "-0.02");
    assert_string_equal(number(0.9999996), "1");
    assert_string_equal(number(5000000.1234564), "5000000.123456");
    assert_string_equal(number(-1e15), "-1000000000000000");
    assert_string_equal(number(INFINITY), "");
    assert_string_equal(number(NAN), "");
}

TEST(text_stays_text) {
    assert_string_equal(text("plain"), "plain");
    assert_string_equal(text("=1+1"), "'=1+1");
    assert_string_equal(text("@a,\"b\""), "\"'@a,\"\"b\"\"\"");
    assert_string_equal(text(""), "");
}

TEST(the_summary_nests_its_groups_and_has_null_for_no_value) {
    hp_summary summary = {.scenario = "caf\xe9",
                          .outcome = HP_OUTCOME_OFF_ROAD,
                          .cycles = 7,
                          .min_ttc = INFINITY,
                          .plan_ms = {.p99 = 0.25}};
    char *dump = hp_summary_to_json(&summary);
    json_t *root = json_loads(dump, 0, NULL);
    free(dump);
    assert_int_equal(json_integer_value(json_object_get(root, "format_version")), 1);
    assert_string_equal(json_string_value(json_object_get(root, "scenario")), "caf?");
    assert_string_equal(json_string_value(json_object_get(root, "outcome")), "off_road");
    assert_int_equal(json_integer_value(json_object_get(root, "cycles")), 7);
    assert_true(json_is_null(json_object_get(root, "min_ttc_s")));
    assert_true(json_is_null(json_object_get(root, "collision_id")));
    assert_near(json_real_value(json_object_get(json_object_get(root, "plan_ms"), "p99")), 0.25, 0);
    json_decref(root);
}

TEST(fields_are_found_by_name) {
    static const hp_run run = {.summary = {.reason = "why", .cycles = 7, .lateral_error_max = 0.5}};
    assert_near(hp_run_number(&run, "cycles"), 7, 0);
    assert_near(hp_run_number(&run, "lateral_error_m.max"), 0.5, 0);
    assert_string_equal(hp_run_text(&run, "reason"), "why");
    assert_true(isnan(hp_run_number(&run, "reason")));
    assert_null(hp_run_text(&run, "nothing"));
}

TEST(a_bad_input_keeps_its_row) {
    hp_result rows[] = {
        {.input = "in/=a.csv", .folder = "=a", .summary = {.scenario = "=a"}},
        {.input = "b.xml", .folder = "b", .error = {HP_ERROR_INPUT, "b.xml:3: broken"}},
    };
    FILE *file = capture();
    assert_int_equal(hp_write_results_csv(file, &(hp_results){rows, 2}, NULL), HP_OK);
    fclose(file);
    assert_contains(written, "input,folder,format_version,");
    assert_contains(written, ",plan_ms_p99,");
    assert_contains(written, "\nin/=a.csv,'=a,1," HP_VERSION ",'=a,");
    assert_contains(written, "\nb.xml,,1," HP_VERSION ",b,,,,,,,error,b.xml:3: broken,,");

    file = capture();
    assert_int_equal(hp_write_results_json(file, &(hp_results){rows, 2}, NULL), HP_OK);
    fclose(file);
    json_t *list = json_loads(written, 0, NULL);
    assert_string_equal(json_string_value(json_object_get(json_array_get(list, 1), "outcome")),
                        "error");
    json_decref(list);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_keep_six_decimals),
        cmocka_unit_test(text_stays_text),
        cmocka_unit_test(the_summary_nests_its_groups_and_has_null_for_no_value),
        cmocka_unit_test(fields_are_found_by_name),
        cmocka_unit_test(a_bad_input_keeps_its_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
