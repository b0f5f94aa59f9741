/* The outline of the carriageway. That is its lanes, and what pavements leave of the junctions. */
#include <stdlib.h>

#include "world/map_build.h"

/* Surveyed lanelets do not meet exactly. A crack narrower than this is road, m. */
static const double crack = 0.01;

typedef enum surface { LANE, JUNCTION, PAVEMENT, SURFACES } surface;

/* Where a line beside a possible edge enters or leaves a surface. */
typedef struct event {
    double at; /* from 0 to 1 along the edge */
    surface surface;
    int side; /* 0 on the left of the edge, 1 on its right */
    int step; /* 1 in, -1 out */
} event;

typedef struct outline {
    const hp_map *map;
    event *events;
    int event_count, event_capacity;
    hp_segment *edges;
    int count, capacity; /* both counts run on past their capacities */
    int most_events;
} outline;

static void add_edge(outline *out, hp_segment edge) {
    if (out->count < out->capacity) out->edges[out->count] = edge;
    out->count++;
}

static void add_event(outline *out, event made) {
    if (out->event_count < out->event_capacity) out->events[out->event_count] = made;
    out->most_events = hp_maxi(out->most_events, ++out->event_count);
}

static void clip_to_triangle(outline *out, hp_segment line, hp_point a, hp_point b, hp_point c,
                             surface kind, int side) {
    double area = hp_cross(hp_sub(b, a), hp_sub(c, a));
    if (area == 0) return;
    const hp_point corners[4] = {a, area > 0 ? b : c, area > 0 ? c : b, a};
    double enter = 0;
    double leave = 1;
    for (int i = 0; i < 3; i++) {
        hp_point along = hp_sub(corners[i + 1], corners[i]);
        double from = hp_cross(along, hp_sub(line.from, corners[i]));
        double to = hp_cross(along, hp_sub(line.to, corners[i]));
        if (from < 0 && to < 0) return;
        if (from < 0) enter = hp_max(enter, from / (from - to));
        if (to < 0) leave = hp_min(leave, from / (from - to));
    }
    if (enter >= leave) return;
    add_event(out, (event){enter, kind, side, 1});
    add_event(out, (event){leave, kind, side, -1});
}

static int by_place(const void *a, const void *b) {
    double difference = ((const event *)a)->at - ((const event *)b)->at;
    return (difference > 0) - (difference < 0);
}

/* Most edges have only a few, for which qsort is slow. */
static void sort_events(event *events, int count) {
    enum { FEW = 32 };
    if (count > FEW) qsort(events, (size_t)count, sizeof *events, by_place);
    for (int i = 1; i < count; i++) {
        event moved = events[i];
        int k = i;
        for (; k > 0 && events[k - 1].at > moved.at; k--) events[k] = events[k - 1];
        events[k] = moved;
    }
}

/* The whole line enters and leaves by turns. */
static void clip_to_junction(outline *out, hp_segment line, const hp_junction *junction, int side) {
    const hp_point *corners = junction->outline;
    hp_point span = hp_sub(line.to, line.from);
    int first = out->event_count;
    for (int i = 0, j = junction->outline_count - 1; i < junction->outline_count; j = i++) {
        double from = hp_cross(span, hp_sub(corners[j], line.from));
        double to = hp_cross(span, hp_sub(corners[i], line.from));
        if ((from > 0) == (to > 0)) continue;
        hp_point meeting = hp_between(corners[j], corners[i], from / (from - to));
        double at = hp_dot(hp_sub(meeting, line.from), span) / hp_dot(span, span);
        add_event(out, (event){hp_clamp(at, 0, 1), JUNCTION, side, 0});
    }
    if (out->event_count > out->event_capacity) return;
    sort_events(out->events + first, out->event_count - first);
    for (int i = first; i < out->event_count; i++) out->events[i].step = (i - first) % 2 ? -1 : 1;
}

static void probe(outline *out, hp_segment edge, hp_point shift, int side) {
    const hp_map *map = out->map;
    hp_segment line = {hp_add(edge.from, shift), hp_add(edge.to, shift)};
    hp_bounds bounds = hp_bounds_of(line, 0);
    int before = out->event_count;
    for (int cursor = 0, i;
         (i = hp_segment_index_next(&map->outline_index, &bounds, &cursor)) >= 0;)
        clip_to_junction(out, line, &map->junctions[map->outlined[i]], side);
    bool near_junction = out->event_count > before;
    for (int cursor = 0, i;
         (i = hp_segment_index_next(&map->piece_index, &bounds, &cursor)) >= 0;) {
        const hp_lane *lane = &map->lanes[map->pieces[i].lane];
        surface kind = hp_lane_is_carriageway(lane) ? LANE : PAVEMENT;
        if (lane->rules.kind == HP_LANE_CROSSING || (kind == PAVEMENT && !near_junction)) continue;
        const hp_point *left = lane->def.left + map->pieces[i].piece;
        const hp_point *right = lane->def.right + map->pieces[i].piece;
        clip_to_triangle(out, line, left[0], right[0], right[1], kind, side);
        clip_to_triangle(out, line, left[0], right[1], left[1], kind, side);
    }
}

static bool is_road(const int depth[SURFACES]) {
    return depth[LANE] > 0 || (depth[JUNCTION] > 0 && depth[PAVEMENT] <= 0);
}

/* The bound of a lane has that lane on its right, and a kerb has a lane on each side. */
typedef enum candidate { BOUND, KERB, OTHER } candidate;

/* An edge has road on one side only, and what is no bound counts only where no bound does. A kerb
 * is lowered where a third lane runs over it. */
static bool is_edge_between(candidate kind, const int left[SURFACES], const int right[SURFACES]) {
    if (kind == KERB) return left[LANE] < 2 || right[LANE] < 2;
    return is_road(left) != is_road(right) && (kind == BOUND || left[LANE] + right[LANE] <= 0);
}

/* Adds the parts of a segment that are edges. */
static void add_parts(outline *out, hp_segment edge, candidate kind) {
    bool of_lane = kind == BOUND;
    double length = hp_distance(edge.from, edge.to);
    if (length == 0) return;
    hp_point shift = hp_times(hp_left_of(hp_sub(edge.to, edge.from)), crack / length);
    out->event_count = 0;
    probe(out, edge, shift, 0);
    if (!of_lane) probe(out, edge, hp_times(shift, -1), 1);
    int count = out->event_count;
    if (count > out->event_capacity) return;
    sort_events(out->events, count);
    int depth[2][SURFACES] = {{0}, {[LANE] = of_lane}};
    double start = 0;
    double reached = 0;
    for (int i = 0; i <= count; i++) {
        double at = i < count ? out->events[i].at : 1;
        bool is_edge = is_edge_between(kind, depth[0], depth[1]);
        if (is_edge) reached = at;
        if ((!is_edge && at > reached) || i == count) {
            if ((reached - start) * length > 3 * crack || reached - start == 1)
                add_edge(out, (hp_segment){hp_between(edge.from, edge.to, start),
                                           hp_between(edge.from, edge.to, reached)});
            start = reached = at;
        }
        if (i < count) depth[out->events[i].side][out->events[i].surface] += out->events[i].step;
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

/* Between declared neighbours there is no edge, however badly their bounds meet, but a kerb. */
static void add_bound(outline *out, hp_segment bound, bool clockwise, hp_neighbor neighbor,
                      hp_marking marking) {
    if (!clockwise) bound = (hp_segment){bound.to, bound.from};
    if (neighbor.kind == HP_NEIGHBOR_NONE ||
        !hp_lane_is_carriageway(&out->map->lanes[neighbor.lanelet]))
        add_parts(out, bound, BOUND);
    else if (marking == HP_MARKING_KERB)
        add_parts(out, bound, KERB);
}

static void add_lane(outline *out, const hp_lanelet *lane, bool open_ends) {
    bool clockwise = is_clockwise(lane);
    int last = lane->point_count - 1;
    for (int i = 0; i < last; i++) {
        add_bound(out, (hp_segment){lane->left[i], lane->left[i + 1]}, clockwise,
                  lane->left_neighbor, lane->rules->left_marking);
        add_bound(out, (hp_segment){lane->right[i + 1], lane->right[i]}, clockwise,
                  lane->right_neighbor, lane->rules->right_marking);
    }
    if (open_ends) return;
    const hp_neighbor none = {HP_NEIGHBOR_NONE, 0};
    add_bound(out, (hp_segment){lane->right[0], lane->left[0]}, clockwise, none, HP_MARKING_NONE);
    add_bound(out, (hp_segment){lane->left[last], lane->right[last]}, clockwise, none,
              HP_MARKING_NONE);
}

static void add_if_in_junction(outline *out, hp_point from, hp_point to) {
    hp_bounds bounds = hp_bounds_of((hp_segment){from, to}, crack);
    if (hp_segment_index_next(&out->map->outline_index, &bounds, &(int){0}) >= 0)
        add_parts(out, (hp_segment){from, to}, OTHER);
}

static void add_pavement(outline *out, const hp_lanelet *lane) {
    int last = lane->point_count - 1;
    for (int i = 0; i < last; i++) {
        add_if_in_junction(out, lane->left[i], lane->left[i + 1]);
        add_if_in_junction(out, lane->right[i], lane->right[i + 1]);
    }
    add_if_in_junction(out, lane->left[0], lane->right[0]);
    add_if_in_junction(out, lane->left[last], lane->right[last]);
}

static void add_all(outline *out, int first_open) {
    const hp_map *map = out->map;
    for (int i = 0; i < map->first_twin; i++) {
        const hp_lane *lane = &map->lanes[i];
        if (hp_lane_is_carriageway(lane)) add_lane(out, &lane->def, i >= first_open);
        if (lane->rules.kind == HP_LANE_PAVEMENT) add_pavement(out, &lane->def);
    }
    for (int k = 0; k < map->junction_count; k++) {
        const hp_junction *at = &map->junctions[k];
        for (int i = 0, j = at->outline_count - 1; i < at->outline_count; j = i++)
            add_parts(out, (hp_segment){at->outline[j], at->outline[i]}, OTHER);
    }
}

bool hp_map_find_edges(hp_map *map, int first_open, const hp_segment *walls, int wall_count) {
    /* Enough unless lanes cross very often; then another pass has the exact counts. */
    enum { USUAL_EVENTS = 4096 };
    outline out = {.map = map,
                   .count = 2 * (map->piece_index.count + map->lane_count) + wall_count};
    for (int i = 0; i < map->junction_count; i++) out.count += map->junctions[i].outline_count;
    out.most_events = hp_mini(4 * out.count, USUAL_EVENTS);
    do {
        if (!out.edges || out.count > out.capacity) {
            out.capacity = out.count;
            out.edges = HP_NEW(&map->arena, hp_segment, out.capacity);
        }
        out.count = 0;
        out.event_capacity = out.most_events;
        hp_arena scratch = hp_arena_make(&map->arena.allocator);
        out.events = HP_NEW(&scratch, event, out.event_capacity);
        bool failed = !out.edges || !out.events;
        if (!failed) add_all(&out, first_open);
        hp_arena_release(&scratch);
        if (failed) return false;
        for (int i = 0; i < wall_count; i++) add_edge(&out, walls[i]);
    } while (out.count > out.capacity || out.most_events > out.event_capacity);
    return hp_segment_index_build(&map->edges, out.edges, NULL, out.count, &map->arena);
}
