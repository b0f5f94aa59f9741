/* The control thread: odometry and transforms in, commands out. */
#ifndef ROS_PILOT_CONTROL_H
#define ROS_PILOT_CONTROL_H

#include "actuators.h"
#include "shared.h"

/* Start from `{0}`. */
typedef struct control {
    shared *shared;
    ros_inbox inbox;
    const rcl_publisher_t *twist, *drive;
    actuators actuators;
    hp_state state;
    char base[FRAME_NAME_SIZE];
    hp_error no_state;        /* why there has been none */
    bool has_state, is_fresh; /* the second until a step has used it */
    bool was_engaged;
    double due; /* the next step */
} control;

void control_open(control *self, shared *with);

/* The thread's function. When the node is interrupted, it commands a stop and returns. */
void *control_run(void *user);

#endif
