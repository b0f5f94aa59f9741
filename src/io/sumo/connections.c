/* The ways through junctions: successors, turns, and the priority of each approach. */
#include <string.h>

#include "io/sumo/parts.h"

int hp_sumo_connected_lane(hp_sumo *reader, const hp_xml *connection, const char *edge,
                           const char *index) {
    const char *name = hp_xml_attribute(connection, edge);
    int found = hp_look_up(reader->edge_names, name);
    double lane = hp_xml_number_attribute(reader->file, connection, index);
    if (found >= 0 && lane >= 0 && lane < reader->edges[found].lane_count)
        return reader->edges[found].first_lane + (int)lane;
    hp_xml_fail(
        reader->file, connection,
        found < 0 ? "names an edge that is not in the file:" : "names a lane that is not in", name);
    return -1;
}

int hp_sumo_turn(const hp_sumo *reader, const hp_xml *connection) {
    switch (*hp_xml_attribute(connection, "dir")) {
    case 'l':
    case 'L':
        return HP_TURN_LEFT;
    case 'r':
    case 'R':
        return HP_TURN_RIGHT;
    case 't':
    case 'T':
        return reader->scenario->map.left_hand_traffic ? HP_TURN_RIGHT : HP_TURN_LEFT;
    default:
        return HP_TURN_STRAIGHT;
    }
}

/* A main road's left turn gives way too, and where right goes before left, a right turn need not.
 * So of a lane's connections, the one that is latest in this table decides. */
static void note_priority(hp_lanelet_rules *rules, const char *state) {
    static const struct {
        const char *states;
        hp_priority priority;
    } table[] = {{"mo", HP_PRIORITY_GIVE_WAY},
                 {"MO", HP_PRIORITY_MAIN_ROAD},
                 {"=", HP_PRIORITY_RIGHT_BEFORE_LEFT},
                 {"s", HP_PRIORITY_STOP},
                 {"w", HP_PRIORITY_ALL_WAY_STOP}};
    for (int i = HP_COUNT(table) - 1; i >= 0 && *state && rules->priority != table[i].priority; i--)
        if (strchr(table[i].states, *state)) {
            rules->priority = table[i].priority;
            return;
        }
}

static void join(hp_sumo *reader, int from, int to) {
    hp_lanelet *lanelet = &reader->lanelets[from];
    hp_add_index(&reader->scenario->arena, &lanelet->successors, &lanelet->successor_count, to);
    reader->lanes[from].after = to;
    reader->lanes[to].before = from;
}

/* For a network built without internal lanes: a cubic Bézier curve, as netconvert would draw. */
static int make_internal_lane(hp_sumo *reader, const hp_xml *connection, int from, int to) {
    enum { POINTS = 9 };
    const hp_sumo_lane *before = &reader->lanes[from];
    const hp_sumo_lane *after = &reader->lanes[to];
    hp_point start = before->shape.points[before->shape.count - 1];
    hp_point end = after->shape.points[0];
    double handle = 0.4 * hp_distance(start, end); /* near a circle on a right-angle turn */
    const hp_point controls[] = {start, hp_moved(start, hp_sumo_direction(before, true), handle),
                                 hp_moved(end, hp_sumo_direction(after, false), -handle), end};
    hp_sumo_shape shape = {HP_XML_NEW(reader->file, hp_point, POINTS), NULL,
                           handle > 0.1 ? POINTS : 1};
    if (!shape.points) return to;
    for (int i = 0; i < shape.count; i++)
        shape.points[i] = hp_bezier_at(controls, i / (POINTS - 1.0));
    int index = reader->lane_count++;
    reader->lanes[index] = (hp_sumo_lane){.element = connection,
                                          .function = HP_SUMO_INTERNAL,
                                          .edge = -1,
                                          .shape = shape,
                                          .left_width = after->left_width,
                                          .right_width = after->right_width};
    reader->rules[index] =
        (hp_lanelet_rules){.kind = reader->rules[to].kind, .users = reader->rules[to].users};
    reader->lanelets[index] = (hp_lanelet){.id = index + 1,
                                           .name = hp_scenario_text(reader->scenario, "%s to %s",
                                                                    reader->lanelets[from].name,
                                                                    reader->lanelets[to].name),
                                           .rules = &reader->rules[index]};
    join(reader, index, to);
    return index;
}

/* Older networks leave internal lanes open to all, even those that lead to a footpath. */
static void restrict_users(hp_lanelet_rules *rules, int users) {
    rules->users &= users;
    if (rules->users == 0) rules->kind = HP_LANE_RESTRICTED;
    if (rules->users == HP_USER_PEDESTRIAN) rules->kind = HP_LANE_CROSSING;
}

static void read_connection(hp_sumo *reader, const hp_xml *connection) {
    int from = hp_sumo_connected_lane(reader, connection, "from", "fromLane");
    int to = hp_sumo_connected_lane(reader, connection, "to", "toLane");
    const char *via = hp_xml_attribute(connection, "via");
    int next = *via ? hp_look_up(reader->lane_names, via) : to;
    if (next < 0)
        hp_xml_fail(reader->file, connection, "names a lane that is not in the file:", via);
    if (reader->file->status != HP_OK) return;
    hp_sumo_lane *lane = &reader->lanes[from];
    if (lane->function > HP_SUMO_INTERNAL || reader->lanes[to].function != HP_SUMO_NORMAL) return;
    if (lane->function == HP_SUMO_NORMAL) {
        if (!*via && *hp_xml_attribute(connection, "from") != ':')
            next = make_internal_lane(reader, connection, from, to);
        hp_add_index(&reader->file->arena, &lane->links, &lane->link_count, next);
        note_priority(&reader->rules[from], hp_xml_attribute(connection, "state"));
    }
    if (next != to) {
        reader->rules[next].turn = hp_sumo_turn(reader, connection);
        restrict_users(&reader->rules[next], reader->rules[from].users & reader->rules[to].users);
    }
    join(reader, from, next);
}

void hp_sumo_read_connections(hp_sumo *reader) {
    HP_XML_EACH (connection, reader->file->root, "connection") read_connection(reader, connection);
}
