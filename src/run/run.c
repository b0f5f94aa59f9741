/* hp_run_create: from a scenario and options to a finished run. */
#include "sim/run.h"

#include <stdio.h>
#include <stdlib.h>

#include "io/output.h"
#include "io/pilot_log.h"
#include "io/summary.h"
#include "math/error.h"
#include "run/config.h"
#include "run/human.h"
#include "sim/cosim.h"
#include "sim/loop.h"
#include "sim/record.h"

#define COPY_NAME(to, from) snprintf(to, sizeof(to), "%s", from)

static void label_summary(hp_run *run) {
    hp_summary *summary = &run->summary;
    const hp_run_config *config = &run->config;
    COPY_NAME(summary->scenario, run->scenario->name ? run->scenario->name : "");
    COPY_NAME(summary->planner, config->planner);
    COPY_NAME(summary->tracker, config->tracker);
    const hp_cosim *cosim = run->scenario->cosim;
    if (cosim && hp_cosim_settings(cosim)->outside_driver) {
        COPY_NAME(summary->planner, hp_cosim_settings(cosim)->outside_driver);
        COPY_NAME(summary->tracker, summary->planner);
    }
    COPY_NAME(summary->vehicle, config->vehicle.name);
    COPY_NAME(summary->plant, config->plant);
    COPY_NAME(summary->prediction, config->prediction);
    summary->seed = (int64_t)config->seed;
}

static hp_status drive_with_log(hp_run *run, const hp_run_options *options, hp_error *error) {
    hp_log log;
    if (run->scenario->path && hp_is_same_file(options->log, run->scenario->path))
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "the log would replace this input; choose another name");
    HP_TRY(hp_log_file_open(options->log, &log, error));
    run->log = &log;
    hp_status status = hp_drive(run, options, &(hp_run_observer){0}, error);
    run->log = NULL;
    hp_status closed = hp_log_file_close(options->log, &log, status == HP_OK ? error : NULL);
    return status == HP_OK ? closed : status;
}

static hp_status fill(hp_run *run, const hp_run_options *options, hp_error *error) {
    HP_TRY(hp_map_create(&run->scenario->map, &run->map, error));
    HP_TRY(hp_configure_run(run, options, error));
    HP_TRY(options->log ? drive_with_log(run, options, error)
                        : hp_drive(run, options, &(hp_run_observer){0}, error));
    label_summary(run);
    if (!hp_compare_with_human(run)) return HP_OUT_OF_MEMORY(error);
    run->summary_json = hp_summary_to_json(&run->summary);
    return run->summary_json ? HP_OK : HP_OUT_OF_MEMORY(error);
}

hp_status hp_run_create(const hp_scenario *scenario, const hp_run_options *options, hp_run **run,
                        hp_error *error) {
    if (run) *run = NULL;
    if (!scenario || !run)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "hp_run_create needs a scenario and a result");
    HP_TRY(hp_run_options_check(options, error)); /* so any later fault is the scenario's */
    hp_run *made = calloc(1, sizeof *made);
    if (!made) return HP_OUT_OF_MEMORY(error);
    made->scenario = scenario;
    made->arena = hp_arena_make(NULL);
    hp_error why = {0};
    hp_status status = fill(made, options ? options : &(hp_run_options){0}, &why);
    if (status == HP_OK) {
        *run = made;
        return HP_OK;
    }
    hp_run_destroy(made);
    const char *path = scenario->path;
    return HP_FAIL(error, status, "%s%s%s", path ? path : "", path ? ": " : "", why.message);
}

void hp_run_destroy(hp_run *run) {
    if (!run) return;
    hp_record_release(run);
    hp_map_destroy(run->map);
    hp_arena_release(&run->arena);
    free(run->summary_json);
    free(run);
}
