/* Roads, their lane sections, and the stretches that those are cut into. */
#include <stdlib.h>
#include <string.h>

#include "io/limits.h"
#include "io/opendrive/parts.h"

static const double shortest_stretch = 0.5; /* a change of rules moves by up to this, m */

const hp_xml *hp_od_record_at(hp_od *reader, const hp_xml *parent, const char *name,
                              const char *start, double s) {
    const hp_xml *found = NULL;
    double latest = -INFINITY;
    HP_XML_EACH (record, parent, name) {
        double from = hp_xml_number_or(reader->file, record, start, 0);
        if (from > s || from < latest) continue;
        found = record;
        latest = from;
    }
    return found;
}

static hp_od_lane read_lane(hp_od *reader, const hp_xml_entry *entry, double s, bool left_hand) {
    const hp_xml *element = entry->element;
    hp_od_lane lane = {.element = element,
                       .id = (int)hp_clamp(entry->key, -1e6, 1e6),
                       .by_border =
                           !hp_xml_child(element, "width") && hp_xml_child(element, "border")};
    lane.size =
        hp_od_read_profile(reader, element, lane.by_border ? "border" : "width", "sOffset", s);
    bool reversed = strcmp(hp_xml_attribute(element, "direction"), "reversed") == 0;
    lane.forwards = ((lane.id < 0) != left_hand) != reversed;
    return lane;
}

/* With singleSide, a section has one side only, and the other goes on from the section before. */
static void read_section(hp_od *reader, hp_od_section *section, const hp_od_section *before,
                         bool left_hand) {
    hp_xml_file *file = reader->file;
    hp_xml_index right =
        hp_xml_sort_by(file, hp_xml_child(section->element, "right"), "lane", "id");
    hp_xml_index left = hp_xml_sort_by(file, hp_xml_child(section->element, "left"), "lane", "id");
    bool inherits = before && hp_xml_is_true(section->element, "singleSide");
    section->right_count = inherits && !right.count ? before->right_count : right.count;
    int left_count =
        inherits && !left.count ? before->lane_count - before->right_count : left.count;
    if (section->right_count + left_count > HP_OD_MOST_LANES)
        hp_xml_fail(file, section->element, "has more lanes than the limit of", "128");
    section->lanes = HP_XML_NEW(file, hp_od_lane, section->right_count + left_count);
    if (!hp_od_is_ok(reader)) return;
    section->lane_count = section->right_count + left_count;
    for (int i = 0; i < section->lane_count; i++) {
        bool on_right = i < section->right_count;
        int place = on_right ? i : i - section->right_count;
        const hp_xml_index *side = on_right ? &right : &left;
        hp_od_lane *lane = &section->lanes[i];
        if (side->count > 0) {
            *lane = read_lane(reader, &side->entries[place], section->s, left_hand);
            lane->s = section->s;
        } else if (before) {
            *lane = before->lanes[on_right ? place : before->right_count + place];
        }
        if (lane->id == 0 || (lane->id < 0) != on_right)
            hp_xml_fail(file, lane->element, "needs an id below 0 on the right, and above 0 on the",
                        "left");
    }
}

typedef struct cut_list {
    double *cuts; /* NULL while they are only counted */
    int count;
} cut_list;

static void add_cut(cut_list *list, const hp_od_section *section, double s) {
    if (s < section->s + shortest_stretch || s > section->end - shortest_stretch) return;
    if (list->cuts) list->cuts[list->count] = s;
    list->count++;
}

/* Cuts where a record differs from the one before it in that attribute. */
static void add_changes(hp_od *reader, cut_list *list, const hp_od_section *section,
                        const hp_xml *lane, double origin, const char *name,
                        const char *attribute) {
    const char *before = NULL;
    HP_XML_EACH (record, lane, name) {
        const char *value = hp_xml_attribute(record, attribute);
        if (!before || !*value || strcmp(value, before) != 0)
            add_cut(list, section, origin + hp_xml_number_or(reader->file, record, "sOffset", 0));
        before = value;
    }
}

static void list_cuts(hp_od *reader, const hp_od_road *road, const hp_od_section *section,
                      cut_list *list) {
    const hp_xml *center = hp_xml_child(hp_xml_child(section->element, "center"), "lane");
    add_changes(reader, list, section, center, section->s, "roadMark", "type");
    for (const hp_od_lane *lane = section->lanes; lane < section->lanes + section->lane_count;
         lane++) {
        add_changes(reader, list, section, lane->element, lane->s, "roadMark", "type");
        add_changes(reader, list, section, lane->element, lane->s, "speed", "max");
        add_changes(reader, list, section, lane->element, lane->s, "access", "");
    }
    HP_XML_EACH (type, road->element, "type")
        add_cut(list, section, hp_xml_number_or(reader->file, type, "s", 0));
    const hp_xml *signals = hp_xml_child(road->element, "signals");
    for (const hp_xml *signal = signals ? signals->first : NULL; signal; signal = signal->next)
        add_cut(list, section, hp_od_signal_cut(reader, road, signal));
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void cut_into_stretches(hp_od *reader, hp_od_road *road) {
    cut_list list = {0};
    for (int i = 0; i < road->section_count; i++)
        list_cuts(reader, road, &road->sections[i], &list);
    road->stretches = HP_XML_NEW(reader->file, hp_od_stretch, road->section_count + list.count);
    list.cuts = HP_XML_NEW(reader->file, double, list.count);
    for (int i = 0; i < road->section_count && hp_od_is_ok(reader); i++) {
        hp_od_section *section = &road->sections[i];
        list.count = 0;
        list_cuts(reader, road, section, &list);
        qsort(list.cuts, (size_t)list.count, sizeof *list.cuts, ascending);
        section->first_stretch = road->stretch_count;
        double from = section->s;
        for (int k = 0; k <= list.count; k++) {
            double to = k < list.count ? list.cuts[k] : section->end;
            if (k < list.count && to < from + shortest_stretch) continue;
            road->stretches[road->stretch_count++] = (hp_od_stretch){
                section, from, to, HP_XML_NEW(reader->file, int, section->lane_count)};
            from = to;
        }
        section->stretch_count = road->stretch_count - section->first_stretch;
    }
}

static void read_sections(hp_od *reader, hp_od_road *road, bool left_hand) {
    const hp_xml *lanes = hp_xml_need(reader->file, road->element, "lanes");
    hp_xml_need(reader->file, lanes, "laneSection");
    road->lane_offset = hp_od_read_profile(reader, lanes, "laneOffset", "s", 0);
    hp_xml_index all = hp_xml_sort_by(reader->file, lanes, "laneSection", "s");
    road->sections = HP_XML_NEW(reader->file, hp_od_section, all.count);
    for (int i = 0; i < all.count && hp_od_is_ok(reader); i++) {
        hp_od_section *section = &road->sections[road->section_count++];
        double end = i + 1 < all.count ? all.entries[i + 1].key : road->length;
        *section = (hp_od_section){.element = all.entries[i].element,
                                   .s = hp_clamp(all.entries[i].key, 0, road->length),
                                   .end = hp_clamp(end, 0, road->length)};
        read_section(reader, section, i > 0 ? section - 1 : NULL, left_hand);
    }
}

/* Seen from above, a banked road is narrower. Its lanes keep the width that a vehicle has on it. */
static void note_banking(hp_od *reader, const hp_xml *road) {
    const double noticeable = 0.1; /* rad: 2 cm across a lane */
    HP_XML_EACH (record, hp_xml_child(road, "lateralProfile"), "superelevation")
        if (fabs(hp_xml_number_or(reader->file, record, "a", 0)) > noticeable)
            hp_scenario_ignore(reader->scenario, record->line,
                               "steep banking (roads are laid flat)");
}

static double heading_change(const hp_od_road *road) {
    enum { STEPS = 8 };
    double change = 0;
    hp_point before = hp_od_reference_at(road, 0).axis;
    for (int i = 1; i <= STEPS; i++) {
        hp_point now = hp_od_reference_at(road, road->length * i / STEPS).axis;
        change += atan2(hp_cross(before, now), hp_dot(before, now));
        before = now;
    }
    return change;
}

static void read_road(hp_od *reader, const hp_xml *element, hp_od_road *road, bool left_hand) {
    *road = (hp_od_road){
        .element = element,
        .id = hp_xml_attribute(element, "id"),
        .junction = hp_look_up(reader->junction_names, hp_xml_attribute(element, "junction")),
        .length = hp_xml_number_attribute(reader->file, element, "length")};
    if (!*road->id) hp_xml_fail(reader->file, element, "lacks the attribute", "id");
    if (road->length < 0 || road->length > HP_LONGEST_ROAD)
        hp_xml_fail(reader->file, element, "needs a length from 0 to the limit of", "1000 km");
    hp_od_read_plan_view(reader, road);
    road->elevation =
        hp_od_read_profile(reader, hp_xml_child(element, "elevationProfile"), "elevation", "s", 0);
    note_banking(reader, element);
    read_sections(reader, road, left_hand);
    if (!hp_od_is_ok(reader)) return;
    if (road->junction >= 0) road->heading_change = heading_change(road);
    cut_into_stretches(reader, road);
}

void hp_od_read_roads(hp_od *reader) {
    const hp_xml *root = reader->file->root;
    reader->junction_names = hp_xml_names(reader->file, root, "junction", "id");
    reader->road_names = hp_xml_names(reader->file, root, "road", "id");
    reader->roads = HP_XML_NEW(reader->file, hp_od_road, reader->road_names.count);
    int left_hand_roads = 0;
    HP_XML_EACH (element, root, "road") {
        if (!hp_od_is_ok(reader)) return;
        const char *id = hp_xml_attribute(element, "id");
        if (hp_look_up(reader->road_names, id) != reader->road_count)
            hp_xml_fail(reader->file, element, "has the same id as a later one:", id);
        bool left_hand = strcmp(hp_xml_attribute(element, "rule"), "LHT") == 0;
        left_hand_roads += left_hand;
        read_road(reader, element, &reader->roads[reader->road_count++], left_hand);
    }
    reader->scenario->map.left_hand_traffic = 2 * left_hand_roads > reader->road_count;
}
