/* What a scenario changes while the pilot drives. */
#ifndef HP_SIM_CHANGES_H
#define HP_SIM_CHANGES_H

#include "hairpin/pilot.h"

typedef struct hp_setting_change {
    hp_setting setting;
    double value;
} hp_setting_change;

typedef struct hp_change {
    double time;
    const hp_mission *mission; /* NULL if it stays */
    double cruise_speed;       /* NaN if it stays */
    const hp_setting_change *settings;
    int setting_count;
    enum { HP_ENGAGEMENT_STAYS, HP_ENGAGE, HP_DISENGAGE } engagement;
    hp_command driver; /* what the vehicle is given while the pilot is disengaged */
} hp_change;

/* Start from the scenario's list, which is in order of time. */
typedef struct hp_change_script {
    const hp_change *changes;
    int count, done;
    const hp_command *driver; /* NULL while the pilot is engaged */
} hp_change_script;

/* Gives the pilot each change that is due, and tells the recorder what came of it. */
void hp_apply_changes(hp_change_script *script, hp_pilot *pilot, double time,
                      const hp_recorder *recorder);

/* Whether another mission is still to come, so that the present one does not end the run. */
bool hp_mission_is_to_come(const hp_change_script *script);

#endif
