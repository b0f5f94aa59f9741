/* Successors from shared nodes, neighbours from shared ways, and the side that traffic keeps to. */
#include "io/lanelet2/parts.h"

/* For each node or way, a chain of the items that have it. */
typedef struct chains {
    int *last;    /* 1 more than the last item with each key, or 0 */
    int *earlier; /* likewise, before each item */
} chains;

static chains make_chains(hp_ll *reader, int keys, int items) {
    return (chains){HP_XML_NEW(reader->file, int, keys), HP_XML_NEW(reader->file, int, items)};
}

static void add_to_chain(chains *all, int key, int item) {
    all->earlier[item] = all->last[key];
    all->last[key] = item + 1;
}

static int last_node(const hp_ll_line *line) { return hp_ll_node_at(line, line->count - 1); }

static void find_successors(hp_ll *reader) {
    hp_ll_lanelet *sources = reader->sources;
    chains starts = make_chains(reader, reader->node_table.names.count, reader->lanelet_count);
    if (reader->file->status != HP_OK) return;
    for (int i = reader->lanelet_count - 1; i >= 0; i--)
        add_to_chain(&starts, hp_ll_node_at(&sources[i].left, 0), i);
    for (int i = 0; i < reader->lanelet_count; i++)
        for (int next = starts.last[last_node(&sources[i].left)] - 1; next >= 0;
             next = starts.earlier[next] - 1) {
            if (hp_ll_node_at(&sources[next].right, 0) != last_node(&sources[i].right)) continue;
            hp_lanelet *lanelet = &reader->lanelets[i];
            hp_add_index(&reader->scenario->arena, &lanelet->successors, &lanelet->successor_count,
                         next);
            hp_add_index(&reader->file->arena, &sources[next].predecessors,
                         &sources[next].predecessor_count, i);
        }
}

/* Bound 2 i is the left one of lanelet i, and the next its right one. */
static const hp_ll_line *bound_at(const hp_ll *reader, int bound) {
    return bound % 2 ? &reader->sources[bound / 2].right : &reader->sources[bound / 2].left;
}

/* Several lanelets may lie beyond one way, as at a fork. The one for cars is taken first. */
static hp_neighbor neighbor_across(const hp_ll *reader, const chains *users, int bound) {
    const hp_ll_line *line = bound_at(reader, bound);
    hp_neighbor found = {HP_NEIGHBOR_NONE, 0};
    for (int other = users->last[line->way] - 1; other >= 0; other = users->earlier[other] - 1) {
        bool same_way = bound_at(reader, other)->reversed == line->reversed;
        bool beyond = same_way != (other % 2 == bound % 2);
        if (beyond &&
            (found.kind == HP_NEIGHBOR_NONE || reader->rules[other / 2].kind == HP_LANE_ROAD))
            found = (hp_neighbor){same_way ? HP_NEIGHBOR_SAME : HP_NEIGHBOR_OPPOSITE, other / 2};
    }
    return found;
}

static void find_neighbors(hp_ll *reader) {
    chains users = make_chains(reader, reader->ways.names.count, 2 * reader->lanelet_count);
    if (reader->file->status != HP_OK) return;
    for (int i = 0; i < 2 * reader->lanelet_count; i++)
        add_to_chain(&users, bound_at(reader, i)->way, i);
    for (int i = 0; i < reader->lanelet_count; i++) {
        reader->lanelets[i].left_neighbor = neighbor_across(reader, &users, 2 * i);
        reader->lanelets[i].right_neighbor = neighbor_across(reader, &users, 2 * i + 1);
    }
}

/* The format does not say. Oncoming traffic is on the inner side; failing that, the turns to the
 * kerb's side are the shorter ones. */
static bool keeps_left(const hp_ll *reader) {
    int votes = 0;
    double spans[HP_TURN_RIGHT + 1] = {0};
    int turns[HP_TURN_RIGHT + 1] = {0};
    for (int i = 0; i < reader->lanelet_count; i++) {
        const hp_lanelet *lanelet = &reader->lanelets[i];
        const hp_lanelet_rules *rules = &reader->rules[i];
        if (rules->kind != HP_LANE_ROAD || rules->two_way) continue;
        const hp_neighbor sides[] = {lanelet->left_neighbor, lanelet->right_neighbor};
        for (int k = 0; k < 2; k++)
            if (sides[k].kind == HP_NEIGHBOR_OPPOSITE &&
                reader->rules[sides[k].lanelet].kind == HP_LANE_ROAD &&
                !reader->rules[sides[k].lanelet].two_way)
                votes += k ? 1 : -1;
        int last = lanelet->point_count - 1;
        spans[rules->turn] += hp_distance(hp_add(lanelet->left[0], lanelet->right[0]),
                                          hp_add(lanelet->left[last], lanelet->right[last]));
        turns[rules->turn]++;
    }
    if (votes != 0) return votes > 0;
    return spans[HP_TURN_LEFT] * turns[HP_TURN_RIGHT] < spans[HP_TURN_RIGHT] * turns[HP_TURN_LEFT];
}

void hp_ll_link_lanelets(hp_ll *reader) {
    find_successors(reader);
    find_neighbors(reader);
    reader->scenario->map.left_hand_traffic = keeps_left(reader);
}
