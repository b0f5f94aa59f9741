#include "run/training.h"

#include "math/error.h"
#include "pilot/pilot.h"
#include "run/config.h"

static hp_status copy_line(const hp_reference_line *line, hp_arena *arena, hp_training_path *path,
                           hp_error *error) {
    double *curvature = HP_NEW(arena, double, line->count);
    if (!curvature) return HP_OUT_OF_MEMORY(error);
    for (int i = 0; i < line->count; i++) curvature[i] = line->points[i].curvature;
    *path = (hp_training_path){curvature, line->count, line->spacing};
    return HP_OK;
}

static hp_status route(hp_run *run, const hp_run_options *options, hp_pilot **pilot,
                       hp_error *error) {
    HP_TRY(hp_map_create(&run->scenario->map, &run->map, error));
    HP_TRY(hp_configure_run(run, options, error));
    hp_pilot_def def = {.map = run->map,
                        .vehicle = &run->config.vehicle,
                        .settings = &run->config.settings,
                        .mission = run->config.mission,
                        .planner = run->config.planner,
                        .tracker = "ideal"};
    return hp_pilot_create(&def, pilot, error);
}

hp_status hp_training_path_of(const hp_scenario *scenario, const hp_run_options *options,
                              hp_arena *arena, hp_training_path *path, hp_error *error) {
    hp_run run = {.scenario = scenario, .arena = hp_arena_make(NULL)};
    hp_pilot *pilot = NULL;
    hp_status status = route(&run, options, &pilot, error);
    if (status == HP_OK)
        status = copy_line(&hp_pilot_setup(pilot)->corridor->line, arena, path, error);
    hp_pilot_destroy(pilot);
    hp_map_destroy(run.map);
    hp_arena_release(&run.arena);
    return status;
}
