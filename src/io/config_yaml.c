#include "io/config_yaml.h"

#include <stdio.h>
#include <string.h>

#include "io/setting_text.h"
#include "io/vehicle_edit.h"

static void assign(hp_yaml *yaml, const hp_yaml_node *node, const char *group,
                   hp_settings *settings) {
    const char *text = hp_yaml_text(yaml, node);
    char key[160];
    snprintf(key, sizeof key, "%.60s%s%.80s", group, *group ? "." : "", node->key);
    hp_error why;
    if (text) hp_yaml_try(yaml, node, hp_settings_set_text(settings, key, text, &why), &why);
}

void hp_yaml_settings(hp_yaml *yaml, const hp_yaml_node *map, hp_settings *settings) {
    if (!map) return;
    if (map->kind == HP_YAML_LIST || *map->text)
        hp_yaml_fail(yaml, map, "'%s' takes keys and values", map->key);
    for (const hp_yaml_node *node = map->first; node && hp_yaml_ok(yaml); node = node->next) {
        if (node->kind == HP_YAML_MAP)
            for (const hp_yaml_node *inner = node->first; inner; inner = inner->next)
                assign(yaml, inner, node->key, settings);
        else if (strcmp(node->key, "format_version") != 0)
            assign(yaml, node, "", settings);
    }
}

void hp_yaml_vehicle(hp_yaml *yaml, const hp_yaml_node *map, hp_vehicle *vehicle) {
    char keys[640] = "format_version base";
    for (int i = 0; hp_vehicle_key(i); i++)
        snprintf(keys + strlen(keys), sizeof keys - strlen(keys), " %s", hp_vehicle_key(i));
    hp_yaml_allow(yaml, map, keys);
    const hp_yaml_node *base = hp_yaml_get(map, "base");
    hp_error why;
    hp_yaml_try(yaml, base, hp_vehicle_named(hp_yaml_text(yaml, base), vehicle, &why), &why);
    hp_vehicle_edit edit = {0};
    for (int i = 0; hp_vehicle_key(i); i++) {
        const hp_yaml_node *node = hp_yaml_get(map, hp_vehicle_key(i));
        const char *text = hp_yaml_text(yaml, node);
        if (text) hp_yaml_try(yaml, node, hp_vehicle_edit_set(&edit, node->key, text, &why), &why);
    }
    if (hp_yaml_ok(yaml))
        hp_yaml_try(yaml, map, hp_vehicle_edit_apply(&edit, !base, vehicle, &why), &why);
}

hp_status hp_read_config_yaml(const char *path, hp_settings *settings, hp_error *error) {
    hp_yaml yaml;
    hp_yaml_open(&yaml, path);
    hp_yaml_check_version(&yaml, 1);
    hp_yaml_settings(&yaml, yaml.root, settings);
    return hp_yaml_close(&yaml, error);
}

hp_status hp_read_vehicle_yaml(const char *path, hp_vehicle *vehicle, hp_error *error) {
    hp_yaml yaml;
    hp_yaml_open(&yaml, path);
    hp_yaml_check_version(&yaml, 1);
    hp_yaml_vehicle(&yaml, yaml.root, vehicle);
    return hp_yaml_close(&yaml, error);
}
