/* Small parts of messages. */
#ifndef ROS_COMMON_MESSAGES_H
#define ROS_COMMON_MESSAGES_H

#include <geometry_msgs/msg/pose.h>
#include <std_msgs/msg/header.h>
#include <string.h>

#include "common/node.h"
#include "math/geometry.h"

/* It borrows the text, so the message is only for publishing, and must not be finalised. */
static inline rosidl_runtime_c__String ros_text(const char *text) {
    return (rosidl_runtime_c__String){(char *)text, strlen(text), strlen(text) + 1};
}

static inline std_msgs__msg__Header ros_header(const ros_node *node, double time,
                                               const char *frame) {
    return (std_msgs__msg__Header){ros_stamp(node, time), ros_text(frame)};
}

static inline geometry_msgs__msg__Pose ros_pose(hp_point position, double yaw) {
    return (geometry_msgs__msg__Pose){{position.x, position.y, 0},
                                      {0, 0, sin(yaw / 2), cos(yaw / 2)}};
}

/* Of the base frame, which lies `offset` behind the centre of the body. */
static inline geometry_msgs__msg__Pose ros_base_pose(hp_point center, double yaw, double offset) {
    return ros_pose(hp_moved(center, hp_direction(yaw), -offset), yaw);
}

#endif
