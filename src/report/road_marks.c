#include "report/road_marks.h"

#include <stdlib.h>

/* Each is in lane widths, so that a model's road looks like a real one. */
static const double ARROW_SETBACK = 2.5; /* from a lane's end to the arrow for its turns */
static const double ARROW_PITCH = 20;    /* between arrows along a lane */
static const double ARROW_SIZE = 0.4;    /* half its length */
static const double SIGN_OFFSET = 0.85;  /* from the lane's centre */
static const double LONGEST_JUNCTION =
    20; /* a longer lanelet is mostly road, and keeps its lines */

static const double ZEBRA_PITCH = 0.25; /* of the crossing's own width */

enum { MOST_LANELETS_THROUGH = 3 }; /* of one way through a junction */

typedef struct tracer {
    const hp_map *map;
    hp_outline_sink sink;
    void *user;
} tracer;

bool hp_trace_lanelet(const hp_lanelet *lane, const char *style, hp_outline_sink sink, void *user) {
    int count = lane->point_count;
    hp_point *ring = calloc(2 * (size_t)count, sizeof *ring);
    if (!ring) return false;
    for (int i = 0; i < count; i++) {
        ring[i] = lane->left[i];
        ring[2 * count - 1 - i] = lane->right[i];
    }
    sink(user, style, ring, 2 * count);
    free(ring);
    return true;
}

static const char *surface_of(const hp_lane *lane) {
    if (lane->rules.kind == HP_LANE_PAVEMENT) return "walkway";
    if (lane->rules.kind == HP_LANE_CROSSING) return "lane";
    if (lane->rules.kind == HP_LANE_CYCLE) return "cycle";
    return hp_lane_permits(lane, HP_USER_CAR) ? "lane" : "reserved";
}

static double width_of(const tracer *self, int lane) {
    return hp_lane_at(self->map, lane, self->map->lanes[lane].length / 2).width;
}

static bool is_in_junction(const tracer *self, int lane) {
    const hp_lane *it = &self->map->lanes[lane];
    return it->junction >= 0 && it->length < LONGEST_JUNCTION * width_of(self, lane);
}

/* Two neighbours share a bound, and two dashed lines on it would fill each other's gaps. */
static void trace_bound(const tracer *self, int index, bool left) {
    const hp_lane *lane = &self->map->lanes[index];
    hp_neighbor neighbor = left ? lane->def.left_neighbor : lane->def.right_neighbor;
    hp_marking marking = left ? lane->rules.left_marking : lane->rules.right_marking;
    if (neighbor.kind != HP_NEIGHBOR_NONE) {
        const hp_lane *other = &self->map->lanes[neighbor.lanelet];
        bool its_left = left == (neighbor.kind == HP_NEIGHBOR_OPPOSITE);
        hp_neighbor back = its_left ? other->def.left_neighbor : other->def.right_neighbor;
        bool shared = back.kind != HP_NEIGHBOR_NONE && back.lanelet == index;
        if (shared && neighbor.lanelet < index && !is_in_junction(self, neighbor.lanelet)) return;
        hp_marking its = its_left ? other->rules.left_marking : other->rules.right_marking;
        if (its > marking) marking = its;
        if (marking == HP_MARKING_UNKNOWN && hp_lane_is_carriageway(other))
            marking = HP_MARKING_DASHED;
    }
    if (marking == HP_MARKING_DASHED || marking == HP_MARKING_SOLID)
        self->sink(self->user, marking == HP_MARKING_SOLID ? "solid line" : "dashed line",
                   left ? lane->def.left : lane->def.right, lane->def.point_count);
}

/* From left to right. */
static hp_segment stop_line_of(const hp_lanelet *lane) {
    hp_segment end = {lane->left[lane->point_count - 1], lane->right[lane->point_count - 1]};
    if (!lane->has_stop_line) return end;
    hp_segment line = lane->stop_line;
    bool same_way = hp_dot(hp_sub(line.to, line.from), hp_sub(end.to, end.from)) >= 0;
    return same_way ? line : (hp_segment){line.to, line.from};
}

static bool has_stop_sign(const hp_lane *lane) {
    return lane->rules.priority == HP_PRIORITY_STOP ||
           lane->rules.priority == HP_PRIORITY_ALL_WAY_STOP;
}

static void trace_stop_line(const tracer *self, const hp_lane *lane) {
    bool gives_way = lane->rules.priority == HP_PRIORITY_GIVE_WAY && lane->def.light_count == 0;
    if (!gives_way && !has_stop_sign(lane) && !lane->def.has_stop_line && !lane->def.light_count)
        return;
    hp_segment line = stop_line_of(&lane->def);
    self->sink(self->user, gives_way ? "give way" : "stop", (hp_point[]){line.from, line.to}, 2);
}

static void trace_arrow(const tracer *self, hp_lane_place at, int turns) {
    static const hp_point straight[] = {{-1, 0}, {1, 0}, {0.6, 0.2}, {1, 0}, {0.6, -0.2}};
    static const hp_point left[] = {{-1, 0},       {-0.1, 0},    {0.35, 0.55},
                                    {-0.02, 0.42}, {0.35, 0.55}, {0.3, 0.17}};
    for (int turn = HP_TURN_LEFT; turn <= HP_TURN_RIGHT; turn *= 2) {
        if (!(turns & turn)) continue;
        const hp_point *shape = turn == HP_TURN_STRAIGHT ? straight : left;
        int count = turn == HP_TURN_STRAIGHT ? HP_COUNT(straight) : HP_COUNT(left);
        hp_point points[HP_COUNT(left)];
        for (int i = 0; i < count; i++) {
            hp_point local = {shape[i].x, turn == HP_TURN_RIGHT ? -shape[i].y : shape[i].y};
            points[i] = hp_from_frame(&at.frame, hp_times(local, ARROW_SIZE * at.width));
        }
        self->sink(self->user, "arrow", points, count);
    }
}

static void trace_arrows(const tracer *self, int index) {
    const hp_lane *lane = &self->map->lanes[index];
    double width = width_of(self, index), last = lane->length - ARROW_SETBACK * width;
    if (lane->rules.two_way || !(width > 0) || last < width) return;
    int turns = 0;
    for (int i = 0; i < lane->def.successor_count; i++)
        turns |= self->map->lanes[lane->def.successors[i]].rules.turn;
    for (int i = 0; last - i * ARROW_PITCH * width >= width; i++)
        trace_arrow(self, hp_lane_at(self->map, index, last - i * ARROW_PITCH * width),
                    i == 0 && turns ? turns : HP_TURN_STRAIGHT);
}

static void trace_zebra(const tracer *self, int index) {
    double length = self->map->lanes[index].length;
    int stripes = (int)hp_clamp(length / (ZEBRA_PITCH * width_of(self, index)), 1, 100);
    for (int i = 0; i < stripes; i++) {
        hp_lane_place at = hp_lane_at(self->map, index, (i + 0.5) * length / stripes);
        hp_point corners[4];
        hp_box_corners(&(hp_box){at.frame, length / stripes / 4, at.width / 2}, corners);
        self->sink(self->user, "zebra", corners, HP_COUNT(corners));
    }
}

bool hp_trace_road(const hp_map *map, hp_outline_sink sink, void *user) {
    const tracer self = {map, sink, user};
    bool whole = true;
    for (int i = 0; i < map->junction_count; i++)
        if (map->junctions[i].outline_count > 0)
            sink(user, "lane", map->junctions[i].outline, map->junctions[i].outline_count);
    for (int i = 0; i < map->first_twin; i++) {
        bool plain = is_in_junction(&self, i) && hp_lane_is_carriageway(&map->lanes[i]);
        whole &= hp_trace_lanelet(&map->lanes[i].def, plain ? "lane" : surface_of(&map->lanes[i]),
                                  sink, user);
    }
    for (int i = 0; i < map->first_twin; i++) {
        const hp_lane *lane = &map->lanes[i];
        if (lane->rules.kind == HP_LANE_CROSSING) trace_zebra(&self, i);
        if (!hp_lane_is_carriageway(lane)) continue;
        trace_stop_line(&self, lane);
        if (is_in_junction(&self, i)) continue;
        trace_bound(&self, i, true);
        trace_bound(&self, i, false);
        if (lane->rules.users & HP_MOTOR_VEHICLES) trace_arrows(&self, i);
    }
    for (int i = 0; i < map->edges.count; i++)
        sink(user, "edge", (hp_point[]){map->edges.segments[i].from, map->edges.segments[i].to}, 2);
    return whole;
}

/* Whether a lane outside junctions leads here with another limit, or none leads here at all. */
static bool changes_limit(const hp_map *map, const hp_lane *lane) {
    for (int i = 0; i < lane->predecessor_count; i++) {
        const hp_lane *before = &map->lanes[lane->predecessors[i]];
        for (int k = 0;
             k < MOST_LANELETS_THROUGH && before->junction >= 0 && before->predecessor_count > 0;
             k++)
            before = &map->lanes[before->predecessors[0]];
        if (before->def.speed_limit != lane->def.speed_limit) return true;
    }
    return lane->predecessor_count == 0;
}

int hp_signs_of(const hp_map *map, int index, hp_sign signs[2]) {
    const hp_lane *lane = &map->lanes[index];
    hp_neighbor outer = map->left_hand_traffic ? lane->def.left_neighbor : lane->def.right_neighbor;
    if (!(lane->rules.users & HP_MOTOR_VEHICLES) ||
        (outer.kind == HP_NEIGHBOR_SAME &&
         map->lanes[outer.lanelet].rules.users & HP_MOTOR_VEHICLES))
        return 0;
    double side = map->left_hand_traffic ? SIGN_OFFSET : -SIGN_OFFSET;
    hp_lane_place start = hp_lane_at(map, index, 0);
    hp_segment line = stop_line_of(&lane->def);
    hp_lane_place end = hp_lane_project(map, index, hp_between(line.from, line.to, 0.5), -1);
    hp_point at_start =
        hp_from_frame(&start.frame, (hp_point){start.width / 2, side * start.width});
    hp_point at_end = hp_from_frame(&end.frame, (hp_point){-end.width / 2, side * end.width});
    int count = 0;
    if (lane->def.light_count == 0 &&
        (has_stop_sign(lane) || lane->rules.priority == HP_PRIORITY_GIVE_WAY))
        signs[count++] = (hp_sign){has_stop_sign(lane) ? "stop" : "give way", at_end, 0};
    if (lane->rules.no_entry)
        signs[count++] = (hp_sign){"no entry", at_start, 0};
    else if (lane->def.speed_limit > 0 && lane->junction < 0 && changes_limit(map, lane))
        signs[count++] = (hp_sign){"speed limit", at_start, lane->def.speed_limit};
    return count;
}

/* From -1 for a left arrow to 1 for a right one. */
static int order_of(const hp_light *light) {
    return !!(light->turns & HP_TURN_RIGHT) - !!(light->turns & HP_TURN_LEFT);
}

hp_segment hp_signal_bar(const hp_map *map, int lane, int light) {
    const hp_lanelet *def = &map->lanes[lane].def;
    int own = order_of(&map->lights[def->lights[light]]), place = 0;
    for (int i = 0; i < def->light_count; i++) {
        int other = order_of(&map->lights[def->lights[i]]);
        place += other < own || (other == own && i < light);
    }
    hp_segment line = stop_line_of(def);
    return (hp_segment){hp_between(line.from, line.to, (double)place / def->light_count),
                        hp_between(line.from, line.to, (place + 1.0) / def->light_count)};
}
