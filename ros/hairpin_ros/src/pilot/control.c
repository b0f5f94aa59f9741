#include "control.h"

#include <geometry_msgs/msg/pose_with_covariance_stamped.h>
#include <geometry_msgs/msg/twist.h>
#include <geometry_msgs/msg/twist_stamped.h>
#include <nav_msgs/msg/odometry.h>
#include <stdio.h>
#ifdef HAS_ACKERMANN_MSGS
#include <ackermann_msgs/msg/ackermann_drive_stamped.h>
#endif
#ifdef HAS_TF2_MSGS
#include <tf2_msgs/msg/tf_message.h>
#endif

#include "common/messages.h"
#include "math/error.h"
#include "pilot/input_monitor.h"
#include "sim/clock.h"

/* The schedule moves towards the odometry's by this share a step, so that the two stay in phase. */
static const double phase_gain = 0.02;
/* Odometry that is older than this has stopped, and no longer bounds the commanded speed, s. */
static const double oldest_speed = 0.3;

/* ---- Inputs ---- */

static hp_status read_odometry(control *self, const nav_msgs__msg__Odometry *message,
                               hp_error *error) {
    shared *with = self->shared;
    const geometry_msgs__msg__Twist *twist = &message->twist.twist;
    double offset = with->options.base_offset;
    transform pose;
    HP_TRY(transform_from_pose(&message->pose.pose, &pose, error));
    odometry sample = {ros_time_of(&with->node, message->header.stamp),
                       transform_origin(&pose),
                       transform_yaw(&pose),
                       {twist->linear.x, twist->linear.y},
                       twist->angular.z};
    hp_state state = {.time = sample.time,
                      .speed = sample.velocity.x,
                      .lateral_speed = sample.velocity.y + offset * sample.yaw_rate,
                      .yaw_rate = sample.yaw_rate};
    if (!hp_state_is_sound(&state, &with->vehicle))
        return HP_FAIL(error, HP_ERROR_INPUT, "its twist is not finite, or beyond any vehicle");
    if (sample.time > ros_now(&with->node) + HP_OLDEST_STATE)
        return HP_FAIL(error, HP_ERROR_INPUT,
                       "its stamp lies in the future; is use_sim_time right?");
    exchange *open = exchange_open(with);
    hp_status status = frames_add_odometry(&open->frames, message->header.frame_id.data,
                                           message->child_frame_id.data, &sample, error);
    pose = transform_compose(&open->frames.correction, &pose);
    exchange_close(open);
    HP_TRY(status);
    state.yaw = transform_yaw(&pose);
    hp_point center = hp_moved(transform_origin(&pose), hp_direction(state.yaw), offset);
    state.x = center.x;
    state.y = center.y;
    actuators_estimate(&self->actuators, &with->vehicle, &state);
    self->state = state;
    self->has_state = self->is_fresh = true;
    snprintf(self->base, sizeof self->base, "%s", message->child_frame_id.data);
    return HP_OK;
}

static void on_odometry(void *user, const void *message) {
    control *self = user;
    shared_accepts(self->shared, "odom", read_odometry(self, message, &self->no_state),
                   &self->no_state);
}

static void on_pose(void *user, const void *message) {
    const geometry_msgs__msg__PoseWithCovarianceStamped *fix = message;
    shared *with = user;
    hp_error error;
    transform pose;
    hp_status status = transform_from_pose(&fix->pose.pose, &pose, &error);
    exchange *open = exchange_open(with);
    if (status == HP_OK)
        status = frames_add_fix(&open->frames, fix->header.frame_id.data,
                                ros_time_of(&with->node, fix->header.stamp), &pose, &error);
    exchange_close(open);
    shared_accepts(with, "pose", status, &error);
}

#ifdef HAS_TF2_MSGS
static void on_transforms(void *user, const void *message) {
    const tf2_msgs__msg__TFMessage *links = message;
    for (size_t i = 0; i < links->transforms.size; i++) {
        const geometry_msgs__msg__TransformStamped *link = &links->transforms.data[i];
        const geometry_msgs__msg__Vector3 *shift = &link->transform.translation;
        geometry_msgs__msg__Pose given = {{shift->x, shift->y, shift->z}, link->transform.rotation};
        hp_error error;
        transform pose;
        hp_status status = transform_from_pose(&given, &pose, &error);
        exchange *open = exchange_open(user);
        if (status == HP_OK)
            status = frames_add_link(&open->frames, link->header.frame_id.data,
                                     link->child_frame_id.data, &pose, &error);
        exchange_close(open);
        shared_accepts(user, "/tf", status, &error);
    }
}
#endif

/* ---- A step ---- */

/* Gives the planning thread the state. False if it may not be driven by. */
static bool share_state(const control *self, double now) {
    static const char *const names[SENSORS] = {"scan", "costmap", "obstacles"};
    const double *timeouts = self->shared->options.timeouts;
    exchange *open = exchange_open(self->shared);
    open->state = self->state;
    open->hold[0] = '\0';
    for (int i = 0; i < SENSORS; i++)
        if (timeouts[i] > 0 && fabs(now - open->seen[i]) > timeouts[i])
            snprintf(open->hold, sizeof open->hold, "no usable %s has come for %g s", names[i],
                     timeouts[i]);
    /* Without odometry a scan cannot be placed, so that is then the cause to name. */
    if (open->hold[0] && now - self->state.time > oldest_speed)
        snprintf(open->hold, sizeof open->hold, ODOMETRY_HAS_STOPPED);
    if (!self->has_state)
        snprintf(open->hold, sizeof open->hold, "waiting for odom%s%s",
                 self->no_state.message[0] ? ": " : "", self->no_state.message);
    bool is_usable = !open->hold[0];
    exchange_close(open);
    return is_usable;
}

static void send(const control *self, double speed) {
    const shared *with = self->shared;
    double steer = self->actuators.steer;
    geometry_msgs__msg__TwistStamped twist = {
        ros_header(&with->node, ros_now(&with->node), self->base),
        {.linear.x = speed, .angular.z = speed * hp_curvature_for(&with->vehicle, steer)}};
    ros_publish(self->twist, with->options.stamped_twist ? (void *)&twist : (void *)&twist.twist);
#ifdef HAS_ACKERMANN_MSGS
    ackermann_msgs__msg__AckermannDriveStamped drive = {
        twist.header, {.steering_angle = (float)steer, .speed = (float)speed}};
    ros_publish(self->drive, &drive);
#endif
}

static void step(control *self, double now) {
    shared *with = self->shared;
    hp_pilot *pilot = with->pilot;
    bool engaged = with->engaged;
    const hp_state *state = share_state(self, now) ? &self->state : NULL;
    bool is_recent = self->has_state && now - self->state.time < oldest_speed;
    const hp_state *measured = is_recent ? &self->state : NULL;
    hp_command command = pilot ? hp_pilot_control_at(pilot, now, state) : (hp_command){0};
    if (pilot && engaged)
        actuators_command(&self->actuators, &with->vehicle, command, measured, now,
                          with->control_period);
    else
        actuators_follow(&self->actuators, &with->vehicle, measured, now);
    /* Disengaged, it sends one stop and then leaves the topics to others. */
    if (engaged || self->was_engaged) send(self, pilot && engaged ? self->actuators.speed : 0);
    self->was_engaged = engaged;
}

/* The pilot wants one step a period. Within half a period of its time, a step goes with the first
 * odometry that comes, and after that without. */
static void step_if_due(control *self) {
    double period = self->shared->control_period;
    double now = ros_now(&self->shared->node);
    double late = now - self->due;
    bool has_lost_step = fabs(late) > 2 * period;
    if (!has_lost_step && late < (self->is_fresh ? -period / 2 : period / 2)) return;
    double began = hp_clock();
    step(self, now);
    double took = hp_clock() - began;
    self->due += period + (has_lost_step ? late : self->is_fresh ? phase_gain * late : 0);
    self->is_fresh = false;
    exchange *open = exchange_open(self->shared);
    open->longest_control = hp_max(open->longest_control, took);
    exchange_close(open);
}

void *control_run(void *user) {
    control *self = user;
    double period = self->shared->control_period;
    const ros_node *node = &self->shared->node;
    while (ros_is_running()) {
        double next = self->due + (self->is_fresh ? -period / 2 : period / 2);
        ros_receive(&self->inbox,
                    node->use_sim_time ? period : hp_min(next - ros_now(node), period));
        step_if_due(self);
    }
    if (self->was_engaged) send(self, 0);
    return NULL;
}

void control_open(control *self, shared *with) {
    ros_node *node = &with->node;
    ros_inbox *inbox = &self->inbox;
    self->shared = with;
    inbox->node = node;
    self->twist = with->options.stamped_twist
                      ? ROS_ADVERTISE(node, geometry_msgs, TwistStamped, "cmd_vel", ROS_NEWEST)
                      : ROS_ADVERTISE(node, geometry_msgs, Twist, "cmd_vel", ROS_NEWEST);
#ifdef HAS_ACKERMANN_MSGS
    self->drive = ROS_ADVERTISE(node, ackermann_msgs, AckermannDriveStamped, "drive", ROS_NEWEST);
#endif
    ros_follow_clock(inbox);
#ifdef HAS_TF2_MSGS
    ROS_SUBSCRIBE(inbox, tf2_msgs, TFMessage, "/tf_static", ROS_LATCHED, on_transforms, with);
    ROS_SUBSCRIBE(inbox, tf2_msgs, TFMessage, "/tf", ROS_RELIABLE, on_transforms, with);
#endif
    ROS_SUBSCRIBE(inbox, nav_msgs, Odometry, "odom", ROS_SENSOR, on_odometry, self);
    ROS_SUBSCRIBE(inbox, geometry_msgs, PoseWithCovarianceStamped, "pose", ROS_RELIABLE, on_pose,
                  with);
}
