#include "plan/auto/make_room.h"

#include "motion/speed_profile.h"
#include "rules/gaps.h"

/* Each is in metres, scaled. */
static const double spare = 0.12;          /* beyond the margin, since the steering lags */
static const double edge_clearance = 0.15; /* to keep from an edge or a line when moving over */
static const double least_margin = 0.1;
static const double return_room = 1; /* past the front of what was passed, before moving back */
static const double least_sight = 80;

/* Moving over takes this long, s. Moving back begins this early, s, since it starts slowly. */
static const double pull_out_time = 3.4;
static const double return_lead = 0.4;

/* From one side to the other takes this long, until the offset has settled, s. */
static const double weaving_time = 4;

/* The time gap to leave on moving back in ahead of something that moves, s. */
static const double return_headway = 0.8;

/* Obstacles are dealt with from this many seconds ahead. */
static const double sight_time = 9;

/* What is faster than this share of the wanted speed is followed. */
static const double slow_share = 0.6;
static const double kept_share = 0.85; /* the same, once a pass has been decided on */

/* What moves across the road faster than this is not driven round, m/s. */
static const double straight_enough = 0.4;

/* The speed past something with no margin at all, m/s. It rises to the margin's own speed as the
 * room does. Past a person on the pavement it is never lower than the second, m/s. */
static const double squeezing_speed = 1.2;
static const double pavement_speed = 8.3;

/* From this room on, someone who walks along the pavement needs no slowing for, m, scaled. */
static const double pavement_room = 1;
static const double corner_margin = 0.45; /* the least from someone on the kerb of a corner */

static const double least_closing = 0.5; /* m/s, so that times stay finite */

bool hp_is_passable(const hp_decision *decision, const hp_scene *scene, const hp_behavior *behavior,
                    const hp_forecast *forecast) {
    const hp_frenet_box *box = &forecast->frenet;
    bool walks = forecast->obstacle.type == HP_OBSTACLE_PEDESTRIAN;
    if (forecast->first > 0 || forecast->behind) return false;
    if (forecast->stands) return true;
    if (walks && forecast->boxes[forecast->last].speed == 0 && !forecast->known)
        return true; /* waits at the kerb */
    double fastest = box->speed_along;
    for (int step = HP_FRENET_STRIDE; step <= forecast->last; step += HP_FRENET_STRIDE)
        fastest = hp_max(fastest, hp_forecast_frenet_at(forecast, step).speed_along);
    bool is_being_passed =
        decision->maneuver == HP_PASS && decision->obstacle == forecast->obstacle.id;
    return fabs(box->speed_across) < straight_enough && (walks || box->speed_along > 0) &&
           fastest < (is_being_passed ? kept_share : slow_share) * behavior->speed &&
           forecast->last == scene->prediction->steps;
}

double hp_lane_offset(const hp_scene *scene, double s) {
    const hp_section *section = hp_corridor_section(scene->setup->corridor, s);
    int lane = hp_section_lane(section, scene->frenet.d);
    return lane == section->route_lane ? hp_wanted_offset(scene->setup, s)
                                       : section->lane_center[lane];
}

static double margin_at(const hp_setup *setup, const hp_forecast *forecast, double speed) {
    hp_margin margin = hp_planning_margin(setup, forecast->obstacle.type);
    if (!hp_is_vulnerable(forecast->obstacle.type))
        speed = fabs(speed - forecast->frenet.speed_along);
    return hp_margin_at(&margin, (float)speed);
}

/* The offset at which the body touches one side of it. */
static double touching(const hp_setup *setup, const hp_forecast *forecast, int side) {
    return forecast->frenet.d + side * (forecast->frenet.half_across + setup->vehicle->width / 2);
}

double hp_offset_beside(const hp_setup *setup, const hp_forecast *forecast, int side,
                        double speed) {
    return touching(setup, forecast, side) +
           side * (margin_at(setup, forecast, speed) + spare * setup->scale);
}

hp_pass_timing hp_time_pass(const hp_scene *scene, double rear, double front, double its_speed,
                            double own_speed) {
    const hp_setup *setup = scene->setup;
    double s = scene->frenet.s;
    double half = setup->vehicle->length / 2;
    double accel = setup->settings->drive.accel;
    double top = hp_max(own_speed - its_speed, least_closing);
    double closing = hp_clamp(scene->start.speed - its_speed, 0, top);
    double lead =
        hp_max(pull_out_time * hp_max(closing, top / 2), HP_PULL_OUT_ROOM * setup->scale + half);
    double before = rear - half - lead - s;
    double past =
        front + half + return_room * setup->scale + return_headway * hp_max(its_speed, 0) - s;
    double start_time = hp_time_to_cover(before, closing, accel, top);
    double level_time = hp_time_to_cover(before + lead, closing, accel, top);
    double end_time = hp_time_to_cover(past, closing, accel, top);
    double end_closing = hp_min(hp_speed_before(closing, accel, past), top);
    return (hp_pass_timing){s + before + its_speed * start_time,
                            start_time,
                            s + past + its_speed * end_time - return_lead * end_closing,
                            end_time,
                            end_closing + its_speed,
                            s + before + lead + its_speed * level_time};
}

/* One thing to get by. */
typedef struct passing {
    hp_decision *decision;
    const hp_scene *scene;
    const hp_forecast *forecast;
    hp_treatment *treatment;
    double lane;  /* the offset of the vehicle's lane beside it */
    double speed; /* at which to pass */
} passing;

static hp_pass_timing timing_of(const passing *self) {
    const hp_frenet_box *box = &self->forecast->frenet;
    return hp_time_pass(self->scene, box->s - box->half_along, box->s + box->half_along,
                        box->speed_along, self->speed);
}

static void move_over(const passing *self, int side, double offset) {
    hp_pass_timing timing = timing_of(self);
    self->treatment->passed = true;
    if (side * (offset - self->lane) > 0)
        hp_add_target(self->decision,
                      (hp_lateral_target){timing.start, timing.end, offset, side, timing.level});
}

/* The offsets of the centre that keep the body inside a span, and on the road. */
static hp_span centre_range(const hp_setup *setup, hp_span span, double s) {
    double inset = setup->vehicle->width / 2 + edge_clearance * setup->scale;
    span = hp_span_on_road(setup, span, s);
    return (hp_span){span.right + inset, span.left - inset};
}

static bool holds(hp_span range, double offset) {
    const double rounding = 0.01; /* m: an offset may have been put at the very bound */
    return hp_outside(offset, range.right, range.left) < rounding && range.right <= range.left;
}

static hp_span lane_range(const passing *self) {
    const hp_setup *setup = self->scene->setup;
    double s = self->forecast->frenet.s;
    const hp_section *section = hp_corridor_section(setup->corridor, s);
    const hp_span *own = &hp_space_at(self->scene->constraints, s)->own;
    int lane = hp_section_lane(section, self->lane);
    double half = section->lane_width[lane] / 2;
    return centre_range(setup,
                        (hp_span){hp_max(section->lane_center[lane] - half, own->right),
                                  hp_min(section->lane_center[lane] + half, own->left)},
                        s);
}

static void slow_past(passing *self, double speed) {
    const hp_frenet_box *box = &self->forecast->frenet;
    double half = self->scene->setup->vehicle->length / 2;
    if (speed >= self->speed) return;
    self->speed = speed;
    hp_pass_timing timing = timing_of(self);
    double meets =
        box->s - box->half_along - half + hp_min(box->speed_along, 0) * timing.start_time;
    hp_add_own_constraint(self->decision, (hp_constraint){.kind = HP_SPEED_LIMIT,
                                                          .reason = "the gap is narrow",
                                                          .s = meets,
                                                          .s_end = hp_max(timing.end, meets),
                                                          .speed = speed});
}

/* Takes the room that there is as the margin, and the speed that goes with it. */
static void make_do(passing *self, double room) {
    const hp_setup *setup = self->scene->setup;
    hp_margin margin = hp_planning_margin(setup, self->forecast->obstacle.type);
    double kept = hp_max(room - spare * setup->scale, least_margin * setup->scale);
    double crawl = squeezing_speed * sqrt(hp_min(setup->scale, 1));
    double speed = kept < margin.least
                       ? hp_lerp(crawl, margin.slow, hp_square(kept / margin.least) / 2)
                       : hp_lerp(margin.slow, margin.fast,
                                 (kept - margin.least) / (margin.most - margin.least));
    self->treatment->most_margin = hp_minf(self->treatment->most_margin, (float)kept);
    slow_past(self, speed + hp_max(self->forecast->frenet.speed_along, 0) *
                                !hp_is_vulnerable(self->forecast->obstacle.type));
}

/* The kerb keeps the two apart, so the vehicle moves over only a little, and within its lane. */
static void pass_pavement(passing *self, int side) {
    const hp_setup *setup = self->scene->setup;
    hp_span lane = lane_range(self);
    double offset =
        touching(setup, self->forecast, side) + side * (pavement_room + spare) * setup->scale;
    if (side * (self->lane - offset) > 0) offset = self->lane;
    offset = lane.right < lane.left ? hp_clamp(offset, lane.right, lane.left) : self->lane;
    double room = side * (offset - touching(setup, self->forecast, side));
    /* The margin is not more than the lane's centre gives, since there may be no time to move over.
     */
    double at_centre = side * (self->lane - touching(setup, self->forecast, side));
    self->treatment->most_margin =
        hp_minf(self->treatment->most_margin,
                (float)hp_max(hp_min(room, at_centre) - 2 * spare * setup->scale, 0));
    if (room < pavement_room * setup->scale)
        slow_past(self, pavement_speed * sqrt(hp_min(setup->scale, 1)));
    move_over(self, side, offset);
}

/* Someone who waits on the kerb of a corner that the line cuts is no lead to stop behind. The
 * search finds the wider turn, since moving over before the corner would leave the lane. */
static void turn_wide(const passing *self) {
    self->treatment->most_margin =
        hp_minf(self->treatment->most_margin, (float)(corner_margin * self->scene->setup->scale));
    self->treatment->passed = true;
}

/* A queue, or one that may move off at any moment, is not passed outside the vehicle's lane. */
static bool may_overtake(const passing *self) {
    const hp_forecast *it = self->forecast;
    if (it->parked) return true;
    return !it->stands &&
           (hp_is_vulnerable(it->obstacle.type) || !self->scene->constraints->queuing);
}

/* No offset gives the full margin. Gives the one in the middle of the widest gap, or NAN. */
static double squeeze(passing *self, hp_span usable, int *side) {
    const hp_setup *setup = self->scene->setup;
    const hp_frenet_box *box = &self->forecast->frenet;
    hp_span gap = hp_widest_gap(setup, self->scene->prediction, box, usable);
    if (!self->forecast->stands || gap.left - gap.right < hp_least_gap(setup)) return NAN;
    double half = setup->vehicle->width / 2;
    double clearance = hp_min(edge_clearance * setup->scale, (gap.left - gap.right) / 2 - half);
    double offset = gap.left == usable.left     ? gap.left - half - clearance
                    : gap.right == usable.right ? gap.right + half + clearance
                                                : (gap.left + gap.right) / 2;
    *side = offset > box->d ? 1 : -1;
    make_do(self, *side * (offset - touching(setup, self->forecast, *side)));
    return offset;
}

/* Whether the full margin can be had, among all that stands level with it. */
static bool has_room(const passing *self, hp_span usable, double margin) {
    const hp_setup *setup = self->scene->setup;
    if (!self->forecast->stands) return true;
    hp_span gap = hp_widest_gap(setup, self->scene->prediction, &self->forecast->frenet, usable);
    double right = gap.right == usable.right ? edge_clearance * setup->scale : margin;
    double left = gap.left == usable.left ? edge_clearance * setup->scale : margin;
    return gap.left - gap.right >= setup->vehicle->width + right + left;
}

/* Gives whether it is an obstruction, and then fills that in. */
static bool get_by(passing *self, hp_obstruction *obstruction) {
    const hp_setup *setup = self->scene->setup;
    const hp_forecast *it = self->forecast;
    double s = it->frenet.s;
    const hp_section *section = hp_corridor_section(setup->corridor, s);
    const hp_space *space = hp_space_at(self->scene->constraints, s);
    int side = self->lane > it->frenet.d ? 1 : -1;
    double offset = hp_offset_beside(setup, it, side, self->speed);
    if (side * (self->lane - offset) >= 0) return false;
    if (it->on_pavement &&
        side * (self->lane - touching(setup, it, side)) < corner_margin * setup->scale) {
        turn_wide(self);
        return false;
    }
    if (it->on_pavement || (it->obstacle.type == HP_OBSTACLE_PEDESTRIAN &&
                            hp_outside(it->frenet.d, section->right, section->left) > 0)) {
        pass_pavement(self, side);
        return false;
    }
    double margin = margin_at(setup, it, self->speed) + spare * setup->scale;
    hp_span own = centre_range(setup, space->own, s);
    hp_span wide = centre_range(setup, space->passing, s);
    double other_offset = hp_offset_beside(setup, it, -side, self->speed);
    if (has_room(self, hp_span_on_road(setup, space->own, s), margin)) {
        if (holds(lane_range(self), offset)) {
            move_over(self, side, offset);
            return false;
        }
        if (holds(own, offset) || holds(own, other_offset)) {
            if (it->parked)
                self->treatment->standoff = (float)hp_max(
                    (HP_PULL_OUT_ROOM - setup->settings->automatic.stop_gap) * setup->scale, 0);
            return false;
        }
    }
    hp_span usable = hp_span_on_road(setup, may_overtake(self) ? space->passing : space->own, s);
    if (may_overtake(self) && has_room(self, usable, margin) &&
        (holds(wide, offset) || holds(wide, other_offset))) {
        side = holds(wide, offset) ? side : -side;
        offset = hp_offset_beside(setup, it, side, self->speed);
    } else if (!it->parked || isnan(offset = squeeze(self, usable, &side))) {
        return false;
    } else if (offset >= space->own.right + setup->vehicle->width / 2 &&
               offset <= space->own.left - setup->vehicle->width / 2) {
        if (holds(lane_range(self), offset)) move_over(self, side, offset);
        return false;
    }
    *obstruction = (hp_obstruction){it, offset, side, self->speed};
    return true;
}

hp_obstruction hp_make_room(hp_decision *decision, const hp_scene *scene,
                            const hp_behavior *behavior) {
    const hp_setup *setup = scene->setup;
    const hp_prediction *prediction = scene->prediction;
    double sight = least_sight * setup->scale + sight_time * scene->start.speed;
    hp_obstruction nearest = {0};
    for (int i = 0; i < prediction->count; i++) {
        const hp_forecast *it = &prediction->forecasts[i];
        const hp_frenet_box *box = &it->frenet;
        double past = box->s + box->half_along + setup->vehicle->length / 2 +
                      return_room * setup->scale + return_headway * hp_max(box->speed_along, 0);
        if (past < scene->frenet.s || box->s > scene->frenet.s + sight ||
            fabs(box->d - scene->frenet.d) > box->half_across + 2 * setup->vehicle->length ||
            !hp_is_passable(decision, scene, behavior, it))
            continue;
        passing one = {decision,
                       scene,
                       it,
                       &decision->treatments[i],
                       hp_lane_offset(scene, box->s),
                       hp_min(behavior->speed, hp_corridor_safe_speed(setup->corridor, box->s))};
        hp_obstruction found;
        if (get_by(&one, &found) && (!nearest.forecast || box->s < nearest.forecast->frenet.s))
            nearest = found;
    }
    return nearest;
}

void hp_order_targets(hp_decision *decision, const hp_setup *setup) {
    hp_lateral_target *end = decision->targets + decision->target_count;
    for (const hp_lateral_target *first = decision->targets; first < end; first++)
        for (hp_lateral_target *next = decision->targets; next < end; next++) {
            if (first->side == next->side || first->side * (first->offset - next->offset) <= 0 ||
                next->level <= first->to || next->from >= first->to || next->level <= first->level)
                continue;
            next->from = first->to;
            double speed = hp_max((next->level - first->to) / weaving_time,
                                  squeezing_speed * sqrt(hp_min(setup->scale, 1)));
            hp_add_own_constraint(decision,
                                  (hp_constraint){.kind = HP_SPEED_LIMIT,
                                                  .reason = "the way weaves between obstacles",
                                                  .s = first->to,
                                                  .s_end = next->level,
                                                  .speed = speed});
        }
}
