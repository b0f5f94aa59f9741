/* Where each frame lies in the map's, after REP 105. The base frame moves smoothly in the
 * odometry's frame, and a correction that may jump leads from there to the map's. */
#ifndef ROS_PILOT_FRAMES_H
#define ROS_PILOT_FRAMES_H

#include "hairpin/base.h"
#include "transform.h"

enum { FRAME_NAME_SIZE = 128, MOST_LINKS = 256, ODOMETRY_HISTORY = 256 };

/* Of the base frame. */
typedef struct odometry {
    double time;
    hp_point position; /* in the odometry's frame */
    double yaw;
    hp_point velocity; /* in the base frame */
    double yaw_rate;
} odometry;

typedef struct frame_link {
    char parent[FRAME_NAME_SIZE], child[FRAME_NAME_SIZE];
    transform pose; /* of the child in the parent; only the newest is kept */
} frame_link;

/* Start from `{0}`, with the first two fields set. */
typedef struct frames {
    const char *map;
    double length;                                     /* of the vehicle, m */
    char odom[FRAME_NAME_SIZE], base[FRAME_NAME_SIZE]; /* as the odometry names them */
    frame_link links[MOST_LINKS];
    int link_count;
    odometry history[ODOMETRY_HISTORY]; /* a ring */
    int history_count, newest;
    bool has_fix, is_located;
    transform fix;        /* the correction that the pose topic gives */
    transform correction; /* the one in use */
} frames;

/* A parent of NULL stands for the base frame. */
hp_status frames_add_link(frames *self, const char *parent, const char *child,
                          const transform *pose, hp_error *error);

/* Fails if the vehicle cannot be placed in the map's frame. */
hp_status frames_add_odometry(frames *self, const char *odom, const char *base,
                              const odometry *sample, hp_error *error);

/* A pose of the base frame from a localiser. It counts unless /tf has the correction. */
hp_status frames_add_fix(frames *self, const char *frame, double time, const transform *pose,
                         hp_error *error);

/* The pose of a frame in the map's. The time matters only for those on the vehicle. */
hp_status frames_locate(const frames *self, const char *frame, double time, transform *pose,
                        hp_error *error);

#endif
