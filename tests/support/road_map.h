/* A map read from a file, for tests of the readers. */
#ifndef HP_TESTS_ROAD_MAP_H
#define HP_TESTS_ROAD_MAP_H

#include <stdio.h>
#include <string.h>

#include "support/load.h"
#include "world/map.h"

typedef struct road_map {
    hp_scenario *scenario;
    hp_map *map;
} road_map;

/* With a `text` of NULL, the file is there already. */
static inline road_map load_map(const char *name, const char *text) {
    road_map read = {load_text(name, text), NULL};
    hp_error error;
    assert_ok(hp_map_create(&read.scenario->map, &read.map, &error), &error);
    return read;
}

static inline void release_map(road_map read) {
    hp_map_destroy(read.map);
    hp_scenario_destroy(read.scenario);
}

static inline int lane_index(road_map read, const char *name) {
    for (int i = 0; i < read.map->lane_count; i++)
        if (read.map->lanes[i].def.name && strcmp(read.map->lanes[i].def.name, name) == 0) return i;
    fail_msg("no lane is called %s", name);
    return 0;
}

static inline const hp_lane *lane_named(road_map read, const char *name) {
    return &read.map->lanes[lane_index(read, name)];
}

static inline double room_from(road_map read, double x, double y, double yaw) {
    return hp_map_free_distance(read.map, (hp_point){x, y}, hp_direction(yaw), 1000);
}

/* A file's text with the first `part` replaced, in memory that the next call uses again. */
static inline const char *edited(const char *path, const char *part, const char *replacement) {
    static char text[1 << 16];
    const char *whole = file_text(path);
    const char *at = strstr(whole, part);
    assert_non_null(at);
    snprintf(text, sizeof text, "%.*s%s%s", (int)(at - whole), whole, replacement,
             at + strlen(part));
    return text;
}

#endif
