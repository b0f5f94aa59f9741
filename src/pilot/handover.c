#include "pilot/handover.h"

enum { UNREAD = 4 };

void hp_handover_init(hp_handover *self) {
    self->writing = 0;
    self->reading = 1;
    atomic_init(&self->passing, 2);
    atomic_init(&self->reports_written, 0);
    atomic_init(&self->reports_read, 0);
}

void hp_handover_post(hp_handover *self) {
    self->writing = atomic_exchange(&self->passing, self->writing | UNREAD) % UNREAD;
}

const hp_plan_message *hp_handover_take(hp_handover *self) {
    if (!(atomic_load(&self->passing) & UNREAD)) return NULL;
    self->reading = atomic_exchange(&self->passing, self->reading) % UNREAD;
    return &self->messages[self->reading];
}

void hp_handover_report(hp_handover *self, const hp_control_report *report) {
    unsigned written = atomic_load(&self->reports_written);
    if (written - atomic_load(&self->reports_read) == HP_CONTROL_REPORTS) return;
    self->reports[written % HP_CONTROL_REPORTS] = *report;
    atomic_store(&self->reports_written, written + 1);
}

bool hp_handover_next_report(hp_handover *self, hp_control_report *report) {
    unsigned read = atomic_load(&self->reports_read);
    if (read == atomic_load(&self->reports_written)) return false;
    *report = self->reports[read % HP_CONTROL_REPORTS];
    atomic_store(&self->reports_read, read + 1);
    return true;
}
