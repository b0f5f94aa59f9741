#include "plan/lane_change/safe_zone.h"

/* A share of the standstill gap, that a start inside it may still lose. */
static const double standstill_slack = 0.1;

/* A car that starts too close, as after a cut-in, is given this long to get its spacing back, s. */
static const double recovery_time = 6;

typedef struct zone_builder {
    const hp_situation *situation;
    const hp_lateral_motion *lateral;
    const hp_zone_margins *margins;
    hp_frenet_state own[HP_KNOTS];
    int followers_last; /* Yan (5) holds to the end of the lane change */
} zone_builder;

/* This replaces Yan's t_c, and comes to the same for cars on their lanes' centres. */
static bool is_beside(const zone_builder *self, const hp_car_state *car, int knot) {
    hp_jet d = self->own[knot].d;
    if (self->lateral->by_distance) {
        /* The offset that the vehicle has when it gets near that car. */
        double near = hp_max(car->s - car->touch_along - self->margins->spacing.standstill, 0);
        double s = car->s > self->own[knot].s.value ? near : self->own[knot].s.value;
        d.value = hp_lateral_motion_at(self->lateral, (hp_jet){s, 0, 0}, 0).d.value;
    }
    return fabs(car->d - d.value) < car->touch_across + self->margins->side_margin +
                                        self->margins->lead_time * fabs(car->speed_across - d.rate);
}

static void add_lead(const zone_builder *self, const hp_car *car, int first, hp_safe_zone *zone) {
    const hp_spacing *spacing = &self->margins->spacing;
    double standstill = spacing->standstill;
    double lacking = 0;
    if (first == 0) {
        double gap = car->at[0].s - car->at[0].touch_along;
        standstill = hp_clamp(gap - standstill_slack * standstill, 0, standstill);
        lacking = hp_stopping_distance(spacing, self->situation->start.s.rate) -
                  hp_lead_stopping_distance(spacing, car->at[0].speed) - gap;
    }
    for (int k = first; k <= hp_mini(car->last, zone->last); k++) {
        const hp_car_state *at = &car->at[k];
        if (!is_beside(self, at, k)) continue;
        hp_zone_bounds *bounds = &zone->at[k];
        double touch = at->s - at->touch_along;
        double braking = touch + hp_lead_stopping_distance(spacing, at->speed) +
                         hp_max(lacking, 0) * hp_max(1 - k * HP_KNOT_TIME / recovery_time, 0);
        bounds->front = hp_min(bounds->front, touch - standstill);
        if (braking < bounds->braking) {
            bounds->braking = braking;
            bounds->lead = car;
        }
    }
}

static void add_follower(const zone_builder *self, const hp_car *car, int first,
                         hp_safe_zone *zone) {
    /* Yan (12): once the vehicle is in a car's lane, the distance is that car's job. */
    if (car->forecast->follows) return;
    /* One that is already going past the other way is no longer a matter of spacing. */
    if (first == 0 && car->at[0].speed < 0) return;
    int last = hp_mini(car->last, car->forecast->behind ? zone->last : self->followers_last);
    for (int k = first; k <= last; k++) {
        const hp_car_state *at = &car->at[k];
        double gap = car->forecast->behind ? HP_BARE_GAP_SHARE * self->margins->spacing.standstill
                                           : hp_gap_behind(&self->margins->spacing, at->speed);
        double rear = at->s + at->touch_along + gap;
        if (rear > zone->at[k].rear && is_beside(self, at, k)) {
            zone->at[k].rear = rear;
            zone->at[k].follower = car;
        }
    }
}

void hp_safe_zone_find(const hp_situation *situation, const hp_lateral_motion *lateral,
                       const hp_zone_margins *margins, double horizon, hp_safe_zone *zone) {
    zone_builder self = {.situation = situation, .lateral = lateral, .margins = margins};
    self.followers_last = zone->last = hp_knot_at(horizon + HP_KNOT_TIME / 2);
    double left = lateral->quintic.span - lateral->done;
    if (!lateral->by_distance && left > 0)
        self.followers_last = hp_mini(zone->last, hp_knot_at(left + margins->lead_time));
    double lowest = lateral->target;
    double highest = lowest;
    hp_jet from = {0, situation->start.s.rate, margins->accel};
    for (int k = 0; k <= zone->last; k++) {
        double time = k * HP_KNOT_TIME;
        self.own[k] = hp_lateral_motion_at(lateral, hp_jet_coast(from, time), time);
        lowest = hp_min(lowest, self.own[k].d.value);
        highest = hp_max(highest, self.own[k].d.value);
        zone->at[k] = (hp_zone_bounds){-INFINITY, INFINITY, INFINITY, NULL, NULL};
    }
    for (int i = 0; i < situation->car_count; i++) {
        const hp_car *car = &situation->cars[i];
        if (car->leftmost + margins->side_margin < lowest ||
            car->rightmost - margins->side_margin > highest)
            continue;
        int last = hp_mini(car->last, zone->last);
        int first = car->first;
        while (first <= last && !is_beside(&self, &car->at[first], first)) first++;
        if (first > last) continue;
        if (!car->forecast->behind && car->at[first].s > self.own[first].s.value)
            add_lead(&self, car, first, zone);
        else
            add_follower(&self, car, first, zone);
    }
}
