/* A command's arguments and its help, both from one list of options. */
#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "cli.h"
#include "math/error.h"

enum { MAX_OPTIONS = 48, FIRST_OPTION = 256, INPUT = 1 };

typedef struct option_list {
    cli_option options[MAX_OPTIONS];
    struct option for_getopt[MAX_OPTIONS + 1];
    int count;
    bool help;
} option_list;

static void add_options(option_list *list, const cli_option *options, int count) {
    for (int i = 0; i < count && list->count < MAX_OPTIONS; i++) {
        list->options[list->count] = options[i];
        list->for_getopt[list->count] =
            (struct option){options[i].name, options[i].value ? required_argument : no_argument,
                            NULL, FIRST_OPTION + list->count};
        list->count++;
    }
}

static void print_help(const cli_command *command, const option_list *list) {
    printf("%s.\n\nUsage: hairpin %s %s\n\nOptions:\n", command->summary, command->name,
           command->usage);
    for (int i = 0; i < list->count; i++) {
        const cli_option *option = &list->options[i];
        char form[64];
        snprintf(form, sizeof form, "--%s %s", option->name, option->value ? option->value : "");
        printf("  %-20s %s\n", form, option->help);
        if (!option->choice_at) continue;
        for (int k = 0; option->choice_at(k); k++)
            printf("%*s%s", k ? 0 : 25, k ? ", " : "", option->choice_at(k));
        putchar('\n');
    }
    if (command->details) printf("\n%s", command->details);
}

static bool is_spelt_out(const char *word, const cli_option *option) {
    size_t length = strcspn(word, "=");
    return length == strlen(option->name) + 2 && strncmp(word + 2, option->name, length - 2) == 0;
}

static void reject(const option_list *list, const char *word) {
    char name[64];
    const char *bare = word + strspn(word, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(bare, "="), bare);
    const cli_option *nearest = &list->options[0];
    int least = INT_MAX;
    for (int i = 0; i < list->count; i++) {
        const char *other = list->options[i].name;
        bool begins = strncmp(name, other, strlen(name)) == 0;
        int distance = begins ? strcmp(name, other) != 0 : hp_spelling_distance(name, other);
        if (distance < least) {
            least = distance;
            nearest = &list->options[i];
        }
    }
    if (is_spelt_out(word, nearest) && nearest->value)
        cli_fail("--%s needs a value: %s", nearest->name, nearest->value);
    else if (is_spelt_out(word, nearest))
        cli_fail("--%s takes no value", nearest->name);
    else if (least <= 2)
        cli_fail("unknown option '%s'; did you mean '--%s'?", word, nearest->name);
    else
        cli_fail("unknown option '%s'; --help lists the options", word);
}

/* Gathers the inputs at the front of argv, behind what getopt has read. */
static bool read_arguments(option_list *list, int argc, char **argv, cli_arguments *arguments) {
    opterr = 0;
    while (!list->help) {
        const char *word = argv[optind];
        int found = getopt_long(argc, argv, "-h", list->for_getopt, NULL);
        if (found == -1) break;
        if (found == 'h') {
            list->help = true;
        } else if (found == INPUT) {
            arguments->inputs[arguments->input_count++] = optarg;
        } else if (found < FIRST_OPTION ||
                   !is_spelt_out(word, &list->options[found - FIRST_OPTION])) {
            /* A short form would stop working when a similar option is added. */
            reject(list, word);
            return false;
        } else {
            const cli_option *option = &list->options[found - FIRST_OPTION];
            const char *expected = option->read(optarg, option->field);
            if (!expected) continue;
            cli_fail("--%s takes %s, not '%s'", option->name, expected, optarg);
            return false;
        }
    }
    while (optind < argc) arguments->inputs[arguments->input_count++] = argv[optind++];
    return true;
}

bool cli_parse(const cli_command *command, int argc, char **argv, const cli_option *options,
               int option_count, const cli_option *shared, cli_arguments *arguments) {
    option_list list = {0};
    for (; shared && shared->name; shared++) add_options(&list, shared, 1);
    add_options(&list, options, option_count);
    add_options(&list, &(cli_option){"help", NULL, "Show this", cli_read_flag, &list.help, NULL},
                1);

    *arguments = (cli_arguments){.inputs = argv + 1, .status = CLI_BAD_INPUT};
    if (!read_arguments(&list, argc, argv, arguments)) return false;
    if (list.help) {
        print_help(command, &list);
        arguments->status = CLI_SUCCESS;
        return false;
    }
    if (arguments->input_count < command->min_inputs)
        cli_fail("%s needs an input", command->name);
    else if (arguments->input_count > command->max_inputs)
        cli_fail("unexpected argument '%s'", arguments->inputs[command->max_inputs]);
    else
        return true;
    fprintf(stderr, "Usage: hairpin %s %s\n", command->name, command->usage);
    return false;
}
