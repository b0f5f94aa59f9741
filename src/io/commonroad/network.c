/* Lanelets and traffic lights. */
#include <string.h>

#include "io/commonroad/parts.h"
#include "io/text.h"

static int find(hp_cr *reader, hp_xml_index among, const hp_xml *reference) {
    return hp_xml_find(among, hp_xml_number_attribute(reader->file, reference, "ref"));
}

/* A map cut out of a larger one may name signs and lights that were left behind. */
int hp_cr_find_or_warn(hp_cr *reader, hp_xml_index among, const hp_xml *reference) {
    int index = find(reader, among, reference);
    if (index < 0) hp_cr_warn(reader, reference, "names a sign or light that is not in the file");
    return index;
}

int hp_cr_lanelet(hp_cr *reader, const hp_xml *reference) {
    int index = find(reader, reader->lanelets, reference);
    if (index < 0)
        hp_xml_fail(reader->file, reference,
                    "names something that is not in the file:", hp_xml_attribute(reference, "ref"));
    return hp_maxi(index, 0);
}

static void add_lights(hp_cr *reader, const hp_xml *parent, int *lights, int *count) {
    HP_XML_EACH (reference, parent, "trafficLightRef") {
        int light = hp_cr_find_or_warn(reader, reader->lights, reference);
        for (int i = 0; i < *count; i++)
            if (lights[i] == light) light = -1;
        if (light >= 0) lights[(*count)++] = light;
    }
}

static void read_references(hp_cr *reader, const hp_xml *element, hp_lanelet *lanelet) {
    const hp_xml *stop = hp_xml_child(element, "stopLine");
    int *successors = HP_CR_NEW(reader, int, hp_xml_count(element, "successor"));
    int *lights =
        HP_CR_NEW(reader, int,
                  hp_xml_count(element, "trafficLightRef") + hp_xml_count(stop, "trafficLightRef"));
    if (!successors || !lights) return;
    HP_XML_EACH (reference, element, "successor") {
        successors[lanelet->successor_count++] = hp_cr_lanelet(reader, reference);
    }
    add_lights(reader, element, lights, &lanelet->light_count);
    add_lights(reader, stop, lights, &lanelet->light_count);
    lanelet->successors = successors;
    lanelet->lights = lights;
}

static const hp_point *read_bound(hp_cr *reader, const hp_xml *lanelet, const char *name,
                                  int *count) {
    const hp_xml *bound = hp_xml_need(reader->file, lanelet, name);
    hp_point *points = HP_CR_NEW(reader, hp_point, hp_xml_count(bound, "point"));
    *count = 0;
    HP_XML_EACH (point, points ? bound : NULL, "point")
        points[(*count)++] = hp_cr_point(reader, point);
    if (*count < 2) hp_xml_fail(reader->file, bound, "needs two of", "point");
    return points;
}

static hp_neighbor read_neighbor(hp_cr *reader, const hp_xml *adjacent) {
    if (!adjacent) return (hp_neighbor){HP_NEIGHBOR_NONE, 0};
    return (hp_neighbor){strcmp(hp_xml_attribute(adjacent, "drivingDir"), "same") == 0
                             ? HP_NEIGHBOR_SAME
                             : HP_NEIGHBOR_OPPOSITE,
                         hp_cr_lanelet(reader, adjacent)};
}

static hp_lanelet read_lanelet(hp_cr *reader, const hp_xml *element, hp_lanelet_rules *rules) {
    hp_lanelet lanelet = {.id = (int64_t)hp_cr_id(reader->file, element)};
    int right_count = 0;
    lanelet.left = read_bound(reader, element, "leftBound", &lanelet.point_count);
    lanelet.right = read_bound(reader, element, "rightBound", &right_count);
    if (right_count != lanelet.point_count)
        hp_xml_fail(reader->file, element, "needs as many points in leftBound as in", "rightBound");
    read_references(reader, element, &lanelet);
    lanelet.left_neighbor = read_neighbor(reader, hp_xml_child(element, "adjacentLeft"));
    lanelet.right_neighbor = read_neighbor(reader, hp_xml_child(element, "adjacentRight"));
    hp_cr_read_rules(reader, element, &lanelet, rules);
    const hp_xml *stop = hp_xml_child(element, "stopLine");
    lanelet.has_stop_line = hp_xml_count(stop, "point") == 2;
    if (lanelet.has_stop_line) {
        const hp_xml *first = hp_xml_child(stop, "point");
        lanelet.stop_line = (hp_segment){hp_cr_point(reader, first),
                                         hp_cr_point(reader, hp_xml_seek(first->next, "point"))};
    } else if (stop && reader->file->status == HP_OK && lanelet.left && lanelet.right) {
        lanelet.has_stop_line = true; /* with no points, it is at the lanelet's end */
        lanelet.stop_line =
            (hp_segment){lanelet.left[right_count - 1], lanelet.right[right_count - 1]};
    }
    return lanelet;
}

static hp_light read_light(hp_cr *reader, const hp_xml *element) {
    double step = reader->scenario->commonroad.time_step;
    const hp_xml *active = hp_xml_child(element, "active");
    bool off = active && hp_word_index(active->text, "false False FALSE 0") >= 0;
    const hp_xml *cycle = off ? NULL : hp_xml_child(element, "cycle");
    hp_light_phase *phases = HP_CR_NEW(reader, hp_light_phase, hp_xml_count(cycle, "cycleElement"));
    hp_light light = {
        .phases = phases,
        .name = hp_scenario_text(reader->scenario, "%s", hp_xml_attribute(element, "id")),
        .offset = step * hp_xml_number(reader->file, hp_xml_child(cycle, "timeOffset"))};
    HP_XML_EACH (part, phases ? cycle : NULL, "cycleElement") {
        hp_light_phase *phase = &phases[light.phase_count++];
        phase->duration = step * hp_cr_number(reader, part, "duration");
        const hp_xml *name = hp_xml_child(part, "color");
        int color = hp_word_index(name ? name->text : "", "inactive green yellow red redYellow");
        if (color < 0) hp_cr_warn(reader, part, "has a colour that is not known");
        phase->color = (hp_light_color)hp_maxi(color, HP_LIGHT_OFF);
    }
    const hp_xml *direction = hp_xml_child(element, "direction");
    if (direction)
        light.turns =
            (strstr(direction->text, "left") ? HP_TURN_LEFT : 0) |
            (strstr(direction->text, "traight") ? HP_TURN_STRAIGHT : 0) |
            (strstr(direction->text, "right") || strstr(direction->text, "Right") ? HP_TURN_RIGHT
                                                                                  : 0);
    const hp_xml *point = hp_xml_child(hp_xml_child(element, "position"), "point");
    if (point) light.position = hp_cr_point(reader, point);
    return light;
}

static hp_xml_index index_by_id(hp_cr *reader, const char *kind) {
    hp_xml_index index = hp_xml_sort(reader->file, reader->file->root, kind, hp_cr_id);
    for (int i = 1; i < index.count; i++)
        if (index.entries[i].key == index.entries[i - 1].key)
            hp_cr_warn(reader, index.entries[i].element, "has the id of an earlier one");
    return index;
}

void hp_cr_read_network(hp_cr *reader) {
    hp_map_def *map = &reader->scenario->map;
    reader->lanelets = index_by_id(reader, "lanelet");
    reader->signs = index_by_id(reader, "trafficSign");
    reader->lights = index_by_id(reader, "trafficLight");
    hp_lanelet *lanelets = HP_CR_NEW(reader, hp_lanelet, reader->lanelets.count);
    hp_light *lights = HP_CR_NEW(reader, hp_light, reader->lights.count);
    hp_lanelet_rules *rules = HP_CR_NEW(reader, hp_lanelet_rules, reader->lanelets.count);
    if (!lanelets || !lights || !rules) return;
    for (int i = 0; i < reader->lanelets.count; i++)
        lanelets[map->lanelet_count++] =
            read_lanelet(reader, reader->lanelets.entries[i].element, &rules[i]);
    hp_cr_read_intersections(reader, rules);
    for (int i = 0; i < reader->lights.count; i++)
        lights[map->light_count++] = read_light(reader, reader->lights.entries[i].element);
    map->lanelets = reader->network = lanelets;
    map->lights = lights;
}
