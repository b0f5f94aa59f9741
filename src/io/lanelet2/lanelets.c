/* A lanelet's tags: its kind, who may use it and which way, its speed and its markings. */
#include <stdlib.h>
#include <string.h>

#include "io/lanelet2/parts.h"
#include "io/road_signs.h"
#include "io/text.h"
#include "world/map.h"

static void read_subtype(hp_ll *reader, const hp_xml *element, hp_lanelet_rules *rules) {
    static const struct {
        const char *subtypes;
        hp_lane_kind kind;
        int users;
    } table[] = {
        {"road exit", HP_LANE_ROAD, 0},
        {"highway", HP_LANE_ROAD, HP_MOTOR_VEHICLES},
        {"play_street", HP_LANE_ROAD, HP_MOTOR_VEHICLES | HP_USER_BICYCLE | HP_USER_PEDESTRIAN},
        {"bus_lane", HP_LANE_BUS, HP_USER_BUS | HP_USER_TAXI | HP_USER_EMERGENCY},
        {"bicycle_lane", HP_LANE_CYCLE, 0},
        {"shared_walkway", HP_LANE_PAVEMENT, HP_USER_BICYCLE | HP_USER_PEDESTRIAN},
        {"walkway stairs pedestrian_lane", HP_LANE_PAVEMENT, 0},
        {"crosswalk", HP_LANE_CROSSING, 0},
        {"emergency_lane road_shoulder", HP_LANE_SHOULDER, 0},
        {"rail", HP_LANE_RESTRICTED, HP_USER_TRAM}};
    const char *subtype = hp_ll_tag(element, "subtype");
    int at = 0;
    while (*subtype && at < HP_COUNT(table) && hp_word_index(subtype, table[at].subtypes) < 0) at++;
    if (at == HP_COUNT(table))
        hp_scenario_ignore(reader->scenario, element->line,
                           "lanelet subtype '%.40s' (taken as closed)", subtype);
    rules->kind = at < HP_COUNT(table) ? table[at].kind : HP_LANE_RESTRICTED;
    rules->users = at < HP_COUNT(table) ? table[at].users : 0;
}

/* Participant tags replace those of the subtype altogether. A later row refines an earlier one. */
static void read_participants(const hp_xml *element, hp_lanelet_rules *rules) {
    static const struct {
        const char *key;
        int users;
    } table[] = {{"participant:vehicle", HP_MOTOR_VEHICLES},
                 {"participant:vehicle:car", HP_USER_CAR},
                 {"participant:vehicle:truck", HP_USER_TRUCK},
                 {"participant:vehicle:bus", HP_USER_BUS},
                 {"participant:vehicle:motorcycle", HP_USER_MOTORCYCLE},
                 {"participant:vehicle:taxi", HP_USER_TAXI},
                 {"participant:vehicle:emergency", HP_USER_EMERGENCY},
                 {"participant:bicycle", HP_USER_BICYCLE},
                 {"participant:pedestrian", HP_USER_PEDESTRIAN}};
    bool tagged = false;
    int users = 0;
    for (int i = 0; i < HP_COUNT(table); i++) {
        int allowed = hp_ll_flag(element, table[i].key);
        tagged |= allowed >= 0;
        if (allowed >= 0) users = allowed ? users | table[i].users : users & ~table[i].users;
    }
    if (!tagged) return;
    bool on_foot = rules->kind == HP_LANE_PAVEMENT || rules->kind == HP_LANE_CROSSING;
    rules->users = on_foot ? users & ~HP_MOTOR_VEHICLES : users;
    if (users == 0 && !on_foot) rules->kind = HP_LANE_RESTRICTED;
}

/* Without a tag, the limits are those that Lanelet2 has for Germany, its only set of rules. */
static double read_speed_limit(hp_ll *reader, const hp_xml *element) {
    const char *tag = hp_ll_tag(element, "speed_limit");
    if (!*tag) tag = hp_ll_tag(element, "speed_limit:vehicle");
    double speed = 0;
    if (*tag && !hp_parse_speed(tag, HP_KM_PER_HOUR, &speed))
        hp_xml_fail(reader->file, element, "needs a speed_limit in km/h or with its unit, not",
                    tag);
    if (*tag) return speed;
    const char *subtype = hp_ll_tag(element, "subtype");
    if (strcmp(subtype, "play_street") == 0) return 7 * HP_KM_PER_HOUR;
    if (strcmp(subtype, "highway") == 0) return 130 * HP_KM_PER_HOUR;
    return (strcmp(hp_ll_tag(element, "location"), "nonurban") == 0 ? 100 : 50) * HP_KM_PER_HOUR;
}

/* Tags are as the way is drawn. A virtual line forbids a lane change, but not within a junction. */
static hp_marking read_marking(const hp_ll_line *bound, bool is_left, bool in_junction) {
    const hp_xml *way = bound->element;
    const char *type = hp_ll_tag(way, "type");
    const char *subtype = hp_ll_tag(way, "subtype");
    bool to_ways_left = is_left != bound->reversed;
    int may_change = hp_ll_flag(way, "lane_change");
    if (may_change < 0)
        may_change = hp_ll_flag(way, to_ways_left ? "lane_change:left" : "lane_change:right");
    if (may_change == 1) return HP_MARKING_DASHED;
    if (hp_word_index(type, "road_border guard_rail wall fence jersey_barrier") >= 0)
        return HP_MARKING_KERB;
    if (strcmp(type, "curbstone") == 0)
        return strcmp(subtype, "low") == 0 ? HP_MARKING_SOLID : HP_MARKING_KERB;
    if (may_change == 0) return HP_MARKING_SOLID;
    if (strcmp(type, "virtual") == 0) return in_junction ? HP_MARKING_NONE : HP_MARKING_SOLID;
    if (hp_word_index(type, "line_thin line_thick") < 0 || !*subtype) return HP_MARKING_UNKNOWN;
    bool dashed = strcmp(subtype, "dashed") == 0 ||
                  strcmp(subtype, to_ways_left ? "solid_dashed" : "dashed_solid") == 0;
    return dashed ? HP_MARKING_DASHED : HP_MARKING_SOLID;
}

static void read_lanelet(hp_ll *reader, const hp_xml *element, int index) {
    const hp_xml *left = hp_ll_member(element->first, "left");
    const hp_xml *right = hp_ll_member(element->first, "right");
    if (!left || !right) {
        hp_xml_fail(reader->file, element, "is a lanelet with no member whose role is",
                    left ? "right" : "left");
        return;
    }
    hp_ll_lanelet *source = &reader->sources[index];
    *source = (hp_ll_lanelet){.element = element, .left = hp_ll_read_line(reader, left)};
    source->right = hp_ll_read_line(reader, right);
    if (source->left.count + source->right.count < 3)
        hp_xml_fail(reader->file, element, "is a lanelet with no length, as each bound has one",
                    "nd");
    if (reader->file->status != HP_OK) return;
    const char *id = hp_xml_attribute(element, "id");
    hp_lanelet_rules *rules = &reader->rules[index];
    reader->lanelets[index] = (hp_lanelet){.id = strtoll(id, NULL, 10),
                                           .name = hp_scenario_text(reader->scenario, "%s", id),
                                           .speed_limit = read_speed_limit(reader, element),
                                           .rules = rules};
    hp_ll_make_bounds(reader, index);
    read_subtype(reader, element, rules);
    read_participants(element, rules);
    int one_way = hp_ll_flag(element, "one_way");
    if (one_way < 0) one_way = hp_ll_flag(element, "one_way:vehicle");
    rules->two_way =
        one_way == 0 && (rules->users ? rules->users : hp_usual_users(rules->kind)) & HP_USER_CAR;
    int turn = hp_word_index(hp_ll_tag(element, "turn_direction"), "left straight right");
    rules->turn = turn < 0 ? 0 : 1 << turn;
    rules->left_marking = read_marking(&source->left, true, turn >= 0);
    rules->right_marking = read_marking(&source->right, false, turn >= 0);
}

void hp_ll_read_lanelets(hp_ll *reader) {
    int count = reader->relations.names.count;
    reader->lanelet_of = HP_XML_NEW(reader->file, int, count);
    reader->sources = HP_XML_NEW(reader->file, hp_ll_lanelet, count);
    reader->lanelets = HP_NEW(&reader->scenario->arena, hp_lanelet, count);
    reader->rules = HP_NEW(&reader->scenario->arena, hp_lanelet_rules, count);
    for (int i = 0; i < count && reader->file->status == HP_OK && !reader->scenario->arena.failed;
         i++) {
        const hp_xml *element = reader->relations.elements[i];
        const char *type = hp_ll_tag(element, "type");
        reader->lanelet_of[i] = strcmp(type, "lanelet") == 0 ? reader->lanelet_count++ : -1;
        if (reader->lanelet_of[i] >= 0) read_lanelet(reader, element, reader->lanelet_of[i]);
        if (strcmp(type, "multipolygon") == 0 &&
            hp_word_index(hp_ll_tag(element, "subtype"), "parking freespace exit") >= 0)
            hp_scenario_ignore(reader->scenario, element->line,
                               "an area for %.20s (only lanelets are driven)",
                               hp_ll_tag(element, "subtype"));
    }
    if (reader->lanelet_count == 0)
        hp_xml_fail(reader->file, reader->file->root,
                    "may be OpenStreetMap's, but is no Lanelet2 map: it has no relation of type",
                    "lanelet");
}
