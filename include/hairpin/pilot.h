/* The pilot is what a vehicle embeds: route, then predict, plan, guard and track. A step allocates
 * nothing. A pilot belongs to one thread at a time, unless hp_pilot_def.two_threads is set. */
#ifndef HAIRPIN_PILOT_H
#define HAIRPIN_PILOT_H

#include "hairpin/mission.h"
#include "hairpin/obstacle.h"
#include "hairpin/recorder.h"
#include "hairpin/settings.h"
#include "hairpin/tracker.h"

HP_BEGIN_DECLS

typedef enum hp_prediction_mode {
    HP_PREDICT_LANE = 0,     /* vehicles follow their lanes, from the present alone */
    HP_PREDICT_CONSTANT = 1, /* everything keeps its velocity */
    HP_PREDICT_RECORDED = 2  /* hp_obstacle.future where there is one, else as HP_PREDICT_LANE */
} hp_prediction_mode;

/* Where a pilot writes all that it is given, for `hairpin replay`. The bytes, in the order of the
 * calls, make the log. On two threads, only the planning thread calls these. */
typedef struct hp_log {
    void (*write)(void *user, const void *bytes, size_t count);
    void (*flush)(
        void *user); /* may be NULL; called as each planning cycle begins, and at the end */
    void *user;
    uint64_t reserved[4];
} hp_log;

typedef struct hp_pilot_def {
    const hp_map *map;           /* must live as long as the pilot uses it; NULL is open ground */
    const hp_vehicle *vehicle;   /* copied; NULL for the default */
    const hp_settings *settings; /* copied; NULL for the defaults */
    hp_mission mission;          /* copied */
    const char *planner;         /* see hp_planner_name; NULL for the default */
    const char *tracker;         /* see hp_tracker_name; NULL for the default */
    hp_prediction_mode prediction;
    uint64_t seed; /* for planners that draw random numbers */
    const hp_allocator *allocator;
    /* Copied, and used in place of `planner` and `tracker`; may be NULL. See hairpin/custom.h. */
    const struct hp_custom_planner *custom_planner;
    const struct hp_custom_tracker *custom_tracker;
    const void *policy; /* as in hp_tracker_def */
    size_t policy_size;
    /* One thread may then call hp_pilot_control and hp_pilot_get_control_status while another makes
     * all other calls, and neither waits for the other. */
    bool two_threads;
    const hp_log *log; /* copied; may be NULL */
    uint64_t reserved[10];
} hp_pilot_def;

/* What the present command follows. */
typedef enum hp_plan_source {
    HP_SOURCE_PLANNER = 0,   /* the planner's trajectory, passed by the guard */
    HP_SOURCE_LAST_PLAN = 1, /* the rest of the last good plan */
    HP_SOURCE_EMERGENCY = 2  /* the least harmful braking or evasive trajectory */
} hp_plan_source;

typedef enum hp_fault {
    HP_FAULT_NONE = 0,
    HP_FAULT_NO_PLAN = 1,   /* the planner found nothing */
    HP_FAULT_COLLISION = 2, /* its trajectory meets a predicted obstacle */
    HP_FAULT_OFF_ROAD = 3,  /* ... leaves the road, or meets a wall or an occupied cell */
    HP_FAULT_LIMITS = 4,    /* ... asks for more than the vehicle can do */
    HP_FAULT_MALFORMED = 5, /* ... is not finite, or does not start where it should */
    /* After each of these, the vehicle brakes along its last plan until the cause has gone. */
    HP_FAULT_BAD_STATE = 6,          /* the state is NULL, not finite, or beyond any vehicle */
    HP_FAULT_STALE_STATE = 7,        /* ... has not changed for pilot.state_timeout */
    HP_FAULT_STATE_ORDER = 8,        /* ... is older than the one before */
    HP_FAULT_STATE_JUMP = 9,         /* ... is not where the one before leads */
    HP_FAULT_BAD_OBSTACLE = 10,      /* an obstacle, or its future, is not finite or not possible */
    HP_FAULT_STALE_OBSTACLE = 11,    /* a moving one is older than pilot.obstacle_timeout */
    HP_FAULT_OBSTACLE_ORDER = 12,    /* all moving ones are older than those of the last cycle */
    HP_FAULT_OBSTACLE_CAPACITY = 13, /* one within stopping distance is past pilot.max_obstacles */
    HP_FAULT_TRACKER = 14,           /* its solver failed, or its command was not finite */
    HP_FAULT_OBSTACLE_CLOCK = 15, /* an obstacle's time keeps ahead of the state's as both pass */
    HP_FAULT_STALE_PLAN = 16      /* on two threads, no plan has come for pilot.plan_timeout */
} hp_fault;

/* "last_plan", "stale_state" and so on; NULL past the last. */
HP_API const char *hp_plan_source_name(int source);
HP_API const char *hp_fault_name(int fault);

typedef struct hp_pilot_status {
    hp_plan_source source;
    hp_fault fault;   /* why the source is not the planner */
    char reason[160]; /* the fault, or why the vehicle is stopping, in words; may be empty */
    int64_t cycles, fallback_cycles;
    double progress;      /* along the reference line, m */
    double line_offset;   /* of the vehicle from the reference line, m */
    double lateral_error; /* of the vehicle from the plan, m */
    int64_t dropped;      /* obstacles that the last cycle left out, past pilot.max_obstacles */
    bool disengaged;      /* see hp_pilot_engage */
    bool overridden;      /* speed or steering ignores the commands, as when a driver takes over */
    bool searching;       /* for a route; until it ends, planning cycles are due every 0.02 s */
    uint64_t reserved[6];
} hp_pilot_status;

typedef struct hp_pilot hp_pilot;

/* Finds the route and takes all the memory that the pilot will need. */
HP_API hp_status hp_pilot_create(const hp_pilot_def *def, hp_pilot **pilot, hp_error *error);
HP_API void hp_pilot_destroy(hp_pilot *pilot);

/* Call once a control period. It plans first when a planning cycle is due. Whatever the state and
 * the obstacles, the command is finite and within the vehicle's limits: see hp_fault. */
HP_API hp_command hp_pilot_step(hp_pilot *pilot, const hp_state *state,
                                const hp_obstacle *obstacles, int obstacle_count);

/* The parts of hp_pilot_step, for a caller with its own schedule. */
HP_API bool hp_pilot_plan_is_due(const hp_pilot *pilot, double time);
HP_API void hp_pilot_plan(hp_pilot *pilot, const hp_state *state, const hp_obstacle *obstacles,
                          int obstacle_count);
HP_API hp_command hp_pilot_control(hp_pilot *pilot, const hp_state *state);

/* The same three for a state that was measured before `now`, on the state's clock. The pilot
 * predicts it forward by the commands that it has given since. */
HP_API hp_command hp_pilot_step_at(hp_pilot *pilot, double now, const hp_state *state,
                                   const hp_obstacle *obstacles, int obstacle_count);
HP_API void hp_pilot_plan_at(hp_pilot *pilot, double now, const hp_state *state,
                             const hp_obstacle *obstacles, int obstacle_count);
HP_API hp_command hp_pilot_control_at(hp_pilot *pilot, double now, const hp_state *state);

/* ---- Changes ----
 *
 * Each may come between any two steps, and acts from the next planning cycle. The plan, the tracker
 * and what is known of obstacles carry over. A change that fails leaves the pilot as it was. One
 * takes memory only if it needs more than those before it did. */

/* Routes anew from where the vehicle is: mission->start is not read. A cruising speed of 0 keeps
 * the present one. Off the road, `auto` and `freespace` only check here that a goal is free, and
 * search over the next cycles; if they find no route, they stop and give the reason. On lanes, the
 * route is found here, and the next cycles prepare a long one beyond its first stretch. */
HP_API hp_status hp_pilot_set_mission(hp_pilot *pilot, const hp_mission *mission, hp_error *error);

/* The cruising speed, m/s. At 0 the vehicle stops, and waits for another. */
HP_API hp_status hp_pilot_set_speed(hp_pilot *pilot, double speed, hp_error *error);

/* Start from a copy of hp_pilot_get_settings. A setting that sizes memory is refused by name. */
HP_API hp_status hp_pilot_set_settings(hp_pilot *pilot, const hp_settings *settings,
                                       hp_error *error);

/* Once this has succeeded, the old map may be destroyed. The mission carries over. While its goals
 * lie beyond the map's lanes, the vehicle follows the road. */
HP_API hp_status hp_pilot_set_map(hp_pilot *pilot, const hp_map *map, hp_error *error);

/* A window with its own origin, such as a rolling costmap. It is copied, and holds until the next;
 * NULL takes it away. Its free and occupied cells overrule the map's grid. Its unknown ones change
 * nothing, whatever `unknown_is_free` says. */
HP_API hp_status hp_pilot_update_grid(hp_pilot *pilot, const hp_grid_def *grid, hp_error *error);

/* This cycle's lidar or sonar returns, in the world frame. They are copied, hold until the next,
 * and do not count against pilot.max_obstacles. Those that are not finite are left out. So are
 * points and cells on the vehicle itself, or on an obstacle that is reported and not
 * HP_OBSTACLE_FIXED. */
HP_API hp_status hp_pilot_update_points(hp_pilot *pilot, const hp_point *points, int count,
                                        hp_error *error);

/* Overrules the cycle of the map's light with that index, until the report is stale. */
HP_API hp_status hp_pilot_set_light(hp_pilot *pilot, int index, hp_light_color color,
                                    hp_error *error);

/* A pilot starts engaged. Disengaged, it plans from the measured state, and its command is the one
 * with which it would take over. Keep calling it. */
HP_API void hp_pilot_engage(hp_pilot *pilot, bool engaged);

/* ---- What it shows ---- */

/* All point into the pilot, and change with its next step. */
HP_API const hp_pilot_status *hp_pilot_get_status(const hp_pilot *pilot);
HP_API const hp_trajectory *hp_pilot_get_trajectory(const hp_pilot *pilot);
HP_API const hp_settings *hp_pilot_get_settings(const hp_pilot *pilot);

/* The status as the control thread has it. On one thread it is hp_pilot_get_status. */
HP_API const hp_pilot_status *hp_pilot_get_control_status(const hp_pilot *pilot);

/* Copies `recorder`; NULL stops recording. It may change between any two cycles. */
HP_API void hp_pilot_set_recorder(hp_pilot *pilot, const hp_recorder *recorder);

/* The bytes that the pilot holds, without the map. */
HP_API size_t hp_pilot_memory(const hp_pilot *pilot);

/* The built-in planners, or NULL past the last. The first is the default. */
HP_API const char *hp_planner_name(int index);

HP_END_DECLS
#endif
