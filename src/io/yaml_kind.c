#include "io/yaml_kind.h"

#include <string.h>

#include "hairpin/settings.h"
#include "io/text.h"
#include "io/vehicle_edit.h"

static bool names_settings(const char *key) {
    size_t length = strcspn(key, ".");
    hp_setting setting;
    for (int i = 0; hp_setting_at(i, &setting); i++)
        if (strlen(setting.group) == length && strncmp(key, setting.group, length) == 0)
            return true;
    return false;
}

static bool names_vehicle_field(const char *key) {
    for (int i = 0; hp_vehicle_key(i); i++)
        if (strcmp(key, hp_vehicle_key(i)) == 0) return strcmp(key, "name") != 0;
    return strcmp(key, "base") == 0;
}

const char *hp_yaml_other_kind(const hp_yaml_node *root) {
    bool settings = false;
    bool vehicle = false;
    for (const hp_yaml_node *node = root->first; node; node = node->next) {
        if (hp_word_index(node->key,
                          "road crossroads lanelets path map ego goal traffic image resolution") >=
            0)
            return NULL;
        settings |= names_settings(node->key);
        vehicle |= names_vehicle_field(node->key);
    }
    if (vehicle) return "a vehicle, for --vehicle, and not a scenario";
    if (settings) return "a file of settings, for --config, and not a scenario";
    /* An empty file, or one with a version, is more likely a scenario that has gone wrong. */
    return root->count == 0 || hp_yaml_get(root, "format_version") ? NULL
                                                                   : "neither a scenario nor a map";
}
