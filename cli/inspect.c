#include <stdio.h>

#include "cli.h"
#include "io/output.h"
#include "math/scalar.h"
#include "run/inspection.h"

static int inspect(int argc, char **argv) {
    cli_run_options shared = {0};
    const char *svg = NULL;
    const cli_option options[] = {{"svg", "FILE",
                                   "Draw the map with its axes and its lanes' directions",
                                   cli_read_text, (void *)&svg, NULL}};
    cli_arguments arguments;
    if (!cli_parse(&cli_inspect, argc, argv, options, HP_COUNT(options),
                   cli_list_run_options(&shared), &arguments))
        return arguments.status;
    if (svg && hp_is_same_file(svg, arguments.inputs[0]))
        return cli_fail("%s: the picture would replace this input; choose another name", svg);
    hp_scenario *scenario = NULL;
    hp_error error;
    hp_status status = hp_scenario_load(arguments.inputs[0], &shared.load, &scenario, &error);
    if (status == HP_OK) status = hp_inspect(stdout, scenario, &shared.run, svg, &error);
    hp_scenario_destroy(scenario);
    return status == HP_OK ? CLI_SUCCESS : cli_fail("%s", error.message);
}

const cli_command cli_inspect = {
    .name = "inspect",
    .usage = "INPUT [OPTIONS]",
    .summary = "Say what an input holds, and what in it looks wrong",
    .details = "INPUT and the options are those of drive. Nothing is driven.\n"
               "Exit status: 0, it can be read, even with warnings; 2, it cannot.\n",
    .min_inputs = 1,
    .max_inputs = 1,
    .run = inspect,
};
