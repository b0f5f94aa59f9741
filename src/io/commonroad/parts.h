/* What the parts of the CommonRoad reader share. */
#ifndef HP_IO_COMMONROAD_PARTS_H
#define HP_IO_COMMONROAD_PARTS_H

#include "io/xml.h"
#include "math/geometry.h"
#include "sim/scenario.h"

typedef struct hp_cr {
    hp_xml_file *file;
    hp_scenario *scenario;
    hp_xml_index lanelets, signs, lights; /* by id, so that their order in the file is no matter */
    hp_lanelet *network;                  /* the scenario's lanelets */
    hp_recorded_actor *actors;            /* the scenario's */
    bool warned, warned_of_offset;
} hp_cr;

#define HP_CR_NEW(reader, type, count) HP_NEW(&(reader)->scenario->arena, type, count)

/* Of all that is passed over in a file, only the first gets a warning. */
void hp_cr_warn(hp_cr *reader, const hp_xml *at, const char *cause);
void hp_cr_warn_of_unknown_elements(hp_cr *reader);

/* The key by which the parts of a file are put in order. */
double hp_cr_id(hp_xml_file *file, const hp_xml *element);

/* The number in a child that must be there. */
double hp_cr_number(hp_cr *reader, const hp_xml *parent, const char *name);
hp_point hp_cr_point(hp_cr *reader, const hp_xml *point);

/* An exact value or an interval; not set when the child is missing. */
hp_range hp_cr_range(hp_cr *reader, const hp_xml *parent, const char *name);
static inline double hp_cr_middle(hp_range range) { return (range.min + range.max) / 2; }

/* The range of `time`, in seconds. */
hp_range hp_cr_time(hp_cr *reader, const hp_xml *parent);

/* The rectangles, circles and polygons in an element. */
hp_occupancy hp_cr_shapes(hp_cr *reader, const hp_xml *parent);

/* The index of the lanelet that an element's `ref` names. */
int hp_cr_lanelet(hp_cr *reader, const hp_xml *reference);

/* The index of the sign or light that an element's `ref` names, or -1. */
int hp_cr_find_or_warn(hp_cr *reader, hp_xml_index among, const hp_xml *reference);

/* What a <shape> covers at a state, in the obstacle's frame. `plain` starts zeroed, and keeps what
 * need not be read again for the next state. */
hp_occupancy hp_cr_body(hp_cr *reader, const hp_xml *shape, const hp_xml *state, double yaw,
                        hp_occupancy *plain);

void hp_cr_read_rules(hp_cr *reader, const hp_xml *element, hp_lanelet *lanelet,
                      hp_lanelet_rules *rules);

/* `rules` has those of every lanelet. */
void hp_cr_read_intersections(hp_cr *reader, hp_lanelet_rules *rules);

/* Removes one of the recorded road users. */
void hp_cr_leave_out(hp_cr *reader, int index);
void hp_cr_take_place_of(hp_cr *reader, int64_t id);

void hp_cr_read_network(hp_cr *reader);
void hp_cr_read_obstacles(hp_cr *reader);

#endif
