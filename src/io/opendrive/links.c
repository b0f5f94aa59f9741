/* Successors, from the links of lanes, roads and junctions; and the junctions themselves. */
#include <string.h>

#include "io/opendrive/parts.h"

/* One end of a lane in a lane section. */
typedef struct lane_end {
    const hp_od_road *road;
    int section, id;
    bool at_end; /* where s is highest */
} lane_end;

static const hp_od_lane *lane_of(lane_end end) {
    const hp_od_section *section = &end.road->sections[end.section];
    for (int i = 0; i < section->lane_count; i++)
        if (section->lanes[i].id == end.id) return &section->lanes[i];
    return NULL;
}

static const hp_od_stretch *stretch_of(lane_end end) {
    const hp_od_section *section = &end.road->sections[end.section];
    return &end.road
                ->stretches[section->first_stretch + (end.at_end ? section->stretch_count - 1 : 0)];
}

static int lanelet_of(lane_end end) {
    const hp_od_lane *lane = lane_of(end);
    return lane ? stretch_of(end)->lanelets[lane - end.road->sections[end.section].lanes] : -1;
}

static lane_end end_of_road(const hp_od_road *road, bool at_end, int id) {
    return (lane_end){road, at_end ? road->section_count - 1 : 0, id, at_end};
}

static int id_in(hp_od *reader, const hp_xml *element, const char *attribute) {
    return (int)hp_clamp(hp_xml_number_attribute(reader->file, element, attribute), -1e6, 1e6);
}

static const char *link_name(bool at_end) { return at_end ? "successor" : "predecessor"; }

static const hp_od_road *road_named(hp_od *reader, const hp_xml *element, const char *attribute) {
    int index = hp_look_up(reader->road_names, hp_xml_attribute(element, attribute));
    if (index < 0)
        hp_scenario_ignore(reader->scenario, element->line,
                           "a link to a road that is not in the file");
    return index >= 0 ? &reader->roads[index] : NULL;
}

static bool meets_end(const hp_xml *link) {
    return strcmp(hp_xml_attribute(link, "contactPoint"), "end") == 0;
}

/* The section that this end touches, with the id left as it is. False at a junction or dead end. */
static bool step_across(hp_od *reader, lane_end *end) {
    int next = end->section + (end->at_end ? 1 : -1);
    if (next >= 0 && next < end->road->section_count) {
        *end = (lane_end){end->road, next, end->id, !end->at_end};
        return true;
    }
    const hp_xml *link =
        hp_xml_child(hp_xml_child(end->road->element, "link"), link_name(end->at_end));
    if (!link || strcmp(hp_xml_attribute(link, "elementType"), "junction") == 0) return false;
    const hp_od_road *road = road_named(reader, link, "elementId");
    if (road) *end = end_of_road(road, meets_end(link), end->id);
    return road != NULL;
}

/* A section with no length has no lanelets, so a link goes on through it. */
static bool pass_empty_sections(hp_od *reader, lane_end *end) {
    enum { MOST_IN_A_ROW = 8 };
    for (int i = 0; i < MOST_IN_A_ROW && hp_od_is_empty(stretch_of(*end)); i++) {
        const hp_od_lane *lane = lane_of(*end);
        end->at_end = !end->at_end;
        const hp_xml *link =
            lane ? hp_xml_child(hp_xml_child(lane->element, "link"), link_name(end->at_end)) : NULL;
        if (!link || !step_across(reader, end)) return false;
        end->id = id_in(reader, link, "id");
    }
    return lanelet_of(*end) >= 0;
}

static void add_successor(hp_od *reader, int from, int to) {
    hp_lanelet *lanelet = &reader->lanelets[from];
    hp_add_index(&reader->scenario->arena, &lanelet->successors, &lanelet->successor_count, to);
}

/* Links say which ends touch. Traffic passes only from a lane that ends to one that starts. */
static void join(hp_od *reader, lane_end a, lane_end b) {
    if (!pass_empty_sections(reader, &a) || !pass_empty_sections(reader, &b)) return;
    bool a_ends = lane_of(a)->forwards == a.at_end;
    bool b_ends = lane_of(b)->forwards == b.at_end;
    int first = lanelet_of(a);
    int second = lanelet_of(b);
    if (a_ends && (!b_ends || reader->rules[second].two_way)) add_successor(reader, first, second);
    if (b_ends && (!a_ends || reader->rules[first].two_way)) add_successor(reader, second, first);
}

static void follow_links(hp_od *reader, lane_end from, const hp_od_lane *lane) {
    lane_end to = from;
    if (!step_across(reader, &to)) return;
    const hp_od_lane *same =
        to.road == from.road && to.section != from.section ? lane_of(to) : NULL;
    if (same && same->element == lane->element) { /* the other side of a singleSide section */
        join(reader, from, to);
        return;
    }
    HP_XML_EACH (link, hp_xml_child(lane->element, "link"), link_name(from.at_end)) {
        to.id = id_in(reader, link, "id");
        join(reader, from, to);
    }
}

static void link_section(hp_od *reader, const hp_od_road *road, int index) {
    const hp_od_section *section = &road->sections[index];
    const hp_od_stretch *stretches = &road->stretches[section->first_stretch];
    for (int i = 0; i < section->lane_count; i++) {
        const hp_od_lane *lane = &section->lanes[i];
        for (int k = 1; k < section->stretch_count; k++) {
            int from = stretches[k - lane->forwards].lanelets[i];
            if (from >= 0) add_successor(reader, from, stretches[k - !lane->forwards].lanelets[i]);
        }
        follow_links(reader, (lane_end){road, index, lane->id, false}, lane);
        follow_links(reader, (lane_end){road, index, lane->id, true}, lane);
    }
}

static bool ends_in(const hp_od_road *road, bool at_end, const char *junction) {
    const hp_xml *link = hp_xml_child(hp_xml_child(road->element, "link"), link_name(at_end));
    return strcmp(hp_xml_attribute(link, "elementType"), "junction") == 0 &&
           strcmp(hp_xml_attribute(link, "elementId"), junction) == 0;
}

/* In a direct junction, the roads meet with no connecting road between them. */
static void read_connection(hp_od *reader, const hp_xml *connection, const char *junction) {
    bool direct = *hp_xml_attribute(connection, "linkedRoad");
    if (!*hp_xml_attribute(connection, "incomingRoad")) return;
    const hp_od_road *from = road_named(reader, connection, "incomingRoad");
    const hp_od_road *to = road_named(reader, connection, direct ? "linkedRoad" : "connectingRoad");
    if (!from || !to) return;
    bool at_end = ends_in(from, true, junction);
    if (at_end == ends_in(from, false, junction)) { /* both ends or neither: the nearer one */
        hp_point contact = hp_od_reference_at(to, meets_end(connection) ? to->length : 0).origin;
        at_end = hp_distance(hp_od_reference_at(from, from->length).origin, contact) <
                 hp_distance(hp_od_reference_at(from, 0).origin, contact);
    }
    HP_XML_EACH (link, connection, "laneLink") {
        lane_end incoming = end_of_road(from, at_end, id_in(reader, link, "from"));
        join(reader, incoming, end_of_road(to, meets_end(connection), id_in(reader, link, "to")));
    }
}

static void list_road_lanelets(hp_od *reader, const hp_od_road *road, const int **list,
                               int *count) {
    for (const hp_od_stretch *at = road->stretches; at < road->stretches + road->stretch_count;
         at++)
        for (int i = 0; i < at->section->lane_count; i++)
            if (at->lanelets[i] >= 0 && reader->rules[at->lanelets[i]].kind <= HP_LANE_CYCLE)
                hp_add_index(&reader->scenario->arena, list, count, at->lanelets[i]);
}

static void read_priority(hp_od *reader, const hp_xml *priority) {
    const hp_od_road *high = road_named(reader, priority, "high");
    const hp_od_road *low = road_named(reader, priority, "low");
    const int *minor = NULL;
    int count = 0;
    if (high && low) list_road_lanelets(reader, low, &minor, &count);
    for (int i = 0; i < count; i++) {
        hp_lanelet_rules *rules = &reader->rules[minor[i]];
        list_road_lanelets(reader, high, &rules->yields_to, &rules->yield_count);
    }
}

void hp_od_link_lanelets(hp_od *reader) {
    hp_map_def *map = &reader->scenario->map;
    hp_junction *junctions =
        HP_NEW(&reader->scenario->arena, hp_junction, reader->junction_names.count);
    if (!junctions) return;
    for (const hp_od_road *road = reader->roads; road < reader->roads + reader->road_count;
         road++) {
        for (int i = 0; i < road->section_count; i++) link_section(reader, road, i);
        if (road->junction >= 0)
            list_road_lanelets(reader, road, &junctions[road->junction].lanelets,
                               &junctions[road->junction].lanelet_count);
    }
    int index = 0;
    HP_XML_EACH (junction, reader->file->root, "junction") {
        const char *id = hp_xml_attribute(junction, "id");
        HP_XML_EACH (connection, junction, "connection") read_connection(reader, connection, id);
        HP_XML_EACH (priority, junction, "priority") read_priority(reader, priority);
        junctions[index].id = index + 1;
        if (junctions[index++].lanelet_count > 0)
            junctions[map->junction_count++] = junctions[index - 1];
    }
    map->junctions = junctions;
}
