/* A run: what was chosen, and the record of what happened. hairpin/sim.h makes and destroys one. */
#ifndef HP_SIM_RUN_H
#define HP_SIM_RUN_H

#include "hairpin/sim.h"
#include "sim/scenario.h"
#include "sim/surroundings.h"
#include "sim/violations/kinds.h"

/* Every choice, after defaults, files and options have been merged. */
typedef struct hp_run_config {
    const char *planner, *tracker;
    const char *plant;      /* "kinematic" or "dynamic" */
    const char *prediction; /* "lane", "constant" or "recorded" */
    hp_vehicle vehicle;
    hp_settings settings;
    hp_mission mission; /* the scenario's, with the options' start, goal and speed */
    uint64_t seed;
    const void *policy; /* NULL unless the options name one */
    size_t policy_size;
} hp_run_config;

/* The rows below hold only doubles, so that each list is also an hp_table. */

/* The vehicle at one control step. */
typedef struct hp_sample {
    double time, x, y, yaw, speed, steer, accel; /* as in hp_state */
    double lateral_accel, yaw_rate, lateral_speed;
    double steer_command, accel_command;
    double progress;      /* along the reference line, m */
    double line_offset;   /* from the reference line, m, positive to the left */
    double lateral_error; /* signed; from the line or the plan: see lateral_error_from */
    double clearance;     /* to the nearest other road user, m; INFINITY with none */
    double ttc;           /* time to collision at constant velocities, s; INFINITY with none */
    double source;        /* an hp_plan_source */
    double planned_speed, planned_accel, planned_steer; /* for this moment; NaN with no plan */
} hp_sample;

/* A road user's true box. All that exist are sampled at each planning cycle and at the end. */
typedef struct hp_traffic_sample {
    double time, id, x, y, yaw, speed, length, width;
    double type; /* an hp_obstacle_type */
} hp_traffic_sample;

typedef struct hp_cycle {
    double time;
    double plan_ms;
    double source; /* an hp_plan_source */
    double fault;  /* an hp_fault */
} hp_cycle;

typedef struct hp_timing {
    double mean, p99, max; /* ms */
} hp_timing;

/* The recorded driver whose place the vehicle took. */
typedef struct hp_human_summary {
    double duration, distance;
    double progress_ratio; /* the vehicle's distance over the driver's, while both were driving */
    double min_clearance, max_accel, max_decel, max_lateral_accel, jerk_rms;
} hp_human_summary;

/* docs/command.md defines each figure. One that is not finite has no value. */
typedef struct hp_summary {
    /* Copies, so that a summary can outlive its run. */
    char scenario[256], planner[32], tracker[32], vehicle[32], plant[16], prediction[16];
    int64_t seed;
    hp_outcome outcome;
    char reason[512];
    const char *collision_cause; /* "ego" or "other"; NULL with no collision */
    int64_t collision_id;
    double impact_speed;
    double duration, distance, mean_speed, max_speed;
    int cycles, fallback_cycles, lane_changes;
    int violations[HP_VIOLATION_KINDS];
    double min_clearance, min_clearance_to[HP_BODY_CLASSES], min_ttc;
    const char *lateral_error_from; /* "line" or "plan" */
    double lateral_error_rms, lateral_error_max;
    double max_accel, max_decel, max_lateral_accel;
    double jerk_rms, jerk_max, jerk_sustained;
    int comfortable; /* 1 or 0 */
    double steer_rate_rms, steer_rate_max;
    hp_timing plan_ms, control_ms;
    double line_shift;
    hp_human_summary human;
} hp_summary;

struct hp_run {
    const hp_scenario *scenario; /* its name, map definition and CommonRoad header */
    hp_map *map;
    hp_run_config config;
    const hp_log *log; /* for the pilot, while it is first driven; may be NULL */
    hp_summary summary;
    /* Each list is in order of time. There is always at least one sample: the start. */
    hp_sample *samples;
    hp_traffic_sample *traffic;
    hp_cycle *cycles;
    hp_event *events; /* the last is the outcome */
    int sample_count, traffic_count, cycle_count, event_count;
    /* For CommonRoad input, the state at each of the file's time steps. */
    hp_state *solution;
    int solution_count;
    char *summary_json;
    hp_arena arena; /* holds what `config` points to */
};

/* Sees inside a run as it is driven. Any function may be NULL. `cycle` indexes hp_run.cycles. */
typedef struct hp_run_observer {
    /* Once, first. `pilot` is NULL if it found no route or no valid start. It does not outlive
     * the replay. pilot/pilot.h gives its corridor and its predictions. */
    void (*begin)(void *user, const hp_map *map, const hp_pilot *pilot);
    /* Before each planning cycle: whether the planner should call `draw` during it. */
    bool (*before_cycle)(void *user, int cycle);
    void (*draw)(void *user, const hp_mark *mark);
    void (*after_cycle)(void *user, int cycle, const hp_pilot *pilot);
    void *user;
    /* Another true map is in force from now on. It lasts until the next, or the replay's end. The
     * grid that it was made from lasts only for the call. */
    void (*new_map)(void *user, const hp_map *map, const hp_grid_def *grid);
} hp_run_observer;

/* Drives a finished run again, to the same result, for an observer. So drawing never counts in
 * plan_ms, costs nothing unless a report is made, and can be paced to the run's known length. */
hp_status hp_run_replay(const hp_run *run, const hp_run_observer *observer, hp_error *error);

#endif
