#include "sim/encounters.h"

#include <inttypes.h>
#include <stdio.h>

#include "sim/cosim.h"
#include "sim/record.h"
#include "sim/violations/parts.h"

static const double CLEAR_TIME = 3;    /* before the same road user counts again, s */
static const double AFTERMATH = 2;     /* for which a merge or a cut-in is still the cause, s */
static const double STANDING = 0.1;    /* m/s */
static const double LINE_WIDTH = 0.15; /* by which a corner may be over its lane's bound, m */

static bool is_new(hp_encounters *self, const hp_body *body, bool is_contact) {
    double now = body->pose.time;
    for (int i = 0; i < hp_mini(self->count, HP_RECENT_ENCOUNTERS); i++) {
        hp_recent_encounter *known = &self->recent[i];
        if (known->id != body->id || known->is_contact != is_contact) continue;
        bool cleared = now - known->time > CLEAR_TIME;
        known->time = now;
        return cleared;
    }
    self->recent[self->count++ % HP_RECENT_ENCOUNTERS] =
        (hp_recent_encounter){body->id, is_contact, now};
    return true;
}

/* A junction has no lines, and no car can follow its lanes' tightest corners. There, the vehicle is
 * out of its lane only with its centre. */
static bool is_out_of_lane(const hp_judge *judge) {
    if (!judge->on_lane || hp_dot(judge->lane.frame.axis, judge->box.frame.axis) < 0) return true;
    if (judge->map->lanes[judge->lane.lane].junction >= 0) return judge->lane.outside > 0;
    hp_point corners[4];
    hp_box_corners(&judge->box, corners);
    for (int i = 0; i < 4; i++) {
        hp_lane_place place =
            hp_lane_project(judge->map, judge->lane.lane, corners[i], judge->lane.piece);
        bool beside = place.along > 0 && place.along < judge->map->lanes[place.lane].length;
        if (beside && place.outside > LINE_WIDTH) return true;
    }
    return false;
}

static bool is_on_priority_crossing(const hp_judge *judge, int lane, const hp_body *body) {
    const hp_lanelet_rules *rules = &judge->map->lanes[lane].rules;
    for (int i = 0; i < rules->yield_count; i++)
        if (judge->map->lanes[rules->yields_to[i]].rules.kind == HP_LANE_CROSSING &&
            hp_lane_contains(judge->map, rules->yields_to[i], hp_body_center(body)))
            return true;
    return false;
}

static bool must_give_way_to(const hp_encounters *self, const hp_judge *judge,
                             const hp_body *body) {
    if (judge->state->time >= self->in_junction_until) return false;
    if (body->type == HP_OBSTACLE_PEDESTRIAN)
        return is_on_priority_crossing(judge, self->junction_lane, body);
    return hp_judge_has_priority(judge, body, self->junction_lane);
}

/* NULL if it is the other's. A pedestrian who walks into a standing vehicle is never its fault. */
static const char *fault_in_contact(const hp_encounters *self, const hp_judge *judge,
                                    const hp_body *body, hp_contact_side side) {
    double speed = judge->state->speed;
    bool moves = fabs(speed) > STANDING;
    if (!moves && body->type == HP_OBSTACLE_PEDESTRIAN) return NULL;
    if (moves && side == (speed > 0 ? HP_CONTACT_FRONT : HP_CONTACT_REAR)) return "drove into it";
    if (moves && fabs(body->pose.speed) <= STANDING) return "hit it as it stood";
    if (is_out_of_lane(judge)) return "was out of its lane";
    return must_give_way_to(self, judge, body) ? "did not have the right of way" : NULL;
}

static bool judge_contact(hp_encounters *self, hp_judge *judge, const hp_body *body) {
    static const char *const sides[] = {"front", "rear", "side"};
    hp_moving_box ego = hp_moving_box_of_state(judge->state, judge->vehicle);
    hp_moving_box other = hp_moving_box_of_body(body);
    if (hp_box_separation(&ego.box, &other.box) > 0 || !is_new(self, body, true)) return false;
    hp_contact_side side = hp_describe_contact(&ego, &other, ego.box.frame.axis).side;
    const char *fault = fault_in_contact(self, judge, body, side);
    if (fault) snprintf(self->fault, sizeof self->fault, "%s", fault);
    judge->out_of_memory |=
        !hp_record_event(judge->run, judge->state->time, fault ? "contact at fault" : "contact",
                         "%s %" PRId64 " at %.1f m/s touched the %s of the vehicle at %.1f m/s%s%s",
                         hp_body_kind(body), body->id, body->pose.speed, sides[side],
                         judge->state->speed, fault ? ", which " : "", fault ? fault : "");
    return fault != NULL;
}

static void judge_braking(hp_encounters *self, hp_judge *judge, const hp_body *body, double accel) {
    bool cut_in = judge->state->time < self->out_of_lane_until;
    if ((cut_in || must_give_way_to(self, judge, body)) && is_new(self, body, false))
        judge->out_of_memory |= !hp_record_event(
            judge->run, judge->state->time, "forced braking",
            "%s %" PRId64 " braked at %.1f m/s² for the vehicle, which %s", hp_body_kind(body),
            body->id, -accel, cut_in ? "had left its lane" : "had to give way");
}

const hp_body *hp_encounters_step(hp_encounters *encounters, hp_judge *judge) {
    double now = judge->state->time;
    if (judge->on_lane && judge->map->lanes[judge->lane.lane].junction >= 0) {
        encounters->junction_lane = judge->lane.lane;
        encounters->in_junction_until = now + AFTERMATH;
    } else if (now >= encounters->in_junction_until && is_out_of_lane(judge)) {
        encounters->out_of_lane_until = now + AFTERMATH;
    }
    const hp_cosim_frame *frame = hp_cosim_frame_at(judge->run->scenario->cosim, now);
    const hp_body *hit = NULL;
    for (int i = 0; i < judge->body_count; i++) {
        const hp_body *body = &judge->bodies[i];
        double reach = judge->vehicle->length + body->pose.length + body->pose.width;
        if (hp_distance(hp_body_center(body), judge->box.frame.origin) < reach &&
            judge_contact(encounters, judge, body))
            hit = body;
        if (frame->bodies[i].brakes_for_ego != 0)
            judge_braking(encounters, judge, body, frame->bodies[i].accel);
    }
    return hit;
}
