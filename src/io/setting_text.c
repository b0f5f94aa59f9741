#include "io/setting_text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "io/text.h"
#include "math/error.h"

static bool read_choice(const char *text, const char *choices, double *value) {
    for (int index = 0;; index++) {
        size_t length = strcspn(choices, "|");
        *value = index;
        if (length == strlen(text) && strncasecmp(text, choices, length) == 0) return true;
        if (!choices[length]) return false;
        choices += length + 1;
    }
}

static bool read_value(const hp_setting *setting, const char *text, double *value) {
    if (!setting->choices) return hp_parse_number(text, value);
    if (read_choice(text, setting->choices, value)) return true;
    return setting->type == HP_SETTING_FLAG &&
           (read_choice(text, "0|1", value) || read_choice(text, "no|yes", value) ||
            read_choice(text, "off|on", value));
}

hp_status hp_settings_set_text(hp_settings *settings, const char *key, const char *value,
                               hp_error *error) {
    hp_setting setting;
    HP_TRY(hp_setting_find(key, &setting, error));
    double number = 0;
    if (!read_value(&setting, value, &number))
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "%s takes %s, not '%s'", key,
                       setting.choices ? setting.choices : "a number", value);
    return hp_settings_set(settings, &setting, number, error);
}

hp_status hp_settings_assign(hp_settings *settings, const char *assignment, hp_error *error) {
    const char *equals = assignment ? strchr(assignment, '=') : NULL;
    if (!equals)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "a setting is written KEY=VALUE, not '%s'",
                       assignment ? assignment : "");
    int length = (int)(equals - assignment);
    while (length > 0 && assignment[length - 1] == ' ') length--;
    char key[128];
    snprintf(key, sizeof key, "%.*s", length, assignment);
    return hp_settings_set_text(settings, key, equals + 1 + strspn(equals + 1, " "), error);
}
