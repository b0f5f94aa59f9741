#include "sim/list.h"

#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

void *hp_list_append(void *items, int *count, size_t size) {
    char *memory = NULL;
    memcpy((void *)&memory, items, sizeof memory);
    size_t used = (size_t)*count;
    bool full = (used & (used - 1)) == 0; /* the capacity is the next power of two */
    if (full) {
        memory = *count <= INT_MAX / 2 ? realloc(memory, (used ? 2 * used : 1) * size) : NULL;
        if (!memory) return NULL;
        memcpy(items, (const void *)&memory, sizeof memory);
    }
    ++*count;
    return memset(memory + used * size, 0, size);
}
