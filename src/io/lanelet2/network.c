#include <string.h>

#include "io/lanelet2.h"
#include "io/lanelet2/parts.h"
#include "io/text.h"

const char *hp_ll_tag(const hp_xml *element, const char *key) {
    HP_XML_EACH (tag, element, "tag")
        if (strcmp(hp_xml_attribute(tag, "k"), key) == 0) return hp_xml_attribute(tag, "v");
    return "";
}

int hp_ll_flag(const hp_xml *element, const char *key) {
    int word = hp_word_index(hp_ll_tag(element, key), "no yes false true 0 1");
    return word < 0 ? -1 : word % 2;
}

const hp_xml *hp_ll_member(const hp_xml *member, const char *role) {
    member = hp_xml_seek(member, "member");
    while (member && strcmp(hp_xml_attribute(member, "role"), role) != 0)
        member = hp_xml_seek(member->next, "member");
    return member;
}

hp_ll_line hp_ll_read_line(hp_ll *reader, const hp_xml *member) {
    hp_xml_file *file = reader->file;
    const char *id = hp_xml_attribute(member, "ref");
    int way = hp_look_up(reader->ways.names, id);
    if (way < 0) {
        hp_xml_fail(file, member, "names a way that is not in the file:", id);
        return (hp_ll_line){0};
    }
    const hp_xml *element = reader->ways.elements[way];
    int *nodes = HP_XML_NEW(file, int, hp_xml_count(element, "nd"));
    int count = 0;
    HP_XML_EACH (node, nodes ? element : NULL, "nd") {
        nodes[count] = hp_look_up(reader->node_table.names, hp_xml_attribute(node, "ref"));
        if (nodes[count++] < 0)
            hp_xml_fail(file, node,
                        "names a node that is not in the file:", hp_xml_attribute(node, "ref"));
    }
    if (count == 0) hp_xml_fail(file, element, "lacks", "nd");
    return file->status == HP_OK ? (hp_ll_line){element, way, nodes, count, false}
                                 : (hp_ll_line){0};
}

static hp_ll_table read_table(hp_xml_file *file, const char *name) {
    int count = hp_xml_count(file->root, name);
    hp_ll_table table = {HP_XML_NEW(file, const hp_xml *, count),
                         {HP_XML_NEW(file, hp_named_index, count), 0}};
    HP_XML_EACH (element, file->status == HP_OK ? file->root : NULL, name) {
        if (strcmp(hp_xml_attribute(element, "action"), "delete") == 0) continue;
        int index = table.names.count++;
        table.elements[index] = element;
        table.names.entries[index] = (hp_named_index){hp_xml_attribute(element, "id"), index};
    }
    hp_sort_names(table.names);
    return table;
}

void hp_read_lanelet2(hp_xml_file *file, const hp_load_options *options, hp_scenario *scenario) {
    static void (*const steps[])(hp_ll *) = {hp_ll_read_nodes, hp_ll_read_lanelets,
                                             hp_ll_link_lanelets, hp_ll_read_regulations};
    hp_ll reader = {.file = file, .scenario = scenario, .options = options};
    reader.node_table = read_table(file, "node");
    reader.ways = read_table(file, "way");
    reader.relations = read_table(file, "relation");
    for (int i = 0; i < HP_COUNT(steps) && file->status == HP_OK && !scenario->arena.failed; i++)
        steps[i](&reader);
    scenario->map.lanelets = reader.lanelets;
    scenario->map.lanelet_count = reader.lanelet_count;
}
