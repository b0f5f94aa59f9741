/* The cost of a control step of each tracker, and of training a policy. */
#include <stdio.h>
#include <string.h>

#include "hairpin/tracker.h"
#include "motion/trajectory.h"
#include "sim/plant.h"
#include "support/data.h"
#include "track/pql/train.h"

enum { STEPS = 500, REPEATS = 7 };

/* A slalom at 15 m/s, with 3.4 m/s² across. */
static void plan_slalom(const hp_vehicle *vehicle, hp_trajectory *plan) {
    plan->count = HP_TRAJECTORY_CAPACITY;
    plan->points[0] = (hp_waypoint){.speed = 15};
    for (int i = 1; i < plan->count; i++)
        plan->points[i] = hp_waypoint_advance(&plan->points[i - 1], vehicle, HP_STEP, 0,
                                              0.015 * sin(i * 0.12), false);
}

/* The first pass drives the plant from half a metre off the plan; the timed ones see its states
 * again, and so take the same steps. */
static double step_seconds(const char *name, const hp_vehicle *vehicle, const hp_trajectory *plan) {
    static hp_state states[STEPS + 1];
    states[0] = (hp_state){.y = 0.5, .speed = 15};
    hp_arena arena = hp_arena_make(NULL);
    hp_plant *plant = hp_plant_create(true, vehicle, states, &arena);
    double best = INFINITY;
    for (int pass = 0; plant && pass <= REPEATS; pass++) {
        hp_tracker *tracker = NULL;
        if (hp_tracker_create(&(hp_tracker_def){.name = name}, &tracker, NULL) != HP_OK) break;
        double started = cpu_seconds();
        for (int i = 0; i < STEPS; i++) {
            hp_command command = hp_tracker_step(tracker, &states[i], plan);
            if (pass == 0) states[i + 1] = hp_plant_step(plant, command, 0.02);
        }
        if (pass > 0) best = hp_min(best, (cpu_seconds() - started) / STEPS);
        hp_tracker_destroy(tracker);
    }
    hp_arena_release(&arena);
    return best;
}

static double training_seconds(const hp_vehicle *vehicle) {
    static hp_settings settings;
    hp_settings_default(&settings);
    hp_arena arena = hp_arena_make(NULL);
    hp_policy policy = hp_policy_make(vehicle, &arena);
    double started = cpu_seconds();
    hp_status status = hp_train(&(hp_training){.settings = &settings.train}, &policy, &arena, NULL);
    hp_arena_release(&arena);
    return status == HP_OK ? cpu_seconds() - started : INFINITY;
}

int main(void) {
    static hp_trajectory plan;
    hp_vehicle vehicle;
    if (hp_vehicle_named(NULL, &vehicle, NULL) != HP_OK) return 1;
    plan_slalom(&vehicle, &plan);
    double total = 0;
    for (int i = 0; hp_tracker_name(i); i++) {
        if (strcmp(hp_tracker_name(i), "ideal") == 0) continue;
        double seconds = step_seconds(hp_tracker_name(i), &vehicle, &plan);
        printf("%-14s %5.1f us a step\n", hp_tracker_name(i), 1e6 * seconds);
        total += seconds;
    }
    double seconds = training_seconds(&vehicle);
    printf("training pql-fpc: %.1f s\n", seconds);
    return isfinite(total + seconds) ? 0 : 1;
}
