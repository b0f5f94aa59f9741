/* The whole cost of a lattice candidate: sampling, spiral, speed profile, collisions and costs. */
#include <stdio.h>

#include "pilot/parts.h"
#include "plan/lattice/candidates.h"
#include "plan/registry.h"
#include "sim/clock.h"
#include "support/busy_road.h"

/* The best of many cycles, in microseconds a candidate. `sum` is of all the finite costs. */
static double measure(hp_isa isa, double *sum) {
    static hp_trajectory trajectory;
    hp_map *map = busy_road_map();
    hp_pilot_def def = busy_road_pilot(map, NULL);
    hp_pilot *pilot = NULL;
    if (hp_pilot_create(&def, &pilot, NULL) != HP_OK) return NAN;
    hp_obstacle cars[BUSY_ROAD_CARS];
    busy_road_cars(0, cars);
    hp_pilot_plan(pilot, &def.mission.start, cars, BUSY_ROAD_CARS);
    hp_setup setup = *hp_pilot_setup(pilot);
    setup.isa = isa;
    hp_scene scene = {.setup = &setup,
                      .start = hp_waypoint_from_state(&def.mission.start, setup.vehicle),
                      .frenet.s = setup.corridor->start,
                      .prediction = hp_pilot_prediction(pilot),
                      .constraints = &pilot->constraints,
                      .recorder = &(hp_recorder){0}};
    hp_arena arena = hp_arena_make(NULL);
    void *planner = NULL;
    if (hp_lattice_planner.create(&setup, &arena, &planner, NULL) != HP_OK) return NAN;
    double best = INFINITY;
    for (int i = 0; i < 60; i++) {
        double started = hp_clock();
        hp_lattice_planner.plan(planner, &scene, &trajectory);
        best = hp_min(best, hp_clock() - started);
    }
    const hp_candidate_set *set = hp_lattice_candidates(planner);
    int count = set->path_count * set->profile_count;
    int accepted = 0;
    for (int i = 0; i < count; i++) {
        float cost = set->costs[i / set->path_count][i % set->path_count];
        if (!isfinite(cost)) continue;
        *sum += cost;
        accepted++;
    }
    printf("%-6s %d candidates (%d accepted), %d steps, %d obstacles: %.2f us each\n",
           isa == HP_ISA_PLAIN ? "plain" : "vector", count, accepted, set->steps,
           scene.prediction->count, 1e6 * best / count);
    hp_arena_release(&arena);
    hp_pilot_destroy(pilot);
    hp_map_destroy(map);
    return 1e6 * best / count;
}

int main(void) {
    double sums[2] = {0, 0};
    double plain = measure(HP_ISA_PLAIN, &sums[0]);
    double wide = measure(hp_isa_choose(HP_ISA_BEST), &sums[1]);
    printf("vector is %.1f times as fast; the costs %s\n", plain / wide,
           sums[0] == sums[1] ? "are identical" : "DIFFER");
    return sums[0] == sums[1] && sums[0] > 0 ? 0 : 1;
}
