#include <stdio.h>
#include <string.h>

#include "cli.h"
#include "hairpin/route.h"
#include "io/csv_writer.h"
#include "io/file_name.h"
#include "io/grid_map.h"
#include "io/text.h"
#include "math/geometry.h"
#include "run/config.h"
#include "sim/clock.h"

typedef struct request {
    cli_run_options shared;
    const char *input, *search, *queries;
    double radius; /* negative to plan for the vehicle */
} request;

static const char *read_radius(const char *value, void *field) {
    double *radius = field;
    return hp_parse_number(value, radius) && *radius >= 0 ? NULL : "a number from 0";
}

static void print_row(const double *values, int count) {
    for (int i = 0; i < count; i++) {
        hp_csv_write_number(stdout, values[i]);
        putchar(i + 1 < count ? ',' : '\n');
    }
}

static int print_route(hp_router *router, const hp_route_query *query, bool for_vehicle) {
    hp_route route;
    hp_error error;
    hp_status status = hp_router_find(router, query, &route, &error);
    if (status != HP_OK) {
        cli_fail("no route: %s%s", error.message,
                 for_vehicle && strstr(error.message, "vehicle")
                     ? " (--vehicle chooses another, and --radius 0 plans for a point)"
                     : "");
        return status == HP_ERROR_ARGUMENT ? CLI_BAD_INPUT : CLI_GOAL_MISSED;
    }
    puts("x,y,yaw,distance,curvature,direction");
    for (const hp_route_point *at = route.points; at < route.points + route.count; at++)
        print_row((double[]){at->x, at->y, at->yaw, at->distance, at->curvature, at->direction}, 6);
    return CLI_SUCCESS;
}

static int answer_queries(hp_router *router, const char *path, const hp_grid_def *grid) {
    hp_arena arena = hp_arena_make(NULL);
    hp_grid_query *queries = NULL;
    int count = 0;
    hp_error error;
    int status = CLI_SUCCESS;
    if (hp_read_movingai_queries(path, grid, &arena, &queries, &count, &error) == HP_OK)
        puts("query,length,micros,published,found,expansions");
    else
        status = cli_fail("%s", error.message);
    for (int i = 0; i < count && status != CLI_BAD_INPUT; i++) {
        hp_route route;
        double started = hp_clock();
        bool found = hp_router_find(router, &queries[i].query, &route, &error) == HP_OK;
        double micros = round(1e7 * (hp_clock() - started)) / 10;
        /* Moving AI's files give a length of 0 to a query that has no route. */
        bool as_published = found || queries[i].length == 0;
        print_row((double[]){i, as_published ? route.length : NAN, micros, queries[i].length, found,
                             route.expansions},
                  6);
        if (as_published) continue;
        cli_fail("query %d has no route: %s", i, error.message);
        status = CLI_GOAL_MISSED;
    }
    hp_arena_release(&arena);
    return status;
}

/* The options' start and goal, else the scenario's. False if either is missing. */
static bool make_query(const hp_scenario *scenario, const hp_run_options *options,
                       hp_route_query *query) {
    const hp_mission *mission = &scenario->mission;
    hp_place start = {!scenario->needs_start, true, mission->start.x, mission->start.y,
                      mission->start.yaw};
    hp_place goal = {0};
    if (mission->goal_count > 0 && mission->goals->shape_count > 0) {
        hp_point center = hp_shape_center(mission->goals->shapes);
        hp_range yaw = mission->goals->yaw;
        goal = (hp_place){true, yaw.set, center.x, center.y, (yaw.min + yaw.max) / 2};
    }
    if (options->start.set) start = options->start;
    if (options->goal.set) goal = options->goal;
    *query = (hp_route_query){{start.x, start.y}, {goal.x, goal.y}, start.yaw, goal.yaw,
                              start.has_yaw,      goal.has_yaw,     {0}};
    return start.set && goal.set;
}

static const char *fault_of(const request *asked, const hp_scenario *scenario, bool has_ends) {
    const hp_run_options *options = &asked->shared.run;
    const hp_map_def *map = &scenario->map;
    if (!map->grid.cells && map->lanelet_count + map->road.point_count == 0)
        return "it has no grid and no lanes; route reads a map, or a scenario with one";
    if (options->vehicle && asked->radius >= 0) return "give either --vehicle or --radius";
    if (!asked->queries) return has_ends ? NULL : "give --start and --goal, or --queries";
    if (options->start.set || options->goal.set) return "--queries takes no --start or --goal";
    return hp_is_movingai_map(asked->input) ? NULL : "--queries needs a Moving AI .map";
}

static int route_on(const request *asked, const hp_scenario *scenario) {
    hp_route_query query;
    const char *fault = fault_of(asked, scenario, make_query(scenario, &asked->shared.run, &query));
    if (fault) return cli_fail("%s: %s", asked->input, fault);
    hp_run_config config;
    hp_error error;
    hp_map *map = NULL;
    if (hp_merge_choices(scenario, &asked->shared.run, &config, &error) != HP_OK ||
        hp_map_create(&scenario->map, &map, &error) != HP_OK)
        return cli_fail("%s", error.message);
    bool for_vehicle = asked->shared.run.vehicle || (asked->radius < 0 && !asked->queries);
    hp_router_def def = {.map = map,
                         .search = asked->search,
                         .vehicle = for_vehicle ? &config.vehicle : NULL,
                         .radius = hp_max(asked->radius, 0),
                         .settings = &config.settings};
    if (!def.search && asked->queries) def.search = "jps";
    if (!def.search && query.has_goal_yaw && scenario->map.grid.cells) def.search = "hybrid";
    hp_router *router = NULL;
    int status = CLI_BAD_INPUT;
    if (hp_router_create(&def, &router, &error) != HP_OK)
        cli_fail("%s", error.message);
    else if (asked->queries)
        status = answer_queries(router, asked->queries, &scenario->map.grid);
    else
        status = print_route(router, &query, for_vehicle && scenario->map.grid.cells);
    hp_router_destroy(router);
    hp_map_destroy(map);
    return status;
}

static int route(int argc, char **argv) {
    request asked = {.radius = -1};
    cli_option options[16] = {
        {"search", "NAME", "The search:", cli_read_text, (void *)&asked.search, hp_search_name},
        {"queries", "FILE", "Answer a Moving AI .scen file, for a point", cli_read_text,
         (void *)&asked.queries, NULL},
        {"radius", "M", "Plan for a disc, not a vehicle; 0 is a point", read_radius, &asked.radius,
         NULL},
    };
    static const char *const borrowed[] = {"start", "goal", "vehicle", "config", "set", "origin"};
    int count = 3;
    for (const cli_option *option = cli_list_run_options(&asked.shared); option->name; option++)
        for (int i = 0; i < HP_COUNT(borrowed); i++)
            if (strcmp(option->name, borrowed[i]) == 0) options[count++] = *option;
    cli_arguments arguments;
    if (!cli_parse(&cli_route, argc, argv, options, count, NULL, &arguments))
        return arguments.status;
    asked.input = arguments.inputs[0];
    hp_scenario *scenario = cli_load(asked.input, &asked.shared.load);
    if (!scenario) return CLI_BAD_INPUT;
    int status = route_on(&asked, scenario);
    hp_scenario_destroy(scenario);
    return status;
}

const cli_command cli_route = {
    .name = "route",
    .usage = "MAP (--start X,Y --goal X,Y | --queries FILE) [OPTIONS]",
    .summary = "Find routes on a map, and print them as CSV",
    .details = "MAP is any input of drive that has a grid or lanes. Searches are for grids.\n"
               "The default search is variable-step; hybrid for a goal with a yaw; and jps for\n"
               "--queries. Exit status: 0, found; 1, no route; 2, bad usage or input.\n\n"
               "Examples:\n"
               "  hairpin route depot.yaml --start 2,2,0 --goal 28,13,1.57 --vehicle f1tenth\n"
               "  hairpin route arena.map --queries arena.map.scen\n",
    .min_inputs = 1,
    .max_inputs = 1,
    .run = route,
};
