/* Where the nodes are: by their local_x and local_y, or else projected from latitude and longitude.
 */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "io/geodesy.h"
#include "io/lanelet2/parts.h"
#include "io/limits.h"
#include "io/text.h"
#include "io/yaml_tree.h"

/* Autoware's names for them, in this order. */
#define PROJECTORS "Local local MGRS LocalCartesianUTM TransverseMercator LocalCartesian"
typedef enum projector {
    LOCAL,
    OLD_LOCAL,
    MGRS,
    UTM,
    TRANSVERSE_MERCATOR,
    TANGENT_PLANE
} projector;

typedef struct projection {
    projector kind;
    hp_point origin; /* longitude and latitude */
    double meridian;
    hp_point offset; /* of the origin, m */
} projection;

/* Autoware keeps it beside the map. False if it is not there. */
static bool read_projector_file(hp_ll *reader, projection *into) {
    const char *map = reader->file->path;
    const char *slash = strrchr(map, '/');
    int folder = slash ? (int)(slash - map) + 1 : 0;
    char path[4096];
    snprintf(path, sizeof path, "%.*smap_projector_info.yaml", folder, map);
    if (access(path, F_OK) != 0) return false;
    hp_yaml yaml;
    hp_yaml_open(&yaml, path);
    const hp_yaml_node *type = hp_yaml_get(yaml.root, "projector_type");
    const hp_yaml_node *origin = hp_yaml_get(yaml.root, "map_origin");
    const hp_yaml_node *latitude = hp_yaml_get(origin, "latitude");
    const hp_yaml_node *longitude = hp_yaml_get(origin, "longitude");
    if (!type) hp_yaml_fail(&yaml, yaml.root, "it needs a projector_type");
    into->kind = (projector)hp_yaml_choice(&yaml, type, LOCAL, PROJECTORS);
    if (into->kind > MGRS && !(latitude && longitude))
        hp_yaml_fail(&yaml, type,
                     "this projector needs a map_origin with a latitude and a longitude");
    if (into->kind > MGRS)
        into->origin = (hp_point){hp_yaml_real(&yaml, longitude, 0, -360, 360),
                                  hp_yaml_real(&yaml, latitude, 0, -90, 90)};
    reader->file->status = hp_yaml_close(&yaml, reader->file->error);
    return into->kind >= MGRS;
}

static projection choose_projection(hp_ll *reader, const hp_xml *first, hp_point place) {
    const hp_load_options *options = reader->options;
    projection made = {.kind = UTM, .origin = place};
    if (options->has_origin) {
        made.origin = (hp_point){options->origin_longitude, options->origin_latitude};
    } else if (!read_projector_file(reader, &made)) {
        made.kind = UTM;
        hp_scenario_warn(reader->scenario,
                         "%s:%d: the map has only latitudes and longitudes, so x and y are UTM "
                         "from this first node; --origin LAT,LON chooses another origin",
                         reader->file->path, first->line);
    }
    made.meridian = made.kind == TRANSVERSE_MERCATOR ? made.origin.x : hp_utm_meridian(made.origin);
    made.offset = hp_to_transverse_mercator(made.meridian, made.origin);
    const double square = 100e3; /* MGRS counts from the corner of a square of this size, m */
    if (made.kind == MGRS)
        made.offset = (hp_point){square * floor(made.offset.x / square),
                                 square * floor(made.offset.y / square)};
    return made;
}

static hp_point project(const projection *by, hp_point place) {
    if (by->kind == TANGENT_PLANE) return hp_to_tangent_plane(by->origin, place);
    return hp_sub(hp_to_transverse_mercator(by->meridian, place), by->offset);
}

static double number_in_tag(hp_ll *reader, const hp_xml *node, const char *key, bool needed) {
    const char *text = hp_ll_tag(node, key);
    double number = 0;
    if ((*text || needed) && !(hp_parse_number(text, &number) && fabs(number) <= HP_FURTHEST))
        hp_xml_fail(reader->file, node, "needs a number within 1e9 of 0 in its tag", key);
    return number;
}

static void project_nodes(hp_ll *reader) {
    hp_xml_file *file = reader->file;
    projection by = {0};
    for (int i = 0; i < reader->node_table.names.count && file->status == HP_OK; i++) {
        const hp_xml *node = reader->node_table.elements[i];
        double latitude = hp_xml_number_attribute(file, node, "lat");
        hp_point place = {hp_xml_number_attribute(file, node, "lon"), latitude};
        if (!hp_is_place(place)) hp_xml_fail(file, node, "needs degrees in", "lat and lon");
        if (i == 0 && file->status == HP_OK) by = choose_projection(reader, node, place);
        reader->nodes[i].position = project(&by, place);
        if (!(hp_chord_between(by.origin, place) <= HP_FURTHEST_PROJECTED) ||
            !hp_point_is_finite(reader->nodes[i].position))
            hp_xml_fail(file, node, "is further from the map's origin than the limit of", "300 km");
    }
}

void hp_ll_read_nodes(hp_ll *reader) {
    int count = reader->node_table.names.count;
    reader->nodes = HP_XML_NEW(reader->file, hp_ll_node, count);
    if (!reader->nodes) return;
    bool local = false;
    for (int i = 0; i < count; i++) {
        local |= *hp_ll_tag(reader->node_table.elements[i], "local_x") != '\0';
        reader->nodes[i].height =
            number_in_tag(reader, reader->node_table.elements[i], "ele", false);
    }
    if (!local) project_nodes(reader);
    if (local && reader->options->has_origin)
        hp_scenario_warn(reader->scenario,
                         "%s: its nodes have local_x and local_y, so the origin is not used",
                         reader->file->path);
    for (int i = 0; local && i < count; i++) {
        reader->nodes[i].position.x =
            number_in_tag(reader, reader->node_table.elements[i], "local_x", true);
        reader->nodes[i].position.y =
            number_in_tag(reader, reader->node_table.elements[i], "local_y", true);
    }
}
