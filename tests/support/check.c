#include "support/check.h"

#include <string.h>

void check_between(double value, double low, double high, const char *what, const char *file,
                   int line) {
    if (value >= low && value <= high) return;
    print_error("%s is %.10g, outside [%.10g, %.10g]\n", what, value, low, high);
    _fail(file, line);
}

void check_contains(const char *text, const char *part, const char *file, int line) {
    if (text && strstr(text, part)) return;
    print_error("\"%s\" does not contain \"%s\"\n", text ? text : "(null)", part);
    _fail(file, line);
}

void check_ok(hp_status status, const hp_error *error, const char *file, int line) {
    if (status == HP_OK) return;
    print_error("status %d: %s\n", status, error->message);
    _fail(file, line);
}
