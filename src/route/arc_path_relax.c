/* A search leaves an arc path that weaves. This replaces stretches of it by Dubins curves, many
 * times over and at several lengths, under a cost that also counts squared curvature. */
#include "math/dubins.h"
#include "route/arc_path.h"

static double bend_factor(const hp_arc_checker *checker, hp_arc arc) {
    return 1 + hp_square(arc.curvature / checker->curvature);
}

static double cost_of(const hp_arc_checker *checker, hp_frame from, const hp_arc *arcs, int count,
                      double limit, hp_work *work) {
    double cost = 0;
    for (int i = 0; i < count; i++) cost += fabs(arcs[i].length) * bend_factor(checker, arcs[i]);
    for (int i = 0; i < count && cost < limit; i++) {
        cost += (hp_check_arc(checker, &from, arcs[i], work) - fabs(arcs[i].length));
        from = hp_arc_end(&from, arcs[i]);
    }
    return cost;
}

/* The arcs from `first` on all run one way, and start at `from`. */
static void shorten_tail(hp_arc_path *path, int first, hp_frame from, const hp_arc_checker *checker,
                         hp_work *work) {
    static const double widenings[] = {10, 5, 2.5, 1.5, 1};
    if (path->count - first < 2 || first + 3 > path->capacity) return;
    double gear = path->arcs[first].length < 0 ? -1 : 1;
    double least =
        0.999 * cost_of(checker, from, path->arcs + first, path->count - first, INFINITY, work);
    hp_frame start = gear < 0 ? hp_frame_turned_round(&from) : from;
    hp_frame end = gear < 0 ? hp_frame_turned_round(&path->end) : path->end;
    /* A piece of a clear arc can fail when it is sampled afresh. It costs no more for that. */
    if (least == INFINITY) return;
    for (int i = 0; i < HP_COUNT(widenings); i++) {
        hp_dubins curve = hp_dubins_between(start, end, widenings[i] / checker->curvature);
        hp_arc arcs[3];
        int count = 0;
        for (int k = 0; k < 3; k++)
            if (curve.lengths[k] > 0)
                arcs[count++] = (hp_arc){gear * curve.lengths[k], gear * curve.curvatures[k]};
        double cost = cost_of(checker, from, arcs, count, least, work);
        hp_work_spend(work, HP_WORK_DUBINS);
        if (cost >= least) continue;
        least = cost;
        for (int k = 0; k < count; k++) path->arcs[first + k] = arcs[k];
        path->count = first + count;
    }
}

static void join_equal_arcs(hp_arc_path *path) {
    int kept = 0;
    for (int i = 0; i < path->count; i++) {
        hp_arc arc = path->arcs[i];
        hp_arc *last = &path->arcs[hp_maxi(kept - 1, 0)];
        if (kept > 0 && last->curvature == arc.curvature && last->length * arc.length > 0)
            last->length += arc.length;
        else
            path->arcs[kept++] = arc;
    }
    path->count = kept;
}

/* Copies the next piece of an arc, and relaxes the stretch if that ends it. False if there is no
 * room. A stretch is `span` long, but the first after a cusp only `first_span`. */
static bool copy_piece(hp_relaxation *self, const hp_arc_path *path, hp_arc_path *into, double span,
                       double first_span, const hp_arc_checker *checker, hp_work *work) {
    hp_arc arc = path->arcs[self->arc];
    bool ends = self->arc + 1 == path->count || path->arcs[self->arc + 1].length * arc.length < 0;
    if (self->left == 0) self->left = fabs(arc.length);
    double piece = hp_min(self->left, self->room);
    hp_work_spend(work, HP_WORK_POSE);
    if (!hp_arc_path_add(into, (hp_arc){copysign(piece, arc.length), arc.curvature})) return false;
    self->left -= piece;
    self->room -= piece;
    self->arc += self->left == 0;
    if (self->room > 0 && !(ends && self->left == 0)) return true;
    shorten_tail(into, self->first, self->from, checker, work);
    self->from = into->end;
    self->first = into->count;
    self->room = self->room > 0 ? first_span : span;
    return true;
}

bool hp_relaxation_advance(hp_relaxation *self, hp_arc_path *path, hp_arc_path *spare,
                           const hp_arc_checker *checker, hp_work *work) {
    /* In lengths of the vehicle. Each has two passes, whose stretches overlap by half. */
    static const double spans[] = {3, 5, 8, 13, 21, 34, 16, 10, 6, 4, 27, 12, 7};
    for (; self->pass < 2 * HP_COUNT(spans); self->pass++) {
        double span = spans[self->pass / 2] * checker->vehicle->length;
        double first_span = self->pass % 2 ? span / 2 : span;
        if (!self->has_begun) {
            *self = (hp_relaxation){
                .pass = self->pass, .has_begun = true, .from = path->start, .room = first_span};
            hp_arc_path_restart(spare, path->start);
        }
        while (self->arc < path->count) {
            if (hp_work_is_spent(work)) return false;
            if (!copy_piece(self, path, spare, span, first_span, checker, work)) return true;
        }
        join_equal_arcs(spare);
        hp_arc_path relaxed = *spare;
        *spare = *path;
        *path = relaxed;
        self->has_begun = false;
    }
    return true;
}
