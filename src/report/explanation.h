/* Why the planner did what it did in one cycle: the labels of hairpin/recorder.h's named layers. */
#ifndef HP_REPORT_EXPLANATION_H
#define HP_REPORT_EXPLANATION_H

#include <stdio.h>

#include "hairpin/recorder.h"

enum { HP_MAX_EXPLAINED_COSTS = 48 };

/* Start each cycle with no decision and a count of 0. */
typedef struct hp_explanation {
    char decision[256];
    struct {
        char name[64];
        double totals[2]; /* of the plan and of the runner-up */
    } costs[HP_MAX_EXPLAINED_COSTS];
    int cost_count;
    bool has_runner_up;
} hp_explanation;

/* False if the mark is not one of those labels. */
bool hp_explanation_take(hp_explanation *self, const hp_mark *mark);

/* The fields "decision" and "costs", a list of [name, plan, runner-up or null]. */
void hp_encode_explanation(FILE *json, const hp_explanation *self);

#endif
