/* Red lights and stop signs. */
#include <inttypes.h>

#include "sim/violations/parts.h"

/* Each is in metres, scaled. */
static const double STOP_ZONE = 3;     /* before a stop sign's line, where the stop must be */
static const double OVERHANG = 1.2;    /* a bumper this far over a line is still waiting at it */
static const double MOVING_OFF = 0.5;  /* from such a place, before that counts as crossing */
static const double LANE_SLACK = 0.05; /* so that nothing slips between two lanes' lines */

enum { ALL_TURNS = HP_TURN_LEFT | HP_TURN_STRAIGHT | HP_TURN_RIGHT, MOST_WAYS = 32 };

hp_lane_place hp_judge_stop_place(const hp_map *map, int lane) {
    const hp_lanelet *def = &map->lanes[lane].def;
    if (!def->has_stop_line) return hp_lane_at(map, lane, map->lanes[lane].length);
    hp_point middle = hp_between(def->stop_line.from, def->stop_line.to, 0.5);
    hp_lane_place place = hp_lane_project(map, lane, middle, -1);
    /* The line may be oblique, or lie past the lanelet's end. */
    double ahead = 0;
    if (!hp_line_meets_segment(place.frame.origin, place.frame.axis, def->stop_line, &ahead))
        ahead = hp_to_frame(&place.frame, middle).x;
    place.frame.origin = hp_moved(place.frame.origin, place.frame.axis, ahead);
    place.along += ahead;
    return place;
}

bool hp_judge_has_working_light(const hp_map *map, int lane, double time) {
    const hp_lanelet *def = &map->lanes[lane].def;
    for (int i = 0; i < def->light_count; i++)
        if (hp_light_color_at(&map->lights[def->lights[i]], time) != HP_LIGHT_OFF) return true;
    return false;
}

/* Any red light that applies forbids the turn, except that a green arrow overrules a round red. */
bool hp_judge_is_red(const hp_map *map, int lane, int turn, double time) {
    const hp_lanelet *def = &map->lanes[lane].def;
    bool red_round = false, green_arrow = false;
    for (int i = 0; i < def->light_count; i++) {
        const hp_light *light = &map->lights[def->lights[i]];
        bool arrow = light->turns != 0 && light->turns != ALL_TURNS;
        if (arrow && turn != 0 && !(light->turns & turn)) continue;
        hp_light_color color = hp_light_color_at(light, time);
        bool red = color == HP_LIGHT_RED || color == HP_LIGHT_RED_YELLOW;
        if (red && arrow) return true;
        red_round |= red;
        green_arrow |= arrow && (color == HP_LIGHT_GREEN || color == HP_LIGHT_YELLOW);
    }
    return red_round && !green_arrow;
}

static bool has_stop_sign(const hp_lane *lane) {
    return lane->rules.priority == HP_PRIORITY_STOP ||
           lane->rules.priority == HP_PRIORITY_ALL_WAY_STOP;
}

/* Inside a junction, the front passes over lanes that are not the vehicle's. */
static bool may_be_approach(const hp_judge *judge, int lane) {
    const hp_lane *candidate = &judge->map->lanes[lane];
    if (candidate->def.light_count == 0 && !has_stop_sign(candidate)) return false;
    if (!hp_lane_is_carriageway(candidate)) return false;
    bool followed = candidate->junction < 0 && !hp_judge_is_in_junction(judge);
    for (int i = 0; i < judge->lanes->count && !followed; i++)
        followed = hp_is_same_lane(judge->map, judge->lanes->lanes[i], lane);
    return followed;
}

static bool crosses(const hp_judge *judge, const hp_lane_place *line) {
    hp_point now = hp_to_frame(&line->frame, judge->front);
    double before = hp_to_frame(&line->frame, judge->last_front).x;
    if (hp_dot(line->frame.axis, judge->box.frame.axis) <= 0 ||
        fabs(now.y) > line->width / 2 + LANE_SLACK * judge->scale)
        return false;
    if (before <= 0) return now.x > 0;
    double stood = hp_to_frame(&line->frame, judge->rest_front).x;
    double gone = stood + MOVING_OFF * judge->scale;
    return judge->has_rested && stood > 0 && stood < OVERHANG * judge->scale &&
           judge->odometer - judge->rest_odometer < judge->vehicle->length && before <= gone &&
           now.x > gone;
}

static void judge_stop_sign(hp_judge *judge, const hp_lane_place *line) {
    const hp_lane *lane = &judge->map->lanes[line->lane];
    if (!has_stop_sign(lane) ||
        hp_judge_has_working_light(judge->map, line->lane, judge->state->time))
        return;
    if (judge->has_rested && judge->odometer - judge->rest_odometer <= STOP_ZONE * judge->scale)
        return;
    judge->passage.counted = true;
    hp_judge_count(judge, HP_VIOLATION_STOP_SIGN,
                   "crossed the line of lane %" PRId64 " at %.1f m/s without stopping",
                   lane->def.id, judge->state->speed);
}

static void begin_passage(hp_judge *judge, const hp_lane_place *line) {
    hp_line_passage *passage = &judge->passage;
    /* Lanes side by side, and a stop just over the line, make several crossings of one line. */
    bool same_line =
        passage->lane >= 0 && judge->odometer - passage->odometer < judge->box.half_length;
    if (same_line && passage->counted) return;
    *passage = (hp_line_passage){.lane = line->lane,
                                 .time = judge->state->time,
                                 .speed = judge->state->speed,
                                 .odometer = judge->odometer,
                                 .undecided = true,
                                 .ways = UINT32_MAX};
    judge_stop_sign(judge, line);
}

/* The successors of the approach that lead to a lane that the vehicle is following. */
static uint32_t ways_followed(const hp_judge *judge, int approach, int way_count) {
    const hp_lanelet *def = &judge->map->lanes[approach].def;
    uint32_t ways = 0;
    for (int i = 0; i < judge->lanes->count; i++) {
        int lane = judge->lanes->lanes[i];
        if (lane == approach) return UINT32_MAX;
        for (int way = 0; way < way_count; way++)
            if (hp_lane_leads_to(judge->map, def->successors[way], lane)) ways |= 1U << way;
    }
    return ways;
}

static void decide_passage(hp_judge *judge) {
    hp_line_passage *passage = &judge->passage;
    const hp_map *map = judge->map;
    const hp_lanelet *approach = &map->lanes[passage->lane].def;
    int way_count = hp_mini(approach->successor_count, MOST_WAYS);
    uint32_t followed = passage->ways & ways_followed(judge, passage->lane, way_count);
    if (followed) passage->ways = followed;
    bool some_open = way_count == 0 && !hp_judge_is_red(map, passage->lane, 0, passage->time);
    bool some_red = way_count == 0 && !some_open;
    for (int way = 0; way < way_count; way++) {
        if (!(passage->ways >> way & 1U)) continue;
        int turn = map->lanes[approach->successors[way]].rules.turn;
        *(hp_judge_is_red(map, passage->lane, turn, passage->time) ? &some_red : &some_open) = true;
    }
    passage->undecided = some_red && some_open;
    if (some_open) return;
    passage->counted = true;
    hp_judge_count(judge, HP_VIOLATION_RED_LIGHT,
                   "crossed the stop line of lane %" PRId64 " at %.1f s, at %.1f m/s", approach->id,
                   passage->time, passage->speed);
}

void hp_judge_stop_lines(hp_judge *judge) {
    hp_lane_place near[HP_MAX_NEAR_LANES];
    int count = hp_map_lanes_near(judge->map, judge->front, judge->vehicle->length, near,
                                  HP_MAX_NEAR_LANES);
    for (int i = 0; i < count; i++) {
        if (!may_be_approach(judge, near[i].lane)) continue;
        hp_lane_place line = hp_judge_stop_place(judge->map, near[i].lane);
        if (crosses(judge, &line)) begin_passage(judge, &line);
    }
    if (judge->passage.undecided) decide_passage(judge);
    if (judge->at_rest) {
        judge->has_rested = true;
        judge->rest_front = judge->front;
        judge->rest_odometer = judge->odometer;
    }
}
