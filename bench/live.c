/* The bounds on a pilot whose world changes, by the CPU clock of one thread.
 * Usage: live [yards COUNT [FIRST_SEED] | routes COUNT [MAP] | updates | memory |
 *               lidar RUNS [SEED [PLANT]]] */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "route/lane_costs.h"
#include "sim/run.h"
#include "support/data.h"
#include "support/poses.h"
#include "support/yards.h"

static double cpu_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

/* ---- Steps in yards with sudden obstacles ---- */

enum { MOST_STEPS = 6000 };

typedef struct yard_result {
    bool reached, touched, hopeless;
    int steps;
} yard_result;

/* Lowers each of `ms` to the time that its step took. */
static yard_result drive_yard(uint64_t seed, float *ms) {
    enum { STEPS_TO_GIVE_UP = 100 };
    yard scene;
    rig car;
    make_yard(&scene, seed);
    rig_start(&car, (hp_pilot_def){
                        .map = scene.map,
                        .tracker = "ff-fb",
                        .mission = {.start = scene.start, .goals = &scene.goal, .goal_count = 1}});
    yard_result result = {.hopeless = scene.hopeless};
    for (int idle = 0; result.steps < MOST_STEPS && idle < STEPS_TO_GIVE_UP && !result.reached;
         result.steps++) {
        result.touched |= show_crates(&scene, &car);
        double started = cpu_ms();
        hp_command command =
            hp_pilot_step(car.pilot, &car.state, car.obstacles, car.obstacle_count);
        ms[result.steps] = hp_minf(ms[result.steps], (float)(cpu_ms() - started));
        rig_move(&car, command);
        idle = car.state.speed == 0 && !car.status->searching && *car.status->reason ? idle + 1 : 0;
        result.reached = hp_goal_reached(&scene.goal, NULL, &car.state);
    }
    rig_stop(&car);
    hp_map_destroy(scene.map);
    return result;
}

static double longest(const float *ms, int count) {
    float most = 0;
    for (int i = 0; i < count; i++) most = hp_maxf(most, ms[i]);
    return most;
}

/* A run repeats exactly, so one with a slow step is run again, to tell the step from an interrupt.
 */
static bool bench_yards(int count, int first) {
    const double bound = 5; /* ms */
    static float ms[MOST_STEPS];
    int reached = 0, hopeless = 0, touched = 0, repeated = 0;
    double worst = 0;
    for (int seed = first; seed < first + count; seed++) {
        for (int i = 0; i < MOST_STEPS; i++) ms[i] = INFINITY;
        yard_result result = drive_yard((uint64_t)seed, ms);
        if (longest(ms, result.steps) > bound) {
            drive_yard((uint64_t)seed, ms);
            repeated++;
        }
        if (result.touched || longest(ms, result.steps) > bound)
            printf("  yard %d: %.2f ms%s\n", seed, longest(ms, result.steps),
                   result.touched ? ", a collision" : "");
        worst = hp_max(worst, longest(ms, result.steps));
        reached += result.reached;
        hopeless += result.hopeless;
        touched += result.touched;
    }
    printf("%d yards, %d of them hopeless: %d goals, %d collisions; longest step %.2f ms (%d timed "
           "twice)\n",
           count, hopeless, reached, touched, worst, repeated);
    return touched == 0;
}

/* ---- New missions on a network of roads ---- */

typedef struct trip_result {
    double call_ms, step_ms; /* of the new mission, and of the longest step after it */
    double length;           /* of the route, m */
    double delay;            /* until its corridor was whole, s */
    int64_t fallbacks;
} trip_result;

static hp_frame random_place(const hp_map *map, const hp_vehicle *vehicle, hp_random *random) {
    for (;;) {
        int lane = hp_random_index(random, map->lane_count);
        if (hp_may_enter(map, vehicle, lane) && map->lanes[lane].length > 40)
            return hp_lane_at(map, lane, 10).frame;
    }
}

/* A vehicle that follows the road is given a goal. False if no lanes lead there. */
static bool change_mission(const hp_map *map, uint64_t seed, bool spread, trip_result *result) {
    enum { STEPS = 400 };
    hp_random random = {seed};
    hp_vehicle vehicle;
    hp_settings settings;
    hp_vehicle_named(NULL, &vehicle, NULL);
    hp_settings_default(&settings);
    if (!spread) settings.route.work_per_cycle = 1000000000;
    hp_frame from = random_place(map, &vehicle, &random);
    hp_shape places[] = {{.center = hp_moved(from.origin, from.axis, 20), .radius = 20},
                         {.center = random_place(map, &vehicle, &random).origin, .radius = 3}};
    hp_goal goal = {.shapes = places, .shape_count = 1};
    hp_mission mission = {
        .start = {.x = from.origin.x, .y = from.origin.y, .yaw = hp_heading(from.axis), .speed = 5},
        .goals = &goal,
        .goal_count = 1};
    rig car;
    rig_start(&car, (hp_pilot_def){.map = map, .settings = &settings, .mission = mission});
    rig_drive(&car, 0.1);
    goal.shapes++;
    /* The first two take the memory. */
    bool routed = true;
    for (int i = 0; i < 3 && routed; i++) {
        double started = cpu_ms();
        routed = hp_pilot_set_mission(car.pilot, &mission, NULL) == HP_OK;
        *result = (trip_result){.call_ms = cpu_ms() - started};
    }
    for (int i = 0; i < STEPS && routed; i++) {
        double started = cpu_ms();
        hp_command command = hp_pilot_step(car.pilot, &car.state, NULL, 0);
        result->step_ms = hp_max(result->step_ms, cpu_ms() - started);
        result->delay += car.status->searching * RIG_PERIOD;
        rig_move(&car, command);
    }
    result->length = hp_pilot_setup(car.pilot)->corridor->line.length;
    result->fallbacks = car.status->fallback_cycles;
    rig_stop(&car);
    return routed;
}

static void time_missions(const hp_map *map, int count, bool spread) {
    const double bound = 5; /* ms */
    trip_result worst = {0}, trip, again;
    int trips = 0;
    for (uint64_t seed = 0; trips < count && seed < 20 * (uint64_t)count; seed++) {
        if (!change_mission(map, seed, spread, &trip)) continue;
        if (spread && hp_max(trip.call_ms, trip.step_ms) > bound) { /* as in the yards */
            change_mission(map, seed, spread, &again);
            trip.call_ms = hp_min(trip.call_ms, again.call_ms);
            trip.step_ms = hp_min(trip.step_ms, again.step_ms);
        }
        worst =
            (trip_result){hp_max(worst.call_ms, trip.call_ms), hp_max(worst.step_ms, trip.step_ms),
                          hp_max(worst.length, trip.length), hp_max(worst.delay, trip.delay),
                          worst.fallbacks + trip.fallbacks};
        trips++;
    }
    printf("  %-12s %d routes of up to %.0f m: longest call %.1f ms, longest step %.1f ms, whole "
           "after %.2f s at most; %lld fallback cycles\n",
           spread ? "spread:" : "in the call:", trips, worst.length, worst.call_ms, worst.step_ms,
           worst.delay, (long long)worst.fallbacks);
}

static bool bench_routes(int count, const char *path) {
    hp_scenario *scenario = NULL;
    hp_map *map = NULL;
    hp_error error;
    if (!path) {
        printf("Routes: skipped, as HAIRPIN_DATA lacks the road maps\n");
        return true;
    }
    bool ready = hp_scenario_load(path, NULL, &scenario, &error) == HP_OK &&
                 hp_map_create(&scenario->map, &map, &error) == HP_OK;
    if (ready)
        printf("New missions on %s, %d lanes\n", scenario->name, map->lane_count);
    else
        printf("%s\n", error.message);
    for (int spread = 0; ready && spread < 2; spread++) time_missions(map, count, spread);
    hp_map_destroy(map);
    hp_scenario_destroy(scenario);
    return ready;
}

/* ---- Updates ---- */

enum { SIDE = 200, POINTS = 1000 };

/* Pillars every 6 m, in two rows that leave a street along y = 0. */
static bool is_pillar(hp_point at) {
    return fabs(fabs(at.y) - 4) < 1 && fabs(remainder(at.x, 6)) < 1.5;
}

static int by_value(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double update(rig *car, bool with_grid) {
    const double cell = 0.2;
    static uint8_t cells[SIDE][SIDE];
    static hp_point points[POINTS];
    hp_point corner = {cell * floor(car->state.x / cell - SIDE / 2.0), -cell * SIDE / 2};
    for (int y = 0; y < SIDE && with_grid; y++)
        for (int x = 0; x < SIDE; x++)
            cells[y][x] = is_pillar(hp_moved(corner, (hp_point){x + 0.5, y + 0.5}, cell));
    for (int i = 0; i < POINTS; i++)
        points[i] = (hp_point){car->state.x + 0.04 * (i - POINTS / 2.0),
                               (i % 2 ? 1 : -1) * (3 + 0.3 * sin(car->state.x + 0.04 * i))};
    hp_grid_def grid = {
        .cells = &cells[0][0], .columns = SIDE, .rows = SIDE, .resolution = cell, .origin = corner};
    double started = cpu_ms();
    if (with_grid)
        hp_pilot_update_grid(car->pilot, &grid, NULL);
    else
        hp_pilot_update_points(car->pilot, points, POINTS, NULL);
    return cpu_ms() - started;
}

/* Most of an update's work is done by the next cycle, so that is timed with it. */
static void time_updates(const char *what, bool with_grid, bool off_road) {
    enum { CYCLES = 300, STEPS_A_CYCLE = 5 };
    static double ms[CYCLES];
    hp_point path[] = {{0, 0}, {200, 0}};
    hp_goal goal = {.shapes = &(hp_shape){.center = path[1], .radius = 1}, .shape_count = 1};
    rig car;
    rig_start(&car, (hp_pilot_def){.planner = off_road ? "freespace" : "reference",
                                   .mission = {.goals = &goal,
                                               .goal_count = off_road,
                                               .path = path,
                                               .path_count = off_road ? 0 : 2,
                                               .cruise_speed = 5}});
    update(&car, with_grid); /* takes the memory */
    size_t memory = hp_pilot_memory(car.pilot);
    for (int i = 0; i < CYCLES; i++) {
        ms[i] = update(&car, with_grid) - cpu_ms();
        hp_pilot_plan(car.pilot, &car.state, NULL, 0);
        ms[i] += cpu_ms();
        for (int k = 0; k < STEPS_A_CYCLE; k++)
            rig_move(&car, hp_pilot_control(car.pilot, &car.state));
    }
    qsort(ms, CYCLES, sizeof *ms, by_value);
    printf("%-22s %-12s median %.2f ms, 99th percentile %.2f ms, with its planning cycle; %.0f m "
           "driven, %zu bytes more\n",
           what, off_road ? "off the road" : "on a path", ms[CYCLES / 2],
           ms[CYCLES - 1 - CYCLES / 100], car.state.x, hp_pilot_memory(car.pilot) - memory);
    rig_stop(&car);
}

static bool bench_updates(void) {
    for (int off_road = 0; off_road < 2; off_road++) {
        time_updates("A 200 by 200 grid", true, off_road);
        time_updates("1,000 points", false, off_road);
    }
    return true;
}

/* ---- Memory ---- */

static bool bench_memory(void) {
    enum { CELLS = 1000 };
    static const uint8_t cells[CELLS * CELLS];
    static const struct {
        const char *vehicle;
        double resolution;
    } cases[] = {{"f1tenth", 0.05}, {"f1tenth", 0.25}, {"bmw320i", 0.1}, {"bmw320i", 1}};
    for (int i = 0; i < HP_COUNT(cases); i++) {
        double side = CELLS * cases[i].resolution;
        hp_map *map = NULL;
        hp_vehicle vehicle;
        hp_goal goal = {.shapes = &(hp_shape){.center = {0.9 * side, 0.8 * side}, .radius = 1},
                        .shape_count = 1};
        hp_vehicle_named(cases[i].vehicle, &vehicle, NULL);
        if (hp_map_create(&(hp_map_def){.grid = {cells, CELLS, CELLS, cases[i].resolution}}, &map,
                          NULL) != HP_OK)
            return false;
        rig car;
        rig_start(&car, (hp_pilot_def){.map = map,
                                       .vehicle = &vehicle,
                                       .mission = {.start = {.x = side / 10, .y = side / 10},
                                                   .goals = &goal,
                                                   .goal_count = 1}});
        double alone = (double)hp_pilot_memory(car.pilot) / 1e6;
        hp_pilot_update_points(car.pilot, NULL, 0, NULL);
        printf("A million cells of %.2f m, %s: %.1f MB, and %.1f MB with a lidar\n",
               cases[i].resolution, vehicle.name, alone, (double)hp_pilot_memory(car.pilot) / 1e6);
        rig_stop(&car);
        hp_map_destroy(map);
    }
    return true;
}

/* ---- Maps that only the lidar shows ---- */

typedef struct tally {
    int runs, reached, crashed;
} tally;

static void explore(const hp_scenario *scenario, const hp_route_query *query,
                    hp_run_options options, tally *sum) {
    hp_run *run = NULL;
    options.start = (hp_place){true, true, query->start.x, query->start.y, query->start_yaw};
    options.goal = (hp_place){true, false, query->goal.x, query->goal.y, 0};
    sum->runs++;
    if (hp_run_create(scenario, &options, &run, NULL) != HP_OK) return;
    hp_outcome outcome = hp_run_outcome(run);
    sum->reached += outcome == HP_OUTCOME_GOAL;
    sum->crashed += outcome == HP_OUTCOME_COLLISION || outcome == HP_OUTCOME_OFF_ROAD;
    if (outcome != HP_OUTCOME_GOAL)
        printf("  %s --start %.6f,%.6f,%.6f --goal %.6f,%.6f: %s\n", scenario->name, query->start.x,
               query->start.y, query->start_yaw, query->goal.x, query->goal.y, run->summary.reason);
    hp_run_destroy(run);
}

static bool bench_lidar(int runs, uint64_t seed, const char *plant) {
    static const char *const maps[] = {"ros-maps/nav2/100by100_20.yaml", "ros-maps/nav2/depot.yaml",
                                       "ros-maps/nav2/tb3_sandbox.yaml",
                                       "ros-maps/nav2/warehouse.yaml"};
    static const char *const settings[] = {"sensor.lidar_range=10", "sensor.known_map=false"};
    hp_run_options options = {.vehicle = "f1tenth",
                              .plant = plant,
                              .settings = settings,
                              .setting_count = HP_COUNT(settings),
                              .skip_traffic = true};
    hp_vehicle vehicle;
    hp_vehicle_named(options.vehicle, &vehicle, NULL);
    tally sum = {0};
    for (int i = 0; i < HP_COUNT(maps); i++) {
        const char *path = data_file(maps[i]);
        hp_scenario *scenario = NULL;
        hp_map *map = NULL;
        hp_router *disc = NULL;
        hp_random random = {seed * HP_COUNT(maps) + (uint64_t)i};
        bool ready =
            path && hp_scenario_load(path, NULL, &scenario, NULL) == HP_OK &&
            hp_map_create(&scenario->map, &map, NULL) == HP_OK &&
            hp_router_create(&(hp_router_def){.map = map, .search = "jps", .vehicle = &vehicle},
                             &disc, NULL) == HP_OK;
        if (!ready) printf("%s: skipped, as HAIRPIN_DATA lacks it\n", maps[i]);
        for (int k = i; ready && k < runs; k += HP_COUNT(maps)) {
            hp_route_query query = draw_query(map, &vehicle, disc, NULL, &random);
            explore(scenario, &query, options, &sum);
        }
        hp_router_destroy(disc);
        hp_map_destroy(map);
        hp_scenario_destroy(scenario);
    }
    printf("By lidar alone: %d of %d goals reached, %d collisions\n", sum.reached, sum.runs,
           sum.crashed);
    return sum.crashed == 0;
}

static int number(int argc, char **argv, int index, int otherwise) {
    return argc > index ? (int)strtol(argv[index], NULL, 10) : otherwise;
}

int main(int argc, char **argv) {
    bool all = argc < 2;
    bool good = true;
    if (all || strcmp(argv[1], "yards") == 0)
        good &= bench_yards(number(argc, argv, 2, 30), number(argc, argv, 3, 0));
    if (all || strcmp(argv[1], "routes") == 0)
        good &= bench_routes(number(argc, argv, 2, 10),
                             argc > 3 ? argv[3] : data_file("road-maps/carla/Town05.xodr"));
    if (all || strcmp(argv[1], "updates") == 0) good &= bench_updates();
    if (all || strcmp(argv[1], "memory") == 0) good &= bench_memory();
    if (all || strcmp(argv[1], "lidar") == 0)
        good &= bench_lidar(number(argc, argv, 2, 4), (uint64_t)number(argc, argv, 3, 1),
                            argc > 4 ? argv[4] : NULL);
    return good ? 0 : 1;
}
