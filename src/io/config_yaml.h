/* Files of settings, and of vehicles. */
#ifndef HP_IO_CONFIG_YAML_H
#define HP_IO_CONFIG_YAML_H

#include "hairpin/settings.h"
#include "hairpin/vehicle.h"
#include "io/yaml_tree.h"

/* Changes only the settings that the file names. */
hp_status hp_read_config_yaml(const char *path, hp_settings *settings, hp_error *error);

/* Fields of hp_vehicle. The rest are those of the key `base`, or else are derived from them. */
hp_status hp_read_vehicle_yaml(const char *path, hp_vehicle *vehicle, hp_error *error);

/* The same, from a map inside another file. */
void hp_yaml_settings(hp_yaml *yaml, const hp_yaml_node *map, hp_settings *settings);
void hp_yaml_vehicle(hp_yaml *yaml, const hp_yaml_node *map, hp_vehicle *vehicle);

#endif
