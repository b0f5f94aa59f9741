#include "plan/auto/reference_samples.h"

#include <string.h>

#include "motion/speed_profile.h"
#include "plan/behavior.h"

/* The body's angle to the line settles within this many points. */
enum { SETTLING_POINTS = 24 };

/* The sections' edges are only roughly right where they jump by the first between two points, m, or
 * where the radius is below the second, m. There they are trusted down to the third, m. All scaled.
 */
static const double edge_jump = 0.1;
static const double tight_radius = 50;
static const double rough_clearance = 0.6;

/* What is this far inside the sections' edges was missed by them, m, scaled. */
static const double edge_tolerance = 0.05;

/* A section that is turned further from the body's than the angle with this cosine is not stretched
 * any more. */
static const double least_upright = 0.5;

/* The edges beside one end of the body, less what the bend moves that end across. */
static void edges_at(const hp_setup *setup, double s, double ahead, float *left, float *right) {
    const hp_corridor *corridor = setup->corridor;
    const hp_frame *frame = &corridor->line.points[hp_reference_index(&corridor->line, s)].frame;
    *left = INFINITY;
    *right = -INFINITY;
    for (int i = 1; i <= 2; i++) {
        double at = s + ahead * i / 2;
        const hp_section *section = hp_corridor_section(corridor, at);
        hp_reference_point on = hp_reference_at(&corridor->line, at);
        hp_point middle = hp_to_frame(frame, on.frame.origin);
        double upright = hp_max(hp_dot(on.frame.axis, frame->axis), least_upright);
        *left = hp_minf(*left, (float)(middle.y + section->left / upright));
        *right = hp_maxf(*right, (float)(middle.y + section->right / upright));
    }
}

/* A grid has no edges to ask. */
static float exact_below(const hp_setup *setup, int index) {
    const hp_corridor *corridor = setup->corridor;
    const hp_reference_point *on = &corridor->line.points[index];
    const hp_section *section = &corridor->sections[index];
    const hp_section *next = &corridor->sections[hp_mini(index + 1, corridor->line.count - 1)];
    double scale = setup->scale;
    if (setup->map->edges.count == 0 || setup->map->grid.columns > 0) return -INFINITY;
    double left = hp_minf(section->left, next->left);
    double right = hp_maxf(section->right, next->right);
    hp_point middle = {corridor->line.spacing / 2, (left + right) / 2};
    hp_box between = {{hp_from_frame(&on->frame, middle), on->frame.axis},
                      corridor->line.spacing / 2,
                      (left - right) / 2 - edge_tolerance * scale};
    bool misses_line = setup->mission->path_count == 0 && (left < 0 || right > 0);
    if (misses_line || hp_map_blocks(setup->map, &between)) return INFINITY;
    double jump = fabsf(section->left - next->left) + fabsf(section->right - next->right);
    bool rough = jump > edge_jump * scale || fabs(on->curvature) * tight_radius * scale > 1;
    return rough ? (float)(rough_clearance * scale) : -INFINITY;
}

static double slip_after(const hp_setup *setup, double slip, int index) {
    const hp_reference_line *line = &setup->corridor->line;
    double next = line->points[hp_mini(index + 1, line->count - 1)].curvature;
    return hp_slip_after(setup->vehicle, slip, (line->points[index].curvature + next) / 2,
                         line->spacing);
}

static void add_sample(hp_reference_samples *samples, const hp_setup *setup) {
    const hp_reference_line *line = &setup->corridor->line;
    const hp_vehicle *vehicle = setup->vehicle;
    int index = samples->first + samples->count;
    double s = index * line->spacing;
    double curvature = line->points[index].curvature;
    double steer = tan(samples->slip) / vehicle->rear_axle;
    samples->slip = slip_after(setup, samples->slip, index);
    double slope = (tan(samples->slip) / vehicle->rear_axle - steer) / line->spacing;
    double legal = hp_legal_speed(&setup->corridor->sections[index], vehicle, setup->settings);
    hp_reference_sample *sample = &samples->all[samples->count++];
    *sample = (hp_reference_sample){.steer = (float)steer,
                                    .steer_slope = (float)slope,
                                    .exact_below = exact_below(setup, index),
                                    .wanted = (float)hp_wanted_offset(setup, s),
                                    .legal_speed = (float)legal,
                                    .steering_square = (float)hp_square(hp_min(
                                        hp_bend_speed(vehicle, curvature, slope, INFINITY), legal)),
                                    .radius = (float)(1 / hp_max(fabs(curvature), 1e-9))};
    edges_at(setup, s, vehicle->length / 2, &sample->front_left, &sample->front_right);
    edges_at(setup, s, -vehicle->length / 2, &sample->rear_left, &sample->rear_right);
}

static void restart(hp_reference_samples *samples, const hp_setup *setup, int first) {
    samples->first = first;
    samples->count = 0;
    samples->revision = setup->revision;
    int from = hp_maxi(first - SETTLING_POINTS, 0);
    samples->slip = hp_steady_slip(setup->vehicle, setup->corridor->line.points[from].curvature);
    for (int i = from; i < first; i++) samples->slip = slip_after(setup, samples->slip, i);
}

const hp_reference_sample *hp_sample_reference(hp_reference_samples *samples, const hp_setup *setup,
                                               int first, int last) {
    HP_ASSERT(first >= 0 && last < setup->corridor->line.count && last - first < HP_AUTO_ROWS);
    int skipped = first - samples->first;
    if (samples->revision != setup->revision || skipped < 0 || skipped >= samples->count) {
        restart(samples, setup, first);
    } else if (last - samples->first >= HP_COUNT(samples->all)) {
        samples->count -= skipped;
        samples->first = first;
        memmove(samples->all, samples->all + skipped,
                (size_t)samples->count * sizeof *samples->all);
    }
    while (samples->first + samples->count <= last) add_sample(samples, setup);
    return samples->all + (first - samples->first);
}
