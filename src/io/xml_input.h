/* The XML formats, told apart by their root element. */
#ifndef HP_IO_XML_INPUT_H
#define HP_IO_XML_INPUT_H

#include "hairpin/sim.h"
#include "sim/scenario.h"

#define HP_XML_ENDINGS ".xml .xml.gz .xodr .xodr.gz .osm .osm.gz"

bool hp_is_xml_input(const char *path);

hp_status hp_read_xml_input(const char *path, const hp_load_options *options, hp_scenario *scenario,
                            hp_error *error);

#endif
