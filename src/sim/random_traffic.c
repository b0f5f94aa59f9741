#include "math/random.h"
#include "sim/mover.h"

static hp_actor draw_body(double scale, bool truck, hp_random *random) {
    return (hp_actor){.type = truck ? HP_OBSTACLE_TRUCK : HP_OBSTACLE_CAR,
                      .length = scale * (truck ? 12 : 4.5) * hp_random_uniform(random, 0.9, 1.1),
                      .width = scale * (truck ? 2.5 : 1.8),
                      .reacts = true,
                      .driver = HP_USUAL_DRIVER,
                      .appears = HP_AT_ONCE};
}

static void draw_temper(const hp_random_traffic *traffic, double scale, hp_random *random,
                        hp_actor *actor) {
    bool truck = actor->type == HP_OBSTACLE_TRUCK;
    actor->speed = actor->driver.speed = hp_lerp(traffic->speed_min, traffic->speed_max,
                                                 hp_random_uniform(random, 0, truck ? 0.3 : 1));
    actor->driver.gap *= scale;
    actor->driver.headway = hp_random_uniform(random, 1, 1.8);
    actor->driver.accel = hp_random_uniform(random, 1, 2) * (truck ? 0.6 : 1);
    actor->driver.politeness = hp_random_uniform(random, 0, 0.5);
    actor->driver.changes_lanes = traffic->changes_lanes;
}

hp_actor hp_draw_driver(const hp_random_traffic *traffic, double scale, bool truck,
                        hp_random *random) {
    hp_actor actor = draw_body(scale, truck, random);
    draw_temper(traffic, scale, random, &actor);
    return actor;
}

static hp_actor draw_actor(const hp_random_traffic *traffic, const hp_way *road,
                           hp_random *random) {
    int lane = 1 + hp_random_index(random, road->lanes + road->oncoming);
    bool truck = hp_random_uniform(random, 0, 1) < traffic->trucks;
    double scale = hp_min(road->lane_width / 3, 1);
    hp_actor actor = draw_body(scale, truck, random);
    actor.way = road;
    actor.oncoming = lane > road->lanes;
    actor.start.d = hp_way_lane_center(road, lane);
    actor.start.s = hp_way_wrap(road, hp_random_uniform(random, traffic->from, traffic->to));
    draw_temper(traffic, scale, random, &actor);
    return actor;
}

int64_t hp_highest_id(const hp_mover *movers, int count) {
    int64_t id = 0;
    for (int i = 0; i < count; i++) id = movers[i].actor.id > id ? movers[i].actor.id : id;
    return id;
}

/* Whoever is behind has a second's gap, and room to match speeds gently. */
static bool has_room(const hp_mover *a, const hp_mover *b, const hp_way *road) {
    if (b->actor.way != road || fabs(a->d - b->d) > 1.2 * (a->half_across + b->half_across))
        return true;
    double ahead = hp_mover_sense(a) * (b->s - a->s);
    if (road->closed) ahead = remainder(ahead, road->line.length);
    const hp_mover *back = ahead > 0 ? a : b;
    const hp_mover *front = ahead > 0 ? b : a;
    double braking = hp_square(hp_max(back->speed - front->speed, 0)) / (2 * a->actor.driver.decel);
    return fabs(ahead) - (a->actor.length + b->actor.length) / 2 >
           a->actor.driver.gap + back->speed + braking;
}

int hp_scatter_traffic(const hp_random_traffic *traffic, const hp_way *road, const hp_mover *ego,
                       uint64_t seed, hp_mover *movers, int count) {
    enum { TRIES = 30 };
    hp_random random = {seed};
    int64_t id = hp_highest_id(movers, count);
    int wanted = count + traffic->count;
    for (int tries = 0; tries < TRIES * traffic->count && count < wanted; tries++) {
        hp_actor actor = draw_actor(traffic, road, &random);
        hp_mover mover = hp_mover_make(&actor);
        bool fits = has_room(&mover, ego, road);
        for (int i = 0; i < count && fits; i++) fits = has_room(&mover, &movers[i], road);
        if (!fits) continue;
        mover.actor.id = ++id;
        mover.next_look = hp_random_uniform(&random, 1, 3);
        movers[count++] = mover;
    }
    return count;
}
