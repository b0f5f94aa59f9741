/* The values that options take. The command never sets a locale, so strtod reads a point. */
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"
#include "io/text.h"
#include "math/scalar.h"

static bool read_whole(const char *text, long long min, long long max, long long *value) {
    char *end = NULL;
    errno = 0;
    *value = strtoll(text, &end, 10);
    return end != text && !*end && errno == 0 && *value >= min && *value <= max;
}

/* Returns how many numbers the list has, or 0 if it has too many or holds anything else. */
static int read_numbers(const char *text, double *values, int capacity) {
    for (int count = 0; count < capacity; count++) {
        char *end = NULL;
        values[count] = strtod(text, &end);
        if (end == text || !isfinite(values[count])) return 0;
        end += strspn(end, " ");
        if (*end != ',') return *end ? 0 : count + 1;
        text = end + 1;
    }
    return 0;
}

const char *cli_read_flag(const char *value, void *field) {
    (void)value;
    *(bool *)field = true;
    return NULL;
}

const char *cli_read_text(const char *value, void *field) {
    *(const char **)field = value;
    return *value ? NULL : "a name";
}

const char *cli_read_count(const char *value, void *field) {
    long long count = 0;
    if (!read_whole(value, 1, INT_MAX, &count)) return "a whole number from 1";
    *(int *)field = (int)count;
    return NULL;
}

const char *cli_read_positive(const char *value, void *field) {
    double *number = field;
    return read_numbers(value, number, 1) && *number > 0 ? NULL : "a number above 0";
}

const char *cli_read_place(const char *value, void *field) {
    double numbers[3] = {0};
    int count = read_numbers(value, numbers, 3);
    if (count < 2) return "X,Y or X,Y,YAW, in metres and radians";
    if (hp_looks_like_degrees(numbers[2]))
        fprintf(stderr,
                "hairpin: warning: the yaw in %s looks like degrees; in radians it would be %.3f\n",
                value, numbers[2] * HP_PI / 180);
    *(hp_place *)field = (hp_place){true, count == 3, numbers[0], numbers[1], numbers[2]};
    return NULL;
}

const char *cli_read_problem(const char *value, void *field) {
    long long id = 0;
    if (!read_whole(value, LLONG_MIN, LLONG_MAX, &id)) return "the id of a planning problem";
    hp_load_options *options = field;
    options->has_problem = true;
    options->problem = id;
    return NULL;
}

const char *cli_read_ego(const char *value, void *field) {
    long long id = 0;
    if (!read_whole(value, LLONG_MIN, LLONG_MAX, &id)) return "the id of a recorded vehicle";
    hp_load_options *options = field;
    options->has_ego = true;
    options->ego = id;
    return NULL;
}

const char *cli_read_origin(const char *value, void *field) {
    double degrees[2] = {0};
    if (read_numbers(value, degrees, 2) != 2 || fabs(degrees[0]) > 90 || fabs(degrees[1]) > 360)
        return "LAT,LON, in degrees";
    hp_load_options *options = field;
    options->has_origin = true;
    options->origin_latitude = degrees[0];
    options->origin_longitude = degrees[1];
    return NULL;
}

const char *cli_read_seed(const char *value, void *field) {
    long long seed = 0;
    if (!read_whole(value, 0, LLONG_MAX, &seed)) return "a whole number from 0";
    hp_run_options *options = field;
    options->has_seed = true;
    options->seed = (uint64_t)seed;
    return NULL;
}
