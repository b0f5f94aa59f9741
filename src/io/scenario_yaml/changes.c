#include <string.h>

#include "io/config_yaml.h"
#include "io/scenario_yaml/parts.h"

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

static hp_change read_change(const hp_scenario_reader *reader, const hp_yaml_node *map,
                             double earliest) {
    hp_yaml *yaml = reader->yaml;
    hp_yaml_allow(yaml, map, "time goal vias path laps cruise_speed settings engage steer accel");
    const hp_yaml_node *time = hp_yaml_get(map, "time");
    if (!time || map->count < 2)
        hp_yaml_fail(yaml, map, "a change needs a time, and something to change");
    hp_change change = {
        .time = hp_yaml_real(yaml, time, 0, 0, HP_LATEST),
        .cruise_speed = hp_yaml_real(yaml, hp_yaml_get(map, "cruise_speed"), NAN, 0, HP_FASTEST)};
    if (change.time < earliest) hp_yaml_fail(yaml, time, "changes must be in order of time");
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
    scenario->changes = changes;
    for (double time = 0; changes && item && hp_yaml_ok(reader->yaml); item = item->next) {
        changes[scenario->change_count] = read_change(reader, item, time);
        time = changes[scenario->change_count++].time;
    }
}
