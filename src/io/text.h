/* The input layer: every reader gets its file here, and its numbers, the same in any locale. */
#ifndef HP_IO_TEXT_H
#define HP_IO_TEXT_H

#include "math/arena.h"

/* The whole file as it is, with a zero after it. */
hp_status hp_read_file(const char *path, hp_arena *arena, char **text, size_t *size,
                       hp_error *error);

/* The whole file as UTF-8, with no byte-order mark, "\n" for every line ending, and no zero but the
 * one after it. Its encoding is the first of: what its byte-order mark or its zeros show, what an
 * XML declaration names, UTF-8 if it is valid as that, and Windows-1252. A gzip file is
 * unpacked first. */
hp_status hp_read_text(const char *path, hp_arena *arena, char **text, size_t *size,
                       hp_error *error);

/* The line, from 1, that holds a place in a text. */
int hp_line_of(const char *text, const char *place);

/* Skips spaces and tabs, and the no-break and zero-width spaces that come with pasted text. */
const char *hp_skip_space(const char *text);

/* Whether the text, less the space around it, is one finite number. */
bool hp_parse_number(const char *text, double *number);

/* An angle beyond a turn that is a whole number, or one beyond two turns. */
bool hp_looks_like_degrees(double angle);

static inline bool hp_is_digit(char c) { return c >= '0' && c <= '9'; }
static inline char hp_lower(char c) { return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c); }

/* The place, from 0, of a word among words with spaces between them; -1 if it is not there. */
int hp_word_index(const char *word, const char *words);

#endif
