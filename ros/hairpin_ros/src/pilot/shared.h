/* What the control thread and the planning thread of the node have in common. */
#ifndef ROS_PILOT_SHARED_H
#define ROS_PILOT_SHARED_H

#include <pthread.h>

#include "common/parameters.h"
#include "frames.h"

#define ODOMETRY_HAS_STOPPED "odom has stopped, or its stamps are old"

/* The inputs that the vehicle brakes without, once it has had them. */
typedef enum sensor { SCAN, COSTMAP, OBSTACLES, SENSORS } sensor;

/* The node's own parameters; main.c describes each. */
typedef struct options {
    char planner[ROS_TEXT_SIZE], tracker[ROS_TEXT_SIZE], prediction[ROS_TEXT_SIZE];
    char map_file[ROS_TEXT_SIZE], log_file[ROS_TEXT_SIZE];
    char map_frame[ROS_TEXT_SIZE], scan_frame[ROS_TEXT_SIZE];
    double speed, base_offset, scan_x, scan_y, scan_yaw;
    double map_threshold, costmap_threshold;
    double timeouts[SENSORS];
    bool engaged, stamped_twist, goal_heading, wait_for_map, wait_for_scan, unknown_is_free;
} options;

/* The lock is only ever held to copy or to look up a frame, never while planning. */
typedef struct exchange {
    pthread_mutex_t lock;
    frames frames;
    hp_state state;
    char hold[ROS_TEXT_SIZE]; /* why `state` may not be driven by; empty if it may */
    double seen[SENSORS];     /* when each was last taken in; NaN before its first message */
    char refusal[ROS_TEXT_SIZE];
    int64_t refusal_count;
    double longest_control; /* since the last diagnostics, s */
} exchange;

typedef struct shared {
    ros_node node;
    options options;
    hp_vehicle vehicle;
    double control_period;
    hp_pilot *_Atomic pilot; /* NULL until the first goal */
    atomic_bool engaged;
    exchange exchange;
} shared;

static inline exchange *exchange_open(shared *self) {
    pthread_mutex_lock(&self->exchange.lock);
    return &self->exchange;
}

static inline void exchange_close(exchange *self) { pthread_mutex_unlock(&self->lock); }

/* Notes why a message could not be used, unless `status` is HP_OK. Gives whether it is. */
bool shared_accepts(shared *self, const char *topic, hp_status status, const hp_error *error);

#endif
