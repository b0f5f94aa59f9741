#include "io/gzip.h"

#include <string.h>
#include <zlib.h>

#include "io/limits.h"
#include "math/error.h"

static const size_t largest = (size_t)HP_LARGEST_FILE_MB << 20;

/* Counts what comes out, up to the limit, and keeps it unless `to` is NULL. Gives zlib's code. */
static int inflate_all(char *from, size_t size, char *to, size_t *total) {
    enum { GZIP_WRAPPER = 16 };
    z_stream stream = {.next_in = (Bytef *)from, .avail_in = (uInt)size};
    int code = inflateInit2(&stream, MAX_WBITS + GZIP_WRAPPER);
    for (*total = 0; code == Z_OK && *total <= largest;) {
        Bytef piece[1 << 15];
        stream.next_out = piece;
        stream.avail_out = sizeof piece;
        code = inflate(&stream, Z_NO_FLUSH);
        size_t length = sizeof piece - stream.avail_out;
        if (to) memcpy(to + *total, piece, length);
        *total += length;
        bool another_member = code == Z_STREAM_END && stream.avail_in > 0 && *stream.next_in != 0;
        if (another_member) code = inflateReset(&stream);
    }
    inflateEnd(&stream);
    return code;
}

hp_status hp_gunzip(const char *path, hp_arena *arena, char **data, size_t *size, hp_error *error) {
    size_t total = 0;
    int code = inflate_all(*data, *size, NULL, &total);
    if (total > largest)
        return HP_FAIL(error, HP_ERROR_INPUT, "%s: unpacked, it is more than the limit of %d MB",
                       path, HP_LARGEST_FILE_MB);
    if (code != Z_STREAM_END && code != Z_MEM_ERROR)
        return HP_FAIL(error, HP_ERROR_INPUT, "%s: the gzip data is %s", path,
                       code == Z_BUF_ERROR ? "cut off" : "damaged");
    char *text = code == Z_STREAM_END ? HP_NEW(arena, char, total + 1) : NULL;
    if (!text || inflate_all(*data, *size, text, &total) != Z_STREAM_END)
        return HP_OUT_OF_MEMORY(error);
    *data = text;
    *size = total;
    return HP_OK;
}
