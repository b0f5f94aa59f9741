#include "report/explanation.h"

#include <string.h>

#include "report/encode.h"

static void add_cost(hp_explanation *self, const hp_mark *mark, bool runner_up) {
    const size_t room = sizeof self->costs[0].name;
    int i = 0;
    while (i < self->cost_count && strncmp(self->costs[i].name, mark->tag, room - 1) != 0) i++;
    if (i == HP_MAX_EXPLAINED_COSTS) return;
    if (i == self->cost_count) {
        snprintf(self->costs[self->cost_count++].name, room, "%s", mark->tag);
        self->costs[i].totals[0] = self->costs[i].totals[1] = 0;
    }
    self->costs[i].totals[runner_up] += mark->value;
    self->has_runner_up |= runner_up;
}

bool hp_explanation_take(hp_explanation *self, const hp_mark *mark) {
    if (mark->kind != HP_MARK_LABEL || !mark->layer || !mark->tag) return false;
    bool runner_up = strcmp(mark->layer, HP_LAYER_RUNNER_UP_COSTS) == 0;
    if (runner_up || strcmp(mark->layer, HP_LAYER_COSTS) == 0) {
        add_cost(self, mark, runner_up);
        return true;
    }
    if (strcmp(mark->layer, HP_LAYER_DECISION) != 0) return false;
    snprintf(self->decision, sizeof self->decision, "%s", mark->tag);
    return true;
}

void hp_encode_explanation(FILE *json, const hp_explanation *self) {
    fputs("\"decision\":", json);
    hp_encode_text(json, self->decision);
    fputs(",\"costs\":[", json);
    for (int i = 0; i < self->cost_count; i++) {
        fprintf(json, "%s[", hp_comma(i));
        hp_encode_text(json, self->costs[i].name);
        fputc(',', json);
        hp_encode_cost(json, self->costs[i].totals[0]);
        fputc(',', json);
        if (self->has_runner_up)
            hp_encode_cost(json, self->costs[i].totals[1]);
        else
            fputs("null", json);
        fputc(']', json);
    }
    fputc(']', json);
}
