#include "sim/scenario.h"

#include <stdarg.h>
#include <stdio.h>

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

const hp_map_def *hp_scenario_map(const hp_scenario *scenario) { return &scenario->map; }

const char *hp_scenario_warning(const hp_scenario *scenario, int index) {
    return index >= 0 && index < scenario->warning_count ? scenario->warnings[index] : NULL;
}
