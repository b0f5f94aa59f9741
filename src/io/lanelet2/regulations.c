/* Regulatory elements: lights, signs, speed limits, right of way and all-way stops. */
#include <stdio.h>
#include <string.h>

#include "io/lanelet2/parts.h"
#include "io/road_signs.h"
#include "io/text.h"

typedef struct regulation {
    hp_ll *reader;
    const hp_xml *element;
    int relation;
    hp_light *lights;
    int *light_of; /* for each relation, 1 more than the index of its light, or 0 */
} regulation;

/* ---- Stop lines ---- */

/* Where a line comes nearest to a lanelet's centre line. */
typedef struct meeting {
    int lanelet;
    double distance, along; /* m */
    hp_segment line;
} meeting;

static meeting meet(const hp_ll *reader, int index, hp_segment line) {
    const hp_lanelet *lanelet = &reader->lanelets[index];
    meeting nearest = {index, INFINITY, 0, line};
    double along = 0;
    for (int i = 1; i < lanelet->point_count; i++) {
        hp_point from = hp_between(lanelet->left[i - 1], lanelet->right[i - 1], 0.5);
        hp_point span = hp_sub(hp_between(lanelet->left[i], lanelet->right[i], 0.5), from);
        double fraction = hp_segment_fraction((hp_segment){from, hp_add(from, span)}, line.from);
        if (hp_norm(span) > 0 && hp_line_meets_segment(from, span, line, &fraction))
            fraction = hp_clamp(fraction, 0, 1);
        double distance = hp_segment_point_distance(line, hp_moved(from, span, fraction));
        if (distance < nearest.distance)
            nearest = (meeting){index, distance, along + fraction * hp_norm(span), line};
        along += hp_norm(span);
    }
    return nearest;
}

/* The element's line that is nearest to a lanelet; with none, its distance is infinite. */
static meeting nearest_line(const regulation *rule, int index) {
    meeting nearest = {.lanelet = index, .distance = INFINITY};
    HP_LL_EACH (member, rule->element, "ref_line") {
        hp_ll_line line = hp_ll_read_line(rule->reader, member);
        if (line.count < 2) continue;
        meeting found = meet(rule->reader, index,
                             (hp_segment){hp_ll_point(rule->reader, &line, 0),
                                          hp_ll_point(rule->reader, &line, line.count - 1)});
        if (found.distance < nearest.distance) nearest = found;
    }
    return nearest;
}

/* The lanelets on which traffic for one lanelet waits. */
enum { MOST_APPROACHES = 8 };
typedef struct approaches {
    int lanelets[MOST_APPROACHES];
    int count;
} approaches;

/* Autoware puts a rule on the lanelet through a junction, with its line at or before that one's
 * start. Lanelet2's own maps put it on the approach. */
// NOLINTNEXTLINE(misc-no-recursion): at most `depth` deep
static void find_approaches(const regulation *rule, meeting at, int depth, approaches *found) {
    const double at_the_start = 1; /* m */
    hp_ll *reader = rule->reader;
    const hp_ll_lanelet *source = &reader->sources[at.lanelet];
    bool has_line = isfinite(at.distance);
    bool before = has_line ? at.along < at_the_start : reader->rules[at.lanelet].turn != 0;
    int earlier = found->count;
    for (int i = 0; before && depth > 0 && i < source->predecessor_count; i++) {
        int index = source->predecessors[i];
        meeting next = has_line ? meet(reader, index, at.line)
                                : (meeting){.lanelet = index, .distance = INFINITY};
        if (next.distance <= at.distance + at_the_start)
            find_approaches(rule, next, has_line ? depth - 1 : 0, found);
    }
    if (found->count > earlier || found->count == MOST_APPROACHES) return;
    found->lanelets[found->count++] = at.lanelet;
    if (!has_line) return;
    reader->lanelets[at.lanelet].has_stop_line = true;
    reader->lanelets[at.lanelet].stop_line = at.line;
}

/* Also gives those lanelets their stop line. */
static approaches place_stop(const regulation *rule, int index) {
    enum { MOST_LANELETS_BACK = 4 };
    approaches found = {0};
    find_approaches(rule, nearest_line(rule, index), MOST_LANELETS_BACK, &found);
    return found;
}

static void set_priority(hp_ll *reader, approaches where, hp_priority priority) {
    for (int i = 0; i < where.count; i++)
        hp_apply_sign(&(hp_sign){.effect = HP_SIGN_PRIORITY, .value = (int)priority}, 0, NULL,
                      &reader->rules[where.lanelets[i]]);
}

/* ---- Lights and signs ---- */

static void add_light(const regulation *rule, int index) {
    hp_ll *reader = rule->reader;
    int *number = &rule->light_of[rule->relation];
    bool is_new = *number == 0;
    if (is_new) *number = ++reader->scenario->map.light_count;
    hp_light *light = &rule->lights[*number - 1];
    if (is_new) {
        const hp_xml *lamp = hp_ll_member(rule->element->first, "refers");
        hp_ll_line line = lamp ? hp_ll_read_line(reader, lamp) : reader->sources[index].right;
        light->name =
            hp_scenario_text(reader->scenario, "%s", hp_xml_attribute(rule->element, "id"));
        if (line.count > 0) light->position = hp_ll_point(reader, &line, line.count - 1);
    }
    approaches where = place_stop(rule, index);
    /* Moved to the approach, it still governs only the turns that it was put on. */
    int turn = where.lanelets[0] == index ? 0 : reader->rules[index].turn;
    light->turns = turn && (is_new || light->turns) ? light->turns | turn : 0;
    for (int i = 0; i < where.count; i++) {
        hp_lanelet *approach = &reader->lanelets[where.lanelets[i]];
        hp_add_index(&reader->scenario->arena, &approach->lights, &approach->light_count,
                     *number - 1);
    }
}

/* A sign's code comes after its country, as in de206, de274-60, de274_1 or usR1-1. */
static const hp_sign *sign_named(const char *name, double *speed) {
    *speed = 0;
    if (strcmp(name, "stop_sign") == 0) return hp_find_sign("206");
    if (hp_parse_speed(name, HP_KM_PER_HOUR, speed)) return hp_find_sign("274");
    char code[32];
    snprintf(code, sizeof code, "%.31s", strlen(name) > 2 ? name + 2 : "");
    for (char *c = code; (c = strchr(c, '_'));) *c = '.';
    char *number = strrchr(code, '-');
    if (hp_find_sign(code) || !number) return hp_find_sign(code);
    *number = '\0';
    hp_parse_speed(number + 1, strncmp(name, "us", 2) == 0 ? HP_MILE_PER_HOUR : HP_KM_PER_HOUR,
                   speed);
    return hp_find_sign(code);
}

static const char *sign_name(const regulation *rule) {
    const hp_xml *member = hp_ll_member(rule->element->first, "refers");
    const char *given = hp_ll_tag(rule->element, "sign_type");
    return *given || !member ? given
                             : hp_ll_tag(hp_ll_read_line(rule->reader, member).element, "subtype");
}

static void add_sign(const regulation *rule, int index) {
    hp_ll *reader = rule->reader;
    const char *name = sign_name(rule);
    double speed = 0;
    const hp_sign *sign = sign_named(name, &speed);
    bool is_limit = sign && sign->effect == HP_SIGN_SPEED_LIMIT;
    if (!sign || (is_limit && speed == 0 && sign->speed == 0)) {
        hp_scenario_ignore(reader->scenario, rule->element->line, "sign '%.40s'", name);
    } else if (sign->effect == HP_SIGN_PRIORITY) {
        set_priority(reader, place_stop(rule, index), (hp_priority)sign->value);
    } else {
        if (is_limit) reader->lanelets[index].speed_limit = 0; /* it overrules the tags */
        hp_apply_sign(sign, speed, &reader->lanelets[index], &reader->rules[index]);
    }
}

/* ---- Right of way ---- */

static int lanelet_named(const hp_ll *reader, const hp_xml *member) {
    int relation = hp_look_up(reader->relations.names, hp_xml_attribute(member, "ref"));
    return relation < 0 ? -1 : reader->lanelet_of[relation];
}

/* A lanelet, and after an approach, its ways through the junction too. -1 past the last. */
static int conflicting_lanelet(const hp_ll *reader, int index, int i) {
    const hp_lanelet *lanelet = &reader->lanelets[index];
    if (i == 0) return index;
    return reader->rules[index].turn == 0 && i <= lanelet->successor_count
               ? lanelet->successors[i - 1]
               : -1;
}

static void give_way(hp_ll *reader, int minor, int major) {
    for (int i = 0, from; (from = conflicting_lanelet(reader, minor, i)) >= 0; i++)
        for (int k = 0, to; (to = conflicting_lanelet(reader, major, k)) >= 0; k++)
            if (from != to)
                hp_add_index(&reader->scenario->arena, &reader->rules[from].yields_to,
                             &reader->rules[from].yield_count, to);
}

static void read_right_of_way(const regulation *rule) {
    hp_ll *reader = rule->reader;
    double speed = 0;
    const hp_sign *sign = sign_named(sign_name(rule), &speed);
    bool stops = sign && sign->effect == HP_SIGN_PRIORITY && sign->value == HP_PRIORITY_STOP;
    bool has_line = hp_ll_member(rule->element->first, "ref_line");
    HP_LL_EACH (yielding, rule->element, "yield") {
        int minor = lanelet_named(reader, yielding);
        /* Autoware makes one turn give way, which says nothing of the others from its approach. */
        if (minor >= 0 && (has_line || reader->rules[minor].turn == 0))
            set_priority(reader, place_stop(rule, minor),
                         stops ? HP_PRIORITY_STOP : HP_PRIORITY_GIVE_WAY);
        HP_LL_EACH (first, rule->element, "right_of_way") {
            int major = lanelet_named(reader, first);
            if (minor >= 0 && major >= 0) give_way(reader, minor, major);
        }
    }
}

static void read_all_way_stop(const regulation *rule) {
    HP_LL_EACH (member, rule->element, "yield") {
        int index = lanelet_named(rule->reader, member);
        if (index >= 0)
            set_priority(rule->reader, place_stop(rule, index), HP_PRIORITY_ALL_WAY_STOP);
    }
}

/* ---- All of them ---- */

/* Those that name their own lanelets. A crosswalk's rule follows from its lanelet alone. */
static void read_element(const regulation *rule) {
    const char *subtype = hp_ll_tag(rule->element, "subtype");
    if (strcmp(subtype, "right_of_way") == 0) {
        read_right_of_way(rule);
    } else if (strcmp(subtype, "all_way_stop") == 0) {
        read_all_way_stop(rule);
    } else if (strcmp(subtype, "roundabout") == 0) {
        HP_LL_EACH (member, rule->element, "internal") {
            int index = lanelet_named(rule->reader, member);
            if (index >= 0) rule->reader->rules[index].roundabout = true;
        }
    } else if (hp_word_index(subtype, "traffic_light traffic_sign speed_limit crosswalk") < 0) {
        hp_scenario_ignore(rule->reader->scenario, rule->element->line, "rule '%.40s'", subtype);
    }
}

/* Those that a lanelet names. */
static void read_member(regulation *rule, const hp_xml *member, int index) {
    hp_ll *reader = rule->reader;
    rule->relation = hp_look_up(reader->relations.names, hp_xml_attribute(member, "ref"));
    if (rule->relation < 0 || reader->lanelet_of[rule->relation] >= 0) {
        hp_scenario_ignore(reader->scenario, member->line, "a rule that is not in the file");
        return;
    }
    rule->element = reader->relations.elements[rule->relation];
    const char *subtype = hp_ll_tag(rule->element, "subtype");
    if (strcmp(subtype, "traffic_light") == 0) add_light(rule, index);
    if (hp_word_index(subtype, "traffic_sign speed_limit") >= 0) add_sign(rule, index);
}

void hp_ll_read_regulations(hp_ll *reader) {
    int count = reader->relations.names.count;
    regulation rule = {
        .reader = reader,
        .lights = HP_NEW(&reader->scenario->arena, hp_light, count - reader->lanelet_count),
        .light_of = HP_XML_NEW(reader->file, int, count)};
    if (!rule.lights || !rule.light_of) return;
    reader->scenario->map.lights = rule.lights;
    for (int i = 0; i < reader->lanelet_count; i++)
        HP_LL_EACH (member, reader->sources[i].element, "regulatory_element")
            read_member(&rule, member, i);
    for (int i = 0; i < count; i++) {
        rule.element = reader->relations.elements[i];
        if (strcmp(hp_ll_tag(rule.element, "type"), "regulatory_element") == 0) read_element(&rule);
    }
}
