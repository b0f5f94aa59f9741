#include "route/smoothing.h"

typedef struct hp_smoothed_point {
    hp_point given;
    double residual;  /* of the first pass: Du (19) */
    double weight;    /* Du (20) */
    double bandwidth; /* in samples */
    double wanted;    /* the bandwidth for the next round */
} sample;

bool hp_smoother_init(hp_smoother *smoother, int capacity, hp_arena *arena) {
    *smoother = (hp_smoother){.points = HP_NEW(arena, hp_point, capacity),
                              .capacity = capacity,
                              .samples = HP_NEW(arena, sample, capacity)};
    return !arena->failed;
}

double hp_polyline_length(const hp_point *points, int count) {
    double length = 0;
    for (int i = 1; i < count; i++) length += hp_distance(points[i - 1], points[i]);
    return length;
}

static void sample_evenly(hp_smoother *self, const hp_point *corners, int count, double spacing,
                          double bandwidth) {
    int side = 0;
    double before = 0;
    for (int i = 0; i < self->count; i++) {
        hp_point given = corners[count - 1];
        for (; side < count - 1 && i < self->count - 1; side++) {
            double length = hp_distance(corners[side], corners[side + 1]);
            if (before + length > i * spacing) {
                given =
                    hp_between(corners[side], corners[side + 1], (i * spacing - before) / length);
                break;
            }
            before += length;
        }
        self->samples[i] = (sample){.given = given, .wanted = bandwidth};
    }
}

/* Du (18), for a quadratic in arc length, at the sample itself. Past an end the path is reflected
 * through that end, which holds the end in place. */
static hp_point regress(const hp_smoother *self, int at, bool robust) {
    const sample *samples = self->samples;
    hp_point center = samples[at].given;
    int last = self->count - 1;
    int reach = hp_mini((int)samples[at].bandwidth, last);
    if (reach < 2 || at == 0 || at == last) return center;
    double per_sample = 1 / samples[at].bandwidth;
    double m[5] = {0};
    hp_point sums[3] = {{0, 0}};
    for (int i = at - reach; i <= at + reach; i++) {
        int end = hp_clampi(i, 0, last);
        const sample *other = &samples[2 * end - i];
        hp_point point = hp_sub(
            i == end ? other->given : hp_between(other->given, samples[end].given, 2), center);
        double t = (i - at) * per_sample;
        double kernel = 1 - fabs(t) * t * t; /* Du (16) */
        double w = kernel * kernel * kernel * (robust ? other->weight : 1);
        double wt = w * t;
        double wtt = wt * t;
        m[0] += w;
        m[1] += wt;
        m[2] += wtt;
        m[3] += wtt * t;
        m[4] += wtt * t * t;
        sums[0] = hp_moved(sums[0], point, w);
        sums[1] = hp_moved(sums[1], point, wt);
        sums[2] = hp_moved(sums[2], point, wtt);
    }
    double row[3] = {m[2] * m[4] - m[3] * m[3], m[2] * m[3] - m[1] * m[4],
                     m[1] * m[3] - m[2] * m[2]};
    double determinant = m[0] * row[0] + m[1] * row[1] + m[2] * row[2];
    if (!(determinant > 1e-9 * m[0] * m[0] * m[0])) return center;
    for (int i = 0; i < 3; i++) center = hp_moved(center, sums[i], row[i] / determinant);
    return center;
}

/* By bisection, and no less than `least`: on a straight path the median is 0. */
static double median_residual(const hp_smoother *self, double least) {
    double low = least;
    double high = 64 * least;
    for (int round = 0; round < 10; round++) {
        double middle = round ? sqrt(low * high) : least;
        int below = 0;
        for (int i = 0; i < self->count; i++) below += self->samples[i].residual <= middle;
        if (2 * below < self->count)
            low = middle;
        else if ((high = middle) == least)
            break;
    }
    return high;
}

static bool is_stale(const sample *at) { return at->wanted != at->bandwidth; }

static hp_point regress_counted(const hp_smoother *self, int at, bool robust, hp_work *work) {
    hp_work_spend(work, (int64_t)(2 * self->samples[at].bandwidth + 1) * HP_WORK_REGRESSION_TERM);
    return regress(self, at, robust);
}

/* Both passes skip the samples whose bandwidth has not changed. */
static void find_residual(hp_smoother *self, int index, hp_work *work) {
    sample *at = &self->samples[index];
    if (!is_stale(at)) return;
    at->bandwidth = at->wanted;
    at->residual = hp_distance(regress_counted(self, index, false, work), at->given);
    at->wanted = 0; /* stays stale for the second pass */
}

/* Du (21). */
static void weigh_residuals(hp_smoother *self) {
    double limit = self->how.outlier_factor * median_residual(self, self->how.spacing / 3);
    for (int i = 0; i < self->count; i++)
        self->samples[i].weight =
            hp_square(hp_max(1 - hp_square(self->samples[i].residual / limit), 0));
}

static void fit_robustly(hp_smoother *self, int index, hp_work *work) {
    sample *at = &self->samples[index];
    if (is_stale(at)) self->points[index] = regress_counted(self, index, true, work);
    at->wanted = at->bandwidth;
}

static bool is_too_near(const hp_smoothing *how, hp_point from, hp_point to) {
    hp_point span = hp_sub(to, from);
    hp_box swept = {{hp_between(from, to, 0.5), hp_unit(span)},
                    hp_norm(span) / 2 + 0.02 * how->grid->resolution,
                    hp_max(how->clearance, 0.02 * how->grid->resolution)};
    return hp_grid_blocks(how->grid, &swept);
}

/* For the side that ends at `index`. */
static void narrow_near_obstacles(hp_smoother *self, int index, hp_work *work) {
    sample *samples = self->samples;
    if (index == 0 || !self->how.grid) return;
    double widest = hp_max(samples[index - 1].bandwidth, samples[index].bandwidth);
    hp_work_spend(work, HP_WORK_EXACT_CHECK);
    if (widest < 2 || !is_too_near(&self->how, self->points[index - 1], self->points[index]))
        return;
    for (int i = index - 1; i <= index; i++)
        samples[i].wanted = hp_min(samples[i].wanted, 0.6 * widest);
    self->narrowed = true;
}

/* A jump in the bandwidth would be a kink in the path. */
static void taper_bandwidths(hp_smoother *self) {
    const double taper = 0.7;
    sample *samples = self->samples;
    for (int i = 1; i < self->count; i++)
        samples[i].wanted = hp_min(samples[i].wanted, samples[i - 1].wanted + taper);
    for (int i = self->count - 2; i >= 0; i--)
        samples[i].wanted = hp_min(samples[i].wanted, samples[i + 1].wanted + taper);
}

bool hp_smooth_begin(hp_smoother *smoother, const hp_point *corners, int count,
                     const hp_smoothing *how) {
    double length = hp_polyline_length(corners, count);
    double needed = hp_smoothed_count(length, how->spacing);
    if (!(needed <= smoother->capacity)) return false;
    smoother->count = (int)needed;
    smoother->how = *how;
    smoother->stage = HP_SMOOTH_RESIDUALS;
    smoother->next = 0;
    smoother->narrowed = false;
    sample_evenly(smoother, corners, count, length / (needed - 1), how->bandwidth / how->spacing);
    return true;
}

/* Each round narrows some bandwidth, and below 2 a sample stays on the given path. */
bool hp_smooth_advance(hp_smoother *smoother, hp_work *work) {
    static void (*const passes[])(hp_smoother *, int, hp_work *) = {find_residual, fit_robustly,
                                                                    narrow_near_obstacles};
    while (!hp_work_is_spent(work)) {
        passes[smoother->stage](smoother, smoother->next, work);
        if (++smoother->next < smoother->count) continue;
        smoother->next = 0;
        hp_work_spend(work, (int64_t)smoother->count * HP_WORK_REGRESSION_TERM);
        if (smoother->stage == HP_SMOOTH_RESIDUALS) {
            weigh_residuals(smoother);
            smoother->stage = HP_SMOOTH_ROBUSTLY;
        } else if (smoother->stage == HP_SMOOTH_ROBUSTLY) {
            smoother->stage = HP_SMOOTH_NARROW;
        } else if (smoother->narrowed) {
            taper_bandwidths(smoother);
            smoother->narrowed = false;
            smoother->stage = HP_SMOOTH_RESIDUALS;
        } else {
            return true;
        }
    }
    return false;
}
