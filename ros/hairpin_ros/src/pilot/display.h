/* The plan and the planner's layers, for RViz. Nothing is drawn while no one listens. */
#ifndef ROS_PILOT_DISPLAY_H
#define ROS_PILOT_DISPLAY_H

#include <visualization_msgs/msg/marker_array.h>

#include "shared.h"

typedef struct display {
    const shared *shared;
    const rcl_publisher_t *plan, *markers;
    visualization_msgs__msg__MarkerArray drawing; /* its sequences' sizes are what is in use */
    bool is_drawing;
} display;

void display_open(display *self, shared *with);

/* Before and after a planning cycle. */
void display_begin(display *self, hp_pilot *pilot);
void display_publish(display *self, const hp_pilot *pilot, double now);

#endif
