/* Settings as people type them. */
#ifndef HP_IO_SETTING_TEXT_H
#define HP_IO_SETTING_TEXT_H

#include "hairpin/settings.h"

/* `value` is a number with a decimal point in any locale, true or false, or one of the choices. */
hp_status hp_settings_set_text(hp_settings *settings, const char *key, const char *value,
                               hp_error *error);

/* "group.name=value" */
hp_status hp_settings_assign(hp_settings *settings, const char *assignment, hp_error *error);

#endif
