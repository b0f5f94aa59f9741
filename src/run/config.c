#include "run/config.h"

#include <stdio.h>
#include <string.h>

#include "io/config_yaml.h"
#include "io/policy_file.h"
#include "io/setting_text.h"
#include "io/vehicle_edit.h"
#include "math/error.h"
#include "sim/cosim.h"
#include "world/map.h"
#include "world/vehicle.h"

static const double MAX_COORDINATE = 1e9; /* m */

/* Gives the list's own copy of the name, which outlives the options. */
static hp_status choose(const char *what, const char *option, const char *otherwise,
                        const char *(*name_at)(int), const char **chosen, hp_error *error) {
    int index = 0;
    HP_TRY(hp_find_name(what, option ? option : otherwise, name_at, &index, error));
    *chosen = name_at(index);
    return HP_OK;
}

hp_status hp_choose_vehicle(const char *name, hp_vehicle *vehicle, hp_error *error) {
    if (strpbrk(name, "./")) return hp_read_vehicle_yaml(name, vehicle, error);
    return hp_vehicle_named(name, vehicle, error);
}

static hp_status check_place(const char *what, const hp_place *place, hp_error *error) {
    if (!place->set || (fabs(place->x) <= MAX_COORDINATE && fabs(place->y) <= MAX_COORDINATE &&
                        (!place->has_yaw || isfinite(place->yaw))))
        return HP_OK;
    return HP_FAIL(error, HP_ERROR_ARGUMENT, "the %s must be finite, and within %g m of the origin",
                   what, MAX_COORDINATE);
}

static hp_status check_numbers(const hp_run_options *options, hp_error *error) {
    if (!(options->speed >= 0 && isfinite(options->speed)))
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "the speed must be finite and not negative");
    if (options->has_seed && options->seed > INT64_MAX)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "the seed must be below 2^63");
    HP_TRY(check_place("start", &options->start, error));
    return check_place("goal", &options->goal, error);
}

/* "vehicle.FIELD=VALUE", or a setting. */
static hp_status assign(const char *assignment, hp_settings *settings, hp_vehicle_edit *edit,
                        hp_error *error) {
    const char *value = assignment ? strchr(assignment, '=') : NULL;
    char key[64];
    if (!value || sscanf(assignment, "vehicle.%63[^ =]", key) != 1)
        return hp_settings_assign(settings, assignment, error);
    return hp_vehicle_edit_set(edit, key, value + 1 + strspn(value + 1, " "), error);
}

hp_status hp_merge_choices(const hp_scenario *scenario, const hp_run_options *options,
                           hp_run_config *config, hp_error *error) {
    HP_TRY(check_numbers(options, error));
    hp_choices from = {0};
    if (scenario->choices) {
        from = *scenario->choices;
    } else {
        hp_settings_default(&from.settings);
        HP_TRY(hp_vehicle_named(hp_vehicle_name(0), &from.vehicle, error));
    }
    if (!from.prediction && scenario->commonroad.benchmark_id) from.prediction = "recorded";
    if (options->policy) from.tracker = "pql-fpc";
    if (options->config) HP_TRY(hp_read_config_yaml(options->config, &from.settings, error));
    if (options->vehicle) HP_TRY(hp_choose_vehicle(options->vehicle, &from.vehicle, error));
    hp_vehicle_edit edit = {0};
    for (int i = 0; i < options->setting_count; i++)
        HP_TRY(assign(options->settings[i], &from.settings, &edit, error));
    bool is_default = !options->vehicle && strcmp(from.vehicle.name, hp_vehicle_name(0)) == 0;
    HP_TRY(hp_vehicle_edit_apply(&edit, is_default, &from.vehicle, error));
    config->vehicle = from.vehicle;
    config->settings = from.settings;
    double sight = scenario->cosim ? hp_cosim_settings(scenario->cosim)->sight : INFINITY;
    if (from.settings.sensor.range > 0) sight = hp_min(sight, from.settings.sensor.range);
    config->settings.pilot.sensor_range = hp_clamp(sight, 1, from.settings.pilot.sensor_range);
    config->seed = options->has_seed ? options->seed : from.seed;
    HP_TRY(choose("planner", options->planner, from.planner, hp_planner_name, &config->planner,
                  error));
    HP_TRY(choose("tracker", options->tracker, from.tracker, hp_tracker_name, &config->tracker,
                  error));
    HP_TRY(choose("plant", options->plant, from.plant, hp_plant_name, &config->plant, error));
    return choose("prediction", options->prediction, from.prediction, hp_prediction_name,
                  &config->prediction, error);
}

hp_status hp_run_options_check(const hp_run_options *options, hp_error *error) {
    if (!options) return HP_OK;
    hp_run_config config;
    HP_TRY(hp_merge_choices(&(hp_scenario){0}, options, &config, error));
    if (!options->policy) return HP_OK;
    hp_arena arena = hp_arena_make(NULL);
    hp_status status = hp_read_policy(options->policy, options->vehicle ? &config.vehicle : NULL,
                                      &arena, &(hp_policy_file){0}, error);
    hp_arena_release(&arena);
    return status;
}

/* Along the nearest piece of the path, else along the lane, else towards the goal. */
static double natural_yaw(const hp_run *run, hp_point start, const hp_place *goal) {
    const hp_mission *mission = &run->config.mission;
    double yaw = goal->set ? atan2(goal->y - start.y, goal->x - start.x) : mission->start.yaw;
    yaw = hp_map_heading_at(run->map, start, hp_vehicle_user(&run->config.vehicle), yaw);
    double least = INFINITY;
    for (int i = 1; i < mission->path_count; i++) {
        hp_segment piece = {mission->path[i - 1], mission->path[i]};
        double distance = hp_segment_point_distance(piece, start);
        if (distance >= least || hp_distance(piece.from, piece.to) == 0) continue;
        least = distance;
        yaw = hp_heading(hp_sub(piece.to, piece.from));
    }
    return yaw;
}

hp_goal hp_goal_at_place(const hp_run_config *config, const hp_place *place, bool on_road,
                         hp_shape *circle) {
    const hp_sim_settings *sizes = &config->settings.sim;
    *circle = (hp_shape){.center = {place->x, place->y},
                         .radius = (on_road ? sizes->road_goal_radius : sizes->goal_radius) *
                                   hp_vehicle_scale(&config->vehicle)};
    hp_goal goal = {.shapes = circle, .shape_count = 1};
    if (place->has_yaw)
        goal.yaw = (hp_range){true, place->yaw - sizes->goal_yaw_tolerance,
                              place->yaw + sizes->goal_yaw_tolerance};
    return goal;
}

static hp_status replace_goal(hp_run *run, const hp_place *place, hp_error *error) {
    hp_run_config *config = &run->config;
    hp_shape *circle = HP_NEW(&run->arena, hp_shape, 1);
    hp_goal *goal = HP_NEW(&run->arena, hp_goal, 1);
    if (!circle || !goal) return HP_OUT_OF_MEMORY(error);
    bool on_road = run->map->lane_count > 0 || config->mission.path_count > 0;
    *goal = hp_goal_at_place(config, place, on_road, circle);
    config->mission.goals = goal;
    config->mission.goal_count = 1;
    config->mission.via_count = 0;
    return HP_OK;
}

static hp_status check_duration(const hp_run_config *config, hp_error *error) {
    const hp_mission *mission = &config->mission;
    double limit = config->settings.sim.max_duration;
    double shortest = INFINITY;
    for (int i = 0; i < mission->goal_count; i++) {
        const hp_range *time = &mission->goals[i].time;
        shortest = hp_min(shortest, time->set ? time->min - mission->start.time : 0);
    }
    if (mission->goal_count == 0 || shortest <= limit) return HP_OK;
    return HP_FAIL(error, HP_ERROR_INPUT, "the run would last %g s, and sim.max_duration is %g s",
                   shortest, limit);
}

hp_status hp_configure_run(hp_run *run, const hp_run_options *options, hp_error *error) {
    const hp_scenario *scenario = run->scenario;
    HP_TRY(hp_merge_choices(scenario, options, &run->config, error));
    hp_policy_file policy = {0};
    if (options->policy)
        HP_TRY(hp_read_policy(options->policy, &run->config.vehicle, &run->arena, &policy, error));
    run->config.policy = policy.bytes;
    run->config.policy_size = policy.size;
    bool no_start = scenario->needs_start && !options->start.set;
    bool no_goal = scenario->needs_goal && !options->goal.set;
    if (no_start || no_goal)
        return HP_FAIL(error, HP_ERROR_INPUT, "it sets no task of its own; give %s%s%s",
                       no_start ? "--start X,Y,YAW" : "", no_start && no_goal ? " and " : "",
                       no_goal ? "--goal X,Y" : "");
    hp_mission *mission = &run->config.mission;
    *mission = scenario->mission;
    if (options->speed > 0) mission->cruise_speed = options->speed;
    if (options->start.set) {
        hp_point at = {options->start.x, options->start.y};
        double yaw =
            options->start.has_yaw ? options->start.yaw : natural_yaw(run, at, &options->goal);
        mission->start = (hp_state){.time = mission->start.time,
                                    .x = at.x,
                                    .y = at.y,
                                    .yaw = yaw,
                                    .speed = mission->start.speed};
    }
    if (options->goal.set) HP_TRY(replace_goal(run, &options->goal, error));
    return check_duration(&run->config, error);
}
