#include "route/corners.h"

/* In points of the line. */
enum { KNOT = 4, LEAD = 28, TRAIL = 20, LONGEST = 128, MOST_CORNERS = 64, NEAR_EDGES = 40 };

/* In knots. Those before the first stay at 0. */
enum { FIRST_KNOT = 3, WIDEST_HUMP = 3 };

/* The clearance to aim for, and the least with which a line can be followed, m, scaled. */
static const double margin = 0.2;
static const double tracking_room = 0.05;

/* The weights of a corner's costs, each for a square at a point of the line, in m, scaled. */
static const double nearness_weight = 30; /* of being within the margin of an edge ... */
static const double scrape_weight = 1500; /* ... and within this share of it: */
static const double scrape_share = 0.3;
static const double straying_weight = 20; /* of being within the margin of a lane's bound */
static const double steering_weight = 15; /* of the change of curvature */
static const double shift_weight = 0.1;
static const double lock_weight = 300; /* of a slip angle beyond this share of that at full lock */
static const double lock_share = 0.85;

/* A stretch of the line, moved to its left by a cubic B-spline that is 0 at both ends. */
typedef struct corner {
    const hp_reference_point *points;
    int count;
    const hp_vehicle *vehicle;
    double scale;
    double knots[LONGEST / KNOT + 4];
    const hp_segment *edges[LONGEST][NEAR_EDGES];
    int edge_counts[LONGEST];
    struct {
        double right, left;
    } lanes[LONGEST];   /* the offsets of the lane's bounds; infinite in a junction */
    int half_length;    /* of the body, in points */
    int64_t trial_work; /* of a rating */
    bool may_stray;     /* the lanes have proved too narrow for the corner */
    struct {
        int size, sweep, width, knot;
        bool moved; /* in this sweep */
        double least;
    } search;
} corner;

struct hp_corner_clearing {
    const hp_reference_line *line;
    const hp_map *map;
    const hp_vehicle *vehicle;
    hp_arena *scratch;
    hp_point *points;
    corner *corner;
    bool relaxing;
    int corners;
    int done;    /* the points before it are final */
    int scanned; /* there is no scrape before it */
};

static double shift_at(const corner *self, int index) {
    const double *knot = self->knots + index / KNOT;
    double u = (double)(index % KNOT) / KNOT;
    double v = 1 - u;
    return (knot[0] * v * v * v + knot[1] * (4 - 6 * u * u + 3 * u * u * u) +
            knot[2] * (4 - 6 * v * v + 3 * v * v * v) + knot[3] * u * u * u) /
           6;
}

static hp_point point_at(const corner *self, int index) {
    return hp_from_frame(&self->points[index].frame, (hp_point){0, shift_at(self, index)});
}

static hp_box body_at(const hp_vehicle *vehicle, hp_point center, hp_point course, double slip) {
    hp_point axis = hp_vector_from_frame(&(hp_frame){center, course}, hp_direction(-slip));
    return (hp_box){{center, axis}, vehicle->length / 2, vehicle->width / 2};
}

/* How far the ends of the body are over their lanes' bounds, where other traffic is. */
static double straying(const corner *self, int index, const hp_box *body) {
    double sum = 0;
    for (int end = -1; end <= 1; end += 2) {
        int at = hp_clampi(index + end * self->half_length, 0, self->count - 1);
        if (!isfinite(self->lanes[at].left)) continue;
        hp_point middle = hp_moved(body->frame.origin, body->frame.axis, end * body->half_length);
        sum += hp_outside(hp_to_frame(&self->points[at].frame, middle).y,
                          self->lanes[at].right + body->half_width,
                          self->lanes[at].left - body->half_width);
    }
    return sum;
}

typedef struct rating {
    double cost;
    bool scrapes;
} rating;

static rating rate(const corner *self) {
    const hp_vehicle *vehicle = self->vehicle;
    double scale = self->scale;
    double bend = self->points[0].curvature;
    double slip = hp_steady_slip(vehicle, bend);
    double most_slip = lock_share * atan(vehicle->rear_axle * hp_max_curvature(vehicle));
    hp_point here = point_at(self, 1);
    hp_point in = hp_unit(hp_sub(here, point_at(self, 0)));
    double cost = 0;
    bool scrapes = false;
    for (int i = 1; i < self->count - 1; i++) {
        hp_point next = point_at(self, i + 1);
        double step = hp_max(hp_distance(here, next), 1e-3 * scale);
        hp_point out = hp_unit(hp_sub(next, here));
        double curvature = hp_cross(in, out) / step;
        slip = hp_slip_after(vehicle, slip, (bend + curvature) / 2, step);
        hp_box body = body_at(vehicle, here, hp_unit(hp_add(in, out)), slip);
        double clearance = margin * scale;
        for (int j = 0; j < self->edge_counts[i]; j++)
            clearance = hp_min(clearance, hp_box_segment_separation(&body, *self->edges[i][j]));
        double touch = margin - clearance / scale;
        scrapes |= clearance < tracking_room * scale;
        cost +=
            nearness_weight * hp_square(touch) +
            scrape_weight * hp_square(hp_max(touch - (1 - scrape_share) * margin, 0)) +
            (self->may_stray ? 0 : straying_weight * hp_square(straying(self, i, &body) / scale)) +
            steering_weight * hp_square((curvature - bend) / step * scale * scale) +
            hp_square(curvature * scale) + shift_weight * hp_square(shift_at(self, i) / scale) +
            lock_weight * hp_square(hp_max(fabs(slip) - most_slip, 0));
        bend = curvature;
        here = next;
        in = out;
    }
    return (rating){cost, scrapes};
}

static void add_hump(corner *self, int middle, int width, double height) {
    int last = (self->count - 1) / KNOT - 1;
    for (int i = hp_maxi(middle - width, FIRST_KNOT); i <= hp_mini(middle + width, last); i++)
        self->knots[i] += height * (1 - hp_smoothstep(fabs((double)(i - middle)) / (width + 1)));
}

/* Keeps a hump, `width` knots to each side, if it helps. */
static bool try_hump(corner *self, int middle, int width, double height, double *least) {
    add_hump(self, middle, width, height);
    /* Any further, and the body could be moved right across an edge. */
    double cost =
        fabs(self->knots[middle]) < 0.8 * self->vehicle->width ? rate(self).cost : INFINITY;
    bool helps = cost < *least - 1e-6;
    if (helps)
        *least = cost;
    else
        add_hump(self, middle, width, -height);
    return helps;
}

/* A pattern search, since the clearance has kinks. It sweeps humps of 3, 1 and 0 knots to each side
 * along the corner until none helps, and then halves their height. If the body then still scrapes,
 * it starts again with leave to stray from its lanes. True once it is done. */
static bool relax(corner *self, hp_work *work) {
    enum { SIZES = 5, SWEEPS = 8 };
    while (self->search.size < SIZES && !hp_work_is_spent(work)) {
        int width = self->search.width;
        int knot = self->search.knot++;
        if (knot < (self->count - 1) / KNOT) {
            double height = ldexp(0.32 * self->scale, -self->search.size);
            self->search.moved |= try_hump(self, knot, width, height, &self->search.least) ||
                                  try_hump(self, knot, width, -height, &self->search.least);
            hp_work_spend(work, 2 * self->trial_work);
            continue;
        }
        self->search.knot = FIRST_KNOT;
        self->search.width = width > 0 ? width / 2 : WIDEST_HUMP;
        if (width > 0) continue;
        bool again = self->search.moved && self->search.sweep + 1 < SWEEPS;
        self->search.sweep = again ? self->search.sweep + 1 : 0;
        self->search.size += !again;
        self->search.moved = false;
        if (self->search.size < SIZES || self->may_stray || !rate(self).scrapes) continue;
        self->may_stray = true;
        self->search.size = 0;
        self->search.least = rate(self).cost;
    }
    return self->search.size == SIZES;
}

/* Where the line changes lanes, it may stay where it is. */
static void find_lanes(corner *self, const hp_map *map) {
    double half_width = self->vehicle->width / 2;
    for (int i = 0; i < self->count; i++) {
        const hp_frame *at = &self->points[i].frame;
        hp_lane_place place;
        bool has_bounds = hp_map_match_lane(map, at->origin, at->axis, 0, &place) &&
                          map->lanes[place.lane].junction < 0;
        double half = has_bounds ? place.width / 2 - margin * self->scale : INFINITY;
        double offset = has_bounds ? place.offset : 0;
        self->lanes[i].right = hp_min(-half - offset, -half_width);
        self->lanes[i].left = hp_max(half - offset, half_width);
    }
}

static void gather_edges(corner *self, const hp_map *map) {
    double reach = 0.85 * self->vehicle->length;
    for (int i = 0; i < self->count; i++) {
        hp_point at = self->points[i].frame.origin;
        hp_bounds area = hp_bounds_of((hp_segment){at, at}, reach);
        int *count = &self->edge_counts[i];
        *count = 0;
        for (int cursor = 0, j;
             *count < NEAR_EDGES && (j = hp_segment_index_next(&map->edges, &area, &cursor)) >= 0;)
            if (hp_segment_point_distance(map->edges.segments[j], at) < reach)
                self->edges[i][(*count)++] = &map->edges.segments[j];
        self->trial_work += 2 * HP_WORK_LINE_POINT + *count * HP_WORK_BODY_EDGE;
    }
}

/* The first point from `from` on, in a bend, at which the body is nearly on an edge; or -1. */
static int find_scrape(const hp_corner_clearing *self, int from, int to, hp_work *work) {
    const hp_reference_line *line = self->line;
    const hp_vehicle *vehicle = self->vehicle;
    double scale = hp_vehicle_scale(vehicle);
    double slip = 0;
    for (int i = hp_maxi(from - LEAD, 1); i < to; i++) {
        const hp_reference_point *on = &line->points[i];
        slip = hp_slip_after(vehicle, slip, (on[-1].curvature + on->curvature) / 2, line->spacing);
        hp_work_spend(work, HP_WORK_LINE_POINT);
        if (i < from || fabs(slip) < 0.04) continue;
        hp_box body = body_at(vehicle, on->frame.origin, on->frame.axis, slip);
        body.half_width += (1 - scrape_share) * margin * scale;
        hp_work_spend(work, HP_WORK_MAP_QUERY);
        if (hp_map_blocks(self->map, &body)) return i;
    }
    return -1;
}

/* False when out of memory. */
static bool begin_corner(hp_corner_clearing *self, int scrape, hp_work *work) {
    const hp_reference_line *line = self->line;
    if (!self->points) {
        self->corner = HP_NEW(self->scratch, corner, 1);
        self->points = HP_NEW(self->scratch, hp_point, line->count);
        if (!self->points) return false;
        for (int i = 0; i < line->count; i++) self->points[i] = line->points[i].frame.origin;
    }
    int first = hp_maxi(scrape - LEAD, self->done);
    int end = hp_mini(line->count, first + LONGEST) - TRAIL;
    int last = scrape;
    for (int next = scrape; next >= 0;) {
        last = next;
        next = find_scrape(self, last + 1, hp_mini(last + LEAD + TRAIL, end), work);
    }
    corner *it = self->corner;
    *it = (corner){.points = line->points + first,
                   .count = last + TRAIL - first,
                   .vehicle = self->vehicle,
                   .scale = hp_vehicle_scale(self->vehicle),
                   .half_length = (int)lround(self->vehicle->length / 2 / line->spacing),
                   .search = {.width = WIDEST_HUMP, .knot = FIRST_KNOT}};
    gather_edges(it, self->map);
    find_lanes(it, self->map);
    it->search.least = rate(it).cost;
    hp_work_spend(work, 2 * (int64_t)it->count * HP_WORK_MAP_QUERY + it->trial_work);
    return true;
}

static void end_corner(hp_corner_clearing *self) {
    const corner *it = self->corner;
    int first = (int)(it->points - self->line->points);
    for (int i = 0; i < it->count; i++) self->points[first + i] = point_at(it, i);
    self->done = first + it->count;
    self->scanned = self->done + KNOT;
    self->corners++;
}

hp_corner_clearing *hp_begin_clearing_corners(const hp_reference_line *line, double start,
                                              const hp_map *map, const hp_vehicle *vehicle,
                                              hp_arena *scratch) {
    int done = hp_maxi(hp_reference_index(line, start) - KNOT, 0);
    hp_corner_clearing self = {line, map, vehicle, scratch, .done = done, .scanned = done + KNOT};
    return HP_COPY(scratch, hp_corner_clearing, &self, 1);
}

bool hp_clear_corners(hp_corner_clearing *self, hp_work *work) {
    enum { SCAN = 256 }; /* points at a time */
    int end = self->line->count - TRAIL;
    while (self->scanned < end && self->corners < MOST_CORNERS) {
        if (hp_work_is_spent(work)) return false;
        if (self->relaxing) {
            self->relaxing = !relax(self->corner, work);
            if (!self->relaxing) end_corner(self);
            continue;
        }
        int scrape = find_scrape(self, self->scanned, hp_mini(self->scanned + SCAN, end), work);
        self->relaxing = scrape >= 0;
        if (!self->relaxing)
            self->scanned += SCAN;
        else if (!begin_corner(self, scrape, work))
            break;
    }
    return true;
}

const hp_point *hp_cleared_points(const hp_corner_clearing *self) { return self->points; }
