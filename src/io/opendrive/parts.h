/* What the parts of the OpenDRIVE reader share.
 *
 * A road is cut into stretches: at each lane section, and wherever a marking, a speed or a sign
 * changes the rules. Each lane of a stretch becomes one lanelet. */
#ifndef HP_IO_OPENDRIVE_PARTS_H
#define HP_IO_OPENDRIVE_PARTS_H

#include "io/index_list.h"
#include "io/xml.h"
#include "math/geometry.h"
#include "sim/scenario.h"

enum { HP_OD_MOST_LANES = 128, HP_OD_ARC_STEPS = 16 };

/* What ends at s is looked at this much before it, where its own records still hold, m. */
#define HP_OD_JUST_BEFORE 1e-7

/* A lane section shorter than this gets no lanelets, m. */
#define HP_OD_SHORTEST 1e-3

/* a + b ds + c ds² + d ds³, from `s` on. */
typedef struct hp_od_cubic {
    double s, a, b, c, d;
} hp_od_cubic;

typedef struct hp_od_profile {
    const hp_od_cubic *cubics; /* in order of s */
    int count;
} hp_od_profile;

/* One <geometry>: a clothoid, which lines and arcs are too, or a cubic curve. */
typedef struct hp_od_curve {
    double s, length;
    hp_point start;
    double heading;
    double curvature, curvature_rate;
    hp_od_cubic u, v;
    double parameter_end;
    bool fills_range;          /* the curve ends at parameter_end, and not at its length */
    const double *arc_lengths; /* of a cubic curve, at HP_OD_ARC_STEPS + 1 parameters; else NULL */
} hp_od_curve;

typedef struct hp_od_lane {
    const hp_xml *element;
    int id;
    double s; /* from which its records count */
    hp_od_profile size;
    bool by_border; /* `size` gives its outer border, and not its width */
    bool forwards;  /* its traffic runs the way that s rises */
} hp_od_lane;

typedef struct hp_od_section {
    const hp_xml *element;
    double s, end;
    hp_od_lane *lanes; /* from right to left; lane i lies between borders i and i + 1 */
    int lane_count, right_count;
    int first_stretch, stretch_count; /* among the road's */
} hp_od_section;

typedef struct hp_od_stretch {
    const hp_od_section *section;
    double s, end;
    int *lanelets; /* one for each of the section's lanes; -1 where that is no road or pavement */
} hp_od_stretch;

typedef struct hp_od_road {
    const hp_xml *element;
    const char *id;
    int junction; /* an index, or -1 */
    double length;
    double heading_change; /* through its junction, however many sections it has; else 0 */
    hp_od_curve *curves;
    hp_od_section *sections;
    hp_od_stretch *stretches;
    int curve_count, section_count, stretch_count;
    hp_od_profile lane_offset, elevation;
} hp_od_road;

typedef struct hp_od {
    hp_xml_file *file;
    hp_scenario *scenario;
    hp_od_road *roads;
    int road_count;
    hp_name_table road_names, junction_names;
    const hp_xml **signals;
    hp_name_table signal_names;
    hp_lanelet *lanelets;
    hp_lanelet_rules *rules;
    int lanelet_count;
    size_t point_count; /* of all lanelets, for the limit */
} hp_od;

static inline bool hp_od_is_ok(const hp_od *reader) {
    return reader->file->status == HP_OK && !reader->scenario->arena.failed;
}

static inline bool hp_od_is_empty(const hp_od_stretch *stretch) {
    return stretch->end - stretch->s < HP_OD_SHORTEST;
}

/* ---- geometry.c ---- */

void hp_od_read_plan_view(hp_od *reader, hp_od_road *road);

/* The children of that name, whose attribute `start` counts from `origin`. */
hp_od_profile hp_od_read_profile(hp_od *reader, const hp_xml *parent, const char *name,
                                 const char *start, double origin);
double hp_od_profile_at(hp_od_profile profile, double s);

hp_frame hp_od_reference_at(const hp_od_road *road, double s);

/* Writes the lateral offset of each border of a section's lanes, from right to left. */
void hp_od_borders_at(const hp_od_road *road, const hp_od_section *section, double s,
                      double *offsets);

/* The next place at which a stretch needs points, so that straight bounds stay within 1 cm. */
double hp_od_next_sample(const hp_od_road *road, const hp_od_stretch *stretch, double s);

/* ---- roads.c ---- */

void hp_od_read_roads(hp_od *reader);

/* The last child of that name whose attribute `start` is `s` or less; or NULL. */
const hp_xml *hp_od_record_at(hp_od *reader, const hp_xml *parent, const char *name,
                              const char *start, double s);

/* ---- lanes.c ---- */

void hp_od_make_lanelets(hp_od *reader);

/* ---- links.c ---- */

void hp_od_link_lanelets(hp_od *reader);

/* ---- signals.c ---- */

void hp_od_index_signals(hp_od *reader);

/* Where a <signal> or <signalReference> needs a new stretch to start; negative for nowhere. */
double hp_od_signal_cut(hp_od *reader, const hp_od_road *road, const hp_xml *element);
void hp_od_read_signals(hp_od *reader);

/* ---- objects.c ---- */

void hp_od_read_objects(hp_od *reader);

#endif
