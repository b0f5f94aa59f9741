/* Pedestrian crossings. Other objects are scenery, but one that stands in a lane is named. */
#include <string.h>

#include "io/opendrive/parts.h"

static hp_point place_of(hp_od *reader, const hp_od_road *road, const hp_xml *element) {
    double s = hp_xml_number_attribute(reader->file, element, "s");
    hp_frame frame = hp_od_reference_at(road, hp_clamp(s, 0, road->length));
    return hp_from_frame(&frame,
                         (hp_point){0, hp_xml_number_attribute(reader->file, element, "t")});
}

/* The box around its outline, or else that of its length and width. */
static hp_box box_of(hp_od *reader, const hp_od_road *road, const hp_xml *object, double yaw) {
    hp_xml_file *file = reader->file;
    hp_frame frame = {place_of(reader, road, object), hp_direction(yaw)};
    const hp_xml *outlines = hp_xml_child(object, "outlines");
    const hp_xml *outline = hp_xml_child(outlines ? outlines : object, "outline");
    hp_point *corners = HP_XML_NEW(
        file, hp_point, hp_xml_count(outline, "cornerLocal") + hp_xml_count(outline, "cornerRoad"));
    int count = 0;
    HP_XML_EACH (corner, corners ? outline : NULL, "cornerRoad")
        corners[count++] = place_of(reader, road, corner);
    HP_XML_EACH (corner, corners ? outline : NULL, "cornerLocal") {
        double u = hp_xml_number_attribute(file, corner, "u");
        corners[count++] =
            hp_from_frame(&frame, (hp_point){u, hp_xml_number_attribute(file, corner, "v")});
    }
    if (count >= 3) return hp_box_around(&(hp_shape){.points = corners, .count = count}, 1, yaw);
    double length = hp_xml_number_or(file, object, "length", 0);
    return (hp_box){frame, length / 2, hp_xml_number_or(file, object, "width", 0) / 2};
}

static void add_crossing(hp_od *reader, const hp_od_road *road, const hp_xml *object, double s) {
    hp_point along = hp_od_reference_at(road, s).axis;
    hp_box box = box_of(reader, road, object,
                        hp_heading(along) + hp_xml_number_or(reader->file, object, "hdg", 0));
    if (fabs(hp_dot(box.frame.axis, along)) > fabs(hp_cross(box.frame.axis, along)))
        box = (hp_box){
            {box.frame.origin, hp_left_of(box.frame.axis)}, box.half_width, box.half_length};
    if (hp_min(box.half_length, box.half_width) <= 0) {
        hp_scenario_ignore(reader->scenario, object->line, "a crosswalk with no size");
        return;
    }
    hp_point corners[4];
    hp_box_corners(&box, corners);
    const hp_point bounds[] = {corners[1], corners[0], corners[2], corners[3]};
    const hp_point *kept = HP_COPY(&reader->scenario->arena, hp_point, bounds, 4);
    if (!kept) return;
    int index = reader->lanelet_count++;
    reader->rules[index] = (hp_lanelet_rules){.kind = HP_LANE_CROSSING};
    reader->lanelets[index] = (hp_lanelet){
        .id = index + 1,
        .name = hp_scenario_text(reader->scenario, "crosswalk %s", hp_xml_attribute(object, "id")),
        .left = kept,
        .right = kept + 2,
        .point_count = 2,
        .rules = &reader->rules[index]};
}

static bool stands_in_a_lane(hp_od *reader, const hp_od_road *road, const hp_xml *object,
                             double s) {
    const double flat = 0.1, overhead = 2.5; /* m */
    hp_xml_file *file = reader->file;
    if (hp_xml_number_or(file, object, "height", 0) < flat || hp_xml_child(object, "repeat") ||
        hp_xml_number_or(file, object, "zOffset", 0) > overhead)
        return false;
    const hp_od_stretch *stretch = road->stretches;
    while (stretch < road->stretches + road->stretch_count - 1 && stretch->end < s) stretch++;
    double offsets[HP_OD_MOST_LANES + 1];
    hp_od_borders_at(road, stretch->section, s, offsets);
    double t = hp_xml_number_or(file, object, "t", 0);
    for (int i = 0; i < stretch->section->lane_count; i++)
        if (t > offsets[i] && t < offsets[i + 1] && stretch->lanelets[i] >= 0)
            return reader->rules[stretch->lanelets[i]].kind == HP_LANE_ROAD;
    return false;
}

void hp_od_read_objects(hp_od *reader) {
    for (const hp_od_road *road = reader->roads; road < reader->roads + reader->road_count; road++)
        HP_XML_EACH (object, hp_xml_child(road->element, "objects"), "object") {
            double s = hp_clamp(hp_xml_number_or(reader->file, object, "s", 0), 0, road->length);
            const char *type = hp_xml_attribute(object, "type");
            if (strcmp(type, "crosswalk") == 0)
                add_crossing(reader, road, object, s);
            else if (stands_in_a_lane(reader, road, object, s))
                hp_scenario_ignore(reader->scenario, object->line,
                                   "an object of type '%.30s' in a lane (it is no obstacle)", type);
        }
}
