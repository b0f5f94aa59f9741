/* Every setting, as plain struct fields. Each is declared once, with its unit, default, range and
 * meaning, in hairpin/settings/GROUP.def: `lattice.layers` is settings.lattice.layers.
 *
 * A unit marked "scaled" is for a car 4.5 m long, and is multiplied by the vehicle's length over
 * that. New settings go at the end of a group and new groups at the end of the list; the struct
 * keeps its size and offsets, so old programs keep working. */
#ifndef HAIRPIN_SETTINGS_H
#define HAIRPIN_SETTINGS_H

#include "hairpin/base.h"

HP_BEGIN_DECLS

#define HP_SETTINGS_GROUPS 32
#define HP_SETTINGS_GROUP_BYTES 512

#define HP_REAL(name, unit, value, min, max, meaning) double name;
#define HP_INT(name, unit, value, min, max, meaning) int name;
#define HP_FLAG(name, value, meaning) int name;
#define HP_CHOICE(name, value, choices, meaning) int name; /* an index into "a|b|c" */

#define HP_GROUP_BEGIN(group) typedef struct hp_##group##_settings {
#define HP_GROUP_END(group)                                                                        \
    }                                                                                              \
    hp_##group##_settings;
#include "hairpin/settings/all.def"
#undef HP_GROUP_BEGIN
#undef HP_GROUP_END
#undef HP_REAL
#undef HP_INT
#undef HP_FLAG
#undef HP_CHOICE

#define HP_REAL(...)
#define HP_INT(...)
#define HP_FLAG(...)
#define HP_CHOICE(...)
#define HP_GROUP_END(group)

#define HP_GROUP_BEGIN(group) HP_GROUP_##group,
enum {
#include "hairpin/settings/all.def"
    HP_GROUP_COUNT
};
#undef HP_GROUP_BEGIN

#define HP_GROUP_BEGIN(group)                                                                      \
    union {                                                                                        \
        hp_##group##_settings group;                                                               \
        char group##_room[HP_SETTINGS_GROUP_BYTES];                                                \
    };
typedef struct hp_settings {
#include "hairpin/settings/all.def"
    char reserved[(HP_SETTINGS_GROUPS - HP_GROUP_COUNT) * HP_SETTINGS_GROUP_BYTES];
} hp_settings;
#undef HP_GROUP_BEGIN
#undef HP_GROUP_END
#undef HP_REAL
#undef HP_INT
#undef HP_FLAG
#undef HP_CHOICE

typedef enum hp_setting_type {
    HP_SETTING_REAL = 0,
    HP_SETTING_INT = 1,
    HP_SETTING_FLAG = 2,
    HP_SETTING_CHOICE = 3
} hp_setting_type;

/* A row of the table of settings. */
typedef struct hp_setting {
    const char *group, *name;
    hp_setting_type type;
    const char *unit;
    const char *choices; /* "a|b|c" for a choice, "false|true" for a flag, else NULL */
    const char *meaning;
    double value; /* the default */
    double min, max;
    size_t offset; /* in hp_settings */
} hp_setting;

/* Always start from this. */
HP_API void hp_settings_default(hp_settings *settings);

/* Says which setting, if any, is out of its range. */
HP_API hp_status hp_settings_check(const hp_settings *settings, hp_error *error);

/* Fills `setting` with a row of the table; false past the last. */
HP_API bool hp_setting_at(int index, hp_setting *setting);

/* Finds "group.name". The message for a wrong key suggests the nearest right one. */
HP_API hp_status hp_setting_find(const char *key, hp_setting *setting, hp_error *error);

HP_API double hp_settings_get(const hp_settings *settings, const hp_setting *setting);

/* Leaves `settings` alone if `value` is out of range. */
HP_API hp_status hp_settings_set(hp_settings *settings, const hp_setting *setting, double value,
                                 hp_error *error);

HP_END_DECLS
#endif
