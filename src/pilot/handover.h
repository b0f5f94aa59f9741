/* What passes between the planning thread and the control thread. Neither ever waits: plans go one
 * way through a triple buffer, and reports of control steps come back through a ring. */
#ifndef HP_PILOT_HANDOVER_H
#define HP_PILOT_HANDOVER_H

#include <stdatomic.h>

#include "hairpin/pilot.h"

/* Five seconds at the default control period. A power of 2. */
enum { HP_CONTROL_REPORTS = 256 };

typedef struct hp_plan_message {
    uint32_t number;     /* from 1 */
    uint32_t steps_seen; /* the last control step that the planner knew of */
    int revision;        /* of the setup */
    hp_settings settings;
    hp_trajectory plan;
    hp_pilot_status status;
} hp_plan_message;

/* One control step: all that it was given, and what came of it. */
typedef struct hp_control_report {
    uint32_t step;    /* from 1 */
    uint32_t message; /* the number of the newest that it had taken */
    double now;
    bool has_state;
    hp_state state;
    hp_command command;
    hp_fault fault;
    bool overridden;
} hp_control_report;

typedef struct hp_handover {
    hp_plan_message messages[3];
    unsigned writing, reading; /* the message that each thread holds */
    atomic_uint passing;       /* the third, with a flag if it has yet to be read */
    hp_control_report reports[HP_CONTROL_REPORTS];
    atomic_uint reports_written, reports_read;
} hp_handover;

void hp_handover_init(hp_handover *self);

/* The planning thread fills the draft, and then posts it. */
static inline hp_plan_message *hp_handover_draft(hp_handover *self) {
    return &self->messages[self->writing];
}
void hp_handover_post(hp_handover *self);
bool hp_handover_next_report(hp_handover *self, hp_control_report *report);

/* For the control thread. The newest message, or NULL if it has had that one. */
const hp_plan_message *hp_handover_take(hp_handover *self);

/* The report is dropped if the ring is full. */
void hp_handover_report(hp_handover *self, const hp_control_report *report);

#endif
