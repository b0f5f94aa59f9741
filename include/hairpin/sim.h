/* libhairpin-sim: load a scenario, drive it in closed loop, and read or write what happened.
 *
 * A scenario never changes once loaded, so any number of runs and threads can share one. Results
 * are reached by name, not through structs, so that new ones can be added. */
#ifndef HAIRPIN_SIM_H
#define HAIRPIN_SIM_H

#include "hairpin/pilot.h"

HP_BEGIN_DECLS

typedef struct hp_scenario hp_scenario;
typedef struct hp_run hp_run;

/* ---- Scenarios ---- */

/* Start from `{0}`. */
typedef struct hp_load_options {
    bool has_problem; /* else the file's first planning problem */
    int64_t problem;  /* the id of a CommonRoad planning problem */
    /* The id of a vehicle recorded in a CommonRoad file. In place of a planning problem, the run
     * takes its size and start, and drives to where it went. */
    int64_t ego;
    /* The place that is x = y = 0 in a Lanelet2 map without local coordinates, in degrees. */
    double origin_latitude, origin_longitude;
    bool has_ego, has_origin;
    uint64_t reserved[4];
} hp_load_options;

/* Reads any input of `hairpin drive`, or a pilot's log, which a run then replays. `options` may be
 * NULL. */
HP_API hp_status hp_scenario_load(const char *path, const hp_load_options *options,
                                  hp_scenario **scenario, hp_error *error);
HP_API void hp_scenario_destroy(hp_scenario *scenario);

/* For hp_map_create. It points into the scenario. */
HP_API const hp_map_def *hp_scenario_map(const hp_scenario *scenario);

/* What the reader passed over, for a person; NULL past the last. */
HP_API const char *hp_scenario_warning(const hp_scenario *scenario, int index);

/* ---- Runs ---- */

/* A position with an optional heading, that holds only when `set` is true. */
typedef struct hp_place {
    bool set, has_yaw;
    double x, y, yaw;
} hp_place;

/* Start from `{0}`. What is left zero comes from `config`, else from the scenario, else from the
 * defaults. Nothing here needs to outlive the call that takes it. */
typedef struct hp_run_options {
    const char *planner;         /* see hp_planner_name */
    const char *tracker;         /* see hp_tracker_name */
    const char *vehicle;         /* see hp_vehicle_name; or the path of a YAML file */
    const char *plant;           /* "kinematic" or "dynamic" */
    const char *prediction;      /* "lane", "constant" or "recorded" */
    const char *config;          /* the path of a YAML file of settings */
    const char *const *settings; /* each "group.name=value" */
    int setting_count;
    bool has_seed;
    uint64_t seed;
    hp_place start, goal; /* they replace the scenario's */
    double speed;         /* cruising speed, m/s */
    bool skip_traffic;    /* keep no table of traffic, which saves memory */
    /* Called every planning cycle with the simulated time. Return false to cancel the run. */
    bool (*proceed)(void *user, double time);
    void *user;
    const char *policy; /* the path of a policy file; it makes pql-fpc the default tracker */
    const char *log;    /* the path of a file to write the pilot's log to */
    uint64_t reserved[14];
} hp_run_options;

typedef enum hp_outcome {
    HP_OUTCOME_GOAL = 0,
    HP_OUTCOME_COLLISION = 1,
    HP_OUTCOME_OFF_ROAD = 2,
    HP_OUTCOME_TIMEOUT = 3,
    HP_OUTCOME_NO_ROUTE = 4,
    HP_OUTCOME_INVALID_START = 5
} hp_outcome;

/* As in summary.json; NULL past the last. */
HP_API const char *hp_outcome_name(int outcome);

/* Says what is wrong with the options, as far as that shows without a scenario. */
HP_API hp_status hp_run_options_check(const hp_run_options *options, hp_error *error);

/* Drives the scenario, which must outlive the run, to its end. Missing the goal is an outcome, not
 * an error. `options` may be NULL. */
HP_API hp_status hp_run_create(const hp_scenario *scenario, const hp_run_options *options,
                               hp_run **run, hp_error *error);
HP_API void hp_run_destroy(hp_run *run);

/* ---- Results: every pointer holds for as long as the run does ---- */

HP_API hp_outcome hp_run_outcome(const hp_run *run);

/* The text of summary.json. */
HP_API const char *hp_run_summary_json(const hp_run *run);

/* A field of summary.json, such as "plan_ms.p99" or "reason". NaN or NULL when it is null, or there
 * is no such field. */
HP_API double hp_run_number(const hp_run *run, const char *name);
HP_API const char *hp_run_text(const hp_run *run, const char *name);

/* Find a column by its name: later versions add more. */
typedef struct hp_table {
    const char *const *names; /* one for each column */
    const double *values;     /* row by row */
    int rows, columns;
} hp_table;

HP_API hp_table hp_run_trajectory(const hp_run *run); /* as trajectory.csv */
HP_API hp_table hp_run_traffic(const hp_run *run);    /* as traffic.csv */
HP_API hp_table hp_run_cycles(const hp_run *run);     /* t, plan_ms, source, fault */

typedef struct hp_event {
    double time;
    char kind[32]; /* "lane change", "fallback", "collision" or another short phrase */
    char reason[216];
    uint64_t reserved[4];
} hp_event;

/* In order of time; NULL past the last. */
HP_API const hp_event *hp_run_event(const hp_run *run, int index);

enum {
    HP_WRITE_SUMMARY = 1,    /* summary.json */
    HP_WRITE_TRAJECTORY = 2, /* trajectory.csv */
    HP_WRITE_TRAFFIC = 4,    /* traffic.csv */
    HP_WRITE_SOLUTION = 8,   /* solution.xml, for CommonRoad input */
    HP_WRITE_REPORT = 16,    /* report.html */
    HP_WRITE_ALL = 0xffff
};

/* Writes the HP_WRITE_ files into a folder, which it makes if need be, and removes those of an
 * earlier run. If any cannot be written, the folder keeps what it had. */
HP_API hp_status hp_run_write(const hp_run *run, const char *folder, int files, hp_error *error);

HP_END_DECLS
#endif
