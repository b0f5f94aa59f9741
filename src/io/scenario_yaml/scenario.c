#include "io/scenario_yaml.h"

#include <string.h>

#include "hairpin/pilot.h"
#include "io/config_yaml.h"
#include "io/grid_map.h"
#include "io/scenario_yaml/parts.h"
#include "io/yaml_kind.h"
#include "math/error.h"
#include "world/vehicle.h"

static const char *read_name(hp_yaml *yaml, const char *key, const char *(*name_at)(int)) {
    const hp_yaml_node *node = hp_yaml_get(yaml->root, key);
    const char *name = hp_yaml_text(yaml, node);
    int index = 0;
    hp_error why;
    hp_yaml_try(yaml, node, hp_find_name(key, name, name_at, &index, &why), &why);
    return name ? name_at(index) : NULL;
}

static void read_vehicle(hp_yaml *yaml, const hp_yaml_node *node, hp_vehicle *vehicle) {
    hp_error why;
    if (!node || node->kind != HP_YAML_SCALAR) {
        hp_yaml_vehicle(yaml, node, vehicle);
    } else if (!strpbrk(node->text, "./")) {
        hp_yaml_try(yaml, node, hp_vehicle_named(node->text, vehicle, &why), &why);
    } else {
        const char *path = hp_yaml_path(yaml, node);
        if (path) hp_yaml_try(yaml, node, hp_read_vehicle_yaml(path, vehicle, &why), &why);
    }
}

static void read_choices(hp_yaml *yaml, hp_choices *choices) {
    choices->planner = read_name(yaml, "planner", hp_planner_name);
    choices->tracker = read_name(yaml, "tracker", hp_tracker_name);
    choices->plant = read_name(yaml, "plant", hp_plant_name);
    choices->prediction = read_name(yaml, "prediction", hp_prediction_name);
    choices->seed = (uint64_t)hp_yaml_int(yaml, hp_yaml_get(yaml->root, "seed"), 0, 0, INT32_MAX);
    read_vehicle(yaml, hp_yaml_get(yaml->root, "vehicle"), &choices->vehicle);
    hp_settings_default(&choices->settings);
    hp_yaml_settings(yaml, hp_yaml_get(yaml->root, "settings"), &choices->settings);
}

void hp_read_world(const hp_scenario_reader *reader, const hp_yaml_node *map) {
    hp_yaml *yaml = reader->yaml;
    hp_map_def *def = &reader->scenario->map;
    const hp_yaml_node *left_hand = hp_yaml_get(yaml->root, "left_hand_traffic");
    def->left_hand_traffic = hp_yaml_flag(yaml, left_hand, false);
    hp_read_road(reader, hp_yaml_get(map, "road"));
    hp_read_map(reader, hp_yaml_get(map, "map"));
    def->left_hand_traffic =
        hp_yaml_flag(yaml, left_hand, def->left_hand_traffic); /* it overrules a map's */
    hp_read_network(reader, map);
}

static void read_scenario(hp_yaml *yaml, hp_scenario *scenario, hp_choices *choices) {
    const hp_yaml_node *root = yaml->root;
    const char *kind = hp_yaml_other_kind(root);
    if (kind) hp_yaml_fail(yaml, root, "it is %s", kind);
    hp_yaml_check_version(yaml, 1);
    hp_yaml_allow(yaml, root,
                  "format_version name planner tracker vehicle plant prediction seed settings "
                  "path ego goal vias duration laps traffic random_traffic changes "
                  "left_hand_traffic " HP_WORLD_KEYS);
    if (!hp_yaml_get(root, "format_version"))
        hp_yaml_fail(yaml, root, "a scenario needs the line 'format_version: 1'");
    const char *name = hp_yaml_text(yaml, hp_yaml_get(root, "name"));
    if (name) scenario->name = HP_COPY(&scenario->arena, char, name, strlen(name) + 1);
    read_choices(yaml, choices);
    scenario->choices = choices;
    if (!hp_yaml_ok(yaml)) return;
    hp_scenario_reader reader = {yaml, scenario, hp_vehicle_scale(&choices->vehicle)};
    hp_read_world(&reader, root);
    hp_read_mission(&reader, root);
    hp_read_traffic(&reader, hp_yaml_get(root, "traffic"));
    hp_read_random_traffic(&reader, hp_yaml_get(root, "random_traffic"));
    hp_read_changes(&reader, hp_yaml_get(root, "changes"));
}

hp_status hp_read_scenario_yaml(const char *path, hp_scenario *scenario, hp_error *error) {
    hp_choices *choices = HP_NEW(&scenario->arena, hp_choices, 1);
    if (!choices) return HP_OUT_OF_MEMORY(error);
    hp_yaml yaml;
    hp_yaml_open(&yaml, path);
    if (hp_is_ros_map(yaml.root)) {
        scenario->needs_start = scenario->needs_goal = true;
        hp_read_ros_map(&yaml, scenario);
    } else {
        read_scenario(&yaml, scenario, choices);
    }
    return hp_yaml_close(&yaml, error);
}
