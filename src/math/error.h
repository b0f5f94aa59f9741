#ifndef HP_MATH_ERROR_H
#define HP_MATH_ERROR_H

#include "hairpin/base.h"

/* Fills `error`, if there is one. */
void hp_set_error(hp_error *error, hp_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* `return HP_FAIL(error, status, format, ...)`. A macro, so that analysers see the status. */
#define HP_FAIL(error, status, ...) (hp_set_error(error, status, __VA_ARGS__), (status))
#define HP_OUT_OF_MEMORY(error) HP_FAIL(error, HP_ERROR_MEMORY, "out of memory")

/* Returns from the calling function unless `call` gives HP_OK. */
#define HP_TRY(call)                                                                               \
    do {                                                                                           \
        hp_status tried = (call);                                                                  \
        if (tried != HP_OK) {                                                                      \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)

/* Edits, ignoring case, that turn one name into the other: the measure behind "did you mean". */
int hp_spelling_distance(const char *a, const char *b);

/* Finds `name` in a list that ends with NULL, or fails with a message that gives the choices.
 * NULL finds the first. */
hp_status hp_find_name(const char *what, const char *name, const char *(*name_at)(int), int *index,
                       hp_error *error);

#endif
