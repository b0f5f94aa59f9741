/* What rules and planners know of the vehicle and its task. */
#ifndef HP_WORLD_SETUP_H
#define HP_WORLD_SETUP_H

#include "hairpin/settings.h"
#include "math/isa.h"
#include "math/work.h"
#include "world/corridor.h"
#include "world/map.h"

/* A light's colour as the caller last reported it. */
typedef struct hp_light_report {
    bool set;
    hp_light_color color;
    double time; /* of the report, s */
} hp_light_report;

/* It outlives the planner, but between two cycles the pilot may change
 * what it points to: keep a pointer to the setup itself, and never into its map or corridor. */
typedef struct hp_setup {
    const hp_vehicle *vehicle;
    const hp_settings *settings;
    const hp_map *map;
    const hp_mission *mission;
    const hp_corridor *corridor;
    double scale; /* hp_vehicle_scale */
    hp_isa isa;
    uint64_t seed;
    int revision;         /* rises with each change of map, mission, corridor or settings */
    int mission_revision; /* rises only when the caller gives a new mission */
    int map_revision;     /* ... or a new map */
    bool halted; /* the cruising speed is 0. On a road or path, the corridor's end says so too */
    const hp_light_report *light_reports; /* one for each light of the map */
} hp_setup;

/* Whether the caller's report of a light overrules its cycle at this time. */
static inline bool hp_is_light_reported(const hp_setup *setup, int light, double time) {
    const hp_light_report *report = &setup->light_reports[light];
    return report->set && !(time - report->time > setup->settings->pilot.light_timeout);
}

/* Of drive.decel: how the vehicle slows to a lower cruising speed, or to a halt. The rest leaves
 * planners room to do it smoothly. */
#define HP_SLOWING_SHARE 0.75

/* What a cycle may spend on routes. */
static inline hp_work hp_cycle_allowance(const hp_settings *settings) {
    return hp_work_of(settings->route.work_per_cycle);
}

#endif
