#include <stdio.h>
#include <string.h>

#include "cli.h"
#include "math/error.h"
#include "math/scalar.h"

typedef struct text {
    char chars[256];
} text;

static text value_of(const hp_setting *setting) {
    text result;
    const char *choice = setting->choices;
    for (int i = 0; choice && i < (int)setting->value; i++) choice += strcspn(choice, "|") + 1;
    if (choice)
        snprintf(result.chars, sizeof result.chars, "%.*s", (int)strcspn(choice, "|"), choice);
    else
        snprintf(result.chars, sizeof result.chars, "%.10g", setting->value);
    return result;
}

static text range_of(const hp_setting *setting) {
    text result = {""};
    if (!setting->choices) {
        snprintf(result.chars, sizeof result.chars, "%.10g to %.10g", setting->min, setting->max);
        return result;
    }
    size_t length = 0;
    for (const char *c = setting->choices; *c && length + 3 < sizeof result.chars; c++) {
        if (*c == '|') result.chars[length++] = ',';
        result.chars[length++] = (char)(*c == '|' ? ' ' : *c);
    }
    return result;
}

static void print_plain(const hp_setting *setting, bool opens_group) {
    (void)opens_group;
    printf("%s.%s = %s%s%s  (%s)\n    %s\n", setting->group, setting->name, value_of(setting).chars,
           *setting->unit ? " " : "", setting->unit, range_of(setting).chars, setting->meaning);
}

static void print_markdown(const hp_setting *setting, bool opens_group) {
    if (opens_group)
        printf("\n## %s\n\n| Setting | Default | Unit | Range | Meaning |\n|---|---|---|---|---|\n",
               setting->group);
    printf("| `%s.%s` | %s | %s | %s | ", setting->group, setting->name, value_of(setting).chars,
           setting->unit, range_of(setting).chars);
    for (const char *c = setting->meaning; *c; c++) printf("%s%c", *c == '|' ? "\\" : "", *c);
    puts(" |");
}

static void print_yaml(const hp_setting *setting, bool opens_group) {
    if (opens_group) printf("%s:\n", setting->group);
    printf("  # %s (%s%s%s)\n  %s: %s\n", setting->meaning, range_of(setting).chars,
           *setting->unit ? " " : "", setting->unit, setting->name, value_of(setting).chars);
}

static const char markdown_opening[] =
    "# Settings\n\n"
    "<!-- Written by `hairpin settings --markdown`, from include/hairpin/settings/. -->\n\n"
    "Change a setting with `--set group.name=value`, or in a YAML file given to `--config`.\n"
    "`hairpin settings --yaml` prints such a file. A unit marked \"scaled\" is for a car 4.5 m\n"
    "long, and is multiplied by the vehicle's length over that.\n";

static bool matches(const hp_setting *setting, const char *part) {
    text key;
    snprintf(key.chars, sizeof key.chars, "%s.%s", setting->group, setting->name);
    return strstr(key.chars, part) != NULL;
}

static int list_settings(int argc, char **argv) {
    bool markdown = false;
    bool yaml = false;
    const cli_option options[] = {
        {"yaml", NULL, "Print them as a file for --config", cli_read_flag, &yaml, NULL},
        {"markdown", NULL, "Print them as a page of the manual", cli_read_flag, &markdown, NULL},
    };
    cli_arguments arguments;
    if (!cli_parse(&cli_settings, argc, argv, options, HP_COUNT(options), NULL, &arguments))
        return arguments.status;
    if (markdown && yaml) return cli_fail("give either --yaml or --markdown");

    void (*print)(const hp_setting *, bool) = yaml ? print_yaml : print_plain;
    if (markdown) print = print_markdown;
    const char *part = arguments.input_count ? arguments.inputs[0] : "";
    const char *group = NULL;
    hp_setting setting;
    for (int i = 0; hp_setting_at(i, &setting); i++) {
        if (!matches(&setting, part)) continue;
        if (markdown && !group) fputs(markdown_opening, stdout);
        print(&setting, !group || strcmp(group, setting.group) != 0);
        group = setting.group;
    }
    if (group) return CLI_SUCCESS;
    hp_error error;
    hp_setting_find(part, &setting, &error);
    return cli_fail("%s", error.message);
}

const cli_command cli_settings = {
    .name = "settings",
    .usage = "[WORD] [OPTIONS]",
    .summary = "List the settings, with their defaults, ranges and meanings",
    .details = "With WORD, only the settings whose key holds it.\n\n"
               "Example:\n"
               "  hairpin settings drive. --yaml > gentle.yaml\n",
    .max_inputs = 1,
    .run = list_settings,
};
