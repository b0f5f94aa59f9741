/* Plays a scenario's changes: to the pilot, and to the world around it. */
#ifndef HP_SIM_CHANGES_H
#define HP_SIM_CHANGES_H

#include "sim/recording.h"

typedef struct hp_change_script {
    const hp_change *changes; /* in order of time */
    int count, done;
    const hp_command *driver; /* NULL while the pilot is engaged */
    hp_true_map world;
    hp_true_map
        network;      /* the traffic keeps to the first map's lanes, but sees the lights change */
    hp_map *bare_map; /* the pilot's, if it does not know the walls; else NULL */
    hp_recording *recording;
    hp_scoring *scoring;
} hp_change_script;

hp_change_script hp_change_script_make(hp_recording *recording, hp_scoring *scoring);

/* After the pilot has been destroyed. */
void hp_change_script_release(hp_change_script *script);

/* Makes each change that is due, and records what came of it. */
void hp_apply_changes(hp_change_script *script, hp_pilot *pilot, double time);

/* Before each planning cycle: tells the pilot the colours of the lights that are held. */
void hp_report_held_lights(const hp_change_script *script, hp_pilot *pilot);

/* Whether another mission is still to come, so that the present one does not end the run. */
bool hp_mission_is_to_come(const hp_change_script *script);

#endif
