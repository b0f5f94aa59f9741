#include "sim/network_drivers.h"

#include "sim/violations/parts.h"

static const double sight = 80;          /* along its route, m */
static const double town_speed = 13.9;   /* wanted where nothing gives a speed, m/s */
static const double lateral_accel = 2.5; /* in bends, m/s² */
static const double yellow_decel = 3;    /* the hardest that it brakes for a yellow light, m/s² */
static const double accepted_gap = 5;    /* before one with priority reaches the junction, s */
static const double polite_gap = 2.5;    /* the same, for the vehicle where neither has priority */
static const double standing = 0.3;      /* m/s */

typedef struct view {
    const hp_map *map;
    hp_mover *movers;
    int count;
    const hp_obstacle_pose *ego;
    hp_lane_place ego_place;
    bool ego_on_lane;
} view;

static double front_of(const hp_mover *mover) { return mover->s + mover->actor.length / 2; }

static double start_of(const hp_way *way, int leg) { return leg > 0 ? way->legs[leg - 1].end : 0; }

static int leg_at(const hp_way *way, double s) {
    int leg = 0;
    while (leg < way->leg_count - 1 && way->legs[leg].end < s) leg++;
    return leg;
}

static double wanted_speed(const view *all, const hp_mover *self) {
    const hp_driver *driver = &self->actor.driver;
    const hp_way *way = self->actor.way;
    double limit = all->map->lanes[way->legs[leg_at(way, front_of(self))].lane].def.speed_limit;
    double speed =
        driver->speed > 0 ? driver->speed : driver->limit_share * (limit > 0 ? limit : town_speed);
    if (limit > 0) speed = hp_min(speed, limit);
    int first = hp_reference_index(&way->line, self->s);
    for (int i = first; i < hp_reference_index(&way->line, self->s + sight / 2); i++) {
        double braking = driver->decel * (i - first) * way->line.spacing; /* at half its rate */
        speed = hp_min(
            speed, sqrt(lateral_accel / (fabs(way->line.points[i].curvature) + 1e-9) + braking));
    }
    return speed;
}

typedef struct lead {
    double gap, speed;
} lead;

static void heed(const hp_mover *self, const hp_obstacle_pose *other, lead *nearest) {
    const hp_reference_line *line = &self->actor.way->line;
    hp_point center = {other->x, other->y};
    double reach = hp_min(sight, nearest->gap + self->actor.length + other->length);
    if (hp_distance(center, line->points[hp_reference_index(line, self->s)].frame.origin) > reach)
        return;
    hp_frenet_point at = hp_reference_locate(line, center, self->s, self->s + reach);
    double turn = other->yaw - hp_reference_at(line, at.s).heading;
    double across = (other->width * fabs(cos(turn)) + other->length * fabs(sin(turn))) / 2;
    double along = (other->length * fabs(cos(turn)) + other->width * fabs(sin(turn))) / 2;
    double gap = at.s - along - front_of(self);
    bool in_strip = fabs(at.d - self->d) < across + 1.1 * self->half_across;
    if (in_strip && at.s > front_of(self) && gap < nearest->gap)
        *nearest = (lead){gap, hp_max(other->speed * cos(turn), 0)};
}

static lead find_lead(const view *all, const hp_mover *self) {
    lead nearest = {INFINITY, 0};
    heed(self, all->ego, &nearest);
    for (const hp_mover *other = all->movers; other < all->movers + all->count; other++)
        if (other != self && other->present) heed(self, &other->pose, &nearest);
    return nearest;
}

/* ---- Junctions ---- */

/* The legs of one way through a junction: from `first` up to `end`. */
typedef struct passage {
    const hp_way *way;
    int first, end;
} passage;

static int junction_of(const hp_map *map, const hp_way *way, int leg) {
    return map->lanes[way->legs[leg].lane].junction;
}

/* The one that the driver's body is in, or else the next in sight; `first` is `end` for none. */
static passage passage_of(const hp_map *map, const hp_mover *mover) {
    const hp_way *way = mover->actor.way;
    int first = leg_at(way, mover->s - mover->actor.length / 2);
    while (first < way->leg_count && junction_of(map, way, first) < 0 &&
           start_of(way, first) < mover->s + sight)
        first++;
    int end = first;
    while (end < way->leg_count && junction_of(map, way, end) >= 0 &&
           junction_of(map, way, end) == junction_of(map, way, first))
        end++;
    while (first > 0 && first < end &&
           junction_of(map, way, first - 1) == junction_of(map, way, first))
        first--;
    return (passage){way, first, end};
}

/* Whether the passage comes within most of a lane's width of another lane's centre line. */
static bool conflicts(const hp_map *map, passage mine, int lane) {
    const hp_reference_line *line = &mine.way->line;
    int last = hp_reference_index(line, mine.way->legs[mine.end - 1].end);
    for (int i = hp_reference_index(line, start_of(mine.way, mine.first)); i <= last; i += 2) {
        hp_lane_place place = hp_lane_project(map, lane, line->points[i].frame.origin, -1);
        if (hp_distance(place.frame.origin, line->points[i].frame.origin) < 0.85 * place.width)
            return true;
    }
    return false;
}

static int approach_of(passage through) {
    return through.way->legs[hp_maxi(through.first - 1, 0)].lane;
}

static bool waits_for_driver(const view *all, passage mine, const hp_mover *other) {
    const hp_map *map = all->map;
    passage theirs = passage_of(map, other);
    if (theirs.first == theirs.end || approach_of(theirs) == approach_of(mine) ||
        junction_of(map, theirs.way, theirs.first) != junction_of(map, mine.way, mine.first))
        return false;
    double distance = start_of(theirs.way, theirs.first) - front_of(other);
    bool goes_first = other->claimed_leg == theirs.first + 1 || distance < 0 ||
                      (distance < accepted_gap * other->speed && other->speed > standing &&
                       hp_judge_must_yield(map, mine.way->legs[mine.first].lane,
                                           theirs.way->legs[theirs.first].lane, all->ego->time));
    for (int leg = theirs.first; goes_first && leg < theirs.end; leg++)
        if (conflicts(map, mine, theirs.way->legs[leg].lane)) return true;
    return false;
}

/* The vehicle's route is not known, so each way that it could take counts. */
static bool waits_for_ego(const view *all, passage mine) {
    const hp_map *map = all->map;
    int lane = mine.way->legs[mine.first].lane;
    const hp_junction *junction = &map->junctions[map->lanes[lane].junction];
    const hp_obstacle_pose *ego = all->ego;
    if (!all->ego_on_lane || hp_is_same_lane(map, all->ego_place.lane, approach_of(mine)))
        return false;
    for (int i = 0; i < junction->lanelet_count; i++) {
        int theirs = junction->lanelets[i];
        if (!hp_lane_leads_to(map, all->ego_place.lane, theirs)) continue;
        double distance =
            hp_distance(map->lanes[theirs].center[0], (hp_point){ego->x, ego->y}) - ego->length / 2;
        bool inside = map->lanes[all->ego_place.lane].junction == map->lanes[lane].junction;
        double gap = hp_judge_must_yield(map, lane, theirs, ego->time) ? accepted_gap
                     : hp_judge_must_yield(map, theirs, lane, ego->time)
                         ? ego->speed / (2 * yellow_decel)
                         : polite_gap;
        if ((inside || (ego->speed > standing && distance < gap * ego->speed)) &&
            conflicts(map, mine, theirs))
            return true;
    }
    return false;
}

/* A driver claims its way through a junction once it is free to go, and others then wait for it. */
static double junction_stop(const view *all, hp_mover *self, lead ahead, double other_stop) {
    passage mine = passage_of(all->map, self);
    if (mine.first == mine.end || self->claimed_leg == mine.first + 1) return INFINITY;
    double entry = start_of(mine.way, mine.first);
    double distance = entry - front_of(self);
    if (distance < -self->actor.length / 4) return INFINITY;
    bool blocked =
        other_stop < entry + self->actor.length ||
        (ahead.speed < standing &&
         front_of(self) + ahead.gap < mine.way->legs[mine.end - 1].end + self->actor.length) ||
        waits_for_ego(all, mine);
    for (const hp_mover *other = all->movers; other < all->movers + all->count && !blocked; other++)
        blocked = other != self && other->present && other->actor.way->legs &&
                  waits_for_driver(all, mine, other);
    double decision =
        self->actor.length + self->speed * (1 + self->speed / (2 * self->actor.driver.decel));
    if (!blocked && distance < decision && ahead.gap > distance) self->claimed_leg = mine.first + 1;
    return blocked ? entry : INFINITY;
}

/* ---- Lights and stop signs ---- */

static bool stops_for_light(const hp_map *map, const hp_mover *self, int leg, double distance,
                            double time) {
    const hp_way *way = self->actor.way;
    const hp_lanelet *def = &map->lanes[way->legs[leg].lane].def;
    int turn = leg + 1 < way->leg_count ? map->lanes[way->legs[leg + 1].lane].rules.turn : 0;
    bool yellow = false;
    for (int i = 0; i < def->light_count; i++) {
        const hp_light *light = &map->lights[def->lights[i]];
        yellow |= (!light->turns || light->turns & turn) &&
                  hp_light_color_at(light, time) == HP_LIGHT_YELLOW;
    }
    double hardest = hp_judge_is_red(map, way->legs[leg].lane, turn, time) ? 2 * yellow_decel
                                                                           : yellow * yellow_decel;
    return hp_square(self->speed) < 2 * hardest * distance;
}

static double line_stop(const view *all, hp_mover *self) {
    const hp_map *map = all->map;
    const hp_way *way = self->actor.way;
    double time = all->ego->time;
    for (int leg = leg_at(way, front_of(self));
         leg < way->leg_count && start_of(way, leg) < self->s + sight; leg++) {
        int lane = way->legs[leg].lane;
        hp_priority priority = map->lanes[lane].rules.priority;
        bool lit = hp_judge_has_working_light(map, lane, time);
        bool signed_stop = (priority == HP_PRIORITY_STOP || priority == HP_PRIORITY_ALL_WAY_STOP) &&
                           self->stopped_leg <= leg;
        if (!lit && !signed_stop) continue;
        double line =
            way->legs[leg].end - (map->lanes[lane].length - hp_judge_stop_place(map, lane).along);
        double distance = line - front_of(self);
        if (!lit && self->speed < standing && distance < self->actor.length)
            self->stopped_leg = leg + 1;
        if (distance > 0 && (!lit || stops_for_light(map, self, leg, distance, time))) return line;
    }
    return INFINITY;
}

static double accel_of(const view *all, hp_mover *self) {
    hp_driver driver = self->actor.driver;
    driver.speed = wanted_speed(all, self);
    lead ahead = find_lead(all, self);
    double stop = line_stop(all, self);
    if (stop < INFINITY && self->claimed_leg > 0 &&
        stop < start_of(self->actor.way, self->claimed_leg - 1) + self->actor.length)
        self->claimed_leg = 0;
    stop = hp_min(stop, junction_stop(all, self, ahead, stop));
    double accel = hp_idm_accel(&driver, self->speed, ahead.gap, ahead.speed);
    driver.gap /= 2; /* it draws nearer to a line than to a car */
    return hp_min(accel, hp_idm_accel(&driver, self->speed, stop - front_of(self), 0));
}

void hp_react_on_network(const hp_map *map, hp_mover *movers, int count,
                         const hp_obstacle_pose *ego) {
    view all = {.map = map, .movers = movers, .count = count, .ego = ego};
    all.ego_on_lane = hp_map_match_lane(map, (hp_point){ego->x, ego->y}, hp_direction(ego->yaw), 0,
                                        &all.ego_place);
    for (int i = 0; i < count; i++) movers[i].pose = hp_mover_pose(&movers[i]);
    for (hp_mover *mover = movers; mover < movers + count; mover++)
        if (mover->present && mover->actor.reacts && mover->actor.way->legs)
            mover->accel = accel_of(&all, mover);
}
