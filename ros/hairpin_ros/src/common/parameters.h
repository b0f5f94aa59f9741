/* A node's parameters: its own, then the vehicle's fields and every setting. */
#ifndef ROS_COMMON_PARAMETERS_H
#define ROS_COMMON_PARAMETERS_H

#include "common/node.h"
#include "sim/run.h"

enum { ROS_TEXT_SIZE = 1024, ROS_NAME_SIZE = 96 };

/* One of the node's own. Exactly one pointer is set, to where its default already is. */
typedef struct ros_option {
    const char *name, *meaning;
    bool *flag;
    double *number;
    char *text;      /* of ROS_TEXT_SIZE */
    double min, max; /* of a number */
} ros_option;

typedef struct ros_parameters {
    ros_node *node;
    const ros_option *options;
    int option_count;
    char vehicle[ROS_TEXT_SIZE];
    bool no_slip;
    hp_run_config config; /* after ros_configure */
    /* Asked before a setting or `speed` changes while the node runs. NULL refuses all. */
    hp_status (*change)(void *user, const hp_settings *settings, double speed, hp_error *error);
    double *speed;
    void *user;
} ros_parameters;

/* Reads use_sim_time and the node's own options, from the command line and its files. */
void ros_read_options(ros_parameters *self);

/* Then fills `config`. The parameters overrule the scenario and the choices. */
void ros_configure(ros_parameters *self, const hp_scenario *scenario, hp_run_options choices);

/* The services behind `ros2 param`. */
void ros_serve_parameters(ros_parameters *self, ros_inbox *inbox);

#endif
