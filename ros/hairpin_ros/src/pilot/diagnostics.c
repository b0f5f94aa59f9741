/* What the node is doing and why, on the topic `diagnostics` and in its log. */
#include <diagnostic_msgs/msg/diagnostic_array.h>
#include <inttypes.h>
#include <stdio.h>

#include "common/messages.h"
#include "planning.h"
#include "sim/clock.h"

static const double report_period = 0.1; /* s */
/* A refused message is a warning for this long, s. */
static const double refusal_time = 5;

enum {
    OK = diagnostic_msgs__msg__DiagnosticStatus__OK,
    WARN = diagnostic_msgs__msg__DiagnosticStatus__WARN,
    ERROR = diagnostic_msgs__msg__DiagnosticStatus__ERROR
};

typedef struct summary {
    const char *state; /* one word, for programs */
    const char *reason;
    uint8_t level;
} summary;

static summary summarise(const planning *self, const hp_state *state, const char *hold) {
    const hp_pilot *pilot = self->shared->pilot;
    if (!pilot) return (summary){"waiting", hold[0] || !self->waiting ? hold : self->waiting, OK};
    const hp_pilot_status *status = hp_pilot_get_status(pilot);
    if (status->disengaged) return (summary){"disengaged", hold, OK};
    if (hold[0]) return (summary){"braking", hold, ERROR};
    if (status->fault == HP_FAULT_STALE_STATE)
        return (summary){"braking", ODOMETRY_HAS_STOPPED, ERROR};
    if (status->fault >= HP_FAULT_BAD_STATE) return (summary){"braking", status->reason, ERROR};
    if (status->fault) return (summary){"fallback", status->reason, WARN};
    if (!self->is_pending && hp_goal_reached(&self->end, NULL, state))
        return (summary){"arrived", "", OK};
    return (summary){status->searching ? "searching" : "driving", status->reason, OK};
}

/* Only a change is logged. */
static void log_once(const planning *self, char *last, const char *text, bool is_warning) {
    if (strcmp(last, text) == 0) return;
    snprintf(last, ROS_TEXT_SIZE, "%s", text);
    if (text[0]) ros_log(&self->shared->node, is_warning, text);
}

void diagnostics_report(planning *self) {
    enum { NUMBER_SIZE = 32 };
    shared *with = self->shared;
    double now = hp_clock();
    if (now - self->diagnostics.sent < report_period) return;
    self->diagnostics.sent = now;
    char hold[ROS_TEXT_SIZE], refusal[ROS_TEXT_SIZE], text[ROS_TEXT_SIZE];
    char cycle[NUMBER_SIZE], step[NUMBER_SIZE], refusals[NUMBER_SIZE];
    exchange *open = exchange_open(with);
    hp_state state = open->state;
    double longest_control = open->longest_control;
    int64_t refusal_count = open->refusal_count;
    memcpy(hold, open->hold, sizeof hold);
    memcpy(refusal, open->refusal, sizeof refusal);
    open->longest_control = 0;
    exchange_close(open);

    summary it = summarise(self, &state, hold);
    if (refusal_count > self->diagnostics.refusal_count) self->diagnostics.refused = now;
    self->diagnostics.refusal_count = refusal_count;
    bool has_refused = refusal_count > 0 && now - self->diagnostics.refused < refusal_time;
    snprintf(text, sizeof text, "%s", it.reason[0] ? it.reason : it.state);
    log_once(self, self->diagnostics.summary, text, it.level != OK);
    log_once(self, self->diagnostics.refusal, has_refused ? refusal : "", true);

    const hp_pilot_status *status =
        with->pilot ? hp_pilot_get_status(with->pilot) : &(hp_pilot_status){0};
    snprintf(cycle, sizeof cycle, "%.3f", 1e3 * self->diagnostics.longest_cycle);
    snprintf(step, sizeof step, "%.3f", 1e3 * longest_control);
    snprintf(refusals, sizeof refusals, "%" PRId64, refusal_count);
    self->diagnostics.longest_cycle = 0;
    diagnostic_msgs__msg__KeyValue values[] = {
        {ros_text("state"), ros_text(it.state)},
        {ros_text("source"), ros_text(hp_plan_source_name(status->source))},
        {ros_text("fault"), ros_text(hp_fault_name(status->fault))},
        {ros_text("plan_ms"), ros_text(cycle)},
        {ros_text("control_ms"), ros_text(step)},
        {ros_text("refusals"), ros_text(refusals)},
        {ros_text("last_refusal"), ros_text(refusal)}};
    diagnostic_msgs__msg__DiagnosticStatus report = {
        .level = it.level == OK && has_refused ? WARN : it.level,
        .name = ros_text(rcl_node_get_fully_qualified_name(&with->node.handle)),
        .message = ros_text(text),
        .hardware_id = ros_text(with->vehicle.name),
        .values = {values, HP_COUNT(values), HP_COUNT(values)}};
    ros_publish(self->diagnostics.publisher,
                &(diagnostic_msgs__msg__DiagnosticArray){
                    ros_header(&with->node, ros_now(&with->node), ""), {&report, 1, 1}});
}
