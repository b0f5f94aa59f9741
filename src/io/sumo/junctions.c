/* Junctions: their outlines, their right of way, and roundabouts. */
#include <string.h>

#include "io/sumo/parts.h"

/* One way through a junction, or one crossing. A way with a place to wait in it has two lanes. */
typedef struct way {
    int lanes[2]; /* -1 for none */
} way;

static bool is_internal(const hp_sumo *reader, int lane) {
    return lane >= 0 && reader->lanes[lane].function == HP_SUMO_INTERNAL;
}

static way way_through(const hp_sumo *reader, int lane) {
    if (!is_internal(reader, lane)) return (way){{lane, -1}};
    const hp_sumo_lane *part = &reader->lanes[lane];
    if (is_internal(reader, part->before)) return (way){{part->before, lane}};
    return (way){{lane, is_internal(reader, part->after) ? part->after : -1}};
}

/* In the order of the requests: that of intLanes, or without those, of the incoming lanes. */
static int list_ways(const hp_sumo *reader, const hp_xml *junction, way *ways, int capacity) {
    int count = 0;
    int lane = 0;
    const char *list = hp_xml_attribute(junction, "intLanes");
    while (count < capacity && hp_sumo_next_name(reader->lane_names, &list, &lane))
        ways[count++] = way_through(reader, lane);
    if (count > 0) return count;
    for (list = hp_xml_attribute(junction, "incLanes");
         hp_sumo_next_name(reader->lane_names, &list, &lane);)
        for (int i = 0; lane >= 0 && i < reader->lanes[lane].link_count && count < capacity; i++)
            ways[count++] = way_through(reader, reader->lanes[lane].links[i]);
    return count;
}

static void give_way(hp_sumo *reader, way minor, way major) {
    for (int i = 0; i < 2 && minor.lanes[i] >= 0; i++) {
        hp_lanelet_rules *rules = &reader->rules[minor.lanes[i]];
        for (int j = 0; j < 2; j++)
            hp_add_index(&reader->scenario->arena, &rules->yields_to, &rules->yield_count,
                         major.lanes[j]);
    }
}

/* A response has a 1 for each way that goes first, counted from its end. */
static void read_right_of_way(hp_sumo *reader, const hp_xml *junction) {
    int capacity = hp_xml_count(junction, "request");
    way *ways = HP_XML_NEW(reader->file, way, capacity);
    int count = ways ? list_ways(reader, junction, ways, capacity) : 0;
    /* There, cars go in the order in which they arrive, whatever the requests say. */
    bool all_stop = strcmp(hp_xml_attribute(junction, "type"), "allway_stop") == 0;
    HP_XML_EACH (request, junction, "request") {
        double index = hp_xml_number_attribute(reader->file, request, "index");
        const char *response = hp_xml_attribute(request, "response");
        int length = (int)strlen(response);
        for (int i = 0; index >= 0 && index < count && i < hp_mini(length, count); i++)
            if (response[length - 1 - i] == '1' &&
                !(all_stop && is_internal(reader, ways[i].lanes[0])))
                give_way(reader, ways[(int)index], ways[i]);
    }
}

static hp_junction read_junction(hp_sumo *reader, const hp_xml *element, int id) {
    hp_arena *arena = &reader->scenario->arena;
    hp_sumo_shape shape = hp_sumo_read_shape(reader, element, "shape");
    hp_junction junction = {.id = id};
    if (shape.count >= 3) {
        junction.outline = HP_COPY(arena, hp_point, shape.points, shape.count);
        junction.outline_count = shape.count;
    }
    int lane = 0;
    for (const char *list = hp_xml_attribute(element, "incLanes");
         hp_sumo_next_name(reader->lane_names, &list, &lane);)
        for (int i = 0; lane >= 0 && i < reader->lanes[lane].link_count; i++) {
            way through = way_through(reader, reader->lanes[lane].links[i]);
            for (int j = 0; j < 2 && reader->rules[through.lanes[0]].kind != HP_LANE_CROSSING; j++)
                hp_add_index(arena, &junction.lanelets, &junction.lanelet_count, through.lanes[j]);
        }
    read_right_of_way(reader, element);
    return junction;
}

static void read_roundabouts(hp_sumo *reader) {
    HP_XML_EACH (ring, reader->file->root, "roundabout") {
        int edge = 0;
        for (const char *list = hp_xml_attribute(ring, "edges");
             hp_sumo_next_name(reader->edge_names, &list, &edge);)
            for (int i = 0; edge >= 0 && i < reader->edges[edge].lane_count; i++)
                reader->rules[reader->edges[edge].first_lane + i].roundabout = true;
    }
    for (int i = 0; i < reader->lane_count; i++) {
        if (!is_internal(reader, i)) continue;
        way through = way_through(reader, i);
        int before = reader->lanes[through.lanes[0]].before;
        int after = reader->lanes[through.lanes[through.lanes[1] >= 0]].after;
        reader->rules[i].roundabout = before >= 0 && reader->rules[before].roundabout &&
                                      after >= 0 && reader->rules[after].roundabout;
    }
}

void hp_sumo_read_junctions(hp_sumo *reader) {
    hp_map_def *map = &reader->scenario->map;
    const hp_xml *root = reader->file->root;
    hp_junction *junctions =
        HP_NEW(&reader->scenario->arena, hp_junction, hp_xml_count(root, "junction"));
    map->junctions = junctions;
    HP_XML_EACH (element, junctions ? root : NULL, "junction") {
        if (strcmp(hp_xml_attribute(element, "type"), "internal") == 0) continue;
        hp_junction junction = read_junction(reader, element, map->junction_count + 1);
        /* Where only footpaths meet, there is nothing to drive on. */
        if (junction.lanelet_count > 0) junctions[map->junction_count++] = junction;
    }
    read_roundabouts(reader);
}
