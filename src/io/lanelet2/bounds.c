/* A lanelet's ways as bounds and a centre line: in driving order, and with as many points each. */
#include "io/lanelet2/parts.h"

/* One cross-section. */
typedef struct rung {
    hp_point left, right, center;
    double height;
    bool is_vertex; /* of the centre line; the others lie on the straight between those */
} rung;

static hp_point middle_of(const hp_ll *reader, const hp_ll_line *line) {
    if (line->count > 2) return hp_ll_point(reader, line, line->count / 2);
    return hp_between(hp_ll_point(reader, line, 0), hp_ll_point(reader, line, line->count - 1),
                      0.5);
}

static hp_segment piece_of(const hp_ll *reader, const hp_ll_line *line, int i) {
    return (hp_segment){hp_ll_point(reader, line, i), hp_ll_point(reader, line, i + 1)};
}

/* Of those from `first` on; -1 if the line has no length there. */
static int nearest_piece(const hp_ll *reader, const hp_ll_line *line, int first, hp_point point) {
    double least = INFINITY;
    int nearest = -1;
    for (int i = first; i + 1 < line->count; i++) {
        hp_segment piece = piece_of(reader, line, i);
        double distance = hp_segment_point_distance(piece, point);
        if (distance >= least || hp_distance(piece.from, piece.to) == 0) continue;
        least = distance;
        nearest = i;
    }
    return nearest;
}

/* Above 0 if the point is on the left of the line, where it comes nearest. */
static double side_of(const hp_ll *reader, const hp_ll_line *line, hp_point point) {
    int nearest = nearest_piece(reader, line, 0, point);
    if (nearest < 0) return 0;
    hp_segment piece = piece_of(reader, line, nearest);
    return hp_cross(hp_sub(piece.to, piece.from), hp_sub(point, piece.from));
}

/* A bound, as far as it has been paired. */
typedef struct cursor {
    const hp_ll_line *line;
    int at;
} cursor;

enum { LOOK_AHEAD = 32 }; /* points of a bound */

/* Whether a segment crosses the bound near the cursor, other than at its own ends. */
static bool crosses(const hp_ll *reader, const cursor *bound, hp_point from, hp_point to) {
    const double inside = 1e-6;
    int end = hp_mini(bound->at + LOOK_AHEAD, bound->line->count - 1);
    for (int i = hp_maxi(bound->at - 1, 0); i < end; i++) {
        double fraction = 0;
        if (hp_line_meets_segment(from, hp_sub(to, from), piece_of(reader, bound->line, i),
                                  &fraction) &&
            fraction > inside && fraction < 1 - inside)
            return true;
    }
    return false;
}

/* The point ahead on `moving` with the shortest diagonal to the other bound's cursor that stays in
 * the lanelet, as must the step from `center` to its middle. Failing any, the next point. */
static int next_approach(const hp_ll *reader, const cursor *moving, const cursor *other,
                         hp_point center, double *least) {
    hp_point across = hp_ll_point(reader, other->line, other->at);
    int nearest = moving->at + 1;
    *least = INFINITY;
    for (int i = nearest; i < hp_mini(moving->at + LOOK_AHEAD, moving->line->count); i++) {
        hp_point point = hp_ll_point(reader, moving->line, i);
        hp_point middle = hp_between(point, across, 0.5);
        if (hp_distance(point, across) >= *least || crosses(reader, moving, across, point) ||
            crosses(reader, other, across, point) || crosses(reader, moving, center, middle) ||
            crosses(reader, other, center, middle))
            continue;
        *least = hp_distance(point, across);
        nearest = i;
    }
    return nearest;
}

static rung rung_at(const hp_ll *reader, const hp_ll_lanelet *source, int l, int r,
                    bool is_vertex) {
    const hp_ll_node *a = &reader->nodes[hp_ll_node_at(&source->left, l)];
    const hp_ll_node *b = &reader->nodes[hp_ll_node_at(&source->right, r)];
    /* Where the bounds meet at an end, the diagonal before that lies along one of them. */
    int last_left = source->left.count - 1;
    int last_right = source->right.count - 1;
    bool tapers =
        hp_ll_node_at(&source->left, last_left) == hp_ll_node_at(&source->right, last_right);
    bool opens = hp_ll_node_at(&source->left, 0) == hp_ll_node_at(&source->right, 0);
    bool flat =
        (tapers && (l == last_left) != (r == last_right)) || (opens && (l == 0) != (r == 0));
    bool is_end = l + r == 0 || l + r == last_left + last_right;
    return (rung){a->position, b->position, hp_between(a->position, b->position, 0.5),
                  (a->height + b->height) / 2, is_end || (is_vertex && !flat)};
}

/* Lanelet2's centre line: one bound steps on at a time, by the shorter diagonal, and may pass over
 * points. Those still get their rungs, so that the bounds stay exact. */
static void pair_points(const hp_ll *reader, const hp_ll_lanelet *source, rung *rungs, int count) {
    cursor left = {&source->left, 0};
    cursor right = {&source->right, 0};
    rungs[0] = rung_at(reader, source, 0, 0, true);
    while (left.at + right.at < count - 1) {
        hp_point center = rungs[left.at + right.at].center;
        double left_diagonal = 0;
        double right_diagonal = 0;
        int to_left = next_approach(reader, &left, &right, center, &left_diagonal);
        int to_right = next_approach(reader, &right, &left, center, &right_diagonal);
        bool left_moves = to_left < left.line->count && left_diagonal <= right_diagonal;
        cursor *moving = left_moves ? &left : &right;
        for (int target = left_moves ? to_left : to_right; moving->at < target;) {
            moving->at++;
            rungs[left.at + right.at] =
                rung_at(reader, source, left.at, right.at, moving->at == target);
        }
    }
    for (int from = 0, to = 1; to < count; to++) {
        if (!rungs[to].is_vertex) continue;
        for (int i = from + 1; i < to; i++)
            rungs[i].center =
                hp_between(rungs[from].center, rungs[to].center, (i - from) / (double)(to - from));
        from = to;
    }
}

static rung between(const rung *a, const rung *b, double fraction, hp_point center) {
    return (rung){hp_between(a->left, b->left, fraction), hp_between(a->right, b->right, fraction),
                  center, hp_lerp(a->height, b->height, fraction), true};
}

/* Moves the centres onto a line that the file draws, and adds rungs at its points. Gives the count.
 */
static int follow_drawn_line(const hp_ll *reader, const hp_ll_line *line, const rung *rungs,
                             int count, rung *merged) {
    const double least_step = 1e-3; /* of a piece, so that no two rungs share a centre */
    double end = line->count - 1;   /* a place on the line is a piece's index plus a fraction */
    double before = 0;
    int total = 1;
    merged[0] = between(rungs, rungs, 0, hp_ll_point(reader, line, 0));
    for (int i = 1; i < count; i++) {
        int piece = nearest_piece(reader, line, (int)before, rungs[i].center);
        double place = end;
        if (i < count - 1 && piece >= 0)
            place = piece + hp_segment_fraction(piece_of(reader, line, piece), rungs[i].center);
        place = hp_clamp(hp_min(place, end - (count - 1 - i) * least_step),
                         hp_min(before + least_step, end), end);
        for (int k = (int)before + 1; k < place; k++)
            merged[total++] = between(&rungs[i - 1], &rungs[i], (k - before) / (place - before),
                                      hp_ll_point(reader, line, k));
        piece = hp_mini((int)place, line->count - 2);
        hp_segment on = piece_of(reader, line, piece);
        merged[total++] =
            between(&rungs[i], &rungs[i], 0, hp_between(on.from, on.to, place - piece));
        before = place;
    }
    return total;
}

static void keep_rungs(hp_ll *reader, int index, const rung *rungs, int count) {
    hp_point *points = HP_NEW(&reader->scenario->arena, hp_point, 3 * (size_t)count);
    double *heights = HP_NEW(&reader->scenario->arena, double, count);
    if (!points || !heights) return;
    hp_point *right = points + count;
    hp_point *center = right + count;
    for (int i = 0; i < count; i++) {
        points[i] = rungs[i].left;
        right[i] = rungs[i].right;
        center[i] = rungs[i].center;
        heights[i] = rungs[i].height;
    }
    hp_lanelet *lanelet = &reader->lanelets[index];
    lanelet->left = points;
    lanelet->right = right;
    lanelet->center = center;
    lanelet->point_count = count;
    reader->rules[index].heights = heights;
}

void hp_ll_make_bounds(hp_ll *reader, int index) {
    hp_ll_lanelet *source = &reader->sources[index];
    source->left.reversed = side_of(reader, &source->left, middle_of(reader, &source->right)) > 0;
    source->right.reversed = side_of(reader, &source->right, middle_of(reader, &source->left)) < 0;
    const hp_xml *member = hp_ll_member(source->element->first, "centerline");
    hp_ll_line drawn = member ? hp_ll_read_line(reader, member) : (hp_ll_line){0};
    int count = source->left.count + source->right.count - 1;
    rung *rungs = HP_XML_NEW(reader->file, rung, count + (member ? count + drawn.count : 0));
    if (!rungs) return;
    pair_points(reader, source, rungs, count);
    if (drawn.count < 2) {
        keep_rungs(reader, index, rungs, count);
        return;
    }
    drawn.reversed = hp_distance(hp_ll_point(reader, &drawn, 0), rungs->center) >
                     hp_distance(hp_ll_point(reader, &drawn, drawn.count - 1), rungs->center);
    keep_rungs(reader, index, rungs + count,
               follow_drawn_line(reader, &drawn, rungs, count, rungs + count));
}
