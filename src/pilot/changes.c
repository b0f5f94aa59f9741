/* Changes of mission, map, speed, settings, lights and engagement. Each either succeeds whole, or
 * leaves the pilot as it was. */
#include "math/error.h"
#include "pilot/carry_over.h"
#include "pilot/parts.h"
#include "route/corridor_bounds.h"
#include "world/mission.h"

static const hp_map open_ground;

/* A halt is given this long to begin, s. */
static const double halting_delay = 1;

/* A goal that asks for more than this share of drive.decel is given up. */
static const double firmest_share = 1.5;

static double halting_distance(const hp_pilot *pilot, double speed) {
    return speed * (halting_delay + speed / (2 * HP_SLOWING_SHARE * pilot->settings.drive.decel));
}

static const hp_state *present_state(const hp_pilot *pilot) {
    const hp_input_monitor *monitor = &pilot->planning.monitor;
    return monitor->started ? &monitor->reckoned : &pilot->task.mission.start;
}

/* All but the corridor. */
static hp_status fill_task(hp_task *task, const hp_map *map, const hp_mission *mission,
                           hp_arena *arena, hp_error *error) {
    *task = (hp_task){.given_map = map};
    HP_TRY(hp_mission_copy(&task->mission, mission, map, arena, error));
    task->map = *hp_mission_map(&task->mission, map);
    task->light_reports = HP_NEW(arena, hp_light_report, map->light_count);
    return arena->failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
}

hp_status hp_pilot_begin_task(hp_pilot *pilot, const hp_map *map, const hp_mission *mission,
                              hp_error *error) {
    hp_task *task = &pilot->task;
    HP_TRY(fill_task(task, map ? map : &open_ground, mission, &pilot->arena, error));
    HP_TRY(hp_build_corridor(&task->map, &task->mission, &pilot->vehicle, &pilot->settings,
                             &pilot->arena, &task->corridor, error));
    pilot->setup.light_reports = task->light_reports;
    task->end = task->corridor.end;
    task->end_reason = task->corridor.end_reason;
    pilot->planning.status.progress = task->corridor.start;
    return HP_OK;
}

/* Works out the corridor's speeds, so that they lead from the speed at the last change to the new
 * one, or to a halt. */
static void set_speeds(hp_pilot *pilot) {
    hp_task *task = &pilot->task;
    hp_corridor *corridor = &task->corridor;
    double from = pilot->speed_change.s;
    double speed = pilot->speed_change.speed;
    double decel = HP_SLOWING_SHARE * pilot->settings.drive.decel;
    double halt = from + halting_distance(pilot, speed);
    bool halts = pilot->setup.halted && halt < task->end;
    corridor->end = halts ? halt : task->end;
    corridor->end_reason = halts ? "the cruising speed is 0" : task->end_reason;
    hp_corridor_set_speeds(&task->map, &task->mission, &pilot->vehicle, &pilot->settings, corridor);
    if (hp_corridor_is_off_road(corridor) && pilot->planner->is_searching) return;
    for (int i = hp_reference_index(&corridor->line, from); i < corridor->line.count; i++) {
        hp_section *section = &corridor->sections[i];
        double squared = hp_square(speed) - 2 * decel * (i * corridor->line.spacing - from);
        if (squared <= 0) break;
        section->cruise =
            hp_maxf(section->cruise, hp_minf((float)sqrt(squared), section->safe_speed));
    }
}

/* ---- Replacing the task ---- */

typedef struct change {
    const hp_map *map;          /* NULL if it stays */
    const hp_mission *mission;  /* likewise */
    const hp_lane_route *found; /* within a cycle, by pilot->rerouting; else NULL */
} change;

hp_status hp_pilot_renew_planner(hp_pilot *pilot, hp_error *error) {
    pilot->setup.revision++;
    pilot->constraints.reroute = NULL;
    if (!pilot->planner->renew) return HP_OK;
    hp_status status =
        pilot->planner->renew(pilot->planner_state, &pilot->setup, &pilot->arena, error);
    pilot->arena.failed = false;
    return status;
}

hp_routing hp_pilot_routing(hp_pilot *pilot) {
    return (hp_routing){.setup = &pilot->setup,
                        .progress = pilot->planning.status.progress,
                        .state = present_state(pilot),
                        .map = &pilot->task.map,
                        .mission = &pilot->task.mission,
                        .vias_passed = pilot->vias_passed,
                        .planner_routes = pilot->planner->is_searching != NULL,
                        .work = &pilot->routing_work};
}

static void set_corridor(hp_task *task, const hp_corridor *corridor) {
    task->corridor = *corridor;
    task->end = corridor->end;
    task->end_reason = corridor->end_reason;
}

static hp_status prepare_task(hp_pilot *pilot, change what, hp_arena *arena, hp_task *task,
                              hp_error *error) {
    const hp_task *old = &pilot->task;
    const hp_map *map = what.map ? what.map : old->given_map;
    hp_mission mission = what.mission ? *what.mission : old->mission;
    if (what.mission) {
        mission.start = *present_state(pilot);
        if (mission.cruise_speed == 0) mission.cruise_speed = old->mission.cruise_speed;
    } else if (what.map && !hp_carry_goals(&mission, old->given_map, map, arena)) {
        return HP_OUT_OF_MEMORY(error);
    }
    HP_TRY(fill_task(task, map, &mission, arena, error));
    if (!what.map && !what.mission)
        task->map.closed = what.found ? pilot->rerouting.map.closed : old->map.closed;
    hp_carry_lights(old->given_map, old->light_reports, map, task->light_reports);
    hp_routing routing = hp_pilot_routing(pilot);
    routing.map = &task->map;
    routing.mission = &task->mission;
    routing.is_new_mission = what.mission != NULL;
    routing.keeps_lane = !what.mission;
    if (what.mission) routing.vias_passed = 0;
    hp_lane_route found;
    if (what.found) {
        found = *what.found;
        if (found.goal) found.goal = task->mission.goals + (found.goal - old->mission.goals);
        routing.found = &found;
    }
    hp_routed routed;
    HP_TRY(hp_route_anew(&routing, arena, &routed, error));
    task->map.live = old->map.live; /* only now, since a corridor outlasts what the sensors see */
    set_corridor(task, &routed.corridor);
    task->job = routed.job;
    return HP_OK;
}

static void give_up_goal(hp_pilot *pilot, const char *reason) {
    hp_task *task = &pilot->task;
    double halt =
        pilot->planning.status.progress + halting_distance(pilot, present_state(pilot)->speed);
    task->corridor.goal = hp_open_goal(NULL);
    task->end = hp_min(task->end, halt);
    task->end_reason = reason;
}

/* A goal that is too near to slow down for is no reason to brake hard. The vehicle halts beyond it.
 * One with a deadline is left to the planner, which weighs it. */
static void give_up_near_goal(hp_pilot *pilot) {
    hp_task *task = &pilot->task;
    const hp_corridor_goal *goal = &task->corridor.goal;
    double s = pilot->planning.status.progress;
    double speed = present_state(pilot)->speed;
    if (!goal->has_place || isfinite(goal->time_max) || speed <= goal->speed_max ||
        hp_corridor_is_off_road(&task->corridor))
        return;
    double decel = firmest_share * pilot->settings.drive.decel;
    if (s + (hp_square(speed) - hp_square(goal->speed_max)) / (2 * decel) <= goal->s_max) return;
    give_up_goal(pilot, "the goal was too near to slow down for");
}

void hp_pilot_watch_goal(hp_pilot *pilot, hp_frenet_point at) {
    const hp_corridor *corridor = &pilot->task.corridor;
    const hp_corridor_goal *goal = &corridor->goal;
    if (!goal->has_place || isfinite(goal->time_max) || at.s < goal->s_min ||
        hp_corridor_is_off_road(corridor))
        return;
    pilot->has_met_goal |= hp_outside(at.d, goal->d_min, goal->d_max) == 0;
    if (pilot->has_met_goal || at.s < goal->s_max + pilot->vehicle.length / 2) return;
    give_up_goal(pilot, "the vehicle has passed beside the goal");
    set_speeds(pilot);
    pilot->setup.revision++;
    pilot->constraints.reroute = pilot->task.end_reason;
}

static void note_speed_change(hp_pilot *pilot, bool halted) {
    pilot->setup.halted = halted;
    pilot->speed_change.s = pilot->planning.status.progress;
    pilot->speed_change.speed = hp_max(present_state(pilot)->speed, 0);
}

/* Moves what is measured along the old corridor over to the new one. */
static void relocate(hp_pilot *pilot, const hp_corridor *old, bool same_line) {
    hp_pilot_status *status = &pilot->planning.status;
    const hp_state *state = present_state(pilot);
    hp_frenet_point before =
        hp_reference_follow(&old->line, (hp_point){state->x, state->y}, status->progress);
    if (!same_line) status->progress = pilot->task.corridor.start;
    hp_pilot_note_progress(pilot, state);
    pilot->speed_change.s += status->progress - before.s;
    pilot->frenet_shift.s += status->progress - before.s;
    pilot->frenet_shift.d += status->line_offset - before.d;
}

/* Puts a task that is ready in place of the present one, unless the planner refuses it. */
static hp_status switch_task(hp_pilot *pilot, const hp_task *task, change what, bool same_line,
                             hp_error *error) {
    hp_task old_task = pilot->task;
    hp_setup old_setup = pilot->setup;
    pilot->task = *task;
    pilot->setup.light_reports = task->light_reports;
    pilot->setup.map_revision += what.map != NULL;
    pilot->setup.mission_revision += what.mission != NULL;
    hp_status status = hp_pilot_renew_planner(pilot, error);
    if (status != HP_OK) {
        pilot->task = old_task;
        pilot->setup = old_setup;
        return status;
    }
    relocate(pilot, &old_task.corridor, same_line);
    if (what.mission) pilot->vias_passed = 0;
    if (what.mission) pilot->has_met_goal = false;
    if (what.mission && what.mission->cruise_speed > 0) note_speed_change(pilot, false);
    give_up_near_goal(pilot);
    set_speeds(pilot);
    return HP_OK;
}

static hp_status replace_task(hp_pilot *pilot, change what, hp_error *error) {
    hp_arena arena = hp_pool_pair_begin(&pilot->task_memory, !what.found);
    if (!what.found) {
        pilot->routing_work = hp_cycle_allowance(&pilot->settings);
        pilot->routing_allowance = pilot->routing_work.left;
    }
    hp_task task;
    HP_TRY(prepare_task(pilot, what, &arena, &task, error));
    HP_TRY(switch_task(pilot, &task, what, !what.mission && task.mission.path_count > 0, error));
    hp_pool_pair_commit(&pilot->task_memory);
    pilot->rerouting.search = NULL;
    if (!what.found) hp_pilot_reserve_routing(pilot);
    return HP_OK;
}

hp_status hp_pilot_take_route(hp_pilot *pilot, const hp_lane_route *route) {
    return replace_task(pilot, (change){.found = route}, NULL);
}

hp_status hp_pilot_take_corridor(hp_pilot *pilot, const hp_corridor *whole) {
    hp_task task = pilot->task;
    set_corridor(&task, whole);
    return switch_task(pilot, &task, (change){0}, true, NULL);
}

/* ---- Speed and settings ---- */

static hp_status set_speed(hp_pilot *pilot, double speed, hp_error *error) {
    if (!(speed >= 0 && isfinite(speed)))
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "the cruising speed must be finite and 0 or more, not %g", speed);
    double *cruise = &pilot->task.mission.cruise_speed;
    if (pilot->setup.halted ? speed == 0 : speed > 0 && speed == *cruise) return HP_OK;
    if (speed > 0) *cruise = speed;
    note_speed_change(pilot, speed == 0);
    set_speeds(pilot);
    pilot->setup.revision++;
    return HP_OK;
}

static hp_status set_settings(hp_pilot *pilot, const hp_settings *settings, hp_error *error) {
    if (!settings) return HP_FAIL(error, HP_ERROR_ARGUMENT, "hp_pilot_set_settings needs settings");
    HP_TRY(hp_settings_check(settings, error));
    HP_TRY(hp_check_fixed_settings(&pilot->settings, settings, pilot->planner, error));
    hp_settings old = pilot->settings;
    pilot->settings = *settings;
    hp_status status = replace_task(pilot, (change){0}, error);
    if (status != HP_OK) pilot->settings = old;
    pilot->setup.isa = hp_isa_choose((hp_isa)pilot->settings.pilot.vector);
    return status;
}

/* ---- Lights ---- */

static hp_status set_light(hp_pilot *pilot, int index, hp_light_color color, hp_error *error) {
    int count = pilot->task.given_map->light_count;
    if (index < 0 || index >= count)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "there is no light %d; the map has %d", index,
                       count);
    if ((unsigned)color > HP_LIGHT_RED_YELLOW)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "%d is not an hp_light_color", (int)color);
    pilot->task.light_reports[index] = (hp_light_report){true, color, NAN};
    pilot->has_unstamped_lights = true;
    return HP_OK;
}

void hp_pilot_stamp_lights(hp_pilot *pilot, double time) {
    for (int i = 0; i < pilot->task.given_map->light_count && pilot->has_unstamped_lights; i++)
        if (isnan(pilot->task.light_reports[i].time)) pilot->task.light_reports[i].time = time;
    pilot->has_unstamped_lights = false;
}

/* ---- The public calls, each with its record in the log ---- */

hp_status hp_pilot_set_mission(hp_pilot *pilot, const hp_mission *mission, hp_error *error) {
    if (!mission) return HP_FAIL(error, HP_ERROR_ARGUMENT, "hp_pilot_set_mission needs a mission");
    hp_error why;
    hp_log_record record = {.kind = HP_LOG_MISSION, .pilot.mission = *mission};
    return hp_pilot_log_change(
        pilot, &record, replace_task(pilot, (change){.mission = mission}, &why), &why, error);
}

hp_status hp_pilot_set_map(hp_pilot *pilot, const hp_map *map, hp_error *error) {
    hp_error why;
    change what = {.map = map ? map : &open_ground};
    hp_log_record record = hp_map_record(what.map);
    return hp_pilot_log_change(pilot, &record, replace_task(pilot, what, &why), &why, error);
}

hp_status hp_pilot_set_speed(hp_pilot *pilot, double speed, hp_error *error) {
    hp_error why;
    hp_log_record record = {.kind = HP_LOG_SPEED, .speed = speed};
    return hp_pilot_log_change(pilot, &record, set_speed(pilot, speed, &why), &why, error);
}

hp_status hp_pilot_set_settings(hp_pilot *pilot, const hp_settings *settings, hp_error *error) {
    hp_error why;
    hp_log_record record = {.kind = HP_LOG_SETTINGS, .pilot.settings = settings};
    return hp_pilot_log_change(pilot, &record, set_settings(pilot, settings, &why), &why, error);
}

hp_status hp_pilot_set_light(hp_pilot *pilot, int index, hp_light_color color, hp_error *error) {
    hp_error why;
    hp_log_record record = {.kind = HP_LOG_LIGHT, .light = index, .color = color};
    return hp_pilot_log_change(pilot, &record, set_light(pilot, index, color, &why), &why, error);
}

void hp_pilot_engage(hp_pilot *pilot, bool engaged) {
    hp_pilot_status *status = &pilot->planning.status;
    if (engaged != status->disengaged) return;
    hp_pilot_log(pilot, &(hp_log_record){.kind = HP_LOG_ENGAGE, .engaged = engaged});
    status->disengaged = !engaged;
    pilot->just_engaged = engaged;
}
