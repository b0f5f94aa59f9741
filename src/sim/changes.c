#include "sim/changes.h"

#include <math.h>
#include <string.h>

#include "pilot/pilot.h"
#include "sim/lidar.h"

static const double SAME_TIME = 1e-7; /* s */

hp_change_script hp_change_script_make(hp_recording *recording, hp_scoring *scoring) {
    const hp_run *run = recording->run;
    const hp_scenario *scenario = run->scenario;
    hp_change_script script = {.changes = scenario->changes,
                               .count = scenario->change_count,
                               .world = hp_true_map_make(run->map),
                               .recording = recording,
                               .scoring = scoring};
    if (scenario->network) script.network = hp_true_map_make(scenario->network);
    return script;
}

void hp_change_script_release(hp_change_script *script) {
    hp_true_map_release(&script->world);
    hp_true_map_release(&script->network);
    hp_map_destroy(script->bare_map);
}

/* ---- Lights ---- */

static void hold_lights(hp_change_script *script, const hp_change *change, hp_true_map *map) {
    for (int k = 0; k < change->light_count; k++)
        for (int i = 0; i < map->now.light_count; i++) {
            const char *name = map->now.lights[i].name;
            if (name && strcmp(name, change->lights[k].name) == 0)
                script->recording->out_of_memory |= !hp_hold_light(map, i, change->lights[k].color);
        }
}

void hp_report_held_lights(const hp_change_script *script, hp_pilot *pilot) {
    const hp_true_map *world = &script->world;
    for (int i = 0; world->lights && i < world->now.light_count; i++)
        if (hp_is_light_held(world, i))
            hp_pilot_set_light(pilot, i, hp_light_color_at(&world->lights[i], 0), NULL);
}

/* ---- The other changes ---- */

/* If the pilot refuses the map, the world stays as it is too. */
static hp_status change_map(hp_change_script *script, const hp_map_def *def, hp_pilot *pilot,
                            hp_error *error) {
    hp_map *map = NULL;
    hp_map *bare = NULL;
    bool is_known = script->recording->run->config.settings.sensor.known_map;
    hp_status status = hp_map_create(def, &map, error);
    if (status == HP_OK && !is_known)
        status = hp_map_without_obstacles(map, hp_pilot_setup(pilot)->mission, &bare, error);
    if (status == HP_OK) status = hp_pilot_set_map(pilot, is_known ? map : bare, error);
    if (status != HP_OK) {
        hp_map_destroy(map);
        hp_map_destroy(bare);
        return status;
    }
    hp_map_destroy(script->bare_map);
    script->bare_map = bare;
    hp_recording_replace_map(script->recording, script->scoring, &script->world, map, &def->grid);
    for (int i = 0; i < script->done; i++) hold_lights(script, &script->changes[i], &script->world);
    return HP_OK;
}

static hp_status change_settings(const hp_change *change, hp_pilot *pilot, hp_error *error) {
    hp_settings settings = *hp_pilot_get_settings(pilot);
    for (int i = 0; i < change->setting_count; i++)
        hp_settings_set(&settings, &change->settings[i].setting, change->settings[i].value, NULL);
    return hp_pilot_set_settings(pilot, &settings, error);
}

static void tell(const hp_change_script *script, double time, const char *what, hp_status status,
                 const hp_error *error) {
    hp_recording_event(script->recording, time, status == HP_OK ? "change" : "change refused",
                       status == HP_OK ? what : error->message);
}

/* The map comes first, unless it has no route for the mission that is about to end. */
static void change_task(hp_change_script *script, const hp_change *change, hp_pilot *pilot,
                        double time) {
    hp_error error;
    hp_status status = change->map ? change_map(script, change->map, pilot, &error) : HP_OK;
    bool map_waits = status == HP_ERROR_NO_ROUTE && change->mission;
    if (change->map && !map_waits) tell(script, time, "a new map", status, &error);
    if (change->mission)
        tell(script, time, "a new mission", hp_pilot_set_mission(pilot, change->mission, &error),
             &error);
    if (map_waits)
        tell(script, time, "a new map", change_map(script, change->map, pilot, &error), &error);
}

static void apply(hp_change_script *script, const hp_change *change, hp_pilot *pilot, double time) {
    hp_error error;
    if (change->setting_count > 0)
        tell(script, time, "new settings", change_settings(change, pilot, &error), &error);
    change_task(script, change, pilot, time);
    hold_lights(script, change, &script->world);
    hold_lights(script, change, &script->network);
    if (change->light_count > 0) tell(script, time, "lights change colour", HP_OK, NULL);
    if (!isnan(change->cruise_speed))
        tell(script, time, "a new cruising speed",
             hp_pilot_set_speed(pilot, change->cruise_speed, &error), &error);
    hp_scoring_follow_changes(script->scoring);
    if (change->engagement == HP_ENGAGEMENT_STAYS) return;
    bool engages = change->engagement == HP_ENGAGE;
    hp_pilot_engage(pilot, engages);
    script->driver = engages ? NULL : &change->driver;
    tell(script, time, engages ? "the pilot is engaged" : "a driver takes over", HP_OK, NULL);
}

void hp_apply_changes(hp_change_script *script, hp_pilot *pilot, double time) {
    for (; script->done < script->count && script->changes[script->done].time < time + SAME_TIME;
         script->done++)
        apply(script, &script->changes[script->done], pilot, time);
}

bool hp_mission_is_to_come(const hp_change_script *script) {
    for (int i = script->done; i < script->count; i++)
        if (script->changes[i].mission) return true;
    return false;
}
