/* cmocka, with assertions on doubles that print both values. */
#ifndef HP_TESTS_CHECK_H
#define HP_TESTS_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "hairpin/base.h"

#define TEST(name) static void name(void **cmocka_state __attribute__((unused)))

void check_between(double value, double low, double high, const char *what, const char *file,
                   int line);
void check_contains(const char *text, const char *part, const char *file, int line);
void check_ok(hp_status status, const hp_error *error, const char *file, int line);

#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance)                                                    \
    check_between(value, (expected) - (tolerance), (expected) + (tolerance), #value, __FILE__,     \
                  __LINE__)
#define assert_at_most(value, high) check_between(value, -1e300, high, #value, __FILE__, __LINE__)
#define assert_at_least(value, low) check_between(value, low, 1e300, #value, __FILE__, __LINE__)
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
#define assert_ok(status, error) check_ok(status, error, __FILE__, __LINE__)

#endif
