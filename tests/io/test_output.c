#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/output.h"
#include "support/check.h"
#include "support/files.h"

static hp_status write_text(FILE *file, const void *text, hp_error *error) {
    (void)error;
    fputs(text, file);
    return HP_OK;
}

static hp_status write_much(FILE *file, const void *text, hp_error *error) {
    for (int i = 0; i < 10000; i++) write_text(file, text, error);
    return HP_OK;
}

static hp_status die_halfway(FILE *file, const void *text, hp_error *error) {
    write_much(file, text, error);
    raise(SIGKILL);
    return HP_OK;
}

static hp_status write_pair(hp_file_writer second, const char *text, hp_error *error) {
    const hp_output_file files[] = {{"a", write_text}, {"b", second}};
    return hp_write_files("deep/out", files, 2, text, error);
}

static void start_with_old_results(void) {
    enter_scratch("output");
    hp_error error;
    assert_ok(write_pair(write_text, "old", &error), &error);
}

static void assert_old_results_stand(void) {
    assert_string_equal(file_text("deep/out/a"), "old");
    assert_string_equal(file_text("deep/out/b"), "old");
}

TEST(a_new_run_replaces_and_removes_only_its_own_files) {
    start_with_old_results();
    put_file("deep/out/notes", "mine");
    hp_error error;
    assert_ok(write_pair(NULL, "new", &error), &error);
    assert_string_equal(file_text("deep/out/a"), "new");
    assert_string_equal(file_text("deep/out/notes"), "mine");
    assert_int_equal(count_entries("deep/out"), 2);
}

TEST(a_full_disk_harms_no_earlier_result) {
    start_with_old_results();
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, before.rlim_max});
    hp_error error;
    hp_status status = write_pair(write_much, "new", &error);
    setrlimit(RLIMIT_FSIZE, &before);
    assert_int_equal(status, HP_ERROR_OUTPUT);
    assert_contains(error.message, "deep/out/b: cannot write");
    assert_old_results_stand();
    assert_int_equal(count_entries("deep/out"), 2);
}

TEST(a_kill_harms_no_earlier_result_and_the_next_run_tidies_up) {
    start_with_old_results();
    pid_t child = fork();
    if (child == 0) _exit((int)write_pair(die_halfway, "new", NULL));
    int status = 0;
    waitpid(child, &status, 0);
    assert_true(WIFSIGNALED(status));
    assert_old_results_stand();
    assert_int_equal(write_pair(NULL, "new", NULL), HP_OK);
    assert_int_equal(count_entries("deep/out"), 1);
}

TEST(something_in_the_way_is_named) {
    enter_scratch("output");
    put_file("deep", "");
    hp_error error;
    assert_int_equal(write_pair(write_text, "new", &error), HP_ERROR_OUTPUT);
    assert_contains(error.message, "deep/out: cannot make the folder");

    enter_scratch("output");
    assert_ok(hp_make_folder("deep/out/b", &error), &error);
    assert_int_equal(write_pair(write_text, "new", &error), HP_ERROR_OUTPUT);
    assert_false(file_exists("deep/out/a"));
}

TEST(one_file_goes_to_its_path_or_through_a_link) {
    enter_scratch("output");
    hp_error error;
    assert_ok(hp_write_file("new/picture", write_text, "first", &error), &error);
    assert_string_equal(file_text("new/picture"), "first");
    assert_int_equal(symlink("new/picture", "link"), 0);
    assert_ok(hp_write_file("link", write_text, "second", &error), &error);
    assert_string_equal(file_text("new/picture"), "second");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_new_run_replaces_and_removes_only_its_own_files),
        cmocka_unit_test(a_full_disk_harms_no_earlier_result),
        cmocka_unit_test(a_kill_harms_no_earlier_result_and_the_next_run_tidies_up),
        cmocka_unit_test(something_in_the_way_is_named),
        cmocka_unit_test(one_file_goes_to_its_path_or_through_a_link),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
