/* What the parts of the SUMO reader share. Each lane of the file becomes one lanelet. */
#ifndef HP_IO_SUMO_PARTS_H
#define HP_IO_SUMO_PARTS_H

#include "io/index_list.h"
#include "io/xml.h"
#include "math/geometry.h"
#include "sim/scenario.h"

typedef struct hp_sumo_shape {
    hp_point *points;
    double *heights; /* NULL if the file gives none */
    int count;
} hp_sumo_shape;

typedef enum hp_sumo_function {
    HP_SUMO_NORMAL,
    HP_SUMO_INTERNAL, /* through a junction */
    HP_SUMO_CROSSING,
    HP_SUMO_WALKING_AREA
} hp_sumo_function;

typedef struct hp_sumo_edge {
    const hp_xml *element;
    int first_lane, lane_count; /* from the kerb inwards */
} hp_sumo_edge;

typedef struct hp_sumo_lane {
    const hp_xml *element;
    hp_sumo_function function;
    int edge;
    hp_sumo_shape shape;            /* its centre line, or a walking area's outline */
    double left_width, right_width; /* from the centre line, m */
    int before, after;              /* of an internal lane: the lanes that it joins, or -1 */
    const int *links;               /* the first lanes of its ways through the junction ahead */
    int link_count;
} hp_sumo_lane;

typedef struct hp_sumo {
    hp_xml_file *file;
    hp_scenario *scenario;
    hp_sumo_edge *edges;
    hp_sumo_lane *lanes;
    hp_lanelet *lanelets;
    hp_lanelet_rules *rules;
    int edge_count, lane_count;
    hp_name_table edge_names, lane_names;
} hp_sumo;

/* An attribute of "x,y[,z] x,y[,z] ...", without repeated points. It lasts as long as the file. */
hp_sumo_shape hp_sumo_read_shape(hp_sumo *reader, const hp_xml *element, const char *attribute);

/* Gives the index of each name in a list with spaces between them, or -1 for an unknown one. */
bool hp_sumo_next_name(hp_name_table table, const char **list, int *index);

/* These fail with an error if memory runs out, so each runs only while the file's status is OK. */
void hp_sumo_read_lanes(hp_sumo *reader);
void hp_sumo_read_connections(hp_sumo *reader);
void hp_sumo_read_lights(hp_sumo *reader);
void hp_sumo_read_junctions(hp_sumo *reader);
void hp_sumo_make_bounds(hp_sumo *reader);

/* The lane that a <connection> names with an edge and an index in it; -1 after an error. */
int hp_sumo_connected_lane(hp_sumo *reader, const hp_xml *connection, const char *edge,
                           const char *index);

/* The HP_TURN_ bit of a <connection>. */
int hp_sumo_turn(const hp_sumo *reader, const hp_xml *connection);

/* Of a lane's centre line at one of its ends; zero if it has no length. */
hp_point hp_sumo_direction(const hp_sumo_lane *lane, bool at_end);

#endif
