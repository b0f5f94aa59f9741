#include <string.h>

#include "io/commonroad/parts.h"
#include "io/limits.h"

double hp_cr_id(hp_xml_file *file, const hp_xml *element) {
    return hp_xml_number_attribute(file, element, "id");
}

double hp_cr_number(hp_cr *reader, const hp_xml *parent, const char *name) {
    return hp_xml_number(reader->file, hp_xml_need(reader->file, parent, name));
}

hp_point hp_cr_point(hp_cr *reader, const hp_xml *point) {
    double x = hp_cr_number(reader, point, "x");
    double y = hp_cr_number(reader, point, "y");
    if (hp_max(fabs(x), fabs(y)) > HP_FURTHEST)
        hp_xml_fail(reader->file, point, "is further from the origin than the limit of", "1e9 m");
    return (hp_point){x, y};
}

hp_range hp_cr_range(hp_cr *reader, const hp_xml *parent, const char *name) {
    const hp_xml *range = hp_xml_child(parent, name);
    if (!range) return (hp_range){0};
    bool exact = hp_xml_child(range, "exact");
    double min = hp_cr_number(reader, range, exact ? "exact" : "intervalStart");
    return (hp_range){true, min, exact ? min : hp_cr_number(reader, range, "intervalEnd")};
}

hp_range hp_cr_time(hp_cr *reader, const hp_xml *parent) {
    hp_range steps = hp_cr_range(reader, parent, "time");
    double step = reader->scenario->commonroad.time_step;
    return (hp_range){steps.set, steps.min * step, steps.max * step};
}

static hp_shape read_shape(hp_cr *reader, const hp_xml *element) {
    const hp_xml *center = hp_xml_child(element, "center");
    hp_shape shape = {.center = center ? hp_cr_point(reader, center) : (hp_point){0, 0}};
    if (strcmp(element->name, "circle") == 0) {
        shape.radius = hp_cr_number(reader, element, "radius");
        return shape;
    }
    bool rectangle = strcmp(element->name, "rectangle") == 0;
    hp_point *points = HP_CR_NEW(reader, hp_point, rectangle ? 4 : hp_xml_count(element, "point"));
    if (!points) return shape;
    shape.points = points;
    if (rectangle) {
        double length = hp_cr_number(reader, element, "length");
        hp_box box = hp_box_at(shape.center.x, shape.center.y,
                               hp_xml_number(reader->file, hp_xml_child(element, "orientation")),
                               length, hp_cr_number(reader, element, "width"));
        double shift = hp_xml_number(reader->file, hp_xml_child(element, "originXShift"));
        box.frame.origin = hp_moved(box.frame.origin, box.frame.axis, -shift);
        hp_box_corners(&box, points);
        shape.count = 4;
        return shape;
    }
    HP_XML_EACH (point, element, "point") points[shape.count++] = hp_cr_point(reader, point);
    if (shape.count < 3) hp_xml_fail(reader->file, element, "needs three of", "point");
    return shape;
}

hp_occupancy hp_cr_shapes(hp_cr *reader, const hp_xml *parent) {
    static const char *const kinds[] = {"rectangle", "circle", "polygon"};
    int count = 0;
    for (int i = 0; i < HP_COUNT(kinds); i++) count += hp_xml_count(parent, kinds[i]);
    hp_shape *shapes = count ? HP_CR_NEW(reader, hp_shape, count) : NULL;
    count = 0;
    for (int i = 0; shapes && i < HP_COUNT(kinds); i++)
        HP_XML_EACH (element, parent, kinds[i]) shapes[count++] = read_shape(reader, element);
    return (hp_occupancy){shapes, count};
}
