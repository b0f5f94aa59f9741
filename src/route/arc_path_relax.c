/* A search leaves an arc path that weaves. This replaces stretches of it by Dubins curves, many
 * times over and at several lengths, under a cost that also counts squared curvature. */
#include "math/dubins.h"
#include "route/arc_path.h"

static double bend_factor(const hp_arc_checker *checker, hp_arc arc) {
    return 1 + hp_square(arc.curvature / checker->curvature);
}

static double cost_of(const hp_arc_checker *checker, hp_frame from, const hp_arc *arcs, int count,
                      double limit) {
    double cost = 0;
    for (int i = 0; i < count; i++) cost += fabs(arcs[i].length) * bend_factor(checker, arcs[i]);
    for (int i = 0; i < count && cost < limit; i++) {
        cost += (hp_check_arc(checker, &from, arcs[i]) - fabs(arcs[i].length));
        from = hp_arc_end(&from, arcs[i]);
    }
    return cost;
}

/* The arcs from `first` on all run one way, and start at `from`. */
static void shorten_tail(hp_arc_path *arc_path, int first, hp_frame from,
                         const hp_arc_checker *checker) {
    static const double widenings[] = {10, 5, 2.5, 1.5, 1};
    if (arc_path->count - first < 2 || first + 3 > arc_path->capacity) return;
    double gear = arc_path->arcs[first].length < 0 ? -1 : 1;
    double least =
        0.999 * cost_of(checker, from, arc_path->arcs + first, arc_path->count - first, INFINITY);
    hp_frame start = gear < 0 ? hp_frame_turned_round(&from) : from;
    hp_frame end = gear < 0 ? hp_frame_turned_round(&arc_path->end) : arc_path->end;
    /* A piece of a clear arc can fail when it is sampled afresh. It costs no more for that. */
    if (least == INFINITY) return;
    for (int i = 0; i < HP_COUNT(widenings); i++) {
        hp_dubins curve = hp_dubins_between(start, end, widenings[i] / checker->curvature);
        hp_arc arcs[3];
        int count = 0;
        for (int k = 0; k < 3; k++)
            if (curve.lengths[k] > 0)
                arcs[count++] = (hp_arc){gear * curve.lengths[k], gear * curve.curvatures[k]};
        double cost = cost_of(checker, from, arcs, count, least);
        if (cost >= least) continue;
        least = cost;
        for (int k = 0; k < count; k++) arc_path->arcs[first + k] = arcs[k];
        arc_path->count = first + count;
    }
}

static void join_equal_arcs(hp_arc_path *arc_path) {
    int kept = 0;
    for (int i = 0; i < arc_path->count; i++) {
        hp_arc arc = arc_path->arcs[i];
        hp_arc *last = &arc_path->arcs[hp_maxi(kept - 1, 0)];
        if (kept > 0 && last->curvature == arc.curvature && last->length * arc.length > 0)
            last->length += arc.length;
        else
            arc_path->arcs[kept++] = arc;
    }
    arc_path->count = kept;
}

/* Cuts the arc path into stretches of `span`, the first shortened by `phase`. */
static bool relax_once(const hp_arc_path *arc_path, hp_arc_path *into, double span, double phase,
                       const hp_arc_checker *checker) {
    hp_arc_path_restart(into, arc_path->start);
    hp_frame from = arc_path->start;
    int first = 0;
    double room = span * (1 - phase);
    for (int i = 0; i < arc_path->count; i++) {
        hp_arc arc = arc_path->arcs[i];
        bool ends = i + 1 == arc_path->count || arc_path->arcs[i + 1].length * arc.length < 0;
        for (double left = fabs(arc.length); left > 0;) {
            double piece = hp_min(left, room);
            if (!hp_arc_path_add(into, (hp_arc){copysign(piece, arc.length), arc.curvature}))
                return false;
            left -= piece;
            room -= piece;
            if (room > 0 && !(ends && left == 0)) continue;
            shorten_tail(into, first, from, checker);
            from = into->end;
            first = into->count;
            room = room > 0 ? span * (1 - phase) : span;
        }
    }
    join_equal_arcs(into);
    return true;
}

void hp_arc_path_relax(hp_arc_path *arc_path, hp_arc_path *spare, const hp_arc_checker *checker) {
    /* In lengths of the vehicle. */
    static const double spans[] = {3, 5, 8, 13, 21, 34, 16, 10, 6, 4, 27, 12, 7};
    for (int pass = 0; pass < 2 * HP_COUNT(spans); pass++) {
        if (!relax_once(arc_path, spare, spans[pass / 2] * checker->vehicle->length, pass % 2 * 0.5,
                        checker))
            return;
        hp_arc_path relaxed = *spare;
        *spare = *arc_path;
        *arc_path = relaxed;
    }
}
