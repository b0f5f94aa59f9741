/* Traffic lights, stop lines and signs. The file gives no cycles, so its lights are off. */
#include <stdio.h>
#include <string.h>

#include "io/opendrive/parts.h"
#include "io/road_signs.h"
#include "io/text.h"

/* A light or a sign this near a junction ahead, or a stop line this near it, belongs to it, m. */
static const double near = 40;

typedef enum signal_kind { IRRELEVANT, UNKNOWN, LIGHT, STOP_LINE, SIGN } signal_kind;

/* A <signal> or a <signalReference>, on one road. */
typedef struct placement {
    const hp_xml *element, *signal;
    int index; /* of the signal */
    signal_kind kind;
    const hp_sign *sign;
    double s;
} placement;

void hp_od_index_signals(hp_od *reader) {
    int count = 0;
    HP_XML_EACH (road, reader->file->root, "road")
        count += hp_xml_count(hp_xml_child(road, "signals"), "signal");
    reader->signals = HP_XML_NEW(reader->file, const hp_xml *, count);
    hp_name_table *names = &reader->signal_names;
    names->entries = HP_XML_NEW(reader->file, hp_named_index, count);
    if (!hp_od_is_ok(reader)) return;
    HP_XML_EACH (road, reader->file->root, "road")
        HP_XML_EACH (signal, hp_xml_child(road, "signals"), "signal") {
            reader->signals[names->count] = signal;
            names->entries[names->count] =
                (hp_named_index){hp_xml_attribute(signal, "id"), names->count};
            names->count++;
        }
    hp_sort_names(*names);
}

/* Bare numbers are German signs, whose codes mean other things in some countries. */
static const hp_sign *sign_of(const hp_xml *signal) {
    const char *type = hp_xml_attribute(signal, "type");
    const char *country = hp_xml_attribute(signal, "country");
    bool german = !*country || hp_word_index(country, "OpenDRIVE DE DEU de deu Germany") >= 0;
    if (!german && hp_is_digit(*type)) return NULL;
    char code[64];
    snprintf(code, sizeof code, "%.30s-%.30s", type, hp_xml_attribute(signal, "subtype"));
    return hp_find_sign(code) ? hp_find_sign(code) : hp_find_sign(type);
}

static placement read_placement(hp_od *reader, const hp_xml *element) {
    placement made = {.element = element, .signal = element};
    if (hp_word_index(element->name, "signal signalReference") < 0) return made;
    made.index = hp_look_up(reader->signal_names, hp_xml_attribute(element, "id"));
    if (strcmp(element->name, "signal") != 0 && made.index >= 0)
        made.signal = reader->signals[made.index];
    made.s = hp_xml_number_attribute(reader->file, element, "s");
    made.sign = sign_of(made.signal);
    const char *type = hp_xml_attribute(made.signal, "type");
    bool for_walkers_or_cyclists = hp_word_index(type, "1000002 1000007 1000013") >= 0;
    if (hp_word_index(type,
                      "1000001 1000008 1000009 1000010 1000011 1000012 1000020 trafficLight") >= 0)
        made.kind = LIGHT;
    else if (hp_word_index(type, "294 341") >= 0)
        made.kind = STOP_LINE;
    else if (!for_walkers_or_cyclists)
        made.kind = made.sign ? SIGN : UNKNOWN;
    return made;
}

static bool holds_traffic(const placement *placed) {
    return placed->kind == LIGHT ||
           (placed->kind == SIGN && placed->sign->effect == HP_SIGN_PRIORITY);
}

static bool faces(const placement *placed, bool forwards) {
    return *hp_xml_attribute(placed->element, "orientation") != (forwards ? '-' : '+');
}

static bool applies_to(hp_od *reader, const placement *placed, const hp_od_lane *lane) {
    bool valid = !hp_xml_child(placed->element, "validity");
    HP_XML_EACH (validity, placed->element, "validity") {
        double from = hp_xml_number_attribute(reader->file, validity, "fromLane");
        double to = hp_xml_number_attribute(reader->file, validity, "toLane");
        valid |= lane->id >= hp_min(from, to) && lane->id <= hp_max(from, to);
    }
    return valid && faces(placed, lane->forwards);
}

/* At the nearest stop line; else at a light, or at the junction that a sign announces. */
static double waiting_place(hp_od *reader, const hp_od_road *road, const placement *placed,
                            bool forwards) {
    double exit = forwards ? road->length : 0;
    double place = placed->kind == SIGN && fabs(exit - placed->s) < near ? exit : placed->s;
    double least = near;
    HP_XML_EACH (signal, hp_xml_child(road->element, "signals"), "signal") {
        if (hp_word_index(hp_xml_attribute(signal, "type"), "294 341") < 0) continue;
        placement line = read_placement(reader, signal);
        if (!faces(&line, forwards) || fabs(line.s - placed->s) >= least) continue;
        least = fabs(line.s - placed->s);
        place = line.s;
    }
    return hp_clamp(place, 0, road->length);
}

double hp_od_signal_cut(hp_od *reader, const hp_od_road *road, const hp_xml *element) {
    placement placed = read_placement(reader, element);
    if (!holds_traffic(&placed)) return placed.kind == SIGN ? placed.s : -1;
    bool forwards = faces(&placed, true);
    double place = waiting_place(reader, road, &placed, forwards);
    return road->junction < 0 && (forwards ? road->length - place : place) > near ? place : -1;
}

static double speed_on(hp_od *reader, const hp_xml *signal) {
    const char *unit = hp_xml_attribute(signal, "unit");
    bool american = hp_lower(*hp_xml_attribute(signal, "type")) == 'r' &&
                    *hp_xml_attribute(signal, "country") == 'U';
    double factor = hp_speed_unit(unit) > 0 ? hp_speed_unit(unit)
                    : american              ? HP_MILE_PER_HOUR
                                            : HP_KM_PER_HOUR;
    double value = hp_xml_number_or(reader->file, signal, "value", 0);
    /* Since 2017, the German subtype is the speed. */
    if (value <= 0 &&
        (!hp_parse_number(hp_xml_attribute(signal, "subtype"), &value) || fmod(value, 10) != 0))
        return 0;
    return hp_max(value, 0) * factor;
}

static void hold(hp_od *reader, const placement *placed, int light, int index) {
    hp_lanelet *lanelet = &reader->lanelets[index];
    if (placed->kind == LIGHT)
        hp_add_index(&reader->scenario->arena, &lanelet->lights, &lanelet->light_count, light);
    else
        hp_apply_sign(placed->sign, 0, lanelet, &reader->rules[index]);
}

static void hold_predecessors(hp_od *reader, const placement *placed, int light, int index) {
    for (int i = 0; i < reader->lanelet_count; i++)
        for (int k = 0; k < reader->lanelets[i].successor_count; k++)
            if (reader->lanelets[i].successors[k] == index) hold(reader, placed, light, i);
}

/* What stands in a junction, or at the very start of a road, holds the traffic before it. */
static void hold_lane(hp_od *reader, const hp_od_road *road, const hp_od_stretch *stretch, int lane,
                      const placement *placed, int light) {
    const double slack = 0.51; /* by which a cut may have moved, m */
    bool forwards = stretch->section->lanes[lane].forwards;
    int index = stretch->lanelets[lane];
    double place = waiting_place(reader, road, placed, forwards);
    double entry = forwards ? 0 : road->length;
    if (road->junction >= 0 || fabs(place - entry) <= slack) {
        if (fabs((forwards ? stretch->s : stretch->end) - entry) < HP_OD_SHORTEST)
            hold_predecessors(reader, placed, light, index);
        return;
    }
    double before = place + (forwards ? -slack : slack);
    if (before < stretch->s || before >= stretch->end) return;
    hold(reader, placed, light, index);
    double offsets[HP_OD_MOST_LANES + 1];
    place = hp_clamp(place, stretch->s, stretch->end - HP_OD_JUST_BEFORE);
    hp_frame frame = hp_od_reference_at(road, place);
    hp_od_borders_at(road, stretch->section, place, offsets);
    reader->lanelets[index].has_stop_line = true;
    reader->lanelets[index].stop_line =
        (hp_segment){hp_from_frame(&frame, (hp_point){0, offsets[lane + forwards]}),
                     hp_from_frame(&frame, (hp_point){0, offsets[lane + !forwards]})};
}

/* A sign holds from its place to the end of its road, and overrules the road's own speed. */
static void sign_lane(hp_od *reader, const hp_od_stretch *stretch, int lane,
                      const placement *placed) {
    bool forwards = stretch->section->lanes[lane].forwards;
    if (((stretch->s + stretch->end) / 2 > placed->s) != forwards) return;
    int index = stretch->lanelets[lane];
    hp_sign_effect effect = placed->sign->effect;
    if (effect == HP_SIGN_SPEED_LIMIT || effect == HP_SIGN_END_OF_LIMIT)
        reader->lanelets[index].speed_limit = 0;
    hp_apply_sign(placed->sign, speed_on(reader, placed->signal), &reader->lanelets[index],
                  &reader->rules[index]);
}

static void apply(hp_od *reader, const hp_od_road *road, const placement *placed, bool forwards,
                  int light) {
    for (const hp_od_stretch *at = road->stretches; at < road->stretches + road->stretch_count;
         at++)
        for (int i = 0; i < at->section->lane_count; i++) {
            const hp_od_lane *lane = &at->section->lanes[i];
            if (at->lanelets[i] < 0 || reader->rules[at->lanelets[i]].kind > HP_LANE_CYCLE ||
                lane->forwards != forwards || !applies_to(reader, placed, lane))
                continue;
            if (holds_traffic(placed))
                hold_lane(reader, road, at, i, placed, light);
            else
                sign_lane(reader, at, i, placed);
        }
}

/* The subtype of a light gives its arrows. */
static int turns_of(const hp_xml *signal) {
    static const int turns[] = {HP_TURN_LEFT, HP_TURN_RIGHT, HP_TURN_STRAIGHT,
                                HP_TURN_STRAIGHT | HP_TURN_LEFT, HP_TURN_STRAIGHT | HP_TURN_RIGHT};
    int subtype = hp_word_index(hp_xml_attribute(signal, "subtype"), "10 20 30 40 50");
    bool has_arrows = hp_word_index(hp_xml_attribute(signal, "type"), "1000011 1000012") >= 0;
    return has_arrows && subtype >= 0 ? turns[subtype] : 0;
}

typedef struct light_list {
    hp_light *lights;
    int *of_signal; /* 1 more than the index of each signal's light, or 0 */
} light_list;

static int light_for(hp_od *reader, light_list *list, const hp_od_road *road,
                     const placement *placed) {
    if (placed->kind != LIGHT) return -1;
    int *number = &list->of_signal[placed->index];
    bool is_new = *number == 0;
    if (is_new) *number = ++reader->scenario->map.light_count;
    hp_light *light = &list->lights[*number - 1];
    if (is_new)
        *light = (hp_light){.name = hp_scenario_text(reader->scenario, "%s",
                                                     hp_xml_attribute(placed->signal, "id")),
                            .turns = turns_of(placed->signal)};
    hp_frame frame = hp_od_reference_at(road, hp_clamp(placed->s, 0, road->length));
    if (is_new || placed->element == placed->signal)
        light->position = hp_from_frame(
            &frame, (hp_point){0, hp_xml_number_or(reader->file, placed->element, "t", 0)});
    return *number - 1;
}

static bool is_obeyed(hp_od *reader, const placement *placed) {
    if (placed->kind != SIGN) return placed->kind != UNKNOWN;
    return placed->sign->effect != HP_SIGN_SPEED_LIMIT || placed->sign->speed > 0 ||
           speed_on(reader, placed->signal) > 0;
}

/* In the order in which each direction's traffic meets them, so that the later of two holds. */
static void read_road_signals(hp_od *reader, const hp_od_road *road, light_list *lights) {
    hp_xml_index all = hp_xml_sort_by(reader->file, hp_xml_child(road->element, "signals"),
                                      "signal signalReference", "s");
    for (int forwards = 0; forwards < 2; forwards++)
        for (int i = 0; i < all.count; i++) {
            placement placed =
                read_placement(reader, all.entries[forwards ? i : all.count - 1 - i].element);
            bool obeyed = is_obeyed(reader, &placed);
            if (obeyed && (placed.kind == LIGHT || placed.kind == SIGN))
                apply(reader, road, &placed, forwards, light_for(reader, lights, road, &placed));
            if (!obeyed && forwards)
                hp_scenario_ignore(reader->scenario, placed.element->line,
                                   "signal of type '%.20s', subtype '%.20s' and country '%.20s'",
                                   hp_xml_attribute(placed.signal, "type"),
                                   hp_xml_attribute(placed.signal, "subtype"),
                                   hp_xml_attribute(placed.signal, "country"));
        }
}

void hp_od_read_signals(hp_od *reader) {
    light_list list = {HP_NEW(&reader->scenario->arena, hp_light, reader->signal_names.count),
                       HP_XML_NEW(reader->file, int, reader->signal_names.count)};
    reader->scenario->map.lights = list.lights;
    for (int i = 0; i < reader->road_count && hp_od_is_ok(reader); i++)
        read_road_signals(reader, &reader->roads[i], &list);
}
