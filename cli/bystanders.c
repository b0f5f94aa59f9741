#include "bystanders.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "io/output.h"
#include "io/yaml_kind.h"
#include "math/error.h"
#include "run/load.h"

static bool starts_with(const char *folder, const char *name, const char *start) {
    char *path = hp_join_path(folder, name);
    FILE *file = path ? fopen(path, "rb") : NULL;
    char head[32] = "";
    bool found = file && fread(head, 1, sizeof head - 1, file) > 0 && strstr(head, start);
    if (file) fclose(file);
    free(path);
    return found;
}

bool cli_is_earlier_result(const char *folder, const char *name) {
    if (strcmp(name, "results.csv") == 0)
        return starts_with(folder, name, "input") && starts_with(folder, name, "folder");
    return hp_is_run_file(name) && starts_with(folder, "summary.json", "format_version");
}

static bool is_yaml(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && (strcasecmp(dot, ".yaml") == 0 || strcasecmp(dot, ".yml") == 0);
}

/* Notes in `reasons` why this row, or the map that it names, is skipped. A file that cannot be
 * read stays, so that its row says why. */
static void examine(const hp_result *rows, int count, int row, bool has_task,
                    const char **reasons) {
    hp_yaml yaml;
    hp_yaml_open(&yaml, rows[row].input);
    const char *kind = hp_yaml_other_kind(yaml.root);
    if (kind) reasons[row] = kind;
    const hp_yaml_node *map = hp_yaml_get(yaml.root, "map");
    const char *path =
        hp_yaml_path(&yaml, map && map->kind == HP_YAML_MAP ? hp_yaml_get(map, "file") : map);
    for (int i = 0; path && !has_task && i < count; i++)
        if (i != row && hp_is_same_file(path, rows[i].input))
            reasons[i] = "the map of a scenario; to drive it alone, give --start and --goal";
    hp_yaml_close(&yaml, NULL);
}

hp_status cli_skip_bystanders(hp_results *results, int first, bool has_task, hp_error *error) {
    int count = results->count - first;
    if (count == 0) return HP_OK;
    hp_result *rows = results->rows + first;
    const char **reasons = (const char **)calloc((size_t)count, sizeof *reasons);
    if (!reasons) return HP_OUT_OF_MEMORY(error);
    for (int i = 0; i < count; i++)
        if (is_yaml(rows[i].input)) examine(rows, count, i, has_task, reasons);
    results->count = first;
    for (int i = 0; i < count; i++) {
        if (reasons[i]) {
            fprintf(stderr, "hairpin: skipped %s: it is %s\n", rows[i].input, reasons[i]);
            free(rows[i].input);
        } else {
            results->rows[results->count++] = rows[i];
        }
    }
    free((void *)reasons);
    return HP_OK;
}
