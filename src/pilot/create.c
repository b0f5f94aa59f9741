/* Making a pilot, and what it shows of itself. */
#include "math/error.h"
#include "pilot/custom.h"
#include "pilot/parts.h"

/* A corridor from a new map is seldom just as long as the last. */
static const double task_headroom = 0.5;

static hp_status create_planner(hp_pilot *pilot, const hp_pilot_def *def, hp_error *error) {
    hp_arena *arena = &pilot->arena;
    const hp_settings *settings = &pilot->settings;
    const hp_custom_planner *planner = def->custom_planner;
    HP_TRY(planner ? hp_adopt_planner(planner, arena, &pilot->planner_state, error)
                   : pilot->planner->create(&pilot->setup, arena, &pilot->planner_state, error));
    double horizon = planner ? planner->horizon : pilot->planner->horizon(settings);
    if (!hp_prediction_init(&pilot->prediction, hp_prediction_capacity(settings),
                            hp_max(horizon, settings->guard.horizon), arena))
        return HP_OUT_OF_MEMORY(error);
    return HP_OK;
}

static hp_status create_controller(hp_pilot *pilot, const hp_pilot_def *def, hp_error *error) {
    hp_arena *arena = &pilot->arena;
    hp_controller *self = &pilot->controller;
    *self = (hp_controller){
        .supervisor = &pilot->planning, .setup = &pilot->setup, .settings = &pilot->settings};
    if (def->two_threads) {
        pilot->handover = HP_NEW(arena, hp_handover, 1);
        self->supervisor = HP_NEW(arena, hp_supervisor, 1);
        self->settings = HP_COPY(arena, hp_settings, &pilot->settings, 1);
        self->setup = HP_NEW(arena, hp_setup, 1);
        if (arena->failed) return HP_OUT_OF_MEMORY(error);
        *self->setup = (hp_setup){
            .vehicle = &pilot->vehicle, .settings = self->settings, .scale = pilot->setup.scale};
        self->supervisor->monitor = hp_monitor_make(self->setup, arena);
        hp_handover_init(pilot->handover);
    }
    hp_tracker_def tracker = {.name = def->tracker,
                              .vehicle = &pilot->vehicle,
                              .settings = self->settings,
                              .policy = def->policy,
                              .policy_size = def->policy_size};
    return def->custom_tracker
               ? hp_adopt_tracker(def->custom_tracker, &tracker, arena, &self->tracker, error)
               : hp_tracker_place(&tracker, arena, &self->tracker, error);
}

static hp_status assemble(hp_pilot *pilot, const hp_pilot_def *def, hp_error *error) {
    int planner = 0;
    HP_TRY(hp_find_name("planner", def->planner, hp_planner_name, &planner, error));
    HP_TRY(hp_vehicle_named(NULL, &pilot->vehicle, error));
    hp_settings_default(&pilot->settings);
    if (def->vehicle) pilot->vehicle = *def->vehicle;
    if (def->settings) pilot->settings = *def->settings;
    HP_TRY(hp_vehicle_check(&pilot->vehicle, error));
    HP_TRY(hp_settings_check(&pilot->settings, error));
    pilot->setup = (hp_setup){.vehicle = &pilot->vehicle,
                              .settings = &pilot->settings,
                              .map = &pilot->task.map,
                              .mission = &pilot->task.mission,
                              .corridor = &pilot->task.corridor,
                              .scale = hp_vehicle_scale(&pilot->vehicle),
                              .isa = hp_isa_choose((hp_isa)pilot->settings.pilot.vector),
                              .seed = def->seed};
    pilot->mode = def->prediction;
    pilot->planner = def->custom_planner ? &hp_callers_planner : hp_planner_at(planner);
    pilot->task_memory = hp_pool_pair_make(&pilot->arena, task_headroom);
    pilot->planning.monitor = hp_monitor_make(&pilot->setup, &pilot->arena);
    HP_TRY(create_controller(pilot, def, error));
    HP_TRY(hp_pilot_begin_task(pilot, def->map, &def->mission, error));
    HP_TRY(create_planner(pilot, def, error));
    hp_pilot_reserve_routing(pilot);
    hp_pilot_begin_log(pilot, def);
    return HP_OK;
}

hp_status hp_pilot_create(const hp_pilot_def *def, hp_pilot **pilot, hp_error *error) {
    if (!def || !pilot)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "hp_pilot_create needs a definition and a place for the pilot");
    hp_arena arena = hp_arena_make(def->allocator);
    *pilot = HP_NEW(&arena, hp_pilot, 1);
    if (!*pilot) return HP_OUT_OF_MEMORY(error);
    (*pilot)->arena = arena;
    hp_status status = assemble(*pilot, def, error);
    if (status != HP_OK) {
        hp_pilot_destroy(*pilot);
        *pilot = NULL;
    }
    return status;
}

void hp_pilot_destroy(hp_pilot *pilot) {
    if (!pilot) return;
    if (pilot->log.write) hp_pilot_read_reports(pilot); /* the last control steps */
    hp_pilot_flush_log(pilot);
    hp_arena_release(&pilot->arena);
}

void hp_pilot_set_recorder(hp_pilot *pilot, const hp_recorder *recorder) {
    pilot->recorder = recorder ? *recorder : (hp_recorder){0};
}

const hp_pilot_status *hp_pilot_get_status(const hp_pilot *pilot) {
    return &pilot->planning.status;
}
const hp_pilot_status *hp_pilot_get_control_status(const hp_pilot *pilot) {
    return &pilot->controller.supervisor->status;
}
const hp_trajectory *hp_pilot_get_trajectory(const hp_pilot *pilot) {
    return &pilot->planning.plan;
}
const hp_settings *hp_pilot_get_settings(const hp_pilot *pilot) { return &pilot->settings; }
size_t hp_pilot_memory(const hp_pilot *pilot) { return pilot->arena.bytes; }
const hp_setup *hp_pilot_setup(const hp_pilot *pilot) { return &pilot->setup; }
void *hp_pilot_planner_state(const hp_pilot *pilot) { return pilot->planner_state; }
const hp_prediction *hp_pilot_prediction(const hp_pilot *pilot) { return &pilot->prediction; }
const hp_tracker *hp_pilot_tracker(const hp_pilot *pilot) { return pilot->controller.tracker; }
hp_handover *hp_pilot_handover(hp_pilot *pilot) { return pilot->handover; }
