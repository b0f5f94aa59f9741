#include "io/opendrive.h"
#include "io/opendrive/parts.h"

void hp_read_opendrive(hp_xml_file *file, const hp_load_options *options, hp_scenario *scenario) {
    static void (*const steps[])(hp_od *) = {hp_od_index_signals, hp_od_read_roads,
                                             hp_od_make_lanelets, hp_od_link_lanelets,
                                             hp_od_read_signals,  hp_od_read_objects};
    (void)options;
    hp_od reader = {.file = file, .scenario = scenario};
    for (int i = 0; i < HP_COUNT(steps) && hp_od_is_ok(&reader); i++) steps[i](&reader);
    if (hp_od_is_ok(&reader) && reader.lanelet_count == 0)
        hp_xml_fail(file, file->root, "has no road with a usable", "lane");
    scenario->map.lanelets = reader.lanelets;
    scenario->map.lanelet_count = reader.lanelet_count;
}
