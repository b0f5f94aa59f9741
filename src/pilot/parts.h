/* The inside of a pilot, for the files of this folder. */
#ifndef HP_PILOT_PARTS_H
#define HP_PILOT_PARTS_H

#include "math/pool.h"
#include "pilot/hand_steering.h"
#include "pilot/log_format.h"
#include "pilot/pilot.h"
#include "pilot/routing.h"
#include "pilot/supervisor.h"
#include "pilot/takeover.h"
#include "rules/rules.h"
#include "track/tracker.h"

/* All that a change of map or mission replaces at once. */
typedef struct hp_task {
    const hp_map *given_map; /* the caller's; never NULL */
    hp_map map;              /* the part of it that the mission uses, with the live layer */
    hp_mission mission;
    hp_corridor corridor;
    hp_light_report *light_reports;
    double end; /* the corridor's own, and why, whatever a halt has made of them */
    const char *end_reason;
    hp_corridor_job *job; /* NULL unless `corridor` is a first stretch, and the whole is to come */
    bool lacked_memory;   /* for the whole, so the vehicle goes from one stretch to the next */
} hp_task;

/* A search over lanes that the pilot has begun by itself. */
typedef struct hp_rerouting {
    hp_lane_search *search; /* NULL between searches */
    const char *reason;
    double time; /* at which the last one began */
    hp_map map;  /* with the lanes that it avoids */
    hp_buffer memory;
    hp_arena scratch;
} hp_rerouting;

/* All that a control step changes. On one thread, `supervisor` and `setup` are the planning side's.
 * On two, they are copies that messages keep up to date. */
typedef struct hp_controller {
    hp_supervisor *supervisor;
    hp_setup *setup;
    hp_settings *settings;
    hp_tracker *tracker;
    hp_takeover takeover;
    hp_hand_steering hand_steering;
    uint32_t step;
    uint32_t message;      /* the number of the newest that it has taken */
    uint32_t last_braking; /* the last step that left the plan, for a fault of its own finding */
} hp_controller;

struct hp_pilot {
    hp_arena arena;
    hp_vehicle vehicle;
    hp_settings settings;
    hp_task task;
    hp_pool_pair task_memory; /* for every task but the first */
    hp_setup setup;
    int vias_passed;
    bool has_met_goal; /* it has been within the goal, along the road and across it */
    struct {
        double s, speed;
    } speed_change; /* where the cruising speed was last set, and the vehicle's speed then */
    hp_frenet_point frenet_shift; /* see hp_scene */
    struct hp_sensing *sensing;   /* NULL until the first points or grid */
    hp_prediction_mode mode;
    hp_prediction prediction;
    hp_rule_memory rule_memory;
    hp_constraints constraints;
    hp_rerouting rerouting;
    int64_t routing_allowance; /* of the last cycle or change */
    hp_work routing_work;      /* what is left of that */
    const hp_planner *planner;
    void *planner_state;
    hp_recorder recorder;
    hp_log log;
    hp_supervisor planning;
    bool controlled; /* since the last planning cycle */
    bool just_engaged, has_unstamped_lights;
    hp_controller controller;
    hp_handover *handover; /* NULL on one thread */
    uint32_t messages_posted, steps_seen;
};

/* ---- changes.c ---- */

/* Builds the first task. */
hp_status hp_pilot_begin_task(hp_pilot *pilot, const hp_map *map, const hp_mission *mission,
                              hp_error *error);

/* For the task so far, from the present state. */
hp_routing hp_pilot_routing(hp_pilot *pilot);

/* These two use only reserved memory, so they may be called within a cycle. If one fails, nothing
 * has changed. If not, what was derived from the corridor is out of date. */

/* Takes the route that `rerouting` has found. Until the next map or mission, routes avoid the lanes
 * that it avoided. */
hp_status hp_pilot_take_route(hp_pilot *pilot, const hp_lane_route *route);

/* Puts the whole corridor in place of its first stretch. */
hp_status hp_pilot_take_corridor(hp_pilot *pilot, const hp_corridor *whole);

/* After a change of the setup. */
hp_status hp_pilot_renew_planner(hp_pilot *pilot, hp_error *error);

/* A vehicle that passes beside its goal halts, unless a new route leads back to it. */
void hp_pilot_watch_goal(hp_pilot *pilot, hp_frenet_point at);

/* Gives the cycle's time to the lights that have been reported since the last cycle. */
void hp_pilot_stamp_lights(hp_pilot *pilot, double time);

/* ---- route_work.c ---- */

/* Takes the memory that routing within a cycle needs, as far as there is any to be had. */
void hp_pilot_reserve_routing(hp_pilot *pilot);

/* Spends a cycle's allowance on a search for another route, or on the rest of the corridor. */
void hp_pilot_work_on_route(hp_pilot *pilot, double time);

static inline bool hp_pilot_has_route_work(const hp_pilot *pilot) {
    return pilot->rerouting.search || pilot->task.job;
}

/* ---- log.c: with no log, they write nothing. ---- */

void hp_pilot_begin_log(hp_pilot *pilot, const hp_pilot_def *def);
void hp_pilot_log(const hp_pilot *pilot, const hp_log_record *record);
void hp_pilot_flush_log(const hp_pilot *pilot);
hp_log_record hp_map_record(const hp_map *map);

/* Logs a change, or that it was refused, and passes its status and `why` on. */
hp_status hp_pilot_log_change(const hp_pilot *pilot, const hp_log_record *record, hp_status status,
                              const hp_error *why, hp_error *error);

/* ---- sensing.c ---- */

/* Brings the map's live layer up to date, and adds what it shows to the input of the prediction. */
void hp_pilot_sense(hp_pilot *pilot, const hp_scene *scene, hp_prediction_input *input);

/* ---- control.c: the planning thread's ends of the hand-over. On one thread they do nothing. ----
 */

void hp_pilot_read_reports(hp_pilot *pilot);
void hp_pilot_post_plan(hp_pilot *pilot);

/* Brings the status's progress and offset up to date. */
void hp_pilot_note_progress(hp_pilot *pilot, const hp_state *state);

#endif
