#include "route/lane_router.h"

#include "math/error.h"
#include "route/corridor_build.h"
#include "world/map.h"
#include "world/vehicle.h"

hp_status hp_find_lane_route(const hp_map *map, const hp_vehicle *vehicle,
                             const hp_settings *settings, const hp_route_query *query,
                             hp_arena *arena, hp_route *route, hp_error *error) {
    double yaw = query->start_yaw;
    if (!query->has_start_yaw)
        yaw = hp_map_heading_at(map, query->start, hp_vehicle_user(vehicle),
                                hp_heading(hp_sub(query->goal, query->start)));
    double tolerance = settings->sim.goal_yaw_tolerance;
    hp_shape circle = {.center = query->goal,
                       .radius = settings->sim.road_goal_radius * hp_vehicle_scale(vehicle)};
    hp_goal goal = {
        .shapes = &circle,
        .shape_count = 1,
        .yaw = {query->has_goal_yaw, query->goal_yaw - tolerance, query->goal_yaw + tolerance}};
    hp_mission mission = {.start = {.x = query->start.x, .y = query->start.y, .yaw = yaw},
                          .goals = &goal,
                          .goal_count = 1};
    hp_corridor corridor = {0};
    HP_TRY(hp_build_corridor(map, &mission, vehicle, settings, arena, &corridor, error));
    const hp_reference_line *line = &corridor.line;
    double end =
        hp_reference_follow(line, query->goal, hp_clamp(corridor.goal.s_min, 0, line->length)).s;
    double length = hp_max(end - corridor.start, 0);
    int steps = (int)ceil(length / line->spacing);
    hp_route_point *points = HP_NEW(arena, hp_route_point, steps + 1);
    if (!points) return HP_OUT_OF_MEMORY(error);
    for (int i = 0; i <= steps; i++) {
        double distance = length * i / hp_maxi(steps, 1);
        hp_reference_point at = hp_reference_at(line, corridor.start + distance);
        points[i] = (hp_route_point){at.frame.origin.x,
                                     at.frame.origin.y,
                                     hp_wrap_angle(at.heading),
                                     at.curvature,
                                     distance,
                                     1,
                                     {0}};
    }
    *route = (hp_route){.points = points, .count = steps + 1, .length = length};
    return HP_OK;
}
