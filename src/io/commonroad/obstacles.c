#include <string.h>

#include "io/commonroad/parts.h"
#include "io/text.h"

/* An actor while its poses are being added. */
typedef struct draft {
    const hp_xml *shape;
    hp_occupancy plain; /* for hp_cr_body */
    bool is_box;
    hp_obstacle_pose *poses;
    hp_occupancy *occupancies;
    int count;
} draft;

static hp_obstacle_pose pose_of(const hp_box *box, double time, double yaw, double speed) {
    return (hp_obstacle_pose){time,  box->frame.origin.x,  box->frame.origin.y, yaw,
                              speed, 2 * box->half_length, 2 * box->half_width};
}

static hp_occupancy place_body(hp_cr *reader, hp_occupancy body, const hp_frame *frame) {
    hp_shape *shapes = HP_COPY(&reader->scenario->arena, hp_shape, body.shapes, body.shape_count);
    for (int i = 0; shapes && i < body.shape_count; i++) {
        hp_point *points = HP_CR_NEW(reader, hp_point, shapes[i].count);
        for (int j = 0; points && j < shapes[i].count; j++)
            points[j] = hp_from_frame(frame, shapes[i].points[j]);
        shapes[i].points = points;
        shapes[i].center = hp_from_frame(frame, shapes[i].center);
    }
    return (hp_occupancy){shapes, body.shape_count};
}

/* An uncertain state becomes the box that holds the body anywhere within it. */
static void add_state(hp_cr *reader, const hp_xml *state, draft *actor) {
    const hp_xml *position = hp_xml_need(reader->file, state, "position");
    hp_range yaws = hp_cr_range(reader, state, "orientation");
    hp_range speeds = hp_cr_range(reader, state, "velocity");
    double yaw = hp_cr_middle(yaws);
    if (!yaws.set && hp_xml_child(state, "velocityY")) { /* a point mass */
        hp_point velocity = {hp_cr_middle(speeds),
                             hp_cr_middle(hp_cr_range(reader, state, "velocityY"))};
        speeds.min = speeds.max = hp_norm(velocity);
        yaw = speeds.min > 0 || actor->count == 0 ? hp_heading(velocity)
                                                  : actor->poses[actor->count - 1].yaw;
    }
    hp_occupancy area = hp_cr_shapes(reader, position);
    hp_box where = {.frame.axis = hp_direction(yaw)};
    if (area.shape_count)
        where = hp_box_around(area.shapes, area.shape_count, yaw);
    else
        where.frame.origin = hp_cr_point(reader, hp_xml_need(reader->file, position, "point"));
    hp_occupancy parts = hp_cr_body(reader, actor->shape, state, yaw, &actor->plain);
    if (parts.shape_count == 0) return;
    hp_box body = hp_box_around(parts.shapes, parts.shape_count, 0);
    double swing = sin(hp_clamp((yaws.max - yaws.min) / 2, 0, HP_PI / 2));
    hp_box box = {{hp_from_frame(&where.frame, body.frame.origin), where.frame.axis},
                  where.half_length + body.half_length + swing * body.half_width,
                  where.half_width + body.half_width + swing * body.half_length};
    if (!actor->is_box && !area.shape_count && swing == 0)
        actor->occupancies[actor->count] = place_body(reader, parts, &where.frame);
    hp_obstacle_pose *pose = &actor->poses[actor->count++];
    *pose = pose_of(&box, hp_cr_time(reader, state).min, yaw, hp_cr_middle(speeds));
    if (actor->count == 1) return;
    if (actor->count == 2 && pose->time == pose[-1].time)
        actor->count--; /* many trajectories repeat the initial state */
    else if (pose->time <= pose[-1].time)
        hp_xml_fail(reader->file, state,
                    "must differ from the other states, and follow the first, in", "time");
    else if (!speeds.set)
        pose->speed =
            hypot(pose->x - pose[-1].x, pose->y - pose[-1].y) / (pose->time - pose[-1].time);
}

/* One that holds for an interval gives a pose at each end of it. */
static void add_occupancy(hp_cr *reader, const hp_xml *element, draft *actor) {
    hp_occupancy area = hp_cr_shapes(reader, hp_xml_need(reader->file, element, "shape"));
    hp_range times = hp_cr_time(reader, element);
    if (area.shape_count == 0) return;
    hp_box box = hp_box_around(area.shapes, area.shape_count, actor->poses[0].yaw);
    for (int end = 0; end < 2; end++) {
        double time = end ? times.max : times.min;
        if (actor->count > 0 && time <= actor->poses[actor->count - 1].time) continue;
        actor->occupancies[actor->count] = area;
        actor->poses[actor->count++] =
            pose_of(&box, time, actor->poses[0].yaw, actor->poses[0].speed);
    }
}

static double first_step(hp_xml_file *file, const hp_xml *element) {
    const hp_xml *time = hp_xml_child(element, "time");
    const hp_xml *exact = hp_xml_child(time, "exact");
    return hp_xml_number(file, exact ? exact : hp_xml_child(time, "intervalStart"));
}

/* A building has only a shape, in world coordinates, and a phantom only occupancies. */
static void add_start(hp_cr *reader, const hp_xml *element, draft *actor) {
    if (strcmp(element->name, "phantomObstacle") == 0) return;
    const hp_xml *shape = hp_xml_need(reader->file, element, "shape");
    const hp_xml *rectangle = hp_xml_child(shape, "rectangle");
    double turn = hp_xml_number(reader->file, hp_xml_child(rectangle, "orientation"));
    hp_occupancy body = hp_cr_body(reader, shape, NULL, 0, &actor->plain);
    if (body.shape_count == 0) return;
    if (strcmp(element->name, "environmentObstacle") == 0) {
        hp_box box = hp_box_around(body.shapes, body.shape_count, turn);
        actor->occupancies[0] = body;
        actor->poses[actor->count++] = pose_of(&box, 0, turn, 0);
        return;
    }
    actor->shape = shape;
    actor->is_box =
        body.shape_count == 1 && (rectangle || hp_xml_child(shape, "truckShape")) && turn == 0;
    add_state(reader, hp_xml_need(reader->file, element, "initialState"), actor);
}

static hp_obstacle_type type_named(const char *name) {
    if (hp_word_index(name, "taxi priorityVehicle") >= 0) return HP_OBSTACLE_CAR;
    int type = hp_word_index(name, "unknown car truck bus motorcycle bicycle pedestrian");
    return (hp_obstacle_type)hp_maxi(type, HP_OBSTACLE_UNKNOWN);
}

static hp_recorded_actor read_actor(hp_cr *reader, const hp_xml *element) {
    hp_xml_file *file = reader->file;
    const hp_xml *type = hp_xml_child(element, "type");
    hp_recorded_actor actor = {
        .id = (int64_t)hp_cr_id(file, element),
        .type = type_named(type ? type->text : ""),
        .permanent = hp_word_index(element->name, "staticObstacle environmentObstacle") >= 0 ||
                     hp_xml_says(hp_xml_child(element, "role"), "static")};
    hp_xml_index states =
        hp_xml_sort(file, hp_xml_child(element, "trajectory"), "state", first_step);
    hp_xml_index set =
        hp_xml_sort(file, hp_xml_child(element, "occupancySet"), "occupancy", first_step);
    int capacity = 1 + states.count + 2 * set.count;
    draft made = {.poses = HP_CR_NEW(reader, hp_obstacle_pose, capacity),
                  .occupancies = HP_CR_NEW(reader, hp_occupancy, capacity)};
    if (!made.poses || !made.occupancies) return actor;
    add_start(reader, element, &made);
    for (int i = 0; i < states.count && made.shape && made.count > 0; i++)
        add_state(reader, states.entries[i].element, &made);
    for (int i = 0; i < set.count; i++) add_occupancy(reader, set.entries[i].element, &made);
    actor.poses = made.poses;
    actor.pose_count = made.count;
    actor.occupancies = made.occupancies;
    const hp_xml *shape = hp_xml_child(element, "shape");
    actor.is_wall = actor.permanent && made.occupancies[0].shape_count > 0 &&
                    hp_xml_child(shape, "polygon") && !hp_xml_child(shape, "circle");
    return actor;
}

/* A box around a building could cover the road, so planners get its outline. */
static int list_walls(const hp_scenario *scenario, hp_segment *walls) {
    int count = 0;
    for (int i = 0; i < scenario->recorded_count; i++) {
        const hp_recorded_actor *actor = &scenario->recorded[i];
        for (int j = 0; actor->is_wall && j < actor->occupancies->shape_count; j++) {
            const hp_shape *shape = &actor->occupancies->shapes[j];
            for (int k = 0; walls && k < shape->count; k++)
                walls[count + k] =
                    (hp_segment){shape->points[k], shape->points[(k + 1) % shape->count]};
            count += shape->count;
        }
    }
    return count;
}

void hp_cr_read_obstacles(hp_cr *reader) {
    hp_scenario *scenario = reader->scenario;
    hp_xml_index all = hp_xml_sort(
        reader->file, reader->file->root,
        "obstacle staticObstacle dynamicObstacle environmentObstacle phantomObstacle", hp_cr_id);
    hp_recorded_actor *actors = reader->actors = HP_CR_NEW(reader, hp_recorded_actor, all.count);
    scenario->recorded = actors;
    for (int i = 0; actors && i < all.count; i++) {
        actors[scenario->recorded_count] = read_actor(reader, all.entries[i].element);
        scenario->recorded_count += actors[scenario->recorded_count].pose_count > 0;
    }
    if (!actors || scenario->arena.failed) return;
    hp_segment *walls = HP_CR_NEW(reader, hp_segment, list_walls(scenario, NULL));
    scenario->map.walls = walls;
    scenario->map.wall_count = list_walls(scenario, walls);
}
