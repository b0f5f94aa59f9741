/* What a pilot writes to its log, and when. */
#include "pilot/parts.h"

void hp_pilot_log(const hp_pilot *pilot, const hp_log_record *record) {
    if (pilot->log.write) hp_log_write(&pilot->log, record);
}

hp_log_record hp_map_record(const hp_map *map) {
    return (hp_log_record){.kind = HP_LOG_MAP,
                           .map = map->def,
                           .map_cells = map->grid.columns > 0 ? &map->grid : NULL};
}

void hp_pilot_begin_log(hp_pilot *pilot, const hp_pilot_def *def) {
    if (!def->log || !def->log->write) return;
    pilot->log = *def->log;
    hp_log_record record = hp_map_record(pilot->task.given_map);
    record.kind = HP_LOG_CREATE;
    record.text = HP_VERSION;
    record.pilot = *def;
    record.pilot.vehicle = &pilot->vehicle;
    record.pilot.settings = &pilot->settings;
    record.is_custom = def->custom_planner || def->custom_tracker;
    hp_log_write_header(&pilot->log);
    hp_pilot_log(pilot, &record);
    hp_pilot_flush_log(pilot);
}

hp_status hp_pilot_log_change(const hp_pilot *pilot, const hp_log_record *record, hp_status status,
                              const hp_error *why, hp_error *error) {
    hp_pilot_log(pilot, status == HP_OK
                            ? record
                            : &(hp_log_record){.kind = HP_LOG_REFUSAL, .text = why->message});
    if (status != HP_OK && error) *error = *why;
    return status;
}

void hp_pilot_flush_log(const hp_pilot *pilot) {
    if (pilot->log.flush) pilot->log.flush(pilot->log.user);
}

void hp_pilot_log_last_state(hp_pilot *pilot, const hp_state *state) {
    hp_pilot_log(pilot, &(hp_log_record){.kind = HP_LOG_LAST_STATE,
                                         .call = {.now = NAN, .has_state = true, .state = *state}});
}
