/* Who has a reason to stand: queues, and the vehicle itself. */
#include "sim/violations/parts.h"

/* Each is in lengths of the vehicle. */
static const double QUEUE_GAP = 2;      /* the most between two in a queue, or before its line */
static const double LONGEST_QUEUE = 40; /* how far ahead a light can be the reason to stand */
static const double TRAFFIC_NEAR = 12;  /* moving traffic this near may be what it waits for */

enum { MOST_LANES_AHEAD = 64 };

static bool can_queue(const hp_judge *judge, const hp_body *body) {
    return body->type != HP_OBSTACLE_FIXED && body->type != HP_OBSTACLE_PEDESTRIAN &&
           hp_judge_is_standing(judge, body);
}

static const hp_body *next_in_queue(const hp_judge *judge, const hp_body *body) {
    hp_frame frame = hp_frame_at(body->pose.x, body->pose.y, body->pose.yaw);
    const hp_body *next = NULL;
    double least = QUEUE_GAP * judge->vehicle->length;
    for (int i = 0; i < judge->body_count; i++) {
        const hp_body *other = &judge->bodies[i];
        hp_point at = hp_to_frame(&frame, hp_body_center(other));
        double gap = at.x - (body->pose.length + other->pose.length) / 2;
        if (at.x > 0 && gap < least && fabs(at.y) < (body->pose.width + other->pose.width) / 2 &&
            can_queue(judge, other) && cos(other->pose.yaw - body->pose.yaw) > HP_JUDGE_ALIGNED) {
            least = gap;
            next = other;
        }
    }
    return next;
}

const hp_body *hp_judge_head_of_queue(const hp_judge *judge, const hp_body *body) {
    for (int i = 0; i < judge->body_count; i++) { /* a jam on a ring has no head */
        const hp_body *next = next_in_queue(judge, body);
        if (!next) break;
        body = next;
    }
    return body;
}

typedef bool (*lane_test)(const hp_judge *judge, int lane);

/* Whether a lane that passes the test has its stop line within `reach` ahead, by any way. */
static bool finds_line_ahead(const hp_judge *judge, const hp_lane_place *from, double reach,
                             lane_test test) {
    struct {
        int lane;
        double start; /* m ahead */
    } open[MOST_LANES_AHEAD] = {{from->lane, -from->along}};
    for (int i = 0, count = 1; i < count; i++) {
        const hp_lane *lane = &judge->map->lanes[open[i].lane];
        if (test(judge, open[i].lane)) {
            double ahead = open[i].start + hp_judge_stop_place(judge->map, open[i].lane).along;
            if (ahead > 0 && ahead < reach) return true;
        }
        double end = open[i].start + lane->length;
        for (int k = 0; k < lane->def.successor_count && end < reach && count < MOST_LANES_AHEAD;
             k++, count++) {
            open[count].lane = lane->def.successors[k];
            open[count].start = end;
        }
    }
    return false;
}

/* Whether traffic may have to give way at its end. */
static bool ends_at_conflict(const hp_judge *judge, int index) {
    const hp_lane *lane = &judge->map->lanes[index];
    bool conflict = lane->rules.priority > HP_PRIORITY_MAIN_ROAD || lane->junction >= 0;
    for (int i = 0; i < lane->def.successor_count; i++)
        conflict |= judge->map->lanes[lane->def.successors[i]].junction >= 0;
    return conflict;
}

static bool is_controlled(const hp_judge *judge, int lane) {
    return hp_judge_has_working_light(judge->map, lane, judge->state->time) ||
           ends_at_conflict(judge, lane);
}

static bool has_crossing_near(const hp_judge *judge, hp_point point, double reach) {
    hp_lane_place near[HP_MAX_NEAR_LANES];
    int count = hp_map_lanes_near(judge->map, point, reach, near, HP_MAX_NEAR_LANES);
    for (int i = 0; i < count; i++)
        if (judge->map->lanes[near[i].lane].rules.kind == HP_LANE_CROSSING) return true;
    return false;
}

bool hp_judge_is_queuing(const hp_judge *judge, const hp_body *body) {
    if (!can_queue(judge, body)) return false;
    const hp_body *head = hp_judge_head_of_queue(judge, body);
    hp_point center = hp_body_center(head), direction = hp_direction(head->pose.yaw);
    double reach = head->pose.length / 2 + QUEUE_GAP * judge->vehicle->length;
    hp_lane_place place;
    return hp_map_match_lane(judge->map, center, direction, 0, &place) &&
           (finds_line_ahead(judge, &place, reach, is_controlled) ||
            has_crossing_near(judge, hp_moved(center, direction, reach / 2), reach / 2));
}

static bool will_turn_green(const hp_judge *judge, int lane) {
    const hp_lanelet *def = &judge->map->lanes[lane].def;
    for (int i = 0; i < def->light_count; i++) {
        const hp_light *light = &judge->map->lights[def->lights[i]];
        hp_light_color color = hp_light_color_at(light, judge->state->time);
        if (color == HP_LIGHT_GREEN || color == HP_LIGHT_OFF) continue;
        for (int k = 0; k < light->phase_count; k++)
            if (light->phases[k].color == HP_LIGHT_GREEN || light->phases[k].color == HP_LIGHT_OFF)
                return true;
    }
    return false;
}

static bool has_traffic_near(const hp_judge *judge) {
    for (int i = 0; i < judge->body_count; i++)
        if (!hp_judge_is_standing(judge, &judge->bodies[i]) &&
            hp_distance(hp_body_center(&judge->bodies[i]), judge->front) <
                TRAFFIC_NEAR * judge->vehicle->length)
            return true;
    return false;
}

bool hp_judge_allows_waiting(const hp_judge *judge) {
    if (!judge->on_lane || !judge->at_rest) return false;
    double length = judge->vehicle->length;
    if (finds_line_ahead(judge, &judge->lane, LONGEST_QUEUE * length, will_turn_green)) return true;
    return has_traffic_near(judge) &&
           (finds_line_ahead(judge, &judge->lane, (QUEUE_GAP + 1) * length, ends_at_conflict) ||
            hp_judge_is_in_junction(judge) ||
            has_crossing_near(judge, judge->front, QUEUE_GAP * length));
}
