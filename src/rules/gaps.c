#include "rules/gaps.h"

hp_span hp_widest_gap(const hp_setup *setup, const hp_prediction *prediction,
                      const hp_frenet_box *level_with, hp_span bounds) {
    enum { MOST_LEVEL = 32 };
    hp_span taken[MOST_LEVEL];
    int count = 0;
    for (int i = 0; i < prediction->count && count < MOST_LEVEL; i++) {
        const hp_frenet_box *box = &prediction->forecasts[i].frenet;
        if (!prediction->forecasts[i].stands ||
            fabs(box->s - level_with->s) >
                box->half_along + level_with->half_along + setup->vehicle->length / 2 ||
            hp_outside(box->d, bounds.right, bounds.left) > box->half_across)
            continue;
        hp_span span = {(box->d - box->half_across), (box->d + box->half_across)};
        int at = count++;
        for (; at > 0 && span.right < taken[at - 1].right; at--) taken[at] = taken[at - 1];
        taken[at] = span;
    }
    hp_span widest = {0, 0};
    for (int i = 0; i <= count; i++) {
        hp_span gap = {bounds.right, i < count ? hp_min(taken[i].right, bounds.left) : bounds.left};
        if (gap.left - gap.right > widest.left - widest.right) widest = gap;
        if (i < count) bounds.right = hp_max(bounds.right, taken[i].left);
    }
    return widest;
}
