#include "plan/field/car_following.h"
#include "motion/idm.h"
#include "motion/speed_profile.h"

/* The gap at rest: a share of the distance at which the bodies touch, and metres, scaled. */
/* Behind something fixed, it leaves room to pull out. */
static const double rest_gap_share = 0.35, pull_out_gap = 8, least_rest_gap = 1.2;
/* A share of the brakes, with which it can still give way. */
static const double yield_braking_share = 0.7;
static const double least_gap = 0.1; /* m, scaled: keeps the model finite */

/* Past gentle braking, the model's demand is cut to what is needed. */
static const double gentle_share = 0.4;     /* of drive.decel */
static const double needed_factor = 1.2;    /* of the braking that just suffices */
static const double least_room_share = 0.3; /* of the gap, that braking may use */
static const double closing_gain = 0.5;     /* 1/s: more braking, for each m/s of closing speed */
static const double beside_share = 0.5;     /* of drive.decel, for a car in another lane */

/* Getting away from a follower whose future is given. */
static const double speed_gain = 2;            /* 1/s; the gain on position is 1/s² */
static const double bend_preview = 0.7;        /* s */
static const double escape_grip_share = 0.55;  /* in a bend */
static const double escape_accel_factor = 2.5; /* of drive.accel */

/* The profile. */
/* A share of the vehicle's own limits; the rest is the tracker's. */
static const double limit_share = 0.85;
/* In m/s²: braking for a bend or a stop, that a fixed acceleration yields to. */
static const double real_braking = 0.5;
/* In m/s³, and more for each m/s² of braking past 1. */
static const double braking_jerk = 3, jerk_gain = 2;
static const double accel_step = 0.4;                           /* m/s² in a step */
static const double rest_speed = 0.01, least_start_accel = 0.1; /* m/s, scaled; m/s² */

enum { MOST_LEADERS = 8 };

/* An obstacle to stay behind. Before it enters the lane, it is where it would have come from. */
typedef struct leader {
    const hp_field_source *at[HP_FIELD_SLICES]; /* NULL where it is out of the way */
    int first, last;
} leader;

typedef struct leaders {
    leader all[MOST_LEADERS];
    int count;
} leaders;

static double rest_gap(const hp_field_scene *field, const hp_field_source *source) {
    /* Outside the obstacle's field, and behind something fixed with room to pull out. */
    bool fixed = hp_field_forecast(field, source->forecast)->obstacle.type == HP_OBSTACLE_FIXED;
    return rest_gap_share * source->along.touch +
           (fixed ? pull_out_gap : least_rest_gap) * field->scale;
}

static hp_idm driver_behind(const hp_field_scene *field, const hp_field_source *source) {
    const hp_drive_settings *drive = &field->scene->setup->settings->drive;
    return (hp_idm){drive->accel, drive->decel, field->settings->follow_time,
                    rest_gap(field, source)};
}

double hp_field_follow_gap(const hp_field_scene *field, const hp_field_source *source,
                           double speed) {
    hp_idm driver = driver_behind(field, source);
    return hp_idm_gap(&driver, speed, hp_max(source->along.speed, 0));
}

static bool is_in_lane(const hp_field_scene *field, const hp_field_source *source, double offset) {
    return fabs(source->across.center - offset) < hp_field_lateral_margin(field, source);
}

void hp_field_find_followers(hp_field_scene *field) {
    for (int k = 0; k < HP_FIELD_SLICES; k++) {
        const hp_field_slice *slice = &field->obstacles.slices[k];
        const hp_field_source *foremost = NULL;
        for (const hp_field_source *it = slice->sources; it < slice->sources + slice->count; it++)
            if ((!foremost || it->along.center > foremost->along.center) &&
                is_in_lane(field, it, field->last_offsets[k]) &&
                hp_field_forecast(field, it->forecast)->behind)
                foremost = it;
        field->followers[k] = foremost;
    }
}

static double rear_of(const hp_field_source *source) {
    return source->along.center - source->along.touch;
}

/* Where it was at the start, by its speed when it enters the lane. */
static double rear_at_start(const leader *it) {
    const hp_field_source *source = it->at[it->first];
    return rear_of(source) - hp_max(source->along.speed, 0) * it->first * HP_SLICE_TIME;
}

static leader track(const hp_field_scene *field, double offset, int forecast, int first) {
    leader it = {.first = first};
    for (int k = first; k < HP_FIELD_SLICES; k++) {
        const hp_field_slice *slice = &field->obstacles.slices[k];
        for (int i = 0; i < slice->count && slice->sources[i].forecast <= forecast; i++) {
            if (slice->sources[i].forecast < forecast ||
                !is_in_lane(field, &slice->sources[i], offset))
                continue;
            it.at[k] = &slice->sources[i];
            it.last = k;
        }
    }
    return it;
}

/* When there is no room, the furthest makes way. */
static void add_leader(leader it, leaders *ahead) {
    int slot = ahead->count;
    if (slot == MOST_LEADERS) {
        double furthest = rear_at_start(&it);
        for (int i = 0; i < MOST_LEADERS; i++) {
            if (rear_at_start(&ahead->all[i]) <= furthest) continue;
            furthest = rear_at_start(&ahead->all[i]);
            slot = i;
        }
    }
    if (slot < MOST_LEADERS) ahead->all[slot] = it;
    ahead->count = hp_mini(ahead->count + 1, MOST_LEADERS);
}

/* It gives way to whatever enters the lane in these slices, unless it is well past by then. */
static void find_leaders(const hp_field_scene *field, const hp_following_profile *profile, int from,
                         int to, leaders *ahead) {
    double brakes = hp_brake_limit(field->scene->setup->vehicle);
    for (int k = from; k < to; k++) {
        const hp_field_slice *slice = &field->obstacles.slices[k];
        for (int i = 0; i < slice->count; i++) {
            const hp_field_source *source = &slice->sources[i];
            if (field->heeded[source->forecast] || !is_in_lane(field, source, profile->mode.offset))
                continue;
            field->heeded[source->forecast] = true;
            hp_jet braked = hp_jet_coast(
                (hp_jet){0, field->along.rate, -yield_braking_share * brakes}, k * HP_SLICE_TIME);
            double lead =
                k > 0 && braked.value < rear_of(source) ? source->along.touch + field->scale : 0;
            if (source->along.center + lead > profile->along[2 * k].value)
                add_leader(track(field, profile->mode.offset, source->forecast, k), ahead);
        }
    }
}

/* The intelligent driver model's response to a leader, but no harder than is needed. */
static double accel_behind(const hp_field_scene *field, const leader *it, int step, hp_jet own,
                           const hp_field_source **seen) {
    const hp_drive_settings *drive = &field->scene->setup->settings->drive;
    int k = hp_maxi(step / 2, it->first);
    const hp_field_source *source = *seen = it->at[k];
    if (!source) return INFINITY;
    double speed = hp_max(source->along.speed, 0);
    double rear = rear_of(source) + speed * (step - 2 * k) * HP_STEP;
    const hp_field_source *last = it->at[it->last];
    /* What comes the other way is waited for where it will leave the lane. */
    if (source->along.speed < 0) rear = hp_min(rear, rear_of(last));
    double gap = hp_max(rear - own.value, least_gap * field->scale);
    hp_idm driver = driver_behind(field, source);
    double accel = hp_idm_follow(&driver, own.rate, gap, speed);
    if (accel > -gentle_share * drive->decel) return accel;
    double room = hp_max(gap - field->scale, least_room_share * gap);
    double wanted = hp_idm_gap(&driver, own.rate, speed);
    double closing = hp_stopping_decel(hp_max(own.rate - speed, 0), room);
    double slowest = hp_clamp(last->along.speed, 0, speed);
    double later =
        (hp_square(own.rate) - hp_square(slowest)) / (2 * (room + hp_max(rear_of(last) - rear, 0)));
    double needed = hp_max(closing, slowest < speed - field->scale ? later : 0);
    /* So as not to end up on its bumper. */
    needed += hp_min(closing_gain * hp_max(own.rate - speed, 0) * hp_square(1 - gap / wanted),
                     drive->decel);
    /* Nothing beside the vehicle is worth hard braking. */
    if (it->first == 0 && !is_in_lane(field, it->at[0], field->path.value))
        needed = hp_min(needed, beside_share * drive->decel);
    return hp_max(accel, -gentle_share * drive->decel - needed_factor * needed);
}

/* What brings the vehicle to `side` times a short gap from a source: 1 is ahead of it. */
static double accel_beside(const hp_field_scene *field, const hp_field_source *source, int step,
                           hp_jet own, double side) {
    double place = source->along.center + source->along.speed * (step % 2) * HP_STEP +
                   side * (source->along.touch + field->scale);
    return speed_gain * (source->along.speed - own.rate) + place - own.value;
}

/* Rules and comfort give way to a follower, but a leader does not. */
static double accel_to_escape(const hp_field_scene *field, const leaders *ahead, int step,
                              hp_jet own) {
    const hp_field_source *follower = field->followers[step / 2];
    if (!follower) return -INFINITY;
    const hp_setup *setup = field->scene->setup;
    double bend = hp_reference_at(&setup->corridor->line,
                                  field->obstacles.origin + own.value + bend_preview * own.rate)
                      .curvature;
    double fastest = sqrt(escape_grip_share * hp_grip(setup->vehicle) / hp_max(fabs(bend), 1e-6));
    double accel = hp_min(accel_beside(field, follower, step, own, 1),
                          hp_min(escape_accel_factor * setup->settings->drive.accel,
                                 speed_gain * (fastest - own.rate)));
    for (int i = 0; i < ahead->count; i++) {
        const hp_field_source *source = ahead->all[i].at[hp_maxi(step / 2, ahead->all[i].first)];
        if (source) accel = hp_min(accel, accel_beside(field, source, step, own, -1));
    }
    return accel;
}

static void integrate(const hp_field_scene *field, const leaders *ahead,
                      hp_following_profile *profile) {
    const hp_setup *setup = field->scene->setup;
    double hardest = limit_share * hp_brake_limit(setup->vehicle);
    profile->along[0] = field->along;
    for (int step = 0; step + 1 < HP_FIELD_STEPS; step++) {
        hp_jet own = profile->along[step];
        double wanted = hp_ordinary_accel(setup, &field->behavior,
                                          field->obstacles.origin + own.value, own.rate);
        if (!isnan(profile->mode.accel))
            wanted =
                wanted < -real_braking ? hp_min(wanted, profile->mode.accel) : profile->mode.accel;
        profile->leader = -1;
        for (int i = 0; i < ahead->count; i++) {
            const hp_field_source *source = NULL;
            double accel = accel_behind(field, &ahead->all[i], step, own, &source);
            if (accel >= wanted) continue;
            wanted = accel;
            profile->leader = source->forecast;
            profile->speed_target = source->along.speed;
        }
        wanted = hp_max(wanted, accel_to_escape(field, ahead, step, own));
        wanted = hp_clamp(wanted, -hardest, limit_share * hp_accel_limit(setup->vehicle, own.rate));
        /* The harder it has to brake, the sooner. */
        double jerk = (braking_jerk + jerk_gain * hp_max(-wanted - 1, 0)) * HP_STEP;
        double accel = hp_clamp(wanted, own.accel - jerk, own.accel + accel_step);
        own.accel = (own.accel + accel) / 2;
        hp_jet next = hp_jet_coast(own, HP_STEP);
        bool rests = next.rate < rest_speed * field->scale && wanted < least_start_accel;
        profile->along[step + 1] = (hp_jet){next.value, rests ? 0 : next.rate, rests ? 0 : accel};
    }
}

/* A leader that is speeding up is worth staying behind. */
static double speed_target_of(const hp_field_scene *field, const hp_following_profile *profile) {
    if (profile->leader < 0) return field->behavior.speed;
    const hp_forecast *forecast = hp_field_forecast(field, profile->leader);
    double promised =
        forecast->frenet.speed_along + forecast->obstacle.accel * (HP_FIELD_STEPS - 1) * HP_STEP;
    return hp_clamp(forecast->known ? profile->speed_target : promised, 0, field->behavior.speed);
}

void hp_following_profile_make(const hp_field_scene *field, hp_following_mode mode,
                               hp_following_profile *profile) {
    leaders ahead;
    ahead.count = 0;

    profile->mode = mode;
    profile->along[0] = field->along;
    for (int i = 0; i < field->scene->prediction->count; i++)
        field->heeded[i] = i == mode.ignored || !isnan(mode.accel);
    find_leaders(field, profile, 0, 1, &ahead);
    integrate(field, &ahead, profile);
    int before = ahead.count;
    find_leaders(field, profile, 1, HP_FIELD_SLICES, &ahead);
    if (ahead.count > before || before == MOST_LEADERS) integrate(field, &ahead, profile);
    profile->speed_target = speed_target_of(field, profile);
}
