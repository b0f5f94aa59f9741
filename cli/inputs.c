#include "inputs.h"

#include <dirent.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "bystanders.h"
#include "io/file_name.h"
#include "io/output.h"
#include "math/error.h"
#include "run/load.h"
#include "sim/list.h"

enum { MAX_STEM = 200 };

/* The folders from an argument down to the one being read, so that a link to one is no loop. */
typedef struct ancestor {
    const char *path;
    const struct ancestor *parent;
} ancestor;

static hp_status add_file(hp_results *results, const char *path, hp_error *error) {
    char *copy = strdup(path);
    hp_result *row = copy ? HP_APPEND(results->rows, results->count) : NULL;
    if (!row) {
        free(copy);
        return HP_OUT_OF_MEMORY(error);
    }
    row->input = copy;
    return HP_OK;
}

static bool is_folder(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

static int is_visible(const struct dirent *entry) { return entry->d_name[0] != '.'; }

static int by_name(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the folders are
static hp_status add_folder(hp_results *results, const ancestor *folder, hp_error *error) {
    for (const ancestor *above = folder->parent; above; above = above->parent)
        if (hp_is_same_file(above->path, folder->path)) return HP_OK;
    struct dirent **entries = NULL;
    int count = scandir(folder->path, &entries, is_visible, by_name);
    if (count < 0) return add_file(results, folder->path, error); /* its row will say why */

    hp_status status = HP_OK;
    for (int i = 0; i < count && status == HP_OK; i++) {
        const char *name = entries[i]->d_name;
        char *path = hp_join_path(folder->path, name);
        if (!path)
            status = HP_OUT_OF_MEMORY(error);
        else if (is_folder(path))
            status = add_folder(results, &(ancestor){path, folder}, error);
        else if (hp_has_input_extension(name) && !cli_is_earlier_result(folder->path, name))
            status = add_file(results, path, error);
        else if (!cli_is_earlier_result(folder->path, name))
            fprintf(stderr, "hairpin: skipped %s: its ending is not that of an input\n", path);
        free(path);
    }
    for (int i = 0; i < count; i++) free(entries[i]);
    free((void *)entries);
    return status;
}

/* Some file systems ignore case. */
static int compare_names(const void *a, const void *b) { return strcasecmp(a, b); }

/* Gives the row its stem for a folder, or "stem-number" from 2 on, if that name is free. */
static hp_status claim_folder(hp_result *row, int number, void **taken, hp_error *error) {
    char stem[MAX_STEM];
    hp_path_stem(row->input, stem, sizeof stem);
    if (!stem[strspn(stem, ".")]) snprintf(stem, sizeof stem, "input");
    char name[MAX_STEM + 16];
    snprintf(name, sizeof name, number > 1 ? "%s-%d" : "%s", stem, number);
    if (tfind(name, taken, compare_names) || compare_names(name, "results.csv") == 0 ||
        compare_names(name, "index.html") == 0)
        return HP_OK;
    row->folder = strdup(name);
    return row->folder && tsearch(row->folder, taken, compare_names) ? HP_OK
                                                                     : HP_OUT_OF_MEMORY(error);
}

/* Plain stems go first, so that a second "a" never takes the folder of a file called "a-2". */
static hp_status name_folders(hp_results *results, hp_error *error) {
    void *taken = NULL;
    hp_status status = HP_OK;
    for (int i = 0; i < results->count && status == HP_OK; i++)
        status = claim_folder(&results->rows[i], 1, &taken, error);
    for (int i = 0; i < results->count; i++)
        for (int number = 2; !results->rows[i].folder && status == HP_OK; number++)
            status = claim_folder(&results->rows[i], number, &taken, error);
    for (int i = 0; i < results->count; i++)
        if (results->rows[i].folder) tdelete(results->rows[i].folder, &taken, compare_names);
    return status;
}

hp_status cli_find_inputs(char **paths, int count, bool has_task, hp_results *results,
                          hp_error *error) {
    for (int i = 0; i < count; i++) {
        int before = results->count;
        HP_TRY(is_folder(paths[i]) ? add_folder(results, &(ancestor){paths[i], NULL}, error)
                                   : add_file(results, paths[i], error));
        if (is_folder(paths[i])) HP_TRY(cli_skip_bystanders(results, before, has_task, error));
        if (results->count == before)
            return HP_FAIL(error, HP_ERROR_INPUT, "%s: the folder holds no inputs", paths[i]);
    }
    return name_folders(results, error);
}

void cli_free_inputs(hp_results *results) {
    for (int i = 0; i < results->count; i++) {
        free(results->rows[i].input);
        free(results->rows[i].folder);
    }
    free(results->rows);
    *results = (hp_results){0};
}
