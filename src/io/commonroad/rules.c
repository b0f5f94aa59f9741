/* A lanelet's type, users, markings and signs, and the turns of intersections. */
#include <string.h>

#include "io/commonroad/parts.h"
#include "io/road_signs.h"
#include "io/text.h"
#include "world/map.h"

/* A double line is named from left to right, and binds by the half that is nearer. */
static hp_marking read_marking(hp_cr *reader, const hp_xml *bound, bool is_left) {
    const hp_xml *marking = hp_xml_child(bound, "lineMarking");
    const char *name = marking ? marking->text : "unknown";
    if (hp_word_index(name, "solid solid_solid broad_solid") >= 0) return HP_MARKING_SOLID;
    if (hp_word_index(name, "dashed dashed_dashed broad_dashed") >= 0) return HP_MARKING_DASHED;
    if (hp_word_index(name, "no_marking lowered_curb") >= 0) return HP_MARKING_NONE;
    if (strcmp(name, "curb") == 0) return HP_MARKING_KERB;
    int solid_half = hp_word_index(name, "solid_dashed dashed_solid");
    if (solid_half >= 0) return solid_half == is_left ? HP_MARKING_SOLID : HP_MARKING_DASHED;
    if (strcmp(name, "unknown") != 0)
        hp_scenario_ignore(reader->scenario, marking->line, "marking '%.40s'", name);
    return HP_MARKING_UNKNOWN;
}

/* Of several types, the first in this table holds. */
static hp_lane_kind read_kind(hp_cr *reader, const hp_xml *lanelet) {
    static const struct {
        const char *types;
        hp_lane_kind kind;
    } kinds[] = {{"crosswalk", HP_LANE_CROSSING},
                 {"sidewalk", HP_LANE_PAVEMENT},
                 {"bicycleLane", HP_LANE_CYCLE},
                 {"busLane busStop", HP_LANE_BUS},
                 {"shoulder", HP_LANE_SHOULDER},
                 {"parking", HP_LANE_PARKING},
                 {"restricted restricted_area border", HP_LANE_RESTRICTED},
                 {"urban country highway interstate driveWay mainCarriageWay accessRamp exitRamp "
                  "intersection unknown",
                  HP_LANE_ROAD}};
    int first = HP_COUNT(kinds) - 1;
    HP_XML_EACH (type, lanelet, "laneletType") {
        int at = 0;
        while (at < HP_COUNT(kinds) && hp_word_index(type->text, kinds[at].types) < 0) at++;
        if (at == HP_COUNT(kinds))
            hp_scenario_ignore(reader->scenario, type->line, "lanelet type '%.40s'", type->text);
        first = hp_mini(first, at);
    }
    return kinds[first].kind;
}

/* Converters put "vehicle" on lanelets of every type, so it opens only a road to all vehicles. */
static int read_users(hp_cr *reader, const hp_xml *lanelet, const char *name, hp_lane_kind kind) {
    int users = 0;
    HP_XML_EACH (user, lanelet, name) {
        int bit = hp_word_index(
            user->text, "car truck bus bicycle pedestrian motorcycle taxi priorityVehicle train");
        if (bit >= 0)
            users |= 1 << bit;
        else if (hp_xml_says(user, "vehicle"))
            users |= hp_usual_users(kind);
        else
            hp_scenario_ignore(reader->scenario, user->line, "user '%.40s'", user->text);
    }
    return users;
}

static void read_sign(hp_cr *reader, const hp_xml *element, hp_lanelet *lanelet,
                      hp_lanelet_rules *rules) {
    const hp_xml *code = hp_xml_child(element, "trafficSignID");
    const hp_xml *value = hp_xml_child(element, "additionalValue");
    const hp_sign *sign = hp_find_sign(code ? code->text : "");
    bool is_limit = sign && sign->effect == HP_SIGN_SPEED_LIMIT;
    double speed = 0;
    /* A town sign's value is the name of the town. */
    if (is_limit && value && !hp_parse_speed(value->text, 1, &speed) && sign->speed == 0)
        hp_xml_fail(reader->file, value, "needs a speed, in m/s or with kmh or mph, not",
                    value->text);
    if (!sign || (is_limit && speed == 0 && sign->speed == 0))
        hp_scenario_ignore(reader->scenario, element->line, "sign '%.40s'%s",
                           code ? code->text : "", sign ? " with no speed" : "");
    else
        hp_apply_sign(sign, speed, lanelet, rules);
}

static void read_signs(hp_cr *reader, const hp_xml *parent, hp_lanelet *lanelet,
                       hp_lanelet_rules *rules) {
    HP_XML_EACH (reference, parent, "trafficSignRef") {
        int sign = hp_cr_find_or_warn(reader, reader->signs, reference);
        HP_XML_EACH (element, sign < 0 ? NULL : reader->signs.entries[sign].element,
                     "trafficSignElement")
            read_sign(reader, element, lanelet, rules);
    }
}

void hp_cr_read_rules(hp_cr *reader, const hp_xml *element, hp_lanelet *lanelet,
                      hp_lanelet_rules *rules) {
    rules->left_marking = read_marking(reader, hp_xml_child(element, "leftBound"), true);
    rules->right_marking = read_marking(reader, hp_xml_child(element, "rightBound"), false);
    rules->kind = read_kind(reader, element);
    int both_ways = read_users(reader, element, "userBidirectional", rules->kind);
    rules->users = both_ways | read_users(reader, element, "userOneWay", rules->kind);
    rules->two_way = both_ways & (rules->users & HP_USER_CAR ? HP_USER_CAR : HP_MOTOR_VEHICLES);
    if (rules->kind == HP_LANE_ROAD && rules->users == HP_USER_PEDESTRIAN)
        rules->kind = HP_LANE_PAVEMENT;
    lanelet->speed_limit = hp_xml_number(reader->file, hp_xml_child(element, "speedLimit"));
    read_signs(reader, element, lanelet, rules);
    read_signs(reader, hp_xml_child(element, "stopLine"), lanelet, rules);
    lanelet->rules = rules;
}

/* A map cut out of a larger one may keep references to lanelets that are gone. */
static hp_lanelet_rules *rules_at(hp_cr *reader, hp_lanelet_rules *rules, const hp_xml *reference) {
    int index =
        hp_xml_find(reader->lanelets, hp_xml_number_attribute(reader->file, reference, "ref"));
    return index >= 0 ? &rules[index] : NULL;
}

static void read_incoming(hp_cr *reader, const hp_xml *incoming, hp_lanelet_rules *rules) {
    for (const hp_xml *child = incoming->first; child; child = child->next) {
        int name = hp_word_index(child->name, "successorsLeft successorsStraight successorsRight "
                                              "outgoingLeft outgoingStraight outgoingRight");
        hp_lanelet_rules *through = name >= 0 ? rules_at(reader, rules, child) : NULL;
        if (through) through->turn = 1 << name % 3;
    }
}

void hp_cr_read_intersections(hp_cr *reader, hp_lanelet_rules *rules) {
    HP_XML_EACH (intersection, reader->file->root, "intersection") {
        HP_XML_EACH (incoming, intersection, "incoming") read_incoming(reader, incoming, rules);
        HP_XML_EACH (crossing, intersection, "crossing")
            HP_XML_EACH (reference, crossing, "crossingLanelet") {
                hp_lanelet_rules *across = rules_at(reader, rules, reference);
                if (across && !(across->users & HP_USER_CAR)) across->kind = HP_LANE_CROSSING;
            }
    }
}
