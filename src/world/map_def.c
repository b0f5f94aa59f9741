/* A map's own copy of its definition, from which a log can make the same map again. */
#include <string.h>

#include "world/map_build.h"

/* Most arrays went into the map unchanged, and those are shared with it. */
static const void *share_or_copy(hp_map *map, const void *given, int count, const void *held,
                                 int held_count, size_t size) {
    if (!given || count == 0) return NULL;
    if (count == held_count && memcmp(given, held, (size_t)count * size) == 0) return held;
    return hp_arena_copy(&map->arena, given, (size_t)count, size);
}

#define SHARE(map, given, held, array, count)                                                      \
    (given)->array = share_or_copy(map, (given)->array, (given)->count, (held)->array,             \
                                   (held)->count, sizeof *(given)->array)

static void keep_lanelet(hp_map *map, hp_lanelet *lanelet, const hp_lane *lane) {
    SHARE(map, lanelet, &lane->def, left, point_count);
    SHARE(map, lanelet, &lane->def, right, point_count);
    SHARE(map, lanelet, &lane->def, center, point_count);
    SHARE(map, lanelet, &lane->def, successors, successor_count);
    lanelet->lights = lane->def.lights;
    lanelet->name = lane->def.name;
    if (!lanelet->rules) return;
    hp_lanelet_rules *rules = HP_COPY(&map->arena, hp_lanelet_rules, lanelet->rules, 1);
    lanelet->rules = rules;
    if (!rules) return;
    rules->yields_to = lane->rules.yields_to;
    rules->heights = share_or_copy(map, rules->heights, lanelet->point_count, lane->rules.heights,
                                   lane->def.point_count, sizeof *rules->heights);
}

static void keep_road(hp_arena *arena, hp_road *road) {
    int count = hp_maxi(road->point_count, 0);
    road->points = HP_COPY(arena, hp_point, road->points, count);
    if (road->left_widths) road->left_widths = HP_COPY(arena, double, road->left_widths, count);
    if (road->right_widths) road->right_widths = HP_COPY(arena, double, road->right_widths, count);
}

bool hp_map_keep_def(hp_map *map, const hp_map_def *def) {
    hp_lanelet *lanelets = HP_COPY(&map->arena, hp_lanelet, def->lanelets, def->lanelet_count);
    hp_junction *junctions = HP_COPY(&map->arena, hp_junction, def->junctions, def->junction_count);
    if (map->arena.failed) return false;
    for (int i = 0; i < def->lanelet_count; i++) keep_lanelet(map, &lanelets[i], &map->lanes[i]);
    for (int i = 0; i < def->junction_count; i++) {
        junctions[i].outline = map->junctions[i].outline;
        SHARE(map, &junctions[i], &map->junctions[i], lanelets, lanelet_count);
    }
    map->def = *def;
    map->def.lanelets = lanelets;
    map->def.junctions = junctions;
    map->def.lights = map->lights;
    map->def.walls = HP_COPY(&map->arena, hp_segment, def->walls, def->wall_count);
    map->def.grid.cells = NULL;
    map->def.allocator = NULL;
    keep_road(&map->arena, &map->def.road);
    return !map->arena.failed;
}
