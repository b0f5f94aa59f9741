#include "sim/flow.h"

#include <stdlib.h>

#include "sim/network_drivers.h"

static const double same_time = 1e-6;
static const double lane_change_time = 4;  /* s, of a reacting driver */
static const double reaction_period = 0.1; /* s, on a network */
static const double look_period = 1;       /* s */

struct hp_flow {
    double time;
    hp_mover *movers;
    int count;
    hp_mover ego;
    hp_point ego_position;
    bool ego_changes_lane;
    hp_queue queue;
    const hp_map *network;
    hp_obstacle_pose ego_pose;
    double next_reaction; /* on the network */
};

hp_mover hp_mover_make(const hp_actor *actor) {
    return (hp_mover){
        .actor = *actor,
        .s = actor->start.s,
        .d = actor->start.d,
        .speed = actor->speed,
        .half_across =
            (actor->width * fabs(cos(actor->turn)) + actor->length * fabs(sin(actor->turn))) / 2,
        .yaw = actor->way ? hp_reference_at(&actor->way->line, actor->start.s).heading : 0,
        .from_d = actor->start.d,
        .to_d = actor->start.d,
        .armed_at = NAN};
}

static hp_point position_of(const hp_mover *mover) {
    return hp_reference_to_world(&mover->actor.way->line, (hp_frenet_point){mover->s, mover->d});
}

hp_obstacle_pose hp_mover_pose(const hp_mover *mover) {
    hp_point at = position_of(mover);
    return (hp_obstacle_pose){0,
                              at.x,
                              at.y,
                              hp_wrap_angle(mover->yaw),
                              hp_norm((hp_point){mover->speed, mover->drift}),
                              mover->actor.length,
                              mover->actor.width};
}

static hp_frenet_point follow_way(const hp_way *way, hp_point point, double hint) {
    hp_frenet_point at = hp_reference_follow(&way->line, point, hint);
    double wrapped = hp_way_wrap(way, at.s);
    return wrapped == at.s ? at : hp_reference_follow(&way->line, point, wrapped);
}

static void locate_ego(hp_flow *flow, const hp_ego_view *view) {
    const hp_way *road = flow->queue.road;
    const hp_state *state = view->state;
    hp_mover *ego = &flow->ego;
    flow->ego_position = (hp_point){state->x, state->y};
    flow->ego_pose =
        (hp_obstacle_pose){state->time,  state->x,          state->y,        state->yaw,
                           state->speed, ego->actor.length, ego->actor.width};
    if (!road) return;
    hp_frenet_point at = follow_way(road, flow->ego_position, ego->s);
    double turn = state->yaw - hp_reference_at(&road->line, at.s).heading;
    ego->s = at.s;
    ego->d = at.d;
    ego->actor.oncoming = cos(turn) < 0;
    ego->speed = state->speed * fabs(cos(turn));
    ego->half_across =
        (ego->actor.width * fabs(cos(turn)) + ego->actor.length * fabs(sin(turn))) / 2;
    double aim = follow_way(road, view->aim, at.s).d;
    int shift = hp_way_lane_at(road, aim) - hp_way_lane_at(road, at.d);
    double drift = state->speed * sin(turn) + state->lateral_speed * cos(turn);
    ego->to_d = shift ? aim : at.d;
    flow->ego_changes_lane = shift * drift > 0.02 * road->lane_width;
}

static bool fires(const hp_flow *flow, hp_mover *mover, const hp_trigger *trigger) {
    double now = flow->time + same_time;
    if (isnan(mover->armed_at) && now >= trigger->time &&
        !(flow->ego_changes_lane ? trigger->ego_keeps_lane : trigger->ego_changes_lane) &&
        hp_distance(position_of(mover), flow->ego_position) <= trigger->ego_within)
        mover->armed_at = flow->time;
    if (!(now >= mover->armed_at + trigger->delay)) return false;
    mover->armed_at = NAN;
    return true;
}

static void move_over(hp_mover *mover, double offset, double now, double duration) {
    mover->from_d = mover->d;
    mover->to_d = offset;
    mover->move_start = now;
    mover->move_time = duration;
}

static void run_script(const hp_flow *flow, hp_mover *mover) {
    const hp_actor *actor = &mover->actor;
    if (!mover->present && !mover->gone) mover->present = fires(flow, mover, &actor->appears);
    while (mover->present && mover->next_action < actor->script_count &&
           fires(flow, mover, &actor->script[mover->next_action].trigger)) {
        const hp_action *action = &actor->script[mover->next_action++];
        if (action->moves_over) move_over(mover, action->offset, flow->time, action->move_time);
        if (action->resumes) mover->speed_change = NULL;
        if (!action->changes_speed) continue;
        mover->speed_change = action;
        mover->speed_change_end = flow->time + action->duration;
    }
}

static void react(hp_flow *flow) {
    if (flow->network && flow->time + same_time >= flow->next_reaction) {
        hp_react_on_network(flow->network, flow->movers, flow->count, &flow->ego_pose);
        flow->next_reaction = flow->time + reaction_period;
    }
    hp_queue_sort(&flow->queue);
    for (int place = 0; place < flow->queue.count; place++) {
        hp_mover *mover = flow->queue.order[place];
        if (!mover->present || !mover->actor.reacts) continue;
        if (mover->actor.driver.changes_lanes && flow->time >= mover->next_look &&
            mover->d == mover->to_d && mover->speed * lane_change_time > 2 * mover->actor.length) {
            double lane = hp_queue_best_lane(&flow->queue, place);
            move_over(mover, lane, flow->time, lane_change_time);
            mover->next_look = flow->time + (lane == mover->d ? look_period : 2 * lane_change_time);
        }
        mover->accel = hp_queue_accel(&flow->queue, place);
    }
}

static double next_speed(hp_mover *mover, double now, double step) {
    const hp_action *speed_change = mover->speed_change;
    if (!speed_change)
        return hp_max(mover->speed + (mover->actor.reacts ? mover->accel * step : 0), 0);
    double reach = fabs(speed_change->accel) * hp_clamp(mover->speed_change_end - now, 0, step);
    double speed = hp_clamp(speed_change->speed, mover->speed - reach, mover->speed + reach);
    if (speed == speed_change->speed || now + step >= mover->speed_change_end) {
        mover->speed_change = NULL;
        /* Else its driver would undo the script. */
        mover->actor.driver.speed = speed;
        mover->actor.reacts &= speed > 0;
    }
    return speed;
}

static void point_ahead(hp_mover *mover) {
    double sense = hp_mover_sense(mover);
    double slant = atan2(sense * mover->drift, hp_max(mover->speed, 2 * fabs(mover->drift)));
    mover->yaw = hp_reference_at(&mover->actor.way->line, mover->s).heading + slant +
                 (sense < 0) * HP_PI + mover->actor.turn;
}

static void advance(hp_mover *mover, double now, double step) {
    const hp_way *way = mover->actor.way;
    double speed = next_speed(mover, now, step);
    double bend = way->line.points[hp_reference_index(&way->line, mover->s)].curvature;
    mover->s = hp_way_wrap(way, mover->s + hp_mover_sense(mover) * (mover->speed + speed) / 2 *
                                               step / hp_max(1 - bend * mover->d, 0.3));
    mover->accel = (speed - mover->speed) / step;
    mover->speed = speed;
    double done = mover->d == mover->to_d ? 1 : (now + step - mover->move_start) / mover->move_time;
    mover->d = done < 1 ? hp_lerp(mover->from_d, mover->to_d, hp_smoothstep(done)) : mover->to_d;
    mover->drift = done < 1 ? (mover->to_d - mover->from_d) / mover->move_time * 30 *
                                  hp_square(done * (1 - done))
                            : 0;
    double yaw = mover->yaw;
    point_ahead(mover);
    mover->yaw_rate = hp_wrap_angle(mover->yaw - yaw) / step;
    if ((way->lanes > 0 || way->legs) && speed > 0 &&
        hp_outside(mover->s, 0, way->line.length) > 0) {
        mover->present = false;
        mover->gone = true;
    }
}

void hp_flow_step(hp_flow *flow, const hp_ego_view *ego) {
    double step = ego->state->time - flow->time;
    if (step <= 0 || flow->count == 0) return;
    react(flow);
    for (int i = 0; i < flow->count; i++)
        if (flow->movers[i].present) advance(&flow->movers[i], flow->time, step);
    flow->time = ego->state->time;
    locate_ego(flow, ego);
    for (int i = 0; i < flow->count; i++) run_script(flow, &flow->movers[i]);
}

static int by_distance(const void *a, const void *b) {
    const hp_mover *first = *(const hp_mover *const *)a;
    const hp_mover *second = *(const hp_mover *const *)b;
    if (first->s != second->s) return first->s < second->s ? -1 : 1;
    return (first->actor.id > second->actor.id) - (first->actor.id < second->actor.id);
}

hp_flow *hp_flow_create(const hp_scenario *scenario, const hp_ego_view *ego, uint64_t seed,
                        hp_arena *arena) {
    const hp_way *road = scenario->road;
    int capacity = scenario->actor_count + scenario->random_traffic.count;
    hp_flow *flow = HP_NEW(arena, hp_flow, 1);
    hp_mover *movers = HP_NEW(arena, hp_mover, capacity);
    hp_mover **order = HP_NEW(arena, hp_mover *, capacity + 1);
    if (arena->failed) return NULL;
    *flow = (hp_flow){.time = ego->state->time,
                      .movers = movers,
                      .queue = {road, order, 0},
                      .network = scenario->network,
                      .next_reaction = ego->state->time};
    flow->ego = hp_mover_make(&(hp_actor){
        .id = -1, .length = ego->vehicle->length, .width = ego->vehicle->width, .way = road});
    flow->ego.present = true;
    hp_point start = {ego->state->x, ego->state->y};
    if (road) flow->ego.s = hp_reference_locate(&road->line, start, 0, road->line.length).s;
    locate_ego(flow, ego);
    for (; flow->count < scenario->actor_count; flow->count++)
        movers[flow->count] = hp_mover_make(&scenario->actors[flow->count]);
    if (road)
        flow->count = hp_scatter_traffic(&scenario->random_traffic, road, &flow->ego, seed, movers,
                                         flow->count);
    if (flow->network)
        flow->count = hp_scatter_on_network(&scenario->random_traffic, flow->network,
                                            &flow->ego_pose, seed, movers, flow->count, arena);
    order[flow->queue.count++] = &flow->ego;
    for (int i = 0; i < flow->count; i++) {
        point_ahead(&movers[i]);
        run_script(flow, &movers[i]);
        const hp_action *speed_change = movers[i].speed_change;
        if (speed_change && speed_change->speed != movers[i].speed)
            movers[i].accel = copysign(speed_change->accel, speed_change->speed - movers[i].speed);
        if (movers[i].actor.way == road) order[flow->queue.count++] = &movers[i];
    }
    qsort((void *)order, (size_t)flow->queue.count, sizeof(void *), by_distance);
    return flow;
}

int hp_flow_count(const hp_flow *flow) { return flow->count; }

bool hp_flow_obstacle(const hp_flow *flow, int index, hp_obstacle *obstacle) {
    const hp_mover *mover = &flow->movers[index];
    const hp_actor *actor = &mover->actor;
    if (!mover->present) return false;
    *obstacle = (hp_obstacle){.id = actor->id,
                              .type = actor->type,
                              .pose = hp_mover_pose(mover),
                              .accel = mover->accel,
                              .yaw_rate = mover->yaw_rate,
                              .mass = actor->mass};
    obstacle->pose.time = flow->time;
    return true;
}
