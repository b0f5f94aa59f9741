/* Where on the road the vehicle may be, and how fast. */
#include <inttypes.h>

#include "sim/violations/parts.h"
#include "world/vehicle.h"

static const double SPEEDING_FACTOR = 1.03; /* leaves room for a tracker's overshoot */
static const double OVER_THE_LINE = 0.25;   /* of the vehicle's width: more than a tyre */
static const double KERB_SLACK = 0.05;      /* m, scaled, from a pavement to the road's edge */

/* Each is in lengths of the vehicle. */
static const double TURNING_ROOM = 1;   /* that a turn may take along the wrong side */
static const double CROSSING_ROOM = 3;  /* that it may take to cross a lane that is not for it */
static const double PASSING_REACH = 10; /* ahead or behind, of what it is passing */

static const double PASSING_HEADWAY = 3; /* s: adds to PASSING_REACH at speed */
static const double RETURN_TIME = 5;     /* s in the oncoming lane with nothing to pass */

static const hp_lane *present_lane(const hp_judge *judge) {
    return &judge->map->lanes[judge->lane.lane];
}

/* 1 along the present lane, -1 against it, and 0 across it, off it or in a junction. */
static int direction_of(const hp_judge *judge) {
    if (!judge->on_lane || hp_judge_is_in_junction(judge)) return 0;
    double along = hp_dot(judge->lane.frame.axis, judge->box.frame.axis);
    return (along > HP_JUDGE_ALIGNED) - (along < -HP_JUDGE_ALIGNED);
}

static double lengths_driven(const hp_judge *judge, const hp_spell *spell) {
    return (judge->odometer - spell->odometer) / judge->vehicle->length;
}

void hp_judge_speed(hp_judge *judge) {
    double limit = judge->lanes->speed_limit > 0 ? judge->lanes->speed_limit : INFINITY;
    double speed = fabs(judge->state->speed);
    if (speed <= limit) judge->speeding.counted = false;
    if (speed <= limit * SPEEDING_FACTOR || judge->speeding.counted) return;
    judge->speeding.counted = true;
    hp_judge_count(judge, HP_VIOLATION_SPEEDING, "%.1f m/s where the limit is %.1f m/s", speed,
                   limit);
}

static double passing_reach(const hp_judge *judge) {
    return PASSING_REACH * judge->vehicle->length + PASSING_HEADWAY * fabs(judge->state->speed);
}

/* Whether something that is not part of a queue stands on or at the present lane, ahead or
 * alongside. A solid line may be crossed to pass it. */
static bool has_obstruction(const hp_judge *judge) {
    for (int i = 0; i < judge->body_count; i++) {
        const hp_body *body = &judge->bodies[i];
        hp_point at = hp_to_frame(&judge->box.frame, hp_body_center(body));
        if (!hp_judge_is_standing(judge, body) || hp_norm(at) > passing_reach(judge) ||
            at.x < -judge->box.half_length - body->pose.length / 2)
            continue;
        hp_lane_place near[HP_MAX_NEAR_LANES];
        int count = hp_map_lanes_near(judge->map, hp_body_center(body), body->pose.width / 2, near,
                                      HP_MAX_NEAR_LANES);
        for (int k = 0; k < count; k++)
            if (hp_is_same_lane(judge->map, judge->lane.lane, near[k].lane) &&
                !hp_judge_is_queuing(judge, body))
                return true;
    }
    return false;
}

/* Judged as the body first goes over a bound, by the marking of the lane that it is leaving. */
static void judge_solid_line(hp_judge *judge) {
    if (direction_of(judge) == 0) {
        judge->straddling = (hp_spell){.active = true, .counted = true};
        return;
    }
    const hp_lane *lane = present_lane(judge);
    double over = fabs(judge->lane.offset) + judge->box.half_width - judge->lane.width / 2;
    double allowed = judge->straddling.active ? 0 : OVER_THE_LINE * judge->vehicle->width;
    if (!hp_spell_is_open(judge, &judge->straddling, over > allowed)) return;
    judge->straddling.counted = true;
    bool left = judge->lane.offset > 0;
    hp_marking marking = left ? lane->rules.left_marking : lane->rules.right_marking;
    if (marking == HP_MARKING_SOLID && direction_of(judge) > 0 && !has_obstruction(judge))
        hp_judge_count(judge, HP_VIOLATION_SOLID_LINE, "crossed the %s bound of lane %" PRId64,
                       left ? "left" : "right", lane->def.id);
}

/* Whether the oncoming lane that it is on is the only room for passing: it lies beside the
 * vehicle's own side, and that side has one lane for the vehicle. */
static bool is_passing_lane(const hp_judge *judge) {
    const hp_lanelet *def = &present_lane(judge)->def;
    hp_neighbor own =
        def->left_neighbor.kind == HP_NEIGHBOR_OPPOSITE ? def->left_neighbor : def->right_neighbor;
    if (own.kind != HP_NEIGHBOR_OPPOSITE) return false;
    const hp_lanelet *own_def = &judge->map->lanes[own.lanelet].def;
    const hp_neighbor sides[] = {own_def->left_neighbor, own_def->right_neighbor};
    for (int i = 0; i < HP_COUNT(sides); i++)
        if (sides[i].kind == HP_NEIGHBOR_SAME &&
            hp_lane_permits(&judge->map->lanes[sides[i].lanelet], hp_vehicle_user(judge->vehicle)))
            return false;
    return true;
}

static bool has_something_to_pass(const hp_judge *judge) {
    for (int i = 0; i < judge->body_count; i++) {
        const hp_body *body = &judge->bodies[i];
        bool oncoming = !hp_judge_is_standing(judge, body) &&
                        cos(body->pose.yaw - judge->state->yaw) < -HP_JUDGE_ALIGNED &&
                        body->type != HP_OBSTACLE_PEDESTRIAN;
        if (!oncoming &&
            hp_distance(hp_body_center(body), judge->box.frame.origin) < passing_reach(judge))
            return true;
    }
    return false;
}

static void judge_wrong_side(hp_judge *judge, bool against) {
    hp_spell *spell = &judge->oncoming, *needless = &judge->needlessly_oncoming;
    bool open = hp_spell_is_open(judge, spell, against);
    hp_spell_is_open(judge, needless, open && !has_something_to_pass(judge));
    if (!open || lengths_driven(judge, spell) < TURNING_ROOM) return;
    bool lingers = needless->active && judge->state->time - needless->time > RETURN_TIME;
    if (is_passing_lane(judge) && !lingers) return;
    spell->counted = true;
    hp_judge_count(judge, HP_VIOLATION_WRONG_SIDE, "drove against lane %" PRId64 ", %s",
                   present_lane(judge)->def.id,
                   lingers ? "with nothing to pass" : "which is not one for passing");
}

/* Where lanes overlap, one that is open to the vehicle is enough. */
static bool follows_permitted_lane(const hp_judge *judge) {
    for (int i = 0; i < judge->lanes->count; i++)
        if (hp_lane_permits(&judge->map->lanes[judge->lanes->lanes[i]],
                            hp_vehicle_user(judge->vehicle)))
            return true;
    return false;
}

/* It is in once every lane that it follows is closed, and out once none is. */
static bool is_past_no_entry(const hp_judge *judge) {
    int closed = 0;
    for (int i = 0; i < judge->lanes->count; i++)
        closed += judge->map->lanes[judge->lanes->lanes[i]].rules.no_entry;
    if (judge->no_entry.active) return closed > 0;
    return judge->on_lane && closed == judge->lanes->count &&
           hp_dot(judge->lane.frame.axis, judge->box.frame.axis) > 0;
}

static void judge_access(hp_judge *judge, bool barred) {
    hp_spell *spell = &judge->not_permitted;
    if (hp_spell_is_open(judge, spell, barred) && lengths_driven(judge, spell) > CROSSING_ROOM) {
        spell->counted = true;
        hp_judge_count(judge, HP_VIOLATION_LANE_NOT_PERMITTED,
                       "drove along lane %" PRId64 ", which is for other road users",
                       present_lane(judge)->def.id);
    }
    if (hp_spell_is_open(judge, &judge->no_entry, is_past_no_entry(judge))) {
        judge->no_entry.counted = true;
        hp_judge_count(judge, HP_VIOLATION_NO_ENTRY, "drove into lane %" PRId64,
                       present_lane(judge)->def.id);
    }
}

/* A pavement that the body touches, or NULL. */
static const hp_lane *touched_pavement(const hp_judge *judge) {
    hp_lane_place near[HP_MAX_NEAR_LANES];
    int count = hp_map_lanes_near(judge->map, judge->box.frame.origin, judge->vehicle->length, near,
                                  HP_MAX_NEAR_LANES);
    for (int i = 0; i < count; i++) {
        const hp_lane *lane = &judge->map->lanes[near[i].lane];
        const hp_point *left = lane->def.left, *right = lane->def.right;
        for (int k = 1; k < lane->def.point_count && lane->rules.kind == HP_LANE_PAVEMENT; k++) {
            hp_point corners[] = {left[k - 1], left[k], right[k], right[k - 1]};
            hp_shape piece = {.points = corners, .count = HP_COUNT(corners)};
            if (hp_shape_box_distance(&piece, &judge->box) <= KERB_SLACK * judge->scale)
                return lane;
        }
    }
    return NULL;
}

/* Only over the road's edge, since a pavement may be drawn across a driveway. */
static void judge_pavement(hp_judge *judge) {
    const hp_lane *pavement =
        hp_map_blocks(judge->map, &judge->box) ? touched_pavement(judge) : NULL;
    if (!hp_spell_is_open(judge, &judge->on_pavement, pavement != NULL) || !pavement) return;
    judge->on_pavement.counted = true;
    hp_judge_count(judge, HP_VIOLATION_PAVEMENT, "drove onto pavement %" PRId64 " at %.1f m/s",
                   pavement->def.id, fabs(judge->state->speed));
}

/* Passing a queue in a lane of its own is lawful. */
static void judge_queue_jumping(hp_judge *judge, bool out_of_own_lanes) {
    if (!hp_spell_is_open(judge, &judge->beside_queue, out_of_own_lanes)) return;
    for (int i = 0; i < judge->body_count; i++) {
        const hp_body *body = &judge->bodies[i];
        hp_point at = hp_to_frame(&judge->box.frame, hp_body_center(body));
        bool alongside = fabs(at.x) < judge->box.half_length && fabs(at.y) < 2 * judge->lane.width;
        if (!alongside || cos(body->pose.yaw - judge->state->yaw) < HP_JUDGE_ALIGNED ||
            !hp_judge_is_queuing(judge, body))
            continue;
        judge->beside_queue.counted = true;
        hp_judge_count(judge, HP_VIOLATION_QUEUE_JUMPING,
                       "passed %s %" PRId64 ", which was queuing", hp_body_kind(body), body->id);
        return;
    }
}

void hp_judge_lane_use(hp_judge *judge) {
    int direction = direction_of(judge);
    bool against = direction < 0 && !present_lane(judge)->rules.two_way;
    bool barred = direction != 0 && !follows_permitted_lane(judge);
    judge_solid_line(judge);
    judge_wrong_side(judge, against);
    judge_access(judge, barred);
    judge_pavement(judge);
    judge_queue_jumping(judge, against || barred);
}
