#include <stdio.h>
#include <string.h>

#include "io/limits.h"
#include "io/sumo.h"
#include "io/sumo/parts.h"
#include "io/text.h"

/* Reads "x,y" or "x,y,z", and gives how many numbers there were, or 0. */
static int read_position(const char *text, size_t length, double values[3]) {
    char copy[128];
    if (length >= sizeof copy) return 0;
    memcpy(copy, text, length);
    copy[length] = '\0';
    int count = 0;
    for (char *number = copy, *comma; number; number = comma ? comma + 1 : NULL) {
        comma = strchr(number, ',');
        if (comma) *comma = '\0';
        if (count == 3 || !hp_parse_number(number, &values[count]) ||
            fabs(values[count++]) > HP_FURTHEST)
            return 0;
    }
    return count > 1 ? count : 0;
}

hp_sumo_shape hp_sumo_read_shape(hp_sumo *reader, const hp_xml *element, const char *attribute) {
    const double same_point = 0.02; /* positions are rounded to 1 cm, m */
    const char *text = hp_xml_attribute(element, attribute);
    size_t capacity = 2;
    for (const char *c = text; *c; c++) capacity += *c == ' ';
    hp_sumo_shape shape = {.points = HP_XML_NEW(reader->file, hp_point, capacity)};
    double *heights = HP_XML_NEW(reader->file, double, capacity);
    for (size_t length; shape.points && heights && *text; text = hp_skip_space(text + length)) {
        length = strcspn(text, " ");
        double values[3] = {0};
        int count = read_position(text, length, values);
        if (count == 0) {
            hp_xml_fail(reader->file, element, "needs points of x,y within 1e9 m, not", text);
            break;
        }
        hp_point point = {values[0], values[1]};
        if (count == 3) shape.heights = heights;
        if (shape.count > 0 && hp_distance(point, shape.points[shape.count - 1]) < same_point)
            continue;
        heights[shape.count] = values[2];
        shape.points[shape.count++] = point;
    }
    return shape;
}

bool hp_sumo_next_name(hp_name_table table, const char **list, int *index) {
    size_t length = strcspn(*list, " ");
    *index = hp_look_up_part(table, *list, length);
    *list = hp_skip_space(*list + length);
    return length > 0;
}

hp_point hp_sumo_direction(const hp_sumo_lane *lane, bool at_end) {
    if (lane->shape.count < 2) return (hp_point){0, 0};
    const hp_point *piece = lane->shape.points + (at_end ? lane->shape.count - 2 : 0);
    return hp_unit(hp_sub(piece[1], piece[0]));
}

void hp_read_sumo_net(hp_xml_file *file, const hp_load_options *options, hp_scenario *scenario) {
    static void (*const steps[])(hp_sumo *) = {hp_sumo_read_lanes, hp_sumo_read_connections,
                                               hp_sumo_read_lights, hp_sumo_read_junctions,
                                               hp_sumo_make_bounds};
    (void)options;
    hp_sumo reader = {.file = file, .scenario = scenario};
    scenario->map.left_hand_traffic = hp_xml_is_true(file->root, "lefthand");
    for (int i = 0; i < HP_COUNT(steps) && file->status == HP_OK && !scenario->arena.failed; i++)
        steps[i](&reader);
    scenario->map.lanelets = reader.lanelets;
    scenario->map.lanelet_count = reader.lane_count;
}
