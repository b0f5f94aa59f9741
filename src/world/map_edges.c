/* The outline of the carriageway: that of each lane and junction, less what another covers. */
#include <stdlib.h>

#include "world/map_build.h"

/* Surveyed lanelets do not meet exactly. A crack narrower than this is road, m. */
static const double crack = 0.01;

typedef struct interval {
    double from, to;
} interval;

typedef struct outline {
    const hp_map *map;
    interval *covered; /* room for two a piece, and one for each corner of a junction */
    hp_segment *edges;
    int count, capacity; /* the count runs on past the capacity */
} outline;

static void add_edge(outline *out, hp_segment edge) {
    if (out->count < out->capacity) out->edges[out->count] = edge;
    out->count++;
}

static bool clip_to_triangle(hp_segment segment, hp_point a, hp_point b, hp_point c,
                             interval *inside) {
    double area = hp_cross(hp_sub(b, a), hp_sub(c, a));
    if (area == 0) return false;
    const hp_point corners[4] = {a, area > 0 ? b : c, area > 0 ? c : b, a};
    *inside = (interval){0, 1};
    for (int i = 0; i < 3; i++) {
        hp_point side = hp_sub(corners[i + 1], corners[i]);
        double from = hp_cross(side, hp_sub(segment.from, corners[i]));
        double to = hp_cross(side, hp_sub(segment.to, corners[i]));
        if (from < 0 && to < 0) return false;
        if (from < 0) inside->from = hp_max(inside->from, from / (from - to));
        if (to < 0) inside->to = hp_min(inside->to, from / (from - to));
    }
    return inside->from < inside->to;
}

static int by_start(const void *a, const void *b) {
    double difference = ((const interval *)a)->from - ((const interval *)b)->from;
    return (difference > 0) - (difference < 0);
}

/* Writes the parts of the segment that are in the polygon, and returns how many. */
static int clip_to_polygon(hp_segment segment, const hp_point *corners, int corner_count,
                           interval *inside) {
    hp_point span = hp_sub(segment.to, segment.from);
    int count = 0;
    for (int i = 0, j = corner_count - 1; i < corner_count; j = i++) {
        double from = hp_cross(span, hp_sub(corners[j], segment.from));
        double to = hp_cross(span, hp_sub(corners[i], segment.from));
        if ((from > 0) == (to > 0)) continue;
        hp_point meeting = hp_between(corners[j], corners[i], from / (from - to));
        inside[count++].from = hp_dot(hp_sub(meeting, segment.from), span) / hp_dot(span, span);
    }
    /* The whole line enters and leaves by turns. */
    qsort(inside, (size_t)count, sizeof *inside, by_start);
    int kept = 0;
    for (int i = 0; i + 1 < count; i += 2) {
        interval part = {hp_max(inside[i].from, 0), hp_min(inside[i + 1].from, 1)};
        if (part.from < part.to) inside[kept++] = part;
    }
    return kept;
}

/* `edge` has its own lane or junction on its right. */
static void add_uncovered(outline *out, hp_segment edge) {
    double length = hp_distance(edge.from, edge.to);
    if (length == 0) return;
    hp_point shift = hp_times(hp_left_of(hp_sub(edge.to, edge.from)), crack / length);
    hp_segment probe = {hp_add(edge.from, shift), hp_add(edge.to, shift)};
    hp_bounds bounds = hp_bounds_of(probe, 0);
    int count = 0;
    for (int cursor = 0, i;
         (i = hp_segment_index_next(&out->map->piece_index, &bounds, &cursor)) >= 0;) {
        if (!hp_lane_is_carriageway(&out->map->lanes[out->map->pieces[i].lane])) continue;
        const hp_lanelet *lane = &out->map->lanes[out->map->pieces[i].lane].def;
        const hp_point *left = lane->left + out->map->pieces[i].piece;
        const hp_point *right = lane->right + out->map->pieces[i].piece;
        count += clip_to_triangle(probe, left[0], right[0], right[1], &out->covered[count]);
        count += clip_to_triangle(probe, left[0], right[1], left[1], &out->covered[count]);
    }
    for (int cursor = 0, i;
         (i = hp_segment_index_next(&out->map->outline_index, &bounds, &cursor)) >= 0;) {
        const hp_junction *junction = &out->map->junctions[out->map->outlined[i]];
        count += clip_to_polygon(probe, junction->outline, junction->outline_count,
                                 &out->covered[count]);
    }
    qsort(out->covered, (size_t)count, sizeof *out->covered, by_start);
    double reached = 0;
    for (int i = 0; i <= count; i++) {
        interval next = i < count ? out->covered[i] : (interval){1, 1};
        if ((next.from - reached) * length > 3 * crack || count == 0)
            add_edge(out, (hp_segment){hp_between(edge.from, edge.to, reached),
                                       hp_between(edge.from, edge.to, next.from)});
        reached = hp_max(reached, next.to);
    }
}

/* Whether the bound that a lanelet calls left really is. */
static bool is_clockwise(const hp_lanelet *lane) {
    double area = 0;
    for (int i = 0; i + 1 < lane->point_count; i++)
        area += hp_cross(hp_sub(lane->left[i + 1], lane->right[i]),
                         hp_sub(lane->left[i], lane->right[i + 1]));
    return area >= 0;
}

static void add_side(outline *out, hp_point from, hp_point to, bool clockwise) {
    add_uncovered(out, clockwise ? (hp_segment){from, to} : (hp_segment){to, from});
}

/* Between declared neighbours there is no edge, however badly their bounds meet, but a kerb. */
static void add_bound(outline *out, hp_segment bound, bool clockwise, hp_neighbor neighbor,
                      hp_marking marking) {
    if (neighbor.kind == HP_NEIGHBOR_NONE ||
        !hp_lane_is_carriageway(&out->map->lanes[neighbor.lanelet]))
        add_side(out, bound.from, bound.to, clockwise);
    else if (marking == HP_MARKING_KERB)
        add_edge(out, clockwise ? bound : (hp_segment){bound.to, bound.from});
}

static void add_junction(outline *out, const hp_junction *junction) {
    const hp_point *corners = junction->outline;
    double area = 0;
    for (int i = 2; i < junction->outline_count; i++)
        area += hp_cross(hp_sub(corners[i - 1], corners[0]), hp_sub(corners[i], corners[0]));
    for (int i = 0, j = junction->outline_count - 1; i < junction->outline_count; j = i++)
        add_side(out, corners[j], corners[i], area < 0);
}

static void add_lane(outline *out, int index, bool open_ends) {
    const hp_lanelet *lane = &out->map->lanes[index].def;
    bool clockwise = is_clockwise(lane);
    int last = lane->point_count - 1;
    for (int i = 0; i < last; i++) {
        add_bound(out, (hp_segment){lane->left[i], lane->left[i + 1]}, clockwise,
                  lane->left_neighbor, lane->rules->left_marking);
        add_bound(out, (hp_segment){lane->right[i + 1], lane->right[i]}, clockwise,
                  lane->right_neighbor, lane->rules->right_marking);
    }
    if (open_ends) return;
    add_side(out, lane->right[0], lane->left[0], clockwise);
    add_side(out, lane->left[last], lane->right[last], clockwise);
}

bool hp_map_find_edges(hp_map *map, int first_open, const hp_segment *walls, int wall_count) {
    /* Enough unless lanes cross very often; then a second pass has the exact count. */
    outline out = {.map = map,
                   .count = 2 * (map->piece_index.count + map->lane_count) + wall_count};
    int corner_count = 0;
    for (int i = 0; i < map->junction_count; i++) corner_count += map->junctions[i].outline_count;
    out.count += corner_count;
    bool failed = false;
    do {
        out.capacity = out.count;
        out.count = 0;
        out.edges = HP_NEW(&map->arena, hp_segment, out.capacity);
        hp_arena scratch = hp_arena_make(&map->arena.allocator);
        out.covered = HP_NEW(&scratch, interval, 2 * map->piece_index.count + corner_count);
        failed = !out.edges || !out.covered;
        for (int i = 0; i < map->first_twin && !failed; i++)
            if (hp_lane_is_carriageway(&map->lanes[i])) add_lane(&out, i, i >= first_open);
        for (int i = 0; i < map->junction_count && !failed; i++)
            add_junction(&out, &map->junctions[i]);
        for (int i = 0; i < wall_count && !failed; i++) add_edge(&out, walls[i]);
        hp_arena_release(&scratch);
    } while (out.count > out.capacity);
    return !failed && hp_segment_index_build(&map->edges, out.edges, NULL, out.count, &map->arena);
}
