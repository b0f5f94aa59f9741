#include "io/text.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "math/error.h"

enum { LARGEST_FILE_MB = 256 };

hp_status hp_read_file(const char *path, hp_arena *arena, char **text, size_t *size,
                       hp_error *error) {
    struct stat info;
    if (stat(path, &info) != 0 || !S_ISREG(info.st_mode))
        return HP_FAIL(error, HP_ERROR_INPUT, "%s: no such file", path);
    if (info.st_size > (long)LARGEST_FILE_MB << 20)
        return HP_FAIL(error, HP_ERROR_INPUT, "%s: larger than the limit of %d MB", path,
                       LARGEST_FILE_MB);
    *size = (size_t)info.st_size;
    *text = HP_NEW(arena, char, *size + 1);
    if (!*text) return HP_OUT_OF_MEMORY(error);
    FILE *file = fopen(path, "rb");
    bool read = file && fread(*text, 1, *size, file) == *size;
    if (file) fclose(file);
    return read ? HP_OK : HP_FAIL(error, HP_ERROR_INPUT, "%s: cannot be read", path);
}

bool hp_parse_number(const char *text, double *number) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) return false;
    locale_t before = uselocale(plain);
    char *end = NULL;
    *number = strtod(text, &end);
    uselocale(before);
    freelocale(plain);
    return end != text && end[strspn(end, " \t\r\n")] == '\0' && isfinite(*number);
}
