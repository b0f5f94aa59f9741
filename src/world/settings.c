#include "hairpin/settings.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "math/error.h"
#include "math/scalar.h"

_Static_assert(sizeof(hp_settings) == (size_t)HP_SETTINGS_GROUPS * HP_SETTINGS_GROUP_BYTES,
               "a group of settings has outgrown its room");

/* Each group becomes a function, whose local typedef tells its rows which struct they are in. */
#define HP_GROUP_BEGIN(group)                                                                      \
    static const hp_setting *group##_rows(int *count) {                                            \
        typedef hp_##group##_settings fields;                                                      \
        enum { START = offsetof(hp_settings, group) };                                             \
        static const char group_name[] = #group;                                                   \
        static const hp_setting rows[] = {
#define HP_GROUP_END(group)                                                                        \
    }                                                                                              \
    ;                                                                                              \
    *count = HP_COUNT(rows);                                                                       \
    return rows;                                                                                   \
    }
#define ROW(name, type, unit, choices, meaning, value, min, max)                                   \
    {group_name, #name, type, unit, choices,                                                       \
     meaning,    value, min,  max,  START + offsetof(fields, name)},
#define HP_REAL(name, unit, value, min, max, meaning)                                              \
    ROW(name, HP_SETTING_REAL, unit, NULL, meaning, value, min, max)
#define HP_INT(name, unit, value, min, max, meaning)                                               \
    ROW(name, HP_SETTING_INT, unit, NULL, meaning, value, min, max)
#define HP_FLAG(name, value, meaning)                                                              \
    ROW(name, HP_SETTING_FLAG, "", "false|true", meaning, value, 0, 1)
#define HP_CHOICE(name, value, choices, meaning)                                                   \
    ROW(name, HP_SETTING_CHOICE, "", choices, meaning, value, 0, 0)
#include "hairpin/settings/all.def"
#undef HP_GROUP_BEGIN
#undef HP_GROUP_END
#undef ROW

#define HP_GROUP_BEGIN(group) group##_rows,
#define HP_GROUP_END(group)
#define ROW(...)
static const hp_setting *(*const groups[])(int *) = {
#include "hairpin/settings/all.def"
};

bool hp_setting_at(int index, hp_setting *setting) {
    for (int group = 0; group < HP_COUNT(groups) && index >= 0; group++) {
        int count = 0;
        const hp_setting *rows = groups[group](&count);
        if (index < count) {
            *setting = rows[index];
            if (setting->type == HP_SETTING_CHOICE)
                for (const char *c = setting->choices; *c; c++) setting->max += *c == '|';
            return true;
        }
        index -= count;
    }
    return false;
}

hp_status hp_setting_find(const char *key, hp_setting *setting, hp_error *error) {
    char nearest[96] = "";
    int least = INT_MAX;
    hp_setting row;
    for (int i = 0; hp_setting_at(i, &row); i++) {
        char full[sizeof nearest];
        snprintf(full, sizeof full, "%s.%s", row.group, row.name);
        if (strcmp(key, full) == 0) {
            *setting = row;
            return HP_OK;
        }
        int distance =
            hp_mini(hp_spelling_distance(key, full), hp_spelling_distance(key, row.name) + 1);
        if (distance < least) {
            least = distance;
            memcpy(nearest, full, sizeof nearest);
        }
    }
    return HP_FAIL(error, HP_ERROR_ARGUMENT, "unknown setting '%s'; did you mean '%s'?", key,
                   nearest);
}

double hp_settings_get(const hp_settings *settings, const hp_setting *setting) {
    const void *field = (const char *)settings + setting->offset;
    return setting->type == HP_SETTING_REAL ? *(const double *)field : *(const int *)field;
}

static hp_status check_value(const hp_setting *setting, double value, hp_error *error) {
    if (!(value >= setting->min && value <= setting->max))
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "%s.%s must be from %g to %g, not %g",
                       setting->group, setting->name, setting->min, setting->max, value);
    if (setting->type != HP_SETTING_REAL && value != floor(value))
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "%s.%s must be a whole number, not %g",
                       setting->group, setting->name, value);
    return HP_OK;
}

static void store(hp_settings *settings, const hp_setting *setting, double value) {
    void *field = (char *)settings + setting->offset;
    if (setting->type == HP_SETTING_REAL)
        *(double *)field = value;
    else
        *(int *)field = (int)value;
}

hp_status hp_settings_set(hp_settings *settings, const hp_setting *setting, double value,
                          hp_error *error) {
    HP_TRY(check_value(setting, value, error));
    store(settings, setting, value);
    return HP_OK;
}

void hp_settings_default(hp_settings *settings) {
    memset(settings, 0, sizeof *settings);
    hp_setting row;
    for (int i = 0; hp_setting_at(i, &row); i++) store(settings, &row, row.value);
}

hp_status hp_settings_check(const hp_settings *settings, hp_error *error) {
    hp_setting row;
    for (int i = 0; hp_setting_at(i, &row); i++)
        HP_TRY(check_value(&row, hp_settings_get(settings, &row), error));
    return HP_OK;
}
