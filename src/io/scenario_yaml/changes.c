#include <string.h>

#include "io/config_yaml.h"
#include "io/scenario_yaml/parts.h"
#include "io/text.h"

/* The settings that a map names, found as those that it writes over bytes that are no value. */
static void read_settings(const hp_scenario_reader *reader, const hp_yaml_node *map,
                          hp_change *change) {
    hp_settings unset;
    memset(&unset, 0xff, sizeof unset);
    hp_settings given = unset;
    hp_yaml_settings(reader->yaml, map, &given);
    hp_setting_change *found = NULL;
    hp_setting row;
    for (int pass = 0; pass < 2; pass++) {
        if (pass > 0)
            found = HP_NEW(&reader->scenario->arena, hp_setting_change, change->setting_count);
        change->setting_count = 0;
        for (int i = 0; hp_setting_at(i, &row); i++) {
            double value = hp_settings_get(&given, &row);
            if (!(value >= row.min)) continue;
            if (strcmp(row.group, "sim") == 0 || strcmp(row.group, "sensor") == 0)
                hp_yaml_fail(reader->yaml, map, "%s.%s is the simulator's, and cannot change",
                             row.group, row.name);
            if (found) found[change->setting_count] = (hp_setting_change){row, value};
            change->setting_count++;
        }
    }
    change->settings = found;
}

static void read_engagement(hp_yaml *yaml, const hp_yaml_node *map, hp_change *change) {
    const double most_steer = 1.5; /* rad */
    const double most_accel = 100; /* m/s² */
    const hp_yaml_node *engage = hp_yaml_get(map, "engage");
    if (engage) change->engagement = hp_yaml_flag(yaml, engage, true) ? HP_ENGAGE : HP_DISENGAGE;
    const hp_yaml_node *steer = hp_yaml_get(map, "steer");
    const hp_yaml_node *accel = hp_yaml_get(map, "accel");
    if ((steer || accel) && change->engagement != HP_DISENGAGE)
        hp_yaml_fail(yaml, map,
                     "'steer' and 'accel' are the driver's, and go with 'engage: false'");
    change->driver.steer = hp_yaml_real(yaml, steer, 0, -most_steer, most_steer);
    change->driver.accel = hp_yaml_real(yaml, accel, 0, -most_accel, most_accel);
}

/* It takes the place of the scenario's own, for this change and those after it. */
static const hp_map_def *read_later_map(const hp_scenario_reader *reader, const hp_yaml_node *map,
                                        const hp_map *first_network) {
    const size_t most_bytes = (size_t)1 << 29; /* an alias can repeat a large map many times */
    hp_scenario *scenario = reader->scenario;
    bool given = hp_yaml_get(map, "road") || hp_yaml_get(map, "map") ||
                 hp_yaml_get(map, "crossroads") || hp_yaml_get(map, "lanelets");
    if (!given && hp_yaml_get(map, "lights"))
        hp_yaml_fail(reader->yaml, map,
                     "'lights' goes with a new map; to change a colour, give 'light_colors'");
    if (!given && hp_yaml_get(map, "junctions"))
        hp_yaml_fail(reader->yaml, map, "'junctions' goes with new 'lanelets'");
    if (given && scenario->arena.bytes > most_bytes)
        hp_yaml_fail(reader->yaml, map, "the maps take more than the limit of %zu MB",
                     most_bytes >> 20U);
    if (!given || !hp_yaml_ok(reader->yaml)) return NULL;
    if (scenario->network != first_network) hp_map_destroy(scenario->network);
    scenario->map = (hp_map_def){0};
    scenario->road = NULL;
    scenario->network = NULL;
    hp_read_world(reader, map);
    return HP_COPY(&scenario->arena, hp_map_def, &scenario->map, 1);
}

static bool has_light(const hp_map_def *map, const char *name) {
    for (int i = 0; i < map->light_count; i++)
        if (map->lights[i].name && strcmp(map->lights[i].name, name) == 0) return true;
    return false;
}

static void read_light_colors(const hp_scenario_reader *reader, const hp_yaml_node *map,
                              hp_change *change) {
    hp_yaml *yaml = reader->yaml;
    hp_scenario *scenario = reader->scenario;
    if (!map) return;
    if (map->kind != HP_YAML_MAP || map->count == 0) {
        hp_yaml_fail(yaml, map, "light_colors gives each light's name a colour, as in {west: red}");
        return;
    }
    hp_light_change *lights = HP_NEW(&scenario->arena, hp_light_change, map->count);
    change->lights = lights;
    for (const hp_yaml_node *item = map->first; lights && item; item = item->next) {
        if (!has_light(&scenario->map, item->key))
            hp_yaml_fail(yaml, item, "the map has no light called '%s'; inspect lists them",
                         item->key);
        const char *text = hp_yaml_text(yaml, item);
        int color = text ? hp_word_index(text, HP_LIGHT_COLOR_NAMES) : -1;
        if (color < 0)
            hp_yaml_fail(yaml, item, "unknown colour '%s' for light '%s'; choose from: %s",
                         text ? text : "", item->key, HP_LIGHT_COLOR_NAMES);
        lights[change->light_count++] = (hp_light_change){
            hp_scenario_text(scenario, "%s", item->key), (hp_light_color)hp_maxi(color, 0)};
    }
}

static hp_change read_change(const hp_scenario_reader *reader, const hp_yaml_node *map,
                             double earliest, const hp_map *first_network) {
    hp_yaml *yaml = reader->yaml;
    hp_yaml_allow(yaml, map,
                  "time goal vias path laps cruise_speed settings engage steer accel "
                  "light_colors " HP_WORLD_KEYS);
    const hp_yaml_node *time = hp_yaml_get(map, "time");
    if (!time || map->count < 2)
        hp_yaml_fail(yaml, map, "a change needs a time, and something to change");
    hp_change change = {
        .time = hp_yaml_real(yaml, time, 0, 0, HP_LATEST),
        .cruise_speed = hp_yaml_real(yaml, hp_yaml_get(map, "cruise_speed"), NAN, 0, HP_FASTEST)};
    if (change.time < earliest) hp_yaml_fail(yaml, time, "changes must be in order of time");
    change.map = read_later_map(reader, map, first_network);
    read_light_colors(reader, hp_yaml_get(map, "light_colors"), &change);
    if (hp_yaml_get(map, "goal") || hp_yaml_get(map, "path"))
        change.mission = hp_read_later_mission(reader, map);
    else if (hp_yaml_get(map, "vias") || hp_yaml_get(map, "laps"))
        hp_yaml_fail(yaml, map, "a new mission needs a goal or a path");
    read_settings(reader, hp_yaml_get(map, "settings"), &change);
    read_engagement(yaml, map, &change);
    return change;
}

void hp_read_changes(const hp_scenario_reader *reader, const hp_yaml_node *list) {
    hp_scenario *scenario = reader->scenario;
    const hp_yaml_node *item = hp_yaml_items(reader->yaml, list);
    hp_change *changes = item ? HP_NEW(&scenario->arena, hp_change, list->count) : NULL;
    hp_scenario first = *scenario;
    scenario->changes = changes;
    for (double time = 0; changes && item && hp_yaml_ok(reader->yaml); item = item->next) {
        changes[scenario->change_count] = read_change(reader, item, time, first.network);
        time = changes[scenario->change_count++].time;
    }
    if (scenario->network != first.network) hp_map_destroy(scenario->network);
    scenario->map = first.map;
    scenario->road = first.road;
    scenario->network = first.network;
}
