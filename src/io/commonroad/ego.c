/* A task made from a recorded vehicle: to take its place, and drive to where it went. */
#include <stdio.h>
#include <string.h>

#include "io/commonroad/parts.h"
#include "io/vehicle_edit.h"
#include "world/map.h"

/* The map is cut off where the cameras' view ended, but the road went on. Or the vehicle would have
 * to brake for its end, before traffic that does not react. */
static void extend_road_beyond(hp_cr *reader, hp_point last) {
    const double near = 30, extension = 200; /* m */
    for (int i = 0; i < reader->scenario->map.lanelet_count; i++) {
        hp_lanelet *lanelet = &reader->network[i];
        int end = lanelet->point_count - 1;
        if (lanelet->successor_count > 0 || hp_distance(lanelet->left[end], last) > near) continue;
        hp_point *left = HP_CR_NEW(reader, hp_point, end + 2);
        hp_point *right = HP_CR_NEW(reader, hp_point, end + 2);
        if (!left || !right) return;
        int back = end - 1;
        while (back > 0 && hp_distance(lanelet->left[back], lanelet->left[end]) < near) back--;
        hp_point onward = hp_unit(hp_add(hp_sub(lanelet->left[end], lanelet->left[back]),
                                         hp_sub(lanelet->right[end], lanelet->right[back])));
        memcpy(left, lanelet->left, (size_t)(end + 1) * sizeof *left);
        memcpy(right, lanelet->right, (size_t)(end + 1) * sizeof *right);
        left[end + 1] = hp_moved(left[end], onward, extension);
        right[end + 1] = hp_moved(right[end], onward, extension);
        lanelet->left = left;
        lanelet->right = right;
        lanelet->point_count++;
    }
}

/* Recordings run on over the ends of a map, and noise takes them over its edges. */
static bool fits(const hp_map *map, const hp_obstacle_pose *pose) {
    hp_box box = hp_box_at(pose->x, pose->y, pose->yaw, pose->length, pose->width);
    return hp_map_is_on_road(map, box.frame.origin) && !hp_map_blocks(map, &box);
}

static void keep_to_the_map(hp_cr *reader, hp_recorded_actor *human) {
    hp_map *map = NULL;
    if (hp_map_create(&reader->scenario->map, &map, NULL) != HP_OK)
        return; /* the run will say why */
    while (human->pose_count > 0 && !fits(map, human->poses)) {
        human->poses++;
        human->pose_count--;
    }
    while (human->pose_count > 0 && !fits(map, &human->poses[human->pose_count - 1]))
        human->pose_count--;
    hp_map_destroy(map);
}

static hp_status size_vehicle(const hp_recorded_actor *human, hp_vehicle *vehicle,
                              hp_error *error) {
    hp_vehicle_edit edit = {0};
    hp_vehicle_edit_size(&edit, human->poses->length, human->poses->width);
    edit.values.road_user = human->type == HP_OBSTACLE_BUS     ? HP_USER_BUS
                            : human->type == HP_OBSTACLE_TRUCK ? HP_USER_TRUCK
                                                               : HP_USER_CAR;
    hp_vehicle_named(NULL, vehicle, NULL);
    return hp_vehicle_edit_apply(&edit, true, vehicle, error);
}

static void set_task(hp_cr *reader, const hp_recorded_actor *human) {
    hp_scenario *scenario = reader->scenario;
    const hp_obstacle_pose *first = human->poses;
    const hp_obstacle_pose *last = &human->poses[human->pose_count - 1];
    hp_choices *choices = HP_CR_NEW(reader, hp_choices, 1);
    hp_shape *circle = HP_CR_NEW(reader, hp_shape, 1);
    hp_goal *goal = HP_CR_NEW(reader, hp_goal, 1);
    if (!choices || !circle || !goal) return;
    hp_error why;
    hp_settings_default(&choices->settings);
    if (size_vehicle(human, &choices->vehicle, &why) != HP_OK)
        hp_xml_fail(reader->file, reader->file->root,
                    "has a vehicle that cannot be driven:", why.message);
    *circle =
        (hp_shape){.center = {last->x, last->y}, .radius = choices->settings.sim.road_goal_radius};
    *goal = (hp_goal){.shapes = circle, .shape_count = 1};
    /* Where the map has no limit, the driver's top speed is the best guess at what is wanted. */
    double top_speed = 0;
    for (int i = 0; i < human->pose_count; i++)
        top_speed = hp_max(top_speed, human->poses[i].speed);
    scenario->choices = choices;
    scenario->mission = (hp_mission){.start = {.time = first->time,
                                               .x = first->x,
                                               .y = first->y,
                                               .yaw = first->yaw,
                                               .speed = first->speed},
                                     .goals = goal,
                                     .goal_count = 1,
                                     .cruise_speed = top_speed > 1 ? top_speed : 0};
    scenario->commonroad.problem_id = human->id;
    scenario->human = HP_COPY(&scenario->arena, hp_recorded_actor, human, 1);
}

void hp_cr_leave_out(hp_cr *reader, int index) {
    int after = --reader->scenario->recorded_count - index;
    memmove(&reader->actors[index], &reader->actors[index + 1],
            (size_t)after * sizeof *reader->actors);
}

void hp_cr_take_place_of(hp_cr *reader, int64_t id) {
    char name[32];
    snprintf(name, sizeof name, "%lld", (long long)id);
    int index = 0;
    while (index < reader->scenario->recorded_count && reader->actors[index].id != id) index++;
    if (index == reader->scenario->recorded_count || reader->actors[index].pose_count < 2 ||
        reader->actors[index].type == HP_OBSTACLE_PEDESTRIAN) {
        hp_xml_fail(reader->file, reader->file->root,
                    "has no recorded vehicle (inspect lists them) with the id", name);
        return;
    }
    hp_recorded_actor human = reader->actors[index];
    human.occupancies = NULL;
    hp_cr_leave_out(reader, index);
    const hp_obstacle_pose *last = &human.poses[human.pose_count - 1];
    extend_road_beyond(reader, (hp_point){last->x, last->y});
    keep_to_the_map(reader, &human);
    if (human.pose_count < 2)
        hp_xml_fail(reader->file, reader->file->root,
                    "has no stretch on the road that is driven by vehicle", name);
    else
        set_task(reader, &human);
}
