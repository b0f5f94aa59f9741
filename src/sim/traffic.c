#include "sim/traffic.h"

#include "predict/obstacle.h"
#include "sim/cosim.h"

static const double same_time = 1e-6;

struct hp_traffic {
    const hp_scenario *scenario;
    hp_flow *flow;
    double time;
    int *cursors; /* each actor's last pose at or before the present */
    hp_body *bodies;
    int body_count;
    hp_obstacle *obstacles;
};

hp_traffic *hp_traffic_create(const hp_scenario *scenario, const hp_ego_view *ego, uint64_t seed,
                              hp_arena *arena) {
    hp_flow *flow = hp_flow_create(scenario, ego, seed, arena);
    if (!flow) return NULL;
    int count =
        scenario->cosim ? HP_COSIM_MOST_BODIES : scenario->recorded_count + hp_flow_count(flow);
    hp_traffic made = {.scenario = scenario,
                       .flow = flow,
                       .cursors = HP_NEW(arena, int, count),
                       .bodies = HP_NEW(arena, hp_body, count),
                       .obstacles = HP_NEW(arena, hp_obstacle, count)};
    hp_traffic *traffic = HP_COPY(arena, hp_traffic, &made, 1);
    if (traffic) hp_traffic_step(traffic, ego);
    return traffic;
}

static bool has_left(const hp_recorded_actor *actor, double time) {
    return !actor->permanent && time > actor->poses[actor->pose_count - 1].time + same_time;
}
static bool is_yet_to_come(const hp_recorded_actor *actor, double time) {
    return !actor->permanent && time < actor->poses[0].time - same_time;
}

void hp_traffic_step(hp_traffic *traffic, const hp_ego_view *ego) {
    double time = traffic->time = ego->state->time;
    const hp_cosim *cosim = traffic->scenario->cosim;
    traffic->body_count = cosim ? hp_cosim_bodies(cosim, time, traffic->bodies) : 0;
    hp_flow_step(traffic->flow, ego);
    hp_obstacle driven;
    for (int i = 0; i < hp_flow_count(traffic->flow); i++)
        if (hp_flow_obstacle(traffic->flow, i, &driven))
            traffic->bodies[traffic->body_count++] =
                (hp_body){driven.id, driven.type, driven.pose, {0}};
    for (int i = 0; i < traffic->scenario->recorded_count; i++) {
        const hp_recorded_actor *actor = &traffic->scenario->recorded[i];
        if (has_left(actor, time) || is_yet_to_come(actor, time)) continue;
        int *at = &traffic->cursors[i];
        while (*at + 1 < actor->pose_count && actor->poses[*at + 1].time <= time + same_time) ++*at;
        hp_body body = {actor->id,
                        actor->type,
                        hp_pose_between(&actor->poses[*at],
                                        &actor->poses[hp_mini(*at + 1, actor->pose_count - 1)],
                                        time),
                        {0}};
        if (actor->occupancies) body.exact = actor->occupancies[*at];
        traffic->bodies[traffic->body_count++] = body;
    }
}

int hp_traffic_bodies(const hp_traffic *traffic, const hp_body **bodies) {
    *bodies = traffic->bodies;
    return traffic->body_count;
}

int hp_traffic_perceive(hp_traffic *traffic, bool with_futures, hp_obstacle **obstacles) {
    const hp_cosim *cosim = traffic->scenario->cosim;
    int count = cosim ? hp_cosim_obstacles(cosim, traffic->time, traffic->obstacles) : 0;
    for (int i = 0; i < hp_flow_count(traffic->flow); i++)
        count += hp_flow_obstacle(traffic->flow, i, &traffic->obstacles[count]);
    for (int i = 0; i < traffic->scenario->recorded_count; i++) {
        const hp_recorded_actor *actor = &traffic->scenario->recorded[i];
        if (actor->is_wall || has_left(actor, traffic->time) ||
            (!with_futures && is_yet_to_come(actor, traffic->time)))
            continue;
        int at = traffic->cursors[i];
        const hp_obstacle_pose *pose = &actor->poses[at];
        /* Over a few poses, since recorded speeds are noisy. */
        const hp_obstacle_pose *past = &actor->poses[hp_maxi(at - 3, 0)];
        hp_obstacle *obstacle = &traffic->obstacles[count++];
        *obstacle = (hp_obstacle){.id = actor->id,
                                  .type = actor->permanent ? HP_OBSTACLE_FIXED : actor->type,
                                  .pose = *pose,
                                  .mass = actor->mass};
        if (actor->permanent) obstacle->pose.time = traffic->time;
        if (at + 1 < actor->pose_count && traffic->time > pose->time + same_time)
            obstacle->pose = hp_pose_between(pose, pose + 1, traffic->time);
        if (pose->time > past->time) {
            obstacle->accel = (pose->speed - past->speed) / (pose->time - past->time);
            obstacle->yaw_rate = hp_wrap_angle(pose->yaw - past->yaw) / (pose->time - past->time);
        }
        if (!with_futures || actor->permanent) continue;
        obstacle->future = pose + 1;
        obstacle->future_count = actor->pose_count - at - 1;
        obstacle->leaves = true;
    }
    *obstacles = traffic->obstacles;
    return count;
}
