/* A planner, a tracker and a prediction of the caller's own. A pedestrian stands at the kerb, and
 * only the caller knows that they are about to cross. */
#include <stdio.h>

#include "car.h"

/* Follows the reference line, and takes the first acceleration that the guard accepts. */
static bool plan(void *user, const hp_plan_request *request, hp_trajectory *trajectory) {
    (void)user;
    for (int braking = 0; braking <= 6; braking++) {
        double progress = request->progress;
        trajectory->count = 1;
        while (trajectory->count <= 30) {
            const hp_waypoint *at = &trajectory->points[trajectory->count - 1];
            progress = hp_request_locate(request, (hp_point){at->x, at->y}, progress).x;
            double reach = 5 + at->speed;
            hp_road_sample aim = hp_request_road(request, progress + reach);
            double curvature = 2 * sin(atan2(aim.y - at->y, aim.x - at->x) - at->yaw) / reach;
            double accel = braking ? -braking : fmin(request->wanted_speed - at->speed, 1.5);
            hp_request_extend(request, trajectory, accel, curvature, false);
        }
        if (hp_request_check(request, trajectory) == HP_FAULT_NONE) return true;
    }
    return false;
}

/* Proportional feedback around the plan's own steering and acceleration. */
static hp_command track(void *user, const hp_track_request *request) {
    const double *gain = user;
    double wheelbase = request->vehicle->front_axle + request->vehicle->rear_axle;
    double curvature = request->nearest.curvature - *gain * *gain * request->lateral_error -
                       2 * *gain * request->yaw_error;
    double accel = request->due.accel + 2 * (request->due.speed - request->state->speed) -
                   request->along_error;
    return (hp_command){.steer = atan(wheelbase * curvature), .accel = accel};
}

/* The guard rejects only contact, so the pedestrian is given with a margin all round, m. */
static const double walker_size = 0.5, margin = 1;

static hp_obstacle_pose walker_at(double time) {
    return (hp_obstacle_pose){.time = time,
                              .x = 50,
                              .y = -3 + 1.5 * fmax(time - 3, 0),
                              .yaw = 1.57,
                              .speed = time > 3 ? 1.5 : 0,
                              .length = walker_size + 2 * margin,
                              .width = walker_size + 2 * margin};
}

int main(void) {
    const hp_point path[] = {{0, 0}, {150, 0}};
    double gain = 0.15; /* 1/m */
    hp_vehicle vehicle = car_description("bmw320i");
    hp_state car = {.y = 0.5, .speed = 10};
    hp_pilot_def def = {
        .vehicle = &vehicle,
        .mission = {.start = car, .path = path, .path_count = 2, .cruise_speed = 10},
        .prediction = HP_PREDICT_RECORDED,
        .custom_planner = &(hp_custom_planner){.plan = plan},
        .custom_tracker = &(hp_custom_tracker){.step = track, .user = &gain}};
    hp_pilot *pilot = NULL;
    hp_error error;
    if (hp_pilot_create(&def, &pilot, &error) != HP_OK) return puts(error.message), 2;

    while (car.x + vehicle.length / 2 < 50 - walker_size / 2 && car.time < 20) {
        hp_obstacle_pose future[8];
        for (int i = 0; i < 8; i++) future[i] = walker_at(car.time + 0.5 * (i + 1));
        hp_obstacle walker = {.type = HP_OBSTACLE_PEDESTRIAN,
                              .pose = walker_at(car.time),
                              .future = future,
                              .future_count = 8};
        car_move(&car, &vehicle, hp_pilot_step(pilot, &car, &walker, 1), 0.02);
    }
    double gap = walker_at(car.time).y - walker_size / 2 - car.y - vehicle.width / 2;
    printf("At the crossing after %.1f s, with the pedestrian %.2f m clear\n", car.time, gap);
    hp_pilot_destroy(pilot);
    return gap > margin && car.time < 20 ? 0 : 1;
}
