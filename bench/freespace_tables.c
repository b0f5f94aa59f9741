/* Du's Tables II, IV and V for the scene `alley`, and VII, IX and X for `scattered`. Times are of
 * the thread, and the best of several repeats. */
#include <stdio.h>
#include <stdlib.h>

#include "hairpin/route.h"
#include "pilot/pilot.h"
#include "plan/freespace/local_path.h"
#include "route/grid_route.h"
#include "sim/run.h"
#include "support/data.h"

enum { REPEATS = 7, SUDDEN = 2 };
enum { SEARCHES = 4 };

/* The paper's A* is its own baseline: Algorithm 1 with single steps and no smoothing. Our
 * `astar` has the tighter octile heuristic, and breaks ties towards the goal. */
static const char *const names[SEARCHES + 1] = {"dijkstra", "paper's A*", "astar", "variable-step",
                                                "field"};
static const hp_search_kind searches[SEARCHES] = {HP_SEARCH_DIJKSTRA, HP_SEARCH_VARIABLE_STEP,
                                                  HP_SEARCH_ASTAR, HP_SEARCH_VARIABLE_STEP};
static hp_error error = {.message = "out of memory"};

static void need(bool done) {
    if (done) return;
    fprintf(stderr, "%s\n", error.message);
    exit(1);
}

/* The most that a route turns, to either side, within any 50 m of it, rad. */
static double most_turning(const hp_point *points, int count) {
    double most = 0;
    for (int first = 1; first < count - 1; first++) {
        double turning = 0;
        double length = 0;
        for (int i = first; i < count - 1 && length <= 50; i++) {
            hp_point in = hp_sub(points[i], points[i - 1]);
            hp_point out = hp_sub(points[i + 1], points[i]);
            turning += fabs(atan2(hp_cross(in, out), hp_dot(in, out)));
            length += hp_norm(out);
        }
        most = hp_max(most, turning);
    }
    return most;
}

/* A sudden obstacle, and how the field got round it. */
typedef struct incident {
    hp_box box;
    int cycle;          /* in which it appeared */
    hp_segment stretch; /* from the vehicle then, to the route as far beyond the obstacle */
    double from, to;    /* the same along the route */
    double cycle_ms, path_ms;
} incident;

typedef struct watch {
    incident incidents[SUDDEN];
    int count;
    double started;
    const hp_costmap *costmap;
} watch;

static bool before_cycle(void *user, int cycle) {
    (void)cycle;
    ((watch *)user)->started = cpu_seconds();
    return false;
}

/* The part of a cycle that answers to a search: from the obstacle to a smooth path. */
static double time_field(const hp_pilot *pilot, const hp_costmap *costmap, double s) {
    static hp_local_path none, path;
    const hp_setup *setup = hp_pilot_setup(pilot);
    hp_scene scene = {.setup = setup,
                      .start = hp_pilot_get_trajectory(pilot)->points[0],
                      .prediction = hp_pilot_prediction(pilot)};
    hp_stretch stretch = {.line = &setup->corridor->line,
                          .s = s,
                          .stop = setup->corridor->end,
                          .speed = setup->mission->cruise_speed,
                          .slow_from = INFINITY,
                          .costmap = costmap};
    double started = cpu_seconds();
    hp_lay_local_path(&(hp_local_task){&scene, &stretch, &none, false, 0}, &path);
    return 1e3 * (cpu_seconds() - started);
}

static void after_cycle(void *user, int cycle, const hp_pilot *pilot) {
    watch *self = user;
    double ms = 1e3 * (cpu_seconds() - self->started);
    const hp_prediction *prediction = hp_pilot_prediction(pilot);
    const hp_reference_line *line = &hp_pilot_setup(pilot)->corridor->line;
    for (int i = 0; i < prediction->count && self->count < SUDDEN; i++) {
        const hp_forecast *forecast = &prediction->forecasts[i];
        if (forecast->obstacle.id != self->count + 1) continue;
        double from = hp_pilot_get_status(pilot)->progress;
        double to = 2 * forecast->frenet.s - from;
        self->incidents[self->count++] =
            (incident){hp_forecast_world_box(prediction, forecast, 0),
                       cycle,
                       {prediction->frame.origin, hp_reference_at(line, to).frame.origin},
                       from,
                       to,
                       INFINITY,
                       INFINITY};
    }
    for (incident *at = self->incidents; at < self->incidents + self->count; at++) {
        if (at->cycle != cycle) continue;
        at->cycle_ms = hp_min(at->cycle_ms, ms);
        at->path_ms = hp_min(at->path_ms, time_field(pilot, self->costmap, at->from));
    }
}

static double extra_driven(const hp_run *run, const incident *at) {
    double extra = 0;
    for (const hp_sample *b = run->samples + 1; b < run->samples + run->sample_count; b++)
        if (b->progress > at->from && b->progress <= at->to)
            extra += hypot(b->x - b[-1].x, b->y - b[-1].y) - (b->progress - b[-1].progress);
    return extra;
}

static double time_route(hp_grid_router *router, hp_segment ends) {
    double best = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        double started = cpu_seconds();
        need(hp_grid_route(router, ends.from, ends.to, &error) == HP_OK);
        best = hp_min(best, 1e3 * (cpu_seconds() - started));
    }
    return best;
}

static void print_global(const hp_run *run, hp_grid_router *routers, const char *table) {
    const hp_mission *mission = &run->config.mission;
    hp_segment ends = {{mission->start.x, mission->start.y}, mission->goals->shapes->center};
    printf("%s, Table %s\n  %-14s %10s %9s %11s %11s\n", run->summary.scenario, table, "",
           "length, m", "time, ms", "turning", "expansions");
    for (int i = 0; i < SEARCHES; i++) {
        hp_grid_router *router = &routers[i];
        double ms = time_route(router, ends);
        printf("  %-14s %10.2f %9.2f %11.2f %11d\n", names[i],
               hp_polyline_length(router->points, router->count), ms,
               most_turning(router->points, router->count), router->search.expansions);
    }
}

static void print_local(const hp_run *run, hp_costmap *costmap, hp_grid_router *routers,
                        const char *tables) {
    watch seen = {.costmap = costmap};
    hp_run_observer observer = {
        .before_cycle = before_cycle, .after_cycle = after_cycle, .user = &seen};
    for (int i = 0; i < REPEATS; i++) need(hp_run_replay(run, &observer, &error) == HP_OK);
    printf("Tables %s\n  %-14s %19s %19s\n", tables, "", "replanning, ms", "extra distance, m");
    double ms[SEARCHES + 1][SUDDEN] = {{0}};
    double extra[SEARCHES + 1][SUDDEN] = {{0}};
    for (int k = 0; k < seen.count; k++) {
        const incident *at = &seen.incidents[k];
        for (int i = 0; i < SEARCHES; i++) {
            time_route(&routers[i], at->stretch);
            extra[i][k] = -hp_polyline_length(routers[i].points, routers[i].count);
        }
        hp_work work = hp_work_unlimited();
        hp_costmap_add(costmap, &at->box);
        hp_costmap_refresh(costmap, &work);
        for (int i = 0; i < SEARCHES; i++) {
            ms[i][k] = time_route(&routers[i], at->stretch);
            extra[i][k] += hp_polyline_length(routers[i].points, routers[i].count);
        }
        ms[SEARCHES][k] = at->path_ms;
        extra[SEARCHES][k] = extra_driven(run, at);
    }
    for (int i = 0; i <= SEARCHES; i++)
        printf("  %-14s %9.3f %9.3f %9.2f %9.2f\n", names[i], ms[i][0], ms[i][1], extra[i][0],
               extra[i][1]);
    printf("  %-14s %9.3f %9.3f\n", "whole cycle", seen.incidents[0].cycle_ms,
           seen.incidents[1].cycle_ms);
}

static void print_scene(const char *path, const char *global, const char *local) {
    hp_scenario *scenario = NULL;
    hp_run *run = NULL;
    need(hp_scenario_load(path, NULL, &scenario, &error) == HP_OK &&
         hp_run_create(scenario, NULL, &run, &error) == HP_OK);
    const hp_route_settings *settings = &run->config.settings.route;
    hp_disc disc = hp_disc_of(&run->config.vehicle, settings);
    hp_arena arena = hp_arena_make(NULL);
    static hp_costmap costmap;
    hp_grid_router routers[SEARCHES];
    hp_costmap_cells cells = {hp_resolution_for(&run->config.vehicle), HP_GRID_MAX_CELLS,
                              hp_route_reach(settings, disc)};
    need(hp_costmap_on_grid(&costmap, run->map, cells, &arena));
    for (int i = 0; i < SEARCHES; i++)
        need(hp_grid_router_init(&routers[i], &costmap.grid, searches[i], disc, settings, &arena));
    routers[1].rule.longest = 1;
    routers[1].smoothing.bandwidth = 0;
    print_global(run, routers, global);
    print_local(run, &costmap, routers, local);
    hp_arena_release(&arena);
    hp_run_destroy(run);
    hp_scenario_destroy(scenario);
}

int main(void) {
    print_scene(HP_SOURCE_DIR "/examples/freespace/alley.yaml", "II", "IV and V");
    print_scene(HP_SOURCE_DIR "/examples/freespace/scattered.yaml", "VII", "IX and X");
    return 0;
}
