/* A cell of the grid in each slot of a vector. */
#include "plan/field/gaussians.h"
#include "plan/field/seed_path.h"

/* What can be reached from the start. */
static const double sharpest_curvature = 0.12; /* 1/m, for a car: an 8 m radius */
static const double steering_delay = 0.15;     /* s */
/* A share of field.lateral_accel; the smoother needs the rest. */
static const double lateral_accel_share = 0.8;
static const double cell_width = 0.2;          /* m, scaled */
static const float unreachable_factor = 50.0F; /* worse than all its cells being blocked */

/* Costs, for each m² of offset, that break ties. */
/* Those of changing sides, and of passing on the right. */
static const float side_change_cost = 0.4F, left_preference = 0.05F;

/* Shares of half the grid's width. */
static const double road_edge_reach = 0.9; /* from its middle to an edge of the road */
static const double start_reach = 0.8;     /* from its middle to the start */
/* Rounds up, so that a slow vehicle can still cross a cell. */
static const double move_rounding = 0.7;

enum { CELLS = 64, WIDEST_MOVE = 7 };

static const float wall = 1e5F; /* the cost of a blocked cell */

typedef struct grid {
    float first, spacing; /* cell i is at first + i * spacing */
    /* The least cost from each knot and cell to the end, between margins that stop a move. */
    float to_go[HP_PATH_KNOTS + 1][CELLS + 2 * WIDEST_MOVE];
    int moves[HP_PATH_KNOTS + 1]; /* the most cells crossed on the way to each knot */
    float move_cost;              /* of crossing one */
} grid;

HP_INLINE hp_wide outside_span(hp_wide d, hp_span span) {
    return hp_woutside(d, (float)span.right, (float)span.left);
}

/* What steering and tyres can reach from the start. */
static hp_span reach_at(const hp_field_scene *field, const hp_field_station *station, double time) {
    double curvature =
        hp_min(sharpest_curvature / field->scale, hp_max_curvature(field->scene->setup->vehicle));
    double straight = field->path.value + field->path.rate * station->s;
    double late = hp_max(time - steering_delay, 0);
    double half = hp_min(lateral_accel_share * field->settings->lateral_accel * late * late,
                         curvature * station->s * station->s) /
                      2 +
                  cell_width * field->scale;
    return (hp_span){straight - half, straight + half};
}

HP_INLINE hp_wide blocked_by(const hp_field_station *station, hp_wide d) {
    hp_wide depth = hp_splat(0);
    for (const hp_obstacle_term *term = station->terms; term < station->terms + station->term_count;
         term++)
        depth = hp_wmax(depth, term->keep_out - hp_wabs(d - term->source->across.center));
    return depth;
}

static void price_cells(const hp_field_scene *field, const hp_potential_field *potential, int knot,
                        grid *self) {
    const hp_field_station *station = &potential->stations[2 * knot];
    bool connected = !field->settings->pointwise;
    hp_span reach = connected ? reach_at(field, station, 2 * knot * HP_SLICE_TIME)
                              : (hp_span){-INFINITY, INFINITY};
    float unit = (float)(1 / hp_square(field->scale));
    float last_side = connected ? (float)(field->last_offsets[2 * knot] - field->target) : 0;
    /* Sooner is worse, since a later cycle may still find a way. */
    float blocked = wall * (float)(2 * HP_PATH_KNOTS - knot) / HP_PATH_KNOTS;
    for (int i = 0; i < CELLS; i += HP_WIDTH) {
        hp_wide d = hp_to_wide(hp_slot_indices(i)) * self->spacing + self->first;
        hp_wide off = d - (float)field->target;
        hp_wide cost =
            off * off * (float)field->settings->lane_weight +
            hp_wsquare(outside_span(d, station->lanes)) * (float)field->settings->edge_weight;
        /* It stays on the side that it chose last time, and in a tie passes on the left. */
        cost += hp_positive(off * last_side * -side_change_cost) -
                off * self->spacing * left_preference;
        cost *= unit;
        for (int j = 0; j < station->term_count; j++) {
            hp_gaussian gaussians[2];
            hp_gaussians_across(&field->obstacles.shape, station->terms[j].source, d, hp_splat(0),
                                gaussians);
            for (int n = 0; n < 2; n++)
                cost += hp_gaussian_value(gaussians[n].height * station->terms[j].heights[n],
                                          hp_wsquare(gaussians[n].z));
        }
        hp_wide depth = hp_wmax(hp_wmax(blocked_by(station, d), blocked_by(station - 1, d)),
                                outside_span(d, station->road) - self->spacing / 2);
        cost += hp_where(hp_above(depth, 0), hp_splat(blocked));
        cost += hp_where(hp_above(outside_span(d, reach), 0), hp_splat(unreachable_factor * wall));
        hp_store(self->to_go[knot] + WIDEST_MOVE + i, cost);
    }
}

static void add_cost_to_go(grid *self, int knot) {
    for (int i = WIDEST_MOVE; i < WIDEST_MOVE + CELLS; i += HP_WIDTH) {
        const float *next = self->to_go[knot + 1] + i;
        hp_wide least = hp_load(next);
        for (int move = 1; move <= self->moves[knot + 1]; move++)
            least = hp_wmin(least, hp_wmin(hp_load(next - move), hp_load(next + move)) +
                                       self->move_cost * (float)(move * move));
        hp_store(self->to_go[knot] + i, hp_load(self->to_go[knot] + i) + least);
    }
}

static void lay_grid(const hp_field_scene *field, const hp_potential_field *potential, grid *self) {
    const double steepest = 0.5;
    double spacing = cell_width * field->scale;
    hp_span road = potential->stations[0].road;
    double half = spacing * CELLS / 2;
    double middle =
        hp_clamp(hp_clamp(field->path.value, road.right + road_edge_reach * half,
                          road.left - road_edge_reach * half),
                 field->path.value - start_reach * half, field->path.value + start_reach * half);
    self->spacing = (float)spacing;
    /* One cell lies on the target. */
    self->first =
        (float)(field->target + round((middle - half - field->target) / spacing) * spacing);
    self->move_cost =
        (float)(4 * field->settings->lane_weight *
                hp_square(cell_width / (2 * HP_SLICE_TIME * field->settings->agility)));
    for (int knot = 1; knot <= HP_PATH_KNOTS; knot++) {
        double ahead = potential->stations[2 * knot].s - potential->stations[2 * knot - 2].s;
        self->moves[knot] =
            (int)hp_clamp(steepest * ahead / spacing + move_rounding, 0, WIDEST_MOVE);
        for (int i = 0; i < WIDEST_MOVE; i++)
            self->to_go[knot][i] = self->to_go[knot][WIDEST_MOVE + CELLS + i] = INFINITY;
    }
}

/* Lu (21) as printed. */
static void find_pointwise(const hp_field_scene *field, const hp_potential_field *potential,
                           grid *self, hp_seed_path *seed) {
    double sum = 0;
    for (int knot = 1; knot <= HP_PATH_KNOTS; knot++) {
        price_cells(field, potential, knot, self);
        const float *costs = self->to_go[knot] + WIDEST_MOVE;
        int best = 0;
        for (int i = 1; i < CELLS; i++)
            if (costs[i] < costs[best]) best = i;
        sum += (double)costs[best];
        seed->offsets[knot] = (double)(self->first + (float)best * self->spacing);
    }
    seed->cost = sum / HP_PATH_KNOTS;
    seed->blocked = !(sum < (double)wall);
}

void HP_KERNEL(hp_seed_path_find)(const hp_field_scene *field, const hp_potential_field *potential,
                                  hp_seed_path *seed) {
    grid self;
    lay_grid(field, potential, &self);
    seed->offsets[0] = field->path.value;
    if (field->settings->pointwise) {
        find_pointwise(field, potential, &self, seed);
        return;
    }
    for (int knot = HP_PATH_KNOTS; knot > 0; knot--) {
        price_cells(field, potential, knot, &self);
        if (knot < HP_PATH_KNOTS) add_cost_to_go(&self, knot);
    }
    /* The first move is from where the start is heading. */
    double heading_for = field->path.value + field->path.rate * potential->stations[2].s;
    float from = ((float)heading_for - self.first) / self.spacing;
    int cell = (int)hp_clamp((double)from + 0.5, 0, CELLS - 1);
    for (int knot = 1; knot <= HP_PATH_KNOTS; knot++) {
        float least = INFINITY;
        int last = cell + self.moves[knot];
        for (int i = cell - self.moves[knot]; i <= last; i++) {
            float cost = self.to_go[knot][WIDEST_MOVE + i] +
                         self.move_cost * ((float)i - from) * ((float)i - from);
            if (cost >= least) continue;
            least = cost;
            cell = i;
        }
        if (knot == 1) {
            seed->cost = (double)least / HP_PATH_KNOTS;
            seed->blocked = !(least < wall);
        }
        from = (float)cell;
        seed->offsets[knot] = (double)(self.first + from * self.spacing);
    }
}
