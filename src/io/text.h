/* Opening input files, and numbers that read the same in any locale. */
#ifndef HP_IO_TEXT_H
#define HP_IO_TEXT_H

#include "math/arena.h"

/* The whole file, with a zero after it. */
hp_status hp_read_file(const char *path, hp_arena *arena, char **text, size_t *size,
                       hp_error *error);

/* Whether the text, less the space around it, is one finite number. */
bool hp_parse_number(const char *text, double *number);

#endif
