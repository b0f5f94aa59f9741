/* Files of settings, and of vehicles. */
#ifndef HP_IO_CONFIG_YAML_H
#define HP_IO_CONFIG_YAML_H

#include "hairpin/settings.h"
#include "hairpin/vehicle.h"

/* Changes only the settings that the file names. */
hp_status hp_read_config_yaml(const char *path, hp_settings *settings, hp_error *error);

/* Fields of hp_vehicle, changing the built-in vehicle that a first key `base` names. */
hp_status hp_read_vehicle_yaml(const char *path, hp_vehicle *vehicle, hp_error *error);

#endif
