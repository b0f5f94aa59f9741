#include "world/map_build.h"

#include <stdlib.h>
#include <string.h>

#include "math/error.h"

bool hp_indices_fit(const int *indices, int count, int limit) {
    if (count < 0 || (count > 0 && !indices)) return false;
    for (int i = 0; i < count; i++)
        if (indices[i] < 0 || indices[i] >= limit) return false;
    return true;
}

static bool neighbor_fits(hp_neighbor neighbor, int limit) {
    return neighbor.kind == HP_NEIGHBOR_NONE || hp_indices_fit(&neighbor.lanelet, 1, limit);
}

static const char *fault_of_rules(const hp_lanelet_rules *rules, int point_count, int lane_count) {
    if ((unsigned)rules->left_marking > HP_MARKING_KERB ||
        (unsigned)rules->right_marking > HP_MARKING_KERB)
        return "has a marking that does not exist";
    if ((unsigned)rules->kind > HP_LANE_RESTRICTED) return "has a kind that does not exist";
    if ((unsigned)rules->priority > HP_PRIORITY_RIGHT_BEFORE_LEFT)
        return "has a priority that does not exist";
    if ((unsigned)rules->users >= 2 * HP_USER_TRAM) return "has a user that does not exist";
    if (rules->turn != 0 && rules->turn != HP_TURN_LEFT && rules->turn != HP_TURN_STRAIGHT &&
        rules->turn != HP_TURN_RIGHT)
        return "needs 0 or one HP_TURN_ bit as its turn";
    if (!hp_indices_fit(rules->yields_to, rules->yield_count, lane_count))
        return "yields to a lanelet that does not exist";
    for (int i = 0; rules->heights && i < point_count; i++)
        if (!isfinite(rules->heights[i])) return "has a height that is not finite";
    return NULL;
}

static const char *fault_of(const hp_lanelet *lanelet, const hp_map *map) {
    if (lanelet->point_count < 2 || !lanelet->left || !lanelet->right)
        return "needs two points on each bound";
    for (int i = 0; i < lanelet->point_count; i++)
        if (!hp_point_is_finite(lanelet->left[i]) || !hp_point_is_finite(lanelet->right[i]) ||
            (lanelet->center && !hp_point_is_finite(lanelet->center[i])))
            return "has a point that is not finite";
    if (!hp_indices_fit(lanelet->successors, lanelet->successor_count, map->first_twin))
        return "has a successor that does not exist";
    if (!neighbor_fits(lanelet->left_neighbor, map->first_twin) ||
        !neighbor_fits(lanelet->right_neighbor, map->first_twin))
        return "has a neighbour that does not exist";
    if (!hp_indices_fit(lanelet->lights, lanelet->light_count, map->light_count))
        return "has a light that does not exist";
    if (!(lanelet->speed_limit >= 0)) return "has a speed limit below 0";
    return lanelet->rules ? fault_of_rules(lanelet->rules, lanelet->point_count, map->first_twin)
                          : NULL;
}

int hp_usual_users(hp_lane_kind kind) {
    static const int usual_users[] = {[HP_LANE_ROAD] = HP_MOTOR_VEHICLES | HP_USER_BICYCLE,
                                      [HP_LANE_BUS] = HP_USER_BUS | HP_USER_EMERGENCY,
                                      [HP_LANE_CYCLE] = HP_USER_BICYCLE,
                                      [HP_LANE_PAVEMENT] = HP_USER_PEDESTRIAN,
                                      [HP_LANE_CROSSING] = HP_USER_PEDESTRIAN,
                                      [HP_LANE_SHOULDER] = HP_USER_EMERGENCY,
                                      [HP_LANE_PARKING] = 0,
                                      [HP_LANE_RESTRICTED] = 0};
    return usual_users[kind];
}

static hp_lanelet_rules rules_of(const hp_lanelet *lanelet) {
    hp_lanelet_rules rules = lanelet->rules ? *lanelet->rules : (hp_lanelet_rules){0};
    if (rules.users == 0) {
        rules.users = hp_usual_users(rules.kind);
        if (lanelet->not_for_cars && rules.kind == HP_LANE_ROAD)
            rules.users = HP_USER_BICYCLE | HP_USER_PEDESTRIAN;
    }
    if (lanelet->not_for_cars) rules.users &= ~HP_USER_CAR;
    return rules;
}

static const char *copy_name(hp_arena *arena, const char *name) {
    return name ? HP_COPY(arena, char, name, strlen(name) + 1) : NULL;
}

/* `lanelet` is copied, without any pair of points that only repeats the one before. */
static hp_status make_lane(hp_map *map, const hp_lanelet *lanelet, hp_lane *lane, hp_error *error) {
    const char *fault = fault_of(lanelet, map);
    if (fault)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "lanelet %lld %s", (long long)lanelet->id, fault);
    hp_arena *arena = &map->arena;
    hp_point *left = HP_NEW(arena, hp_point, lanelet->point_count);
    hp_point *right = HP_NEW(arena, hp_point, lanelet->point_count);
    *lane = (hp_lane){.def = *lanelet,
                      .rules = rules_of(lanelet),
                      .center = HP_NEW(arena, hp_point, lanelet->point_count),
                      .along = HP_NEW(arena, double, lanelet->point_count),
                      .junction = -1,
                      .twin = -1};
    hp_lanelet_rules *rules = &lane->rules;
    double *heights = rules->heights ? HP_NEW(arena, double, lanelet->point_count) : NULL;
    rules->yields_to =
        rules->yield_count ? HP_COPY(arena, int, rules->yields_to, rules->yield_count) : NULL;
    lane->def.rules = rules;
    lane->def.name = copy_name(arena, lanelet->name);
    lane->def.not_for_cars = !hp_lane_permits(lane, HP_USER_CAR);
    lane->def.successors = HP_COPY(arena, int, lanelet->successors, lanelet->successor_count);
    lane->def.lights = HP_COPY(arena, int, lanelet->lights, lanelet->light_count);
    if (arena->failed) return HP_OUT_OF_MEMORY(error);
    int count = 0;
    for (int i = 0; i < lanelet->point_count; i++) {
        hp_point center = lanelet->center ? lanelet->center[i]
                                          : hp_between(lanelet->left[i], lanelet->right[i], 0.5);
        double step = count ? hp_distance(center, lane->center[count - 1]) : 0;
        bool needed = count == 0 || (count == 1 && i == lanelet->point_count - 1);
        if (step < 1e-6 && !needed) continue;
        left[count] = lanelet->left[i];
        right[count] = lanelet->right[i];
        if (heights) heights[count] = rules->heights[i];
        lane->center[count] = center;
        lane->along[count++] = lane->length += step;
    }
    rules->heights = heights;
    if (lanelet->center) lane->def.center = lane->center;
    lane->def.left = left;
    lane->def.right = right;
    lane->def.point_count = count;
    return HP_OK;
}

/* From a point beside the bound's point `near`, to where the bound comes nearest around there. */
static double distance_to_bound(const hp_point *bound, int count, int near, hp_point point) {
    enum { FURTHEST_PIECE = 64 };
    double least = hp_distance(bound[near], point);
    for (int step = -1; step <= 1; step += 2) {
        double before = INFINITY;
        for (int i = near; i + step >= 0 && i + step < count && abs(i - near) < FURTHEST_PIECE;
             i += step) {
            if (hp_distance(bound[i], bound[i + step]) == 0) continue;
            double distance =
                hp_segment_point_distance((hp_segment){bound[i], bound[i + step]}, point);
            if (distance > before) break;
            least = hp_min(least, before = distance);
        }
    }
    return least;
}

/* With a centre line of its own, a lanelet's pairs of points may lie far askew of it. */
static bool measure_room(hp_map *map) {
    for (hp_lane *lane = map->lanes; lane < map->lanes + map->lane_count; lane++) {
        const hp_lanelet *def = &lane->def;
        lane->room = def->center ? HP_NEW(&map->arena, hp_point, def->point_count) : NULL;
        for (int i = 0; lane->room && i < def->point_count; i++)
            lane->room[i] =
                (hp_point){distance_to_bound(def->left, def->point_count, i, lane->center[i]),
                           distance_to_bound(def->right, def->point_count, i, lane->center[i])};
    }
    return !map->arena.failed;
}

static hp_status copy_lights(hp_map *map, const hp_map_def *def, hp_error *error) {
    map->light_count = def->light_count;
    map->lights = HP_COPY(&map->arena, hp_light, def->lights, def->light_count);
    for (int i = 0; i < def->light_count && !map->arena.failed; i++) {
        hp_light *light = &map->lights[i];
        bool sound = isfinite(light->offset) && light->phase_count >= 0 &&
                     (light->phases || !light->phase_count);
        for (int j = 0; j < light->phase_count && sound; j++)
            sound = light->phases[j].duration >= 0;
        if (!sound)
            return HP_FAIL(error, HP_ERROR_ARGUMENT,
                           "light %d needs a finite offset and phases of 0 s or more", i);
        light->phases = HP_COPY(&map->arena, hp_light_phase, light->phases, light->phase_count);
        light->name = copy_name(&map->arena, light->name);
    }
    return map->arena.failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
}

static bool index_pieces(hp_map *map, hp_arena *scratch) {
    int count = 0;
    for (int i = 0; i < map->lane_count; i++) count += map->lanes[i].def.point_count - 1;
    map->pieces = HP_NEW(&map->arena, hp_lane_piece, count);
    hp_segment *segments = HP_NEW(&map->arena, hp_segment, count);
    hp_bounds *bounds = HP_NEW(scratch, hp_bounds, count);
    if (map->arena.failed || !bounds) return false;
    for (int i = 0, at = 0; i < map->lane_count; i++) {
        const hp_lane *lane = &map->lanes[i];
        for (int j = 0; j < lane->def.point_count - 1; j++, at++) {
            map->pieces[at] = (hp_lane_piece){i, j};
            segments[at] = (hp_segment){lane->center[j], lane->center[j + 1]};
            bounds[at] = hp_bounds_join(
                hp_bounds_of((hp_segment){lane->def.left[j], lane->def.left[j + 1]}, 0),
                hp_bounds_of((hp_segment){lane->def.right[j], lane->def.right[j + 1]}, 0));
        }
    }
    return hp_segment_index_build(&map->piece_index, segments, bounds, count, &map->arena);
}

static bool add_yard(hp_map *map, const hp_map_def *def) {
    if (map->lane_count == 0 || (def->wall_count == 0 && !def->grid.cells)) return true;
    hp_map *yard = HP_COPY(&map->arena, hp_map, &(hp_map){.grid = map->grid}, 1);
    map->yard = yard;
    return yard &&
           hp_segment_index_build(&yard->edges, map->def.walls, NULL, def->wall_count, &map->arena);
}

static hp_status build(hp_map *map, const hp_map_def *def, hp_arena *scratch, hp_error *error) {
    if (def->grid.cells) HP_TRY(hp_grid_from_def(&map->grid, &def->grid, &map->arena, error));
    HP_TRY(copy_lights(map, def, error));
    for (int i = 0; i < def->wall_count; i++)
        if (!hp_point_is_finite(def->walls[i].from) || !hp_point_is_finite(def->walls[i].to))
            return HP_FAIL(error, HP_ERROR_ARGUMENT, "wall %d is not finite", i);
    int road_count = hp_road_lanelet_count(&def->road);
    int twin_count = 0;
    for (int i = 0; i < def->lanelet_count; i++)
        twin_count += def->lanelets[i].rules && def->lanelets[i].rules->two_way;
    map->left_hand_traffic = def->left_hand_traffic;
    map->lane_count = map->first_twin = def->lanelet_count + road_count;
    map->lanes = HP_NEW(&map->arena, hp_lane, map->lane_count + twin_count);
    hp_lanelet *road = HP_NEW(scratch, hp_lanelet, road_count);
    if (!map->lanes || !road) return HP_OUT_OF_MEMORY(error);
    HP_TRY(hp_road_to_lanelets(&def->road, def->lanelet_count, def->left_hand_traffic, road,
                               scratch, error));
    for (int i = 0; i < map->lane_count; i++)
        HP_TRY(make_lane(map,
                         i < def->lanelet_count ? &def->lanelets[i] : &road[i - def->lanelet_count],
                         &map->lanes[i], error));
    if (!hp_map_add_twins(map) || !measure_room(map) || !index_pieces(map, scratch) ||
        !hp_map_link_lanes(map, scratch))
        return HP_OUT_OF_MEMORY(error);
    HP_TRY(hp_map_add_junctions(map, def, scratch, error));
    if (!hp_map_keep_def(map, def) ||
        !hp_map_find_edges(map, def->lanelet_count, def->walls, def->wall_count) ||
        !add_yard(map, def))
        return HP_OUT_OF_MEMORY(error);
    return HP_OK;
}

static bool array_fits(const void *array, int count) { return count == 0 || (count > 0 && array); }

hp_status hp_map_create(const hp_map_def *def, hp_map **map, hp_error *error) {
    if (!def || !map)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "hp_map_create needs a definition and a place for the map");
    *map = NULL;
    if (!array_fits(def->lanelets, def->lanelet_count) ||
        !array_fits(def->lights, def->light_count) || !array_fits(def->walls, def->wall_count) ||
        !array_fits(def->junctions, def->junction_count))
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "the map has a negative count, or a count without its array");
    hp_arena arena = hp_arena_make(def->allocator);
    hp_map *made = HP_NEW(&arena, hp_map, 1);
    if (!made) return HP_OUT_OF_MEMORY(error);
    made->arena = arena;
    hp_arena scratch = hp_arena_make(def->allocator);
    hp_status status = build(made, def, &scratch, error);
    hp_arena_release(&scratch);
    if (status == HP_OK)
        *map = made;
    else
        hp_map_destroy(made);
    return status;
}

void hp_map_destroy(hp_map *map) {
    if (map) hp_arena_release(&map->arena);
}
