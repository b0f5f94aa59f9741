/* Top-down clustering: all points start in one box, and the loosest box is split until each is
 * tight or there are no more to be had. */
#include "pilot/sensed_boxes.h"

#include "world/live_layer.h"

/* In widths of the vehicle: the thickness of a tight box, the gap that parts two things, and how
 * far beyond the corridor's edge something still matters. */
static const double tight_thickness = 0.1;
static const double parting_gap = 0.75;
static const double verge = 0.1;

/* Some planners cover a box with a few circles, which stand out by about this share of its length.
 * So boxes that are left over go to shortening those that are longer than the vehicle. */
static const double bulge = 0.05;

/* ---- The points within the corridor ---- */

enum { BAND_SAMPLES = 32 };

typedef struct band {
    const hp_corridor *corridor;
    hp_frame frame;
    double from, spacing; /* s of the samples */
    hp_point samples[BAND_SAMPLES];
    double reach; /* from a sample to the furthest point that may be within the edges */
    double verge;
    hp_point *points;
    int count;
} band;

static band band_for(const hp_scene *scene, double range, double radius, hp_point *points) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    band self = {.corridor = scene->setup->corridor,
                 .frame = hp_frame_at(scene->start.x, scene->start.y, scene->start.yaw),
                 .from = scene->frenet.s - vehicle->length,
                 .spacing = (range + vehicle->length) / (BAND_SAMPLES - 1),
                 .verge = verge * vehicle->width + radius,
                 .points = points};
    for (int i = 0; i < BAND_SAMPLES; i++) {
        double s = self.from + i * self.spacing;
        const hp_section *section = hp_corridor_section(self.corridor, s);
        self.samples[i] = hp_reference_at(&self.corridor->line, s).frame.origin;
        self.reach = hp_max(self.reach, hp_maxf(section->left, -section->right));
    }
    self.reach += self.verge + self.spacing;
    return self;
}

static void gather(band *self, hp_point point) {
    int nearest = -1;
    double least = hp_square(self->reach);
    for (int i = 0; i < BAND_SAMPLES; i++) {
        hp_point apart = hp_sub(point, self->samples[i]);
        if (hp_dot(apart, apart) >= least) continue;
        least = hp_dot(apart, apart);
        nearest = i;
    }
    if (nearest < 0) return;
    hp_frenet_point at =
        hp_reference_follow(&self->corridor->line, point, self->from + nearest * self->spacing);
    const hp_section *section = hp_corridor_section(self->corridor, at.s);
    if (at.s >= self->from && hp_outside(at.d, section->right, section->left) <= self->verge)
        self->points[self->count++] = hp_to_frame(&self->frame, point);
}

static void gather_all(band *self, const hp_live_layer *live) {
    hp_cell cell;
    int total = live->point_count;
    for (int cursor = 0; hp_live_next_outline_cell(live, &cursor, &cell);) total++;
    int stride = total / HP_MAX_BOXED_POINTS + 1;
    int index = 0;
    for (; index < live->point_count; index++)
        if (index % stride == 0) gather(self, live->points[index]);
    for (int cursor = 0; hp_live_next_outline_cell(live, &cursor, &cell); index++)
        if (index % stride == 0) gather(self, hp_grid_center(&live->window, cell));
}

/* ---- Clusters ---- */

typedef struct cluster {
    hp_point *points;
    int count;
    hp_box box;
    hp_point normal; /* it would be split where the points' component along this ... */
    double cut;      /* ... passes this */
    double urgency;  /* 0 if it is tight */
} cluster;

static hp_point principal_axis(const hp_point *points, int count) {
    hp_point mean = {0, 0};
    for (int i = 0; i < count; i++) mean = hp_add(mean, points[i]);
    mean = hp_times(mean, 1.0 / count);
    double difference = 0;
    double product = 0;
    for (int i = 0; i < count; i++) {
        hp_point at = hp_sub(points[i], mean);
        difference += at.x * at.x - at.y * at.y;
        product += at.x * at.y;
    }
    return hp_direction(atan2(2 * product, difference) / 2);
}

typedef struct projection {
    double low, high;
    double gap, gap_middle; /* the widest between points, to within a bin or two */
} projection;

static projection project(const cluster *self, hp_point axis) {
    enum { BINS = 256 };
    projection made = {INFINITY, -INFINITY, 0, 0};
    for (int i = 0; i < self->count; i++) {
        made.low = hp_min(made.low, hp_dot(self->points[i], axis));
        made.high = hp_max(made.high, hp_dot(self->points[i], axis));
    }
    bool filled[BINS + 1] = {false};
    double bin = hp_max(made.high - made.low, 1e-9) / BINS;
    for (int i = 0; i < self->count; i++)
        filled[(int)((hp_dot(self->points[i], axis) - made.low) * (1 / bin))] = true;
    for (int i = 1, last = 0; i <= BINS; i++) {
        if (!filled[i]) continue;
        if ((i - last - 1) * bin > made.gap) {
            made.gap = (i - last - 1) * bin;
            made.gap_middle = made.low + (i + last + 1) * bin / 2;
        }
        last = i;
    }
    return made;
}

static cluster make_cluster(hp_point *points, int count, const hp_vehicle *vehicle) {
    cluster self = {.points = points, .count = count};
    hp_frame axes = {{0, 0}, principal_axis(points, count)};
    projection along = project(&self, axes.axis);
    projection across = project(&self, hp_left_of(axes.axis));
    hp_point middle = {(along.low + along.high) / 2, (across.low + across.high) / 2};
    self.box = (hp_box){{hp_from_frame(&axes, middle), axes.axis},
                        (along.high - along.low) / 2,
                        (across.high - across.low) / 2};
    bool parts_across = across.gap > along.gap;
    double gap = hp_max(along.gap, across.gap);
    bool parts = gap > parting_gap * vehicle->width;
    self.normal = parts && parts_across ? hp_left_of(axes.axis) : axes.axis;
    self.cut = !parts ? middle.x : parts_across ? across.gap_middle : along.gap_middle;
    /* Free space in a box matters more the nearer that it is. */
    double slack =
        hp_max(2 * self.box.half_width - tight_thickness * vehicle->width, parts ? gap : 0);
    slack = hp_max(slack, bulge * (2 * self.box.half_length - vehicle->length));
    self.urgency = slack / (vehicle->length + hp_box_point_distance(&self.box, (hp_point){0, 0}));
    return self;
}

/* Gives how many points come before the cut. */
static int partition(const cluster *self) {
    int before = 0;
    for (int i = 0; i < self->count; i++) {
        hp_point point = self->points[i];
        if (hp_dot(point, self->normal) >= self->cut) continue;
        self->points[i] = self->points[before];
        self->points[before++] = point;
    }
    return before;
}

static int split_into_clusters(hp_point *points, int count, const hp_vehicle *vehicle,
                               cluster clusters[HP_MAX_SENSED_BOXES]) {
    if (count == 0) return 0;
    clusters[0] = make_cluster(points, count, vehicle);
    int made = 1;
    while (made < HP_MAX_SENSED_BOXES) {
        cluster *loosest = clusters;
        for (int i = 1; i < made; i++)
            if (clusters[i].urgency > loosest->urgency) loosest = &clusters[i];
        if (loosest->urgency == 0) break;
        int before = partition(loosest);
        loosest->urgency = 0;
        if (before == 0 || before == loosest->count) continue;
        clusters[made++] = make_cluster(loosest->points + before, loosest->count - before, vehicle);
        *loosest = make_cluster(loosest->points, before, vehicle);
    }
    return made;
}

void hp_find_sensed_boxes(hp_sensed_boxes *self, const hp_scene *scene, double range) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    const hp_live_layer *live = scene->setup->map->live;
    const double least_radius = vehicle->width / 100;
    double radius =
        live->window.columns > 0 ? live->window.resolution / 2 + least_radius : least_radius;
    band near = band_for(scene, range, radius, self->points);
    gather_all(&near, live);
    cluster clusters[HP_MAX_SENSED_BOXES];
    self->count = split_into_clusters(near.points, near.count, vehicle, clusters);
    for (int i = 0; i < self->count; i++) {
        const hp_box *box = &clusters[i].box;
        hp_point center = hp_from_frame(&near.frame, box->frame.origin);
        self->boxes[i] = (hp_obstacle){.id = HP_FIRST_SENSED_ID - i,
                                       .type = HP_OBSTACLE_FIXED,
                                       .pose = {scene->start.time, center.x, center.y,
                                                scene->start.yaw + hp_heading(box->frame.axis), 0,
                                                2 * (box->half_length + radius),
                                                2 * (box->half_width + radius)}};
    }
}
