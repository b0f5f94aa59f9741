#include "sim/loop.h"

#include <string.h>

#include "math/error.h"
#include "pilot/pilot.h"
#include "sim/changes.h"
#include "sim/cosim.h"
#include "sim/lidar.h"
#include "sim/list.h"
#include "sim/log_replay.h"
#include "sim/plant.h"
#include "sim/record.h"
#include "sim/recording.h"
#include "sim/sensor.h"
#include "sim/traffic.h"

static const double SAME_TIME = 1e-7; /* s */
static const double MIN_MOVE = 1e-3;  /* s */

typedef struct loop {
    hp_run *run;
    hp_recording recording;
    hp_arena arena;
    hp_pilot *pilot;
    const hp_map *pilot_map;
    hp_cosim *cosim;              /* the scenario's */
    hp_plant *plant;              /* NULL under the ideal tracker */
    hp_scenario traffic_scenario; /* with the script's network */
    hp_traffic *traffic;
    hp_sensor sensor;
    hp_point *scan; /* NULL with no lidar */
    hp_change_script script;
    hp_scoring scoring;
    hp_state state; /* the truth */
    hp_command command;
    bool with_futures;
    /* Times are products of this count or that of control steps, so that no error builds up. */
    double next_file_step; /* of a CommonRoad file */
} loop;

/* ---- The record ---- */

static void record_sample(loop *self) {
    hp_recording_sample(&self->recording, &self->scoring, self->command);
}

static void record_traffic(loop *self) {
    const hp_body *bodies = NULL;
    int count = hp_traffic_bodies(self->traffic, &bodies);
    hp_recording_traffic(&self->recording, self->state.time, bodies, count);
}

static void record_solution(loop *self) {
    hp_state *state = HP_APPEND(self->run->solution, self->run->solution_count);
    if (state) *state = self->state;
    self->recording.out_of_memory |= !state;
    self->next_file_step++;
}

/* ---- The stages of a step ---- */

static void scan(loop *self, const hp_state *measured) {
    const hp_body *bodies = NULL;
    int count = hp_traffic_bodies(self->traffic, &bodies);
    count = hp_scan(&self->sensor, &self->script.world.now, bodies, count, &self->state, measured,
                    self->scan);
    self->recording.out_of_memory |=
        hp_pilot_update_points(self->pilot, self->scan, count, NULL) != HP_OK;
}

static void plan(loop *self, const hp_state *measured) {
    hp_obstacle *obstacles = NULL;
    int count = hp_traffic_perceive(self->traffic, self->with_futures, &obstacles);
    count = hp_sense_obstacles(&self->sensor, &self->state, obstacles, count);
    if (self->cosim) hp_cosim_show_lights(self->cosim, &self->state, self->pilot);
    hp_report_held_lights(&self->script, self->pilot);
    if (!self->sensor.settings->known_obstacles) count = 0;
    if (self->scan) scan(self, measured);
    hp_recording_plan(&self->recording, self->pilot, self->state.time, NAN, measured, obstacles,
                      count);
    record_traffic(self);
}

static void control(loop *self, const hp_state *measured) {
    self->command = hp_recording_control(&self->recording, self->pilot, NAN, measured);
    if (self->script.driver) self->command = *self->script.driver;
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
    if (!self->cosim || self->recording.cancelled) return;
    hp_status status = hp_cosim_advance(self->cosim, &self->state, self->pilot, NULL);
    self->recording.cancelled = status == HP_ERROR_CANCELLED;
    self->recording.out_of_memory |= status == HP_ERROR_MEMORY;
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
    double end = config->mission.start.time + self->recording.control_steps * period;
    while (self->state.time < end - SAME_TIME && !self->scoring.verdict.ended) {
        double time = next_stop(self, end);
        bool at_file_step = file_step > 0 && self->next_file_step * file_step < time + SAME_TIME;
        move_to(self, at_file_step ? self->next_file_step * file_step : time);
        if (at_file_step) record_solution(self);
        score(self, at_file_step || file_step <= 0, file_step);
    }
}

static void step(loop *self) {
    hp_apply_changes(&self->script, self->pilot, self->state.time);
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
        HP_TRY(hp_map_without_obstacles(self->pilot_map, &config->mission, &self->script.bare_map,
                                        error));
    if (sensor->lidar_range > 0) self->scan = HP_NEW(&self->arena, hp_point, sensor->lidar_beams);
    hp_pilot_def def = {.map = sensor->known_map ? self->pilot_map : self->script.bare_map,
                        .vehicle = &vehicle,
                        .settings = &config->settings,
                        .mission = config->mission,
                        .planner = config->planner,
                        .tracker = config->tracker,
                        .prediction = (hp_prediction_mode)prediction,
                        .seed = config->seed,
                        .policy = config->policy,
                        .policy_size = config->policy_size,
                        .log = self->run->log};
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
    self->traffic_scenario = *run->scenario;
    if (run->scenario->network) self->traffic_scenario.network = &self->script.network.now;
    self->traffic =
        hp_traffic_create(&self->traffic_scenario, &ego, run->config.seed, &self->arena);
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
    if (self->recording.observer->begin)
        self->recording.observer->begin(self->recording.observer->user, run->map, self->pilot);
    return HP_OK;
}

static hp_status finish(loop *self, hp_error *error) {
    record_sample(self);
    record_traffic(self);
    if (self->pilot) hp_pilot_log_last_state(self->pilot, &self->state);
    return hp_recording_finish(&self->recording, &self->scoring, self->state.time, error);
}

hp_status hp_drive(hp_run *run, const hp_run_options *options, const hp_run_observer *observer,
                   hp_error *error) {
    if (run->scenario->log) return hp_replay_log(run, options, observer, error);
    loop self = {.run = run,
                 .recording = {.run = run, .options = options, .observer = observer},
                 .arena = hp_arena_make(NULL),
                 .cosim = run->scenario->cosim,
                 .scoring = {.run = run, .world = &self.script.world.now},
                 .state = run->config.mission.start};
    self.script = hp_change_script_make(&self.recording, &self.scoring);
    hp_status status = begin(&self, error);
    while (status == HP_OK && !self.scoring.verdict.ended) {
        if (self.pilot)
            step(&self);
        else
            follow_outside_driver(&self);
        status = hp_recording_check(&self.recording, &self.scoring, error);
    }
    if (status == HP_OK) status = finish(&self, error);
    hp_recording_release(&self.recording);
    hp_pilot_destroy(self.pilot);
    hp_change_script_release(&self.script);
    hp_arena_release(&self.arena);
    return status;
}

hp_status hp_run_replay(const hp_run *run, const hp_run_observer *observer, hp_error *error) {
    hp_run again = {.scenario = run->scenario, .map = run->map, .config = run->config};
    hp_status status = hp_drive(&again, &(hp_run_options){.skip_traffic = true}, observer, error);
    hp_record_release(&again);
    return status;
}
