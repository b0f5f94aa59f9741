/* The kinds of violation that the simulator counts. docs/command.md defines each. */
#ifndef HP_SIM_VIOLATIONS_KINDS_H
#define HP_SIM_VIOLATIONS_KINDS_H

typedef enum hp_violation {
#define HP_VIOLATION(constant, name, event) HP_VIOLATION_##constant,
#include "sim/violations/kinds.def"
#undef HP_VIOLATION
    HP_VIOLATION_KINDS
} hp_violation;

/* The kind of its events, such as "red light". */
const char *hp_violation_event(hp_violation kind);

#endif
