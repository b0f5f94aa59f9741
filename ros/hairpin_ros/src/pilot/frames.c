#include "frames.h"

#include <stdio.h>
#include <string.h>

#include "math/error.h"

/* The correction follows a jump gradually, in lengths of the vehicle and in radians a second. Those
 * rates grow by a share of the vehicle's motion, to keep up with drift. */
static const double blend_speed = 0.2, blend_turn_rate = 0.1, drift_share = 0.15;
/* Sideways, the tracker answers a correction by steering the other way, towards whatever the
 * vehicle is passing. So unless it is at rest, that is only this share of the distance driven. */
static const double sideways_share = 0.02;
/* A jump of more than this, in the same units, is a new localisation, and is taken at once. */
static const double longest_blend = 1, largest_blended_turn = 0.5;
/* Samples that are kept are at least this far apart, so that they cover over a second, s. */
static const double history_step = 0.005;
/* A pose is carried on by its twist for at most this long, s. */
static const double longest_extrapolation = 0.5;
/* Odometry that is older than the last by less is out of order; by more, the clock was reset, s. */
static const double clock_reset = 1;

/* ROS 1 wrote names with a leading slash. */
static const char *plain(const char *name) { return name + (name[0] == '/'); }

static bool same(const char *a, const char *b) { return strcmp(plain(a), plain(b)) == 0; }

static hp_status check_name(const char *name, hp_error *error) {
    if (name[0] && strlen(name) < FRAME_NAME_SIZE) return HP_OK;
    return HP_FAIL(error, HP_ERROR_INPUT, "a frame's name must have 1 to %d bytes",
                   FRAME_NAME_SIZE - 1);
}

/* ---- The tree ---- */

static int link_of(const frames *self, const char *child) {
    int i = 0;
    while (i < self->link_count && !same(self->links[i].child, child)) i++;
    return i;
}

hp_status frames_add_link(frames *self, const char *parent, const char *child,
                          const transform *pose, hp_error *error) {
    HP_TRY(check_name(child, error));
    if (parent) HP_TRY(check_name(parent, error));
    int i = link_of(self, child);
    if (i == MOST_LINKS)
        return HP_FAIL(error, HP_ERROR_INPUT, "there are more than %d frames", MOST_LINKS);
    self->link_count = hp_maxi(self->link_count, i + 1);
    snprintf(self->links[i].parent, FRAME_NAME_SIZE, "%s", parent ? parent : "");
    snprintf(self->links[i].child, FRAME_NAME_SIZE, "%s", child);
    self->links[i].pose = *pose;
    return HP_OK;
}

/* The tree is cut below the odometry's frame, since the history stands for that link. NULL if the
 * links form a loop. */
static const char *root_of(const frames *self, const char *frame, transform *pose) {
    enum { DEEPEST = 32 };
    *pose = transform_planar((hp_point){0, 0}, 0);
    for (int depth = 0; depth < DEEPEST; depth++) {
        int i = link_of(self, frame);
        if (i == self->link_count) return frame;
        const frame_link *link = &self->links[i];
        if (link->parent[0] && same(link->parent, self->odom)) return frame;
        *pose = transform_compose(&link->pose, pose);
        frame = link->parent[0] ? link->parent : self->base;
    }
    return NULL;
}

/* False if no links join them. */
static bool pose_in(const frames *self, const char *reference, const char *frame, transform *pose) {
    transform to_reference, to_frame;
    const char *root = root_of(self, reference, &to_reference);
    const char *other_root = root_of(self, frame, &to_frame);
    if (!root || !other_root || !same(root, other_root)) return false;
    to_reference = transform_inverse(&to_reference);
    *pose = transform_compose(&to_reference, &to_frame);
    return true;
}

/* ---- The vehicle ---- */

static const odometry *sample_before(const frames *self, int steps) {
    return &self->history[(self->newest - steps + ODOMETRY_HISTORY) % ODOMETRY_HISTORY];
}

static hp_status odometry_at(const frames *self, double time, transform *pose, hp_error *error) {
    if (self->history_count == 0) return HP_FAIL(error, HP_ERROR_INPUT, "no odometry has come");
    int steps = 0;
    while (steps + 1 < self->history_count && sample_before(self, steps)->time > time) steps++;
    const odometry *sample = sample_before(self, steps);
    double span = time - sample->time;
    if (!(fabs(span) <= longest_extrapolation))
        return HP_FAIL(error, HP_ERROR_INPUT, "its stamp is %s than the odometry",
                       span > 0 ? "much newer" : "much older");
    hp_frame midway = hp_frame_at(sample->position.x, sample->position.y,
                                  sample->yaw + sample->yaw_rate * span / 2);
    *pose = transform_planar(hp_from_frame(&midway, hp_times(sample->velocity, span)),
                             sample->yaw + sample->yaw_rate * span);
    return HP_OK;
}

/* It is the vehicle's pose that is blended, so that the distance from the origin does not count. */
static void blend_correction(frames *self, const transform *wanted, double elapsed) {
    const odometry *sample = sample_before(self, 0);
    transform base = transform_planar(sample->position, sample->yaw);
    transform to = transform_compose(wanted, &base);
    transform from = self->is_located ? transform_compose(&self->correction, &base) : to;
    double turn = hp_wrap_angle(transform_yaw(&to) - transform_yaw(&from));
    hp_frame body = hp_frame_at(from.shift[0], from.shift[1], transform_yaw(&from));
    hp_point shift = hp_to_frame(&body, transform_origin(&to));
    if (hp_norm(shift) <= longest_blend * self->length && fabs(turn) <= largest_blended_turn) {
        double speed = hp_norm(sample->velocity);
        double rate = blend_speed * self->length;
        double along = elapsed * (rate + drift_share * speed);
        double across = elapsed * hp_max(rate - speed, sideways_share * speed);
        double most_turn = elapsed * (blend_turn_rate + drift_share * fabs(sample->yaw_rate));
        shift = (hp_point){hp_clamp(shift.x, -along, along), hp_clamp(shift.y, -across, across)};
        turn = hp_clamp(turn, -most_turn, most_turn);
    }
    transform blended = transform_planar(hp_from_frame(&body, shift), transform_yaw(&from) + turn);
    base = transform_inverse(&base);
    self->correction = transform_compose(&blended, &base);
    self->is_located = true;
}

hp_status frames_add_odometry(frames *self, const char *odom, const char *base,
                              const odometry *sample, hp_error *error) {
    HP_TRY(check_name(odom, error));
    HP_TRY(check_name(base, error));
    if (self->is_located && !(same(odom, self->odom) && same(base, self->base)))
        return HP_FAIL(error, HP_ERROR_INPUT, "it was from %s to %s, and is now from %s to %s",
                       self->odom, self->base, odom, base);
    double elapsed = self->history_count > 0 ? sample->time - sample_before(self, 0)->time : 0;
    if (elapsed < -clock_reset || !same(odom, self->odom))
        self->history_count = 0;
    else if (elapsed < 0)
        return HP_FAIL(error, HP_ERROR_INPUT, "it is older than the one before");
    snprintf(self->odom, sizeof self->odom, "%s", odom);
    snprintf(self->base, sizeof self->base, "%s", base);
    if (self->history_count < 2 ||
        sample_before(self, 0)->time - sample_before(self, 1)->time >= history_step) {
        self->newest = (self->newest + 1) % ODOMETRY_HISTORY;
        self->history_count = hp_mini(self->history_count + 1, ODOMETRY_HISTORY);
    }
    self->history[self->newest] = *sample;
    transform wanted = self->fix;
    if (!pose_in(self, self->map, odom, &wanted) && !self->has_fix)
        return HP_FAIL(error, HP_ERROR_INPUT,
                       "it is in the frame %s, and neither /tf nor the topic pose leads from %s to "
                       "that; to drive by odometry alone, set map_frame to %s",
                       odom, self->map, odom);
    blend_correction(self, &wanted, hp_max(elapsed, 0));
    return HP_OK;
}

hp_status frames_add_fix(frames *self, const char *frame, double time, const transform *pose,
                         hp_error *error) {
    transform base;
    if (!same(frame, self->map))
        return HP_FAIL(error, HP_ERROR_INPUT, "it is in the frame '%.60s', not in %s", frame,
                       self->map);
    HP_TRY(odometry_at(self, time, &base, error));
    base = transform_inverse(&base);
    self->fix = transform_compose(pose, &base);
    self->has_fix = true;
    return HP_OK;
}

hp_status frames_locate(const frames *self, const char *frame, double time, transform *pose,
                        hp_error *error) {
    HP_TRY(check_name(frame, error));
    transform mount, base;
    if (self->is_located && same(frame, self->odom)) {
        *pose = self->correction;
    } else if (self->is_located && pose_in(self, self->base, frame, &mount)) {
        HP_TRY(odometry_at(self, time, &base, error));
        base = transform_compose(&self->correction, &base);
        *pose = transform_compose(&base, &mount);
    } else if (!pose_in(self, self->map, frame, pose)) {
        return HP_FAIL(error, HP_ERROR_INPUT, "nothing leads from the frame %s to %s", self->map,
                       frame);
    }
    return HP_OK;
}
