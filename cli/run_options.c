/* What every command with a run shares. */
#include <stdio.h>
#include <string.h>

#include "cli.h"

static const char *read_setting(const char *value, void *field) {
    cli_run_options *options = field;
    if (options->run.setting_count == CLI_MAX_SETTINGS) return "no more settings; use --config";
    options->settings[options->run.setting_count++] = value;
    options->run.settings = options->settings;
    return NULL;
}

const cli_option *cli_list_run_options(cli_run_options *run) {
    hp_run_options *to = &run->run;
    const cli_option list[] = {
        {"planner", "NAME", "The planner; the first is the default:", cli_read_text,
         (void *)&to->planner, hp_planner_name},
        {"tracker", "NAME", "The tracker; the first is the default:", cli_read_text,
         (void *)&to->tracker, hp_tracker_name},
        {"policy", "FILE", "A policy for pql-fpc, from 'hairpin train'", cli_read_text,
         (void *)&to->policy, NULL},
        {"vehicle", "NAME", "A YAML file, or one of these; the first is the default:",
         cli_read_text, (void *)&to->vehicle, hp_vehicle_name},
        {"plant", "MODEL", "kinematic (the default) or dynamic", cli_read_text, (void *)&to->plant,
         NULL},
        {"prediction", "MODE", "lane, constant, or recorded (the default for CommonRoad)",
         cli_read_text, (void *)&to->prediction, NULL},
        {"start", "X,Y[,YAW]", "Start here (metres and radians)", cli_read_place, &to->start, NULL},
        {"goal", "X,Y[,YAW]", "Drive to here", cli_read_place, &to->goal, NULL},
        {"speed", "M_PER_S", "The cruising speed", cli_read_positive, &to->speed, NULL},
        {"problem", "ID", "The planning problem of a CommonRoad file", cli_read_problem, &run->load,
         NULL},
        {"ego", "ID", "Take the place of this recorded vehicle of a CommonRoad file", cli_read_ego,
         &run->load, NULL},
        {"origin", "LAT,LON", "The origin of a Lanelet2 map that has only degrees", cli_read_origin,
         &run->load, NULL},
        {"config", "FILE", "A YAML file of settings", cli_read_text, (void *)&to->config, NULL},
        {"set", "KEY=VALUE", "Change a setting; 'hairpin settings' lists them", read_setting, run,
         NULL},
        {"seed", "N", "Seed of random traffic, noise and planners", cli_read_seed, to, NULL},
    };
    _Static_assert(sizeof list < sizeof run->list, "an empty option ends the list");
    return memcpy(run->list, list, sizeof list);
}

hp_scenario *cli_load(const char *path, const hp_load_options *options) {
    hp_scenario *scenario = NULL;
    hp_error error;
    if (hp_scenario_load(path, options, &scenario, &error) != HP_OK) {
        cli_fail("%s", error.message);
        return NULL;
    }
    for (int i = 0; hp_scenario_warning(scenario, i); i++)
        fprintf(stderr, "hairpin: warning: %s\n", hp_scenario_warning(scenario, i));
    return scenario;
}
