/* A planning cycle: monitor, predict, rules, plan and guard. Tracking is in control.c. */
#include "pilot/explain.h"
#include "pilot/parts.h"
#include "plan/guard/guard.h"
#include "world/mission.h"

/* Between cycles while a search for a route is unfinished, s. */
static const double search_period = 0.02;

/* A new plan continues the last one, so that replanning cannot hide tracking error. */
static bool continues_plan(const hp_pilot *pilot, const hp_state *state, hp_waypoint *due) {
    const hp_supervisor *planning = &pilot->planning;
    const hp_pilot_settings *limits = &pilot->settings.pilot;
    bool driven_by_hand =
        planning->status.disengaged || planning->status.overridden || pilot->just_engaged;
    if (planning->plan.count == 0 || driven_by_hand) return false;
    hp_deviation off = hp_trajectory_deviation(&planning->plan, &pilot->vehicle, state);
    *due = off.due;
    return fabs(off.lateral) < limits->restart_lateral * pilot->setup.scale &&
           fabs(off.along) < limits->restart_along * pilot->setup.scale &&
           fabs(state->speed - off.due.speed) < limits->restart_speed;
}

static hp_scene set_scene(hp_pilot *pilot, const hp_state *state) {
    hp_scene scene = {.setup = &pilot->setup,
                      .measured = state,
                      .overruled = pilot->planning.status.source != HP_SOURCE_PLANNER,
                      .frenet_shift = pilot->frenet_shift,
                      .work_spent = hp_pilot_routing_work(pilot),
                      .prediction = &pilot->prediction,
                      .constraints = &pilot->constraints,
                      .recorder = &pilot->recorder};
    if (continues_plan(pilot, state, &scene.start))
        scene.previous = &pilot->planning.plan;
    else
        scene.start = hp_waypoint_from_state(state, &pilot->vehicle);
    scene.frenet =
        hp_reference_follow(&pilot->task.corridor.line, hp_waypoint_position(&scene.start),
                            pilot->planning.status.progress);
    /* Far from the origin, doubles carry noise that could tip a choice between candidates. */
    scene.frenet.s = round(scene.frenet.s * 4096) / 4096;
    return scene;
}

/* Gives what is wrong with the obstacles. */
static hp_finding predict(hp_pilot *pilot, const hp_scene *scene, const hp_obstacle *obstacles,
                          int count, bool alone) {
    const hp_corridor *corridor = &pilot->task.corridor;
    double cruise = hp_corridor_section(corridor, scene->frenet.s)->cruise;
    hp_prediction_input input = {.mode = pilot->mode,
                                 .map = pilot->setup.map,
                                 .line = &corridor->line,
                                 .vehicle = &pilot->vehicle,
                                 .start = &scene->start,
                                 .start_s = scene->frenet.s,
                                 .top_speed = 1.3 * hp_max(scene->start.speed, cruise),
                                 .obstacles = obstacles,
                                 .obstacle_count = count,
                                 .far_sight = corridor->has_oncoming_lane,
                                 .memory_time = alone ? 0 : pilot->settings.pilot.obstacle_memory};
    hp_finding finding = hp_monitor_obstacles(&pilot->planning.monitor, &input);
    input.sift = finding.fault == HP_FAULT_BAD_OBSTACLE;
    input.clock_ahead = finding.fault == HP_FAULT_OBSTACLE_CLOCK;
    hp_pilot_sense(pilot, scene, &input);
    hp_predict(&pilot->prediction, &input);
    pilot->planning.status.dropped = pilot->prediction.dropped;
    if (finding.fault == HP_FAULT_NONE && hp_monitor_is_overwhelmed(scene))
        finding.fault = HP_FAULT_OBSTACLE_CAPACITY;
    return finding;
}

/* With a fault in the obstacles, what is left of the last plan is the path to brake along. */
static bool keep_last_plan(hp_pilot *pilot, const hp_scene *scene, bool brake) {
    hp_trajectory *proposal = &pilot->planning.spare;
    if (!brake)
        return pilot->planning.status.source != HP_SOURCE_EMERGENCY &&
               hp_guard_rest_of_plan(scene, proposal);
    if (!scene->previous) return false;
    hp_brake_along(scene->previous, &pilot->vehicle, scene->start.time, proposal);
    hp_fault fault = hp_guard_check(scene, proposal).fault;
    return fault != HP_FAULT_COLLISION && fault != HP_FAULT_OFF_ROAD;
}

static void plan_and_guard(hp_pilot *pilot, const hp_scene *scene, hp_finding finding) {
    const hp_planner *planner = pilot->planner;
    hp_pilot_status *status = &pilot->planning.status;
    hp_trajectory *proposal = &pilot->planning.spare;
    bool brake = finding.fault != HP_FAULT_NONE;
    hp_plan_result result = {0};
    if (!brake) {
        result = planner->plan(pilot->planner_state, scene, proposal);
        pilot->frenet_shift = (hp_frenet_point){0, 0};
        finding = (hp_finding){.fault = result.found ? HP_FAULT_NONE : HP_FAULT_NO_PLAN};
        if (result.found && !result.checked) finding = hp_guard_check(scene, proposal);
    }
    status->searching =
        hp_pilot_has_route_work(pilot) ||
        (!brake && planner->is_searching && planner->is_searching(pilot->planner_state));
    hp_explain(status, finding, result.reason);
    status->fallback_cycles += finding.fault != HP_FAULT_NONE;
    if (finding.fault == HP_FAULT_NONE) {
        status->source = HP_SOURCE_PLANNER;
    } else if (keep_last_plan(pilot, scene, brake)) {
        status->source = HP_SOURCE_LAST_PLAN;
    } else {
        hp_guard_emergency(scene, proposal);
        status->source = HP_SOURCE_EMERGENCY;
    }
    hp_trajectory_copy(&pilot->planning.plan, proposal);
}

/* A control thread may have been given a newer state since the planning thread took its own. */
static const hp_state *newest_state(const hp_pilot *pilot, const hp_state *state) {
    const hp_input_monitor *monitor = &pilot->planning.monitor;
    if (!pilot->handover || !monitor->started || !state) return state;
    double behind = monitor->trusted.time - state->time;
    return behind > 0 && behind < HP_OLDEST_STATE ? &monitor->trusted : state;
}

static void cycle(hp_pilot *pilot, double now, const hp_state *measured,
                  const hp_obstacle *obstacles, int obstacle_count) {
    hp_supervisor *planning = &pilot->planning;
    /* A caller that only plans may ask about one situation after another. */
    bool alone = !pilot->controlled;
    pilot->controlled = false;
    planning->status.cycles++;
    hp_state state;
    if (!hp_supervisor_accepts(planning, measured, now, alone, &state)) {
        planning->status.fallback_cycles++;
        return;
    }
    if (hp_is_fault_of_state(planning->status.fault)) planning->plan.count = 0; /* driven blind */
    hp_pilot_stamp_lights(pilot, state.time);
    pilot->vias_passed = hp_pass_vias(&pilot->task.mission, &pilot->vehicle, pilot->vias_passed,
                                      (hp_point){state.x, state.y});
    hp_pilot_work_on_route(pilot, state.time);
    hp_scene scene = set_scene(pilot, &state);
    hp_finding finding = predict(pilot, &scene, obstacles, obstacle_count, alone);
    hp_apply_rules(&pilot->setup, &scene.start, scene.frenet, &pilot->prediction,
                   &pilot->rule_memory, &pilot->constraints);
    plan_and_guard(pilot, &scene, finding);
    hp_pilot_watch_goal(pilot, scene.frenet);
    pilot->just_engaged = false;
}

void hp_pilot_plan_at(hp_pilot *pilot, double now, const hp_state *state,
                      const hp_obstacle *obstacles, int obstacle_count) {
    hp_pilot_read_reports(pilot);
    /* First, so that a cycle that crashes can be replayed too. */
    hp_pilot_log(pilot, &(hp_log_record){.kind = HP_LOG_PLAN,
                                         .call = {.now = now,
                                                  .has_state = state != NULL,
                                                  .state = state ? *state : (hp_state){0}},
                                         .obstacles = obstacles,
                                         .obstacle_count = obstacle_count,
                                         .with_futures = pilot->mode == HP_PREDICT_RECORDED});
    hp_pilot_flush_log(pilot);
    cycle(pilot, now, newest_state(pilot, state), obstacles, obstacle_count);
    hp_pilot_post_plan(pilot);
}

bool hp_pilot_plan_is_due(const hp_pilot *pilot, double time) {
    const hp_supervisor *planning = &pilot->planning;
    const hp_pilot_settings *periods = &pilot->settings.pilot;
    double since = time - planning->plan.points[0].time;
    double period = planning->status.searching ? hp_min(periods->plan_period, search_period)
                                               : periods->plan_period;
    return planning->plan.count == 0 || pilot->just_engaged ||
           hp_is_fault_of_state(planning->status.fault) || since < 0 ||
           since > period - periods->control_period / 2;
}

hp_command hp_pilot_step_at(hp_pilot *pilot, double now, const hp_state *state,
                            const hp_obstacle *obstacles, int obstacle_count) {
    if (state && hp_pilot_plan_is_due(pilot, now > state->time ? now : state->time))
        hp_pilot_plan_at(pilot, now, state, obstacles, obstacle_count);
    return hp_pilot_control_at(pilot, now, state);
}

void hp_pilot_plan(hp_pilot *pilot, const hp_state *state, const hp_obstacle *obstacles,
                   int obstacle_count) {
    hp_pilot_plan_at(pilot, NAN, state, obstacles, obstacle_count);
}

hp_command hp_pilot_step(hp_pilot *pilot, const hp_state *state, const hp_obstacle *obstacles,
                         int obstacle_count) {
    return hp_pilot_step_at(pilot, NAN, state, obstacles, obstacle_count);
}
