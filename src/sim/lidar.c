#include "sim/lidar.h"

#include "world/mission.h"

static double range_to_body(const hp_body *body, hp_point from, hp_point direction, double range) {
    hp_box box = hp_moving_box_of_body(body).box;
    hp_point corners[4];
    hp_box_corners(&box, corners);
    for (int i = 0; i < 4; i++) {
        double along = 0;
        if (hp_line_meets_segment(from, direction, (hp_segment){corners[i], corners[(i + 1) % 4]},
                                  &along) &&
            along >= 0)
            range = hp_min(range, along);
    }
    return range;
}

static bool may_meet(const hp_body *body, hp_point from, hp_point direction) {
    hp_point center = {body->pose.x, body->pose.y};
    return fabs(hp_cross(direction, hp_sub(center, from))) <=
           (body->pose.length + body->pose.width) / 2;
}

double hp_beam_bearing(const hp_sensor_settings *settings, int beam) {
    return settings->lidar_field_of_view * ((beam + 0.5) / settings->lidar_beams - 0.5);
}

double hp_beam_range(hp_sensor *sensor, const hp_map *map, const hp_body *bodies, int body_count,
                     const hp_state *truth, int beam) {
    const hp_sensor_settings *settings = sensor->settings;
    const hp_map *solid = map->lane_count > 0 ? map->yard : map; /* a road's edge is only paint */
    hp_point from = {truth->x, truth->y};
    hp_point direction = hp_direction(truth->yaw + hp_beam_bearing(settings, beam));
    double range = settings->lidar_range;
    if (solid) range = hp_map_free_distance(solid, from, direction, range);
    for (int i = 0; i < body_count; i++)
        if (may_meet(&bodies[i], from, direction))
            range = range_to_body(&bodies[i], from, direction, range);
    if (range >= settings->lidar_range) return INFINITY;
    if (settings->lidar_noise > 0)
        range += settings->lidar_noise * hp_random_normal(&sensor->random);
    return range;
}

int hp_scan(hp_sensor *sensor, const hp_map *map, const hp_body *bodies, int body_count,
            const hp_state *truth, const hp_state *measured, hp_point *points) {
    int count = 0;
    for (int beam = 0; beam < sensor->settings->lidar_beams; beam++) {
        double range = hp_beam_range(sensor, map, bodies, body_count, truth, beam);
        if (range == INFINITY) continue;
        double heading = measured->yaw + hp_beam_bearing(sensor->settings, beam);
        points[count++] =
            hp_moved((hp_point){measured->x, measured->y}, hp_direction(heading), range);
    }
    return count;
}

hp_status hp_map_without_obstacles(const hp_map *map, const hp_mission *mission, hp_map **bare,
                                   hp_error *error) {
    hp_map_def def = map->def;
    def.wall_count = 0;
    def.grid = (hp_grid_def){0};
    *bare = NULL;
    return hp_mission_map(mission, map)->lane_count > 0 ? hp_map_create(&def, bare, error) : HP_OK;
}
