#include "sim/sensor.h"

#include "math/geometry.h"

static const double SAME_TIME = 1e-6; /* s */

static double noise(hp_sensor *sensor, double deviation) {
    return deviation > 0 ? deviation * hp_random_normal(&sensor->random) : 0;
}

hp_sensor hp_sensor_make(const hp_sensor_settings *settings, uint64_t seed, double time) {
    /* Not the stream that places the traffic. */
    return (hp_sensor){.settings = settings, .random = {~seed}, .time = time};
}

hp_state hp_sense_state(hp_sensor *sensor, const hp_state *truth) {
    const hp_sensor_settings *settings = sensor->settings;
    /* A first-order Gauss-Markov process. */
    double kept = exp(-(truth->time - sensor->time) / settings->drift_time);
    double fresh = settings->drift * sqrt(1 - kept * kept);
    sensor->time = truth->time;
    sensor->drift.x = kept * sensor->drift.x + noise(sensor, fresh);
    sensor->drift.y = kept * sensor->drift.y + noise(sensor, fresh);
    hp_state measured = *truth;
    measured.x += sensor->drift.x + noise(sensor, settings->position_noise);
    measured.y += sensor->drift.y + noise(sensor, settings->position_noise);
    measured.yaw += noise(sensor, settings->yaw_noise);
    /* Wheels at rest give no pulses. */
    if (truth->speed != 0) measured.speed += noise(sensor, settings->speed_noise);
    return measured;
}

static hp_box box_of(const hp_obstacle *obstacle) {
    const hp_obstacle_pose *pose = &obstacle->pose;
    return hp_box_at(pose->x, pose->y, pose->yaw, pose->length, pose->width);
}

static bool blocks_sight(const hp_obstacle *obstacle, hp_segment sight, double now) {
    if (obstacle->type == HP_OBSTACLE_PEDESTRIAN || obstacle->type == HP_OBSTACLE_BICYCLE ||
        obstacle->pose.time > now + SAME_TIME)
        return false;
    hp_box box = box_of(obstacle);
    return hp_box_segment_separation(&box, sight) <= 0;
}

static bool is_hidden(const hp_obstacle *obstacles, int count, int index, const hp_state *truth) {
    hp_box box = box_of(&obstacles[index]);
    hp_point points[5] = {box.frame.origin};
    hp_box_corners(&box, points + 1);
    for (int k = 0; k < HP_COUNT(points); k++) {
        hp_segment sight = {{truth->x, truth->y}, points[k]};
        bool blocked = false;
        for (int i = 0; i < count && !blocked; i++)
            blocked = i != index && blocks_sight(&obstacles[i], sight, truth->time);
        if (!blocked) return false;
    }
    return true;
}

/* The hidden ones move to the end, where they still hide others. Returns how many are in sight. */
static int keep_visible(hp_obstacle *obstacles, int count, const hp_state *truth) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
        if (is_hidden(obstacles, count, i, truth)) continue;
        hp_obstacle seen = obstacles[i];
        obstacles[i] = obstacles[kept];
        obstacles[kept++] = seen;
    }
    return kept;
}

int hp_sense_obstacles(hp_sensor *sensor, const hp_state *truth, hp_obstacle *obstacles,
                       int count) {
    const hp_sensor_settings *settings = sensor->settings;
    if (settings->occlusion) count = keep_visible(obstacles, count, truth);
    int kept = 0;
    for (int i = 0; i < count; i++) {
        hp_obstacle seen = obstacles[i];
        hp_obstacle_pose *pose = &seen.pose;
        if (settings->range > 0) {
            hp_box box = box_of(&seen);
            if (hp_box_point_distance(&box, (hp_point){truth->x, truth->y}) > settings->range)
                continue;
        }
        /* They are measured from the vehicle, so they share its localisation error. */
        pose->x += sensor->drift.x + noise(sensor, settings->obstacle_position_noise);
        pose->y += sensor->drift.y + noise(sensor, settings->obstacle_position_noise);
        pose->speed += noise(sensor, settings->obstacle_speed_noise);
        seen.accel += noise(sensor, settings->obstacle_accel_noise);
        obstacles[kept++] = seen;
    }
    return kept;
}
