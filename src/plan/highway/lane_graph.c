/* Kim III-A: the shortest path through layers of lane centres. */
#include "plan/draw.h"
#include "plan/highway/long_term.h"
#include "plan/usable_road.h"

static const double held_up_factor = 1.3; /* of the margin ahead */
/* Scaled metres before a goal, from which its lane is preferred. */
static const double goal_preview = 80;
/* Divides collision_cost, for each lane away from the goal. */
static const double goal_cost_divisor = 20;
/* A fifth of a lane outside the goal counts as a lane away. */
static const double goal_lane_rounding = 0.8;
/* Times collision_cost: for a move over two lanes, or a change with no notice. */
static const double leap_factor = 100;
static const double least_notice = 1.5; /* layers ahead, for a change that has not begun */

/* Each is in lane widths. */

/* The most from the vehicle to the centre of a lane that it is in. */
static const double own_lane_reach = 0.7;
static const double longest_shift = 1.5; /* of one edge */

typedef struct layer {
    double s;
    double last_d; /* of the last cycle's path */
    int count;
    double d[HP_MAX_LANES], cost[HP_MAX_LANES];
    int parent[HP_MAX_LANES];
    double lane_width;
} layer;

double hp_lane_path_offset(const hp_lane_path *path, double s) {
    const hp_frenet_point *node = path->nodes;
    const hp_frenet_point *last = node + path->count - 1;
    if (s <= node->s) return node->d;
    while (node < last && node[1].s < s) node++;
    return node == last ? node->d
                        : hp_lerp(node->d, node[1].d, (s - node->s) / (node[1].s - node->s));
}

/* Kim (7), while the vehicle is expected between two distances. `own` is a lane that it is in. */
static bool collides(const hp_long_term *self, double from, double to, double d, bool own) {
    const hp_setup *setup = self->scene->setup;
    int last = 2 * setup->settings->highway.layers;
    for (int k = 0; k <= last && self->expected[hp_maxi(k - 1, 0)] <= to; k++) {
        if (self->expected[hp_mini(k + 1, last)] < from) continue;
        for (const hp_highway_car *car = self->cars; car < self->cars + self->car_count; car++) {
            if (k < car->first || k > car->last || (own && car->forecast->follows)) continue;
            hp_frenet_box at = hp_car_box(self, car, k);
            double apart = at.s - self->expected[k];
            /* Wider than the speed search keeps, so that following counts as being held up. */
            double margin = hp_car_margin(self, &at, apart > 0) * (apart > 0 ? held_up_factor : 1);
            if (fabs(apart) < at.half_along + setup->vehicle->length / 2 + margin &&
                hp_car_is_in_lanes(self, car, &at, d, d))
                return true;
        }
    }
    return false;
}

static double goal_cost(const hp_long_term *self, const layer *at, double d) {
    const hp_setup *setup = self->scene->setup;
    const hp_corridor_goal *goal = &setup->corridor->goal;
    if (!goal->has_place ||
        self->scene->frenet.s + at->s < goal->s_min - goal_preview * setup->scale)
        return 0;
    return setup->settings->highway.collision_cost / goal_cost_divisor *
           floor(hp_outside(d, goal->d_min, goal->d_max) / at->lane_width + goal_lane_rounding);
}

/* Kim (4), for every edge into a layer. */
static void relax(const hp_long_term *self, const layer *from, layer *to, double spacing) {
    const hp_setup *setup = self->scene->setup;
    const hp_highway_settings *weights = &setup->settings->highway;
    double width = to->lane_width;
    bool blocked[HP_MAX_LANES];
    bool unsafe[HP_MAX_LANES]; /* to move into; the swarm starts early and ends late */
    for (int j = 0; j < to->count; j++) {
        bool own = fabs(to->d[j] - self->scene->frenet.d) < own_lane_reach * width;
        blocked[j] = collides(self, from->s, to->s, to->d[j], own);
        unsafe[j] = blocked[j] || collides(self, from->s - spacing, to->s + spacing, to->d[j], own);
    }
    for (int j = 0; j < to->count; j++) {
        to->cost[j] = INFINITY;
        to->parent[j] = 0;
        for (int i = 0; i < from->count; i++) {
            double shift = fabs(to->d[j] - from->d[i]);
            double length = hp_norm((hp_point){to->s - from->s, shift});
            double cost = (weights->distance_weight * length +
                           weights->consistency_weight * fabs(to->last_d - to->d[j])) /
                              setup->scale +
                          goal_cost(self, to, to->d[j]);
            bool changes = shift > width / 2;
            bool begun = fabs(to->last_d - to->d[j]) < width / 4;
            /* Staying behind a slow car is never worse than cutting in, or than a leap. */
            bool leaps = shift > longest_shift * width ||
                         (changes && !begun && to->s < least_notice * spacing);
            cost += weights->collision_cost *
                    ((changes ? 2 * HP_PATH_NODES * unsafe[j] : blocked[j]) + leap_factor * leaps);
            if (from->cost[i] + cost >= to->cost[j]) continue;
            to->cost[j] = from->cost[i] + cost;
            to->parent[j] = i;
        }
    }
    for (int j = 0; j < to->count && hp_drawing(self->scene); j++) {
        const hp_reference_line *line = &setup->corridor->line;
        double origin = self->scene->frenet.s;
        hp_point ends[] = {
            hp_reference_to_world(line,
                                  (hp_frenet_point){origin + from->s, from->d[to->parent[j]]}),
            hp_reference_to_world(line, (hp_frenet_point){origin + to->s, to->d[j]})};
        hp_draw(self->scene, &(hp_mark){.layer = "lane graph",
                                        .points = ends,
                                        .point_count = 2,
                                        .tag = blocked[j] ? "within the margin" : NULL,
                                        .value = to->cost[j]});
    }
}

static layer layer_at(const hp_long_term *self, const hp_lane_path *last, double s) {
    const hp_section *section =
        hp_corridor_section(self->scene->setup->corridor, self->scene->frenet.s + s);
    layer made = {.s = s,
                  .last_d = hp_lane_path_offset(last, s),

                  .lane_width = section->lane_width[section->route_lane]};
    /* The line is smooth, and a lane's measured centre is not quite. */
    double own = section->lane_center[section->route_lane];
    double bias = fabs(own) < made.lane_width / 8 ? own : 0;
    for (int i = 0; i < section->lane_count; i++)
        if (hp_lane_is_open(self->scene, self->scene->frenet.s + s, i))
            made.d[made.count++] = section->lane_center[i] - bias;
    return made;
}

void hp_choose_lanes(const hp_long_term *self, hp_lane_path *path) {
    const hp_setup *setup = self->scene->setup;
    const hp_highway_settings *settings = &setup->settings->highway;
    double spacing = hp_max(self->scene->start.speed, settings->min_layer_gap * setup->scale);
    /* The layers stay put on the road, or else a planned lane change would keep receding. */
    double first = spacing;
    for (int i = path->count - 1; i > 0 && path->nodes[i].s > 1e-3; i--) first = path->nodes[i].s;
    /* Only the next change is remembered: Kim (6) would keep a later one after its cause has gone.
     */
    for (int i = 1; i < path->count; i++)
        if (fabs(path->nodes[i].d - path->nodes[i - 1].d) > setup->vehicle->width)
            path->count = i + 1;
    layer layers[HP_PATH_NODES] = {{.count = 1, .d = {hp_lane_path_offset(path, 0)}}};
    int count = settings->layers + 2;
    HP_ASSERT(count <= HP_PATH_NODES && path->count > 0);
    for (int k = 1; k < count; k++) {
        layers[k] = layer_at(self, path, first + (k - 1) * spacing);
        relax(self, &layers[k - 1], &layers[k], spacing);
    }
    int best = 0;
    for (int i = 1; i < layers[count - 1].count; i++)
        if (layers[count - 1].cost[i] < layers[count - 1].cost[best]) best = i;
    for (int k = count - 1; k >= 0; best = layers[k--].parent[best])
        path->nodes[k] = (hp_frenet_point){layers[k].s, layers[k].d[best]};
    path->count = count;
    path->spacing = spacing;
}
