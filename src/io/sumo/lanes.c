/* Edges and their lanes: who may use them, and which lie side by side. */
#include <string.h>

#include "io/sumo/parts.h"
#include "io/text.h"
#include "world/map.h"

static const double default_width = 3.2; /* SUMO's, m */
/* Older networks leave 0.1 m between lanes. Lanes further apart than this have a divider, m. */
static const double widest_gap = 0.3;

enum { EVERYONE = 2 * HP_USER_TRAM - 1 };

static int users_in(const char *classes) {
    static const char *const names[] = {"passenger",  "truck", "bus",       "bicycle", "pedestrian",
                                        "motorcycle", "taxi",  "emergency", "tram"};
    if (hp_word_index("all", classes) >= 0) return EVERYONE;
    int users = 0;
    for (int i = 0; i < HP_COUNT(names); i++)
        if (hp_word_index(names[i], classes) >= 0) users |= 1 << i;
    return users;
}

static void read_permissions(const hp_xml *lane, hp_lanelet_rules *rules) {
    const char *allow = hp_xml_attribute(lane, "allow");
    int users = *allow ? users_in(allow) : EVERYONE & ~users_in(hp_xml_attribute(lane, "disallow"));
    bool service_road = hp_word_index("delivery", allow) >= 0;
    rules->users = users;
    if (users & HP_USER_CAR || (service_road && users))
        rules->kind = HP_LANE_ROAD;
    else if (users & HP_USER_BUS)
        rules->kind = HP_LANE_BUS;
    else if (users & HP_USER_BICYCLE)
        rules->kind = HP_LANE_CYCLE;
    else
        rules->kind = users == HP_USER_PEDESTRIAN ? HP_LANE_PAVEMENT : HP_LANE_RESTRICTED;
}

static void read_lane(hp_sumo *reader, const hp_xml *element, hp_sumo_function function) {
    hp_xml_file *file = reader->file;
    int index = reader->lane_count++;
    const char *id = hp_xml_attribute(element, "id");
    double width = hp_xml_number_or(file, element, "width", default_width);
    double speed = hp_xml_number_or(file, element, "speed", 0);
    reader->lanes[index] = (hp_sumo_lane){.element = element,
                                          .function = function,
                                          .edge = reader->edge_count,
                                          .shape = hp_sumo_read_shape(reader, element, "shape"),
                                          .left_width = width / 2,
                                          .right_width = width / 2,
                                          .before = -1,
                                          .after = -1};
    if (reader->lanes[index].shape.count == 0)
        hp_xml_fail(file, element, "lacks the attribute", "shape");
    if (width <= 0 || width > 1000 || speed < 0)
        hp_xml_fail(file, element, "needs a width of up to 1000 m and a speed of 0 or more, in",
                    id);
    hp_lanelet_rules *rules = &reader->rules[index];
    read_permissions(element, rules);
    rules->turn = HP_TURN_STRAIGHT;
    if (function == HP_SUMO_CROSSING) rules->kind = HP_LANE_CROSSING;
    if (function == HP_SUMO_WALKING_AREA) rules->kind = HP_LANE_PAVEMENT;
    reader->lanelets[index] = (hp_lanelet){.id = index + 1,
                                           .name = hp_scenario_text(reader->scenario, "%s", id),
                                           .speed_limit = speed,
                                           .rules = rules};
    reader->lane_names.entries[reader->lane_names.count++] = (hp_named_index){id, index};
}

static void read_edge(hp_sumo *reader, const hp_xml *element) {
    int function = hp_word_index(hp_xml_attribute(element, "function"),
                                 "normal internal crossing walkingarea");
    hp_sumo_edge edge = {element, reader->lane_count, hp_xml_count(element, "lane")};
    if (edge.lane_count == 0)
        hp_xml_fail(reader->file, element,
                    "has no lanes; build the network with netconvert, as it lacks", "lane");
    HP_XML_EACH (lane, element, "lane")
        read_lane(reader, lane, (hp_sumo_function)hp_maxi(function, HP_SUMO_NORMAL));
    reader->edge_names.entries[reader->edge_names.count++] =
        (hp_named_index){hp_xml_attribute(element, "id"), reader->edge_count};
    reader->edges[reader->edge_count++] = edge;
}

static double distance_to_shape(const hp_sumo_shape *shape, hp_point point) {
    double least = hp_distance(shape->points[0], point);
    for (int i = 1; i < shape->count; i++)
        least = hp_min(least, hp_segment_point_distance(
                                  (hp_segment){shape->points[i - 1], shape->points[i]}, point));
    return least;
}

static double half_width(hp_sumo *reader, int lane) {
    return hp_xml_number_or(reader->file, reader->lanes[lane].element, "width", default_width) / 2;
}

/* The space between two lanes, at the start, middle and end of the first: the median, m. Lanes may
 * end at different places in a junction. */
static double gap_between(hp_sumo *reader, int a, int b) {
    const hp_sumo_shape *shape = &reader->lanes[a].shape;
    const hp_sumo_shape *other = &reader->lanes[b].shape;
    int last = shape->count - 1;
    double start = distance_to_shape(other, shape->points[0]);
    double middle = distance_to_shape(
        other, hp_between(shape->points[last / 2], shape->points[(last + 1) / 2], 0.5));
    double end = distance_to_shape(other, shape->points[last]);
    return hp_clamp(middle, hp_min(start, end), hp_max(start, end)) - half_width(reader, a) -
           half_width(reader, b);
}

/* The lane grows over its half of the gap, and the rounding, so that neither is a road edge. */
static void set_neighbor(hp_sumo *reader, int index, bool left, hp_neighbor neighbor,
                         hp_marking marking) {
    const double rounding = 0.01; /* m */
    hp_sumo_lane *lane = &reader->lanes[index];
    hp_lanelet_rules *rules = &reader->rules[index];
    const char *may_change = hp_xml_attribute(lane->element, left ? "changeLeft" : "changeRight");
    if (*may_change && !(users_in(may_change) & HP_USER_CAR)) marking = HP_MARKING_SOLID;
    if ((rules->kind == HP_LANE_PAVEMENT) !=
        (reader->rules[neighbor.lanelet].kind == HP_LANE_PAVEMENT))
        marking = HP_MARKING_KERB;
    *(left ? &reader->lanelets[index].left_neighbor : &reader->lanelets[index].right_neighbor) =
        neighbor;
    *(left ? &rules->left_marking : &rules->right_marking) = marking;
    double gap = gap_between(reader, index, neighbor.lanelet);
    if (marking != HP_MARKING_KERB && gap < widest_gap)
        *(left ? &lane->left_width : &lane->right_width) += hp_max(gap, 0) / 2 + rounding;
}

static int inner_lane(const hp_sumo_edge *edge) { return edge->first_lane + edge->lane_count - 1; }

static bool runs_beside(hp_sumo *reader, int a, int b) {
    return fabs(gap_between(reader, a, b)) < widest_gap &&
           fabs(gap_between(reader, b, a)) < widest_gap;
}

/* The inner lane of an edge between the same junctions that runs back beside this one, or -1.
 * `by_start` has the edges by the junction that they leave. */
static int find_oncoming(hp_sumo *reader, const hp_sumo_edge *edge, hp_name_table by_start,
                         const int *earlier) {
    const char *from = hp_xml_attribute(edge->element, "from");
    for (int i = hp_look_up(by_start, hp_xml_attribute(edge->element, "to")); *from && i >= 0;
         i = earlier[i]) {
        const hp_sumo_edge *other = &reader->edges[i];
        if (other != edge && strcmp(hp_xml_attribute(other->element, "to"), from) == 0 &&
            runs_beside(reader, inner_lane(edge), inner_lane(other)))
            return inner_lane(other);
    }
    return -1;
}

static void find_neighbors(hp_sumo *reader) {
    hp_name_table by_start = {HP_XML_NEW(reader->file, hp_named_index, reader->edge_count), 0};
    int *earlier = HP_XML_NEW(reader->file, int, reader->edge_count);
    if (reader->file->status != HP_OK) return;
    for (int i = 0; i < reader->edge_count; i++)
        by_start.entries[by_start.count++] =
            (hp_named_index){hp_xml_attribute(reader->edges[i].element, "from"), i};
    hp_sort_names(by_start);
    for (const hp_named_index *at = by_start.entries; at < by_start.entries + by_start.count; at++)
        earlier[at->index] =
            at > by_start.entries && strcmp(at[-1].name, at->name) == 0 ? at[-1].index : -1;
    bool inwards_is_left = !reader->scenario->map.left_hand_traffic;
    for (const hp_sumo_edge *edge = reader->edges; edge < reader->edges + reader->edge_count;
         edge++) {
        int inner = inner_lane(edge);
        bool normal = reader->lanes[inner].function == HP_SUMO_NORMAL;
        hp_marking marking = normal ? HP_MARKING_DASHED : HP_MARKING_UNKNOWN;
        for (int i = edge->first_lane; i < inner; i++) {
            if (!normal && !runs_beside(reader, i, i + 1)) continue;
            set_neighbor(reader, i, inwards_is_left, (hp_neighbor){HP_NEIGHBOR_SAME, i + 1},
                         marking);
            set_neighbor(reader, i + 1, !inwards_is_left, (hp_neighbor){HP_NEIGHBOR_SAME, i},
                         marking);
        }
        if (!normal) continue;
        /* SUMO names the oncoming lane only where it may be used for overtaking. */
        const hp_xml *named = hp_xml_child(reader->lanes[inner].element, "neigh");
        int oncoming = named ? hp_look_up(reader->lane_names, hp_xml_attribute(named, "lane"))
                             : find_oncoming(reader, edge, by_start, earlier);
        if (oncoming >= 0)
            set_neighbor(reader, inner, inwards_is_left,
                         (hp_neighbor){HP_NEIGHBOR_OPPOSITE, oncoming},
                         named ? HP_MARKING_DASHED : HP_MARKING_UNKNOWN);
    }
}

void hp_sumo_read_lanes(hp_sumo *reader) {
    hp_xml_file *file = reader->file;
    int edges = hp_xml_count(file->root, "edge");
    int lanes = 0;
    HP_XML_EACH (edge, file->root, "edge") lanes += hp_xml_count(edge, "lane");
    /* A connection with no internal lane gets a lane made for it. */
    HP_XML_EACH (connection, file->root, "connection")
        lanes +=
            !*hp_xml_attribute(connection, "via") && *hp_xml_attribute(connection, "from") != ':';
    if (edges == 0) hp_xml_fail(file, file->root, "lacks", "edge");
    reader->edges = HP_XML_NEW(file, hp_sumo_edge, edges);
    reader->edge_names.entries = HP_XML_NEW(file, hp_named_index, edges);
    reader->lanes = HP_XML_NEW(file, hp_sumo_lane, lanes);
    reader->lane_names.entries = HP_XML_NEW(file, hp_named_index, lanes);
    reader->lanelets = HP_NEW(&reader->scenario->arena, hp_lanelet, lanes);
    reader->rules = HP_NEW(&reader->scenario->arena, hp_lanelet_rules, lanes);
    if (file->status != HP_OK || reader->scenario->arena.failed) return;
    HP_XML_EACH (edge, file->root, "edge") read_edge(reader, edge);
    hp_sort_names(reader->edge_names);
    hp_sort_names(reader->lane_names);
    find_neighbors(reader);
}
