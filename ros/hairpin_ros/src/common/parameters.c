#include "common/parameters.h"

#include <fnmatch.h>
#include <inttypes.h>
#include <rcl_yaml_param_parser/parser.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "run/config.h"

typedef void visitor(void *user, const char *name, const rcl_variant_t *value);

static bool is_for_node(const char *pattern, const char *node) {
    if (pattern[0] != '/') node++;
    /* `**` stands for any number of namespaces, none included. */
    if (strncmp(pattern, "/**/", 4) == 0 && fnmatch(pattern + 3, node, FNM_PATHNAME) == 0)
        return true;
    return fnmatch(pattern, node, strstr(pattern, "**") ? 0 : FNM_PATHNAME) == 0;
}

static void visit_given(const ros_node *node, visitor *visit, void *user) {
    rcl_params_t *given = NULL;
    if (rcl_arguments_get_param_overrides(&node->context.global_arguments, &given) != RCL_RET_OK)
        ros_fail("the parameters cannot be read");
    if (!given) return;
    for (size_t i = 0; i < given->num_nodes; i++) {
        const rcl_node_params_t *list = &given->params[i];
        if (!is_for_node(given->node_names[i], rcl_node_get_fully_qualified_name(&node->handle)))
            continue;
        for (size_t k = 0; k < list->num_params; k++)
            visit(user, list->parameter_names[k], &list->parameter_values[k]);
    }
    rcl_yaml_node_struct_fini(given);
}

/* ---- The node's own ---- */

static void set_option(const ros_option *option, const rcl_variant_t *value) {
    if (option->flag) {
        if (!value->bool_value) ros_fail("the parameter %s must be true or false", option->name);
        *option->flag = *value->bool_value;
    } else if (option->text) {
        if (!value->string_value || strlen(value->string_value) >= ROS_TEXT_SIZE)
            ros_fail("the parameter %s must be a text of under %d bytes", option->name,
                     ROS_TEXT_SIZE);
        snprintf(option->text, ROS_TEXT_SIZE, "%s", value->string_value);
    } else if (option->number) {
        *option->number = value->double_value    ? *value->double_value
                          : value->integer_value ? (double)*value->integer_value
                                                 : NAN;
        if (!(*option->number >= option->min && *option->number <= option->max))
            ros_fail("the parameter %s must be a number from %g to %g", option->name, option->min,
                     option->max);
    }
}

/* Whether the name is in one of Hairpin's groups, so that a mistake in the rest is an error. */
static bool is_hairpins(const char *name) {
    size_t length = strcspn(name, ".");
    hp_setting setting;
    for (int i = 0; hp_setting_at(i, &setting); i++)
        if (strlen(setting.group) == length && strncmp(name, setting.group, length) == 0)
            return name[length] == '.';
    return strncmp(name, "vehicle.", strlen("vehicle.")) == 0 &&
           strcmp(name, "vehicle.name") != 0 && strcmp(name, "vehicle.no_slip") != 0;
}

static void read_option(void *user, const char *name, const rcl_variant_t *value) {
    ros_parameters *self = user;
    const ros_option shared[] = {{"use_sim_time", .flag = &self->node->use_sim_time},
                                 {"vehicle.name", .text = self->vehicle},
                                 {"vehicle.no_slip", .flag = &self->no_slip}};
    for (int i = -HP_COUNT(shared); i < self->option_count; i++) {
        const ros_option *option = i < 0 ? &shared[-i - 1] : &self->options[i];
        if (strcmp(name, option->name) != 0) continue;
        set_option(option, value);
        return;
    }
    if (is_hairpins(name)) return;
    char warning[ROS_TEXT_SIZE];
    snprintf(warning, sizeof warning, "%s is not a parameter of this node, and is ignored", name);
    ros_log(self->node, true, warning);
}

void ros_read_options(ros_parameters *self) { visit_given(self->node, read_option, self); }

/* ---- The vehicle and the settings ---- */

enum { MOST_ASSIGNMENTS = 1024 };

typedef struct assignments {
    char texts[MOST_ASSIGNMENTS][2 * ROS_NAME_SIZE];
    const char *list[MOST_ASSIGNMENTS];
    int count;
} assignments;

static void add_assignment(void *user, const char *name, const rcl_variant_t *value) {
    assignments *self = user;
    if (!is_hairpins(name)) return;
    if (self->count == MOST_ASSIGNMENTS) ros_fail("there are too many parameters");
    char *text = self->texts[self->count];
    const size_t size = sizeof self->texts[0];
    if (value->bool_value)
        snprintf(text, size, "%s=%s", name, *value->bool_value ? "true" : "false");
    else if (value->integer_value)
        snprintf(text, size, "%s=%" PRId64, name, *value->integer_value);
    else if (value->double_value)
        snprintf(text, size, "%s=%.17g", name, *value->double_value);
    else if (value->string_value)
        snprintf(text, size, "%s=%s", name, value->string_value);
    else
        ros_fail("the parameter %s must not be a list", name);
    self->list[self->count++] = text;
}

void ros_configure(ros_parameters *self, const hp_scenario *scenario, hp_run_options choices) {
    assignments *given = calloc(1, sizeof *given);
    hp_error error;
    if (!given) ros_fail("out of memory");
    visit_given(self->node, add_assignment, given);
    choices.vehicle = self->vehicle[0] ? self->vehicle : NULL;
    choices.settings = given->list;
    choices.setting_count = given->count;
    ros_require(hp_merge_choices(scenario, &choices, &self->config, &error), &error);
    self->config.vehicle.no_slip |= self->no_slip;
    free(given);
}
