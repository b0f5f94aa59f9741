/* A run's summary as named fields: one list behind summary.json, results.csv and the bindings. */
#ifndef HP_IO_SUMMARY_H
#define HP_IO_SUMMARY_H

#include <jansson.h>

#include "sim/run.h"

/* Of summary.json and results.csv. It rises only if a field changes its meaning. */
#define HP_RESULTS_FORMAT_VERSION 1

typedef enum hp_value_type {
    HP_VALUE_NULL,
    HP_VALUE_TEXT,
    HP_VALUE_WHOLE,
    HP_VALUE_REAL
} hp_value_type;

typedef struct hp_value {
    hp_value_type type;
    const char *text;
    int64_t whole;
    double real;
} hp_value;

/* NULL past the last. "plan_ms.p99" is `p99` inside the object `plan_ms`. */
const char *hp_summary_field_name(int index);
hp_value hp_summary_field(const hp_summary *summary, int index);

/* How results are dumped. */
#define HP_JSON_STYLE (JSON_INDENT(2) | JSON_REAL_PRECISION(9))

json_t *hp_value_to_json(hp_value value);

/* Sets a field by its dotted name, and takes the value over. False when out of memory. */
bool hp_json_set_field(json_t *root, const char *name, json_t *value);

/* For the caller to free; NULL when out of memory. */
char *hp_summary_to_json(const hp_summary *summary);

#endif
