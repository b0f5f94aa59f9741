/* What hairpin.sumo needs: trips in a co-simulation, and the files of a batch of them. */
#include <stdlib.h>
#include <string.h>

#include "io/output.h"
#include "io/results.h"
#include "math/error.h"
#include "report/report.h"
#include "sim/cosim.h"

/* One row of a batch. */
typedef struct hp_py_trip_row {
    char *input, *folder;
    const char *summary; /* from hp_py_run_summary, or NULL after an error */
    const char *message; /* of that error */
    bool has_report;
} hp_py_trip_row;

/* A scenario on the map of `network`, which must outlive it. It is good for one run. */
HP_API hp_status hp_py_trip_create(const hp_scenario *network, const char *name,
                                   const hp_state *start, const hp_goal *goal,
                                   const hp_cosim_def *def, hp_scenario **trip, hp_error *error);
HP_API void hp_py_trip_destroy(hp_scenario *trip);

/* Its bytes hold only in this process and in those that share its program through fork. */
HP_API const void *hp_py_run_summary(const hp_run *run, size_t *size);

HP_API hp_status hp_py_write_batch(const char *folder, const hp_py_trip_row *rows, int count,
                                   hp_error *error);

hp_status hp_py_trip_create(const hp_scenario *network, const char *name, const hp_state *start,
                            const hp_goal *goal, const hp_cosim_def *def, hp_scenario **trip,
                            hp_error *error) {
    hp_scenario *made = calloc(1, sizeof *made);
    if (!made) return HP_OUT_OF_MEMORY(error);
    *made = (hp_scenario){.arena = hp_arena_make(NULL),
                          .map = network->map,
                          .path = network->path,
                          .cosim = hp_cosim_create(def, start->time)};
    hp_goal own = {.lanelets = HP_COPY(&made->arena, int, goal->lanelets, goal->lanelet_count),
                   .lanelet_count = goal->lanelet_count};
    made->name = hp_scenario_text(made, "%s", name);
    made->mission = (hp_mission){
        .start = *start, .goals = HP_COPY(&made->arena, hp_goal, &own, 1), .goal_count = 1};
    if (made->arena.failed || !made->cosim) {
        hp_py_trip_destroy(made);
        return HP_OUT_OF_MEMORY(error);
    }
    *trip = made;
    return HP_OK;
}

void hp_py_trip_destroy(hp_scenario *trip) {
    hp_cosim_destroy(trip->cosim);
    hp_scenario_destroy(trip);
}

const void *hp_py_run_summary(const hp_run *run, size_t *size) {
    *size = sizeof run->summary;
    return &run->summary;
}

hp_status hp_py_write_batch(const char *folder, const hp_py_trip_row *rows, int count,
                            hp_error *error) {
    hp_results results = {calloc((size_t)count + 1, sizeof(hp_result)), count};
    if (!results.rows) return HP_OUT_OF_MEMORY(error);
    for (int i = 0; i < count; i++) {
        hp_result *result = &results.rows[i];
        *result = (hp_result){
            .input = rows[i].input, .folder = rows[i].folder, .has_report = rows[i].has_report};
        if (rows[i].summary)
            memcpy(&result->summary, rows[i].summary, sizeof result->summary);
        else
            hp_set_error(&result->error, HP_ERROR_INPUT, "%s", rows[i].message);
    }
    const hp_output_file files[] = {{"results.csv", hp_write_results_csv},
                                    {"index.html", hp_write_index}};
    hp_status status = hp_write_files(folder, files, HP_COUNT(files), &results, error);
    free(results.rows);
    return status;
}
