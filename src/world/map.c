#include "world/map.h"

#include "world/live_layer.h"

#include <string.h>

static hp_segment center_segment(const hp_lane *lane, int piece) {
    return (hp_segment){lane->center[piece], lane->center[piece + 1]};
}

static hp_lane_place place_on_piece(const hp_map *map, int index, int piece, double fraction) {
    const hp_lane *lane = &map->lanes[index];
    hp_segment center = center_segment(lane, piece);
    hp_frame frame = {hp_between(center.from, center.to, fraction),
                      hp_unit(hp_sub(center.to, center.from))};
    hp_point across =
        hp_between(hp_sub(lane->def.left[piece], lane->def.right[piece]),
                   hp_sub(lane->def.left[piece + 1], lane->def.right[piece + 1]), fraction);
    hp_lane_place place = {.lane = index,
                           .piece = piece,
                           .along = hp_lerp(lane->along[piece], lane->along[piece + 1], fraction),
                           .width = fabs(hp_cross(frame.axis, across)),
                           .frame = frame};
    if (!lane->room) return place;
    hp_point room = hp_between(lane->room[piece], lane->room[piece + 1], fraction);
    place.width = room.x + room.y;
    place.middle = (room.x - room.y) / 2;
    return place;
}

hp_lane_place hp_lane_at(const hp_map *map, int lane, double along) {
    const double *marks = map->lanes[lane].along;
    int low = 0;
    for (int high = map->lanes[lane].def.point_count - 1; high - low > 1;) {
        int middle = (low + high) / 2;
        if (marks[middle] <= along)
            low = middle;
        else
            high = middle;
    }
    return place_on_piece(map, lane, low,
                          hp_clamp((along - marks[low]) / (marks[low + 1] - marks[low]), 0, 1));
}

double hp_lane_turn(const hp_lane *lane) {
    hp_segment first = center_segment(lane, 0);
    hp_segment last = center_segment(lane, lane->def.point_count - 2);
    hp_point in = hp_sub(first.to, first.from);
    hp_point out = hp_sub(last.to, last.from);
    return fabs(atan2(hp_cross(in, out), hp_dot(in, out)));
}

hp_bend hp_lane_bend(const hp_map *map, int lane) {
    enum { MOST_LANES_THROUGH = 4 };
    const hp_lane *it = &map->lanes[lane];
    double turn = hp_lane_turn(it);
    double length = it->length;
    if (it->junction >= 0 && it->predecessor_count == 1 &&
        map->lanes[it->predecessors[0]].junction != it->junction) {
        hp_point in = hp_lane_at(map, it->predecessors[0], INFINITY).frame.axis;
        for (int i = 0; i < MOST_LANES_THROUGH && it->def.successor_count == 1; i++) {
            int next = it->def.successors[0];
            turn = acos(hp_clamp(hp_dot(in, hp_lane_at(map, next, 0).frame.axis), -1, 1));
            if (map->lanes[next].junction != it->junction) break;
            it = &map->lanes[next];
            length += it->length;
        }
    }
    return (hp_bend){turn, length};
}

/* 0 on the piece. */
static double distance_to_piece(const hp_lanelet *lane, int piece, hp_point point) {
    const hp_point corners[5] = {lane->left[piece], lane->left[piece + 1], lane->right[piece + 1],
                                 lane->right[piece], lane->left[piece]};
    if (hp_polygon_contains(corners, 4, point)) return 0;
    double distance = INFINITY;
    for (int i = 0; i < 4; i++)
        distance = hp_min(
            distance, hp_segment_point_distance((hp_segment){corners[i], corners[i + 1]}, point));
    return distance;
}

static int slide_to_nearest_piece(const hp_lane *lane, hp_point point, int piece) {
    int pieces = lane->def.point_count - 1;
    while (piece > 0 && hp_segment_fraction(center_segment(lane, piece), point) <= 0) piece--;
    while (piece < pieces - 1 && hp_segment_fraction(center_segment(lane, piece), point) >= 1)
        piece++;
    return piece;
}

/* -1 if none is within `reach`. */
static int nearest_piece_within(const hp_map *map, int lane, hp_point point, double reach) {
    hp_bounds bounds = hp_bounds_of((hp_segment){point, point}, reach);
    int nearest = -1;
    double least = reach;
    for (int cursor = 0, i;
         (i = hp_segment_index_next(&map->piece_index, &bounds, &cursor)) >= 0;) {
        if (map->pieces[i].lane != lane) continue;
        int piece = map->pieces[i].piece;
        double distance =
            hp_segment_point_distance(center_segment(&map->lanes[lane], piece), point);
        if (distance < least || (distance == least && piece < nearest)) {
            least = distance;
            nearest = piece;
        }
    }
    return nearest;
}

static int nearest_piece(const hp_map *map, int index, hp_point point) {
    const int many_points = 100; /* from which the index is quicker than a scan */
    const double reach = 8;      /* m */
    const hp_lane *lane = &map->lanes[index];
    int nearest =
        lane->def.point_count > many_points ? nearest_piece_within(map, index, point, reach) : -1;
    if (nearest >= 0) return nearest;
    nearest = 0;
    double least = INFINITY;
    for (int piece = 0; piece < lane->def.point_count - 1; piece++) {
        double distance = hp_segment_point_distance(center_segment(lane, piece), point);
        if (distance < least) {
            least = distance;
            nearest = piece;
        }
    }
    return nearest;
}

hp_lane_place hp_lane_project(const hp_map *map, int lane, hp_point point, int hint) {
    const hp_lane *on = &map->lanes[lane];
    int piece = hint < 0
                    ? nearest_piece(map, lane, point)
                    : slide_to_nearest_piece(on, point, hp_mini(hint, on->def.point_count - 2));
    hp_lane_place place =
        place_on_piece(map, lane, piece, hp_segment_fraction(center_segment(on, piece), point));
    hp_point local = hp_to_frame(&place.frame, point);
    bool past_an_end = place.along <= 0 || place.along >= on->length;
    place.offset = local.y;
    local.y -= place.middle;
    place.outside =
        hp_norm((hp_point){past_an_end ? local.x : 0, hp_max(fabs(local.y) - place.width / 2, 0)});
    return place;
}

int hp_map_lanes_near(const hp_map *map, hp_point point, double reach, hp_lane_place *places,
                      int capacity) {
    hp_bounds bounds = hp_bounds_of((hp_segment){point, point}, reach);
    int count = 0;
    for (int cursor = 0, i;
         (i = hp_segment_index_next(&map->piece_index, &bounds, &cursor)) >= 0;) {
        hp_lane_piece found = map->pieces[i];
        int at = 0;
        while (at < count && places[at].lane != found.lane) at++;
        if (at == capacity || (at < count && places[at].outside == 0)) continue;
        double outside = distance_to_piece(&map->lanes[found.lane].def, found.piece, point);
        if (outside > reach || (at < count && outside >= places[at].outside)) continue;
        places[at] = (hp_lane_place){.lane = found.lane, .piece = found.piece, .outside = outside};
        count += at == count;
    }
    for (int i = 0; i < count; i++) {
        double outside = places[i].outside;
        places[i] = hp_lane_project(map, places[i].lane, point, places[i].piece);
        places[i].outside = outside;
    }
    return count;
}

double hp_lane_misfit(const hp_lane_place *place, hp_point direction) {
    if (hp_dot(place->frame.axis, direction) < 0.3) return INFINITY;
    return (fabs(place->offset) + 4 * place->outside) / hp_max(place->width, 1e-3) +
           3 * hp_distance(place->frame.axis, direction);
}

bool hp_map_match_lane(const hp_map *map, hp_point point, hp_point direction, double reach,
                       hp_lane_place *place) {
    hp_lane_place places[HP_MAX_NEAR_LANES];
    int count = hp_map_lanes_near(map, point, reach, places, HP_MAX_NEAR_LANES);
    const double last_resort = 1e6; /* above any misfit within reach */
    double least = INFINITY;
    for (int i = 0; i < count; i++) {
        double misfit = hp_lane_misfit(&places[i], direction);
        if (!hp_lane_is_carriageway(&map->lanes[places[i].lane])) misfit += last_resort;
        if (misfit < least) {
            least = misfit;
            *place = places[i];
        }
    }
    return least < INFINITY;
}

double hp_map_heading_at(const hp_map *map, hp_point point, int user, double wanted) {
    const double forbidden = 1e3, tie_break = 1e-3; /* beside an offset in m */
    hp_lane_place places[HP_MAX_NEAR_LANES];
    int count = hp_map_lanes_near(map, point, 0, places, HP_MAX_NEAR_LANES);
    double heading = wanted;
    double least = INFINITY;
    for (int i = 0; i < count; i++) {
        double misfit = fabs(places[i].offset) +
                        forbidden * !hp_lane_permits(&map->lanes[places[i].lane], user) -
                        tie_break * hp_dot(places[i].frame.axis, hp_direction(wanted));
        if (misfit < least) heading = hp_heading(places[i].frame.axis);
        least = hp_min(least, misfit);
    }
    return heading;
}

/* Whether one lane, any lane of the CARRIAGEWAY, or any PAVEMENT is within reach. */
enum { CARRIAGEWAY = -1, PAVEMENT = -2 };
static bool is_near_lane(const hp_map *map, int wanted, hp_point point, double reach) {
    hp_bounds bounds = hp_bounds_of((hp_segment){point, point}, reach);
    for (int cursor = 0, i;
         (i = hp_segment_index_next(&map->piece_index, &bounds, &cursor)) >= 0;) {
        hp_lane_piece found = map->pieces[i];
        const hp_lane *lane = &map->lanes[found.lane];
        bool counts = wanted == found.lane ||
                      (wanted == CARRIAGEWAY && hp_lane_is_carriageway(lane)) ||
                      (wanted == PAVEMENT && lane->rules.kind == HP_LANE_PAVEMENT);
        if (counts && distance_to_piece(&lane->def, found.piece, point) <= reach) return true;
    }
    return false;
}

bool hp_lane_contains(const hp_map *map, int lane, hp_point point) {
    return is_near_lane(map, lane, point, 0);
}

hp_bounds hp_map_bounds(const hp_map *map) {
    hp_bounds all = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    const hp_segment_index *indices[] = {&map->piece_index, &map->edges};
    for (int k = 0; k < HP_COUNT(indices); k++)
        for (int i = 0; i < indices[k]->count; i++)
            all = hp_bounds_join(all, hp_bounds_of(indices[k]->segments[i], 0));
    const hp_grid *grid = &map->grid;
    hp_point half = hp_times((hp_point){grid->columns, grid->rows}, grid->resolution / 2);
    hp_box box = {{hp_from_frame(&grid->frame, half), grid->frame.axis}, half.x, half.y};
    return grid->columns > 0 ? hp_bounds_join(all, hp_bounds_of_box(&box)) : all;
}

double hp_lane_height(const hp_lane *lane, int piece, double fraction) {
    const double *heights = lane->rules.heights;
    return heights ? hp_lerp(heights[piece], heights[piece + 1], fraction) : 0;
}

int hp_map_junction_at(const hp_map *map, hp_point point, double reach) {
    hp_bounds bounds = hp_bounds_of((hp_segment){point, point}, reach);
    for (int cursor = 0, i;
         (i = hp_segment_index_next(&map->outline_index, &bounds, &cursor)) >= 0;) {
        const hp_junction *junction = &map->junctions[map->outlined[i]];
        const hp_point *corners = junction->outline;
        bool near = hp_polygon_contains(corners, junction->outline_count, point);
        for (int j = 0, k = junction->outline_count - 1; j < junction->outline_count && !near;
             k = j++)
            near = hp_segment_point_distance((hp_segment){corners[k], corners[j]}, point) <= reach;
        if (near) return map->outlined[i];
    }
    return -1;
}

bool hp_map_is_on_road(const hp_map *map, hp_point point) {
    const double gap_between_neighbors = 0.1;
    return map->lane_count == 0 || is_near_lane(map, CARRIAGEWAY, point, gap_between_neighbors) ||
           (hp_map_junction_at(map, point, gap_between_neighbors) >= 0 &&
            !is_near_lane(map, PAVEMENT, point, 0));
}

bool hp_map_blocks(const hp_map *map, const hp_box *box) {
    if (map->grid.columns > 0 && hp_grid_blocks(&map->grid, box) &&
        !(map->live && hp_live_clears(map->live, &map->grid, box)))
        return true;
    if (map->live && hp_live_blocks(map->live, box)) return true;
    hp_bounds bounds = hp_bounds_of_box(box);
    for (int cursor = 0, i; (i = hp_segment_index_next(&map->edges, &bounds, &cursor)) >= 0;)
        if (hp_box_segment_separation(box, map->edges.segments[i]) <= 0) return true;
    return false;
}

double hp_map_free_distance(const hp_map *map, hp_point from, hp_point direction, double limit) {
    if (map->grid.columns > 0) limit = hp_grid_free_distance(&map->grid, from, direction, limit);
    if (map->live) limit = hp_live_free_distance(map->live, from, direction, limit);
    hp_bounds bounds = hp_bounds_of((hp_segment){from, hp_moved(from, direction, limit)}, 0);
    for (int cursor = 0, i; (i = hp_segment_index_next(&map->edges, &bounds, &cursor)) >= 0;) {
        double along = 0;
        if (hp_line_meets_segment(from, direction, map->edges.segments[i], &along) && along >= 0)
            limit = hp_min(limit, along);
    }
    return limit;
}

int hp_map_find_light(const hp_map *map, const char *name) {
    for (int i = 0; map && name && i < map->light_count; i++)
        if (map->lights[i].name && strcmp(map->lights[i].name, name) == 0) return i;
    return -1;
}

hp_light_color hp_light_color_at(const hp_light *light, double time) {
    double cycle = 0;
    for (int i = 0; i < light->phase_count; i++) cycle += light->phases[i].duration;
    if (!(cycle > 0)) return HP_LIGHT_OFF;
    /* A time on the change of phase, but for rounding, belongs to the new phase. */
    double within = fmod(time - light->offset + 1e-9, cycle);
    if (within < 0) within += cycle;
    int phase = 0;
    for (; phase < light->phase_count - 1 && within >= light->phases[phase].duration; phase++)
        within -= light->phases[phase].duration;
    return light->phases[phase].color;
}
