/* When to search again, and how. As in Yan, it takes a cause. */
#ifndef HP_PLAN_AUTO_REPLANNING_H
#define HP_PLAN_AUTO_REPLANNING_H

#include "plan/auto/search.h"

/* A search that has failed is tried again in another way. */
typedef enum hp_search_mode {
    HP_SEARCH_ROUTINE,
    HP_SEARCH_WIDE_AND_SHARP,
    HP_SEARCH_WIDE,
    HP_SEARCH_SHARP
} hp_search_mode;

typedef struct hp_replanning {
    hp_search_mode mode;
    int failures;          /* searches in a row that found no clear way to the goal */
    double searched_at;    /* the time of the last search; -INFINITY for none */
    float accepted;        /* the least total cost since then */
    bool needs_fine_steps; /* the last found a way that was clear in long steps, and not in short
                              ones */
} hp_replanning;

/* For a plan with these costs. NULL if there is none, and empty for a routine look. */
const char *hp_cause_to_search(const hp_replanning *replanning, const hp_scene *scene, float total,
                               float failure);

/* For a plan with that total cost. */
hp_search_options hp_next_search(const hp_replanning *replanning, const hp_scene *scene,
                                 float total);

/* Whether a plan with that total cost fails in some way, or misses the goal. */
bool hp_plan_has_failed(float total);

/* Takes note of a search, and of the total cost of what it found: as it promised, and once refined.
 */
void hp_note_search(hp_replanning *replanning, double time, const hp_search_options *options,
                    float promised, float total);

#endif
