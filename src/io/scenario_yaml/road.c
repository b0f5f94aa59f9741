#include "io/scenario_yaml/parts.h"
#include "world/reference_fit.h"

static const double longest_road = 2e5; /* m, scaled */

/* Its curvature changes evenly along it. */
typedef struct piece {
    double length, from, to;
} piece;

static double read_curvature(hp_yaml *yaml, const hp_yaml_node *radius) {
    double value = hp_yaml_real(yaml, radius, INFINITY, -HP_FURTHEST, HP_FURTHEST);
    if (fabs(value) >= 0.01) return 1 / value;
    hp_yaml_fail(yaml, radius, "a radius must be 0.01 m or more; a negative one turns right");
    return 0;
}

static piece read_piece(hp_yaml *yaml, const hp_yaml_node *item, double curvature_before) {
    hp_yaml_allow(yaml, item, "straight arc turn clothoid radius");
    const hp_yaml_node *straight = hp_yaml_get(item, "straight");
    const hp_yaml_node *arc = hp_yaml_get(item, "arc");
    const hp_yaml_node *turn = hp_yaml_get(item, "turn");
    const hp_yaml_node *clothoid = hp_yaml_get(item, "clothoid");
    const hp_yaml_node *radius = hp_yaml_get(item, "radius");
    if (item->count - !!radius != 1 || (straight && radius) || ((arc || turn) && !radius))
        hp_yaml_fail(yaml, item,
                     "a segment is {straight: LENGTH}, {arc: LENGTH, radius: R}, "
                     "{turn: DEGREES, radius: R} or {clothoid: LENGTH, radius: R}");
    double curvature = read_curvature(yaml, radius);
    if (turn) {
        double angle = hp_yaml_real(yaml, turn, 0, -3600, 3600) * HP_PI / 180;
        if (angle < 0) curvature = -fabs(curvature);
        return (piece){curvature != 0 ? fabs(angle / curvature) : 0, curvature, curvature};
    }
    const hp_yaml_node *length = arc ? arc : straight;
    return (piece){hp_yaml_real(yaml, clothoid ? clothoid : length, 1, 0.001, HP_FURTHEST),
                   clothoid ? curvature_before : curvature, curvature};
}

/* A place along the pieces, and the heading at the start of its piece. */
typedef struct cursor {
    const piece *at, *last;
    double start, heading;
} cursor;

static double heading_at(cursor *walk, double s, double *curvature) {
    for (; walk->at < walk->last && s > walk->start + walk->at->length; walk->at++) {
        walk->start += walk->at->length;
        walk->heading += walk->at->length * (walk->at->from + walk->at->to) / 2;
    }
    double along = s - walk->start;
    *curvature = hp_lerp(walk->at->from, walk->at->to, along / hp_max(walk->at->length, 1e-9));
    return walk->heading + along * (walk->at->from + *curvature) / 2;
}

static void lay_line(cursor walk, hp_point position, hp_reference_line *line) {
    enum { SUBSTEPS = 4 };
    double step = line->spacing / SUBSTEPS;
    for (int i = 0; i < line->count; i++) {
        double curvature = 0;
        double heading = heading_at(&walk, i * line->spacing, &curvature);
        line->points[i] =
            (hp_reference_point){{position, hp_direction(heading)}, heading, curvature};
        for (int j = 0; j < SUBSTEPS; j++) {
            heading = heading_at(&walk, i * line->spacing + (j + 0.5) * step, &curvature);
            position = hp_moved(position, hp_direction(heading), step);
        }
    }
}

/* The map needs few points along a straight. */
static void outline(const hp_reference_line *line, hp_road *road, hp_arena *arena) {
    enum { STRIDE = 10 };
    hp_point *points = HP_NEW(arena, hp_point, line->count);
    for (int i = 0; points && i < line->count; i++)
        if (i % STRIDE == 0 || i == line->count - 1 ||
            line->points[i - 1].heading != line->points[i + 1].heading)
            points[road->point_count++] = line->points[i].frame.origin;
    road->points = points;
}

static void read_segments(const hp_scenario_reader *reader, const hp_yaml_node *map, hp_way *way) {
    hp_yaml *yaml = reader->yaml;
    hp_scenario *scenario = reader->scenario;
    const hp_yaml_node *list = hp_yaml_get(map, "segments");
    piece *pieces = HP_NEW(&yaml->arena, piece, list->count);
    double half_width = (way->lanes + way->oncoming) * way->lane_width / 2;
    double length = 0;
    int count = 0;
    for (const hp_yaml_node *item = hp_yaml_items(yaml, list); pieces && item; item = item->next) {
        pieces[count] = read_piece(yaml, item, count ? pieces[count - 1].to : 0);
        if (fabs(pieces[count].to) * half_width >= 1)
            hp_yaml_fail(yaml, item, "the radius must be above half the road's width, %g m",
                         half_width);
        length += pieces[count++].length;
    }
    if (!(length >= reader->scale && length <= longest_road * reader->scale))
        hp_yaml_fail(yaml, list, "a road must be from %g to %g m long", reader->scale,
                     longest_road * reader->scale);
    double origin[3] = {0};
    hp_yaml_reals(yaml, hp_yaml_get(map, "origin"), origin, 2, 3, HP_FURTHEST);
    if (!hp_yaml_ok(yaml) || count == 0) return;

    int steps = (int)ceil(length / reader->scale);
    hp_reference_line *line = &way->line;
    *line = (hp_reference_line){HP_NEW(&scenario->arena, hp_reference_point, steps + 1), steps + 1,
                                length / steps, length};
    if (!line->points) return;
    lay_line((cursor){pieces, pieces + count - 1, 0, origin[2]}, (hp_point){origin[0], origin[1]},
             line);
    const hp_frame *first = &line->points[0].frame;
    const hp_frame *last = &line->points[steps].frame;
    way->closed = hp_distance(first->origin, last->origin) < 0.1 * reader->scale &&
                  hp_distance(first->axis, last->axis) < 0.02;
    if (way->closed) line->points[steps].frame.origin = first->origin;
    scenario->map.road =
        (hp_road){.closed = way->closed, .left_width = half_width, .right_width = half_width};
    outline(line, &scenario->map.road, &scenario->arena);
}

static void read_track(const hp_scenario_reader *reader, const hp_yaml_node *name, hp_way *way) {
    hp_arena *arena = &reader->scenario->arena;
    hp_road *road = &reader->scenario->map.road;
    hp_scenario track;
    hp_read_named_csv(reader, name, &track);
    int count = track.mission.path_count;
    hp_point *points = HP_NEW(arena, hp_point, count + 1);
    if (!hp_yaml_ok(reader->yaml) || !points) return;
    int total = way->lanes + way->oncoming;
    way->closed = track.mission.laps > 0;
    *road = track.map.road;
    if (road->point_count == 0)
        *road = (hp_road){.points = track.mission.path,
                          .point_count = count,
                          .closed = way->closed,
                          .left_width = total * way->lane_width / 2,
                          .right_width = total * way->lane_width / 2};
    else
        way->lane_width = (road->left_widths[0] + road->right_widths[0]) / total;
    for (int i = 0; i <= count; i++) points[i] = track.mission.path[i % count];
    hp_reference_fit fit = {points, count + way->closed, reader->scale, 0.05 * reader->scale, 0, 0};
    hp_error why;
    hp_yaml_try(reader->yaml, name, hp_fit_reference(&fit, arena, &way->line, &why), &why);
}

void hp_read_road(const hp_scenario_reader *reader, const hp_yaml_node *road) {
    hp_yaml *yaml = reader->yaml;
    hp_scenario *scenario = reader->scenario;
    hp_way *way = HP_NEW(&scenario->arena, hp_way, 1);
    if (!road || !way) return;
    hp_yaml_allow(yaml, road,
                  "lanes oncoming_lanes lane_width speed_limit origin segments track "
                  "center_marking lane_marking");
    way->lanes = hp_yaml_int(yaml, hp_yaml_get(road, "lanes"), 1, 1, 12);
    way->oncoming = hp_yaml_int(yaml, hp_yaml_get(road, "oncoming_lanes"), 0, 0, 12);
    way->lane_width = hp_yaml_real(yaml, hp_yaml_get(road, "lane_width"), 3.5, 0.05, 100);
    const hp_yaml_node *track = hp_yaml_get(road, "track");
    if (!track == !hp_yaml_get(road, "segments") || (track && hp_yaml_get(road, "origin")))
        hp_yaml_fail(yaml, road, "a road has either 'segments', from an 'origin', or a 'track'");
    else if (track)
        read_track(reader, track, way);
    else
        read_segments(reader, road, way);
    if (!hp_yaml_ok(yaml) || scenario->arena.failed) return;
    scenario->map.road.lane_count = way->lanes;
    scenario->map.road.oncoming_count = way->oncoming;
    scenario->map.road.speed_limit =
        hp_yaml_real(yaml, hp_yaml_get(road, "speed_limit"), 0, 0.01, HP_FASTEST);
    scenario->map.road.center_marking =
        hp_read_marking(yaml, hp_yaml_get(road, "center_marking"), HP_MARKING_UNKNOWN);
    scenario->map.road.lane_marking =
        hp_read_marking(yaml, hp_yaml_get(road, "lane_marking"), HP_MARKING_UNKNOWN);
    way->left_hand = scenario->map.left_hand_traffic;
    scenario->road = way;
}
