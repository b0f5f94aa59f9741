#ifndef HP_IO_GZIP_H
#define HP_IO_GZIP_H

#include "math/arena.h"

/* Replaces the bytes of a gzip file with what they hold, and a zero after it. */
hp_status hp_gunzip(const char *path, hp_arena *arena, char **data, size_t *size, hp_error *error);

#endif
