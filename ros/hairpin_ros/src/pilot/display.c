#include "display.h"

#include <geometry_msgs/msg/point.h>
#include <nav_msgs/msg/path.h>
#include <rosidl_runtime_c/string_functions.h>
#include <std_msgs/msg/color_rgba.h>
#include <visualization_msgs/msg/marker.h>

#include "common/messages.h"
#include "world/vehicle.h"

/* A layer has one marker for its lines and one for its points. What does not fit is left out. */
enum { MOST_MARKERS = 32, MOST_POINTS = 8192 };
enum {
    LINES = visualization_msgs__msg__Marker__LINE_LIST,
    POINTS = visualization_msgs__msg__Marker__POINTS,
    TEXT = visualization_msgs__msg__Marker__TEXT_VIEW_FACING
};

/* In widths of the vehicle. */
static const double line_width = 0.04, point_size = 0.12, text_height = 0.6;

typedef visualization_msgs__msg__Marker marker;

/* The same name always gets the same hue. */
static std_msgs__msg__ColorRGBA color_of(const char *name) {
    uint32_t hash = 0;
    for (; *name; name++) hash = hash * 31 + (uint8_t)*name;
    float hue = (float)(hash % 360 * HP_PI / 180), third = (float)(2 * HP_PI / 3);
    return (std_msgs__msg__ColorRGBA){0.5F + cosf(hue) / 2, 0.5F + cosf(hue - third) / 2,
                                      0.5F + cosf(hue + third) / 2, 1};
}

/* NULL if there is no room. */
static marker *marker_for(display *self, const char *layer, int type) {
    visualization_msgs__msg__Marker__Sequence *all = &self->drawing.markers;
    for (size_t i = 1; i < all->size; i++)
        if (all->data[i].type == type && strcmp(all->data[i].ns.data, layer) == 0)
            return &all->data[i];
    if (all->size == all->capacity) return NULL;
    marker *it = &all->data[all->size++];
    double size = self->shared->vehicle.width * (type == LINES    ? line_width
                                                 : type == POINTS ? point_size
                                                                  : text_height);
    rosidl_runtime_c__String__assign(&it->ns, layer);
    rosidl_runtime_c__String__assign(&it->text, "");
    it->id = it->type = type;
    it->scale = (geometry_msgs__msg__Vector3){type == TEXT ? 0 : size, type == POINTS ? size : 0,
                                              type == TEXT ? size : 0};
    it->color = color_of(layer);
    it->pose = ros_pose((hp_point){0, 0}, 0);
    it->points.size = it->colors.size = 0;
    return it;
}

/* The capacity is even, so a line is never left with one end. */
static void add_point(marker *it, hp_point at, std_msgs__msg__ColorRGBA color) {
    if (it->points.size == it->points.capacity) return;
    it->points.data[it->points.size++] = (geometry_msgs__msg__Point){at.x, at.y, 0};
    it->colors.data[it->colors.size++] = color;
}

/* From blue for the lowest value to red for the highest. */
static void add_heat(marker *it, const hp_mark *mark) {
    int count = mark->point_count / 2 * mark->rows;
    float low = INFINITY, high = -INFINITY;
    for (int i = 0; i < count; i++) {
        if (!isfinite(mark->values[i])) continue;
        low = fminf(low, mark->values[i]);
        high = fmaxf(high, mark->values[i]);
    }
    for (int i = 0; i < count; i++) {
        const hp_point *ends = &mark->points[i / mark->rows * 2];
        float heat = fmaxf(fminf((mark->values[i] - low) / (high - low), 1), 0);
        add_point(it, hp_between(ends[0], ends[1], (i % mark->rows + 0.5) / mark->rows),
                  (std_msgs__msg__ColorRGBA){heat, 0.2F, 1 - heat, 0.5F});
    }
}

static void draw(void *user, const hp_mark *mark) {
    bool is_label = mark->kind == HP_MARK_LABEL;
    bool is_outline = mark->kind == HP_MARK_LINE || mark->kind == HP_MARK_AREA;
    if (mark->view != HP_VIEW_WORLD || mark->point_count == 0 ||
        (is_label && strcmp(mark->layer, HP_LAYER_DECISION) != 0))
        return;
    marker *it = marker_for(user, mark->layer, is_label ? TEXT : is_outline ? LINES : POINTS);
    if (!it) return;
    std_msgs__msg__ColorRGBA color = mark->tag ? color_of(mark->tag) : it->color;
    if (is_label) {
        it->pose = ros_pose(mark->points[0], 0);
        rosidl_runtime_c__String__assign(&it->text, mark->tag ? mark->tag : "");
    } else if (mark->kind == HP_MARK_HEAT) {
        add_heat(it, mark);
    } else {
        for (int i = mark->kind == HP_MARK_LINE; i < mark->point_count; i++) {
            if (is_outline)
                add_point(it, mark->points[i > 0 ? i - 1 : mark->point_count - 1], color);
            add_point(it, mark->points[i], color);
        }
    }
}

void display_open(display *self, shared *with) {
    visualization_msgs__msg__Marker__Sequence *all = &self->drawing.markers;
    self->shared = with;
    self->plan = ROS_ADVERTISE(&with->node, nav_msgs, Path, "plan", ROS_NEWEST);
    self->markers =
        ROS_ADVERTISE(&with->node, visualization_msgs, MarkerArray, "markers", ROS_NEWEST);
    bool has_memory = visualization_msgs__msg__Marker__Sequence__init(all, MOST_MARKERS);
    for (int i = 0; i < MOST_MARKERS && has_memory; i++)
        has_memory =
            rosidl_runtime_c__String__assign(&all->data[i].header.frame_id,
                                             with->options.map_frame) &&
            (i == 0 ||
             (geometry_msgs__msg__Point__Sequence__init(&all->data[i].points, MOST_POINTS) &&
              std_msgs__msg__ColorRGBA__Sequence__init(&all->data[i].colors, MOST_POINTS)));
    if (!has_memory) ros_fail("out of memory");
    all->data[0].action = visualization_msgs__msg__Marker__DELETEALL;
}

void display_begin(display *self, hp_pilot *pilot) {
    self->is_drawing = ros_has_listeners(self->markers);
    self->drawing.markers.size = 1;
    hp_pilot_set_recorder(pilot,
                          self->is_drawing ? &(hp_recorder){.draw = draw, .user = self} : NULL);
}

void display_publish(display *self, const hp_pilot *pilot, double now) {
    const shared *with = self->shared;
    const hp_trajectory *plan = hp_pilot_get_trajectory(pilot);
    const char *frame = with->options.map_frame;
    geometry_msgs__msg__PoseStamped poses[HP_TRAJECTORY_CAPACITY];
    for (int i = 0; i < plan->count; i++) {
        const hp_waypoint *at = &plan->points[i];
        poses[i] = (geometry_msgs__msg__PoseStamped){
            ros_header(&with->node, at->time, frame),
            ros_base_pose((hp_point){at->x, at->y}, at->yaw, with->options.base_offset)};
    }
    ros_publish(self->plan, &(nav_msgs__msg__Path){ros_header(&with->node, now, frame),
                                                   {poses, (size_t)plan->count, HP_COUNT(poses)}});
    if (!self->is_drawing || plan->count == 0) return;
    hp_box body =
        hp_footprint(&with->vehicle, plan->points[0].x, plan->points[0].y, plan->points[0].yaw);
    hp_point corners[4];
    hp_box_corners(&body, corners);
    draw(self,
         &(hp_mark){.layer = "body", .kind = HP_MARK_AREA, .points = corners, .point_count = 4});
    ros_publish(self->markers, &self->drawing);
}
