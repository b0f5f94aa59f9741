#include "plan/freespace/timing.h"

#include "motion/speed_profile.h"
#include "plan/guard/guard.h"
#include "plan/rollout.h"
#include "route/arc_path.h"

/* A plan leaves this many times a margin, for the error in following it. */
static const double tracking_allowance = 1.05;

/* Of comfortable braking: the most to slow for something, which leaves the tracker the rest. */
static const double firm_share = 0.9;

/* ---- Driving along the path ---- */

/* The most that still stops in `room`, braking evenly. */
static double accel_to_stop(const hp_setup *setup, double speed, double room) {
    double hardest = 0.7 * hp_brake_limit(setup->vehicle);
    double decel = 0.6 * hp_min(setup->settings->drive.decel, hardest);
    if (room < hp_arrival_tolerance(setup->vehicle))
        return -hp_clamp(speed / HP_STEP, decel, hardest);
    double needed = hp_stopping_decel(speed, room);
    double half = decel * HP_STEP / 2;
    double next = sqrt(hp_max(half * half + 2 * decel * room - 2 * half * speed, 0)) - half;
    return needed > decel || next <= 0 ? -hp_min(needed, hardest) : (next - speed) / HP_STEP;
}

static double wanted_accel(const hp_setup *setup, const hp_local_path *path, hp_speed_target target,
                           const hp_waypoint *from, double s) {
    const hp_drive_settings *drive = &setup->settings->drive;
    double response = hp_max(0.5 * sqrt(setup->scale), 2 * HP_STEP);
    double jerk = 2.5 / response * HP_STEP;
    double speed = hp_min(hp_min(target.speed, hp_station_at(path, s).limit),
                          hp_station_at(path, s + from->speed * response).limit);
    /* In the last moment of a stop, firm braking would save only centimetres. */
    double last_share = setup->halted ? HP_SLOWING_SHARE : 1;
    double stopping = drive->decel * (from->speed < drive->decel * response ? last_share : 2);
    double accel = speed > 0 ? (speed - from->speed) / response : -stopping;
    accel = hp_clamp(
        hp_clamp(accel, from->accel - 2 * jerk, hp_max(from->accel, 0) + jerk),
        -hp_min(2 * drive->decel,
                hp_max(drive->decel, firm_share * hp_comfort_limits(setup->vehicle).decel)),
        hp_min(drive->accel, hp_accel_limit(setup->vehicle, from->speed)));
    return hp_min(accel, accel_to_stop(setup, from->speed, target.stop - s));
}

static double wanted_curvature(const hp_setup *setup, const hp_local_path *path,
                               const hp_waypoint *from, hp_frenet_point at) {
    const hp_vehicle *vehicle = setup->vehicle;
    double settle = hp_max(0.7 * sqrt(setup->scale), 0.25 / vehicle->max_steer_rate);
    double reach = hp_max(hp_max(settle, 3 * HP_STEP) * from->speed, 0.45 * vehicle->length);
    hp_station here = hp_station_at(path, at.s);
    double approach = hp_clamp((here.offset - at.d) / (2 * reach), -0.5, 0.5);
    double correction = 2 * hp_wrap_angle(here.heading + approach - from->yaw) / reach;
    double most = hp_min(0.97 * hp_max_curvature(vehicle), 2.2 / vehicle->length);
    return hp_clamp(hp_station_at(path, at.s + from->speed * HP_STEP).curvature + correction, -most,
                    most);
}

static hp_waypoint next_point(const hp_setup *setup, const hp_local_path *path,
                              hp_speed_target target, const hp_waypoint *from, hp_frenet_point at) {
    const hp_vehicle *vehicle = setup->vehicle;
    if (from->speed < 0) /* still rolling the other way */
        return hp_roll_towards(setup, from, from->curvature, setup->settings->drive.decel);
    double curvature = wanted_curvature(setup, path, from, at);
    double accel = wanted_accel(setup, path, target, from, at.s);
    if (from->speed == 0 && accel <= 0) curvature = from->curvature;
    /* From rest the wheels turn first, and the vehicle slows whenever they cannot keep up. */
    double lag = fabs(hp_steer_for(vehicle, curvature) - hp_steer_for(vehicle, from->curvature));
    if (from->speed == 0 && lag > 0.03) accel = 0;
    if (lag > 0.05 + vehicle->max_steer_rate * HP_STEP)
        accel = hp_min(accel, hp_clamp(2 * (0.4 * sqrt(setup->scale) - from->speed),
                                       -setup->settings->drive.decel, 0));
    return hp_roll_towards(setup, from, curvature, accel);
}

/* `places` gets where each point is along the route. */
static void roll_out(const hp_local_task *task, const hp_local_path *path, hp_speed_target target,
                     hp_trajectory *trajectory, hp_frenet_point *places) {
    const hp_setup *setup = task->scene->setup;
    const hp_vehicle *vehicle = setup->vehicle;
    bool reverse = task->stretch->reverse;
    hp_waypoint point =
        reverse ? hp_waypoint_mirror(&task->scene->start, vehicle) : task->scene->start;
    double turned = task->scene->start.yaw + HP_PI;
    double s = task->stretch->s;
    trajectory->count = (int)(setup->settings->freespace.horizon / HP_STEP + 1e-6) + 1;
    trajectory->points[0] = task->scene->start;
    for (int i = 0;; i++) {
        places[i] = hp_reference_follow(task->stretch->line,
                                        hp_axle_of(vehicle, point.x, point.y, point.yaw).origin, s);
        if (i + 1 == trajectory->count) break;
        point = next_point(setup, path, target, &point, places[i]);
        s = places[i].s + point.speed * HP_STEP;
        hp_waypoint *next = &trajectory->points[i + 1];
        *next = reverse ? hp_waypoint_mirror(&point, vehicle) : point;
        if (reverse) next->yaw = task->scene->start.yaw + (point.yaw - turned);
    }
    hp_trajectory_derive(trajectory, vehicle);
}

void hp_drive_path(const hp_local_task *task, const hp_local_path *path, hp_speed_target target,
                   hp_trajectory *trajectory) {
    hp_frenet_point places[HP_TRAJECTORY_CAPACITY];
    roll_out(task, path, target, trajectory, places);
}

/* ---- What stands in the way ---- */

/* Where the planner has a route of its own, an obstacle that the route does not know of is due its
 * whole margin. If the field cannot leave that, a new route will, or will find that none can. */
static bool lacks_margin(const hp_local_task *task, const hp_box *body,
                         const hp_forecast *forecast) {
    const hp_stretch *stretch = task->stretch;
    /* More than hp_give_way asks for, or the vehicle would wait for good beside what stands. */
    double due = hp_square(tracking_allowance) *
                 hp_margin_for(task->scene->setup->vehicle, forecast->obstacle.type).least;
    hp_box other = hp_forecast_local_box(forecast, forecast->first);
    return stretch->costmap && hp_box_separation(body, &other) < due &&
           hp_box_distance(body, &other) < due &&
           hp_known_box(stretch->costmap, stretch->known, task->scene, forecast) < 0;
}

static bool meets_standing(const hp_local_task *task, hp_frame body, double margin) {
    const hp_scene *scene = task->scene;
    const hp_costmap *costmap = task->stretch->costmap;
    const hp_vehicle *vehicle = scene->setup->vehicle;
    const hp_prediction *prediction = scene->prediction;
    hp_box box = {body, vehicle->length / 2 + margin, vehicle->width / 2 + margin};
    if (hp_map_blocks(scene->setup->map, &box) ||
        (costmap && hp_costmap_seen_blocks(costmap, &box)))
        return true;
    box.frame = (hp_frame){hp_to_frame(&prediction->frame, body.origin),
                           hp_vector_to_frame(&prediction->frame, body.axis)};
    hp_box bare = {box.frame, vehicle->length / 2, vehicle->width / 2};
    for (int i = 0; i < prediction->count; i++) {
        const hp_forecast *forecast = &prediction->forecasts[i];
        if (!hp_is_standing(forecast)) continue;
        hp_box other = hp_forecast_local_box(forecast, forecast->first);
        if (hp_box_separation(&box, &other) <= 0 || lacks_margin(task, &bare, forecast))
            return true;
    }
    return false;
}

/* The margin is waived where the route itself is that tight, and for a start within it. */
static bool is_obstructed(const hp_local_task *task, hp_frame body, double offset, bool cramped) {
    const hp_setup *setup = task->scene->setup;
    double margin = setup->settings->route.margin * setup->scale / 4;
    bool waived = cramped || (task->stretch->costmap && fabs(offset) < margin / 2);
    return meets_standing(task, body, waived ? 0 : margin + task->tracking_margin);
}

static double scan_path(const hp_local_task *task, const hp_local_path *path, double from,
                        double to) {
    for (int i = 0; i < path->count && hp_station_s(path, i) <= to; i += 2) {
        const hp_station *station = &path->stations[i];
        if (hp_station_s(path, i) < from) continue;
        hp_frame axle = {hp_from_frame(&station->on.frame, (hp_point){0, station->offset}),
                         hp_direction(station->heading)};
        if (is_obstructed(task, hp_frame_ahead(&axle, hp_body_lead(task)), station->offset, false))
            return hp_station_s(path, i);
    }
    return INFINITY;
}

static double scan_trajectory(const hp_local_task *task, const hp_trajectory *trajectory,
                              const hp_frenet_point *places) {
    const hp_waypoint *points = trajectory->points;
    bool cramped = is_obstructed(task, hp_frame_at(points->x, points->y, points->yaw), 1e9, false);
    for (int i = 1; i < trajectory->count; i++) {
        bool near = fabs(places[i].s - places[0].s) < task->scene->setup->vehicle->length;
        if ((points[i].speed != 0 || points[i - 1].speed != 0) &&
            is_obstructed(task, hp_frame_at(points[i].x, points[i].y, points[i].yaw), places[i].d,
                          cramped && near))
            return places[i].s;
    }
    return INFINITY;
}

double hp_time_path(const hp_local_task *task, const hp_local_path *path, hp_speed_target *target,
                    hp_trajectory *trajectory) {
    const hp_stretch *stretch = task->stretch;
    double length = task->scene->setup->vehicle->length;
    hp_frenet_point places[HP_TRAJECTORY_CAPACITY];
    *target = (hp_speed_target){stretch->speed, stretch->stop};
    roll_out(task, path, *target, trajectory, places);
    double last = hp_min(stretch->stop, hp_station_s(path, path->count - 1) - 2 * length);
    double blocked = hp_min(scan_trajectory(task, trajectory, places),
                            scan_path(task, path, places[trajectory->count - 1].s, last));
    if (path->minimum < last) blocked = hp_min(blocked, path->minimum);
    if (blocked == INFINITY) return blocked;
    /* Far enough back to steer round it, if there is still room for that. */
    double gentle =
        hp_braking_distance(task->scene->start.speed, task->scene->setup->settings->drive.decel);
    target->stop = hp_min(hp_max(blocked - length, stretch->s + gentle), blocked - length / 5);
    roll_out(task, path, *target, trajectory, places);
    return blocked;
}

/* ---- What moves ---- */

static hp_box with_headway(hp_box box, double ahead, double margin) {
    box.frame = hp_frame_ahead(&box.frame, ahead / 2);
    box.half_length += fabs(ahead) / 2 + margin;
    box.half_width += margin;
    return box;
}

/* How far the body is inside the margin that a person is due at its speed. At rest it is not. */
static double inside_margin(const hp_vehicle *vehicle, const hp_box *body, double speed,
                            const hp_forecast *forecast, int step) {
    hp_margin margin = hp_margin_for(vehicle, forecast->obstacle.type);
    hp_box person = hp_forecast_local_box(forecast, step);
    double due = tracking_allowance * hp_margin_at(&margin, (float)fabs(speed));
    if (speed == 0 || hp_box_separation(body, &person) >= due) return 0;
    return hp_max(due - hp_box_distance(body, &person), 0);
}

/* How deep the vehicle comes into the room that it should leave, summed over time. */
static double intrusion(const hp_local_task *task, const hp_trajectory *trajectory) {
    const double share_of_headway = 0.7; /* ahead of the vehicle, and as much ahead of the other */
    const hp_setup *setup = task->scene->setup;
    const hp_prediction *prediction = task->scene->prediction;
    double headway = share_of_headway * setup->settings->freespace.headway * sqrt(setup->scale);
    double margin = setup->settings->route.margin * setup->scale;
    double sum = 0;
    for (int step = 2; step < trajectory->count; step += 2) {
        const hp_waypoint *point = &trajectory->points[step];
        hp_box body = hp_footprint(setup->vehicle, 0, 0, point->yaw - task->scene->start.yaw);
        body.frame.origin = hp_to_frame(&prediction->frame, hp_waypoint_position(point));
        hp_box room = with_headway(body, headway * point->speed, margin);
        for (int i = 0; i < prediction->count; i++) {
            const hp_forecast *forecast = &prediction->forecasts[i];
            /* Keeping the distance from behind is the other's job. */
            if (!hp_forecast_exists(forecast, step) ||
                (forecast->behind && !task->stretch->reverse))
                continue;
            if (hp_keeps_margin_from(task->scene, forecast))
                sum += inside_margin(setup->vehicle, &body, point->speed, forecast, step);
            if (hp_is_standing(forecast)) continue;
            hp_box other = with_headway(hp_forecast_local_box(forecast, step),
                                        headway * forecast->boxes[step].speed, margin);
            sum += hp_max(-hp_box_separation(&room, &other), 0);
        }
    }
    return sum;
}

/* INFINITY if the guard would refuse it. */
static double try_speed(const hp_local_task *task, const hp_local_path *path,
                        hp_speed_target target, hp_trajectory *trajectory) {
    hp_drive_path(task, path, target, trajectory);
    return hp_guard_check(task->scene, trajectory).fault == HP_FAULT_NONE
               ? intrusion(task, trajectory)
               : INFINITY;
}

bool hp_give_way(const hp_local_task *task, const hp_local_path *path, hp_speed_target *target,
                 hp_trajectory *trajectory) {
    enum { LEVELS = 6, REFINEMENTS = 4 };
    double least = hp_guard_check(task->scene, trajectory).fault == HP_FAULT_NONE
                       ? intrusion(task, trajectory)
                       : INFINITY;
    if (least == 0) return true;
    double step = target->speed / LEVELS;
    for (int level = LEVELS - 1; level >= 0 && least > 0; level--) {
        double cost =
            try_speed(task, path, (hp_speed_target){level * step, target->stop}, trajectory);
        if (!(cost < least)) continue;
        least = cost;
        target->speed = level * step;
    }
    for (int i = 0; i < REFINEMENTS && least == 0; i++) {
        step /= 2;
        if (target->speed > 0 && /* it waits, and does not creep */
            try_speed(task, path, (hp_speed_target){target->speed + step, target->stop},
                      trajectory) == 0)
            target->speed += step;
    }
    return try_speed(task, path, *target, trajectory) < INFINITY;
}
