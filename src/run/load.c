#include "run/load.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/file_name.h"
#include "io/geodesy.h"
#include "io/grid_map.h"
#include "io/path_csv.h"
#include "io/pilot_log.h"
#include "io/scenario_yaml.h"
#include "io/xml_input.h"
#include "math/error.h"
#include "math/scalar.h"

typedef hp_status (*reader)(const char *path, const hp_load_options *options, hp_scenario *scenario,
                            hp_error *error);

static hp_status read_csv(const char *path, const hp_load_options *options, hp_scenario *scenario,
                          hp_error *error) {
    (void)options;
    return hp_read_path_csv(path, scenario, error);
}

static hp_status read_yaml(const char *path, const hp_load_options *options, hp_scenario *scenario,
                           hp_error *error) {
    (void)options;
    return hp_read_scenario_yaml(path, scenario, error);
}

static hp_status read_map(const char *path, const hp_load_options *options, hp_scenario *scenario,
                          hp_error *error) {
    (void)options;
    scenario->needs_start = scenario->needs_goal = true;
    return hp_read_movingai_map(path, scenario, error);
}

static const struct {
    const char *extension;
    reader read;
} kinds[] = {{HP_XML_ENDINGS, hp_read_xml_input},
             {".csv", read_csv},
             {".yaml", read_yaml},
             {".yml", read_yaml},
             {".map", read_map}};

static reader reader_for(const char *path) {
    for (int i = 0; i < HP_COUNT(kinds); i++)
        if (hp_has_extension(path, kinds[i].extension)) return kinds[i].read;
    return NULL;
}

bool hp_has_input_extension(const char *path) { return reader_for(path) != NULL; }

static hp_status check_file(const char *path, hp_error *error) {
    struct stat info;
    if (stat(path, &info) != 0) {
        char cause[128] = "cannot be read";
        strerror_r(errno, cause, sizeof cause);
        return HP_FAIL(error, HP_ERROR_INPUT, "%s: %s", path, cause);
    }
    if (S_ISDIR(info.st_mode))
        return HP_FAIL(error, HP_ERROR_INPUT, "%s: is a folder, not a file", path);
    if (reader_for(path) || hp_is_pilot_log(path)) return HP_OK;
    char known[128] = "";
    for (int i = 0; i < HP_COUNT(kinds); i++)
        snprintf(known + strlen(known), sizeof known - strlen(known), " %s", kinds[i].extension);
    return HP_FAIL(error, HP_ERROR_INPUT,
                   "%s: unknown kind of input; the name must end in one of%s", path, known);
}

static hp_status fill(hp_scenario *scenario, const char *path, const hp_load_options *options,
                      hp_error *error) {
    HP_TRY(hp_is_pilot_log(path) ? hp_read_pilot_log(path, scenario, error)
                                 : reader_for(path)(path, options, scenario, error));
    if (options->has_problem && !scenario->commonroad.benchmark_id)
        return HP_FAIL(error, HP_ERROR_INPUT, "%s: only CommonRoad files have planning problems",
                       path);
    if (options->has_ego && !scenario->human)
        return HP_FAIL(error, HP_ERROR_INPUT, "%s: only CommonRoad files have recorded vehicles",
                       path);
    char stem[256];
    hp_path_stem(path, stem, sizeof stem);
    if (!scenario->name) scenario->name = HP_COPY(&scenario->arena, char, stem, strlen(stem) + 1);
    scenario->path = HP_COPY(&scenario->arena, char, path, strlen(path) + 1);
    return scenario->arena.failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
}

hp_status hp_scenario_load(const char *path, const hp_load_options *options, hp_scenario **scenario,
                           hp_error *error) {
    if (scenario) *scenario = NULL;
    if (!path || !scenario)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "hp_scenario_load needs a path and a result");
    if (options && options->has_problem && options->has_ego)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "give either a planning problem or an ego, not both");
    if (options && options->has_origin &&
        !hp_is_place((hp_point){options->origin_longitude, options->origin_latitude}))
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "the origin must be a latitude and a longitude, in degrees");
    HP_TRY(check_file(path, error));
    hp_scenario *loaded = calloc(1, sizeof *loaded);
    if (!loaded) return HP_OUT_OF_MEMORY(error);
    loaded->arena = hp_arena_make(NULL);
    hp_status status = fill(loaded, path, options ? options : &(hp_load_options){0}, error);
    if (status == HP_OK)
        *scenario = loaded;
    else
        hp_scenario_destroy(loaded);
    return status;
}

void hp_scenario_destroy(hp_scenario *scenario) {
    if (!scenario) return;
    hp_map_destroy(scenario->network);
    hp_arena_release(&scenario->arena);
    free(scenario);
}
