/* ASAM OpenDRIVE 1.4 to 1.8: .xodr. */
#ifndef HP_IO_OPENDRIVE_H
#define HP_IO_OPENDRIVE_H

#include "hairpin/sim.h"
#include "io/xml.h"
#include "sim/scenario.h"

void hp_read_opendrive(hp_xml_file *file, const hp_load_options *options, hp_scenario *scenario);

#endif
