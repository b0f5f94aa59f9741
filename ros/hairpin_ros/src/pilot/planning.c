#include "planning.h"

#include <diagnostic_msgs/msg/diagnostic_array.h>
#include <rosidl_runtime_c/string_functions.h>
#include <std_srvs/srv/set_bool.h>
#include <stdlib.h>

#include "io/pilot_log.h"
#include "math/error.h"
#include "sim/clock.h"

/* How often the thread looks whether a cycle is due, s. */
static const double look_period = 0.004;

hp_status buffer_reserve(buffer *self, size_t count, size_t size, hp_error *error) {
    if (count > INT32_MAX / size) return HP_FAIL(error, HP_ERROR_INPUT, "it is too large");
    size_t bytes = count * size + 1;
    if (bytes <= self->bytes) return HP_OK;
    void *items = realloc(self->items, bytes);
    if (!items) return HP_OUT_OF_MEMORY(error);
    *self = (buffer){items, bytes};
    return HP_OK;
}

hp_status planning_locate(planning *self, const char *frame, double time, transform *pose,
                          hp_error *error) {
    exchange *open = exchange_open(self->shared);
    hp_status status = frames_locate(&open->frames, frame, time, pose, error);
    exchange_close(open);
    return status;
}

static void engage(void *user, const void *request, void *response) {
    shared *with = user;
    std_srvs__srv__SetBool_Response *answer = response;
    with->engaged = ((const std_srvs__srv__SetBool_Request *)request)->data;
    answer->success = true;
    rosidl_runtime_c__String__assign(&answer->message, with->engaged ? "engaged" : "disengaged");
}

static hp_status change(void *user, const hp_settings *settings, double speed, hp_error *error) {
    planning *self = user;
    hp_pilot *pilot = self->shared->pilot;
    if (speed != self->shared->options.speed) {
        if (!(speed > 0 && isfinite(speed)))
            return HP_FAIL(error, HP_ERROR_ARGUMENT,
                           "the speed must be above 0; to stop, disengage");
        return pilot ? hp_pilot_set_speed(pilot, speed, error) : HP_OK;
    }
    if (settings->pilot.control_period != self->shared->control_period)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "pilot.control_period is read only when the node starts");
    return pilot ? hp_pilot_set_settings(pilot, settings, error)
                 : hp_settings_check(settings, error);
}

static void plan_if_due(planning *self) {
    shared *with = self->shared;
    hp_pilot *pilot = with->pilot;
    if (!pilot) return;
    hp_pilot_engage(pilot, with->engaged);
    exchange *open = exchange_open(with);
    hp_state state = open->state;
    bool is_usable = !open->hold[0];
    exchange_close(open);
    double now = ros_now(&with->node);
    /* After a fault a cycle is always due, but it has nothing new before the next control step. */
    if (fabs(now - self->last_cycle) < with->control_period / 2 ||
        !hp_pilot_plan_is_due(pilot, now))
        return;
    self->last_cycle = now;
    display_begin(&self->display, pilot);
    double began = hp_clock();
    hp_pilot_plan_at(pilot, now, is_usable ? &state : NULL, self->obstacles.items,
                     self->obstacle_count);
    self->diagnostics.longest_cycle = hp_max(self->diagnostics.longest_cycle, hp_clock() - began);
    display_publish(&self->display, pilot, now);
}

void planning_run(planning *self) {
    while (ros_is_running()) {
        ros_receive(&self->inbox, look_period);
        missions_hand_over(self);
        plan_if_due(self);
        diagnostics_report(self);
    }
}

void planning_open(planning *self, const hp_map_def *road_map) {
    shared *with = self->shared;
    hp_error error;
    if (road_map) ros_require(hp_map_create(road_map, &self->map, &error), &error);
    if (with->options.log_file[0])
        ros_require(hp_log_file_open(with->options.log_file, &self->log, &error), &error);
    self->inbox.node = &with->node;
    self->parameters->change = change;
    self->parameters->user = self;
    self->diagnostics.publisher =
        ROS_ADVERTISE(&with->node, diagnostic_msgs, DiagnosticArray, "diagnostics", ROS_RELIABLE);
    display_open(&self->display, with);
    sensors_subscribe(self);
    missions_subscribe(self);
    ROS_SERVE(&self->inbox, std_srvs, SetBool, "engage", engage, with);
    ros_serve_parameters(self->parameters, &self->inbox);
}

bool planning_close(planning *self) {
    hp_error error;
    hp_pilot_destroy(self->shared->pilot);
    hp_map_destroy(self->map);
    ros_close(&self->inbox);
    if (!self->log.write ||
        hp_log_file_close(self->shared->options.log_file, &self->log, &error) == HP_OK)
        return true;
    ros_log(&self->shared->node, true, error.message);
    return false;
}
