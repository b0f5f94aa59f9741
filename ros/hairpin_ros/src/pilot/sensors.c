/* The map, and what the sensors and perception see, from their frames into the map's. */
#include <hairpin_msgs/msg/lights.h>
#include <hairpin_msgs/msg/tracked_objects.h>
#include <nav_msgs/msg/occupancy_grid.h>
#include <sensor_msgs/msg/laser_scan.h>
#include <stdlib.h>

#include "math/error.h"
#include "planning.h"

/* A sensor counts from its first message. One whose messages are all refused stops the vehicle. */
static void note(planning *self, sensor which, const char *topic, hp_status status,
                 const hp_error *error) {
    shared *with = self->shared;
    bool is_taken = shared_accepts(with, topic, status, error);
    exchange *open = exchange_open(with);
    if (is_taken)
        open->seen[which] = ros_now(&with->node);
    else if (isnan(open->seen[which]))
        open->seen[which] = -INFINITY;
    exchange_close(open);
}

static hp_status locate(planning *self, const std_msgs__msg__Header *header, double delay,
                        transform *pose, hp_error *error) {
    return planning_locate(self, header->frame_id.data,
                           ros_time_of(&self->shared->node, header->stamp) + delay, pose, error);
}

/* ---- Grids ---- */

static hp_status read_grid(planning *self, const nav_msgs__msg__OccupancyGrid *message,
                           double threshold, buffer *memory, hp_grid_def *grid, hp_error *error) {
    const nav_msgs__msg__MapMetaData *info = &message->info;
    size_t count = message->data.size;
    transform frame, origin;
    if (count == 0 || (uint64_t)info->width * info->height != count)
        return HP_FAIL(error, HP_ERROR_INPUT, "it is %u by %u cells, but its data has %zu",
                       info->width, info->height, count);
    HP_TRY(locate(self, &message->header, 0, &frame, error));
    HP_TRY(transform_from_pose(&info->origin, &origin, error));
    origin = transform_compose(&frame, &origin);
    if (origin.rotation[2][2] <= 0) return HP_FAIL(error, HP_ERROR_INPUT, "it is upside down");
    HP_TRY(buffer_reserve(memory, count, 1, error));
    uint8_t *cells = memory->items;
    for (size_t i = 0; i < count; i++)
        cells[i] = message->data.data[i] < 0           ? HP_CELL_UNKNOWN
                   : message->data.data[i] < threshold ? HP_CELL_FREE
                                                       : HP_CELL_OCCUPIED;
    *grid = (hp_grid_def){.cells = cells,
                          .columns = (int)info->width,
                          .rows = (int)info->height,
                          .resolution = info->resolution,
                          .origin = transform_origin(&origin),
                          .yaw = transform_yaw(&origin),
                          .unknown_is_free = self->shared->options.unknown_is_free};
    return HP_OK;
}

static hp_status replace_map(planning *self, const hp_map_def *def, hp_error *error) {
    hp_pilot *pilot = self->shared->pilot;
    hp_map *map = NULL;
    HP_TRY(hp_map_create(def, &map, error));
    hp_status status = pilot ? hp_pilot_set_map(pilot, map, error) : HP_OK;
    hp_map_destroy(status == HP_OK ? self->map : map);
    if (status == HP_OK) self->map = map;
    return status;
}

static void on_map(void *user, const void *message) {
    planning *self = user;
    buffer cells = {0};
    hp_map_def def = {0};
    hp_error error;
    hp_status status =
        read_grid(self, message, self->shared->options.map_threshold, &cells, &def.grid, &error);
    if (status == HP_OK) status = replace_map(self, &def, &error);
    free(cells.items);
    shared_accepts(self->shared, "map", status, &error);
}

static void on_costmap(void *user, const void *message) {
    planning *self = user;
    shared *with = self->shared;
    hp_error error;
    hp_status status = read_grid(self, message, with->options.costmap_threshold, &self->cells,
                                 &self->costmap, &error);
    if (status == HP_OK && with->pilot)
        status = hp_pilot_update_grid(with->pilot, &self->costmap, &error);
    note(self, COSTMAP, "costmap", status, &error);
}

/* ---- Scans ---- */

/* The vehicle moves while the lidar turns, so each beam has a pose between the first and the last.
 * A range outside the scan's limits, or NaN, is no return. */
static hp_status read_scan(planning *self, const sensor_msgs__msg__LaserScan *scan,
                           hp_error *error) {
    size_t beams = scan->ranges.size;
    transform first, last;
    if (!isfinite(scan->angle_min + scan->angle_increment) ||
        !(scan->range_min < scan->range_max) || beams == 0 ||
        (beams > 1 && scan->angle_increment == 0))
        return HP_FAIL(error, HP_ERROR_INPUT, "its angles or its range limits are not set");
    HP_TRY(locate(self, &scan->header, 0, &first, error));
    HP_TRY(locate(self, &scan->header, (double)beams * scan->time_increment, &last, error));
    HP_TRY(buffer_reserve(&self->points, beams, sizeof(hp_point), error));
    hp_point *points = self->points.items;
    self->point_count = 0;
    for (size_t i = 0; i < beams; i++) {
        /* By REP 117, -Inf is something that is too close to measure. */
        double range = scan->ranges.data[i] == -INFINITY ? scan->range_min : scan->ranges.data[i];
        if (!(range >= scan->range_min && range < scan->range_max && range > 0)) continue;
        hp_point hit =
            hp_times(hp_direction(scan->angle_min + (double)i * scan->angle_increment), range);
        points[self->point_count++] = hp_between(
            transform_point(&first, hit), transform_point(&last, hit), (double)i / (double)beams);
    }
    self->has_scanned = true;
    hp_pilot *pilot = self->shared->pilot;
    return pilot ? hp_pilot_update_points(pilot, points, self->point_count, error) : HP_OK;
}

static void on_scan(void *self, const void *message) {
    hp_error error;
    note(self, SCAN, "scan", read_scan(self, message, &error), &error);
}

void sensors_show_last(planning *self, hp_pilot *pilot) {
    hp_error error;
    if (self->costmap.cells)
        shared_accepts(self->shared, "costmap", hp_pilot_update_grid(pilot, &self->costmap, &error),
                       &error);
    if (self->point_count > 0)
        shared_accepts(self->shared, "scan",
                       hp_pilot_update_points(pilot, self->points.items, self->point_count, &error),
                       &error);
}

/* ---- Perception ---- */

/* An object that makes no sense is passed on as not finite, so that the pilot brakes and names it.
 */
static hp_obstacle obstacle_of(const hairpin_msgs__msg__TrackedObject *object,
                               const transform *frame, double time) {
    transform pose = transform_planar((hp_point){NAN, NAN}, 0);
    transform_from_pose(&object->pose, &pose, NULL);
    pose = transform_compose(frame, &pose);
    bool is_known = object->type <= HP_OBSTACLE_FIXED;
    return (hp_obstacle){.id = object->id,
                         .type = is_known ? (hp_obstacle_type)object->type : HP_OBSTACLE_UNKNOWN,
                         .pose = {time, pose.shift[0], pose.shift[1], transform_yaw(&pose),
                                  object->speed, object->length, object->width},
                         .accel = object->acceleration,
                         .yaw_rate = object->yaw_rate};
}

static hp_status read_obstacles(planning *self, const hairpin_msgs__msg__TrackedObjects *message,
                                hp_error *error) {
    double time = ros_time_of(&self->shared->node, message->header.stamp);
    transform frame;
    HP_TRY(locate(self, &message->header, 0, &frame, error));
    HP_TRY(buffer_reserve(&self->obstacles, message->objects.size, sizeof(hp_obstacle), error));
    hp_obstacle *obstacles = self->obstacles.items;
    self->obstacle_count = (int)message->objects.size;
    for (int i = 0; i < self->obstacle_count; i++)
        obstacles[i] = obstacle_of(&message->objects.data[i], &frame, time);
    return HP_OK;
}

static void on_obstacles(void *self, const void *message) {
    hp_error error;
    note(self, OBSTACLES, "obstacles", read_obstacles(self, message, &error), &error);
}

static hp_status set_light(planning *self, const hairpin_msgs__msg__Light *light, hp_error *error) {
    int index = light->index;
    if (light->name.size > 0)
        index = self->map ? hp_map_find_light(self->map, light->name.data) : -1;
    if (light->name.size > 0 && index < 0)
        return HP_FAIL(error, HP_ERROR_INPUT, "the map has no light '%.60s'", light->name.data);
    return hp_pilot_set_light(self->shared->pilot, index, (hp_light_color)light->color, error);
}

static void on_lights(void *user, const void *message) {
    const hairpin_msgs__msg__Lights *seen = message;
    planning *self = user;
    hp_error error;
    for (size_t i = 0; i < seen->lights.size && self->shared->pilot; i++)
        shared_accepts(self->shared, "lights", set_light(self, &seen->lights.data[i], &error),
                       &error);
}

void sensors_subscribe(planning *self) {
    ros_inbox *inbox = &self->inbox;
    if (!self->map)
        ROS_SUBSCRIBE(inbox, nav_msgs, OccupancyGrid, "map", ROS_LATCHED_NEWEST, on_map, self);
    ROS_SUBSCRIBE(inbox, nav_msgs, OccupancyGrid, "costmap", ROS_NEWEST, on_costmap, self);
    ROS_SUBSCRIBE(inbox, sensor_msgs, LaserScan, "scan", ROS_SENSOR, on_scan, self);
    ROS_SUBSCRIBE(inbox, hairpin_msgs, TrackedObjects, "obstacles", ROS_SENSOR, on_obstacles, self);
    ROS_SUBSCRIBE(inbox, hairpin_msgs, Lights, "lights", ROS_SENSOR, on_lights, self);
}
