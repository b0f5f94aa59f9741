/* The planner `reference`, a tracker and a plant in a loop, with no simulator around them. */
#ifndef HP_TESTS_CLOSED_LOOP_H
#define HP_TESTS_CLOSED_LOOP_H

#include <string.h>

#include "pilot/pilot.h"
#include "sim/plant.h"
#include "support/check.h"

/* `ideal` has no feedback, and so only works where the simulator stands in for it. */
#define EACH_TRACKER(name)                                                                         \
    for (int tracker_index = 0; ((name) = hp_tracker_name(tracker_index)); tracker_index++)        \
        if (strcmp(name, "ideal") != 0)

typedef struct trip {
    hp_state end;
    double progress, length; /* along the reference line, and of it */
    double max_error;        /* from the plan */
    double min_speed, max_speed, max_yaw_rate;
    int64_t fallback_cycles;
    hp_tracker_status tracker;
} trip;

/* Drives for `duration`, or until the vehicle has come to rest at the end. */
static inline trip drive_loop(hp_pilot_def def, double duration) {
    hp_pilot *pilot = NULL;
    hp_error error;
    def.planner = "reference";
    assert_ok(hp_pilot_create(&def, &pilot, &error), &error);
    const hp_setup *setup = hp_pilot_setup(pilot);
    const hp_pilot_status *status = hp_pilot_get_status(pilot);
    hp_arena arena = hp_arena_make(NULL);
    trip made = {.end = def.mission.start,
                 .length = setup->corridor->finish - setup->corridor->start};
    hp_plant *plant = hp_plant_create(!setup->vehicle->no_slip, setup->vehicle, &made.end, &arena);
    hp_plant_mistune(plant, &setup->settings->sim);
    while (made.end.time < duration && (made.end.speed > 0 || made.progress < made.length - 0.5)) {
        hp_command command = hp_pilot_step(pilot, &made.end, NULL, 0);
        made.end = hp_plant_step(plant, command, setup->settings->pilot.control_period);
        made.progress = status->progress - setup->corridor->start;
        made.max_error = hp_max(made.max_error, fabs(status->lateral_error));
        made.min_speed = hp_min(made.min_speed, made.end.speed);
        made.max_speed = hp_max(made.max_speed, made.end.speed);
        made.max_yaw_rate = hp_max(made.max_yaw_rate, fabs(made.end.yaw_rate));
    }
    made.fallback_cycles = status->fallback_cycles;
    made.tracker = *hp_tracker_get_status(hp_pilot_tracker(pilot));
    hp_arena_release(&arena);
    hp_pilot_destroy(pilot);
    return made;
}

#endif
