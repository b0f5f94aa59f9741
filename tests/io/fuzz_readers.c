/* A libFuzzer target for every reader. HAIRPIN_FUZZ gives the ending of the file that the input
 * becomes, in the working directory. What loads is also driven for one cycle. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "hairpin/sim.h"
#include "io/config_yaml.h"
#include "io/grid_map.h"
#include "io/image.h"
#include "io/text.h"
#include "math/geometry.h"
#include "track/pql/policy.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool stop_at_once(void *user, double time) {
    (void)user;
    (void)time;
    return false;
}

static double length_of(const hp_point *points, int count) {
    double length = 0;
    for (int i = 1; i < count; i++) length += hp_distance(points[i - 1], points[i]);
    return length;
}

/* A long road is lawful, but setting it up would take all of the fuzzer's time. */
static bool is_small(const hp_scenario *scenario) {
    const hp_map_def *map = &scenario->map;
    double length = length_of(scenario->mission.path, scenario->mission.path_count) +
                    length_of(map->road.points, map->road.point_count);
    for (int i = 0; i < map->lanelet_count; i++)
        length += length_of(map->lanelets[i].left, map->lanelets[i].point_count);
    return length < 1000 && (double)map->grid.rows * map->grid.columns < 1e4;
}

static void load_and_drive(const char *path) {
    hp_scenario *scenario = NULL;
    hp_run *run = NULL;
    hp_error error = {0};
    if (hp_scenario_load(path, NULL, &scenario, &error) != HP_OK) {
        if (error.status == HP_ERROR_INPUT && !strstr(error.message, path)) abort();
        return;
    }
    hp_run_options options = {.planner = "reference", .tracker = "ff-fb", .proceed = stop_at_once};
    if (is_small(scenario)) hp_run_create(scenario, &options, &run, NULL);
    hp_run_destroy(run);
    hp_scenario_destroy(scenario);
}

/* The input is laid over a whole policy, whose checksum is then mended: else none would pass. */
static void track_with_policy(const uint8_t *data, size_t size, hp_arena *arena) {
    size_t whole = hp_default_policies->size;
    uint8_t *bytes = HP_COPY(arena, uint8_t, hp_default_policies->bytes, whole);
    if (!bytes) return;
    hp_policy_check(data, size, NULL, NULL);
    for (size_t at = 0; size > 0 && at < whole; at++)
        if (at < size || size > 200) bytes[at] = data[at < size ? at : size - 124 + at % 124];
    uLong sum = crc32(0, bytes, (uInt)whole - 4);
    for (int i = 0; i < 4; i++) bytes[whole - 4 + i] = (uint8_t)(sum >> (8 * i));
    hp_tracker *tracker = NULL;
    hp_tracker_def def = {.name = "pql-fpc", .policy = bytes, .policy_size = whole};
    if (hp_tracker_create(&def, &tracker, NULL) != HP_OK) return;
    static const hp_trajectory line = {2, {{.speed = 5}, {.time = 1, .x = 5, .speed = 5}}};
    hp_command command = hp_tracker_step(tracker, &(hp_state){.y = 0.3, .speed = 5}, &line);
    if (!isfinite(command.steer + command.accel)) abort();
    hp_tracker_destroy(tracker);
}

static void read_other(const char *kind, const char *path, hp_arena *arena) {
    static hp_settings settings;
    hp_vehicle vehicle;
    hp_image image;
    hp_grid_query *queries = NULL;
    int count = 0;
    if (strcmp(kind, "image") == 0) {
        hp_read_image(path, arena, &image, NULL);
    } else if (strcmp(kind, "scen") == 0) {
        hp_read_movingai_queries(path, &(hp_grid_def){.columns = 4, .rows = 3}, arena, &queries,
                                 &count, NULL);
    } else {
        hp_settings_default(&settings);
        hp_read_config_yaml(path, &settings, NULL);
        hp_read_vehicle_yaml(path, &vehicle, NULL);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *kind = getenv("HAIRPIN_FUZZ");
    char path[64];
    if (!kind) abort();
    snprintf(path, sizeof path, "input.%s", kind);
    remove(path); /* some file systems flush a file that is written over */
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0) abort();
    hp_arena arena = hp_arena_make(NULL);
    if (hp_word_index(kind, "csv xml net.xml xodr osm yaml yml map") >= 0)
        load_and_drive(path);
    else if (strcmp(kind, "policy") == 0)
        track_with_policy(data, size, &arena);
    else
        read_other(kind, path, &arena);
    hp_arena_release(&arena);
    return 0;
}
