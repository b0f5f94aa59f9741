/* Counts violations of the rules of the road, from the map and the true states alone. It knows
 * nothing of the route or of src/rules, so that a mistake there cannot hide itself. */
#ifndef HP_SIM_VIOLATIONS_JUDGE_H
#define HP_SIM_VIOLATIONS_JUDGE_H

#include "sim/lane_monitor.h"
#include "sim/run.h"
#include "sim/surroundings.h"

enum { HP_JUDGE_FOOTPRINTS = 12, HP_JUDGE_SPEEDS = 48 };

/* The last stop line that the front crossed. Which lights applied depends on the way that the
 * vehicle then takes, so the verdict may have to wait. */
typedef struct hp_line_passage {
    int lane; /* the approach, or -1 */
    double time, speed, odometer;
    bool counted, undecided;
    uint32_t ways; /* a bit for each successor of the approach that it may still be taking */
} hp_line_passage;

/* Where the vehicle was, inside a junction. */
typedef struct hp_junction_footprint {
    hp_box box;
    double time;
    int lane;
} hp_junction_footprint;

/* A stretch of driving against one rule. It counts once. */
typedef struct hp_spell {
    bool active, counted;
    double time, odometer; /* at its start */
} hp_spell;

typedef struct hp_judge {
    hp_run *run; /* gets the counts and the events */
    const hp_map *map;
    const hp_vehicle *vehicle;
    double scale;
    bool out_of_memory;

    /* The present step. */
    const hp_state *state;
    const hp_lane_monitor *lanes;
    const hp_body *bodies;
    int body_count;
    hp_box box;
    hp_point front, last_front; /* the middle of the front bumper */
    double odometer;            /* m */
    bool started, at_rest;
    bool on_lane;       /* false across every lane, or in a gap between them */
    hp_lane_place lane; /* the followed lane that fits best; it may run the other way */

    /* stop_lines.c */
    hp_line_passage passage;
    hp_point rest_front; /* where it last stood */
    double rest_odometer;
    bool has_rested;

    /* right_of_way.c */
    hp_junction_footprint footprints[HP_JUDGE_FOOTPRINTS]; /* a ring */
    int footprints_taken;
    struct {
        int64_t id;
        double speed;
    } speeds[HP_JUDGE_SPEEDS]; /* of the road users nearby, at speeds_time */
    int speed_count;
    double speeds_time;
    hp_spell in_junction, on_crossing, blocking;

    /* lane_use.c */
    hp_spell speeding, straddling, oncoming, needlessly_oncoming, not_permitted, no_entry;
    hp_spell on_pavement, beside_queue;
} hp_judge;

/* `map` is the run's own, or one without lanes for a mission in a yard. */
hp_judge hp_judge_make(hp_run *run, const hp_map *map);

/* Forgets what it has noted of lanes that `next` does not have. Call it before its map goes. */
void hp_judge_leave_map(hp_judge *judge, const hp_map *next);

/* Call it for every state, the first included, after the lane monitor has seen that state. */
void hp_judge_step(hp_judge *judge, const hp_state *state, const hp_lane_monitor *lanes,
                   const hp_body *bodies, int count);

/* Whether, at the last step, a light ahead or traffic with the right of way was a reason to
 * stand. A light that never lets anyone go is none. */
bool hp_judge_allows_waiting(const hp_judge *judge);

#endif
