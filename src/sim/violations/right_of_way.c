/* Giving way to vehicles and to pedestrians, and keeping a junction clear. */
#include <inttypes.h>

#include "sim/violations/parts.h"

/* A road user with priority is hindered if it reaches the vehicle's place within this
 * post-encroachment time, or brakes this hard with the vehicle this near ahead. */
static const double LEAST_ENCROACHMENT_TIME = 1; /* s */
static const double FORCED_BRAKING = 3;          /* m/s² */
static const double BRAKING_HEADWAY = 3;         /* s */
static const double BRAKING_WINDOW = 0.5;        /* s: recorded speeds are noisy */
static const double FOOTPRINT_PERIOD = 0.1;      /* s */
static const double SPEEDS_WITHIN = 60;          /* m, scaled */

/* A pedestrian on a crossing is hindered this near the vehicle's path, now or soon. */
static const double PEDESTRIAN_ROOM = 1;    /* m, scaled */
static const double PEDESTRIAN_HORIZON = 2; /* s */

static const double BLOCKING_TIME = 3; /* s: a shorter halt in a junction holds no one up */
static const double QUEUE_REACH = 2;   /* vehicle lengths to the one that it stands behind */

enum { MOST_LANELETS_THROUGH = 4 }; /* of one way through a junction */

/* The lane that leads into the junction towards `lane`; `lane` itself if there is none. */
static int approach_of(const hp_map *map, int lane) {
    int junction = map->lanes[lane].junction;
    for (int i = 0; i < MOST_LANELETS_THROUGH; i++) {
        const hp_lane *at = &map->lanes[lane];
        if (at->junction != junction || at->predecessor_count == 0) break;
        lane = at->predecessors[0];
    }
    return lane;
}

static bool is_told_to_yield(const hp_map *map, int lane, int other) {
    const hp_lanelet_rules *rules = &map->lanes[lane].rules;
    for (int i = 0; i < rules->yield_count; i++)
        if (rules->yields_to[i] == other) return true;
    return false;
}

static int rank_of(const hp_lane *approach) {
    hp_priority priority = approach->rules.priority;
    if (approach->rules.roundabout || priority == HP_PRIORITY_MAIN_ROAD) return 1;
    return priority == HP_PRIORITY_GIVE_WAY || priority == HP_PRIORITY_STOP ? -1 : 0;
}

bool hp_judge_must_yield(const hp_map *map, int mine, int theirs, double time) {
    int my_approach = approach_of(map, mine), their_approach = approach_of(map, theirs);
    if (my_approach == their_approach ||
        hp_judge_is_red(map, their_approach, map->lanes[theirs].rules.turn, time))
        return false;
    if (is_told_to_yield(map, mine, theirs)) return true;
    if (is_told_to_yield(map, theirs, mine)) return false;
    const hp_lane *from = &map->lanes[my_approach], *their_from = &map->lanes[their_approach];
    hp_point my_way = hp_lane_at(map, my_approach, from->length).frame.axis;
    hp_point their_way = hp_lane_at(map, their_approach, their_from->length).frame.axis;
    bool lit = hp_judge_has_working_light(map, my_approach, time);
    if (!lit && rank_of(from) != rank_of(their_from)) return rank_of(from) < rank_of(their_from);
    if (from->rules.priority == HP_PRIORITY_ALL_WAY_STOP && !lit) return false;
    if (hp_dot(my_way, their_way) < -HP_JUDGE_ALIGNED) {
        int across = map->left_hand_traffic ? HP_TURN_RIGHT : HP_TURN_LEFT;
        return map->lanes[mine].rules.turn == across && map->lanes[theirs].rules.turn != across;
    }
    return !lit && from->rules.priority == HP_PRIORITY_RIGHT_BEFORE_LEFT &&
           hp_cross(my_way, their_way) > 1 - HP_JUDGE_ALIGNED;
}

bool hp_judge_has_priority(const hp_judge *judge, const hp_body *body, int mine) {
    const hp_map *map = judge->map;
    hp_lane_place place;
    if (!hp_map_match_lane(map, hp_body_center(body), hp_direction(body->pose.yaw), 0, &place))
        return false;
    bool inside = map->lanes[place.lane].junction == map->lanes[mine].junction;
    const hp_junction *junction = &map->junctions[map->lanes[mine].junction];
    for (int i = 0; i < junction->lanelet_count; i++) {
        int theirs = junction->lanelets[i];
        bool may_take = inside ? theirs == place.lane : hp_lane_leads_to(map, place.lane, theirs);
        if (may_take && hp_judge_must_yield(map, mine, theirs, judge->state->time)) return true;
    }
    return false;
}

static bool is_moving_vehicle(const hp_judge *judge, const hp_body *body) {
    return body->type != HP_OBSTACLE_PEDESTRIAN && !hp_judge_is_standing(judge, body);
}

static void judge_encroachment(hp_judge *judge) {
    for (int k = 0; k < hp_mini(judge->footprints_taken, HP_JUDGE_FOOTPRINTS); k++) {
        const hp_junction_footprint *footprint = &judge->footprints[k];
        double since = judge->state->time - footprint->time;
        for (int i = 0; i < judge->body_count && since < LEAST_ENCROACHMENT_TIME; i++) {
            const hp_body *body = &judge->bodies[i];
            if (!is_moving_vehicle(judge, body)) continue;
            hp_box box = hp_moving_box_of_body(body).box;
            if (hp_box_separation(&box, &footprint->box) > 0 ||
                !hp_judge_has_priority(judge, body, footprint->lane))
                continue;
            judge->in_junction.counted = true;
            hp_judge_count(judge, HP_VIOLATION_GIVE_WAY,
                           "passed %.1f s ahead of %s %" PRId64 ", which had priority", since,
                           hp_body_kind(body), body->id);
            return;
        }
    }
}

static double braking_of(const hp_judge *judge, const hp_body *body) {
    for (int i = 0; i < judge->speed_count; i++)
        if (judge->speeds[i].id == body->id)
            return (judge->speeds[i].speed - body->pose.speed) /
                   (judge->state->time - judge->speeds_time);
    return 0;
}

static void judge_forced_braking(hp_judge *judge) {
    hp_moving_box standing = {.box = judge->box};
    for (int i = 0; i < judge->body_count && !judge->in_junction.counted; i++) {
        const hp_body *body = &judge->bodies[i];
        double braking = braking_of(judge, body);
        if (braking <= FORCED_BRAKING || !is_moving_vehicle(judge, body)) continue;
        hp_moving_box other = hp_moving_box_of_body(body);
        if (hp_time_to_collision(&standing, &other) > BRAKING_HEADWAY ||
            !hp_judge_has_priority(judge, body, judge->lane.lane))
            continue;
        judge->in_junction.counted = true;
        hp_judge_count(judge, HP_VIOLATION_GIVE_WAY,
                       "made %s %" PRId64 ", which had priority, brake at %.1f m/s²",
                       hp_body_kind(body), body->id, braking);
    }
}

static void remember_speeds(hp_judge *judge) {
    judge->speeds_time = judge->state->time;
    judge->speed_count = 0;
    for (int i = 0; i < judge->body_count && judge->speed_count < HP_JUDGE_SPEEDS; i++) {
        const hp_body *body = &judge->bodies[i];
        if (!is_moving_vehicle(judge, body) ||
            hp_distance(hp_body_center(body), judge->front) > SPEEDS_WITHIN * judge->scale)
            continue;
        judge->speeds[judge->speed_count].id = body->id;
        judge->speeds[judge->speed_count++].speed = body->pose.speed;
    }
}

static void judge_giving_way(hp_judge *judge) {
    double now = judge->state->time;
    bool inside = judge->on_lane && judge->map->lanes[judge->lane.lane].junction >= 0 &&
                  hp_dot(judge->lane.frame.axis, judge->box.frame.axis) > 0;
    int taken = judge->footprints_taken;
    double age = taken ? now - judge->footprints[(taken - 1) % HP_JUDGE_FOOTPRINTS].time : INFINITY;
    if (inside && age >= FOOTPRINT_PERIOD)
        judge->footprints[judge->footprints_taken++ % HP_JUDGE_FOOTPRINTS] =
            (hp_junction_footprint){judge->box, now, judge->lane.lane};
    if (hp_spell_is_open(judge, &judge->in_junction, inside || age < LEAST_ENCROACHMENT_TIME))
        judge_encroachment(judge);
    if (now - judge->speeds_time < BRAKING_WINDOW) return;
    if (inside) judge_forced_braking(judge);
    remember_speeds(judge);
}

/* The lane of the crossing that the front is on, or -1. */
static int crossing_at_front(const hp_judge *judge) {
    hp_lane_place near[HP_MAX_NEAR_LANES];
    int count = hp_map_lanes_near(judge->map, judge->front, 0, near, HP_MAX_NEAR_LANES);
    for (int i = 0; i < count; i++)
        if (judge->map->lanes[near[i].lane].rules.kind == HP_LANE_CROSSING) return near[i].lane;
    return -1;
}

/* Only as the front comes onto it: who steps out after that was not there to be waited for. */
static void judge_crossing(hp_judge *judge) {
    int crossing = crossing_at_front(judge);
    if (!hp_spell_is_open(judge, &judge->on_crossing, crossing >= 0)) return;
    judge->on_crossing.counted = true;
    hp_lane_place way = hp_lane_project(judge->map, crossing, judge->front, -1);
    for (int i = 0; i < judge->body_count; i++) {
        const hp_body *body = &judge->bodies[i];
        if (body->type != HP_OBSTACLE_PEDESTRIAN ||
            !hp_lane_contains(judge->map, crossing, hp_body_center(body)))
            continue;
        hp_point velocity = hp_moving_box_of_body(body).velocity;
        /* Along the crossing, since a vehicle that is turning does not go where it points. */
        double side = hp_dot(way.frame.axis, hp_sub(hp_body_center(body), judge->front));
        double later = side + hp_dot(way.frame.axis, velocity) * PEDESTRIAN_HORIZON;
        double room = hp_outside(0, hp_min(side, later), hp_max(side, later)) -
                      judge->box.half_width - body->pose.width / 2;
        if (room >= PEDESTRIAN_ROOM * judge->scale) continue;
        hp_judge_count(judge, HP_VIOLATION_PEDESTRIAN_CROSSING,
                       "drove onto a crossing at %.1f m/s, in the way of pedestrian %" PRId64,
                       judge->state->speed, body->id);
        return;
    }
}

static bool stands_across_a_lane(const hp_judge *judge) {
    hp_lane_place near[HP_MAX_NEAR_LANES];
    int count = hp_map_lanes_near(judge->map, judge->box.frame.origin, judge->box.half_width, near,
                                  HP_MAX_NEAR_LANES);
    for (int i = 0; i < count; i++) {
        const hp_lane *lane = &judge->map->lanes[near[i].lane];
        if (lane->junction >= 0 && !lane->rules.roundabout && hp_lane_is_carriageway(lane) &&
            fabs(hp_dot(near[i].frame.axis, judge->box.frame.axis)) < HP_JUDGE_ALIGNED)
            return true;
    }
    return false;
}

/* Waiting inside to turn, or behind one who does, is lawful. A queue from beyond the exit is what
 * the vehicle should have stayed out for. */
static bool stands_behind_exit_queue(const hp_judge *judge) {
    for (int i = 0; i < judge->body_count; i++) {
        const hp_body *body = &judge->bodies[i];
        hp_point at = hp_to_frame(&judge->box.frame, hp_body_center(body));
        double gap = at.x - judge->box.half_length - body->pose.length / 2;
        if (at.x < 0 || gap > QUEUE_REACH * judge->vehicle->length ||
            fabs(at.y) > judge->box.half_width + body->pose.width / 2 ||
            body->type == HP_OBSTACLE_PEDESTRIAN || !hp_judge_is_standing(judge, body) ||
            cos(body->pose.yaw - judge->state->yaw) < HP_JUDGE_ALIGNED)
            continue;
        const hp_body *head = hp_judge_head_of_queue(judge, body);
        hp_lane_place place;
        if (hp_map_match_lane(judge->map, hp_body_center(head), hp_direction(head->pose.yaw), 0,
                              &place) &&
            judge->map->lanes[place.lane].junction != judge->map->lanes[judge->lane.lane].junction)
            return true;
    }
    return false;
}

static void judge_blocking(hp_judge *judge) {
    hp_spell *spell = &judge->blocking;
    bool inside = judge->on_lane && judge->map->lanes[judge->lane.lane].junction >= 0;
    if (!hp_spell_is_open(judge, spell, inside)) return;
    if (!judge->at_rest || !stands_across_a_lane(judge) || !stands_behind_exit_queue(judge))
        spell->time = judge->state->time;
    if (judge->state->time - spell->time < BLOCKING_TIME) return;
    spell->counted = true;
    hp_judge_count(judge, HP_VIOLATION_BLOCKED_JUNCTION,
                   "stood across a junction, on lane %" PRId64 ", with its exit blocked",
                   judge->map->lanes[judge->lane.lane].def.id);
}

void hp_judge_right_of_way(hp_judge *judge) {
    judge_giving_way(judge);
    judge_crossing(judge);
    judge_blocking(judge);
}
