#include "sim/log_replay.h"

#include <stdio.h>

#include "math/error.h"
#include "pilot/input_monitor.h"
#include "pilot/pilot.h"
#include "predict/obstacle.h"
#include "sim/recording.h"
#include "world/mission.h"

/* A control thread may take a plan some cycles after the planning thread has logged the next. */
enum { KEPT_MESSAGES = 16 };

typedef struct replay {
    hp_recording recording;
    hp_scoring scoring;
    hp_arena arena;
    hp_arena cycle_memory; /* of the last planning cycle's record, and its bodies */
    hp_pilot *pilot;
    hp_true_map world;  /* the last map that it took, with the lights as they were reported */
    hp_settings logged; /* the settings as the log has them */
    hp_plan_message *messages; /* by their numbers; NULL on one thread */
    uint32_t message, step;    /* of the last control step */
    const hp_obstacle *obstacles;
    hp_body *bodies; /* those obstacles that are sound */
    int obstacle_count, body_count;
    bool has_scored;
    double time;       /* of the last state that was scored, or else of the mission's start */
    bool is_unsampled; /* that state has no row yet */
    hp_command command;
    hp_verdict verdict; /* the first collision, or else the present mission's goal */
    int commands, differing, lost_steps;
    double first_difference;
} replay;

/* ---- Scoring ---- */

/* Each road user carries straight on from where it was last reported. */
static void move_bodies(replay *self, double time) {
    const hp_waypoint start = {.time = time};
    const hp_prediction_input input = {.start = &start};
    self->body_count = 0;
    for (int i = 0; self->bodies && i < self->obstacle_count; i++) {
        const hp_obstacle *obstacle = &self->obstacles[i];
        hp_obstacle_pose pose = obstacle->pose;
        double age = time - pose.time;
        if (!hp_obstacle_is_sound(obstacle, &input) || age < -HP_STEP ||
            (unsigned)obstacle->type > HP_OBSTACLE_FIXED)
            continue;
        if (obstacle->type == HP_OBSTACLE_FIXED) pose.speed = 0;
        double distance = pose.speed * hp_min(age, HP_OLDEST_STATE);
        pose.x += distance * cos(pose.yaw);
        pose.y += distance * sin(pose.yaw);
        self->bodies[self->body_count++] =
            (hp_body){.id = obstacle->id, .type = obstacle->type, .pose = pose};
    }
}

/* A drive carries on past its goal, and a standstill does not end it. */
static void keep_verdict(replay *self) {
    hp_verdict *verdict = &self->scoring.verdict;
    bool crashed = self->verdict.ended && self->verdict.outcome != HP_OUTCOME_GOAL;
    if (verdict->ended && verdict->outcome != HP_OUTCOME_TIMEOUT && !crashed)
        self->verdict = *verdict;
    verdict->ended = false;
}

/* Whether it is sound, and newer than the last. */
static bool score(replay *self, const hp_control_report *call) {
    const hp_state *state = &call->state;
    if (!call->has_state || !hp_state_is_sound(state, &self->recording.run->config.vehicle))
        return false;
    move_bodies(self, state->time);
    if (!self->has_scored) {
        hp_score_start(&self->scoring, state, self->bodies, self->body_count);
        hp_scoring_attach(&self->scoring, self->pilot);
        self->scoring.verdict.ended = false; /* a real vehicle may start anywhere */
    } else if (state->time > self->time) {
        hp_score_step(&self->scoring, (hp_moment){.state = state, .goals_count = true},
                      self->bodies, self->body_count);
        keep_verdict(self);
    } else {
        return false;
    }
    self->has_scored = true;
    self->time = state->time;
    return true;
}

/* ---- The calls ---- */

/* The vehicle is judged by the colours that it was told of. */
static void follow_lights(replay *self) {
    const hp_setup *setup = hp_pilot_setup(self->pilot);
    for (int i = 0; i < self->world.now.light_count; i++) {
        if (hp_is_light_reported(setup, i, self->time))
            self->recording.out_of_memory |=
                !hp_hold_light(&self->world, i, setup->light_reports[i].color);
        else
            hp_resume_light(&self->world, i);
    }
}

static void plan(replay *self, const hp_log_record *record) {
    const hp_control_report *call = &record->call;
    self->obstacles = record->obstacles;
    self->obstacle_count = record->obstacles ? hp_maxi(record->obstacle_count, 0) : 0;
    self->bodies = HP_NEW(&self->cycle_memory, hp_body, self->obstacle_count);
    self->recording.out_of_memory |= !self->bodies;
    self->is_unsampled |= score(self, call);
    double time = self->time;
    hp_recording_plan(&self->recording, self->pilot, time, call->now,
                      call->has_state ? &call->state : NULL, record->obstacles,
                      record->obstacle_count);
    follow_lights(self);
    move_bodies(self, time);
    hp_recording_traffic(&self->recording, time, self->bodies, self->body_count);
    const hp_plan_message *message =
        self->messages ? hp_handover_take(hp_pilot_handover(self->pilot)) : NULL;
    if (message) self->messages[message->number % KEPT_MESSAGES] = *message;
}

/* Hands the control side the very plan that it took. */
static void deliver(replay *self, uint32_t number) {
    hp_handover *handover = hp_pilot_handover(self->pilot);
    if (!self->messages || number == self->message ||
        self->messages[number % KEPT_MESSAGES].number != number)
        return;
    *hp_handover_draft(handover) = self->messages[number % KEPT_MESSAGES];
    hp_handover_post(handover);
    self->message = number;
}

static bool is_same_command(hp_command a, hp_command b) {
    return a.steer == b.steer && a.accel == b.accel && a.reverse == b.reverse;
}

static void control(replay *self, const hp_control_report *call) {
    self->is_unsampled |= score(self, call);
    self->lost_steps += call->step != self->step + 1;
    self->step = call->step;
    deliver(self, call->message);
    self->command = hp_recording_control(&self->recording, self->pilot, call->now,
                                         call->has_state ? &call->state : NULL);
    self->commands++;
    if (!is_same_command(self->command, call->command) && self->differing++ == 0) {
        self->first_difference = self->time;
        hp_recording_event(&self->recording, self->time, "replay",
                           "the first command that differs from the log");
    }
    if (self->is_unsampled) hp_recording_sample(&self->recording, &self->scoring, self->command);
    self->is_unsampled = false;
}

/* Only those that the log changes, so that the run's own stay. */
static hp_status change_settings(replay *self, const hp_settings *logged, hp_error *error) {
    hp_settings settings = *hp_pilot_get_settings(self->pilot);
    hp_setting row;
    for (int i = 0; hp_setting_at(i, &row); i++)
        if (hp_settings_get(logged, &row) != hp_settings_get(&self->logged, &row))
            hp_settings_set(&settings, &row, hp_settings_get(logged, &row), NULL);
    self->logged = *logged;
    return hp_pilot_set_settings(self->pilot, &settings, error);
}

static hp_status change_map(replay *self, const hp_map_def *def, hp_error *error) {
    hp_map *map = NULL;
    HP_TRY(hp_map_create(def, &map, error));
    hp_status status = hp_pilot_set_map(self->pilot, map, error);
    if (status == HP_OK)
        hp_recording_replace_map(&self->recording, &self->scoring, &self->world, map, &def->grid);
    else
        hp_map_destroy(map);
    return status;
}

static hp_status change(replay *self, const hp_log_record *record, hp_error *error) {
    hp_pilot *pilot = self->pilot;
    switch (record->kind) {
    case HP_LOG_MISSION:
        hp_recording_event(&self->recording, self->time, "change", "a new mission");
        if (self->verdict.outcome == HP_OUTCOME_GOAL) self->verdict.ended = false;
        return hp_pilot_set_mission(pilot, &record->pilot.mission, error);
    case HP_LOG_SPEED:
        return hp_pilot_set_speed(pilot, record->speed, error);
    case HP_LOG_SETTINGS:
        return change_settings(self, record->pilot.settings, error);
    case HP_LOG_MAP:
        return change_map(self, &record->map, error);
    case HP_LOG_GRID:
        return hp_pilot_update_grid(pilot, &record->map.grid, error);
    case HP_LOG_POINTS:
        return hp_pilot_update_points(pilot, record->points, record->point_count, error);
    case HP_LOG_LIGHT:
        return hp_pilot_set_light(pilot, record->light, record->color, error);
    case HP_LOG_ENGAGE:
        hp_pilot_engage(pilot, record->engaged);
        return HP_OK;
    case HP_LOG_REFUSAL:
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "%s", record->text ? record->text : "");
    default:
        return HP_OK;
    }
}

/* False at the end of the log, or where it breaks off. */
static bool replay_next(replay *self, hp_log_reader *reader) {
    hp_arena memory = hp_arena_make(NULL);
    hp_log_record record;
    hp_error why;
    bool read = hp_log_read(reader, &memory, &record);
    self->recording.out_of_memory |= memory.failed;
    if (read && record.kind == HP_LOG_PLAN) {
        hp_arena_release(&self->cycle_memory);
        self->cycle_memory = memory;
        plan(self, &record);
        return true;
    }
    if (read && record.kind == HP_LOG_CONTROL)
        control(self, &record.call);
    else if (read && record.kind == HP_LOG_LAST_STATE)
        self->is_unsampled |= score(self, &record.call);
    else if (read && change(self, &record, &why) != HP_OK)
        hp_recording_event(&self->recording, self->time, "change refused", why.message);
    if (self->scoring.pilot) hp_scoring_follow_changes(&self->scoring);
    hp_arena_release(&memory);
    return read;
}

/* ---- Before and after ---- */

static hp_status begin(replay *self, hp_error *error) {
    const hp_run *run = self->recording.run;
    const hp_run_config *config = &run->config;
    hp_pilot_def def = run->scenario->log->pilot;
    int prediction = 0;
    HP_TRY(hp_find_name("prediction", config->prediction, hp_prediction_name, &prediction, error));
    self->logged = *def.settings;
    def.map = run->map;
    def.vehicle = &config->vehicle;
    def.settings = &config->settings;
    def.mission = config->mission;
    def.planner = config->planner;
    def.tracker = config->tracker;
    def.prediction = (hp_prediction_mode)prediction;
    def.seed = config->seed;
    def.log = run->log;
    if (config->policy) {
        def.policy = config->policy;
        def.policy_size = config->policy_size;
    }
    HP_TRY(hp_pilot_create(&def, &self->pilot, error));
    if (def.two_threads) self->messages = HP_NEW(&self->arena, hp_plan_message, KEPT_MESSAGES);
    const hp_run_observer *observer = self->recording.observer;
    if (observer->begin) observer->begin(observer->user, run->map, self->pilot);
    return self->arena.failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
}

static void give_verdict(replay *self, const hp_log_reader *reader) {
    char commands[128];
    char cut[96] = "";
    if (self->differing == 0)
        snprintf(commands, sizeof commands, "all %d commands are as logged", self->commands);
    else
        snprintf(commands, sizeof commands, "%d of %d commands differ from the log, from %.2f s on",
                 self->differing, self->commands, self->first_difference);
    if (reader->offset < reader->size)
        snprintf(cut, sizeof cut, "; the log is cut short or damaged at byte %zu of %zu",
                 reader->offset, reader->size);
    hp_verdict_end(
        &self->scoring.verdict, self->verdict.ended ? self->verdict.outcome : HP_OUTCOME_TIMEOUT,
        "%.150s; %s%s%s",
        self->verdict.ended ? self->verdict.reason : "the log ends before the goal", commands,
        self->lost_steps ? "; control steps are missing, since the planning thread stalled" : "",
        cut);
}

static hp_status finish(replay *self, const hp_log_reader *reader, hp_error *error) {
    hp_run *run = self->recording.run;
    if (!self->has_scored &&
        !score(self, &(hp_control_report){.has_state = true, .state = run->config.mission.start}))
        return HP_FAIL(error, HP_ERROR_INPUT, "the log has no sound state");
    if (self->is_unsampled || run->sample_count == 0)
        hp_recording_sample(&self->recording, &self->scoring, self->command);
    hp_recording_traffic(&self->recording, self->time, self->bodies, self->body_count);
    give_verdict(self, reader);
    return hp_recording_finish(&self->recording, &self->scoring, self->time, error);
}

hp_status hp_replay_log(hp_run *run, const hp_run_options *options, const hp_run_observer *observer,
                        hp_error *error) {
    hp_log_reader reader = run->scenario->log->calls;
    replay self = {.recording = {.run = run, .options = options, .observer = observer},
                   .scoring = {.run = run, .world = &self.world.now},
                   .world = hp_true_map_make(run->map),
                   .arena = hp_arena_make(NULL),
                   .cycle_memory = hp_arena_make(NULL),
                   .time = run->config.mission.start.time};
    hp_status status = begin(&self, error);
    while (status == HP_OK && replay_next(&self, &reader))
        status = hp_recording_check(&self.recording, &self.scoring, error);
    if (status == HP_OK) status = finish(&self, &reader, error);
    hp_recording_release(&self.recording);
    hp_pilot_destroy(self.pilot);
    hp_true_map_release(&self.world);
    hp_arena_release(&self.cycle_memory);
    hp_arena_release(&self.arena);
    return status;
}
