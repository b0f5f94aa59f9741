/* A light for each controlled connection, named "TLS_ID:LINK_INDEX". */
#include <string.h>

#include "io/sumo/parts.h"

typedef struct programs {
    const hp_xml **elements;
    hp_name_table names; /* of several for one junction, SUMO runs the last */
} programs;

/* 's' allows a turn on red after a stop, and waiting for green is always lawful. */
static hp_light_color color_of(char state) {
    if (state == 'g' || state == 'G') return HP_LIGHT_GREEN;
    if (state == 'y' || state == 'Y') return HP_LIGHT_YELLOW;
    if (state == 'o' || state == 'O') return HP_LIGHT_OFF;
    return state == 'u' ? HP_LIGHT_RED_YELLOW : HP_LIGHT_RED;
}

static void read_cycle(hp_sumo *reader, const hp_xml *program, size_t link, hp_light *light) {
    hp_light_phase *phases =
        HP_NEW(&reader->scenario->arena, hp_light_phase, hp_xml_count(program, "phase"));
    light->phases = phases;
    light->offset = hp_xml_number_or(reader->file, program, "offset", 0);
    HP_XML_EACH (phase, phases ? program : NULL, "phase") {
        const char *state = hp_xml_attribute(phase, "state");
        double duration = hp_xml_number_attribute(reader->file, phase, "duration");
        if (link >= strlen(state) || duration < 0) {
            hp_xml_fail(reader->file, phase, "needs a duration of 0 or more, and a state for",
                        light->name);
            return;
        }
        phases[light->phase_count++] = (hp_light_phase){color_of(state[link]), duration};
    }
}

static bool is_for_cars(hp_sumo *reader, const hp_xml *connection) {
    int to = hp_sumo_connected_lane(reader, connection, "to", "toLane");
    int via = hp_look_up(reader->lane_names, hp_xml_attribute(connection, "via"));
    return to >= 0 &&
           reader->rules[to].users & reader->rules[via < 0 ? to : via].users & HP_USER_CAR;
}

static void add_light(hp_sumo *reader, const programs *all, const hp_xml *connection,
                      hp_light *lights, bool for_cars) {
    const char *id = hp_xml_attribute(connection, "tl");
    double link = hp_xml_number_or(reader->file, connection, "linkIndex", -1);
    int from = hp_sumo_connected_lane(reader, connection, "from", "fromLane");
    if (link < 0 || from < 0) return;
    int index = reader->scenario->map.light_count++;
    const hp_sumo_shape *shape = &reader->lanes[from].shape;
    hp_light *light = &lights[index];
    *light = (hp_light){.name = hp_scenario_text(reader->scenario, "%s:%.0f", id, link),
                        .turns = hp_sumo_turn(reader, connection),
                        .position = shape->points[shape->count - 1]};
    int program = hp_look_up(all->names, id);
    if (program >= 0) read_cycle(reader, all->elements[program], (size_t)hp_min(link, 1e9), light);
    /* A light governs a turn, so a cyclists' signal for the same turn would hold up the cars. */
    hp_lanelet *lanelet = &reader->lanelets[from];
    for (int i = 0; !for_cars && i < lanelet->light_count; i++)
        if (lights[lanelet->lights[i]].turns == light->turns) return;
    hp_add_index(&reader->scenario->arena, &lanelet->lights, &lanelet->light_count, index);
}

void hp_sumo_read_lights(hp_sumo *reader) {
    const hp_xml *root = reader->file->root;
    int count = hp_xml_count(root, "tlLogic");
    programs all = {HP_XML_NEW(reader->file, const hp_xml *, count),
                    hp_xml_names(reader->file, root, "tlLogic", "id")};
    count = 0;
    HP_XML_EACH (connection, root, "connection") count += *hp_xml_attribute(connection, "tl") != 0;
    hp_light *lights = HP_NEW(&reader->scenario->arena, hp_light, count);
    if (!lights || reader->file->status != HP_OK) return;
    count = 0;
    HP_XML_EACH (program, root, "tlLogic") {
        const char *type = hp_xml_attribute(program, "type");
        if (*type && strcmp(type, "static") != 0)
            hp_scenario_ignore(reader->scenario, program->line,
                               "%.20s control of lights (they keep their nominal cycle)", type);
        all.elements[count++] = program;
    }
    reader->scenario->map.lights = lights;
    for (int for_cars = 1; for_cars >= 0; for_cars--)
        HP_XML_EACH (connection, root, "connection")
            if (*hp_xml_attribute(connection, "tl") && is_for_cars(reader, connection) == for_cars)
                add_light(reader, &all, connection, lights, for_cars);
}
