#include "sim/referee.h"

#include <stdarg.h>
#include <stdio.h>

#include "world/mission.h"

static const double TIME_SLACK = 1e-6;    /* s */
static const double RESTING_SPEED = 0.05; /* m/s, scaled */

void hp_verdict_end(hp_verdict *verdict, hp_outcome outcome, const char *format, ...) {
    verdict->ended = true;
    verdict->outcome = outcome;
    va_list values;
    va_start(values, format);
    vsnprintf(verdict->reason, sizeof verdict->reason, format, values);
    va_end(values);
}

static double finish_tolerance(const hp_setup *setup) {
    return setup->settings->sim.finish_tolerance * setup->scale;
}

hp_referee hp_referee_make(const hp_setup *setup) {
    const hp_mission *mission = setup->mission;
    const hp_corridor *corridor = setup->corridor;
    hp_referee referee = {
        .setup = setup,
        .deadline = mission->goal_count ? -INFINITY : INFINITY,
        .opening = mission->start.time,
        .started_past_end =
            !mission->goal_count && !mission->laps && corridor->start >= corridor->finish,
        .rest_position = {mission->start.x, mission->start.y},
        .rest_time = mission->start.time,
        .progress_position = {mission->start.x, mission->start.y},
        .best_progress = corridor->start,
        .progress_time = mission->start.time,
        .last_time = mission->start.time,
    };
    for (int i = 0; i < mission->goal_count; i++) {
        const hp_range *time = &mission->goals[i].time;
        referee.deadline = hp_max(referee.deadline, time->set ? time->max : INFINITY);
        if (time->set) referee.opening = hp_max(referee.opening, time->min);
    }
    return referee;
}

static bool is_resting(const hp_setup *setup, const hp_state *state) {
    return fabs(state->speed) < RESTING_SPEED * setup->scale;
}

static void judge_goals(const hp_setup *setup, const hp_state *state, hp_verdict *verdict) {
    const hp_mission *mission = setup->mission;
    for (int i = 0; i < mission->goal_count && !verdict->ended; i++) {
        const hp_goal *goal = &mission->goals[i];
        if (!hp_goal_reached(goal, setup->map, state)) continue;
        if (goal->time.set && !goal->shape_count && !goal->lanelet_count)
            hp_verdict_end(verdict, HP_OUTCOME_GOAL, "drove for the set time");
        else if (mission->goal_count > 1)
            hp_verdict_end(verdict, HP_OUTCOME_GOAL, "reached goal %d of %d", i + 1,
                           mission->goal_count);
        else
            hp_verdict_end(verdict, HP_OUTCOME_GOAL, "reached the goal");
    }
}

static void judge_finish(const hp_setup *setup, const hp_moment *moment, hp_verdict *verdict) {
    const hp_corridor *corridor = setup->corridor;
    const hp_mission *mission = setup->mission;
    double shortfall = is_resting(setup, moment->state) ? finish_tolerance(setup) : 0;
    /* However short the path, the vehicle has to drive it. */
    shortfall = hp_min(shortfall, (corridor->finish - corridor->start) / 2);
    if (moment->road.s < corridor->finish - shortfall) return;
    if (!corridor->bounded && fabs(moment->road.d) > setup->vehicle->length) return;
    if (mission->laps > 0)
        hp_verdict_end(verdict, HP_OUTCOME_GOAL, "completed %d lap%s", mission->laps,
                       mission->laps == 1 ? "" : "s");
    else
        hp_verdict_end(verdict, HP_OUTCOME_GOAL, "reached the end of the %s",
                       mission->path_count ? "path" : "road");
}

static void follow_motion(hp_referee *referee, const hp_moment *moment) {
    const hp_setup *setup = referee->setup;
    const hp_state *state = moment->state;
    hp_point position = {state->x, state->y};
    bool early = state->time < referee->opening;
    if (early || moment->traffic_moves || moment->waits_lawfully ||
        hp_distance(position, referee->rest_position) > setup->vehicle->length / 50) {
        referee->rest_position = position;
        referee->rest_time = state->time;
    }
    /* A lawful wait only stops the clock, or a light's every cycle would hide a stall. */
    if (moment->waits_lawfully) referee->progress_time += state->time - referee->last_time;
    referee->last_time = state->time;
    /* Off the road the planner may take another route, so getting anywhere else counts. */
    bool elsewhere = hp_corridor_is_off_road(setup->corridor) &&
                     hp_distance(position, referee->progress_position) > 5 * setup->vehicle->length;
    if (early || elsewhere ||
        moment->road.s > referee->best_progress + setup->vehicle->length / 4) {
        referee->progress_position = position;
        referee->best_progress = moment->road.s;
        referee->progress_time = state->time;
    }
}

static void time_out(const hp_moment *moment, const char *what, double seconds,
                     hp_verdict *verdict) {
    const char *why = moment->pilot_reason;
    hp_verdict_end(verdict, HP_OUTCOME_TIMEOUT, "%s %g s%s%s", what, seconds, *why ? ": " : "",
                   why);
}

static void judge_time(const hp_referee *referee, const hp_moment *moment, hp_verdict *verdict) {
    const hp_sim_settings *limits = &referee->setup->settings->sim;
    double now = moment->state->time + TIME_SLACK;
    if (moment->goals_count &&
        moment->state->time + moment->look_period > referee->deadline + TIME_SLACK)
        time_out(moment, "no goal was reached by its deadline at", referee->deadline, verdict);
    else if (now - referee->setup->mission->start.time >= limits->max_duration)
        time_out(moment, "the run reached sim.max_duration,", limits->max_duration, verdict);
    else if (isfinite(referee->deadline))
        return;
    else if (now - referee->rest_time >= limits->standstill_time)
        time_out(moment, "stood still for", limits->standstill_time, verdict);
    else if (now - referee->progress_time >= limits->stall_time)
        time_out(moment, "got no further for", limits->stall_time, verdict);
}

void hp_referee_judge(hp_referee *referee, const hp_moment *moment, hp_verdict *verdict) {
    const hp_setup *setup = referee->setup;
    referee->vias_passed = hp_pass_vias(setup->mission, setup->vehicle, referee->vias_passed,
                                        (hp_point){moment->state->x, moment->state->y});
    follow_motion(referee, moment);
    if (referee->started_past_end) {
        if (is_resting(setup, moment->state))
            hp_verdict_end(verdict, HP_OUTCOME_TIMEOUT,
                           "stopped: the vehicle started past the end of its %s",
                           setup->mission->path_count ? "path" : "road");
    } else if (moment->goals_count && referee->vias_passed == setup->mission->via_count) {
        if (setup->mission->goal_count)
            judge_goals(setup, moment->state, verdict);
        else
            judge_finish(setup, moment, verdict);
    }
    if (!verdict->ended) judge_time(referee, moment, verdict);
}
