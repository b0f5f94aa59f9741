#include "io/config_yaml.h"

#include <stdio.h>
#include <string.h>
#include <yaml.h>

#include "io/setting_text.h"
#include "io/text.h"
#include "math/error.h"
#include "world/vehicle.h"

typedef hp_status (*assigner)(void *target, const char *key, const char *value, hp_error *error);

/* Nested keys are joined with dots. */
typedef struct walk {
    assigner assign;
    void *target;
    char group[64], key[160];
    int depth;
} walk;

static hp_status take_event(walk *self, const yaml_event_t *event, hp_error *error) {
    if (event->type == YAML_SEQUENCE_START_EVENT || event->type == YAML_ALIAS_EVENT)
        return HP_FAIL(error, HP_ERROR_INPUT, "a list or an alias has no meaning here");
    if (event->type == YAML_MAPPING_START_EVENT) {
        if (++self->depth > 2)
            return HP_FAIL(error, HP_ERROR_INPUT, "'%s' takes a single value", self->key);
        snprintf(self->group, sizeof self->group, "%.60s", self->key);
        self->key[0] = '\0';
    } else if (event->type == YAML_MAPPING_END_EVENT) {
        self->depth--;
        self->group[0] = '\0';
    } else if (event->type == YAML_SCALAR_EVENT) {
        const char *text = (const char *)event->data.scalar.value;
        if (self->depth == 0) return HP_FAIL(error, HP_ERROR_INPUT, "expected 'key: value'");
        if (!*self->key) {
            snprintf(self->key, sizeof self->key, "%s%s%.80s", self->group, *self->group ? "." : "",
                     text);
            return HP_OK;
        }
        if (strcmp(self->key, "format_version") != 0)
            HP_TRY(self->assign(self->target, self->key, text, error));
        else if (strcmp(text, "1") != 0)
            return HP_FAIL(error, HP_ERROR_INPUT, "format_version %s needs a newer Hairpin", text);
        self->key[0] = '\0';
    }
    return HP_OK;
}

static hp_status read_pairs(const char *path, assigner assign, void *target, hp_error *error) {
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser)) return HP_OUT_OF_MEMORY(error);
    hp_arena arena = hp_arena_make(NULL);
    char *text = NULL;
    size_t size = 0;
    hp_status status = hp_read_file(path, &arena, &text, &size, error);
    if (status == HP_OK) yaml_parser_set_input_string(&parser, (const unsigned char *)text, size);
    walk self = {.assign = assign, .target = target};
    for (bool ended = false; status == HP_OK && !ended;) {
        yaml_event_t event;
        hp_error why;
        if (!yaml_parser_parse(&parser, &event)) {
            status = HP_FAIL(error, HP_ERROR_INPUT, "%s:%zu: %s", path,
                             parser.problem_mark.line + 1, parser.problem);
            break;
        }
        if (take_event(&self, &event, &why) != HP_OK)
            status = HP_FAIL(error, HP_ERROR_INPUT, "%s:%zu: %s", path, event.start_mark.line + 1,
                             why.message);
        ended = event.type == YAML_STREAM_END_EVENT;
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&parser);
    hp_arena_release(&arena);
    return status;
}

static hp_status assign_setting(void *settings, const char *key, const char *value,
                                hp_error *error) {
    return hp_settings_set_text(settings, key, value, error);
}

hp_status hp_read_config_yaml(const char *path, hp_settings *settings, hp_error *error) {
    return read_pairs(path, assign_setting, settings, error);
}

static hp_status assign_field(void *target, const char *key, const char *value, hp_error *error) {
    hp_vehicle *vehicle = target;
    bool first = strcmp(vehicle->name, "custom") != 0;
    if (strcmp(key, "base") == 0) {
        HP_TRY(first ? hp_vehicle_named(value, vehicle, error)
                     : HP_FAIL(error, HP_ERROR_INPUT, "'base' must be the first key"));
        return HP_OK;
    }
    snprintf(vehicle->name, sizeof vehicle->name, "custom");
    const hp_vehicle_field *nearest = hp_vehicle_field_at(0);
    for (int i = 1; hp_vehicle_field_at(i); i++)
        if (hp_spelling_distance(key, hp_vehicle_field_at(i)->name) <
            hp_spelling_distance(key, nearest->name))
            nearest = hp_vehicle_field_at(i);
    if (strcmp(key, nearest->name) != 0)
        return HP_FAIL(error, HP_ERROR_INPUT, "unknown key '%s'; did you mean '%s'?", key,
                       nearest->name);
    if (!hp_parse_number(value, (void *)((char *)vehicle + nearest->offset)))
        return HP_FAIL(error, HP_ERROR_INPUT, "%s needs a number, not '%s'", key, value);
    return hp_vehicle_check(vehicle, error);
}

hp_status hp_read_vehicle_yaml(const char *path, hp_vehicle *vehicle, hp_error *error) {
    HP_TRY(hp_vehicle_named(NULL, vehicle, error));
    return read_pairs(path, assign_field, vehicle, error);
}
