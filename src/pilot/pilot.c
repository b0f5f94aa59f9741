#include "pilot/pilot.h"

#include "math/error.h"
#include "pilot/custom.h"
#include "pilot/explain.h"
#include "pilot/input_monitor.h"
#include "plan/guard/guard.h"
#include "route/corridor_build.h"
#include "track/tracker.h"
#include "world/mission.h"

struct hp_pilot {
    hp_arena arena;
    hp_vehicle vehicle;
    hp_settings settings;
    hp_mission mission;
    hp_corridor corridor;
    hp_setup setup;
    hp_prediction_mode mode;
    hp_prediction prediction;
    const hp_planner *planner;
    void *planner_state;
    hp_tracker *tracker;
    hp_recorder recorder;
    hp_trajectory plan, proposal;
    hp_pilot_status status;
    hp_input_monitor monitor;
    bool controlled; /* since the last planning cycle */
};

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

static hp_status assemble(hp_pilot *pilot, const hp_pilot_def *def, hp_error *error) {
    static const hp_map open_ground;
    hp_arena *arena = &pilot->arena;
    const hp_map *map = def->map ? def->map : &open_ground;
    int planner = 0;
    HP_TRY(hp_find_name("planner", def->planner, hp_planner_name, &planner, error));
    HP_TRY(hp_vehicle_named(NULL, &pilot->vehicle, error));
    hp_settings_default(&pilot->settings);
    if (def->vehicle) pilot->vehicle = *def->vehicle;
    if (def->settings) pilot->settings = *def->settings;
    const hp_settings *settings = &pilot->settings;
    HP_TRY(hp_vehicle_check(&pilot->vehicle, error));
    HP_TRY(hp_settings_check(settings, error));
    hp_tracker_def tracker = {.name = def->tracker,
                              .vehicle = &pilot->vehicle,
                              .settings = settings,
                              .policy = def->policy,
                              .policy_size = def->policy_size};
    HP_TRY(def->custom_tracker
               ? hp_adopt_tracker(def->custom_tracker, &tracker, arena, &pilot->tracker, error)
               : hp_tracker_place(&tracker, arena, &pilot->tracker, error));
    HP_TRY(hp_mission_copy(&pilot->mission, &def->mission, map, arena, error));
    map = hp_mission_map(&pilot->mission, map);
    HP_TRY(hp_build_corridor(map, &pilot->mission, &pilot->vehicle, settings, arena,
                             &pilot->corridor, error));
    pilot->setup = (hp_setup){.vehicle = &pilot->vehicle,
                              .settings = settings,
                              .map = map,
                              .mission = &pilot->mission,
                              .corridor = &pilot->corridor,
                              .scale = hp_vehicle_scale(&pilot->vehicle),
                              .isa = hp_isa_choose((hp_isa)settings->pilot.vector),
                              .seed = def->seed,
                              .light_reports = HP_NEW(arena, hp_light_report, map->light_count)};
    pilot->monitor.setup = &pilot->setup;
    pilot->mode = def->prediction;
    pilot->planner = def->custom_planner ? &hp_callers_planner : hp_planner_at(planner);
    pilot->status.progress = pilot->corridor.start;
    return create_planner(pilot, def, error);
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
    if (pilot) hp_arena_release(&pilot->arena);
}

/* A new plan continues the last one, so that replanning cannot hide tracking error. */
static hp_scene set_scene(hp_pilot *pilot, const hp_state *state) {
    const hp_pilot_settings *limits = &pilot->settings.pilot;
    hp_scene scene = {.setup = &pilot->setup,
                      .measured = state,
                      .start = hp_waypoint_from_state(state, &pilot->vehicle),
                      .overruled = pilot->status.source != HP_SOURCE_PLANNER,
                      .prediction = &pilot->prediction,
                      .recorder = &pilot->recorder};
    if (pilot->plan.count > 0) {
        hp_deviation off = hp_trajectory_deviation(&pilot->plan, &pilot->vehicle, state);
        double scale = pilot->setup.scale;
        if (fabs(off.lateral) < limits->restart_lateral * scale &&
            fabs(off.along) < limits->restart_along * scale &&
            fabs(state->speed - off.due.speed) < limits->restart_speed) {
            scene.start = off.due;
            scene.previous = &pilot->plan;
        }
    }
    scene.frenet = hp_reference_follow(&pilot->corridor.line, hp_waypoint_position(&scene.start),
                                       pilot->status.progress);
    /* Far from the origin, doubles carry noise that could tip a choice between candidates. */
    scene.frenet.s = round(scene.frenet.s * 4096) / 4096;
    return scene;
}

static bool is_fault_of_state(hp_fault fault) {
    return fault >= HP_FAULT_BAD_STATE && fault <= HP_FAULT_STATE_JUMP;
}

static void brake_along_plan(hp_pilot *pilot, double time, hp_finding finding) {
    hp_explain(&pilot->status, finding, NULL);
    if (pilot->plan.count == 0) {
        pilot->status.source = HP_SOURCE_EMERGENCY;
        return;
    }
    if (pilot->status.source == HP_SOURCE_PLANNER) pilot->status.source = HP_SOURCE_LAST_PLAN;
    hp_brake_along(&pilot->plan, &pilot->vehicle, time, &pilot->proposal);
    hp_trajectory_copy(&pilot->plan, &pilot->proposal);
}

static bool accepts(hp_pilot *pilot, const hp_state *state, bool alone) {
    hp_fault fault = hp_monitor_state(&pilot->monitor, state, alone);
    if (fault == HP_FAULT_NONE) return true;
    if (is_fault_of_state(pilot->status.fault))
        hp_explain(&pilot->status, (hp_finding){.fault = fault}, NULL);
    else
        brake_along_plan(pilot, pilot->monitor.reckoned.time, (hp_finding){.fault = fault});
    return false;
}

/* Gives what is wrong with the obstacles. */
static hp_finding predict(hp_pilot *pilot, const hp_scene *scene, const hp_obstacle *obstacles,
                          int count, bool alone) {
    double cruise = hp_corridor_section(&pilot->corridor, scene->frenet.s)->cruise;
    hp_prediction_input input = {.mode = pilot->mode,
                                 .map = pilot->setup.map,
                                 .line = &pilot->corridor.line,
                                 .vehicle = &pilot->vehicle,
                                 .start = &scene->start,
                                 .start_s = scene->frenet.s,
                                 .top_speed = 1.3 * hp_max(scene->start.speed, cruise),
                                 .obstacles = obstacles,
                                 .obstacle_count = count,
                                 .memory_time = alone ? 0 : pilot->settings.pilot.obstacle_memory};
    hp_finding finding = hp_monitor_obstacles(&pilot->monitor, &input);
    input.sift = finding.fault == HP_FAULT_BAD_OBSTACLE;
    input.clock_ahead = finding.fault == HP_FAULT_OBSTACLE_CLOCK;
    hp_predict(&pilot->prediction, &input);
    pilot->status.dropped = pilot->prediction.dropped;
    if (finding.fault == HP_FAULT_NONE && hp_monitor_is_overwhelmed(scene))
        finding.fault = HP_FAULT_OBSTACLE_CAPACITY;
    return finding;
}

/* With a fault in the obstacles, what is left of the last plan is the path to brake along. */
static bool keep_last_plan(hp_pilot *pilot, const hp_scene *scene, bool brake) {
    if (!brake)
        return pilot->status.source != HP_SOURCE_EMERGENCY &&
               hp_guard_rest_of_plan(scene, &pilot->proposal);
    if (!scene->previous) return false;
    hp_brake_along(scene->previous, &pilot->vehicle, scene->start.time, &pilot->proposal);
    hp_fault fault = hp_guard_check(scene, &pilot->proposal).fault;
    return fault != HP_FAULT_COLLISION && fault != HP_FAULT_OFF_ROAD;
}

void hp_pilot_plan(hp_pilot *pilot, const hp_state *state, const hp_obstacle *obstacles,
                   int obstacle_count) {
    hp_pilot_status *status = &pilot->status;
    /* A caller that only plans may ask about one situation after another. */
    bool alone = !pilot->controlled;
    pilot->controlled = false;
    status->cycles++;
    if (!accepts(pilot, state, alone)) {
        status->fallback_cycles++;
        return;
    }
    if (is_fault_of_state(status->fault)) pilot->plan.count = 0; /* it was driven blind */
    hp_scene scene = set_scene(pilot, state);
    hp_finding finding = predict(pilot, &scene, obstacles, obstacle_count, alone);
    bool brake = finding.fault != HP_FAULT_NONE;
    hp_plan_result result = {0};
    if (!brake) {
        result = pilot->planner->plan(pilot->planner_state, &scene, &pilot->proposal);
        finding = (hp_finding){.fault = result.found ? HP_FAULT_NONE : HP_FAULT_NO_PLAN};
        if (result.found && !result.checked) finding = hp_guard_check(&scene, &pilot->proposal);
    }
    hp_explain(status, finding, result.reason);
    status->fallback_cycles += finding.fault != HP_FAULT_NONE;
    if (finding.fault == HP_FAULT_NONE) {
        status->source = HP_SOURCE_PLANNER;
    } else if (keep_last_plan(pilot, &scene, brake)) {
        status->source = HP_SOURCE_LAST_PLAN;
    } else {
        hp_guard_emergency(&scene, &pilot->proposal);
        status->source = HP_SOURCE_EMERGENCY;
    }
    hp_trajectory_copy(&pilot->plan, &pilot->proposal);
}

static int64_t tracker_failures(const hp_pilot *pilot) {
    const hp_tracker_status *status = hp_tracker_get_status(pilot->tracker);
    return status->solver_failures + status->blind_steps;
}

static void note_progress(hp_pilot *pilot, const hp_state *state) {
    hp_frenet_point road = hp_reference_follow(
        &pilot->corridor.line, (hp_point){state->x, state->y}, pilot->status.progress);
    pilot->status.progress = road.s;
    pilot->status.line_offset = road.d;
    pilot->status.lateral_error = hp_tracker_get_status(pilot->tracker)->lateral_error;
}

hp_command hp_pilot_control(hp_pilot *pilot, const hp_state *state) {
    pilot->controlled = true;
    if (!accepts(pilot, state, false))
        state = pilot->monitor.started ? &pilot->monitor.reckoned : NULL;
    int64_t failures = tracker_failures(pilot);
    hp_command command = hp_tracker_step(pilot->tracker, state, &pilot->plan);
    if (state && pilot->plan.count > 0) {
        note_progress(pilot, state);
        if (tracker_failures(pilot) > failures && pilot->status.fault < HP_FAULT_BAD_STATE)
            brake_along_plan(pilot, state->time, (hp_finding){.fault = HP_FAULT_TRACKER});
    }
    /* Neither a reckoned state nor a failed tracker can be relied on to stop the vehicle. */
    if (is_fault_of_state(pilot->status.fault) || pilot->status.fault == HP_FAULT_TRACKER) {
        double forwards = command.reverse ? -1 : 1;
        command.accel =
            forwards * hp_min(forwards * command.accel, -hp_fault_brake(&pilot->vehicle));
    }
    hp_monitor_command(&pilot->monitor, command);
    return command;
}

bool hp_pilot_plan_is_due(const hp_pilot *pilot, double time) {
    const hp_pilot_settings *periods = &pilot->settings.pilot;
    double since = time - pilot->plan.points[0].time;
    return pilot->plan.count == 0 || is_fault_of_state(pilot->status.fault) || since < 0 ||
           since > periods->plan_period - periods->control_period / 2;
}

hp_command hp_pilot_step(hp_pilot *pilot, const hp_state *state, const hp_obstacle *obstacles,
                         int obstacle_count) {
    if (state && hp_pilot_plan_is_due(pilot, state->time))
        hp_pilot_plan(pilot, state, obstacles, obstacle_count);
    return hp_pilot_control(pilot, state);
}

void hp_pilot_set_recorder(hp_pilot *pilot, const hp_recorder *recorder) {
    pilot->recorder = recorder ? *recorder : (hp_recorder){0};
}
const hp_pilot_status *hp_pilot_get_status(const hp_pilot *pilot) { return &pilot->status; }
const hp_trajectory *hp_pilot_get_trajectory(const hp_pilot *pilot) { return &pilot->plan; }
size_t hp_pilot_memory(const hp_pilot *pilot) { return pilot->arena.bytes; }
const hp_setup *hp_pilot_setup(const hp_pilot *pilot) { return &pilot->setup; }
void *hp_pilot_planner_state(const hp_pilot *pilot) { return pilot->planner_state; }
const hp_prediction *hp_pilot_prediction(const hp_pilot *pilot) { return &pilot->prediction; }
const hp_tracker *hp_pilot_tracker(const hp_pilot *pilot) { return pilot->tracker; }
