#include <rcl_interfaces/msg/parameter.h>
#include <rcl_interfaces/msg/parameter_descriptor.h>
#include <rcl_interfaces/msg/parameter_type.h>
#include <rcl_interfaces/msg/parameter_value.h>
#include <rcl_interfaces/msg/set_parameters_result.h>
#include <rcl_interfaces/srv/describe_parameters.h>
#include <rcl_interfaces/srv/get_parameter_types.h>
#include <rcl_interfaces/srv/get_parameters.h>
#include <rcl_interfaces/srv/list_parameters.h>
#include <rcl_interfaces/srv/set_parameters.h>
#include <rosidl_runtime_c/primitives_sequence_functions.h>
#include <rosidl_runtime_c/string_functions.h>
#include <stdio.h>
#include <string.h>

#include "common/parameters.h"
#include "io/setting_text.h"
#include "math/error.h"
#include "world/vehicle.h"

enum {
    FLAG = rcl_interfaces__msg__ParameterType__PARAMETER_BOOL,
    INTEGER = rcl_interfaces__msg__ParameterType__PARAMETER_INTEGER,
    REAL = rcl_interfaces__msg__ParameterType__PARAMETER_DOUBLE,
    TEXT = rcl_interfaces__msg__ParameterType__PARAMETER_STRING
};

/* A parameter and its present value. */
typedef struct entry {
    char name[ROS_NAME_SIZE];
    const char *meaning;
    uint8_t type; /* 0 if there is no such parameter */
    double number;
    char text[ROS_TEXT_SIZE];
    bool may_change;
} entry;

/* ---- The list ---- */

static entry entry_of_option(const ros_parameters *self, const ros_option *option) {
    entry it = {.meaning = option->meaning,
                .type = option->flag   ? FLAG
                        : option->text ? TEXT
                                       : REAL,
                .may_change = self->change && option->number && option->number == self->speed};
    snprintf(it.name, sizeof it.name, "%s", option->name);
    if (option->text) snprintf(it.text, sizeof it.text, "%s", option->text);
    if (option->flag) it.number = *option->flag;
    if (option->number) it.number = *option->number;
    return it;
}

static entry entry_of_setting(const ros_parameters *self, const hp_setting *setting) {
    static const uint8_t types[] = {[HP_SETTING_REAL] = REAL,
                                    [HP_SETTING_INT] = INTEGER,
                                    [HP_SETTING_FLAG] = FLAG,
                                    [HP_SETTING_CHOICE] = TEXT};
    entry it = {.meaning = setting->meaning,
                .type = types[setting->type],
                .number = hp_settings_get(&self->config.settings, setting),
                .may_change = self->change != NULL};
    snprintf(it.name, sizeof it.name, "%s.%s", setting->group, setting->name);
    if (it.type != TEXT) return it;
    const char *choice = setting->choices;
    for (int i = 0; i < it.number; i++) choice += strcspn(choice, "|") + 1;
    snprintf(it.text, sizeof it.text, "%.*s", (int)strcspn(choice, "|"), choice);
    return it;
}

/* False past the last. */
static bool entry_at(ros_parameters *self, int index, entry *it) {
    hp_vehicle *vehicle = &self->config.vehicle;
    const ros_option shared[] = {
        {"use_sim_time", "Take the time from /clock", .flag = &self->node->use_sim_time},
        {"vehicle.name", "A built-in vehicle, or a YAML file", .text = self->vehicle},
        {"vehicle.no_slip", "The tyres roll where they point", .flag = &vehicle->no_slip}};
    int field_count = 0;
    while (hp_vehicle_field_at(field_count)) field_count++;
    int first_field = self->option_count + HP_COUNT(shared);
    hp_setting setting;
    if (index < self->option_count) {
        *it = entry_of_option(self, &self->options[index]);
    } else if (index < first_field) {
        *it = entry_of_option(self, &shared[index - self->option_count]);
    } else if (index < first_field + field_count) {
        const hp_vehicle_field *field = hp_vehicle_field_at(index - first_field);
        *it = (entry){.meaning = "See hairpin/vehicle.h", .type = REAL};
        memcpy(&it->number, (const char *)vehicle + field->offset, sizeof it->number);
        snprintf(it->name, sizeof it->name, "vehicle.%s", field->name);
    } else if (hp_setting_at(index - first_field - field_count, &setting)) {
        *it = entry_of_setting(self, &setting);
    } else {
        return false;
    }
    return true;
}

static entry entry_named(ros_parameters *self, const char *name) {
    entry it;
    for (int i = 0; entry_at(self, i, &it); i++)
        if (strcmp(it.name, name) == 0) return it;
    return (entry){.meaning = ""};
}

/* Empties a sequence of a response, and gives it a new size. False when out of memory. */
#define RESIZE(type, sequence, count)                                                              \
    (type##__Sequence__fini(sequence), type##__Sequence__init(sequence, count))

/* ---- Reading ---- */

static bool is_listed(const char *name, const rosidl_runtime_c__String__Sequence *prefixes) {
    for (size_t i = 0; i < prefixes->size; i++) {
        size_t length = strlen(prefixes->data[i].data);
        if (strncmp(name, prefixes->data[i].data, length) == 0 &&
            (name[length] == '.' || !name[length]))
            return true;
    }
    return prefixes->size == 0;
}

static void list(void *self, const void *request, void *response) {
    const rcl_interfaces__srv__ListParameters_Request *asked = request;
    rosidl_runtime_c__String__Sequence *names =
        &((rcl_interfaces__srv__ListParameters_Response *)response)->result.names;
    entry it;
    size_t count = 0;
    for (int i = 0; entry_at(self, i, &it); i++) count += is_listed(it.name, &asked->prefixes);
    if (!RESIZE(rosidl_runtime_c__String, names, count)) return;
    count = 0;
    for (int i = 0; entry_at(self, i, &it); i++)
        if (is_listed(it.name, &asked->prefixes))
            rosidl_runtime_c__String__assign(&names->data[count++], it.name);
}

static void get(void *self, const void *request, void *response) {
    const rcl_interfaces__srv__GetParameters_Request *asked = request;
    rcl_interfaces__srv__GetParameters_Response *answer = response;
    if (!RESIZE(rcl_interfaces__msg__ParameterValue, &answer->values, asked->names.size)) return;
    for (size_t i = 0; i < asked->names.size; i++) {
        entry it = entry_named(self, asked->names.data[i].data);
        rcl_interfaces__msg__ParameterValue *value = &answer->values.data[i];
        value->type = it.type;
        if (it.type == FLAG) value->bool_value = it.number != 0;
        if (it.type == INTEGER) value->integer_value = (int64_t)it.number;
        if (it.type == REAL) value->double_value = it.number;
        if (it.type == TEXT) rosidl_runtime_c__String__assign(&value->string_value, it.text);
    }
}

static void get_types(void *self, const void *request, void *response) {
    const rcl_interfaces__srv__GetParameterTypes_Request *asked = request;
    rcl_interfaces__srv__GetParameterTypes_Response *answer = response;
    if (!RESIZE(rosidl_runtime_c__uint8, &answer->types, asked->names.size)) return;
    for (size_t i = 0; i < asked->names.size; i++)
        answer->types.data[i] = entry_named(self, asked->names.data[i].data).type;
}

static void describe(void *self, const void *request, void *response) {
    const rcl_interfaces__srv__DescribeParameters_Request *asked = request;
    rcl_interfaces__srv__DescribeParameters_Response *answer = response;
    if (!RESIZE(rcl_interfaces__msg__ParameterDescriptor, &answer->descriptors, asked->names.size))
        return;
    for (size_t i = 0; i < asked->names.size; i++) {
        entry it = entry_named(self, asked->names.data[i].data);
        rcl_interfaces__msg__ParameterDescriptor *descriptor = &answer->descriptors.data[i];
        rosidl_runtime_c__String__assign(&descriptor->name, asked->names.data[i].data);
        rosidl_runtime_c__String__assign(&descriptor->description, it.meaning);
        descriptor->type = it.type;
        descriptor->read_only = !it.may_change;
    }
}

/* ---- Changing ---- */

static double number_in(const rcl_interfaces__msg__ParameterValue *value) {
    if (value->type == FLAG) return value->bool_value;
    if (value->type == INTEGER) return (double)value->integer_value;
    return value->type == REAL ? value->double_value : NAN;
}

static hp_status set_one(ros_parameters *self, const rcl_interfaces__msg__Parameter *parameter,
                         hp_error *error) {
    const char *name = parameter->name.data;
    const rcl_interfaces__msg__ParameterValue *value = &parameter->value;
    entry it = entry_named(self, name);
    if (it.type && !it.may_change)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "%s is read only when the node starts", name);
    if (!self->change) return HP_FAIL(error, HP_ERROR_ARGUMENT, "there is no parameter %s", name);
    hp_settings settings = self->config.settings;
    hp_setting setting;
    double speed = *self->speed;
    if (strcmp(name, "speed") == 0) {
        speed = number_in(value);
    } else if (value->type == TEXT) {
        HP_TRY(hp_settings_set_text(&settings, name, value->string_value.data, error));
    } else {
        HP_TRY(hp_setting_find(name, &setting, error));
        HP_TRY(hp_settings_set(&settings, &setting, number_in(value), error));
    }
    HP_TRY(self->change(self->user, &settings, speed, error));
    self->config.settings = settings;
    *self->speed = speed;
    return HP_OK;
}

static void set(void *self, const void *request, void *response) {
    const rcl_interfaces__srv__SetParameters_Request *asked = request;
    rcl_interfaces__srv__SetParameters_Response *answer = response;
    if (!RESIZE(rcl_interfaces__msg__SetParametersResult, &answer->results, asked->parameters.size))
        return;
    for (size_t i = 0; i < asked->parameters.size; i++) {
        rcl_interfaces__msg__SetParametersResult *result = &answer->results.data[i];
        hp_error error;
        result->successful = set_one(self, &asked->parameters.data[i], &error) == HP_OK;
        if (!result->successful) rosidl_runtime_c__String__assign(&result->reason, error.message);
    }
}

void ros_serve_parameters(ros_parameters *self, ros_inbox *inbox) {
    ROS_SERVE(inbox, rcl_interfaces, ListParameters, "~/list_parameters", list, self);
    ROS_SERVE(inbox, rcl_interfaces, GetParameters, "~/get_parameters", get, self);
    ROS_SERVE(inbox, rcl_interfaces, GetParameterTypes, "~/get_parameter_types", get_types, self);
    ROS_SERVE(inbox, rcl_interfaces, DescribeParameters, "~/describe_parameters", describe, self);
    ROS_SERVE(inbox, rcl_interfaces, SetParameters, "~/set_parameters", set, self);
}
