/* Kim's Table 1 from our code, the time of a whole cycle, and the vector swarm against the plain.
 */
#include "plan/highway/highway.h"

#include <stdio.h>
#include <stdlib.h>

#include "pilot/pilot.h"
#include "sim/clock.h"
#include "sim/record.h"
#include "sim/run.h"

enum { METHODS = 3, REPEATS = 3 };

typedef struct tally {
    hp_speed_search *searches[METHODS];
    double opened[METHODS], seconds[METHODS], cost[METHODS];
    int problems;
    double swarm_seconds[2]; /* plain, vector */
    bool swarms_differ;
} tally;

static void compare_searches(tally *self, const hp_speed_problem *problem) {
    hp_speed_profile profiles[METHODS];
    bool ordinary = true;
    for (int i = 0; i < METHODS; i++) {
        double started = hp_clock();
        hp_speed_search_run(self->searches[i], problem, &profiles[i]);
        self->seconds[i] += hp_clock() - started;
        self->opened[i] += profiles[i].opened;
        ordinary &= !profiles[i].emergency;
    }
    for (int i = 0; i < METHODS && ordinary; i++) self->cost[i] += profiles[i].cost;
    self->problems++;
}

static void compare_swarms(tally *self, const hp_swarm *swarm) {
    float ranks[2];
    for (int i = 0; i < 2; i++) {
        hp_setup setup = *swarm->setup;
        setup.isa = hp_isa_choose(i ? HP_ISA_BEST : HP_ISA_PLAIN);
        double best = INFINITY;
        for (int repeat = 0; repeat < REPEATS; repeat++) {
            hp_swarm copy = *swarm;
            copy.setup = &setup;
            double started = hp_clock();
            hp_swarm_optimize(&copy, &(hp_scene){.setup = &setup});
            best = hp_min(best, hp_clock() - started);
            ranks[i] = copy.best_rank;
        }
        self->swarm_seconds[i] += best;
    }
    self->swarms_differ |= ranks[0] != ranks[1];
}

static void after_cycle(void *user, int cycle, const hp_pilot *pilot) {
    const hp_highway *planner = hp_pilot_planner_state(pilot);
    compare_searches(user, &planner->problem);
    if (cycle % 5 == 0) compare_swarms(user, &planner->swarm); /* the plain one is slow */
}

static void print_row(const char *name, const tally *self) {
    printf("%-16s", name);
    for (int i = METHODS - 1; i >= 0; i--) printf(" %8.1f", self->opened[i] / self->problems);
    for (int i = METHODS - 1; i >= 0; i--)
        printf(" %7.3f", 1e3 * self->seconds[i] / self->problems);
    printf(" %8.3f\n", self->cost[HP_SPEED_ASTAR] / self->cost[HP_SPEED_JPS]);
}

int main(void) {
    static const char *const names[] = {"fast-traffic", "slow-traffic", "stopped-cars",
                                        "straddling-cars", "cut-in"};
    static double cycles[10000];
    int cycle_count = 0;
    hp_arena arena = hp_arena_make(NULL);
    tally all = {0};
    for (int i = 0; i < METHODS; i++)
        all.searches[i] = hp_speed_search_create((hp_speed_method)i, &arena);
    puts("Kim's Table 1      nodes opened               time, ms                cost of A*\n"
         "                 A* no h       A*      JPS A* no h      A*     JPS over JPS");
    for (int i = 0; i < HP_COUNT(names) && !arena.failed; i++) {
        char path[512];
        snprintf(path, sizeof path, HP_SOURCE_DIR "/examples/highway/%s.yaml", names[i]);
        hp_scenario *scenario = NULL;
        hp_run *run = NULL;
        if (hp_scenario_load(path, NULL, &scenario, NULL) ||
            hp_run_create(scenario, NULL, &run, NULL))
            return 1;
        for (int k = 0; k < run->cycle_count && cycle_count < HP_COUNT(cycles); k++)
            cycles[cycle_count++] = run->cycles[k].plan_ms;
        tally one = {.searches = {all.searches[0], all.searches[1], all.searches[2]}};
        hp_run_replay(run, &(hp_run_observer){.after_cycle = after_cycle, .user = &one}, NULL);
        print_row(names[i], &one);
        for (int k = 0; k < 2; k++) all.swarm_seconds[k] += one.swarm_seconds[k];
        all.swarms_differ |= one.swarms_differ;
        hp_run_destroy(run);
        hp_scenario_destroy(scenario);
    }
    hp_timing timing = hp_summarize_timing(cycles, cycle_count);
    printf("a whole cycle, over %d: %.3f ms mean, %.3f ms p99, %.3f ms at worst\n", cycle_count,
           timing.mean, timing.p99, timing.max);
    printf("the vector swarm is %.1f times as fast as the plain one; the results %s\n",
           all.swarm_seconds[0] / all.swarm_seconds[1],
           all.swarms_differ ? "DIFFER" : "are identical");
    hp_arena_release(&arena);
    return all.swarms_differ;
}
