#include "sim/loop.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "math/error.h"
#include "sim/clock.h"
#include "sim/cosim.h"
#include "sim/lidar.h"
#include "sim/list.h"
#include "sim/plant.h"
#include "sim/record.h"
#include "sim/scoring.h"
#include "sim/sensor.h"
#include "sim/traffic.h"

static const double SAME_TIME = 1e-7; /* s */
static const double MIN_MOVE = 1e-3;  /* s */

typedef struct loop {
    hp_run *run;
    const hp_run_options *options;
    const hp_run_observer *observer;
    hp_arena arena;
    hp_pilot *pilot;
    const hp_map *pilot_map;
    hp_cosim *cosim; /* the scenario's */
    hp_plant *plant; /* NULL under the ideal tracker */
    hp_traffic *traffic;
    hp_sensor sensor;
    hp_map *bare_map; /* the pilot's, if it does not know the walls */
    hp_point *scan;   /* NULL with no lidar */
    hp_change_script script;
    hp_scoring scoring;
    hp_state state; /* the truth */
    hp_command command;
    bool with_futures;
    /* Times are products of these counts, so that no error builds up. */
    int control_steps;
    double next_file_step; /* of a CommonRoad file */
    double *control_ms;
    hp_pilot_status last_status;
    bool told_of_fallback; /* by the pilot, in this cycle */
    bool cancelled, out_of_memory;
} loop;

/* ---- The record ---- */

static void *keep(loop *self, void *item) {
    if (!item) self->out_of_memory = true;
    return item;
}

static void record_sample(loop *self) {
    hp_sample *sample = keep(self, HP_APPEND(self->run->samples, self->run->sample_count));
    if (!sample) return;
    *sample = self->scoring.sample;
    sample->steer_command = self->command.steer;
    sample->accel_command = self->command.accel;
    sample->source = self->last_status.source;
    const hp_vehicle *vehicle = &self->run->config.vehicle;
    const hp_trajectory *plan = self->pilot ? hp_pilot_get_trajectory(self->pilot) : NULL;
    hp_waypoint due = plan && plan->count > 0
                          ? hp_trajectory_at(plan, vehicle, sample->time)
                          : (hp_waypoint){.speed = NAN, .accel = NAN, .curvature = NAN};
    sample->planned_speed = due.speed;
    sample->planned_accel = due.accel;
    sample->planned_steer = hp_steer_for(vehicle, due.curvature);
}

static void record_traffic(loop *self) {
    const hp_body *bodies = NULL;
    int count = self->options->skip_traffic ? 0 : hp_traffic_bodies(self->traffic, &bodies);
    for (int i = 0; i < count; i++) {
        hp_traffic_sample *row =
            keep(self, HP_APPEND(self->run->traffic, self->run->traffic_count));
        const hp_obstacle_pose *at = &bodies[i].pose;
        if (!row) return;
        *row = (hp_traffic_sample){
            self->state.time, (double)bodies[i].id, at->x,     at->y,         at->yaw,
            at->speed,        at->length,           at->width, bodies[i].type};
    }
}

static void record_solution(loop *self) {
    hp_state *state = keep(self, HP_APPEND(self->run->solution, self->run->solution_count));
    if (state) *state = self->state;
    self->next_file_step++;
}

static void record_event(void *user, double time, const char *kind, const char *reason) {
    loop *self = user;
    if (strcmp(kind, "fallback") == 0) self->told_of_fallback = true;
    if (!hp_record_event(self->run, time, kind, "%s", reason ? reason : ""))
        self->out_of_memory = true;
}

static void record_cycle(loop *self, double plan_ms) {
    const hp_pilot_status *status = hp_pilot_get_status(self->pilot);
    hp_cycle *cycle = keep(self, HP_APPEND(self->run->cycles, self->run->cycle_count));
    if (cycle) *cycle = (hp_cycle){self->state.time, plan_ms, status->source, status->fault};
    if (status->source != HP_SOURCE_PLANNER) {
        self->run->summary.fallback_cycles++;
        if (status->source != self->last_status.source && !self->told_of_fallback)
            record_event(self, self->state.time, "fallback", status->reason);
    } else if (*status->reason && !*self->last_status.reason) {
        record_event(self, self->state.time, status->dropped ? "obstacles dropped" : "stopping",
                     status->reason);
    }
    self->last_status = *status;
    self->told_of_fallback = false;
    record_traffic(self);
}

/* ---- The stages of a step ---- */

static void forward_mark(void *user, const hp_mark *mark) {
    const hp_run_observer *observer = ((loop *)user)->observer;
    observer->draw(observer->user, mark);
}

static void scan(loop *self, const hp_state *measured) {
    const hp_body *bodies = NULL;
    int count = hp_traffic_bodies(self->traffic, &bodies);
    count =
        hp_scan(&self->sensor, self->run->map, bodies, count, &self->state, measured, self->scan);
    self->out_of_memory |= hp_pilot_update_points(self->pilot, self->scan, count, NULL) != HP_OK;
}

static void plan(loop *self, const hp_state *measured) {
    const hp_run_observer *observer = self->observer;
    int cycle = self->run->cycle_count;
    bool draws = observer->before_cycle && observer->before_cycle(observer->user, cycle);
    hp_recorder recorder = {draws && observer->draw ? forward_mark : NULL, record_event, self};
    hp_pilot_set_recorder(self->pilot, &recorder);
    hp_obstacle *obstacles = NULL;
    int count = hp_traffic_perceive(self->traffic, self->with_futures, &obstacles);
    count = hp_sense_obstacles(&self->sensor, &self->state, obstacles, count);
    if (self->cosim) hp_cosim_show_lights(self->cosim, &self->state, self->pilot);
    if (!self->sensor.settings->known_obstacles) count = 0;
    if (self->scan) scan(self, measured);

    double started = hp_clock();
    hp_pilot_plan(self->pilot, measured, obstacles, count);
    record_cycle(self, 1e3 * (hp_clock() - started));

    if (observer->after_cycle) observer->after_cycle(observer->user, cycle, self->pilot);
    const hp_run_options *options = self->options;
    self->cancelled |= options->proceed && !options->proceed(options->user, self->state.time);
}

static void control(loop *self, const hp_state *measured) {
    double *milliseconds = keep(self, HP_APPEND(self->control_ms, self->control_steps));
    double started = hp_clock();
    self->command = hp_pilot_control(self->pilot, measured);
    if (self->script.driver) self->command = *self->script.driver;
    if (milliseconds) *milliseconds = 1e3 * (hp_clock() - started);
}

static hp_state state_on_plan(const loop *self, double time) {
    const hp_vehicle *vehicle = &self->run->config.vehicle;
    hp_waypoint at = hp_trajectory_at(hp_pilot_get_trajectory(self->pilot), vehicle, time);
    double yaw_rate = at.speed * at.curvature;
    return (hp_state){.x = at.x,
                      .y = at.y,
                      .yaw = at.yaw,
                      .speed = at.speed,
                      .lateral_speed = vehicle->rear_axle * yaw_rate,
                      .yaw_rate = yaw_rate,
                      .steer = hp_steer_for(vehicle, at.curvature),
                      .accel = at.accel};
}

static void fetch_frame(loop *self) {
    if (!self->cosim || self->cancelled) return;
    hp_status status = hp_cosim_advance(self->cosim, &self->state, self->pilot, NULL);
    self->cancelled = status == HP_ERROR_CANCELLED;
    self->out_of_memory |= status == HP_ERROR_MEMORY;
}

static void move_to(loop *self, double time) {
    self->state = self->plant ? hp_plant_step(self->plant, self->command, time - self->state.time)
                              : state_on_plan(self, time);
    self->state.time = time;
    fetch_frame(self);
    const hp_trajectory *plan = hp_pilot_get_trajectory(self->pilot);
    const hp_waypoint *aim = &plan->points[hp_maxi(plan->count - 1, 0)];
    hp_traffic_step(self->traffic,
                    &(hp_ego_view){&self->state, &self->run->config.vehicle, {aim->x, aim->y}});
}

static void score(loop *self, bool goals_count, double look_period) {
    const hp_body *bodies = NULL;
    int count = hp_traffic_bodies(self->traffic, &bodies);
    hp_moment moment = {
        .state = &self->state, .goals_count = goals_count, .look_period = look_period};
    moment.goals_count &= !hp_mission_is_to_come(&self->script);
    moment.waits_lawfully = self->script.done < self->script.count;
    hp_score_step(&self->scoring, moment, bodies, count);
}

/* `end`, or sooner if the vehicle could jump over something, or past a goal's time window. */
static double next_stop(const loop *self, double end) {
    const hp_run_config *config = &self->run->config;
    double now = self->state.time;
    double longest = hp_max(config->vehicle.length / 2 / fabs(self->state.speed), MIN_MOVE);
    double time = end - now > 2 * longest ? now + longest : end;
    for (int i = 0; i < config->mission.goal_count; i++) {
        const hp_range *window = &config->mission.goals[i].time;
        if (window->set && window->min > now + SAME_TIME && window->min < time + SAME_TIME)
            time = window->min;
    }
    return time;
}

/* To the next control step, stopping to score at each time step of a CommonRoad file too. */
static void advance(loop *self) {
    const hp_run_config *config = &self->run->config;
    double period = config->settings.pilot.control_period;
    double file_step = self->run->scenario->commonroad.time_step;
    double end = config->mission.start.time + self->control_steps * period;
    while (self->state.time < end - SAME_TIME && !self->scoring.verdict.ended) {
        double time = next_stop(self, end);
        bool at_file_step = file_step > 0 && self->next_file_step * file_step < time + SAME_TIME;
        move_to(self, at_file_step ? self->next_file_step * file_step : time);
        if (at_file_step) record_solution(self);
        score(self, at_file_step || file_step <= 0, file_step);
    }
}

static void apply_changes(loop *self) {
    int done = self->script.done;
    hp_apply_changes(&self->script, self->pilot, self->state.time,
                     &(hp_recorder){NULL, record_event, self});
    if (self->script.done > done) hp_scoring_follow_mission(&self->scoring);
}

static void step(loop *self) {
    apply_changes(self);
    hp_state measured = hp_sense_state(&self->sensor, &self->state);
    if (hp_pilot_plan_is_due(self->pilot, measured.time)) plan(self, &measured);
    control(self, &measured);
    record_sample(self);
    advance(self);
}

/* In place of that, when the other simulator drives. */
static void follow_outside_driver(loop *self) {
    const hp_run_config *config = &self->run->config;
    record_sample(self);
    record_traffic(self);
    self->state.time = config->mission.start.time +
                       self->run->sample_count * hp_cosim_settings(self->cosim)->period;
    fetch_frame(self);
    const hp_cosim_frame *frame = hp_cosim_frame_at(self->cosim, self->state.time);
    if (frame->ego_is_gone) {
        hp_verdict_end(&self->scoring.verdict, HP_OUTCOME_TIMEOUT, "it was taken off the road");
        self->scoring.sample.time = self->state.time;
        return;
    }
    self->state = frame->ego;
    hp_traffic_step(self->traffic, &(hp_ego_view){&self->state, &config->vehicle, {0, 0}});
    const hp_body *bodies = NULL;
    int count = hp_traffic_bodies(self->traffic, &bodies);
    hp_score_outside_driver(&self->scoring, &self->state, bodies, count);
}

/* ---- Before and after ---- */

static hp_status create_pilot(loop *self, hp_error *error) {
    const hp_run_config *config = &self->run->config;
    int prediction = 0;
    HP_TRY(hp_find_name("prediction", config->prediction, hp_prediction_name, &prediction, error));
    self->with_futures = prediction == HP_PREDICT_RECORDED;
    hp_vehicle vehicle = config->vehicle;
    bool ideal = strcmp(config->tracker, "ideal") == 0;
    bool dynamic = strcmp(config->plant, "dynamic") == 0;
    if (ideal || !dynamic) {
        vehicle.no_slip = true;
        vehicle.steer_dead_time = vehicle.steer_lag = vehicle.accel_lag = 0;
    }
    const hp_sensor_settings *sensor = &config->settings.sensor;
    if (!sensor->known_map)
        HP_TRY(hp_map_without_obstacles(self->pilot_map, &config->mission, &self->bare_map, error));
    if (sensor->lidar_range > 0) self->scan = HP_NEW(&self->arena, hp_point, sensor->lidar_beams);
    hp_pilot_def def = {.map = sensor->known_map ? self->pilot_map : self->bare_map,
                        .vehicle = &vehicle,
                        .settings = &config->settings,
                        .mission = config->mission,
                        .planner = config->planner,
                        .tracker = config->tracker,
                        .prediction = (hp_prediction_mode)prediction,
                        .seed = config->seed,
                        .policy = config->policy,
                        .policy_size = config->policy_size};
    hp_error why = {0};
    hp_status status = hp_pilot_create(&def, &self->pilot, &why);
    if (status == HP_ERROR_NO_ROUTE || status == HP_ERROR_INVALID_START) {
        hp_verdict_end(&self->scoring.verdict,
                       status == HP_ERROR_NO_ROUTE ? HP_OUTCOME_NO_ROUTE : HP_OUTCOME_INVALID_START,
                       "%s", why.message);
        return HP_OK;
    }
    if (status != HP_OK) return HP_FAIL(error, status, "%s", why.message);
    hp_scoring_attach(&self->scoring, self->pilot);
    if (!ideal)
        self->plant = hp_plant_create(dynamic, &config->vehicle, &self->state, &self->arena);
    hp_plant_mistune(self->plant, &config->settings.sim);
    return self->arena.failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
}

static hp_status begin(loop *self, hp_error *error) {
    hp_run *run = self->run;
    hp_ego_view ego = {&self->state, &run->config.vehicle, {self->state.x, self->state.y}};
    self->sensor = hp_sensor_make(&run->config.settings.sensor, run->config.seed, self->state.time);
    self->pilot_map = self->cosim ? hp_cosim_take_lights(self->cosim, run->map) : run->map;
    if (!self->pilot_map) return HP_OUT_OF_MEMORY(error);
    if (self->cosim) HP_TRY(hp_cosim_advance(self->cosim, &self->state, NULL, error));
    self->traffic = hp_traffic_create(run->scenario, &ego, run->config.seed, &self->arena);
    if (!self->traffic) return HP_OUT_OF_MEMORY(error);
    if (run->scenario->commonroad.time_step > 0) {
        self->next_file_step =
            floor((self->state.time + SAME_TIME) / run->scenario->commonroad.time_step);
        record_solution(self);
    }
    const hp_body *bodies = NULL;
    int count = hp_traffic_bodies(self->traffic, &bodies);
    hp_score_start(&self->scoring, &self->state, bodies, count);
    bool has_pilot = !self->cosim || !hp_cosim_settings(self->cosim)->outside_driver;
    if (has_pilot && !self->scoring.verdict.ended) HP_TRY(create_pilot(self, error));
    if (self->observer->begin) self->observer->begin(self->observer->user, run->map, self->pilot);
    return HP_OK;
}

static hp_status check_health(const loop *self, hp_error *error) {
    if (self->cancelled) return HP_FAIL(error, HP_ERROR_CANCELLED, "the run was cancelled");
    return self->out_of_memory || self->scoring.out_of_memory ? HP_OUT_OF_MEMORY(error) : HP_OK;
}

static hp_status finish(loop *self, hp_error *error) {
    hp_run *run = self->run;
    hp_summary *summary = &run->summary;
    const hp_verdict *verdict = &self->scoring.verdict;
    record_sample(self);
    record_traffic(self);
    record_event(self, self->state.time, hp_outcome_name((int)verdict->outcome), verdict->reason);
    double *plan_ms = keep(self, HP_NEW(&self->arena, double, run->cycle_count));
    HP_TRY(check_health(self, error));

    summary->outcome = verdict->outcome;
    snprintf(summary->reason, sizeof summary->reason, "%s", verdict->reason);
    summary->cycles = run->cycle_count;
    if (!summary->collision_cause) summary->impact_speed = NAN;
    /* Only now is it known that nothing ever appeared. */
    bool from_line = self->pilot && self->scoring.error_from_line;
    summary->lateral_error_from = from_line ? "line" : "plan";
    for (int i = 0; from_line && i < run->sample_count; i++)
        run->samples[i].lateral_error = run->samples[i].line_offset;
    hp_summarize_motion(run->samples, run->sample_count, summary);
    for (int i = 0; i < run->cycle_count; i++) plan_ms[i] = run->cycles[i].plan_ms;
    summary->plan_ms = hp_summarize_timing(plan_ms, run->cycle_count);
    summary->control_ms = hp_summarize_timing(self->control_ms, self->control_steps);
    return HP_OK;
}

hp_status hp_drive(hp_run *run, const hp_run_options *options, const hp_run_observer *observer,
                   hp_error *error) {
    loop self = {
        .run = run,
        .options = options,
        .observer = observer,
        .arena = hp_arena_make(NULL),
        .cosim = run->scenario->cosim,
        .script = {.changes = run->scenario->changes, .count = run->scenario->change_count},
        .scoring = {.run = run},
        .state = run->config.mission.start};
    hp_status status = begin(&self, error);
    while (status == HP_OK && !self.scoring.verdict.ended) {
        if (self.pilot)
            step(&self);
        else
            follow_outside_driver(&self);
        status = check_health(&self, error);
    }
    if (status == HP_OK) status = finish(&self, error);
    free(self.control_ms);
    hp_pilot_destroy(self.pilot);
    hp_map_destroy(self.bare_map);
    hp_arena_release(&self.arena);
    return status;
}

hp_status hp_run_replay(const hp_run *run, const hp_run_observer *observer, hp_error *error) {
    hp_run again = {.scenario = run->scenario, .map = run->map, .config = run->config};
    hp_status status = hp_drive(&again, &(hp_run_options){.skip_traffic = true}, observer, error);
    hp_record_release(&again);
    return status;
}
