#include "io/scenario_yaml/parts.h"
#include "sim/network_drivers.h"
#include "world/reference_fit.h"

enum { MOST_ACTORS = 5000 };

#define TRIGGER_KEYS "at ego_within when after"

static hp_trigger read_trigger(hp_yaml *yaml, const hp_yaml_node *map) {
    hp_trigger trigger = HP_AT_ONCE;
    trigger.time = hp_yaml_real(yaml, hp_yaml_get(map, "at"), trigger.time, 0, HP_LATEST);
    trigger.ego_within =
        hp_yaml_real(yaml, hp_yaml_get(map, "ego_within"), trigger.ego_within, 0, HP_FURTHEST);
    int when =
        hp_yaml_choice(yaml, hp_yaml_get(map, "when"), -1, "ego_changes_lane ego_keeps_lane");
    trigger.ego_changes_lane = when == 0;
    trigger.ego_keeps_lane = when == 1;
    trigger.delay = hp_yaml_real(yaml, hp_yaml_get(map, "after"), 0, 0, HP_LATEST);
    return trigger;
}

static void read_speed_change(hp_yaml *yaml, const hp_yaml_node *map, hp_action *action) {
    const hp_yaml_node *accel = hp_yaml_get(map, "accel");
    const hp_yaml_node *speed = hp_yaml_get(map, "to_speed");
    const hp_yaml_node *duration = hp_yaml_get(map, "for");
    if (!accel && (speed || duration))
        hp_yaml_fail(yaml, map, "'to_speed' and 'for' need an 'accel'");
    action->changes_speed = accel;
    action->accel = hp_yaml_real(yaml, accel, 0, -50, 50);
    action->speed = hp_yaml_real(yaml, speed, action->accel > 0 ? HP_FASTEST : 0, 0, HP_FASTEST);
    action->duration = hp_yaml_real(yaml, duration, INFINITY, 0, HP_LATEST);
}

/* `lane` is the one that the steps before have left it in. */
static hp_action read_action(hp_yaml *yaml, const hp_yaml_node *map, const hp_way *way, int *lane) {
    hp_yaml_allow(yaml, map, TRIGGER_KEYS " accel to_speed for lane offset over resume");
    hp_action action = {.trigger = read_trigger(yaml, map)};
    read_speed_change(yaml, map, &action);
    const hp_yaml_node *new_lane = hp_yaml_get(map, "lane");
    const hp_yaml_node *offset = hp_yaml_get(map, "offset");
    if (new_lane && !way->lanes)
        hp_yaml_fail(yaml, new_lane, "only a road user placed by s and lane can change lane");
    *lane = hp_yaml_int(yaml, new_lane, *lane, 1, way->lanes + way->oncoming);
    action.moves_over = new_lane || offset;
    action.offset = hp_way_lane_center(way, *lane) + hp_yaml_real(yaml, offset, 0, -1000, 1000);
    action.move_time = hp_yaml_real(yaml, hp_yaml_get(map, "over"), 4, 0.1, HP_LATEST);
    action.resumes = hp_yaml_flag(yaml, hp_yaml_get(map, "resume"), false);
    if (action.resumes && action.changes_speed)
        hp_yaml_fail(yaml, map, "a step cannot have both 'accel' and 'resume'");
    if (!action.changes_speed && !action.moves_over && !action.resumes)
        hp_yaml_fail(yaml, map, "a step needs an 'accel', a 'lane', an 'offset' or 'resume'");
    return action;
}

static void read_script(const hp_scenario_reader *reader, const hp_yaml_node *list,
                        hp_actor *actor) {
    if (!list) return;
    hp_action *script = HP_NEW(&reader->scenario->arena, hp_action, list->count);
    int lane = actor->way->lanes ? hp_way_lane_at(actor->way, actor->start.d) : 1;
    for (const hp_yaml_node *item = hp_yaml_items(reader->yaml, list); script && item;
         item = item->next)
        script[actor->script_count++] = read_action(reader->yaml, item, actor->way, &lane);
    actor->script = script;
}

static void read_driver(hp_yaml *yaml, const hp_yaml_node *map, hp_actor *actor) {
    if (!map) return;
    hp_yaml_allow(yaml, map, "speed gap headway accel decel changes_lanes politeness");
    if (!actor->way->lanes && !actor->way->legs)
        hp_yaml_fail(
            yaml, map,
            "only a road user placed by s and lane, or going 'to' a place, can have a driver");
    hp_driver usual = HP_USUAL_DRIVER;
    hp_driver *driver = &actor->driver;
    driver->speed = hp_yaml_real(yaml, hp_yaml_get(map, "speed"),
                                 actor->way->legs ? 0 : actor->speed, 0, HP_FASTEST);
    driver->gap = hp_yaml_real(yaml, hp_yaml_get(map, "gap"), usual.gap, 0.01, 1000);
    driver->headway = hp_yaml_real(yaml, hp_yaml_get(map, "headway"), usual.headway, 0, 60);
    driver->accel = hp_yaml_real(yaml, hp_yaml_get(map, "accel"), usual.accel, 0.01, 50);
    driver->decel = hp_yaml_real(yaml, hp_yaml_get(map, "decel"), usual.decel, 0.01, 50);
    driver->changes_lanes = hp_yaml_flag(yaml, hp_yaml_get(map, "changes_lanes"), false);
    driver->politeness = hp_yaml_real(yaml, hp_yaml_get(map, "politeness"), usual.politeness, 0, 1);
    /* Kim (37) divides by the desired speed. */
    driver->limit_share = usual.limit_share;
    actor->reacts = driver->speed > 0 || actor->way->legs;
    if (!actor->reacts && actor->speed > 0)
        hp_yaml_fail(yaml, map, "a driver whose speed is 0 is parked, so it must start at rest");
}

/* The route that a vehicle of its class would take. It is gone at the end of the last lanelet. */
static void read_route(const hp_scenario_reader *reader, const hp_yaml_node *to,
                       const hp_spot *from, hp_actor *actor) {
    static const int users[] = {HP_USER_CAR,        HP_USER_CAR,        HP_USER_TRUCK,
                                HP_USER_BUS,        HP_USER_MOTORCYCLE, HP_USER_BICYCLE,
                                HP_USER_PEDESTRIAN, HP_USER_CAR};
    hp_yaml *yaml = reader->yaml;
    const hp_map *network = reader->scenario->network;
    if (!network) hp_yaml_fail(yaml, to, "'to' needs a crossroads, lanelets or a road map");
    hp_yaml_allow(yaml, to, "s lanelet x y");
    hp_shape place = {.center = hp_read_spot(reader, to).position, .radius = actor->width / 2};
    hp_way *way = HP_NEW(&reader->scenario->arena, hp_way, 1);
    if (!hp_yaml_ok(yaml) || !way || !network) return;
    hp_vehicle vehicle = reader->scenario->choices->vehicle;
    vehicle.road_user = users[actor->type];
    hp_mission mission = {.start = {.x = from->position.x, .y = from->position.y, .yaw = from->yaw},
                          .goals = &(hp_goal){.shapes = &place, .shape_count = 1},
                          .goal_count = 1};
    hp_route_request request = {
        .vehicle = &vehicle,
        .change_cost = reader->scenario->choices->settings.drive.lane_change_cost * reader->scale};
    hp_arena scratch = hp_arena_make(NULL);
    hp_lane_route route = {0};
    hp_error why;
    hp_status status = hp_route_lanes(network, &mission, &request, &scratch, &route, &why);
    if (status == HP_OK)
        status = hp_way_along(network, route.legs, route.count, route.start_along,
                              hp_min(reader->scale, 1), &reader->scenario->arena, way, &why);
    hp_arena_release(&scratch);
    hp_yaml_try(yaml, to, status, &why);
    if (status != HP_OK) return;
    actor->way = way;
    actor->start.d = hp_reference_follow(&way->line, from->position, 0).d;
}

/* Off the road it follows its path, or else goes straight on. */
static void read_way(const hp_scenario_reader *reader, const hp_yaml_node *map, hp_actor *actor) {
    hp_arena *arena = &reader->scenario->arena;
    const hp_yaml_node *path = hp_yaml_get(map, "path");
    hp_point straight[2];
    hp_reference_fit fit = {straight, 2, actor->length / 4.5, actor->length / 20, 0, 0};
    if (path) {
        hp_yaml_allow(reader->yaml, map, "id type length width mass speed path appears script");
        fit.count = hp_read_points(reader, path, 2, &fit.points);
    } else {
        hp_spot spot = hp_read_spot(reader, map);
        if (hp_yaml_get(map, "to")) {
            read_route(reader, hp_yaml_get(map, "to"), &spot, actor);
            return;
        }
        if (spot.on_road) {
            actor->way = reader->scenario->road;
            actor->start = spot.road;
            actor->oncoming = spot.oncoming;
            actor->turn = spot.turn;
            return;
        }
        straight[0] = spot.position;
        straight[1] = hp_moved(spot.position, hp_direction(spot.yaw), 2 * actor->length);
    }
    hp_way *way = HP_NEW(arena, hp_way, 1);
    hp_error why;
    if (way && hp_yaml_ok(reader->yaml))
        hp_yaml_try(reader->yaml, map, hp_fit_reference(&fit, arena, &way->line, &why), &why);
    actor->way = way;
}

static hp_actor read_actor(const hp_scenario_reader *reader, const hp_yaml_node *map, int number) {
    /* In the order of hp_obstacle_type. */
    static const hp_point sizes[] = {{4.5, 1.8}, {4.5, 1.8}, {12, 2.5},  {12, 2.5},
                                     {2.2, 0.8}, {1.8, 0.6}, {0.5, 0.5}, {1, 1}};
    hp_yaml *yaml = reader->yaml;
    hp_yaml_allow(yaml, map,
                  "id type length width mass speed path appears script driver to " HP_SPOT_KEYS);
    int type = hp_yaml_choice(yaml, hp_yaml_get(map, "type"), HP_OBSTACLE_CAR,
                              "unknown car truck bus motorcycle bicycle pedestrian fixed");
    hp_actor actor = {.type = (hp_obstacle_type)type};
    actor.id = hp_yaml_int(yaml, hp_yaml_get(map, "id"), number, 0, 1000000000);
    actor.length = hp_yaml_real(yaml, hp_yaml_get(map, "length"), sizes[type].x, 0.01, 1000);
    actor.width = hp_yaml_real(yaml, hp_yaml_get(map, "width"), sizes[type].y, 0.01, 1000);
    actor.mass = hp_yaml_real(yaml, hp_yaml_get(map, "mass"), 0, 0.01, 1e6);
    actor.speed = hp_yaml_real(yaml, hp_yaml_get(map, "speed"), 0, 0, HP_FASTEST);
    hp_yaml_allow(yaml, hp_yaml_get(map, "appears"), TRIGGER_KEYS);
    actor.appears = read_trigger(yaml, hp_yaml_get(map, "appears"));
    read_way(reader, map, &actor);
    if (!actor.way) return actor;
    read_driver(yaml, hp_yaml_get(map, "driver"), &actor);
    read_script(reader, hp_yaml_get(map, "script"), &actor);
    bool moves = actor.speed > 0 || actor.reacts || actor.script_count > 0;
    if (moves && type == HP_OBSTACLE_FIXED)
        hp_yaml_fail(yaml, map, "a fixed obstacle has no speed, driver or script");
    if (moves && actor.turn != 0)
        hp_yaml_fail(yaml, map, "to move across the road, give a 'path', or x, y and yaw");
    return actor;
}

void hp_read_traffic(const hp_scenario_reader *reader, const hp_yaml_node *list) {
    hp_scenario *scenario = reader->scenario;
    hp_yaml *yaml = reader->yaml;
    if (!list) return;
    if (list->count > MOST_ACTORS)
        hp_yaml_fail(yaml, list, "more than the limit of %d road users", MOST_ACTORS);
    hp_actor *actors = HP_NEW(&scenario->arena, hp_actor, hp_mini(list->count, MOST_ACTORS));
    for (const hp_yaml_node *item = hp_yaml_items(yaml, list); actors && item; item = item->next) {
        int count = scenario->actor_count++;
        actors[count] = read_actor(reader, item, count + 1);
        for (int i = 0; i < count; i++)
            if (actors[i].id == actors[count].id)
                hp_yaml_fail(yaml, item, "road user %d has this one's id too", i + 1);
    }
    scenario->actors = actors;
}

void hp_read_random_traffic(const hp_scenario_reader *reader, const hp_yaml_node *map) {
    hp_yaml *yaml = reader->yaml;
    const hp_way *road = reader->scenario->road;
    if (!map) return;
    hp_yaml_allow(yaml, map, road ? "count s speed trucks changes_lanes" : "count speed trucks");
    if (!(road || reader->scenario->network) || !hp_yaml_get(map, "count")) {
        hp_yaml_fail(yaml, map, "random traffic needs a road and a 'count'");
        return;
    }
    double length = road ? road->line.length : 0;
    hp_range span = hp_read_range(yaml, hp_yaml_get(map, "s"), length);
    if (!span.set) span = (hp_range){true, 0, length};
    if (road && span.min < 0 && !road->closed) hp_yaml_fail(yaml, map, "the road starts at s = 0");
    hp_range speed = hp_read_range(yaml, hp_yaml_get(map, "speed"), HP_FASTEST);
    double limit = reader->scenario->map.road.speed_limit;
    if (!speed.set && road) /* on a network, they go by each lane's limit */
        speed = limit > 0 ? (hp_range){true, 0.7 * limit, limit} : (hp_range){1, 20, 30};
    if (speed.set && speed.min <= 0)
        hp_yaml_fail(yaml, map, "the speeds of random traffic must be above 0");
    hp_random_traffic *traffic = &reader->scenario->random_traffic;
    *traffic = (hp_random_traffic){0, span.min, span.max, speed.min, speed.max, 0, true};
    traffic->count = hp_yaml_int(yaml, hp_yaml_get(map, "count"), 0, 0, MOST_ACTORS);
    traffic->trucks = hp_yaml_real(yaml, hp_yaml_get(map, "trucks"), road ? 0.1 : 0, 0, 1);
    traffic->changes_lanes = hp_yaml_flag(yaml, hp_yaml_get(map, "changes_lanes"), true);
}
