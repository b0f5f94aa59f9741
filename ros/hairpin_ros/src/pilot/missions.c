/* Goals and paths. The first makes the pilot, and the later ones change its mission. */
#include <geometry_msgs/msg/pose_stamped.h>
#include <nav_msgs/msg/path.h>
#include <string.h>

#include "math/error.h"
#include "planning.h"
#include "run/config.h"
#include "world/map.h"
#include "world/vehicle.h"

/* A goal is a place to stop at: it is reached below this speed, m/s times the root of the scale. */
static const double arrival_speed = 0.2;

/* A goal has no moment of its own, so one that is given on the vehicle is placed as that is now. */
static hp_status locate_now(planning *self, const char *frame, transform *pose, hp_error *error) {
    exchange *open = exchange_open(self->shared);
    double time = open->state.time;
    exchange_close(open);
    return planning_locate(self, frame, time, pose, error);
}

static hp_status read_goal(planning *self, const geometry_msgs__msg__PoseStamped *message,
                           hp_error *error) {
    const options *given = &self->shared->options;
    transform frame, pose;
    HP_TRY(locate_now(self, message->header.frame_id.data, &frame, error));
    HP_TRY(transform_from_pose(&message->pose, &pose, error));
    pose = transform_compose(&frame, &pose);
    double yaw = transform_yaw(&pose);
    double offset = given->goal_heading ? given->base_offset : 0;
    hp_point center = hp_moved(transform_origin(&pose), hp_direction(yaw), offset);
    self->goal = (hp_place){true, given->goal_heading, center.x, center.y, yaw};
    self->path_count = 0;
    self->is_pending = true;
    return HP_OK;
}

static hp_status read_path(planning *self, const nav_msgs__msg__Path *message, hp_error *error) {
    const geometry_msgs__msg__PoseStamped *poses = message->poses.data;
    size_t count = message->poses.size;
    const char *name = message->header.frame_id.data;
    transform frame;
    if (count < 2) return HP_FAIL(error, HP_ERROR_INPUT, "a path needs two poses or more");
    for (size_t i = 0; i < count; i++)
        if (poses[i].header.frame_id.size > 0 && strcmp(poses[i].header.frame_id.data, name) != 0)
            return HP_FAIL(error, HP_ERROR_INPUT, "pose %zu is not in the path's frame", i);
    HP_TRY(locate_now(self, name, &frame, error));
    HP_TRY(buffer_reserve(&self->path, count, sizeof(hp_point), error));
    hp_point *points = self->path.items;
    for (size_t i = 0; i < count; i++)
        points[i] =
            transform_point(&frame, (hp_point){poses[i].pose.position.x, poses[i].pose.position.y});
    self->goal = (hp_place){.set = true, .x = points[count - 1].x, .y = points[count - 1].y};
    self->path_count = (int)count;
    self->is_pending = true;
    return HP_OK;
}

static void on_goal(void *user, const void *message) {
    planning *self = user;
    hp_error error;
    shared_accepts(self->shared, "goal_pose", read_goal(self, message, &error), &error);
}

static void on_path(void *user, const void *message) {
    planning *self = user;
    hp_error error;
    shared_accepts(self->shared, "path", read_path(self, message, &error), &error);
}

void missions_subscribe(planning *self) {
    ROS_SUBSCRIBE(&self->inbox, geometry_msgs, PoseStamped, "goal_pose", ROS_NEWEST, on_goal, self);
    ROS_SUBSCRIBE(&self->inbox, nav_msgs, Path, "path", ROS_NEWEST, on_path, self);
}

static hp_status create_pilot(planning *self, const hp_mission *mission, hp_error *error) {
    const hp_run_config *config = &self->parameters->config;
    hp_pilot *pilot = NULL;
    int prediction = 0;
    HP_TRY(hp_find_name("prediction", config->prediction, hp_prediction_name, &prediction, error));
    hp_pilot_def def = {.map = self->map,
                        .vehicle = &config->vehicle,
                        .settings = &config->settings,
                        .mission = *mission,
                        .planner = config->planner,
                        .tracker = config->tracker,
                        .prediction = (hp_prediction_mode)prediction,
                        .two_threads = true,
                        .log = self->log.write ? &self->log : NULL};
    HP_TRY(hp_pilot_create(&def, &pilot, error));
    sensors_show_last(self, pilot);
    self->shared->pilot = pilot;
    return HP_OK;
}

void missions_hand_over(planning *self) {
    shared *with = self->shared;
    exchange *open = exchange_open(with);
    hp_mission mission = {.start = open->state, .cruise_speed = with->options.speed};
    bool is_held = open->hold[0];
    exchange_close(open);
    self->waiting = with->pilot                                         ? NULL
                    : !self->map && with->options.wait_for_map          ? "waiting for a map"
                    : !self->has_scanned && with->options.wait_for_scan ? "waiting for a scan"
                    : !self->is_pending                                 ? "waiting for a goal"
                                                                        : NULL;
    if (!self->is_pending || self->waiting || is_held) return;
    self->is_pending = false;
    bool on_road = self->path_count > 0 || (self->map && self->map->lane_count > 0);
    hp_shape shape;
    hp_goal goal = hp_goal_at_place(&self->parameters->config, &self->goal, on_road, &shape);
    goal.speed = (hp_range){true, 0, arrival_speed * sqrt(hp_vehicle_scale(&with->vehicle))};
    mission.path = self->path_count > 0 ? self->path.items : NULL;
    mission.path_count = self->path_count;
    mission.goals = mission.path ? NULL : &goal;
    mission.goal_count = !mission.path;
    hp_error error;
    hp_status status = with->pilot ? hp_pilot_set_mission(with->pilot, &mission, &error)
                                   : create_pilot(self, &mission, &error);
    if (!shared_accepts(with, mission.path ? "path" : "goal_pose", status, &error)) return;
    self->end_shape = shape;
    self->end = goal;
    self->end.shapes = &self->end_shape;
    self->end.speed.min = -goal.speed.max;
}
