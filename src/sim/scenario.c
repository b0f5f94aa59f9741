#include "sim/scenario.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "hairpin/sim.h"
#include "math/scalar.h"

const char *hp_prediction_name(int index) {
    static const char *const names[] = {"lane", "constant", "recorded"};
    return index >= 0 && index < HP_COUNT(names) ? names[index] : NULL;
}

const char *hp_plant_name(int index) {
    static const char *const names[] = {"kinematic", "dynamic"};
    return index >= 0 && index < HP_COUNT(names) ? names[index] : NULL;
}

void hp_scenario_warn(hp_scenario *scenario, const char *format, ...) {
    enum { MOST_WARNINGS = 32, LONGEST = 512 };
    int count = scenario->warning_count;
    if (count >= MOST_WARNINGS) return;
    char *text = HP_NEW(&scenario->arena, char, LONGEST);
    const char **list = HP_NEW(&scenario->arena, const char *, count + 1);
    if (!text || !list) return;
    va_list values;
    va_start(values, format);
    vsnprintf(text, LONGEST, format, values);
    va_end(values);
    for (int i = 0; i < count; i++) list[i] = scenario->warnings[i];
    list[scenario->warning_count++] = text;
    scenario->warnings = list;
}

const char *hp_scenario_text(hp_scenario *scenario, const char *format, ...) {
    char text[256];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    const char *copy = HP_COPY(&scenario->arena, char, text, strlen(text) + 1);
    return copy ? copy : "";
}

void hp_scenario_ignore(hp_scenario *scenario, int line, const char *format, ...) {
    enum { MOST_KINDS = 200 };
    char what[128];
    va_list values;
    va_start(values, format);
    vsnprintf(what, sizeof what, format, values);
    va_end(values);
    hp_ignored **at = &scenario->ignored;
    for (int kinds = 1; *at && strcmp((*at)->what, what) != 0; at = &(*at)->next)
        if (++kinds == MOST_KINDS) snprintf(what, sizeof what, "further kinds");
    if (!*at) {
        hp_ignored first = {.what = hp_scenario_text(scenario, "%s", what), .first_line = line};
        *at = HP_COPY(&scenario->arena, hp_ignored, &first, 1);
    }
    if (*at) (*at)->count++;
}

void hp_scenario_warn_of_ignored(hp_scenario *scenario, const char *path) {
    const hp_ignored *first = scenario->ignored;
    if (first)
        hp_scenario_warn(scenario, "%s:%d: %s is not obeyed%s", path, first->first_line,
                         first->what, first->next ? ", nor are others that 'inspect' lists" : "");
}

const hp_map_def *hp_scenario_map(const hp_scenario *scenario) { return &scenario->map; }

const char *hp_scenario_warning(const hp_scenario *scenario, int index) {
    return index >= 0 && index < scenario->warning_count ? scenario->warnings[index] : NULL;
}
