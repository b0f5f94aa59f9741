/* Lanelet2 maps, Autoware's included: .osm. */
#ifndef HP_IO_LANELET2_H
#define HP_IO_LANELET2_H

#include "hairpin/sim.h"
#include "io/xml.h"
#include "sim/scenario.h"

void hp_read_lanelet2(hp_xml_file *file, const hp_load_options *options, hp_scenario *scenario);

#endif
