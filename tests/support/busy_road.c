#include "support/busy_road.h"

hp_map *busy_road_map(void) {
    static const hp_point line[] = {{0, 0}, {600, 0}};
    hp_map *map = NULL;
    hp_map_create(&(hp_map_def){.road = {.points = line,
                                         .point_count = 2,
                                         .left_width = 5.25,
                                         .right_width = 5.25,
                                         .lane_count = 3}},
                  &map, NULL);
    return map;
}

hp_pilot_def busy_road_pilot(const hp_map *map, const hp_settings *settings) {
    return (hp_pilot_def){.map = map,
                          .settings = settings,
                          .planner = "lattice",
                          .mission = {.start = {.x = 100, .speed = 15}, .cruise_speed = 15}};
}

void busy_road_cars(double time, hp_obstacle cars[BUSY_ROAD_CARS]) {
    for (int i = 0; i < BUSY_ROAD_CARS; i++) {
        double speed = 13 + i % 3;
        cars[i] = (hp_obstacle){.id = i,
                                .type = HP_OBSTACLE_CAR,
                                .pose = {time, 20 + 11 * i + speed * time + (i >= 7) * 25,
                                         3.5 * (i % 3 - 1), 0, speed, 4.5, 1.8}};
    }
}
