/* The node `hairpin_simulator`: a scenario's vehicle, traffic and lidar behind the pilot's topics,
 * in real time. See docs/ros.md. */
#include <geometry_msgs/msg/twist_stamped.h>
#include <hairpin_msgs/msg/tracked_objects.h>
#include <nav_msgs/msg/occupancy_grid.h>
#include <nav_msgs/msg/odometry.h>
#include <sensor_msgs/msg/laser_scan.h>
#include <stdlib.h>
#ifdef HAS_ACKERMANN_MSGS
#include <ackermann_msgs/msg/ackermann_drive_stamped.h>
#endif
#ifdef HAS_TF2_MSGS
#include <tf2_msgs/msg/tf_message.h>
#endif

#include "common/messages.h"
#include "common/parameters.h"
#include "sim/lidar.h"
#include "sim/plant.h"
#include "sim/traffic.h"
#include "world/vehicle.h"

static const double period = 0.02; /* of odometry, s */
enum { STEPS_A_SCAN = 5 };
/* With no command for this long, the vehicle stops, s. */
static const double command_timeout = 0.5;

/* The odometry is exact, so it is given in the map's frame. The base frame is at the rear axle. */
#define MAP_FRAME "map"
#define BASE_FRAME "base_link"
#define SCAN_FRAME "laser"

typedef struct simulator {
    ros_node node;
    ros_inbox inbox;
    const rcl_publisher_t *odometry, *scan, *obstacles, *tf;
    hp_arena arena;
    const hp_vehicle *vehicle;
    hp_map *map;
    hp_plant *plant;
    hp_traffic *traffic;
    hp_sensor sensor;
    float *ranges;
    hp_state state;
    double speed, steer, commanded_at;
    double last_speed; /* commanded a step ago */
    bool has_crashed;
} simulator;

/* ---- Commands ---- */

static void take_command(simulator *self, double speed, double steer) {
    if (!isfinite(speed + steer)) return;
    self->speed = speed;
    self->steer = steer;
    self->commanded_at = ros_now(&self->node);
}

#ifdef HAS_ACKERMANN_MSGS
static void on_drive(void *self, const void *message) {
    const ackermann_msgs__msg__AckermannDriveStamped *command = message;
    take_command(self, command->drive.speed, command->drive.steering_angle);
}
#else
static void on_twist(void *user, const void *message) {
    const geometry_msgs__msg__Twist *twist =
        &((const geometry_msgs__msg__TwistStamped *)message)->twist;
    simulator *self = user;
    double speed = twist->linear.x;
    take_command(self, speed,
                 speed == 0 ? self->steer : hp_steer_for(self->vehicle, twist->angular.z / speed));
}
#endif

/* A motor controller's speed loop, with the commanded speed's slope fed forward. */
static hp_command drive_motor(simulator *self, double now) {
    const double settle_time = 0.5; /* s */
    double wanted = now - self->commanded_at < command_timeout ? self->speed : 0;
    double speed = self->state.speed;
    double accel = wanted == 0
                       ? -speed / period
                       : (wanted - self->last_speed) / period + (wanted - speed) / settle_time;
    self->last_speed = wanted;
    return (hp_command){self->steer, accel, .reverse = wanted < 0 || (wanted == 0 && speed < 0)};
}

/* ---- What it publishes ---- */

#ifdef HAS_TF2_MSGS
static void publish_link(const rcl_publisher_t *publisher, std_msgs__msg__Header header,
                         const char *child, geometry_msgs__msg__Pose pose) {
    geometry_msgs__msg__TransformStamped link = {
        header, ros_text(child), {{pose.position.x, pose.position.y, 0}, pose.orientation}};
    ros_publish(publisher, &(tf2_msgs__msg__TFMessage){{&link, 1, 1}});
}
#endif

static void publish_odometry(const simulator *self, double now) {
    const hp_state *state = &self->state;
    double offset = self->vehicle->rear_axle;
    nav_msgs__msg__Odometry odometry = {
        .header = ros_header(&self->node, now, MAP_FRAME),
        .child_frame_id = ros_text(BASE_FRAME),
        .pose.pose = ros_base_pose((hp_point){state->x, state->y}, state->yaw, offset),
        .twist.twist = {{state->speed, state->lateral_speed - offset * state->yaw_rate, 0},
                        {0, 0, state->yaw_rate}}};
    ros_publish(self->odometry, &odometry);
#ifdef HAS_TF2_MSGS
    publish_link(self->tf, odometry.header, BASE_FRAME, odometry.pose.pose);
#endif
}

static void publish_scan(simulator *self, double now) {
    const hp_sensor_settings *lidar = self->sensor.settings;
    const hp_body *bodies = NULL;
    int count = hp_traffic_bodies(self->traffic, &bodies);
    for (int i = 0; i < lidar->lidar_beams; i++)
        self->ranges[i] =
            (float)hp_beam_range(&self->sensor, self->map, bodies, count, &self->state, i);
    size_t beams = (size_t)lidar->lidar_beams;
    ros_publish(self->scan,
                &(sensor_msgs__msg__LaserScan){
                    .header = ros_header(&self->node, now, SCAN_FRAME),
                    .angle_min = (float)hp_beam_bearing(lidar, 0),
                    .angle_max = (float)hp_beam_bearing(lidar, lidar->lidar_beams - 1),
                    .angle_increment = (float)(lidar->lidar_field_of_view / lidar->lidar_beams),
                    .scan_time = (float)(STEPS_A_SCAN * period),
                    .range_max = (float)lidar->lidar_range,
                    .ranges = {self->ranges, beams, beams}});
}

static void publish_obstacles(simulator *self, double now) {
    hp_obstacle *seen = NULL;
    int count = hp_traffic_perceive(self->traffic, false, &seen);
    size_t size = (size_t)hp_sense_obstacles(&self->sensor, &self->state, seen, count);
    hairpin_msgs__msg__TrackedObject *objects = calloc(size + 1, sizeof *objects);
    if (!objects) return;
    for (size_t i = 0; i < size; i++) {
        const hp_obstacle_pose *pose = &seen[i].pose;
        objects[i] = (hairpin_msgs__msg__TrackedObject){
            seen[i].id,    (uint8_t)seen[i].type, ros_pose((hp_point){pose->x, pose->y}, pose->yaw),
            pose->length,  pose->width,           pose->speed,
            seen[i].accel, seen[i].yaw_rate};
    }
    ros_publish(self->obstacles,
                &(hairpin_msgs__msg__TrackedObjects){ros_header(&self->node, now, MAP_FRAME),
                                                     {objects, size, size}});
    free(objects);
}

static void publish_map(simulator *self, const hp_grid_def *grid) {
    static const int8_t values[] = {
        [HP_CELL_FREE] = 0, [HP_CELL_OCCUPIED] = 100, [HP_CELL_UNKNOWN] = -1};
    size_t count = (size_t)grid->columns * (size_t)grid->rows;
    int8_t *cells = HP_NEW(&self->arena, int8_t, count);
    if (!cells) ros_fail("out of memory");
    for (size_t i = 0; i < count; i++) cells[i] = values[grid->cells[i]];
    ros_publish(
        ROS_ADVERTISE(&self->node, nav_msgs, OccupancyGrid, "map", ROS_LATCHED_NEWEST),
        &(nav_msgs__msg__OccupancyGrid){ros_header(&self->node, ros_now(&self->node), MAP_FRAME),
                                        {.resolution = (float)grid->resolution,
                                         .width = (uint32_t)grid->columns,
                                         .height = (uint32_t)grid->rows,
                                         .origin = ros_pose(grid->origin, grid->yaw)},
                                        {cells, count, count}});
}

/* ---- The loop ---- */

static hp_ego_view view_of(const simulator *self) {
    return (hp_ego_view){&self->state, self->vehicle, {self->state.x, self->state.y}};
}

/* After a collision the vehicle stays where it is. */
static void move(simulator *self, double now) {
    double time = self->state.time + period;
    if (!self->has_crashed)
        self->state = hp_plant_step(self->plant, drive_motor(self, now), period);
    self->state.time = time;
    hp_ego_view view = view_of(self);
    hp_traffic_step(self->traffic, &view);
    const hp_body *bodies = NULL;
    int count = hp_traffic_bodies(self->traffic, &bodies);
    hp_moving_box ego = hp_moving_box_of_state(&self->state, self->vehicle);
    if (self->has_crashed || (!hp_map_blocks(self->map, &ego.box) &&
                              hp_measure_surroundings(&ego, bodies, count).clearance > 0))
        return;
    self->has_crashed = true;
    self->state =
        (hp_state){.time = time, .x = self->state.x, .y = self->state.y, .yaw = self->state.yaw};
    ros_log(&self->node, true, "the vehicle has collided, or left the road");
}

static void run(simulator *self) {
    const double longest_catch_up = 1; /* s */
    const hp_sensor_settings *settings = self->sensor.settings;
    double due = ros_now(&self->node);
    for (int64_t step = 0; ros_is_running();) {
        double wait = due - ros_now(&self->node);
        if (fabs(wait) > longest_catch_up) due -= wait;
        ros_receive(&self->inbox, hp_min(wait, period));
        if (ros_now(&self->node) < due) continue;
        move(self, due);
        publish_odometry(self, due);
        if (step % STEPS_A_SCAN == 0 && settings->lidar_range > 0) publish_scan(self, due);
        if (step % STEPS_A_SCAN == 0 && settings->known_obstacles) publish_obstacles(self, due);
        due += period;
        step++;
    }
}

static void build_world(simulator *self, const hp_scenario *scenario, const hp_run_config *config) {
    hp_error error;
    ros_require(hp_map_create(&scenario->map, &self->map, &error), &error);
    hp_ego_view view = view_of(self);
    self->arena = hp_arena_make(NULL);
    self->plant = hp_plant_create(strcmp(config->plant, "dynamic") == 0, self->vehicle,
                                  &self->state, &self->arena);
    self->traffic = hp_traffic_create(scenario, &view, config->seed, &self->arena);
    self->sensor = hp_sensor_make(&config->settings.sensor, config->seed, self->state.time);
    self->ranges = HP_NEW(&self->arena, float, config->settings.sensor.lidar_beams);
    if (!self->plant || !self->traffic || !self->ranges) ros_fail("out of memory");
}

static void connect(simulator *self) {
    ros_node *node = &self->node;
    self->odometry = ROS_ADVERTISE(node, nav_msgs, Odometry, "odom", ROS_RELIABLE);
    self->scan = ROS_ADVERTISE(node, sensor_msgs, LaserScan, "scan", ROS_NEWEST);
    self->obstacles = ROS_ADVERTISE(node, hairpin_msgs, TrackedObjects, "obstacles", ROS_NEWEST);
#ifdef HAS_TF2_MSGS
    self->tf = ROS_ADVERTISE(node, tf2_msgs, TFMessage, "/tf", ROS_RELIABLE);
    publish_link(ROS_ADVERTISE(node, tf2_msgs, TFMessage, "/tf_static", ROS_LATCHED),
                 ros_header(node, ros_now(node), BASE_FRAME), SCAN_FRAME,
                 ros_pose((hp_point){self->vehicle->rear_axle, 0}, 0));
#endif
    self->inbox.node = node;
    ros_follow_clock(&self->inbox);
#ifdef HAS_ACKERMANN_MSGS
    ROS_SUBSCRIBE(&self->inbox, ackermann_msgs, AckermannDriveStamped, "drive", ROS_NEWEST,
                  on_drive, self);
#else
    ROS_SUBSCRIBE(&self->inbox, geometry_msgs, TwistStamped, "cmd_vel", ROS_NEWEST, on_twist, self);
#endif
}

int main(int argc, const char *const *argv) {
    static simulator self;
    static char path[ROS_TEXT_SIZE], plant[ROS_TEXT_SIZE] = "dynamic";
    static hp_place start = {.x = NAN, .y = NAN, .yaw = NAN};
    static const ros_option options[] = {
        {"scenario", "Any scenario or map that Hairpin reads", .text = path},
        {"plant", "kinematic or dynamic", .text = plant},
        {"start_x", "Of the body's centre, m", .number = &start.x, .min = -1e9, .max = 1e9},
        {"start_y", "Of the body's centre, m", .number = &start.y, .min = -1e9, .max = 1e9},
        {"start_yaw", "rad", .number = &start.yaw, .min = -7, .max = 7}};
    static ros_parameters parameters = {
        .node = &self.node, .options = options, .option_count = HP_COUNT(options)};
    hp_scenario *scenario = NULL;
    hp_error error;
    ros_start(&self.node, "hairpin_simulator", argc, argv);
    ros_read_options(&parameters);
    if (!path[0]) ros_fail("give the parameter scenario");
    ros_require(hp_scenario_load(path, NULL, &scenario, &error), &error);
    ros_configure(&parameters, scenario, (hp_run_options){.plant = plant});
    if (scenario->needs_start && isnan(start.x + start.y))
        ros_fail("%s has no start; give the parameters start_x and start_y", path);
    const hp_state *own = &scenario->mission.start;
    self.vehicle = &parameters.config.vehicle;
    self.state = (hp_state){.time = own->time,
                            .x = isnan(start.x) ? own->x : start.x,
                            .y = isnan(start.y) ? own->y : start.y,
                            .yaw = isnan(start.yaw) ? own->yaw : start.yaw};
    build_world(&self, scenario, &parameters.config);
    connect(&self);
    ros_serve_parameters(&parameters, &self.inbox);
    if (scenario->map.grid.cells && parameters.config.settings.sensor.known_map)
        publish_map(&self, &scenario->map.grid);
    run(&self);
    ros_close(&self.inbox);
    ros_finish(&self.node);
    return 0;
}
