#include <string.h>

#include "io/path_csv.h"
#include "io/scenario_yaml/parts.h"
#include "io/text.h"
#include "world/map.h"

static void place_on_road(const hp_scenario_reader *reader, const hp_yaml_node *map,
                          hp_spot *spot) {
    hp_yaml *yaml = reader->yaml;
    const hp_way *road = reader->scenario->road;
    int lane = hp_yaml_int(yaml, hp_yaml_get(map, "lane"), 1, 1, road->lanes + road->oncoming);
    double length = road->line.length;
    double s = hp_yaml_real(yaml, hp_yaml_get(map, "s"), road->closed ? 0 : 5 * reader->scale,
                            road->closed ? -length : 0, length + 1e-6);
    spot->on_road = true;
    spot->oncoming = lane > road->lanes;
    spot->road.s = hp_way_wrap(road, s);
    spot->road.d = hp_way_lane_center(road, lane) +
                   hp_yaml_real(yaml, hp_yaml_get(map, "offset"), 0, -1000, 1000);
    spot->position = hp_reference_to_world(&road->line, spot->road);
    spot->turn = spot->yaw;
    spot->yaw += hp_reference_at(&road->line, spot->road.s).heading + spot->oncoming * HP_PI;
}

/* By its name, or else by its id. A negative `s` counts from its end, and none is its middle. */
static void place_on_lanelet(const hp_scenario_reader *reader, const hp_yaml_node *map,
                             hp_spot *spot) {
    hp_yaml *yaml = reader->yaml;
    const hp_map *network = reader->scenario->network;
    const char *name = hp_yaml_text(yaml, hp_yaml_get(map, "lanelet"));
    double id = NAN;
    if (!name || !hp_parse_number(name, &id)) id = NAN;
    for (int i = 0; name && network && i < network->first_twin; i++) {
        const hp_lane *lane = &network->lanes[i];
        if (lane->def.name ? strcmp(lane->def.name, name) != 0 : (double)lane->def.id != id)
            continue;
        double s = hp_yaml_real(yaml, hp_yaml_get(map, "s"), lane->length / 2, -lane->length - 1e-6,
                                lane->length + 1e-6);
        hp_frame frame = hp_lane_at(network, i, s < 0 ? lane->length + s : s).frame;
        spot->position = hp_from_frame(
            &frame, (hp_point){0, hp_yaml_real(yaml, hp_yaml_get(map, "offset"), 0, -1000, 1000)});
        spot->yaw += hp_heading(frame.axis);
        return;
    }
    hp_yaml_fail(yaml, map, "there is no lanelet called '%s'", name ? name : "");
}

hp_spot hp_read_spot(const hp_scenario_reader *reader, const hp_yaml_node *map) {
    hp_yaml *yaml = reader->yaml;
    const hp_yaml_node *x = hp_yaml_get(map, "x");
    const hp_yaml_node *y = hp_yaml_get(map, "y");
    const hp_yaml_node *yaw = hp_yaml_get(map, "yaw");
    bool by_road = hp_yaml_get(map, "s") || hp_yaml_get(map, "lane") || hp_yaml_get(map, "offset");
    double angle = 0;
    if (yaw && hp_parse_number(yaw->text, &angle) && hp_looks_like_degrees(angle)) {
        if (fabs(angle) > 4 * HP_PI)
            hp_yaml_fail(yaml, yaw, "yaw is in radians, and %g looks like degrees", angle);
        hp_scenario_warn(reader->scenario, "%s:%d: yaw is in radians, and %g looks like degrees",
                         yaml->path, yaw->line, angle);
    }
    hp_spot spot = {.yaw = hp_yaml_real(yaml, yaw, 0, -4 * HP_PI, 4 * HP_PI), .has_yaw = yaw};
    const hp_map *network = reader->scenario->network;
    if (hp_yaml_get(map, "lanelet")) {
        if (x || y || hp_yaml_get(map, "lane"))
            hp_yaml_fail(yaml, map, "a place on a lanelet has only s, offset and yaw");
        place_on_lanelet(reader, map, &spot);
    } else if ((x || y) && (by_road || !x || !y)) {
        hp_yaml_fail(yaml, map, "give either x and y, or s, lane and offset");
    } else if (x) {
        spot.position.x = hp_yaml_real(yaml, x, 0, -HP_FURTHEST, HP_FURTHEST);
        spot.position.y = hp_yaml_real(yaml, y, 0, -HP_FURTHEST, HP_FURTHEST);
        if (network && !yaw) spot.yaw = hp_map_heading_at(network, spot.position, HP_USER_CAR, 0);
    } else if (reader->scenario->road) {
        place_on_road(reader, map, &spot);
    } else {
        hp_yaml_fail(yaml, map, "there is no road, so '%s' needs %sx and y", map ? map->key : "ego",
                     network ? "a lanelet, or " : "");
    }
    return spot;
}

int hp_read_points(const hp_scenario_reader *reader, const hp_yaml_node *list, int least,
                   const hp_point **points) {
    hp_yaml *yaml = reader->yaml;
    if (!list) return 0;
    hp_point *read = HP_NEW(&reader->scenario->arena, hp_point, list->count);
    int count = 0;
    for (const hp_yaml_node *item = hp_yaml_items(yaml, list); read && item; item = item->next) {
        double xy[2] = {0};
        if (item->kind == HP_YAML_MAP) {
            hp_yaml_allow(yaml, item, "s lane lanelet offset x y");
            read[count++] = hp_read_spot(reader, item).position;
        } else {
            hp_yaml_reals(yaml, item, xy, 2, 2, HP_FURTHEST);
            read[count++] = (hp_point){xy[0], xy[1]};
        }
    }
    if (count < least) hp_yaml_fail(yaml, list, "'%s' needs %d points or more", list->key, least);
    *points = read;
    return hp_yaml_ok(yaml) ? count : 0;
}

hp_range hp_read_range(hp_yaml *yaml, const hp_yaml_node *node, double limit) {
    double ends[2] = {0};
    if (!hp_yaml_reals(yaml, node, ends, 2, 2, limit)) return (hp_range){0};
    if (ends[0] > ends[1]) hp_yaml_fail(yaml, node, "%s must be [least, most]", node->key);
    return (hp_range){true, ends[0], ends[1]};
}

void hp_read_named_csv(const hp_scenario_reader *reader, const hp_yaml_node *name,
                       hp_scenario *into) {
    const char *path = hp_yaml_path(reader->yaml, name);
    hp_error why;
    *into = (hp_scenario){.arena = reader->scenario->arena};
    if (path) hp_yaml_try(reader->yaml, name, hp_read_path_csv(path, into, &why), &why);
    reader->scenario->arena = into->arena;
    for (int i = 0; i < into->warning_count; i++)
        hp_scenario_warn(reader->scenario, "%s", into->warnings[i]);
}
