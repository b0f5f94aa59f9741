#include "sim/changes.h"

#include <math.h>

static const double SAME_TIME = 1e-7; /* s */

static hp_status change_settings(const hp_change *change, hp_pilot *pilot, hp_error *error) {
    hp_settings settings = *hp_pilot_get_settings(pilot);
    for (int i = 0; i < change->setting_count; i++)
        hp_settings_set(&settings, &change->settings[i].setting, change->settings[i].value, NULL);
    return hp_pilot_set_settings(pilot, &settings, error);
}

static void tell(const hp_recorder *recorder, double time, const char *what, hp_status status,
                 const hp_error *error) {
    recorder->event(recorder->user, time, status == HP_OK ? "change" : "change refused",
                    status == HP_OK ? what : error->message);
}

void hp_apply_changes(hp_change_script *script, hp_pilot *pilot, double time,
                      const hp_recorder *recorder) {
    for (; script->done < script->count && script->changes[script->done].time < time + SAME_TIME;
         script->done++) {
        const hp_change *change = &script->changes[script->done];
        hp_error error;
        if (change->setting_count > 0)
            tell(recorder, time, "new settings", change_settings(change, pilot, &error), &error);
        if (change->mission)
            tell(recorder, time, "a new mission",
                 hp_pilot_set_mission(pilot, change->mission, &error), &error);
        if (!isnan(change->cruise_speed))
            tell(recorder, time, "a new cruising speed",
                 hp_pilot_set_speed(pilot, change->cruise_speed, &error), &error);
        if (change->engagement == HP_ENGAGEMENT_STAYS) continue;
        bool engages = change->engagement == HP_ENGAGE;
        hp_pilot_engage(pilot, engages);
        script->driver = engages ? NULL : &change->driver;
        tell(recorder, time, engages ? "the pilot is engaged" : "a driver takes over", HP_OK, NULL);
    }
}

bool hp_mission_is_to_come(const hp_change_script *script) {
    for (int i = script->done; i < script->count; i++)
        if (script->changes[i].mission) return true;
    return false;
}
