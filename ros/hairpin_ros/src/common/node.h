/* The little of a client library that the two nodes need, on rcl. Whatever fails while a node is
 * being set up ends the process with a message. */
#ifndef ROS_COMMON_NODE_H
#define ROS_COMMON_NODE_H

#include <builtin_interfaces/msg/time.h>
#include <rcl/rcl.h>
#include <stdatomic.h>

#include "hairpin/base.h"

enum { ROS_MOST_ENDPOINTS = 12 }; /* of each kind */

typedef struct ros_node {
    rcl_context_t context;
    rcl_node_t handle;
    bool use_sim_time;
    int64_t start; /* of the system's clock, ns */
    _Atomic int64_t sim_time;
    rcl_publisher_t publishers[ROS_MOST_ENDPOINTS];
    int publisher_count;
} ros_node;

typedef void ros_handler(void *user, const void *message);
typedef void ros_server(void *user, const void *request, void *response);

/* The topics and services that one thread waits for. Their messages last as the process does. */
typedef struct ros_inbox {
    ros_node *node;
    rcl_wait_set_t wait_set;
    struct ros_topic {
        rcl_subscription_t handle;
        void *message, *user;
        ros_handler *handler;
    } topics[ROS_MOST_ENDPOINTS];
    struct ros_service {
        rcl_service_t handle;
        void *request, *response, *user;
        ros_server *server;
    } services[ROS_MOST_ENDPOINTS];
    int topic_count, service_count;
} ros_inbox;

typedef enum ros_qos {
    ROS_SENSOR,   /* best effort */
    ROS_NEWEST,   /* reliable, and only the last */
    ROS_RELIABLE, /* with a queue */
    ROS_LATCHED,  /* the same, and kept for those that join later */
    ROS_LATCHED_NEWEST
} ros_qos;

void ros_start(ros_node *node, const char *name, int argc, const char *const *argv);
void ros_finish(ros_node *node); /* after its inboxes have been closed */

/* False after SIGINT or SIGTERM. */
bool ros_is_running(void);

/* Ends the process, with status 2. */
_Noreturn void ros_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
void ros_require(hp_status status, const hp_error *error);

/* Not for two threads at once. */
void ros_log(const ros_node *node, bool is_warning, const char *text);

/* Times are in seconds: of the simulated clock, or else since the node started, because a double
 * cannot hold today's date to the nanosecond. */
double ros_now(const ros_node *node);
double ros_time_of(const ros_node *node, builtin_interfaces__msg__Time stamp);
builtin_interfaces__msg__Time ros_stamp(const ros_node *node, double time);

#define ROS_ADVERTISE(node, package, type, topic, qos)                                             \
    ros_advertise(node, ROSIDL_GET_MSG_TYPE_SUPPORT(package, msg, type), topic, qos)
const rcl_publisher_t *ros_advertise(ros_node *node, const rosidl_message_type_support_t *type,
                                     const char *topic, ros_qos qos);
void ros_publish(const rcl_publisher_t *publisher, const void *message);
bool ros_has_listeners(const rcl_publisher_t *publisher);

#define ROS_SUBSCRIBE(inbox, package, type, topic, qos, handler, user)                             \
    ros_subscribe(inbox, ROSIDL_GET_MSG_TYPE_SUPPORT(package, msg, type), topic, qos,              \
                  (struct ros_topic){rcl_get_zero_initialized_subscription(),                      \
                                     package##__msg__##type##__create(), user, handler})
void ros_subscribe(ros_inbox *inbox, const rosidl_message_type_support_t *type, const char *name,
                   ros_qos qos, struct ros_topic topic);

#define ROS_SERVE(inbox, package, type, name, server, user)                                        \
    ros_serve(inbox, ROSIDL_GET_SRV_TYPE_SUPPORT(package, srv, type), name,                        \
              (struct ros_service){rcl_get_zero_initialized_service(),                             \
                                   package##__srv__##type##_Request__create(),                     \
                                   package##__srv__##type##_Response__create(), user, server})
void ros_serve(ros_inbox *inbox, const rosidl_service_type_support_t *type, const char *name,
               struct ros_service service);

/* With use_sim_time, this inbox's thread keeps the node's clock. */
void ros_follow_clock(ros_inbox *inbox);

/* Waits for up to that many seconds, and handles what has come, in the order of subscription. */
void ros_receive(ros_inbox *inbox, double timeout);
void ros_close(ros_inbox *inbox);

#endif
