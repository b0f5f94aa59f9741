/* A list that grows on the heap: just a pointer and a count, both zero at first. */
#ifndef HP_SIM_LIST_H
#define HP_SIM_LIST_H

#include <stddef.h>

/* `items` is the address of the list's pointer. */
void *hp_list_append(void *items, int *count, size_t size);

/* A new, zeroed last item; or NULL, with the list as it was, when out of memory. */
#define HP_APPEND(items, count) hp_list_append((void *)&(items), &(count), sizeof *(items))

#endif
