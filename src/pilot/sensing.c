/* Lidar points and the rolling grid: taken in between steps, and put to use by the next cycle. */
#include "math/error.h"
#include "pilot/parts.h"
#include "pilot/sensed_boxes.h"
#include "predict/obstacle.h"
#include "world/live_layer.h"

/* Returns this near to a tracked obstacle are its own: m, scaled, and s of its motion. */
static const double tracking_error = 0.2;
static const double scan_age = 0.1;

struct hp_sensing {
    hp_live_layer layer;
    hp_sensed_boxes boxes;
};

/* The first update takes the memory, the planner's too. */
static hp_status prepare(hp_pilot *pilot, hp_error *error) {
    if (pilot->task.map.live) return HP_OK;
    if (!pilot->sensing) pilot->sensing = HP_NEW(&pilot->arena, struct hp_sensing, 1);
    pilot->arena.failed = false;
    if (!pilot->sensing) return HP_OUT_OF_MEMORY(error);
    pilot->sensing->layer.bucket_size = pilot->vehicle.width;
    pilot->task.map.live = &pilot->sensing->layer;
    hp_status status = hp_pilot_renew_planner(pilot, error);
    if (status != HP_OK) pilot->task.map.live = NULL;
    return status;
}

hp_status hp_pilot_update_points(hp_pilot *pilot, const hp_point *points, int count,
                                 hp_error *error) {
    hp_error why;
    hp_status status = hp_live_check_points(points, count, &why);
    if (status == HP_OK) status = prepare(pilot, &why);
    if (status == HP_OK)
        status = hp_live_set_points(&pilot->sensing->layer, points, count, &pilot->arena, &why);
    hp_log_record record = {.kind = HP_LOG_POINTS, .points = points, .point_count = count};
    return hp_pilot_log_change(pilot, &record, status, &why, error);
}

hp_status hp_pilot_update_grid(hp_pilot *pilot, const hp_grid_def *grid, hp_error *error) {
    hp_error why;
    hp_log_record record = {.kind = HP_LOG_GRID, .map.grid = grid ? *grid : (hp_grid_def){0}};
    hp_status status = grid && grid->cells ? hp_grid_check(grid, &why) : HP_OK;
    if (status == HP_OK) status = prepare(pilot, &why);
    if (status == HP_OK)
        status = hp_live_set_window(&pilot->sensing->layer, grid, &pilot->arena, &why);
    return hp_pilot_log_change(pilot, &record, status, &why, error);
}

/* What is known to be able to move is predicted, and must not also stand in the way. */
static void erase_tracked(hp_live_layer *layer, const hp_prediction_input *input, double scale) {
    for (int i = 0; i < input->obstacle_count && input->obstacles; i++) {
        const hp_obstacle *obstacle = &input->obstacles[i];
        const hp_obstacle_pose *pose = &obstacle->pose;
        double age = input->start->time - pose->time;
        if (obstacle->type == HP_OBSTACLE_FIXED || !(age > -scan_age) ||
            !hp_obstacle_is_sound(obstacle, input))
            continue;
        hp_box box = hp_box_at(pose->x, pose->y, pose->yaw, pose->length, pose->width);
        box.frame = hp_frame_ahead(&box.frame, pose->speed * age);
        box.half_length += tracking_error * scale + fabs(pose->speed) * scan_age;
        box.half_width += tracking_error * scale;
        hp_live_erase(layer, &box);
    }
}

void hp_pilot_sense(hp_pilot *pilot, const hp_scene *scene, hp_prediction_input *input) {
    if (!pilot->task.map.live) return;
    hp_live_layer *layer = &pilot->sensing->layer;
    const hp_state *state = scene->measured;
    hp_box body = hp_footprint(&pilot->vehicle, state->x, state->y, state->yaw);
    hp_live_erase(layer, &body);
    erase_tracked(layer, input, pilot->setup.scale);
    hp_live_commit(layer);
    /* A planner that routes itself keeps them in its costmap. */
    if (hp_corridor_is_off_road(&pilot->task.corridor) && pilot->planner->is_searching) return;
    hp_sensed_boxes *boxes = &pilot->sensing->boxes;
    double range = input->top_speed * pilot->prediction.steps * HP_STEP + 4 * pilot->vehicle.length;
    hp_find_sensed_boxes(boxes, scene, range);
    input->sensed = boxes->boxes;
    input->sensed_count = boxes->count;
}
