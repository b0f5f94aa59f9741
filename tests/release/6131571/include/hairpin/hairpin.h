/* All of libhairpin. Start with hairpin/pilot.h. */
#ifndef HAIRPIN_HAIRPIN_H
#define HAIRPIN_HAIRPIN_H

#include "hairpin/custom.h"
#include "hairpin/pilot.h"
#include "hairpin/risk.h"
#include "hairpin/route.h"

#endif
