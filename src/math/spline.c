#include "math/spline.h"

#include <string.h>

bool hp_spline_init(hp_spline *spline, int spans, hp_arena *arena) {
    spline->spans = spans;
    spline->controls = HP_NEW(arena, hp_point, spans + 3);
    spline->band = hp_arena_take(arena, (size_t)spans + 3, sizeof *spline->band);
    return !arena->failed;
}

/* band[i][k] is the entry in row i and column i + k. */
static void add_squared_row(double (*band)[4], const double *row, int length, double weight) {
    for (int i = 0; i < length; i++)
        for (int j = i; j < length; j++) band[i][j - i] += weight * row[i] * row[j];
}

static void solve_banded(double (*band)[4], hp_point *x, int count) {
    for (int i = 0; i < count; i++) {
        for (int k = 1; k < 4 && i + k < count; k++) {
            double factor = band[i][k] / band[i][0];
            for (int j = k; j < 4; j++) band[i + k][j - k] -= factor * band[i][j];
            x[i + k] = hp_moved(x[i + k], x[i], -factor);
        }
    }
    for (int i = count - 1; i >= 0; i--) {
        for (int k = 1; k < 4 && i + k < count; k++) x[i] = hp_moved(x[i], x[i + k], -band[i][k]);
        x[i] = hp_times(x[i], 1 / band[i][0]);
    }
}

void hp_spline_fit(hp_spline *spline, const hp_point *targets, const double *weights) {
    static const double at_knot[3] = {1.0 / 6, 4.0 / 6, 1.0 / 6};
    static const double third_difference[4] = {-1, 3, -3, 1};
    int count = spline->spans + 3;
    /* Solving for the change from the targets keeps rounding small on a long line. */
    hp_point *change = spline->controls;
    memset(spline->band, 0, (size_t)count * sizeof *spline->band);
    memset(change, 0, (size_t)count * sizeof *change);
    hp_point before = hp_between(targets[0], targets[1], -1);
    hp_point after = hp_between(targets[spline->spans - 1], targets[spline->spans], 2);
    for (int i = 0; i <= spline->spans; i++) {
        hp_point behind = hp_sub(i > 0 ? targets[i - 1] : before, targets[i]);
        hp_point ahead = hp_sub(i < spline->spans ? targets[i + 1] : after, targets[i]);
        add_squared_row(spline->band + i, at_knot, 3, weights[i]);
        for (int k = 0; k < 3; k++)
            change[i + k] =
                hp_moved(change[i + k], hp_add(behind, ahead), -weights[i] * at_knot[k] / 6);
        if (i == spline->spans) break;
        hp_point beyond = hp_sub(i + 1 < spline->spans ? targets[i + 2] : after, targets[i]);
        hp_point jerk = hp_moved(hp_sub(beyond, behind), ahead, -3);
        add_squared_row(spline->band + i, third_difference, 4, 1);
        for (int k = 0; k < 4; k++)
            change[i + k] = hp_moved(change[i + k], jerk, -third_difference[k]);
    }
    solve_banded(spline->band, change, count);
    for (int i = 0; i < count; i++)
        change[i] = hp_add(change[i], i == 0 ? before : i == count - 1 ? after : targets[i - 1]);
}

hp_point hp_spline_at(const hp_spline *spline, double parameter, int order) {
    int span = (int)hp_clamp(parameter, 0, spline->spans - 1);
    double u = parameter - span;
    const hp_point *c = spline->controls + span;
    hp_point behind = hp_sub(c[0], c[1]);
    hp_point ahead = hp_sub(c[2], c[1]);
    hp_point rate = hp_times(hp_sub(ahead, behind), 0.5);
    hp_point bend = hp_add(ahead, behind);
    hp_point jerk = hp_moved(hp_sub(hp_sub(c[3], c[1]), behind), ahead, -3);
    if (order == 2) return hp_moved(bend, jerk, u);
    if (order == 1) return hp_moved(rate, hp_moved(bend, jerk, u / 2), u);
    return hp_moved(hp_moved(c[1], bend, 1.0 / 6),
                    hp_moved(rate, hp_moved(bend, jerk, u / 3), u / 2), u);
}
