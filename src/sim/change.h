/* What a scenario changes while the pilot drives. */
#ifndef HP_SIM_CHANGE_H
#define HP_SIM_CHANGE_H

#include "hairpin/pilot.h"

typedef struct hp_setting_change {
    hp_setting setting;
    double value;
} hp_setting_change;

/* It holds for every light of that name, on later maps too. */
typedef struct hp_light_change {
    const char *name;
    hp_light_color color;
} hp_light_change;

typedef struct hp_change {
    double time;
    const hp_map_def *map;     /* NULL if it stays */
    const hp_mission *mission; /* likewise */
    double cruise_speed;       /* NaN if it stays */
    const hp_setting_change *settings;
    int setting_count;
    const hp_light_change *lights;
    int light_count;
    enum { HP_ENGAGEMENT_STAYS, HP_ENGAGE, HP_DISENGAGE } engagement;
    hp_command driver; /* what the vehicle is given while the pilot is disengaged */
} hp_change;

#endif
