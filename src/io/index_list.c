#include "io/index_list.h"

#include <stdlib.h>
#include <string.h>

void hp_add_index(hp_arena *arena, const int **list, int *count, int index) {
    for (int i = 0; i < *count; i++)
        if ((*list)[i] == index) return;
    if (index < 0) return;
    int *room = (int *)*list;
    if ((*count & (*count - 1)) == 0) { /* it doubles when it reaches a power of two */
        room = HP_NEW(arena, int, *count ? 2 * *count : 1);
        if (!room) return;
        if (*count) memcpy(room, *list, (size_t)*count * sizeof *room);
    }
    room[(*count)++] = index;
    *list = room;
}

static int by_name(const void *one, const void *other) {
    const hp_named_index *a = one;
    const hp_named_index *b = other;
    int order = strcmp(a->name, b->name);
    return order ? order : a->index - b->index;
}

void hp_sort_names(hp_name_table table) {
    if (table.count > 0) qsort(table.entries, (size_t)table.count, sizeof *table.entries, by_name);
}

static int compare_part(const char *whole, const char *part, size_t length) {
    int order = strncmp(whole, part, length);
    return order ? order : whole[length] != '\0';
}

int hp_look_up_part(hp_name_table table, const char *name, size_t length) {
    int after = 0;
    for (int high = table.count; after < high;) {
        int middle = (after + high) / 2;
        if (compare_part(table.entries[middle].name, name, length) <= 0)
            after = middle + 1;
        else
            high = middle;
    }
    if (after == 0 || compare_part(table.entries[after - 1].name, name, length) != 0) return -1;
    return table.entries[after - 1].index;
}

int hp_look_up(hp_name_table table, const char *name) {
    return hp_look_up_part(table, name, strlen(name));
}
