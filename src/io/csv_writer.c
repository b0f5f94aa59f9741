#include "io/csv_writer.h"

#include <math.h>
#include <string.h>

enum { DECIMALS = 6 };
static const double UNITS = 1e6; /* in 1 */

/* By hand, because printf follows the locale and would take longer than the run itself. */
void hp_csv_write_number(FILE *file, double value) {
    if (!isfinite(value)) return;
    if (fabs(value) >= 1e12) {
        fprintf(file, "%.0f", value);
        return;
    }
    long long units = llround(fabs(value) * UNITS);
    bool negative = value < 0 && units > 0;
    int decimals = DECIMALS;
    for (; decimals > 0 && units % 10 == 0; decimals--) units /= 10;
    char text[32];
    char *end = text + sizeof text;
    char *start = end;
    for (int digit = 0; units > 0 || digit <= decimals; digit++, units /= 10) {
        if (digit > 0 && digit == decimals) *--start = '.';
        *--start = (char)('0' + units % 10);
    }
    if (negative) *--start = '-';
    fwrite(start, 1, (size_t)(end - start), file);
}

void hp_csv_write_text(FILE *file, const char *text) {
    bool quoted = strpbrk(text, ",;\"\t\r\n") != NULL;
    if (quoted) fputc('"', file);
    if (*text && strchr("=+-@\t\r", *text)) fputc('\'', file);
    for (const char *c = text; *c; c++) {
        if (*c == '"') fputc('"', file);
        fputc(*c, file);
    }
    if (quoted) fputc('"', file);
}

void hp_csv_write_table(FILE *file, hp_table table) {
    for (int i = 0; i < table.columns; i++)
        fprintf(file, "%s%c", table.names[i], i + 1 < table.columns ? ',' : '\n');
    flockfile(file); /* once, not for every number */
    const double *value = table.values;
    for (int row = 0; row < table.rows && !ferror(file); row++) {
        for (int i = 0; i < table.columns; i++) {
            hp_csv_write_number(file, *value++);
            putc_unlocked(i + 1 < table.columns ? ',' : '\n', file);
        }
    }
    funlockfile(file);
}
