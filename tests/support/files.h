/* Scratch files under the build folder, and running the command on them. */
#ifndef HP_TESTS_FILES_H
#define HP_TESTS_FILES_H

#include <stdbool.h>

/* Makes an empty folder of that name the working directory. */
void enter_scratch(const char *name);

void put_file(const char *path, const char *text);
bool file_exists(const char *path);

/* Hidden ones too. */
int count_entries(const char *folder);

/* The start of a file, in memory that the next call but one uses again. */
const char *file_text(const char *path);

/* Runs the command, with its output going to the files "stdout" and "stderr". Gives its status. */
int run_hairpin(const char *const *arguments);
#define HAIRPIN(...) run_hairpin((const char *const[]){"hairpin", __VA_ARGS__, NULL})

#endif
