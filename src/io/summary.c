#include "io/summary.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "math/scalar.h"

typedef enum field_kind {
    FORMAT,
    VERSION,
    CHARS,
    LABEL,
    OUTCOME,
    COUNT,
    WHOLE,
    ID,
    REAL
} field_kind;

#define FIELD(name, kind, member)                                                                  \
    { name, kind, offsetof(hp_summary, member) }

/* New fields go at the end, so that the columns of results.csv keep their places. */
static const struct {
    const char *name;
    field_kind kind;
    size_t offset;
} fields[] = {
    {"format_version", FORMAT, 0},
    {"hairpin_version", VERSION, 0},
    FIELD("scenario", CHARS, scenario),
    FIELD("planner", CHARS, planner),
    FIELD("tracker", CHARS, tracker),
    FIELD("vehicle", CHARS, vehicle),
    FIELD("plant", CHARS, plant),
    FIELD("prediction", CHARS, prediction),
    FIELD("seed", WHOLE, seed),
    FIELD("outcome", OUTCOME, outcome),
    FIELD("reason", CHARS, reason),
    FIELD("collision_cause", LABEL, collision_cause),
    FIELD("collision_id", ID, collision_id),
    FIELD("impact_speed_mps", REAL, impact_speed),
    FIELD("duration_s", REAL, duration),
    FIELD("distance_m", REAL, distance),
    FIELD("cycles", COUNT, cycles),
    FIELD("fallback_cycles", COUNT, fallback_cycles),
    FIELD("lane_changes", COUNT, lane_changes),
    FIELD("speed_limit_violations", COUNT, violations[HP_VIOLATION_SPEEDING]),
    FIELD("red_light_violations", COUNT, violations[HP_VIOLATION_RED_LIGHT]),
    FIELD("min_clearance_m", REAL, min_clearance),
    FIELD("min_ttc_s", REAL, min_ttc),
    FIELD("lateral_error_from", LABEL, lateral_error_from),
    FIELD("lateral_error_m.rms", REAL, lateral_error_rms),
    FIELD("lateral_error_m.max", REAL, lateral_error_max),
    FIELD("speed_mps.mean", REAL, mean_speed),
    FIELD("speed_mps.max", REAL, max_speed),
    FIELD("max_accel_mps2", REAL, max_accel),
    FIELD("max_decel_mps2", REAL, max_decel),
    FIELD("max_lateral_accel_mps2", REAL, max_lateral_accel),
    FIELD("jerk_mps3.rms", REAL, jerk_rms),
    FIELD("jerk_mps3.max", REAL, jerk_max),
    FIELD("steer_rate_radps.rms", REAL, steer_rate_rms),
    FIELD("steer_rate_radps.max", REAL, steer_rate_max),
    FIELD("plan_ms.mean", REAL, plan_ms.mean),
    FIELD("plan_ms.p99", REAL, plan_ms.p99),
    FIELD("plan_ms.max", REAL, plan_ms.max),
    FIELD("control_ms.mean", REAL, control_ms.mean),
    FIELD("control_ms.p99", REAL, control_ms.p99),
    FIELD("control_ms.max", REAL, control_ms.max),
    FIELD("jerk_mps3.sustained", REAL, jerk_sustained),
    FIELD("comfortable", COUNT, comfortable),
    FIELD("min_clearance_to_m.vehicle", REAL, min_clearance_to[HP_BODY_VEHICLE]),
    FIELD("min_clearance_to_m.cyclist", REAL, min_clearance_to[HP_BODY_CYCLIST]),
    FIELD("min_clearance_to_m.pedestrian", REAL, min_clearance_to[HP_BODY_PEDESTRIAN]),
    FIELD("min_clearance_to_m.fixed", REAL, min_clearance_to[HP_BODY_FIXED]),
#define HP_VIOLATION(constant, name, event)                                                        \
    FIELD("violations." name, COUNT, violations[HP_VIOLATION_##constant]),
#include "sim/violations/kinds.def"
#undef HP_VIOLATION
    FIELD("line_shift_m", REAL, line_shift),
    FIELD("human.duration_s", REAL, human.duration),
    FIELD("human.distance_m", REAL, human.distance),
    FIELD("human.progress_ratio", REAL, human.progress_ratio),
    FIELD("human.min_clearance_m", REAL, human.min_clearance),
    FIELD("human.max_accel_mps2", REAL, human.max_accel),
    FIELD("human.max_decel_mps2", REAL, human.max_decel),
    FIELD("human.max_lateral_accel_mps2", REAL, human.max_lateral_accel),
    FIELD("human.jerk_rms_mps3", REAL, human.jerk_rms),
};

static hp_value text_value(const char *text) {
    return (hp_value){.type = text ? HP_VALUE_TEXT : HP_VALUE_NULL, .text = text};
}

static hp_value whole_value(int64_t whole) {
    return (hp_value){.type = HP_VALUE_WHOLE, .whole = whole, .real = (double)whole};
}

static hp_value real_value(double real) {
    return (hp_value){.type = isfinite(real) ? HP_VALUE_REAL : HP_VALUE_NULL, .real = real};
}

const char *hp_summary_field_name(int index) {
    return index >= 0 && index < HP_COUNT(fields) ? fields[index].name : NULL;
}

hp_value hp_summary_field(const hp_summary *summary, int index) {
    const void *member = (const char *)summary + fields[index].offset;
    switch (fields[index].kind) {
    case FORMAT:
        return whole_value(HP_RESULTS_FORMAT_VERSION);
    case VERSION:
        return text_value(HP_VERSION);
    case CHARS:
        return text_value(member);
    case LABEL:
        return text_value(*(const char *const *)member);
    case OUTCOME:
        return text_value(hp_outcome_name((int)summary->outcome));
    case COUNT:
        return whole_value(*(const int *)member);
    case WHOLE:
        return whole_value(*(const int64_t *)member);
    case ID:
        return summary->collision_cause ? whole_value(*(const int64_t *)member) : text_value(NULL);
    default:
        return real_value(*(const double *)member);
    }
}

static hp_value find_field(const hp_run *run, const char *name) {
    for (int i = 0; name && i < HP_COUNT(fields); i++)
        if (strcmp(name, fields[i].name) == 0) return hp_summary_field(&run->summary, i);
    return text_value(NULL);
}

double hp_run_number(const hp_run *run, const char *name) {
    hp_value value = find_field(run, name);
    return value.type == HP_VALUE_REAL || value.type == HP_VALUE_WHOLE ? value.real : NAN;
}

const char *hp_run_text(const hp_run *run, const char *name) { return find_field(run, name).text; }

/* A file name need not be UTF-8, but JSON must. */
static json_t *json_text(const char *text) {
    json_t *valid = json_string(text);
    if (valid) return valid;
    char *ascii = strdup(text);
    if (!ascii) return NULL;
    for (char *c = ascii; *c; c++)
        if ((unsigned char)*c > 127) *c = '?';
    valid = json_string(ascii);
    free(ascii);
    return valid;
}

json_t *hp_value_to_json(hp_value value) {
    if (value.type == HP_VALUE_TEXT) return json_text(value.text);
    if (value.type == HP_VALUE_WHOLE) return json_integer(value.whole);
    return value.type == HP_VALUE_REAL ? json_real(value.real) : json_null();
}

bool hp_json_set_field(json_t *root, const char *name, json_t *value) {
    const char *dot = strchr(name, '.');
    if (!dot) return json_object_set_new(root, name, value) == 0;
    char group[64];
    snprintf(group, sizeof group, "%.*s", (int)(dot - name), name);
    if (!json_object_get(root, group)) json_object_set_new(root, group, json_object());
    return json_object_set_new(json_object_get(root, group), dot + 1, value) == 0;
}

char *hp_summary_to_json(const hp_summary *summary) {
    json_t *root = json_object();
    bool whole = true;
    for (int i = 0; i < HP_COUNT(fields) && whole; i++)
        whole =
            hp_json_set_field(root, fields[i].name, hp_value_to_json(hp_summary_field(summary, i)));
    char *text = whole ? json_dumps(root, HP_JSON_STYLE) : NULL;
    json_decref(root);
    return text;
}
