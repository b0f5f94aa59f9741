/* What the parts of the Lanelet2 reader share. Ids can be too long for a double, so they are text.
 */
#ifndef HP_IO_LANELET2_PARTS_H
#define HP_IO_LANELET2_PARTS_H

#include "hairpin/sim.h"
#include "io/xml.h"
#include "math/geometry.h"
#include "sim/scenario.h"

/* The nodes, the ways or the relations of a file, without those that an editor has deleted. */
typedef struct hp_ll_table {
    const hp_xml **elements;
    hp_name_table names;
} hp_ll_table;

typedef struct hp_ll_node {
    hp_point position;
    double height;
} hp_ll_node;

/* A way, in one of its two directions. */
typedef struct hp_ll_line {
    const hp_xml *element; /* NULL for none */
    int way;
    const int *nodes;
    int count;
    bool reversed;
} hp_ll_line;

typedef struct hp_ll_lanelet {
    const hp_xml *element;
    hp_ll_line left, right; /* in driving order */
    const int *predecessors;
    int predecessor_count;
} hp_ll_lanelet;

typedef struct hp_ll {
    hp_xml_file *file;
    hp_scenario *scenario;
    const hp_load_options *options;
    hp_ll_table node_table, ways, relations;
    hp_ll_node *nodes;
    int *lanelet_of; /* for each relation; -1 unless it is a lanelet */
    hp_ll_lanelet *sources;
    hp_lanelet *lanelets;
    hp_lanelet_rules *rules;
    int lanelet_count;
} hp_ll;

/* The value of a tag; "" if there is none. */
const char *hp_ll_tag(const hp_xml *element, const char *key);

/* 1 for yes, 0 for no, and -1 if it says neither. */
int hp_ll_flag(const hp_xml *element, const char *key);

/* The next <member> with that role, from `member` on. */
const hp_xml *hp_ll_member(const hp_xml *member, const char *role);
#define HP_LL_EACH(member, relation, role)                                                         \
    for (const hp_xml *(member) = hp_ll_member((relation)->first, role); (member);                 \
         (member) = hp_ll_member((member)->next, role))

/* The way that a <member> names, which must be in the file with all of its nodes. */
hp_ll_line hp_ll_read_line(hp_ll *reader, const hp_xml *member);

static inline int hp_ll_node_at(const hp_ll_line *line, int i) {
    return line->nodes[line->reversed ? line->count - 1 - i : i];
}
static inline hp_point hp_ll_point(const hp_ll *reader, const hp_ll_line *line, int i) {
    return reader->nodes[hp_ll_node_at(line, i)].position;
}

/* Turns both bounds the way that has `left` on the left, and pairs their points. */
void hp_ll_make_bounds(hp_ll *reader, int index);

void hp_ll_read_nodes(hp_ll *reader);
void hp_ll_read_lanelets(hp_ll *reader);
void hp_ll_link_lanelets(hp_ll *reader);
void hp_ll_read_regulations(hp_ll *reader);

#endif
