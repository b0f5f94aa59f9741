/* What the commands share. To add one, write cli/NAME.c and give it a line in cli/commands.def. */
#ifndef HP_CLI_H
#define HP_CLI_H

#include "hairpin/sim.h"

enum { CLI_SUCCESS = 0, CLI_GOAL_MISSED = 1, CLI_BAD_INPUT = 2 };

typedef struct cli_command {
    const char *name;
    const char *usage;   /* what follows the name */
    const char *summary; /* one line */
    const char *details; /* the end of its help: examples, say */
    int min_inputs, max_inputs;
    int (*run)(int argc, char **argv); /* argv[0] is the name; returns the exit status */
} cli_command;

#define CLI_COMMAND(name) extern const cli_command cli_##name;
#include "commands.def"
#undef CLI_COMMAND

/* Stores an option's value in `field`. Returns NULL, or what it expected, as in "a number". */
typedef const char *(*cli_reader)(const char *value, void *field);

const char *cli_read_flag(const char *value, void *field);     /* bool */
const char *cli_read_text(const char *value, void *field);     /* const char * */
const char *cli_read_count(const char *value, void *field);    /* int, from 1 */
const char *cli_read_positive(const char *value, void *field); /* double */
const char *cli_read_place(const char *value, void *field);    /* hp_place */
const char *cli_read_problem(const char *value, void *field);  /* hp_load_options */
const char *cli_read_ego(const char *value, void *field);      /* hp_load_options */
const char *cli_read_origin(const char *value, void *field);   /* hp_load_options */
const char *cli_read_seed(const char *value, void *field);     /* hp_run_options */

typedef struct cli_option {
    const char *name;  /* without the dashes */
    const char *value; /* its name in the help; NULL for a flag */
    const char *help;
    cli_reader read;
    void *field;
    const char *(*choice_at)(int index); /* names for the help to list; may be NULL */
} cli_option;

enum { CLI_MAX_SETTINGS = 256 };

/* What the options of `drive` fill in. Start from `{0}`. */
typedef struct cli_run_options {
    hp_load_options load;
    hp_run_options run;
    const char *settings[CLI_MAX_SETTINGS];
    cli_option list[20];
} cli_run_options;

/* Those options, for cli_parse. An empty one ends the list. */
const cli_option *cli_list_run_options(cli_run_options *run);

typedef struct cli_arguments {
    char **inputs; /* the arguments that are not options */
    int input_count;
    int status; /* to exit with, when cli_parse gives false */
} cli_arguments;

/* Reads the command's own options, and the `shared` ones unless that is NULL. Gives false once it
 * has printed the help or an error. */
bool cli_parse(const cli_command *command, int argc, char **argv, const cli_option *options,
               int option_count, const cli_option *shared, cli_arguments *arguments);

/* Prints "hairpin: ..." on stderr, and returns CLI_BAD_INPUT. */
int cli_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Loads a scenario and prints its warnings, or prints the error and gives NULL. */
hp_scenario *cli_load(const char *path, const hp_load_options *options);

static inline int cli_status_of(hp_outcome outcome) {
    return outcome == HP_OUTCOME_GOAL ? CLI_SUCCESS : CLI_GOAL_MISSED;
}

#endif
