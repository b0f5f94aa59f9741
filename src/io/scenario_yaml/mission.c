#include "io/scenario_yaml/parts.h"

static void read_path(const hp_scenario_reader *reader, const hp_yaml_node *node) {
    hp_mission *mission = &reader->scenario->mission;
    if (!node || node->kind != HP_YAML_SCALAR) {
        mission->path_count = hp_read_points(reader, node, 2, &mission->path);
        return;
    }
    hp_scenario file;
    hp_read_named_csv(reader, node, &file);
    *mission = file.mission;
}

static hp_spot start_of_path(const hp_mission *mission) {
    const hp_point *path = mission->path;
    int next = 1;
    while (next < mission->path_count - 1 && hp_distance(path[0], path[next]) < 0.01) next++;
    return (hp_spot){.position = path[0], .yaw = hp_heading(hp_sub(path[next], path[0]))};
}

static void read_ego(const hp_scenario_reader *reader, const hp_yaml_node *map) {
    hp_yaml *yaml = reader->yaml;
    hp_mission *mission = &reader->scenario->mission;
    hp_yaml_allow(yaml, map, "speed cruise_speed " HP_SPOT_KEYS);
    int place_keys =
        map ? map->count - !!hp_yaml_get(map, "speed") - !!hp_yaml_get(map, "cruise_speed") : 0;
    bool on_path = mission->path_count > 1 && !reader->scenario->road && place_keys == 0;
    hp_spot spot = on_path ? start_of_path(mission) : hp_read_spot(reader, map);
    mission->start = (hp_state){.x = spot.position.x, .y = spot.position.y, .yaw = spot.yaw};
    mission->start.speed = hp_yaml_real(yaml, hp_yaml_get(map, "speed"), 0, 0, HP_FASTEST);
    mission->cruise_speed =
        hp_yaml_real(yaml, hp_yaml_get(map, "cruise_speed"), 0, 0.01, HP_FASTEST);
}

/* A stretch of one lane, or of all that run the vehicle's way. */
static hp_shape read_stretch(const hp_scenario_reader *reader, const hp_yaml_node *map,
                             const hp_spot *spot) {
    enum { SIDE = 9 };
    const hp_way *road = reader->scenario->road;
    double length =
        hp_yaml_real(reader->yaml, hp_yaml_get(map, "length"), 10 * reader->scale, 0.01, 1000);
    double width = road->lane_width * (hp_yaml_get(map, "lane") ? 1 : road->lanes);
    double right =
        spot->road.d + (road->left_hand ? road->lane_width / 2 - width : -road->lane_width / 2);
    hp_point *corners = HP_NEW(&reader->scenario->arena, hp_point, 2 * SIDE);
    for (int i = 0; corners && i < SIDE; i++) {
        double s = hp_way_wrap(road, spot->road.s + length * i / (SIDE - 1));
        corners[i] = hp_reference_to_world(&road->line, (hp_frenet_point){s, right});
        corners[2 * SIDE - 1 - i] =
            hp_reference_to_world(&road->line, (hp_frenet_point){s, right + width});
    }
    return (hp_shape){.points = corners, .count = 2 * SIDE};
}

static void read_place(const hp_scenario_reader *reader, const hp_yaml_node *map, hp_goal *goal) {
    hp_yaml *yaml = reader->yaml;
    const hp_sim_settings *usual = &reader->scenario->choices->settings.sim;
    const hp_yaml_node *radius = hp_yaml_get(map, "radius");
    hp_spot spot = hp_read_spot(reader, map);
    if (!hp_yaml_ok(yaml)) return;
    double usual_radius =
        reader->scenario->road || reader->scenario->network || reader->scenario->mission.path_count
            ? usual->road_goal_radius
            : usual->goal_radius;
    hp_shape shape = {.center = spot.position,
                      .radius =
                          hp_yaml_real(yaml, radius, usual_radius * reader->scale, 1e-3, 1e3)};
    if (reader->scenario->road && spot.on_road && !radius)
        shape = read_stretch(reader, map, &spot);
    else if (hp_yaml_get(map, "length"))
        hp_yaml_fail(yaml, map, "only a goal given by s, with no radius, has a length");
    goal->shapes = HP_COPY(&reader->scenario->arena, hp_shape, &shape, 1);
    goal->shape_count = 1;
    double tolerance =
        hp_yaml_real(yaml, hp_yaml_get(map, "yaw_tolerance"), usual->goal_yaw_tolerance, 1e-3, 4);
    goal->yaw = (hp_range){spot.has_yaw, spot.yaw - tolerance, spot.yaw + tolerance};
}

static void read_goal(const hp_scenario_reader *reader, const hp_yaml_node *root) {
    hp_yaml *yaml = reader->yaml;
    hp_mission *mission = &reader->scenario->mission;
    const hp_yaml_node *map = hp_yaml_get(root, "goal");
    const hp_yaml_node *duration = hp_yaml_get(root, "duration");
    hp_goal goal = {0};
    if (!map && !duration) return;
    hp_yaml_allow(yaml, map, "radius length yaw_tolerance time speed " HP_SPOT_KEYS);
    goal.time = hp_read_range(yaml, hp_yaml_get(map, "time"), HP_LATEST);
    goal.speed = hp_read_range(yaml, hp_yaml_get(map, "speed"), HP_FASTEST);
    if (map && !hp_yaml_get(map, "s") && !hp_yaml_get(map, "x") && !hp_yaml_get(map, "lanelet"))
        hp_yaml_fail(yaml, map,
                     "a goal needs s, a lanelet, or x and y; to drive for a time, give 'duration'");
    if (map) read_place(reader, map, &goal);
    if (duration && goal.time.set)
        hp_yaml_fail(yaml, duration, "give either a duration or a time for the goal");
    double end = hp_yaml_real(yaml, duration, 0, 0.1, HP_LATEST);
    if (duration) goal.time = (hp_range){true, map ? 0 : end, end};
    mission->goals = HP_COPY(&reader->scenario->arena, hp_goal, &goal, 1);
    mission->goal_count = 1;
}

/* The middle of the lane that the vehicle starts in, once round. */
static void path_round_road(const hp_scenario_reader *reader) {
    const hp_way *road = reader->scenario->road;
    const hp_reference_line *line = &road->line;
    hp_mission *mission = &reader->scenario->mission;
    hp_point start = {mission->start.x, mission->start.y};
    int lane = hp_way_lane_at(road, hp_reference_locate(line, start, 0, line->length).d);
    hp_point *points = HP_NEW(&reader->scenario->arena, hp_point, line->count - 1);
    for (int i = 0; points && i < line->count - 1; i++)
        points[lane > road->lanes ? line->count - 2 - i : i] =
            hp_from_frame(&line->points[i].frame, (hp_point){0, hp_way_lane_center(road, lane)});
    mission->path = points;
    mission->path_count = line->count - 1;
    mission->laps = 1;
}

void hp_read_mission(const hp_scenario_reader *reader, const hp_yaml_node *root) {
    hp_yaml *yaml = reader->yaml;
    const hp_way *road = reader->scenario->road;
    hp_mission *mission = &reader->scenario->mission;
    const hp_yaml_node *laps = hp_yaml_get(root, "laps");
    read_path(reader, hp_yaml_get(root, "path"));
    read_ego(reader, hp_yaml_get(root, "ego"));
    read_goal(reader, root);
    mission->via_count = hp_read_points(reader, hp_yaml_get(root, "vias"), 1, &mission->vias);
    if (!hp_yaml_ok(yaml)) return;
    if (road && road->closed && !mission->path_count && !mission->goal_count)
        path_round_road(reader);
    if (laps && (!mission->path_count || mission->goal_count))
        hp_yaml_fail(yaml, laps, "laps need a road or path that closes, and no goal or duration");
    mission->laps = hp_yaml_int(yaml, laps, mission->laps, 1, 1000);
    reader->scenario->needs_goal = !road && !mission->path_count && !mission->goal_count;
}

/* It is read in the place of the scenario's own, which is then put back. */
const hp_mission *hp_read_later_mission(const hp_scenario_reader *reader, const hp_yaml_node *map) {
    hp_mission *mission = &reader->scenario->mission;
    hp_mission first = *mission;
    const hp_yaml_node *laps = hp_yaml_get(map, "laps");
    *mission = (hp_mission){0};
    read_path(reader, hp_yaml_get(map, "path"));
    read_goal(reader, map);
    mission->via_count = hp_read_points(reader, hp_yaml_get(map, "vias"), 1, &mission->vias);
    if (laps && (!mission->path_count || mission->goal_count))
        hp_yaml_fail(reader->yaml, laps, "laps need a path that closes, and no goal");
    mission->laps = hp_yaml_int(reader->yaml, laps, mission->laps, 1, 1000);
    const hp_mission *later = HP_COPY(&reader->scenario->arena, hp_mission, mission, 1);
    *mission = first;
    return later;
}
