#include "predict/intent.h"

#include "predict/motion_model.h"

/* A vehicle whose heading is further from a lane's than the angle with this cosine is not
 * following it. */
static const double least_alignment = 0.8;
static const double least_turning_alignment =
    0.5; /* in a junction, whose lanes are drawn coarsely */

/* A lane whose hp_lane_misfit is worse than the best by this much is 1 / e as probable. */
static const double misfit_scale = 0.25;

/* Lateral acceleration with which drivers turn at junctions, m/s². */
static const double turn_accel = 3.5;

/* A lane that turns by less is straight on, rad. */
static const double least_turn = 0.4;

/* The odds of turning at a fork, against 1 for straight on. They halve when slowing for the turn
 * would take `doubtful_decel`, m/s². */
static const double turn_odds = 0.5;
static const double doubtful_decel = 3;

/* A turn by more than this, rad, is a U-turn, with this share of a turn's odds. */
static const double u_turn = 2.6;
static const double u_turn_odds = 0.2;

/* Forks further ahead than this, in s and m, are taken straight on: there is time to see more. */
static const double fork_time = 3.5;
static const double fork_distance = 6;

/* A lane change is judged by where the present drift leads in this time, s. It is ruled out up to
 * the first share of the way to the lane's bound, and certain from the second. */
static const double drift_time = 2;
static const double drift_unlikely = 0.45;
static const double drift_certain = 1.1;

/* The most angle between the heading of a vehicle and the way that its front moves, rad. */
static const double full_lock = 0.9;

/* A future less probable than this is not worth predicting. */
static const double negligible = 0.03;

static double speed_in(hp_bend bend) {
    return bend.turn < least_turn ? INFINITY : sqrt(turn_accel * bend.length / bend.turn);
}

double hp_lane_turn_speed(const hp_map *map, int lane) { return speed_in(hp_lane_bend(map, lane)); }

hp_point hp_lane_direction(const hp_map *map, const hp_lane_place *place, double length) {
    hp_point chord = hp_sub(hp_lane_at(map, place->lane, place->along + length / 2).frame.origin,
                            hp_lane_at(map, place->lane, place->along - length / 2).frame.origin);
    return hp_dot(chord, place->frame.axis) > 0 ? hp_unit(chord) : place->frame.axis;
}

/* Of taking a lane that starts `distance` ahead. Straighter is a little likelier, to break ties. */
static double odds_of(const hp_map *map, int index, double speed, double distance) {
    const hp_lane *lane = &map->lanes[index];
    if (lane->length <= 0 || !hp_lane_is_carriageway(lane)) return 0;
    hp_bend bend = hp_lane_bend(map, index);
    double turn_speed = speed_in(bend);
    double odds = 1 / (1 + bend.turn / 4);
    if (!(lane->rules.users & HP_USER_CAR)) odds *= negligible;
    if (!isfinite(turn_speed)) return odds;
    if (bend.turn > u_turn) odds *= u_turn_odds;
    double room = hp_max(distance + bend.length / 3, 1);
    double decel = hp_max(hp_square(speed) - hp_square(turn_speed), 0) / (2 * room);
    return odds * turn_odds / (1 + hp_square(hp_square(decel / doubtful_decel)));
}

int hp_fit_lanes(const hp_map *map, const hp_obstacle *obstacle, hp_lane_fit fits[HP_MAX_INTENTS]) {
    const hp_obstacle_pose *pose = &obstacle->pose;
    if (obstacle->type == HP_OBSTACLE_PEDESTRIAN || pose->speed < 0) return 0;
    hp_lane_place places[HP_MAX_NEAR_LANES];
    double misfits[HP_MAX_INTENTS];
    hp_point direction = hp_direction(pose->yaw);
    int near =
        hp_map_lanes_near(map, hp_pose_position(pose), pose->width / 4, places, HP_MAX_NEAR_LANES);
    int count = 0;
    for (const hp_lane_place *place = places; place < places + near; place++) {
        const hp_lane *lane = &map->lanes[place->lane];
        double alignment = lane->junction < 0 ? least_alignment : least_turning_alignment;
        if (hp_dot(place->frame.axis, direction) < alignment || lane->length <= 0 ||
            !hp_lane_is_carriageway(lane))
            continue;
        double misfit = hp_lane_misfit(place, direction);
        if (lane->junction >= 0)
            misfit -= misfit_scale * log(odds_of(map, place->lane, pose->speed, 0));
        int at = hp_mini(count, HP_MAX_INTENTS - 1);
        if (at < count && misfit >= misfits[at]) continue;
        count = at + 1;
        for (; at > 0 && misfit < misfits[at - 1]; at--) {
            misfits[at] = misfits[at - 1];
            fits[at] = fits[at - 1];
        }
        misfits[at] = misfit;
        fits[at].place = *place;
    }
    /* Only lanes that overlap are rivals, and not the next lane along or beside. */
    int kept = hp_mini(count, 1);
    double sum = fits[0].probability = 1;
    for (int i = 1; i < count; i++) {
        if (fits[i].place.outside > 0) continue;
        sum += fits[i].probability = exp((misfits[0] - misfits[i]) / misfit_scale);
        fits[kept++] = fits[i];
    }
    for (int i = 0; i < kept; i++) fits[i].probability /= sum;
    return kept;
}

typedef struct finder {
    const hp_map *map;
    double speed;
    double reach, fork_reach; /* m */
    hp_intent *intents;
    int count;
} finder;

static void offer(finder *self, const hp_intent *intent) {
    int at = hp_mini(self->count, HP_MAX_INTENTS - 1);
    if (at < self->count && intent->probability <= self->intents[at].probability) return;
    self->count = at + 1;
    for (; at > 0 && intent->probability > self->intents[at - 1].probability; at--)
        self->intents[at] = self->intents[at - 1];
    self->intents[at] = *intent;
}

/* `distance` is from the vehicle to the end of the intent's last lane. */
static void extend(finder *self, hp_intent *intent, double distance) {
    const hp_lane *lanes = self->map->lanes;
    const hp_lanelet *last = &lanes[intent->lanes[intent->lane_count - 1]].def;
    double sum = 0;
    double most = 0;
    int likeliest = -1;
    bool goes_on = distance < self->reach && intent->lane_count < HP_INTENT_LANES;
    for (int i = 0; goes_on && i < last->successor_count; i++) {
        double odds = odds_of(self->map, last->successors[i], self->speed, distance);
        sum += odds;
        likeliest = odds > most ? i : likeliest;
        most = hp_max(most, odds);
    }
    if (likeliest < 0) offer(self, intent);
    double probability = intent->probability;
    bool forks = distance < self->fork_reach && last->successor_count > 1;
    for (int i = 0; likeliest >= 0 && i < last->successor_count; i++) {
        const hp_lane *next = &lanes[last->successors[i]];
        intent->probability =
            probability *
            (forks ? odds_of(self->map, last->successors[i], self->speed, distance) / sum : 1);
        if (i != likeliest && (!forks || intent->probability < negligible)) continue;
        intent->lanes[intent->lane_count++] = last->successors[i];
        extend(self, intent, distance + next->length);
        intent->lane_count--;
    }
    intent->probability = probability;
}

/* From its heading and lateral speed. In a bend, the lane's own turning explains some of those. */
static double lane_change_probability(const hp_map *map, const hp_obstacle_pose *pose,
                                      const hp_lane_place *place) {
    const hp_lane *lane = &map->lanes[place->lane];
    double slope = hp_cross(hp_lane_direction(map, place, pose->length), hp_direction(pose->yaw));
    const hp_neighbor *beside = slope > 0 ? &lane->def.left_neighbor : &lane->def.right_neighbor;
    bool out_of_turn = place->along < 2 * pose->length && lane->predecessor_count > 0 &&
                       map->lanes[lane->predecessors[0]].junction >= 0;
    bool into_turn = lane->length - place->along < pose->length && lane->def.successor_count > 0 &&
                     map->lanes[lane->def.successors[0]].junction >= 0;
    if (beside->kind == HP_NEIGHBOR_NONE || lane->junction >= 0 || out_of_turn || into_turn)
        return 0;
    double bend = hp_distance(hp_lane_at(map, place->lane, place->along - pose->length).frame.axis,
                              hp_lane_at(map, place->lane, place->along + pose->length).frame.axis);
    if (bend > least_turn) return 0; /* its heading says nothing there */
    double drift =
        hp_max(fabs(slope) - bend / 2, 0) * hp_max(pose->speed * drift_time, pose->length);
    double outwards = slope > 0 ? place->offset : -place->offset;
    if (outwards < 0) return 0;
    double share = (hp_min(outwards, drift) + drift) / (place->width / 2);
    return hp_clamp((share - drift_unlikely) / (drift_certain - drift_unlikely), 0, 1);
}

int hp_find_intents(const hp_map *map, const hp_obstacle *obstacle, double horizon,
                    hp_intent intents[HP_MAX_INTENTS]) {
    const hp_obstacle_pose *pose = &obstacle->pose;
    double speed = pose->speed + hp_max(obstacle->accel, 0) * HP_ACCEL_MEMORY;
    finder self = {map, pose->speed, speed * horizon, speed * fork_time + fork_distance, intents,
                   0};
    hp_lane_fit fits[HP_MAX_INTENTS];
    int fit_count = hp_fit_lanes(map, obstacle, fits);
    /* In a tight turn, the body lies across the lane that its front is following. */
    double ahead =
        fit_count == 0 && obstacle->yaw_rate != 0 && pose->speed > 0 ? pose->length / 2 : 0;
    if (ahead > 0) {
        hp_obstacle front = *obstacle;
        hp_point at = hp_moved(hp_pose_position(pose), hp_direction(pose->yaw), ahead);
        front.pose.x = at.x;
        front.pose.y = at.y;
        double slip = obstacle->yaw_rate * pose->length / pose->speed;
        front.pose.yaw += hp_clamp(slip, -full_lock, full_lock);
        fit_count = hp_fit_lanes(map, &front, fits);
    }
    for (const hp_lane_fit *fit = fits; fit < fits + fit_count; fit++) {
        double changing = ahead > 0 ? 0 : lane_change_probability(map, pose, &fit->place);
        for (int changes = 0; changes < 2; changes++) {
            hp_intent intent = {fit->probability * (changes ? changing : 1 - changing),
                                fit->place,
                                {fit->place.lane},
                                1,
                                ahead,
                                changes};
            if (intent.probability >= negligible)
                extend(&self, &intent, map->lanes[fit->place.lane].length - fit->place.along);
        }
    }
    return self.count;
}
