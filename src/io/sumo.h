/* SUMO's road networks: .net.xml. */
#ifndef HP_IO_SUMO_H
#define HP_IO_SUMO_H

#include "hairpin/sim.h"
#include "io/xml.h"
#include "sim/scenario.h"

void hp_read_sumo_net(hp_xml_file *file, const hp_load_options *options, hp_scenario *scenario);

#endif
