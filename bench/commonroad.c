/* commonroad PLANNER PREDICTION FILE...: the measures of docs/benchmarks.md, by Hairpin's own
 * outcome, with the planning cycles of all runs pooled. `make score` asks the outside judge. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/list.h"
#include "sim/record.h"
#include "sim/run.h"
#include "world/mission.h"

typedef struct tally {
    int runs, outcomes[HP_OUTCOME_INVALID_START + 1], comfortable, timed, fallbacks;
    double progress;
    double *cycles, *jerks; /* of each cycle, and the RMS of each run that reached its goal */
    int cycle_count, jerk_count;
    int violations[HP_VIOLATION_KINDS], own_collisions;
    double clearance_to[HP_BODY_CLASSES]; /* the least of the runs that reached their goal */
} tally;

static void add(tally *self, const hp_run *run) {
    const hp_summary *result = &run->summary;
    const hp_mission *mission = &run->config.mission;
    bool reached = result->outcome == HP_OUTCOME_GOAL;
    self->runs++;
    self->outcomes[result->outcome]++;
    self->fallbacks += result->fallback_cycles;
    self->own_collisions += result->collision_cause && strcmp(result->collision_cause, "ego") == 0;
    for (int i = 0; i < HP_VIOLATION_KINDS; i++) self->violations[i] += result->violations[i];
    double *jerk = reached ? HP_APPEND(self->jerks, self->jerk_count) : NULL;
    if (jerk) {
        *jerk = result->jerk_rms;
        self->comfortable += result->comfortable;
        for (int i = 0; i < HP_BODY_CLASSES; i++)
            self->clearance_to[i] = hp_min(self->clearance_to[i], result->min_clearance_to[i]);
    }
    const hp_goal *goal = mission->goals;
    if (mission->goal_count == 1 && !hp_goal_has_place(goal) && !goal->speed.set &&
        !goal->yaw.set) {
        double possible = hp_max(mission->start.speed, 2) * (goal->time.min - mission->start.time);
        self->timed++;
        self->progress += hp_min(result->distance / possible, 1);
    }
    for (int i = 0; i < run->cycle_count; i++) {
        double *kept = HP_APPEND(self->cycles, self->cycle_count);
        if (kept) *kept = run->cycles[i].plan_ms;
    }
}

static void print_conduct(tally *self) {
    hp_summarize_timing(self->jerks, self->jerk_count); /* sorts them */
    const double *to = self->clearance_to;
    printf("  %d collisions of its own making; of the goals: median RMS jerk %.2f m/s³, least "
           "clearance "
           "%.2f m to a vehicle, %.2f to a cyclist, %.2f to a pedestrian, %.2f to a fixed "
           "obstacle\n  violations:",
           self->own_collisions, self->jerk_count ? self->jerks[self->jerk_count / 2] : NAN,
           to[HP_BODY_VEHICLE], to[HP_BODY_CYCLIST], to[HP_BODY_PEDESTRIAN], to[HP_BODY_FIXED]);
    for (hp_violation kind = 0; kind < HP_VIOLATION_KINDS; kind++)
        printf(" %s %d%s", hp_violation_event(kind), self->violations[kind],
               kind + 1 < HP_VIOLATION_KINDS ? "," : "\n");
}

int main(int argc, char **argv) {
    if (argc < 4) {
        puts("commonroad: no scenarios given; `make measures` gives them");
        return 0;
    }
    tally all = {0};
    for (int i = 0; i < HP_BODY_CLASSES; i++) all.clearance_to[i] = INFINITY;
    hp_run_options options = {.planner = argv[1], .prediction = argv[2], .skip_traffic = true};
    for (int i = 3; i < argc; i++) {
        hp_scenario *scenario = NULL;
        hp_run *run = NULL;
        hp_error error;
        if (hp_scenario_load(argv[i], NULL, &scenario, &error) == HP_OK &&
            hp_run_create(scenario, &options, &run, &error) == HP_OK)
            add(&all, run);
        else
            puts(error.message);
        hp_run_destroy(run);
        hp_scenario_destroy(scenario);
    }
    hp_timing timing = hp_summarize_timing(all.cycles, all.cycle_count);
    int goals = all.outcomes[HP_OUTCOME_GOAL];
    printf("%s, %s: of %d, %d goal, %d collision, %d off road, %d timeout; comfortable %.1f%%; "
           "progress %.2f over %d; %d of %d cycles fell back; %.3f ms mean, %.2f ms p99\n",
           argv[1], argv[2], all.runs, goals, all.outcomes[HP_OUTCOME_COLLISION],
           all.outcomes[HP_OUTCOME_OFF_ROAD], all.outcomes[HP_OUTCOME_TIMEOUT],
           100.0 * all.comfortable / goals, all.progress / all.timed, all.timed, all.fallbacks,
           all.cycle_count, timing.mean, timing.p99);
    print_conduct(&all);
    free(all.jerks);
    free(all.cycles);
    return all.runs == argc - 3 ? 0 : 1;
}
