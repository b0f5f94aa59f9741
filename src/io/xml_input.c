#include "io/xml_input.h"

#include <string.h>

#include "io/commonroad.h"
#include "io/file_name.h"
#include "io/lanelet2.h"
#include "io/opendrive.h"
#include "io/sumo.h"
#include "io/xml.h"
#include "math/error.h"
#include "math/scalar.h"

static const struct {
    const char *root;
    void (*read)(hp_xml_file *file, const hp_load_options *options, hp_scenario *scenario);
} formats[] = {
    {"net", hp_read_sumo_net}, {"OpenDRIVE", hp_read_opendrive}, {"osm", hp_read_lanelet2}};

static void read_root(hp_xml_file *file, const hp_load_options *options, hp_scenario *scenario) {
    for (int i = 0; i < HP_COUNT(formats); i++) {
        if (strcmp(file->root->name, formats[i].root) != 0) continue;
        scenario->needs_start = scenario->needs_goal = true;
        formats[i].read(file, options, scenario);
        hp_scenario_warn_of_ignored(scenario, file->path);
        return;
    }
    if (strcmp(file->root->name, "CommonRoadSolution") == 0)
        hp_xml_fail(file, file->root, "is a solution; a scenario starts with", "commonRoad");
    else if (strcmp(file->root->name, "commonRoad") == 0 ||
             *hp_xml_attribute(file->root, "commonRoadVersion"))
        hp_read_commonroad(file, options, scenario);
    else
        hp_xml_fail(file, file->root, "is no scenario or map, which starts with one of",
                    "commonRoad net OpenDRIVE osm");
}

bool hp_is_xml_input(const char *path) { return hp_has_extension(path, HP_XML_ENDINGS); }

hp_status hp_read_xml_input(const char *path, const hp_load_options *options, hp_scenario *scenario,
                            hp_error *error) {
    hp_xml_file file = {.path = path, .arena = hp_arena_make(NULL), .error = error};
    hp_xml_read(&file);
    if (file.status == HP_OK) read_root(&file, options, scenario);
    bool out_of_memory = scenario->arena.failed || file.arena.failed;
    hp_arena_release(&file.arena);
    return out_of_memory ? HP_OUT_OF_MEMORY(error) : file.status;
}
