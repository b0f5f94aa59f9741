/* An obstacle's shape at one of its states, in its own frame. */
#include "io/commonroad/parts.h"

static hp_shape rectangle_at(hp_cr *reader, const hp_xml *sizes, hp_frame center) {
    hp_point *corners = HP_CR_NEW(reader, hp_point, 4);
    double length = hp_cr_number(reader, sizes, "length");
    hp_box box = {center, length / 2, hp_cr_number(reader, sizes, "width") / 2};
    if (!corners) return (hp_shape){0};
    hp_box_corners(&box, corners);
    return (hp_shape){.points = corners, .count = 4};
}

/* A truck's position is `originXShift` ahead of its centre. A trailer turns about its hitch. */
static hp_occupancy read_truck(hp_cr *reader, const hp_xml *truck, const hp_xml *trailer,
                               const hp_xml *state) {
    const hp_xml *sizes = hp_xml_need(reader->file, truck, "truckDims");
    double center = -hp_xml_number(reader->file, hp_xml_child(truck, "originXShift"));
    hp_shape *shapes = HP_CR_NEW(reader, hp_shape, 2);
    if (!shapes) return (hp_occupancy){0};
    shapes[0] = rectangle_at(reader, sizes, hp_frame_at(center, 0, 0));
    if (!trailer) return (hp_occupancy){shapes, 1};
    double hitch_x = center - hp_cr_number(reader, sizes, "length") / 2;
    hitch_x += hp_cr_number(reader, sizes, "distFromRearToRearAxle");
    hitch_x += hp_cr_number(reader, sizes, "distFromRearAxleToHitch");
    hp_frame frame =
        hp_frame_at(hitch_x, 0, hp_cr_middle(hp_cr_range(reader, state, "hitchAngle")));
    double behind = hp_cr_number(reader, trailer, "length") / 2;
    behind -= hp_cr_number(reader, trailer, "distFromFrontToHitch");
    frame.origin = hp_moved(frame.origin, frame.axis, -behind);
    shapes[1] = rectangle_at(reader, trailer, frame);
    return (hp_occupancy){shapes, 2};
}

static hp_point centroid_of(const hp_shape *polygon) {
    const hp_point *points = polygon->points;
    hp_point sum = {0, 0};
    double area = 0;
    for (int i = 2; i < polygon->count; i++) {
        hp_point a = hp_sub(points[i - 1], points[0]);
        hp_point b = hp_sub(points[i], points[0]);
        area += hp_cross(a, b);
        sum = hp_moved(sum, hp_add(a, b), hp_cross(a, b) / 3);
    }
    return area != 0 ? hp_moved(points[0], sum, 1 / area) : hp_shape_center(polygon);
}

static void shift_shape(hp_cr *reader, hp_shape *shape, hp_point shift) {
    hp_point *points = HP_CR_NEW(reader, hp_point, shape->count);
    if (!points) return;
    for (int i = 0; i < shape->count; i++) points[i] = hp_add(shape->points[i], shift);
    shape->points = points;
    shape->center = hp_add(shape->center, shift);
}

/* CommonRoad's checker turns each part about that part's own centre, not about the position. */
static hp_occupancy turn_in_place(hp_cr *reader, const hp_xml *element, hp_occupancy body,
                                  double yaw) {
    const double noticeable = 0.05; /* m */
    int rectangles = hp_xml_count(element, "rectangle");
    hp_frame turned = hp_frame_at(0, 0, yaw);
    hp_shape *shapes = NULL;
    for (int i = 0; i < body.shape_count; i++) {
        const hp_shape *shape = &body.shapes[i];
        hp_point pivot = i >= rectangles && shape->count ? centroid_of(shape) : shape->center;
        hp_point shift = hp_sub(hp_vector_to_frame(&turned, pivot), pivot);
        if (hp_norm(shift) < 1e-9) continue;
        if (!shapes)
            shapes = HP_COPY(&reader->scenario->arena, hp_shape, body.shapes, body.shape_count);
        if (shapes) shift_shape(reader, &shapes[i], shift);
        if (hp_norm(shift) < noticeable || reader->warned_of_offset) continue;
        reader->warned_of_offset = true;
        hp_scenario_warn(
            reader->scenario,
            "%s:%d: a <shape> lies off its obstacle's position, which tools read "
            "differently; as in commonroad-io 2024.3, the offset does not turn with it",
            reader->file->path, element->line);
    }
    return shapes ? (hp_occupancy){shapes, body.shape_count} : body;
}

hp_occupancy hp_cr_body(hp_cr *reader, const hp_xml *shape, const hp_xml *state, double yaw,
                        hp_occupancy *plain) {
    const hp_xml *both = hp_xml_child(shape, "semiTrailerTruckShape");
    if (both)
        return read_truck(reader, hp_xml_need(reader->file, both, "truckShape"),
                          hp_xml_need(reader->file, both, "trailerDims"), state);
    const hp_xml *truck = hp_xml_child(shape, "truckShape");
    if (!plain->shapes)
        *plain = truck ? read_truck(reader, truck, NULL, state) : hp_cr_shapes(reader, shape);
    if (plain->shape_count == 0)
        hp_xml_fail(reader->file, shape, "lacks", "rectangle, circle or polygon");
    return truck ? *plain : turn_in_place(reader, shape, *plain, yaw);
}
