/* The bounds of lanelets, from SUMO's centre lines and the outlines of its walking areas. */
#include "io/sumo/parts.h"

typedef struct bounds {
    hp_point *left, *right;
} bounds;

static bounds allocate(hp_sumo *reader, int index, int count) {
    hp_arena *arena = &reader->scenario->arena;
    bounds made = {HP_NEW(arena, hp_point, count), HP_NEW(arena, hp_point, count)};
    reader->lanelets[index].left = made.left;
    reader->lanelets[index].right = made.right;
    reader->lanelets[index].point_count = count;
    return made;
}

/* A lane too short to have a direction takes that of the lanes that it joins. */
static hp_point direction_at(const hp_sumo *reader, int index, bool at_end) {
    const hp_sumo_lane *lane = &reader->lanes[index];
    hp_point direction = hp_sumo_direction(lane, at_end);
    if (lane->shape.count > 1) return direction;
    if (lane->before >= 0) direction = hp_sumo_direction(&reader->lanes[lane->before], true);
    if (lane->after >= 0)
        direction = hp_add(direction, hp_sumo_direction(&reader->lanes[lane->after], false));
    return hp_unit(direction);
}

/* How a lane's bounds lie at one of its ends. */
typedef struct mouth {
    hp_point direction;
    double left_width, right_width;
} mouth;

/* An internal lane takes the mouth of the lane that it joins, so that no wedge opens between. */
static mouth mouth_of(const hp_sumo *reader, int index, bool at_end) {
    const hp_sumo_lane *lane = &reader->lanes[index];
    mouth own = {direction_at(reader, index, at_end), lane->left_width, lane->right_width};
    int joined = at_end ? lane->after : lane->before;
    if (lane->function != HP_SUMO_INTERNAL || joined < 0) return own;
    const hp_sumo_lane *other = &reader->lanes[joined];
    hp_point direction = direction_at(reader, joined, !at_end);
    if (other->function == HP_SUMO_NORMAL)
        return (mouth){direction, other->left_width, other->right_width};
    return (mouth){hp_unit(hp_add(direction, own.direction)),
                   hp_max(own.left_width, other->left_width),
                   hp_max(own.right_width, other->right_width)};
}

static void read_stop_line(hp_sumo *reader, int index) {
    const hp_sumo_lane *lane = &reader->lanes[index];
    hp_lanelet *lanelet = &reader->lanelets[index];
    const hp_xml *stop = hp_xml_child(lane->element, "stopOffset");
    if (!stop) stop = hp_xml_child(reader->edges[lane->edge].element, "stopOffset");
    double back = hp_xml_number_or(reader->file, stop, "value", 0);
    for (int i = lane->shape.count - 1; i > 0 && back > 0; i--) {
        double step = hp_distance(lane->shape.points[i], lane->shape.points[i - 1]);
        double fraction = hp_min(back / step, 1);
        lanelet->has_stop_line = true;
        lanelet->stop_line =
            (hp_segment){hp_between(lanelet->left[i], lanelet->left[i - 1], fraction),
                         hp_between(lanelet->right[i], lanelet->right[i - 1], fraction)};
        back -= step;
    }
}

static void widen_center_line(hp_sumo *reader, int index) {
    const double shortest = 0.02; /* a lane that is only a point gets this length, m */
    const hp_sumo_shape *shape = &reader->lanes[index].shape;
    const hp_point *points = shape->points;
    int count = hp_maxi(shape->count, 2);
    bounds made = allocate(reader, index, count);
    if (!made.left || !made.right) return;
    mouth start = mouth_of(reader, index, false);
    mouth end = mouth_of(reader, index, true);
    for (int i = 0; i < count; i++) {
        hp_point across = hp_left_of(i == 0 ? start.direction : end.direction);
        if (i > 0 && i < count - 1) across = hp_miter(points[i - 1], points[i], points[i + 1]);
        hp_point center =
            i < shape->count ? points[i] : hp_moved(points[0], end.direction, shortest);
        double fraction = i / (count - 1.0);
        made.left[i] =
            hp_moved(center, across, hp_lerp(start.left_width, end.left_width, fraction));
        made.right[i] =
            hp_moved(center, across, -hp_lerp(start.right_width, end.right_width, fraction));
    }
    if (shape->heights && count == shape->count)
        reader->rules[index].heights =
            HP_COPY(&reader->scenario->arena, double, shape->heights, count);
    if (reader->lanes[index].function == HP_SUMO_NORMAL) read_stop_line(reader, index);
}

/* Cuts a polygon into a strip of triangles from one corner on, each time by the shorter diagonal
 * that stays inside. Gives the area of the triangles that fold over: 0 if the strip is exact. */
static double cut_into_strip(const hp_sumo_shape *polygon, int first, double sense, bounds strip) {
    int count = polygon->count;
    double folded = 0;
    for (int i = 0, ahead = first + count, behind = first + count - 1; i < count - 1; i++) {
        hp_point a = strip.left[i] = polygon->points[ahead % count];
        hp_point b = strip.right[i] = polygon->points[behind % count];
        if (i == count - 2) break;
        hp_point after_a = polygon->points[(ahead + 1) % count];
        hp_point before_b = polygon->points[(behind - 1) % count];
        double area_a = sense * hp_cross(hp_sub(a, b), hp_sub(after_a, b));
        double area_b = sense * hp_cross(hp_sub(a, b), hp_sub(before_b, b));
        bool take_a = area_a >= 0 && area_b >= 0
                          ? hp_distance(after_a, b) < hp_distance(before_b, a)
                          : area_a > area_b;
        folded -= hp_min(take_a ? area_a : area_b, 0);
        ahead += take_a;
        behind -= !take_a;
    }
    return folded;
}

static void fill_walking_area(hp_sumo *reader, int index) {
    enum { MOST_TRIES = 64 };
    const hp_sumo_shape *polygon = &reader->lanes[index].shape;
    bounds strip = allocate(reader, index, polygon->count - 1);
    if (!strip.left || !strip.right) return;
    double sense = hp_polygon_area(polygon->points, polygon->count) < 0 ? -1 : 1;
    int best = 0;
    double least = INFINITY;
    for (int first = 0; first < hp_mini(polygon->count, MOST_TRIES) && least > 0; first++) {
        double folded = cut_into_strip(polygon, first, sense, strip);
        if (folded < least) best = first;
        least = hp_min(least, folded);
    }
    cut_into_strip(polygon, best, sense, strip);
}

void hp_sumo_make_bounds(hp_sumo *reader) {
    for (int i = 0; i < reader->lane_count; i++) {
        if (reader->lanes[i].function == HP_SUMO_WALKING_AREA && reader->lanes[i].shape.count >= 3)
            fill_walking_area(reader, i);
        else
            widen_center_line(reader, i);
    }
}
