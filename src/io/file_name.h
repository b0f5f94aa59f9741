/* The parts of a file's name. */
#ifndef HP_IO_FILE_NAME_H
#define HP_IO_FILE_NAME_H

#include <stdbool.h>
#include <stddef.h>

/* `extensions` are one or more, apart by spaces. Each has its dot, and matches in either case. */
bool hp_has_extension(const char *path, const char *extensions);

static inline bool hp_is_movingai_map(const char *path) { return hp_has_extension(path, ".map"); }

/* The file's name without its folder and its extension, cut to fit at a whole character. */
void hp_path_stem(const char *path, char *stem, size_t size);

#endif
