/* What the readers of road networks share: lists of indices that grow, and look-up by name. */
#ifndef HP_IO_INDEX_LIST_H
#define HP_IO_INDEX_LIST_H

#include "math/arena.h"

/* Adds an index unless it is negative or there already. The list must have started empty. */
void hp_add_index(hp_arena *arena, const int **list, int *count, int index);

typedef struct hp_named_index {
    const char *name;
    int index;
} hp_named_index;

typedef struct hp_name_table {
    hp_named_index *entries;
    int count;
} hp_name_table;

/* Sorts the entries by name and then by index, as hp_look_up needs. */
void hp_sort_names(hp_name_table table);

/* The last index that has the first `length` bytes of `name` as its name, or -1. */
int hp_look_up_part(hp_name_table table, const char *name, size_t length);
int hp_look_up(hp_name_table table, const char *name);

#endif
