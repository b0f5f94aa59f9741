/* The XML formats, told apart by their root element. */
#ifndef HP_IO_XML_INPUT_H
#define HP_IO_XML_INPUT_H

#include "hairpin/sim.h"
#include "sim/scenario.h"

hp_status hp_read_xml_input(const char *path, const hp_load_options *options, hp_scenario *scenario,
                            hp_error *error);

#endif
