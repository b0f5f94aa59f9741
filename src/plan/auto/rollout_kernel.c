/* Drives a batch on the bicycle model, and adds up its costs. */
#include "plan/auto/costs/all.h"
#include "plan/auto/driver_model.h"
#include "plan/auto/step_goal.h"
#include "plan/auto/step_motion.h"
#include "plan/auto/step_road.h"

/* A failure also costs this share of itself for each second that it lasts, so that the shorter of
 * two equal ones wins. */
static const float duration_share = 0.1F;

/* After the goal a failure counts only this much, unless the guard will see it. */
static const float after_goal_share = 0.05F;

/* Lists, in context->near, those that any slot could come near or be following. */
static int find_near(const hp_context *context, const hp_step_limits *limits,
                     const hp_batch *batch) {
    const float diagonal = 1.3F; /* of the half length: the most that a turned body reaches */
    const float turned = 0.6F;   /* of the half length: the most that it adds to the half width */
    const hp_obstacle_view *others = hp_obstacles_at(context, limits->step);
    int total = context->obstacle_counts[limits->step];
    if (total == 0) return 0;
    hp_extent s = hp_extent_of(batch, HP_S), d = hp_extent_of(batch, HP_D);
    hp_extent aims = hp_extent_of(batch, HP_OFFSET), speeds = hp_extent_of(batch, HP_SPEED);
    aims = (hp_extent){hp_minf(aims.low, d.low), hp_maxf(aims.high, d.high)};
    float speed = speeds.high;
    float reach = diagonal * limits->half_length;
    float beside = turned * limits->half_length + limits->half_width;
    float headway = 2 * (limits->idm.standstill + limits->idm.headway * speed);
    float per_decel = 1 / limits->decel;
    int count = 0;
    for (const hp_obstacle_view *other = others; other < others + total; other++) {
        float room = limits->clearance + other->uncertainty + hp_extra_clearance(other, limits);
        float aside = hp_maxf(other->d - d.high, d.low - other->d) - other->half_across;
        bool in_track = hp_maxf(other->d - aims.high, aims.low - other->d) - other->half_across <
                        limits->half_width + hp_maxf(other->margin.least, limits->scale / 2);
        if (!in_track && aside >= beside + room) continue;
        float ahead = other->s - other->half_along - reach - s.high - speed * limits->period;
        float behind = s.low - other->s - other->half_along - reach;
        float closing = hp_maxf(speed - hp_maxf(other->speed_along, 0), 0);
        float gaining = hp_maxf(other->speed_along - speeds.low, 0);
        bool near = (aside < beside + room) & (ahead < room) & (behind < room);
        bool leads = in_track & (behind < 0) &
                     (ahead < headway + other->standoff + speed * closing * per_decel);
        bool trails = in_track & (other->rear_gap > 0) & (ahead < 0) &
                      (behind < other->rear_gap + gaining * gaining * per_decel);
        context->near[count] = other;
        count += near | leads | trails;
    }
    return count;
}

HP_INLINE void meet_obstacles(hp_step *step, int near_count, hp_wide values[HP_COST_COUNT]) {
    step->lead = no_lead();
    for (int i = 0; i < near_count; i++) {
        step->obstacle = step->context->near[i];
        step->gaps = hp_wide_box_gaps(&step->center, step->limits->half_length,
                                      step->limits->half_width, &step->obstacle->box);
        step->separation = hp_wide_separation(&step->gaps);
#define HP_COST(name, label, kind, weight)                                                         \
    if ((kind) == HP_OBSTACLE_RATE) values[HP_COST_##name] += hp_cost_##name(step);                \
    if ((kind) == HP_OBSTACLE_FAILURE)                                                             \
        values[HP_COST_##name] = hp_wmax(values[HP_COST_##name], hp_cost_##name(step));
#include "plan/auto/costs/costs.def"
#undef HP_COST
        consider_as_lead(step);
    }
}

HP_INLINE void add_to_total(const hp_step *step, int cost, hp_wide value) {
    if (!step->batch->totals) return;
    float *slots = step->batch->totals->slots[cost] + step->first;
    hp_store(slots, hp_load(slots) + value);
}

/* The sums over one step's costs. */
typedef struct tally {
    hp_wide rate_weight, failure_weight;
    hp_wide cost, lasting;
} tally;

HP_INLINE void count_cost(const hp_step *step, tally *sums, int cost, hp_cost_kind kind, int worst,
                          hp_wide value) {
    if (kind == HP_LASTING_RATE) sums->lasting += value;
    if (HP_IS_FAILURE(kind)) {
        value *= sums->failure_weight;
        hp_set(step, HP_WORST + worst, hp_wmax(hp_get(step, HP_WORST + worst), value));
        value *= duration_share * step->limits->period;
    } else if (kind != HP_EVENT) {
        value *= sums->rate_weight;
    }
    sums->cost += value;
    add_to_total(step, cost, value);
}

HP_INLINE void add_costs(const hp_step *step, const hp_wide of_obstacles[HP_COST_COUNT]) {
    const hp_step_limits *limits = step->limits;
    hp_mask done = hp_below(hp_get(step, HP_GOAL_MISS), 1);
    tally sums = {
        .rate_weight = hp_select(done, hp_splat(step->context->goal.afterwards * limits->period),
                                 hp_splat(limits->period)),
        .failure_weight =
            hp_select(done, hp_splat(limits->guarded ? 1 : after_goal_share), hp_splat(1))};
#define HP_COST(name, label, kind, weight)                                                         \
    if ((kind) != HP_FINAL)                                                                        \
        count_cost(step, &sums, HP_COST_##name, kind, HP_WORST_##name,                             \
                   (weight) * (HP_IS_OF_OBSTACLE(kind) ? of_obstacles[HP_COST_##name]              \
                                                       : hp_cost_##name(step)));
#include "plan/auto/costs/costs.def"
#undef HP_COST
    hp_set(step, HP_COST_SO_FAR, hp_get(step, HP_COST_SO_FAR) + sums.cost);
    hp_set(step, HP_LASTING_COST, sums.lasting);
    hp_set(step, HP_LAST_OFFSET, hp_get(step, HP_OFFSET));
}

/* It is the same at every vector width, so that the result of a search is. `edges` is -1 if none
 * were looked for. */
static int work_of_step(const hp_batch *batch, int obstacles, int near, int edges) {
    /* Fitted to timings: for the batch, and then for each of its widest vectors. */
    enum { STEP = 150, OBSTACLE = 10, EDGE_SEARCH = 120, MOTION = 290, NEAR = 30, EDGE = 15 };
    return STEP + OBSTACLE * obstacles + (edges >= 0) * EDGE_SEARCH +
           HP_PADDED(batch->count) / HP_MAX_WIDTH * (MOTION + NEAR * near + EDGE * (edges + 1));
}

void HP_KERNEL(hp_batch_advance)(const hp_context *context, hp_batch *batch, int to, int stride) {
    HP_ASSERT(to > 0 && to <= HP_AUTO_STEPS && (to <= HP_AUTO_FINE_STEPS || to % 2 == 0));
    hp_step_limits limits = hp_step_limits_for(context, to, stride);
    int near_count = find_near(context, &limits, batch);
    hp_edge_set edges;
    find_edges(context, &limits, batch, limits.period, &edges);
    batch->work += work_of_step(batch, context->obstacle_counts[to], near_count, edges.count);
    for (int first = 0; first < batch->count; first += HP_WIDTH) {
        hp_step step = {.context = context, .limits = &limits, .batch = batch, .first = first};
        hp_wide of_obstacles[HP_COST_COUNT] = {0};
        move(&step);
        locate(&step, &edges);
        meet_obstacles(&step, near_count, of_obstacles);
        drive(&step);
        add_costs(&step, of_obstacles);
        watch_goal(&step);
    }
}

float HP_KERNEL(hp_batch_begin)(const hp_context *context, hp_batch *batch) {
    hp_step_limits limits = hp_step_limits_for(context, 0, 1);
    hp_step step = {.context = context, .limits = &limits, .batch = batch};
    hp_edge_set edges = {.count = -1};
    hp_wide of_obstacles[HP_COST_COUNT] = {0};
    int near_count = find_near(context, &limits, batch);
    locate(&step, &edges);
    find_edges(context, &limits, batch, 0, &edges);
    locate(&step, &edges);
    meet_obstacles(&step, near_count, of_obstacles);
    drive(&step);
    return HP_SLOT(step.edge, 0);
}

void HP_KERNEL(hp_batch_total)(const hp_context *context, hp_batch *batch, int at_step) {
    hp_step_limits limits = hp_step_limits_for(context, at_step, 1);
    for (int first = 0; first < batch->count; first += HP_WIDTH) {
        hp_step step = {.context = context, .limits = &limits, .batch = batch, .first = first};
        hp_wide failures = {0}, ahead = {0};
#define HP_COST(name, label, kind, weight)                                                         \
    if (HP_IS_FAILURE(kind) || (kind) == HP_FINAL) {                                               \
        hp_wide value = (kind) == HP_FINAL ? (weight)*hp_cost_##name(&step)                        \
                                           : hp_get(&step, HP_WORST + HP_WORST_##name);            \
        *((kind) == HP_FINAL ? &ahead : &failures) += value;                                       \
        add_to_total(&step, HP_COST_##name, value);                                                \
    }
#include "plan/auto/costs/costs.def"
#undef HP_COST
        hp_set(&step, HP_FAILURE_COST, failures);
        hp_set(&step, HP_TOTAL_COST, hp_get(&step, HP_COST_SO_FAR) + failures + ahead);
    }
}
