/* hp_read_text: from the bytes of a file to clean UTF-8. */
#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

#include "io/gzip.h"
#include "io/text.h"
#include "math/error.h"
#include "math/scalar.h"

enum { LONGEST_NAME = 40 };

typedef struct bytes {
    char *data;
    size_t size;
} bytes;

typedef struct signature {
    const char *start;
    size_t length;
    const char *meaning;
} signature;

static const char *meaning_of(bytes file, const signature *signatures, int count) {
    for (int i = 0; i < count; i++)
        if (file.size >= signatures[i].length &&
            memcmp(file.data, signatures[i].start, signatures[i].length) == 0)
            return signatures[i].meaning;
    return NULL;
}

static const char *binary_kind(bytes file) {
    static const signature kinds[] = {
        {"PK\3\4", 4, "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
        {"\xd0\xcf\x11\xe0", 4, "a workbook; save the sheet as CSV"},
        {"version https://git-lfs", 23, "a Git LFS pointer; fetch the file with 'git lfs pull'"}};
    return meaning_of(file, kinds, HP_COUNT(kinds));
}

/* Without a mark, UTF-16 shows in the zero that goes with each ASCII character. */
static const char *marked_encoding(bytes file) {
    static const signature marks[] = {{"\xff\xfe\0\0", 4, "UTF-32LE"},
                                      {"\0\0\xfe\xff", 4, "UTF-32BE"},
                                      {"\xff\xfe", 2, "UTF-16LE"},
                                      {"\xfe\xff", 2, "UTF-16BE"}};
    const char *marked = meaning_of(file, marks, HP_COUNT(marks));
    if (marked) return marked;
    size_t sample = file.size < 4096 ? file.size : 4096;
    size_t zeros[2] = {0};
    for (size_t i = 0; i < sample; i++) zeros[i % 2] += file.data[i] == '\0';
    for (int odd = 0; odd < 2; odd++)
        if (sample >= 4 && zeros[odd] > sample / 4 && zeros[!odd] <= sample / 16)
            return odd ? "UTF-16LE" : "UTF-16BE";
    return NULL;
}

/* A declaration that can be read byte by byte is in no wide encoding, whatever it says. */
static const char *declared_encoding(bytes file, char name[LONGEST_NAME]) {
    const char *start = file.data + strspn(file.data, " \t\r\n");
    if (strncmp(start, "<?xml", 5) != 0) return NULL;
    char declaration[128];
    snprintf(declaration, sizeof declaration, "%.*s", hp_mini((int)strcspn(start, ">"), 127),
             start);
    const char *field = strstr(declaration, "encoding");
    if (!field || sscanf(field, "encoding%*[ =\"']%39[^\"'/]", name) != 1) return NULL;
    return hp_lower(name[0]) == 'u' ? NULL : name; /* UTF-n, UCS-n, Unicode and US-ASCII */
}

static bool is_utf8(bytes file) {
    const unsigned char *c = (const unsigned char *)file.data;
    for (const unsigned char *end = c + file.size; c < end;) {
        uint64_t eight = UINT64_MAX;
        if (end - c >= 8) memcpy(&eight, c, sizeof eight);
        if (!(eight & 0x8080808080808080U)) { /* all ASCII */
            c += 8;
            continue;
        }
        unsigned lead = *c++;
        if (lead < 0x80) continue;
        if (lead < 0xc2 || lead > 0xf4) return false;
        /* Overlong forms, surrogates, and what lies past U+10FFFF. */
        if ((lead == 0xe0 && *c < 0xa0) || (lead == 0xed && *c > 0x9f) ||
            (lead == 0xf0 && *c < 0x90) || (lead == 0xf4 && *c > 0x8f))
            return false;
        for (int more = 1 + (lead >= 0xe0) + (lead >= 0xf0); more > 0; more--)
            if ((*c++ & 0xc0U) != 0x80) return false;
    }
    return true;
}

/* Gives the size of the result, and writes it unless `to` is NULL. What the encoding does not
 * define becomes U+FFFD, so that it spoils only a value that is used. */
static size_t convert(iconv_t converter, bytes from, size_t unit, char *to) {
    size_t total = 0;
    iconv(converter, NULL, NULL, NULL, NULL);
    while (from.size > 0) {
        char piece[4096];
        char *end = piece;
        size_t room = sizeof piece - 4;
        if (iconv(converter, &from.data, &from.size, &end, &room) == (size_t)-1 && errno != E2BIG) {
            size_t skipped = unit < from.size ? unit : from.size;
            from = (bytes){from.data + skipped, from.size - skipped};
            end = stpcpy(end, "\ufffd");
        }
        if (to) memcpy(to + total, piece, (size_t)(end - piece));
        total += (size_t)(end - piece);
    }
    return total;
}

static hp_status decode(const char *path, bytes *file, hp_arena *arena, hp_error *error) {
    char declared[LONGEST_NAME];
    const char *encoding = marked_encoding(*file);
    size_t unit = !encoding ? 1 : strstr(encoding, "16") ? 2 : 4;
    if (!encoding) encoding = declared_encoding(*file, declared);
    if (!encoding && is_utf8(*file)) return HP_OK;
    if (!encoding) encoding = strncmp(file->data, "\ufeff", 3) == 0 ? "UTF-8" : "WINDOWS-1252";
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return HP_FAIL(error, HP_ERROR_INPUT, "%s:1: unknown encoding '%s'; save the file as UTF-8",
                       path, encoding);
    char *text = HP_NEW(arena, char, convert(converter, *file, unit, NULL) + 1);
    if (text) *file = (bytes){text, convert(converter, *file, unit, text)};
    iconv_close(converter);
    return text ? HP_OK : HP_OUT_OF_MEMORY(error);
}

/* "\r\r\n" is what Windows makes of "\r\n" written in text mode. */
static void unify_line_endings(bytes *file) {
    char *to = memchr(file->data, '\r', file->size);
    if (!to) return;
    for (const char *from = to; from < file->data + file->size; from++) {
        if (*from != '\r')
            *to++ = *from;
        else if (from[1] != '\n' && (from[1] != '\r' || from[2] != '\n'))
            *to++ = '\n';
    }
    file->size = (size_t)(to - file->data);
}

hp_status hp_read_text(const char *path, hp_arena *arena, char **text, size_t *size,
                       hp_error *error) {
    bytes file = {0};
    HP_TRY(hp_read_file(path, arena, &file.data, &file.size, error));
    if (strncmp(file.data, "\x1f\x8b", 2) == 0)
        HP_TRY(hp_gunzip(path, arena, &file.data, &file.size, error));
    const char *kind = binary_kind(file);
    if (kind) return HP_FAIL(error, HP_ERROR_INPUT, "%s:1: not text: it is %s", path, kind);
    HP_TRY(decode(path, &file, arena, error));
    while (strncmp(file.data, "\ufeff", 3) == 0) file = (bytes){file.data + 3, file.size - 3};
    unify_line_endings(&file);
    if (file.size > 0 && file.data[file.size - 1] == '\x1a') file.size--; /* DOS's end of file */
    file.data[file.size] = '\0';
    size_t length = strlen(file.data);
    if (length != file.size)
        return HP_FAIL(error, HP_ERROR_INPUT,
                       "%s:%d: a zero byte: the file is damaged, or not text", path,
                       hp_line_of(file.data, file.data + length));
    *text = file.data;
    *size = file.size;
    return HP_OK;
}
