#include "math/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "math/scalar.h"

const char *hp_version(void) { return HP_VERSION; }

void hp_set_error(hp_error *error, hp_status status, const char *format, ...) {
    if (!error) return;
    /* A caller may pass the old message as an argument, to put a file's name before it. */
    char message[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    error->status = status;
    memcpy(error->message, message, strlen(message) + 1);
}

static int lower(char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }

int hp_spelling_distance(const char *a, const char *b) {
    enum { LONGEST = 64 };
    int row[LONGEST + 1];
    int length = 0;
    while (length < LONGEST && b[length]) length++;
    for (int j = 0; j <= length; j++) row[j] = j;
    for (int i = 0; i < LONGEST && a[i]; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            int replaced = diagonal + (lower(a[i]) != lower(b[j - 1]));
            diagonal = row[j];
            row[j] = hp_mini(replaced, hp_mini(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

hp_status hp_find_name(const char *what, const char *name, const char *(*name_at)(int), int *index,
                       hp_error *error) {
    char choices[256] = "";
    for (int i = 0; name_at(i); i++) {
        if (!name || strcmp(name, name_at(i)) == 0) {
            *index = i;
            return HP_OK;
        }
        size_t used = strlen(choices);
        snprintf(choices + used, sizeof choices - used, "%s%s", i ? ", " : "", name_at(i));
    }
    return HP_FAIL(error, HP_ERROR_ARGUMENT, "unknown %s '%s'; choose from %s", what,
                   name ? name : "", choices);
}
