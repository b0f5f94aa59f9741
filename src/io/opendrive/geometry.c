/* A road's reference line, and the borders of its lanes. */
#include <string.h>

#include "io/opendrive/parts.h"
#include "io/text.h"

/* Gauss-Legendre with five nodes, on [0, 1]. */
static const double nodes[] = {0.046910077030668, 0.230765344947158, 0.5, 0.769234655052842,
                               0.953089922969332};
static const double weights[] = {0.118463442528095, 0.239314335249683, 0.284444444444444,
                                 0.239314335249683, 0.118463442528095};

static double value_of(const hp_od_cubic *cubic, double x) {
    return cubic->a + x * (cubic->b + x * (cubic->c + x * cubic->d));
}

static double slope_of(const hp_od_cubic *cubic, double x) {
    return cubic->b + x * (2 * cubic->c + 3 * x * cubic->d);
}

static hp_point tangent_of(const hp_od_curve *curve, double p) {
    return (hp_point){slope_of(&curve->u, p), slope_of(&curve->v, p)};
}

static double arc_between(const hp_od_curve *curve, double from, double to) {
    double sum = 0;
    for (int i = 0; i < HP_COUNT(nodes); i++)
        sum += weights[i] * hp_norm(tangent_of(curve, hp_lerp(from, to, nodes[i])));
    return sum * (to - from);
}

/* A cubic curve's parameter is not its arc length, even where it runs over the same range. */
static double parameter_at(const hp_od_curve *curve, double arc) {
    int i = 0;
    while (i < HP_OD_ARC_STEPS - 1 && curve->arc_lengths[i + 1] < arc) i++;
    double step = curve->parameter_end / HP_OD_ARC_STEPS;
    double rest = arc - curve->arc_lengths[i];
    double p = step * (i + rest / hp_max(curve->arc_lengths[i + 1] - curve->arc_lengths[i], 1e-12));
    double newton =
        (arc_between(curve, i * step, p) - rest) / hp_max(hp_norm(tangent_of(curve, p)), 1e-12);
    return p - hp_clamp(newton, -step / 2, step / 2);
}

static hp_frame on_cubic(const hp_od_curve *curve, double ds) {
    double stretch = curve->fills_range ? curve->arc_lengths[HP_OD_ARC_STEPS] / curve->length : 1;
    double p = parameter_at(curve, ds * stretch);
    hp_frame start = {curve->start, hp_direction(curve->heading)};
    /* A curve may come to a halt at an end, so its direction is taken just inside. */
    double inside = hp_clamp(p, 1e-6 * curve->parameter_end, (1 - 1e-6) * curve->parameter_end);
    return (hp_frame){
        hp_from_frame(&start, (hp_point){value_of(&curve->u, p), value_of(&curve->v, p)}),
        hp_vector_from_frame(&start, hp_unit(tangent_of(curve, inside)))};
}

static double heading_on_clothoid(const hp_od_curve *curve, double ds) {
    return curve->heading + ds * (curve->curvature + ds * curve->curvature_rate / 2);
}

static hp_frame on_clothoid(const hp_od_curve *curve, double ds) {
    enum { MOST_STEPS = 64 };
    hp_frame frame = {curve->start, hp_direction(heading_on_clothoid(curve, ds))};
    if (curve->curvature == 0 && curve->curvature_rate == 0)
        return (hp_frame){hp_moved(frame.origin, frame.axis, ds), frame.axis};
    if (curve->curvature_rate == 0) {
        double half_turn = curve->curvature * ds / 2;
        double chord = fabs(half_turn) < 1e-8 ? ds : ds * sin(half_turn) / half_turn;
        frame.origin = hp_moved(frame.origin, hp_direction(curve->heading + half_turn), chord);
        return frame;
    }
    double most_turn = fabs(ds) * (fabs(curve->curvature) + fabs(curve->curvature_rate * ds));
    int steps = (int)hp_clamp(most_turn + 1, 1, MOST_STEPS); /* a radian or less each */
    for (int k = 0; k < steps; k++)
        for (int i = 0; i < HP_COUNT(nodes); i++)
            frame.origin = hp_moved(
                frame.origin, hp_direction(heading_on_clothoid(curve, ds * (k + nodes[i]) / steps)),
                weights[i] * ds / steps);
    return frame;
}

/* The last of the records, each of which starts with its s, that is at or before `s`; or 0. */
static int index_at(const void *records, size_t size, int count, double s) {
    int low = 0;
    for (int high = count; high - low > 1;) {
        int middle = (low + high) / 2;
        double start = 0;
        memcpy(&start, (const char *)records + (size_t)middle * size, sizeof start);
        if (start <= s)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static int curve_at(const hp_od_road *road, double s) {
    return index_at(road->curves, sizeof *road->curves, road->curve_count, s);
}

hp_frame hp_od_reference_at(const hp_od_road *road, double s) {
    const hp_od_curve *curve = &road->curves[curve_at(road, s)];
    return curve->arc_lengths ? on_cubic(curve, s - curve->s) : on_clothoid(curve, s - curve->s);
}

static hp_od_cubic read_cubic(hp_od *reader, const hp_xml *element, const char *suffix) {
    double values[4];
    for (int i = 0; i < 4; i++)
        values[i] = hp_xml_number_or(reader->file, element,
                                     (const char[]){(char)('a' + i), *suffix, '\0'}, 0);
    return (hp_od_cubic){0, values[0], values[1], values[2], values[3]};
}

static void read_cubic_curve(hp_od *reader, const hp_xml *shape, hp_od_curve *curve) {
    bool parametric = strcmp(shape->name, "paramPoly3") == 0;
    curve->u = parametric ? read_cubic(reader, shape, "U") : (hp_od_cubic){.b = 1};
    curve->v = read_cubic(reader, shape, parametric ? "V" : "");
    curve->fills_range = parametric;
    bool normalized = parametric && strcmp(hp_xml_attribute(shape, "pRange"), "arcLength") != 0;
    curve->parameter_end = normalized ? 1 : curve->length;
    double *arcs = HP_XML_NEW(reader->file, double, HP_OD_ARC_STEPS + 1);
    double step = curve->parameter_end / HP_OD_ARC_STEPS;
    for (int i = 0; arcs && i < HP_OD_ARC_STEPS; i++)
        arcs[i + 1] = arcs[i] + arc_between(curve, i * step, (i + 1) * step);
    curve->arc_lengths = arcs;
}

static hp_od_curve read_curve(hp_od *reader, const hp_xml *element) {
    hp_xml_file *file = reader->file;
    hp_od_curve curve = {.s = hp_xml_number_attribute(file, element, "s")};
    curve.start.x = hp_xml_number_attribute(file, element, "x");
    curve.start.y = hp_xml_number_attribute(file, element, "y");
    curve.heading = hp_xml_number_attribute(file, element, "hdg");
    curve.length = hp_xml_number_attribute(file, element, "length");
    const hp_xml *shape = element->first;
    while (shape && hp_word_index(shape->name, "line arc spiral poly3 paramPoly3") < 0)
        shape = shape->next;
    if (!shape) hp_xml_fail(file, element, "needs one of", "line arc spiral poly3 paramPoly3");
    if (curve.length < 0) hp_xml_fail(file, element, "needs 0 or more as its", "length");
    if (!shape || curve.length <= 0) return curve;
    if (strcmp(shape->name, "arc") == 0) {
        curve.curvature = hp_xml_number_attribute(file, shape, "curvature");
    } else if (strcmp(shape->name, "spiral") == 0) {
        curve.curvature = hp_xml_number_attribute(file, shape, "curvStart");
        curve.curvature_rate =
            (hp_xml_number_attribute(file, shape, "curvEnd") - curve.curvature) / curve.length;
    } else if (strcmp(shape->name, "line") != 0) {
        read_cubic_curve(reader, shape, &curve);
    }
    return curve;
}

void hp_od_read_plan_view(hp_od *reader, hp_od_road *road) {
    const hp_xml *view = hp_xml_need(reader->file, road->element, "planView");
    hp_xml_need(reader->file, view, "geometry");
    hp_xml_index all = hp_xml_sort_by(reader->file, view, "geometry", "s");
    road->curves = HP_XML_NEW(reader->file, hp_od_curve, all.count);
    for (int i = 0; road->curves && i < all.count; i++) {
        hp_od_curve curve = read_curve(reader, all.entries[i].element);
        bool only_chance = i == all.count - 1 && road->curve_count == 0;
        if (curve.length > 0 || only_chance) road->curves[road->curve_count++] = curve;
    }
}

/* Editors repeat a record many times, and each would add points. */
static bool is_same_constant(const hp_od_cubic *a, const hp_od_cubic *b) {
    return fabs(a->a - b->a) < 1e-9 && fabs(a->b) + fabs(a->c) + fabs(a->d) == 0 &&
           fabs(b->b) + fabs(b->c) + fabs(b->d) == 0;
}

hp_od_profile hp_od_read_profile(hp_od *reader, const hp_xml *parent, const char *name,
                                 const char *start, double origin) {
    hp_xml_index all = hp_xml_sort_by(reader->file, parent, name, start);
    hp_od_cubic *cubics = all.count ? HP_XML_NEW(reader->file, hp_od_cubic, all.count) : NULL;
    int count = 0;
    for (int i = 0; cubics && i < all.count; i++) {
        hp_od_cubic cubic = read_cubic(reader, all.entries[i].element, "");
        cubic.s = origin + all.entries[i].key;
        if (count == 0 || !is_same_constant(&cubic, &cubics[count - 1])) cubics[count++] = cubic;
    }
    return (hp_od_profile){cubics, count};
}

static int cubic_at(hp_od_profile profile, double s) {
    return index_at(profile.cubics, sizeof *profile.cubics, profile.count, s);
}

/* Before its first record, a profile is 0. */
double hp_od_profile_at(hp_od_profile profile, double s) {
    const double rounding = 1e-3; /* m */
    if (profile.count == 0 || s < profile.cubics[0].s - rounding) return 0;
    const hp_od_cubic *cubic = &profile.cubics[cubic_at(profile, s)];
    return value_of(cubic, s - cubic->s);
}

/* A lane never has less than no width. */
void hp_od_borders_at(const hp_od_road *road, const hp_od_section *section, double s,
                      double *offsets) {
    int center = section->right_count;
    offsets[center] = hp_od_profile_at(road->lane_offset, s);
    for (int i = center; i < section->lane_count; i++) {
        double size = hp_od_profile_at(section->lanes[i].size, s);
        offsets[i + 1] = hp_max(section->lanes[i].by_border ? size : offsets[i] + size, offsets[i]);
    }
    for (int i = center - 1; i >= 0; i--) {
        double size = hp_od_profile_at(section->lanes[i].size, s);
        offsets[i] =
            hp_min(section->lanes[i].by_border ? size : offsets[i + 1] - size, offsets[i + 1]);
    }
}

static double next_record(hp_od_profile profile, double s) {
    if (profile.count == 0) return INFINITY;
    int next = cubic_at(profile, s) + (profile.cubics[0].s <= s);
    return next < profile.count ? profile.cubics[next].s : INFINITY;
}

static void border_points(const hp_od_road *road, const hp_od_section *section, double s,
                          hp_point *points) {
    double offsets[HP_OD_MOST_LANES + 1];
    hp_frame frame = hp_od_reference_at(road, s);
    hp_od_borders_at(road, section, s, offsets);
    for (int i = 0; i <= section->lane_count; i++)
        points[i] = hp_from_frame(&frame, (hp_point){0, offsets[i]});
}

/* The furthest that a border strays from its chord. Two probes also catch an S-bend. */
static double chord_error(const hp_od_road *road, const hp_od_section *section, double from,
                          double to) {
    enum { PROBES = 2 };
    hp_point points[PROBES + 2][HP_OD_MOST_LANES + 1];
    for (int k = 0; k < PROBES + 2; k++)
        border_points(road, section, hp_lerp(from, to, k / (PROBES + 1.0)), points[k]);
    double error = 0;
    for (int i = 0; i <= section->lane_count; i++)
        for (int k = 1; k <= PROBES; k++)
            error =
                hp_max(error, hp_segment_point_distance(
                                  (hp_segment){points[0][i], points[PROBES + 1][i]}, points[k][i]));
    return error;
}

static bool is_linear(hp_od_profile profile, double s) {
    const hp_od_cubic *cubic = profile.count ? &profile.cubics[cubic_at(profile, s)] : NULL;
    return !cubic || (cubic->c == 0 && cubic->d == 0);
}

/* Whether every border is straight, until the next record. */
static bool is_straight(const hp_od_road *road, const hp_od_section *section, double s) {
    const hp_od_curve *curve = &road->curves[curve_at(road, s)];
    bool straight = !curve->arc_lengths && curve->curvature == 0 && curve->curvature_rate == 0 &&
                    is_linear(road->lane_offset, s);
    for (int i = 0; i < section->lane_count && straight; i++)
        straight = is_linear(section->lanes[i].size, s);
    return straight;
}

double hp_od_next_sample(const hp_od_road *road, const hp_od_stretch *stretch, double s) {
    const double tolerance = 0.0088;            /* at the probes, which miss the very peak, m */
    const double shortest = 0.05, longest = 25; /* m; the longest keeps the heights true */
    const hp_od_section *section = stretch->section;
    double after = s + shortest;
    int next_curve = curve_at(road, after) + 1;
    double end = hp_min(stretch->end, next_record(road->lane_offset, after));
    if (next_curve < road->curve_count) end = hp_min(end, road->curves[next_curve].s);
    for (int i = 0; i < section->lane_count; i++)
        end = hp_min(end, next_record(section->lanes[i].size, after));
    if (end > stretch->end - shortest) end = stretch->end;
    double steps = ceil((end - s) / longest);
    while ((end - s) / steps > 2 * shortest && !is_straight(road, section, after)) {
        double error = chord_error(road, section, s, s + (end - s) / steps - HP_OD_JUST_BEFORE);
        if (!(error > tolerance)) break;
        steps = ceil(hp_min(steps * sqrt(error / tolerance), (end - s) / shortest));
    }
    return steps <= 1 ? end : s + (end - s) / steps;
}
