#include "common/node.h"

#include <math.h>
#include <rcl/error_handling.h>
#include <rcl/logging.h>
#include <rcl/logging_rosout.h>
#include <rcutils/logging.h>
#include <rosgraph_msgs/msg/clock.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { NANOSECONDS = 1000000000, SENSOR_QUEUE = 5, QUEUE = 100 };

static atomic_bool interrupted;

static void interrupt(int signal_number) {
    (void)signal_number;
    interrupted = true;
}

bool ros_is_running(void) { return !interrupted; }

void ros_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("hairpin: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    _Exit(2); /* the middleware's threads are still running */
}

void ros_require(hp_status status, const hp_error *error) {
    if (status != HP_OK) ros_fail("%s", error->message);
}

static void require(rcl_ret_t result, const char *what) {
    if (result != RCL_RET_OK) ros_fail("%s: %s", what, rcl_get_error_string().str);
}

/* For a failure that the next message or the end of the process makes good. */
static bool succeeds(rcl_ret_t result) {
    if (result != RCL_RET_OK) rcl_reset_error();
    return result == RCL_RET_OK;
}

static int64_t system_time(void) {
    rcutils_time_point_value_t now = 0;
    succeeds(rcutils_system_time_now(&now));
    return now;
}

void ros_start(ros_node *node, const char *name, int argc, const char *const *argv) {
    rcl_allocator_t allocator = rcl_get_default_allocator();
    rcl_init_options_t options = rcl_get_zero_initialized_init_options();
    rcl_node_options_t node_options = rcl_node_get_default_options();
    struct sigaction action = {.sa_handler = interrupt};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    node->context = rcl_get_zero_initialized_context();
    node->handle = rcl_get_zero_initialized_node();
    node->start = system_time();
    require(rcl_init_options_init(&options, allocator), "starting");
    require(rcl_init(argc, argv, &options, &node->context), "the arguments");
    require(rcl_init_options_fini(&options), "starting");
    require(rcl_logging_configure(&node->context.global_arguments, &allocator), "logging");
    require(rcl_node_init(&node->handle, name, "", &node->context, &node_options), "the node");
    if (rcl_logging_rosout_enabled())
        require(rcl_logging_rosout_init_publisher_for_node(&node->handle), "rosout");
}

void ros_finish(ros_node *node) {
    const int64_t patience = NANOSECONDS / 4; /* for the last messages to arrive */
    for (int i = 0; i < node->publisher_count; i++) {
        succeeds(rcl_publisher_wait_for_all_acked(&node->publishers[i], patience));
        succeeds(rcl_publisher_fini(&node->publishers[i], &node->handle));
    }
    if (rcl_logging_rosout_enabled())
        succeeds(rcl_logging_rosout_fini_publisher_for_node(&node->handle));
    succeeds(rcl_node_fini(&node->handle));
    succeeds(rcl_logging_fini());
    succeeds(rcl_shutdown(&node->context));
    succeeds(rcl_context_fini(&node->context));
}

void ros_log(const ros_node *node, bool is_warning, const char *text) {
    const char *logger = rcl_node_get_logger_name(&node->handle);
    static const rcutils_log_location_t location = {"ros_log", "node.c", __LINE__};
    rcutils_log(&location, is_warning ? RCUTILS_LOG_SEVERITY_WARN : RCUTILS_LOG_SEVERITY_INFO,
                logger, "%s", text);
}

/* ---- Time ---- */

static int64_t epoch(const ros_node *node) { return node->use_sim_time ? 0 : node->start; }

static int64_t nanoseconds_of(builtin_interfaces__msg__Time stamp) {
    return (int64_t)stamp.sec * NANOSECONDS + stamp.nanosec;
}

double ros_now(const ros_node *node) {
    return (double)(node->use_sim_time ? node->sim_time : system_time() - node->start) /
           NANOSECONDS;
}

double ros_time_of(const ros_node *node, builtin_interfaces__msg__Time stamp) {
    return (double)(nanoseconds_of(stamp) - epoch(node)) / NANOSECONDS;
}

builtin_interfaces__msg__Time ros_stamp(const ros_node *node, double time) {
    int64_t total = epoch(node) + llround(time * NANOSECONDS);
    return (builtin_interfaces__msg__Time){(int32_t)(total / NANOSECONDS),
                                           (uint32_t)(total % NANOSECONDS)};
}

static void set_clock(void *user, const void *message) {
    ((ros_node *)user)->sim_time =
        nanoseconds_of(((const rosgraph_msgs__msg__Clock *)message)->clock);
}

void ros_follow_clock(ros_inbox *inbox) {
    if (inbox->node->use_sim_time)
        ROS_SUBSCRIBE(inbox, rosgraph_msgs, Clock, "/clock", ROS_SENSOR, set_clock, inbox->node);
}

/* ---- Topics and services ---- */

static rmw_qos_profile_t profile_of(ros_qos qos) {
    rmw_qos_profile_t profile = rmw_qos_profile_default;
    profile.depth = qos == ROS_NEWEST || qos == ROS_LATCHED_NEWEST ? 1
                    : qos == ROS_SENSOR                            ? SENSOR_QUEUE
                                                                   : QUEUE;
    if (qos == ROS_SENSOR) profile.reliability = RMW_QOS_POLICY_RELIABILITY_BEST_EFFORT;
    if (qos == ROS_LATCHED || qos == ROS_LATCHED_NEWEST)
        profile.durability = RMW_QOS_POLICY_DURABILITY_TRANSIENT_LOCAL;
    return profile;
}

const rcl_publisher_t *ros_advertise(ros_node *node, const rosidl_message_type_support_t *type,
                                     const char *topic, ros_qos qos) {
    if (node->publisher_count == ROS_MOST_ENDPOINTS) ros_fail("no room for the topic %s", topic);
    rcl_publisher_t *publisher = &node->publishers[node->publisher_count++];
    rcl_publisher_options_t options = rcl_publisher_get_default_options();
    options.qos = profile_of(qos);
    *publisher = rcl_get_zero_initialized_publisher();
    require(rcl_publisher_init(publisher, &node->handle, type, topic, &options), topic);
    return publisher;
}

void ros_publish(const rcl_publisher_t *publisher, const void *message) {
    succeeds(rcl_publish(publisher, message, NULL));
}

bool ros_has_listeners(const rcl_publisher_t *publisher) {
    size_t count = 0;
    return succeeds(rcl_publisher_get_subscription_count(publisher, &count)) && count > 0;
}

void ros_subscribe(ros_inbox *inbox, const rosidl_message_type_support_t *type, const char *name,
                   ros_qos qos, struct ros_topic topic) {
    if (inbox->topic_count == ROS_MOST_ENDPOINTS || !topic.message)
        ros_fail("no room for the topic %s", name);
    struct ros_topic *added = &inbox->topics[inbox->topic_count++];
    rcl_subscription_options_t options = rcl_subscription_get_default_options();
    options.qos = profile_of(qos);
    *added = topic;
    require(rcl_subscription_init(&added->handle, &inbox->node->handle, type, name, &options),
            name);
}

void ros_serve(ros_inbox *inbox, const rosidl_service_type_support_t *type, const char *name,
               struct ros_service service) {
    if (inbox->service_count == ROS_MOST_ENDPOINTS || !service.request || !service.response)
        ros_fail("no room for the service %s", name);
    struct ros_service *added = &inbox->services[inbox->service_count++];
    rcl_service_options_t options = rcl_service_get_default_options();
    *added = service;
    require(rcl_service_init(&added->handle, &inbox->node->handle, type, name, &options), name);
}

static bool wait_for_any(ros_inbox *inbox, double timeout) {
    rcl_wait_set_t *set = &inbox->wait_set;
    if (!rcl_wait_set_is_valid(set))
        require(rcl_wait_set_init(set, (size_t)inbox->topic_count, 0, 0, 0,
                                  (size_t)inbox->service_count, 0, &inbox->node->context,
                                  rcl_get_default_allocator()),
                "waiting");
    bool is_ready = succeeds(rcl_wait_set_clear(set));
    for (int i = 0; i < inbox->topic_count; i++)
        is_ready &= succeeds(rcl_wait_set_add_subscription(set, &inbox->topics[i].handle, NULL));
    for (int i = 0; i < inbox->service_count; i++)
        is_ready &= succeeds(rcl_wait_set_add_service(set, &inbox->services[i].handle, NULL));
    return is_ready && succeeds(rcl_wait(set, llround(fmax(timeout, 0) * NANOSECONDS)));
}

void ros_receive(ros_inbox *inbox, double timeout) {
    if (!wait_for_any(inbox, timeout)) return;
    for (int i = 0; i < inbox->topic_count; i++) {
        const struct ros_topic *topic = &inbox->topics[i];
        /* A flood on one topic must not starve the rest. */
        for (int taken = 0; inbox->wait_set.subscriptions[i] && taken < SENSOR_QUEUE &&
                            succeeds(rcl_take(&topic->handle, topic->message, NULL, NULL));
             taken++)
            topic->handler(topic->user, topic->message);
    }
    for (int i = 0; i < inbox->service_count; i++) {
        const struct ros_service *service = &inbox->services[i];
        rmw_request_id_t id;
        if (!inbox->wait_set.services[i] ||
            !succeeds(rcl_take_request(&service->handle, &id, service->request)))
            continue;
        service->server(service->user, service->request, service->response);
        succeeds(rcl_send_response(&service->handle, &id, service->response));
    }
}

void ros_close(ros_inbox *inbox) {
    succeeds(rcl_wait_set_fini(&inbox->wait_set));
    for (int i = 0; i < inbox->topic_count; i++)
        succeeds(rcl_subscription_fini(&inbox->topics[i].handle, &inbox->node->handle));
    for (int i = 0; i < inbox->service_count; i++)
        succeeds(rcl_service_fini(&inbox->services[i].handle, &inbox->node->handle));
}
