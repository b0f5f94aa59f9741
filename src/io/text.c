#include "io/text.h"

#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/limits.h"
#include "math/error.h"
#include "math/scalar.h"

static hp_status fail_to_read(const char *path, int code, hp_error *error) {
    char cause[128] = "cannot be read";
    if (code) strerror_r(code, cause, sizeof cause);
    return HP_FAIL(error, HP_ERROR_INPUT, "%s: %s", path, cause);
}

hp_status hp_read_file(const char *path, hp_arena *arena, char **text, size_t *size,
                       hp_error *error) {
    struct stat info;
    if (stat(path, &info) != 0)
        return errno == ENOENT ? HP_FAIL(error, HP_ERROR_INPUT, "%s: no such file", path)
                               : fail_to_read(path, errno, error);
    if (!S_ISREG(info.st_mode))
        return HP_FAIL(error, HP_ERROR_INPUT, "%s: is %s, not a file", path,
                       S_ISDIR(info.st_mode) ? "a folder" : "a pipe or a device");
    if (info.st_size > (long)HP_LARGEST_FILE_MB << 20)
        return HP_FAIL(error, HP_ERROR_INPUT, "%s: larger than the limit of %d MB", path,
                       HP_LARGEST_FILE_MB);
    *size = (size_t)info.st_size;
    *text = HP_NEW(arena, char, *size + 1);
    if (!*text) return HP_OUT_OF_MEMORY(error);
    FILE *file = fopen(path, "rb");
    if (!file) return fail_to_read(path, errno, error);
    bool read = fread(*text, 1, *size, file) == *size;
    fclose(file);
    return read ? HP_OK : fail_to_read(path, 0, error);
}

int hp_line_of(const char *text, const char *place) {
    int line = 1;
    for (; text < place; text++) line += *text == '\n';
    return line;
}

const char *hp_skip_space(const char *text) {
    for (;;) {
        if (*text == ' ' || *text == '\t')
            text++;
        else if ((unsigned char)*text < 0x80)
            return text;
        else if (strncmp(text, "\u00a0", 2) == 0)
            text += 2;
        else if (strncmp(text, "\u202f", 3) == 0 || strncmp(text, "\u200b", 3) == 0 ||
                 strncmp(text, "\u3000", 3) == 0 || strncmp(text, "\ufeff", 3) == 0)
            text += 3;
        else
            break;
    }
    return text;
}

/* Clinger's fast path: up to 15 digits and a power of ten up to 22 are exact as doubles, so one
 * product or quotient is rounded correctly. False for any other text. */
static bool parse_short_number(const char *text, double *number) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const int most = 22;
    const char *c = text + (*text == '-');
    if (!hp_is_digit(*c)) return false;
    double digits = 0;
    int exponent = 0;
    int zeros = 0; /* not yet in `digits` */
    for (bool after_point = false; hp_is_digit(*c) || (*c == '.' && !after_point); c++) {
        exponent -= after_point;
        after_point |= *c == '.';
        if (*c == '0' && ++zeros == most) return false;
        if (*c <= '0') continue;
        digits = digits * powers[zeros + 1] + (*c - '0');
        zeros = 0;
        if (digits >= 1e15) return false;
    }
    bool has_exponent = hp_lower(*c) == 'e' && (c[1] == '+' || c[1] == '-') && hp_is_digit(c[2]);
    if (has_exponent) exponent += (c[1] == '-' ? -1 : 1) * (c[2] - '0');
    exponent += zeros;
    if (c[has_exponent ? 3 : 0] || abs(exponent) > most) return false;
    double size = exponent < 0 ? digits / powers[-exponent] : digits * powers[exponent];
    *number = *text == '-' ? -size : size;
    return true;
}

bool hp_parse_number(const char *text, double *number) {
    if (parse_short_number(text, number)) return true;
    text = hp_skip_space(text);
    bool typeset_minus = strncmp(text, "\u2212", 3) == 0 && hp_is_digit(text[3]);
    if (typeset_minus) text += 3;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) return false;
    locale_t before = uselocale(plain);
    char *end = NULL;
    *number = strtod(text, &end) * (typeset_minus ? -1 : 1);
    uselocale(before);
    freelocale(plain);
    const char *rest = hp_skip_space(end);
    return end != text && rest[strspn(rest, " \t\r\n")] == '\0' && isfinite(*number);
}

bool hp_looks_like_degrees(double angle) {
    return isfinite(angle) && fabs(angle) > (angle == round(angle) ? 2 : 4) * HP_PI + 1e-3;
}

int hp_word_index(const char *word, const char *words) {
    size_t wanted = strlen(word);
    for (int index = 0; *words; index++) {
        size_t length = strcspn(words, " ");
        if (length == wanted && memcmp(words, word, length) == 0) return index;
        words += length + (words[length] == ' ');
    }
    return -1;
}
