/* The routing over lanes that goes on within planning cycles, each of which spends an allowance on
 * it: a search for another route, and the corridor beyond its first stretch. */
#include "pilot/parts.h"

/* Between two tries at another route, s. */
static const double reroute_period = 2;

void hp_pilot_reserve_routing(hp_pilot *pilot) {
    hp_pool_pair_reserve(&pilot->task_memory, hp_corridor_memory(&pilot->setup, pilot->task.job));
    hp_buffer *buffer = &pilot->rerouting.memory;
    size_t bytes = hp_lane_search_memory(&pilot->setup);
    if (bytes <= buffer->size) return;
    if (buffer->size > 0) bytes += bytes / 2; /* maps that grow a little at a time */
    void *memory = hp_arena_take(&pilot->arena, 1, bytes);
    if (memory) *buffer = (hp_buffer){.memory = memory, .size = bytes};
    pilot->arena.failed = false;
}

/* Why the pilot wants another route now, or NULL. */
static const char *reason_to_reroute(const hp_pilot *pilot, double time) {
    const hp_constraints *constraints = &pilot->constraints;
    const hp_task *task = &pilot->task;
    if (constraints->reroute && constraints->closed_lane >= 0) return constraints->reroute;
    if (fabs(time - pilot->rerouting.time) < reroute_period) return NULL;
    const hp_planner *planner = pilot->planner;
    if (planner->is_manoeuvring && planner->is_manoeuvring(pilot->planner_state)) return NULL;
    if (constraints->reroute) return constraints->reroute;
    bool runs_out =
        pilot->planning.status.progress > hp_lerp(task->corridor.start, task->end, 0.25);
    return task->lacked_memory && runs_out ? "the route is too long for the memory that is kept"
                                           : NULL;
}

static void begin_search(hp_pilot *pilot, const char *reason, double time) {
    hp_rerouting *self = &pilot->rerouting;
    self->reason = reason;
    self->time = time;
    self->map = pilot->task.map;
    self->map.live = NULL;
    if (pilot->constraints.reroute)
        self->map.closed = hp_closed_with(self->map.closed, pilot->constraints.closed_lane);
    self->memory.used = 0;
    hp_allocator allocator = hp_buffer_allocator(&self->memory);
    self->scratch = hp_arena_make(&allocator);
    hp_routing routing = hp_pilot_routing(pilot);
    routing.map = &self->map;
    if (hp_begin_rerouting(&routing, &self->scratch, &self->search) != HP_OK) self->search = NULL;
    hp_work_spend(&pilot->routing_work, 2 * (int64_t)HP_WORK_LANE_LOOK * self->map.lane_count);
}

/* With no other route, the vehicle keeps the one that it has. */
static void search(hp_pilot *pilot, double time) {
    hp_rerouting *self = &pilot->rerouting;
    hp_status status = hp_lane_search_advance(self->search, &pilot->routing_work, NULL);
    const hp_lane_route *route = hp_found_route(self->search);
    if (status == HP_OK && !route) return;
    self->search = NULL;
    if (status == HP_OK && hp_pilot_take_route(pilot, route) == HP_OK && pilot->recorder.event)
        pilot->recorder.event(pilot->recorder.user, time, "reroute", self->reason);
}

static void build_corridor(hp_pilot *pilot) {
    hp_task *task = &pilot->task;
    hp_status status = hp_corridor_job_advance(task->job, &pilot->routing_work, NULL);
    const hp_corridor *whole = hp_built_corridor(task->job);
    if (status == HP_OK && !whole) return;
    task->job = NULL;
    if (status == HP_OK) status = hp_pilot_take_corridor(pilot, whole);
    task->lacked_memory = status == HP_ERROR_MEMORY && !isfinite(task->corridor.finish);
    if (status != HP_ERROR_NO_ROUTE) return;
    if (task->corridor.end == task->end) task->corridor.end_reason = HP_MISSED_GOAL_REASON;
    task->end_reason = HP_MISSED_GOAL_REASON;
}

void hp_pilot_work_on_route(hp_pilot *pilot, double time) {
    enum { PART = 3 }; /* of the allowance, since a cycle on a road also has to plan */
    pilot->routing_allowance = hp_cycle_allowance(&pilot->settings).left / PART;
    pilot->routing_work.left = pilot->routing_allowance;
    const char *reason = pilot->rerouting.search ? NULL : reason_to_reroute(pilot, time);
    if (reason) begin_search(pilot, reason, time);
    if (pilot->rerouting.search) search(pilot, time);
    if (pilot->task.job) build_corridor(pilot);
}

int64_t hp_pilot_routing_work(const hp_pilot *pilot) {
    return pilot->routing_allowance - pilot->routing_work.left;
}
