/* The planning thread: it owns the pilot, gives it missions, maps and what the sensors see, and
 * shows what it plans. */
#ifndef ROS_PILOT_PLANNING_H
#define ROS_PILOT_PLANNING_H

#include "display.h"
#include "shared.h"

/* Memory that only grows. */
typedef struct buffer {
    void *items;
    size_t bytes;
} buffer;

hp_status buffer_reserve(buffer *self, size_t count, size_t size, hp_error *error);

/* Start from `{0}`, with the first two fields set. */
typedef struct planning {
    shared *shared;
    ros_parameters *parameters;
    ros_inbox inbox;
    hp_log log;
    hp_map *map; /* NULL until one has come */
    /* The newest mission: a path if there are points, or else a goal. */
    hp_place goal;
    buffer path;
    int path_count;
    bool is_pending;     /* the pilot has yet to be given it */
    const char *waiting; /* for what; NULL if the pilot has a mission */
    hp_goal end;         /* of the mission that the pilot has */
    hp_shape end_shape;
    /* What the sensors last saw. The pilot copies all but the obstacles. */
    buffer cells, points, obstacles;
    hp_grid_def costmap;
    int point_count, obstacle_count;
    bool has_scanned;
    display display;
    struct {
        const rcl_publisher_t *publisher;
        double sent, refused; /* by the steady clock, s */
        double longest_cycle; /* s */
        int64_t refusal_count;
        char refusal[ROS_TEXT_SIZE], summary[ROS_TEXT_SIZE]; /* as last logged */
    } diagnostics;
    double last_cycle;
} planning;

/* `road_map` is NULL if the map is to come from its topic. */
void planning_open(planning *self, const hp_map_def *road_map);
void planning_run(planning *self); /* until the node is interrupted */

/* Once the control thread has ended. False if the log could not be written. */
bool planning_close(planning *self);

/* The pose of a message's frame in the map's. */
hp_status planning_locate(planning *self, const char *frame, double time, transform *pose,
                          hp_error *error);

/* missions.c */
void missions_subscribe(planning *self);
void missions_hand_over(planning *self); /* the pending one, if all that it needs has come */

/* sensors.c, with the map */
void sensors_subscribe(planning *self);
void sensors_show_last(planning *self, hp_pilot *pilot); /* to a new pilot */

/* diagnostics.c */
void diagnostics_report(planning *self);

#endif
