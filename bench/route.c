/* The route searches on public maps. Times are of the thread, and the best of a few repeats.
 * The one argument, if given, is N to time only every Nth query of the slow searches. */
#include <stdio.h>
#include <stdlib.h>

#include "io/grid_map.h"
#include "run/load.h"
#include "support/data.h"
#include "support/poses.h"

static hp_error error;

static void need(hp_status status) {
    if (status == HP_OK) return;
    fprintf(stderr, "%s\n", error.message);
    exit(1);
}

static hp_router *make_router(const hp_map *map, const char *search, const hp_vehicle *vehicle) {
    hp_router *router = NULL;
    need(hp_router_create(&(hp_router_def){.map = map, .search = search, .vehicle = vehicle},
                          &router, &error));
    return router;
}

/* ms a query */
static double time_queries(const hp_map *map, const char *search, const hp_grid_query *queries,
                           int count, int every, int repeats) {
    hp_router *router = make_router(map, search, NULL);
    double best = INFINITY;
    for (int repeat = 0; repeat < repeats; repeat++) {
        int done = 0;
        hp_route route;
        double started = cpu_seconds();
        for (int i = every / 2; i < count; i += every, done++)
            need(hp_router_find(router, &queries[i].query, &route, &error));
        best = hp_min(best, 1e3 * (cpu_seconds() - started) / done);
    }
    hp_router_destroy(router);
    return best;
}

static void time_cell_searches(const hp_scenario *scenario, const hp_map *map, int every) {
    hp_arena arena = hp_arena_make(NULL);
    hp_grid_query *queries = NULL;
    int count = 0;
    need(hp_read_movingai_queries(data_file("movingai/AcrosstheCape.map.scen"), &scenario->map.grid,
                                  &arena, &queries, &count, &error));
    printf("AcrosstheCape, 1 query in %d of %d, ms a query\n", every, count);
    double times[4];
    for (int i = 0; i < 4; i++) {
        times[i] = time_queries(map, hp_search_name(i), queries, count, every, i == 3 ? 9 : 2);
        printf("  %-14s %8.4f\n", hp_search_name(i), times[i]);
    }
    printf("  jps is %.0f times faster than astar; over all queries it takes %.4f\n",
           times[2] / times[3], time_queries(map, "jps", queries, count, 1, 3));
    hp_arena_release(&arena);
}

static void time_hybrid(const hp_scenario *scenario, const hp_map *map, int every) {
    enum { QUERIES = 100, REPEATS = 2 };
    (void)scenario, (void)every;
    hp_vehicle vehicle;
    need(hp_vehicle_named("f1tenth", &vehicle, &error));
    hp_router *disc = make_router(map, "jps", &vehicle);
    hp_router *router = make_router(map, "hybrid", &vehicle);
    hp_random random = {1};
    double total = 0;
    double worst = 0;
    double length = 0;
    int found = 0;
    for (int i = 0; i < QUERIES; i++) {
        hp_route_query query = draw_query(map, &vehicle, disc, NULL, &random);
        hp_route route;
        double best = INFINITY;
        for (int repeat = 0; repeat < REPEATS; repeat++) {
            double started = cpu_seconds();
            hp_router_find(router, &query, &route, NULL);
            best = hp_min(best, 1e3 * (cpu_seconds() - started));
        }
        total += best;
        worst = hp_max(worst, best);
        found += route.count > 0;
        length += route.length;
    }
    printf("100by100_20, f1tenth, hybrid: %d of %d seeded pairs of poses, %.0f m on average\n"
           "  %.2f ms a query, and %.1f ms at worst\n",
           found, QUERIES, length / hp_maxi(found, 1), total / QUERIES, worst);
    hp_router_destroy(router);
    hp_router_destroy(disc);
}

static void on_map(const char *name, void (*measure)(const hp_scenario *, const hp_map *, int),
                   int every) {
    hp_scenario *scenario = NULL;
    hp_map *map = NULL;
    if (!data_file(name)) {
        printf("%s: skipped, as HAIRPIN_DATA lacks it\n", name);
        return;
    }
    need(hp_scenario_load(data_file(name), NULL, &scenario, &error));
    need(hp_map_create(&scenario->map, &map, &error));
    measure(scenario, map, every);
    hp_map_destroy(map);
    hp_scenario_destroy(scenario);
}

int main(int argc, char **argv) {
    int every = argc > 1 ? hp_clampi((int)strtol(argv[1], NULL, 10), 1, 1000) : 20;
    on_map("movingai/AcrosstheCape.map", time_cell_searches, every);
    on_map("ros-maps/nav2/100by100_20.yaml", time_hybrid, every);
    return 0;
}
