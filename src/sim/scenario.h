/* Everything that a run starts from, whatever kind of file it was read from. */
#ifndef HP_SIM_SCENARIO_H
#define HP_SIM_SCENARIO_H

#include "hairpin/mission.h"
#include "hairpin/obstacle.h"
#include "hairpin/settings.h"
#include "pilot/log_format.h"
#include "sim/actor.h"
#include "sim/change.h"

/* Exactly what an actor covers at one moment, in world coordinates. */
typedef struct hp_occupancy {
    const hp_shape *shapes;
    int shape_count;
} hp_occupancy;

/* A road user that replays a recording, or stands still. */
typedef struct hp_recorded_actor {
    int64_t id;
    hp_obstacle_type type;
    double mass; /* 0 if unknown */
    /* In order of time: boxes that hold the whole shape. It exists from the first to the last. */
    const hp_obstacle_pose *poses;
    int pose_count;
    bool permanent;                  /* it has one pose, and is there at all times */
    bool is_wall;                    /* planners see it as walls of the map, not as an obstacle */
    const hp_occupancy *occupancies; /* one for each pose; NULL when the boxes are exact */
} hp_recorded_actor;

/* What a scenario or a file of settings may choose. */
typedef struct hp_choices {
    const char *planner, *tracker, *plant, *prediction; /* NULL for the default */
    hp_vehicle vehicle;
    hp_settings settings;
    uint64_t seed;
} hp_choices;

/* A kind of sign or rule in a map that Hairpin does not obey. */
typedef struct hp_ignored {
    const char *what;
    int first_line, count;
    struct hp_ignored *next;
} hp_ignored;

/* What a pilot's log holds, besides its map. */
typedef struct hp_logged_drive {
    hp_pilot_def pilot;
    hp_log_reader calls; /* at the first after its creation */
} hp_logged_drive;

typedef struct hp_scenario {
    hp_arena arena; /* holds everything below */
    const char *name;
    hp_map_def map;
    const char *path; /* of its file; may be NULL */
    hp_mission mission;
    bool needs_start, needs_goal; /* the file has none, so the run's options must give one */
    const hp_choices *choices;    /* NULL for the defaults */
    const char *const *warnings;
    int warning_count;
    hp_ignored *ignored;
    const hp_recorded_actor *recorded;
    int recorded_count;
    const hp_recorded_actor *human; /* the one whose place the vehicle takes; may be NULL */
    const hp_way *road;             /* the middle of map.road, for actors; may be NULL */
    hp_map *network;                /* made from map.lanelets, for actors; may be NULL */
    const hp_actor *actors;
    int actor_count;
    hp_random_traffic random_traffic;
    struct hp_cosim *cosim;   /* NULL unless all traffic comes from another simulator */
    const hp_change *changes; /* in order of time */
    int change_count;
    const hp_logged_drive *log; /* NULL unless the vehicle and the traffic are a log's */
    struct {
        const char *benchmark_id; /* NULL unless it is a CommonRoad scenario */
        const char *version;
        int64_t problem_id;
        const int64_t *problem_ids; /* all in the file */
        int problem_count;
        double time_step; /* goals are judged, and the solution written, at these steps */
    } commonroad;
} hp_scenario;

/* In the order of hp_prediction_mode; NULL past the last. */
const char *hp_prediction_name(int index);

/* "kinematic", "dynamic", then NULL. */
const char *hp_plant_name(int index);

/* Adds a line for hp_scenario_warning to give. */
void hp_scenario_warn(hp_scenario *scenario, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Notes a sign or rule that is not obeyed. Those with the same words are counted as one kind. */
void hp_scenario_ignore(hp_scenario *scenario, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* One warning for all of them, if there are any. */
void hp_scenario_warn_of_ignored(hp_scenario *scenario, const char *path);

/* A text of up to 255 bytes that lasts as long as the scenario. */
const char *hp_scenario_text(hp_scenario *scenario, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
