#include "plan/highway/speed_search.h"

#include <string.h>

#include "math/heap.h"

enum { INDEX_BITS = 20 }; /* of a key in the open list; the rest are its cost */

typedef struct node {
    hp_speed_state state;
    double cost, heuristic;
    double accel; /* held all the way from the parent */
    int parent;
    int slot; /* in the table */
    bool closed;
} node;

struct hp_speed_search {
    hp_speed_method method;
    int capacity; /* a power of two */
    node *nodes;
    int count;
    int *table;   /* 2 * capacity slots, each a node's index plus 1 */
    hp_heap open; /* a node that gets cheaper enters it again */
    const hp_speed_problem *problem;
    bool heed_behind, jumps;
};

hp_speed_search *hp_speed_search_create(hp_speed_method method, hp_arena *arena) {
    int capacity = method == HP_SPEED_JPS ? 4096 : 131072;
    hp_speed_search search = {.method = method,
                              .capacity = capacity,
                              .nodes = HP_NEW(arena, node, capacity),
                              .table = HP_NEW(arena, int, 2 * capacity),
                              .open = hp_heap_make(2 * capacity, arena)};
    return HP_COPY(arena, hp_speed_search, &search, 1);
}

/* ---- Costs ---- */

static double reference_at(const hp_speed_problem *problem, double s) {
    double at = hp_clamp(s / problem->spacing, 0, HP_SPEED_REFERENCES - 1.001);
    return hp_lerp(problem->reference[(int)at], problem->reference[(int)at + 1], at - (int)at);
}

/* Kim (17). */
static double speed_cost(const hp_speed_problem *problem, hp_speed_state state) {
    double reference = reference_at(problem, state.s);
    return problem->speed_weight *
           hp_square((state.speed - reference) / hp_max(reference, problem->least_divisor));
}

/* Kim (20). */
static bool collides(const hp_speed_problem *problem, hp_speed_state from, double accel,
                     bool heed_behind) {
    const hp_speed_step *step = &problem->steps[from.step];
    for (const hp_overlap *area = step->overlaps; area < step->overlaps + step->count; area++) {
        double first = from.s + hp_speed_travel(from.speed, accel, area->time[0]);
        double last = from.s + hp_speed_travel(from.speed, accel, area->time[1]);
        if (first <= area->low[0] && last <= area->low[1]) continue;
        if (first >= area->high[0] && last >= area->high[1]) continue;
        if (heed_behind || !area->behind) return true;
    }
    return false;
}

double hp_speed_step_cost(const hp_speed_problem *problem, hp_speed_state from, double accel,
                          bool heed_behind) {
    if (collides(problem, from, accel, heed_behind)) return INFINITY;
    return speed_cost(problem, hp_speed_transition(from, accel)) +
           problem->accel_weight * (from.speed > 0 || accel > 0 ? hp_square(accel) : 0);
}

/* Kim (21) and (22). */
static double heuristic(const hp_speed_problem *problem, hp_speed_state state) {
    const double *actions = problem->actions;
    double sum = 0;
    while (state.step < problem->step_count) {
        double wanted = reference_at(problem, state.s + state.speed) - state.speed;
        int i = problem->action_count - 1;
        while (i > 0 && wanted < (actions[i - 1] + actions[i]) / 2) i--;
        state = hp_speed_transition(state, actions[i]);
        sum += speed_cost(problem, state);
    }
    return sum;
}

/* ---- Jumps: Kim's Algorithm 2 ---- */

/* Where an overlap has ended, or a falling reference speed is about to call for braking. */
static bool is_forced(const hp_speed_problem *problem, hp_speed_state state) {
    if (problem->steps[state.step - 1].clears) return true;
    double next = reference_at(problem, state.s + state.speed);
    return next < state.speed && next < reference_at(problem, state.s) - 1e-3;
}

static bool can_coast(const hp_speed_search *self, hp_speed_state state) {
    const hp_speed_problem *problem = self->problem;
    for (;;) {
        hp_speed_state next = hp_speed_transition(state, 0);
        if (collides(problem, state, 0, self->heed_behind)) return false;
        if (next.step == problem->step_count || is_forced(problem, next)) return true;
        state = next;
    }
}

/* Moves `state` to the next jump point, and gives the cost of getting there. */
static double jump(const hp_speed_search *self, hp_speed_state *state, double accel) {
    const hp_speed_problem *problem = self->problem;
    for (double cost = 0;;) {
        hp_speed_state next = hp_speed_transition(*state, accel);
        cost += hp_speed_step_cost(problem, *state, accel, self->heed_behind);
        *state = next;
        if (!self->jumps || cost == INFINITY || next.step == problem->step_count ||
            is_forced(problem, next) || (accel != 0 && can_coast(self, next)))
            return cost;
    }
}

/* ---- The lists ---- */

/* Positive doubles sort as their bits do. */
static uint64_t open_key(double total, int index) {
    uint64_t bits = 0;
    memcpy(&bits, &total, sizeof bits);
    return bits >> INDEX_BITS << INDEX_BITS | (uint64_t)index;
}

/* States that differ by rounding alone are one. */
static uint64_t key_of(hp_speed_state state) {
    return (uint64_t)(state.s * 64 + 0.37) << 28 | (uint64_t)(state.speed * 64 + 0.37) << 4 |
           (uint64_t)state.step;
}

static void offer(hp_speed_search *self, node way) {
    uint64_t key = key_of(way.state);
    int mask = 2 * self->capacity - 1;
    int slot = (int)(key * 0x9e3779b97f4a7c15U >> 40) & mask;
    while (self->table[slot] && key_of(self->nodes[self->table[slot] - 1].state) != key)
        slot = (slot + 1) & mask;
    int index = self->table[slot] - 1;
    if (index >= 0) {
        if (self->nodes[index].closed || self->nodes[index].cost <= way.cost) return;
        way.heuristic = self->nodes[index].heuristic;
    } else {
        /* Near the limit, only nodes that finish the search are let in. */
        bool finishes = way.state.step == self->problem->step_count;
        if (self->count >= self->capacity - (finishes ? 0 : self->capacity / 4)) return;
        index = self->count++;
        self->table[slot] = index + 1;
        if (self->method != HP_SPEED_DIJKSTRA) way.heuristic = heuristic(self->problem, way.state);
    }
    way.slot = slot;
    self->nodes[index] = way;
    hp_heap_push(&self->open, open_key(way.cost + way.heuristic, index), false);
}

/* ---- Kim's Algorithm 1 ---- */

static void expand(hp_speed_search *self, int index) {
    const hp_speed_problem *problem = self->problem;
    node *from = &self->nodes[index];
    from->closed = true;
    for (int i = 0; i < problem->action_count; i++) {
        double accel = problem->actions[i];
        if (accel < 0 && from->state.speed == 0) continue;
        node way = {.state = from->state, .accel = accel, .parent = index};
        way.cost = from->cost + jump(self, &way.state, accel);
        if (way.cost < INFINITY) offer(self, way);
    }
}

/* The index of a node at the last step, or -1. */
static int search_from(hp_speed_search *self, hp_speed_state start, double cost) {
    for (int i = 0; i < self->count; i++) self->table[self->nodes[i].slot] = 0;
    self->count = 0;
    hp_heap_clear(&self->open);
    offer(self, (node){.state = start, .cost = cost, .parent = -1});
    while (!hp_heap_is_empty(&self->open)) {
        int index = (int)(hp_heap_pop(&self->open) % (1 << INDEX_BITS));
        if (self->nodes[index].state.step == self->problem->step_count) return index;
        if (!self->nodes[index].closed) expand(self, index);
    }
    return -1;
}

static void drive(const hp_speed_problem *problem, hp_speed_profile *profile) {
    for (int i = 0; i < problem->step_count; i++) {
        if (profile->states[i].speed == 0) profile->accels[i] = hp_max(profile->accels[i], 0);
        profile->states[i + 1] = hp_speed_transition(profile->states[i], profile->accels[i]);
    }
}

/* Brakes for the first `steps`, and searches on from there. */
static bool attempt(hp_speed_search *self, int steps, double decel, hp_speed_profile *profile) {
    const hp_speed_problem *problem = self->problem;
    hp_speed_state state = profile->states[0];
    double cost = 0;
    for (int i = 0; i < steps; i++) {
        hp_speed_state next = hp_speed_transition(state, profile->accels[i] = -decel);
        cost += hp_speed_step_cost(problem, state, -decel, self->heed_behind);
        state = next;
    }
    if (cost == INFINITY) return false;
    int index = search_from(self, state, cost);
    profile->opened += self->count;
    if (index < 0) return false;
    profile->cost = self->nodes[index].cost;
    for (const node *at = &self->nodes[index]; at->parent >= 0; at = &self->nodes[at->parent]) {
        profile->jump_point[at->state.step] = true;
        for (int i = self->nodes[at->parent].state.step; i < at->state.step; i++)
            profile->accels[i] = at->accel;
    }
    return true;
}

/* Jumps can pass over the only way, so plain steps are tried before it is called an emergency. */
static bool attempt_ordinary(hp_speed_search *self, hp_speed_profile *profile) {
    self->jumps = self->method == HP_SPEED_JPS;
    if (attempt(self, 0, 0, profile)) return true;
    if (!self->jumps) return false;
    self->jumps = false;
    bool clear = attempt(self, 0, 0, profile);
    self->jumps = true;
    return clear;
}

static bool has_overlap_behind(const hp_speed_problem *problem) {
    for (int i = 0; i < problem->step_count; i++)
        for (int j = 0; j < problem->steps[i].count; j++)
            if (problem->steps[i].overlaps[j].behind) return true;
    return false;
}

void hp_speed_search_run(hp_speed_search *search, const hp_speed_problem *problem,
                         hp_speed_profile *profile) {
    *profile = (hp_speed_profile){.states = {{0, problem->speed, 0}}, .cost = INFINITY};
    search->problem = problem;
    search->heed_behind = true;
    profile->clear = attempt_ordinary(search, profile);
    search->heed_behind = false;
    if (!profile->clear && has_overlap_behind(problem))
        profile->clear = attempt_ordinary(search, profile);
    profile->emergency = !profile->clear;
    /* Lines 6 to 9, with half the braking tried first. */
    for (int halves = 1; halves <= 2; halves++)
        for (int steps = 1; steps < problem->step_count && !profile->clear; steps++)
            profile->clear = attempt(search, steps, problem->emergency_decel * halves / 2, profile);
    for (int i = 0; i < problem->step_count && !profile->clear; i++)
        profile->accels[i] = -problem->emergency_decel;
    drive(problem, profile);
}

double hp_speed_profile_distance(const hp_speed_profile *profile, int step_count, double time) {
    int step = (int)hp_clamp(time, 0, step_count);
    double accel = step < step_count ? profile->accels[step] : 0;
    return profile->states[step].s +
           hp_speed_travel(profile->states[step].speed, accel, time - step);
}
