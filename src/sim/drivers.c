/* How a reacting driver follows, and chooses a lane. */
#include "motion/idm.h"
#include "sim/mover.h"

static const double sight = 250;         /* m */
static const double hardest_braking = 8; /* m/s² */
static const double imposed_braking = 2; /* the most that a lane change may ask of anyone, m/s² */
static const double worthwhile_gain = 0.2; /* m/s² */
static const double least_gap = 1e-3;      /* m: keeps the model finite */
static const double strip_width = 1.2; /* of its own: the strip in which a driver heeds others */

typedef struct neighbor {
    const hp_mover *mover; /* may be NULL */
    double gap;
} neighbor;

double hp_idm_accel(const hp_driver *driver, double speed, double gap, double lead_speed) {
    hp_idm model = {driver->accel, driver->decel, driver->headway, driver->gap};
    double accel = hp_idm_drive(&model, speed, driver->speed, hp_max(gap, least_gap), lead_speed);
    return hp_max(accel, -hardest_braking);
}

/* Insertion sort, since the order hardly changes from step to step. */
void hp_queue_sort(hp_queue *queue) {
    for (int i = 1; i < queue->count; i++) {
        hp_mover *mover = queue->order[i];
        int at = i;
        for (; at > 0 && queue->order[at - 1]->s > mover->s; at--)
            queue->order[at] = queue->order[at - 1];
        queue->order[at] = mover;
    }
}

/* A driver about to change lane also heeds the lanes that others are indicating for. */
static bool is_in_strip(const hp_mover *other, double right, double left, bool indicators) {
    double aim = indicators ? other->to_d : other->d;
    return hp_min(other->d, aim) - other->half_across < left &&
           hp_max(other->d, aim) + other->half_across > right;
}

/* `look` is 1 for ahead of the driver and -1 for behind. */
static neighbor find(const hp_queue *queue, int place, int look, double d, bool indicators) {
    const hp_mover *self = queue->order[place];
    int step = self->actor.oncoming ? -look : look;
    double reach = strip_width * self->half_across;
    neighbor nearest = {NULL, INFINITY};
    for (int i = 1; i < queue->count; i++) {
        int at = place + i * step;
        if (!queue->road->closed && (at < 0 || at >= queue->count)) break;
        const hp_mover *other = queue->order[(at + queue->count) % queue->count];
        double apart = hp_way_wrap(queue->road, step * (other->s - self->s));
        double gap = apart - (other->actor.length + self->actor.length) / 2;
        if (apart > hp_min(sight, nearest.gap + 5 * self->actor.length)) break;
        if (other->present && gap < nearest.gap &&
            is_in_strip(other, d - reach, d + reach, indicators))
            nearest = (neighbor){other, gap};
    }
    return nearest;
}

/* Someone with no driver of their own is taken to be content with their speed. */
static double follow(const hp_mover *self, const hp_mover *lead, double gap) {
    if (!self) return 0;
    hp_driver driver = self->actor.reacts ? self->actor.driver : HP_USUAL_DRIVER;
    if (!self->actor.reacts) driver.speed = hp_max(self->speed, 0.1);
    if (!lead) return hp_idm_accel(&driver, self->speed, INFINITY, 0);
    return hp_idm_accel(&driver, self->speed, gap,
                        lead->speed * hp_mover_sense(lead) * hp_mover_sense(self));
}

double hp_queue_accel(const hp_queue *queue, int place) {
    const hp_mover *self = queue->order[place];
    neighbor lead = find(queue, place, 1, self->d, false);
    double accel = follow(self, lead.mover, lead.gap);
    if (self->d == self->to_d) return accel;
    lead = find(queue, place, 1, self->to_d, false);
    return hp_min(accel, follow(self, lead.mover, lead.gap));
}

/* What being in a lane is worth: its own acceleration, less what that costs the one behind. */
static double lane_worth(const hp_queue *queue, int place, double d, bool entering) {
    const hp_mover *self = queue->order[place];
    neighbor lead = find(queue, place, 1, d, entering);
    neighbor back = find(queue, place, -1, d, entering);
    double own = follow(self, lead.mover, lead.gap);
    double with = follow(back.mover, self, back.gap);
    double without = follow(back.mover, lead.mover, back.gap + self->actor.length + lead.gap);
    if (entering && hp_min(own, with) < -imposed_braking) return -INFINITY;
    return own + self->actor.driver.politeness * (with - without);
}

double hp_queue_best_lane(const hp_queue *queue, int place) {
    const hp_mover *self = queue->order[place];
    const hp_way *road = queue->road;
    double best = self->d;
    double most = lane_worth(queue, place, self->d, false) + worthwhile_gain;
    for (int side = -1; side <= 1; side += 2) {
        int lane = hp_way_lane_at(road, self->d) + side;
        if (lane < 1 || lane > road->lanes + road->oncoming ||
            (lane > road->lanes) != self->actor.oncoming)
            continue;
        double worth = lane_worth(queue, place, hp_way_lane_center(road, lane), true);
        if (worth <= most) continue;
        most = worth;
        best = hp_way_lane_center(road, lane);
    }
    return best;
}
