#include "support/files.h"

#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/check.h"

extern char **environ;

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *place) {
    (void)info;
    (void)kind;
    (void)place;
    return remove(path);
}

void enter_scratch(const char *name) {
    mkdir(HP_BUILD_DIR "/scratch", 0777);
    assert_int_equal(chdir(HP_BUILD_DIR "/scratch"), 0);
    nftw(name, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    assert_int_equal(mkdir(name, 0777), 0);
    assert_int_equal(chdir(name), 0);
}

void put_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    if (!file) return;
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

bool file_exists(const char *path) { return access(path, F_OK) == 0; }

int count_entries(const char *folder) {
    DIR *entries = opendir(folder);
    if (!entries) return 0;
    int count = -2; /* "." and ".." */
    while (readdir(entries)) count++;
    closedir(entries);
    return count;
}

const char *file_text(const char *path) {
    static char texts[2][1 << 20];
    static int turn;
    turn = 1 - turn;
    FILE *file = fopen(path, "r");
    if (!file) {
        fail_msg("cannot read %s", path);
        return "";
    }
    texts[turn][fread(texts[turn], 1, sizeof texts[turn] - 1, file)] = '\0';
    fclose(file);
    return texts[turn];
}

int run_hairpin(const char *const *arguments) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    int flags = O_WRONLY | O_CREAT | O_TRUNC;
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "stdout", flags, 0666);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "stderr", flags, 0666);
    pid_t child = 0;
    int failure = posix_spawn(&child, HP_BUILD_DIR "/hairpin", &actions, NULL,
                              (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    assert_int_equal(failure, 0);
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFEXITED(status));
    return WEXITSTATUS(status);
}
