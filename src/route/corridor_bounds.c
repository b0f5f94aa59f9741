#include "route/corridor_bounds.h"

#include "world/mission.h"
#include "world/vehicle.h"

/* Each is in metres, scaled. */
static const double open_width = 8;         /* to each side of a line that is on no lane */
static const double usual_lane_width = 3.5; /* there */
static const double junction_reach = 3;     /* of road beyond the lanes that are neighbours */
static const double turning_reach =
    10; /* before the end of a lane, within which it may turn back */

/* The lane that a section is measured from. */
typedef struct anchor {
    const hp_map *map;
    const hp_lane_route *route;
    int user; /* the vehicle's HP_USER_ bit */
    int leg;
    bool found;
    hp_lane_place place;
    double speed_limit; /* INFINITY for none */
} anchor;

struct hp_measurement {
    anchor anchor;
    double scale;
    hp_arena *arena;
    hp_corridor *corridor;
    int next; /* section */
};

/* A limit carries on until another replaces it or ends it. */
static void note_speed_limit(anchor *self) {
    const hp_lane *lane = &self->map->lanes[self->place.lane];
    if (lane->def.speed_limit > 0)
        self->speed_limit = lane->def.speed_limit;
    else if (lane->rules.ends_speed_limit)
        self->speed_limit = INFINITY;
}

/* Closes the anchor's leg at about `s`. */
static void end_leg(const anchor *self, double s, hp_corridor *corridor) {
    const hp_reference_line *line = &corridor->line;
    const hp_lane *lane = &self->map->lanes[self->route->legs[self->leg].lane];
    hp_corridor_leg *leg = &corridor->legs[corridor->leg_count++];
    leg->lane = self->route->legs[self->leg].lane;
    leg->from = self->leg > 0 ? leg[-1].to : -INFINITY;
    leg->to =
        hp_max(hp_reference_follow(line, lane->center[lane->def.point_count - 1], s).s, leg->from);
    leg->line = leg->to;
    if (!lane->def.has_stop_line) return;
    /* It may be oblique, or span several lanes. */
    hp_segment stop = lane->def.stop_line;
    leg->line = hp_reference_follow(line, hp_between(stop.from, stop.to, 0.5), s).s;
    hp_frame at = hp_reference_at(line, leg->line).frame;
    double ahead = 0;
    if (hp_line_meets_segment(at.origin, at.axis, stop, &ahead)) leg->line += ahead;
}

/* Where the route turns round, the line may turn back short of the lane's end, or cut across a lane
 * that itself turns back. */
static bool has_left_lane(const anchor *self, const hp_frame *frame, double scale) {
    double left = self->map->lanes[self->place.lane].length - self->place.along;
    bool runs_against = hp_dot(frame->axis, self->place.frame.axis) < 0;
    bool cuts_across =
        self->place.outside > 0 && hp_lane_turn(&self->map->lanes[self->place.lane]) > HP_PI / 2;
    return left <= 0 || (runs_against && (left < turning_reach * scale || cuts_across));
}

static void move_anchor(anchor *self, int index, double scale, hp_corridor *corridor) {
    const hp_frame *frame = &corridor->line.points[index].frame;
    const hp_map *map = self->map;
    if (self->found)
        self->place = hp_lane_project(map, self->place.lane, frame->origin, self->place.piece);
    bool ended = self->found && has_left_lane(self, frame, scale);
    while (ended && self->leg + 1 < self->route->count) {
        end_leg(self, index * corridor->line.spacing, corridor);
        self->place = hp_lane_project(map, self->route->legs[++self->leg].lane, frame->origin, 0);
        ended = has_left_lane(self, frame, scale);
        note_speed_limit(self);
    }
    if (self->route->count == 0 && (!self->found || ended || self->place.outside > 0))
        self->found = hp_map_match_lane(map, frame->origin, frame->axis, 10 * scale, &self->place);
    if (self->found) note_speed_limit(self);
}

static double offset_of(const hp_frame *frame, const hp_lane_place *place) {
    return hp_to_frame(frame, place->frame.origin).y;
}

static hp_strip strip_of(const hp_frame *frame, const hp_lane_place *place, bool oncoming) {
    double center = offset_of(frame, place);
    return (hp_strip){(float)(center - place->width / 2), (float)(center + place->width / 2),
                      place->lane, oncoming};
}

/* The lanes on one side (1 is left), nearest first, at every `side`th strip from `route`. Gives
 * their count. */
static int strips_beside(const hp_map *map, const hp_frame *frame, hp_lane_place place, int side,
                         hp_strip *route) {
    bool oncoming = false;
    for (int count = 0;; count++) {
        const hp_lane *lane = &map->lanes[place.lane];
        double extent = offset_of(frame, &place) + side * place.width / 2;
        hp_neighbor next =
            (side > 0) != oncoming ? lane->def.left_neighbor : lane->def.right_neighbor;
        if (next.kind == HP_NEIGHBOR_NONE || count == HP_MAX_LANES) return count;
        double fraction = (place.piece + 0.5) / (lane->def.point_count - 1);
        if (next.kind == HP_NEIGHBOR_OPPOSITE) {
            oncoming = !oncoming;
            fraction = 1 - fraction;
        }
        const hp_lanelet *other = &map->lanes[next.lanelet].def;
        place = hp_lane_project(map, next.lanelet, frame->origin,
                                (int)(fraction * (other->point_count - 1)));
        if (side * (offset_of(frame, &place) - extent) < 0) return count;
        route[side * (count + 1)] = strip_of(frame, &place, oncoming);
    }
}

/* The lanes that planners may choose between: those that the vehicle may use, going its way. */
static void list_lanes(const anchor *self, hp_section *section) {
    section->lane_count = 0;
    int first = hp_maxi(section->route_strip - (HP_MAX_LANES - 1), 0);
    for (int i = first; i < section->strip_count && section->lane_count < HP_MAX_LANES; i++) {
        const hp_strip *strip = &section->strips[i];
        if (i != section->route_strip &&
            (strip->oncoming || !hp_lane_permits(&self->map->lanes[strip->lane], self->user)))
            continue;
        section->lane_center[section->lane_count] = (strip->left + strip->right) / 2;
        section->lane_width[section->lane_count++] = strip->left - strip->right;
    }
    section->route_lane = hp_section_lane(section, 0);
}

static void measure_section(const anchor *self, const hp_frame *frame, double scale,
                            hp_arena *arena, hp_section *section) {
    double left = open_width * scale;
    double right = -left;
    double middle = 0;
    *section = (hp_section){.lane_count = 1, .lane_width = {(float)(usual_lane_width * scale)}};
    if (self->found) {
        hp_strip strips[2 * HP_MAX_LANES + 1];
        hp_strip *route = &strips[HP_MAX_LANES];
        *route = strip_of(frame, &self->place, false);
        int rights = strips_beside(self->map, frame, self->place, -1, route);
        int lefts = strips_beside(self->map, frame, self->place, 1, route);
        section->strips = HP_COPY(arena, hp_strip, route - rights, rights + 1 + lefts);
        if (!section->strips) return;
        section->strip_count = rights + 1 + lefts;
        section->route_strip = rights;
        list_lanes(self, section);
        middle = section->lane_center[section->route_lane];
        left = route[lefts].left + junction_reach * scale;
        right = route[-rights].right - junction_reach * scale;
    }
    hp_point normal = hp_left_of(frame->axis);
    hp_point from = hp_moved(frame->origin, normal, middle);
    section->left = (float)(middle + hp_map_free_distance(self->map, from, normal, left - middle));
    section->right = (float)(middle - hp_map_free_distance(self->map, from, hp_times(normal, -1),
                                                           middle - right));
}

/* Where the line's normal runs inside the shape, within the road. */
static bool cross_shape(const hp_shape *shape, const hp_frame *frame, const hp_section *section,
                        double *low, double *high) {
    hp_point center = hp_to_frame(frame, shape->center);
    *low = INFINITY;
    *high = -INFINITY;
    if (shape->count == 0 && fabs(center.x) < shape->radius) {
        double half = sqrt(hp_square(shape->radius) - hp_square(center.x));
        *low = center.y - half;
        *high = center.y + half;
    }
    for (int i = 0, j = shape->count - 1; i < shape->count; j = i++) {
        double d = 0;
        if (!hp_line_meets_segment(frame->origin, hp_left_of(frame->axis),
                                   (hp_segment){shape->points[j], shape->points[i]}, &d))
            continue;
        *low = hp_min(*low, d);
        *high = hp_max(*high, d);
    }
    *low = hp_max(*low, section->right);
    *high = hp_min(*high, section->left);
    return *low < *high;
}

static bool is_goal_lane(const hp_map *map, const hp_goal *goal, int lane) {
    return hp_goal_has_lanelet(goal, lane) || hp_goal_has_lanelet(goal, map->lanes[lane].twin);
}

static bool cross_goal(const anchor *self, const hp_goal *goal, const hp_frame *frame,
                       const hp_section *section, double *low, double *high) {
    if (self->found && is_goal_lane(self->map, goal, self->place.lane)) {
        *low = offset_of(frame, &self->place) - self->place.width / 2;
        *high = *low + self->place.width;
        return true;
    }
    if (hp_goal_yaw_miss(goal, hp_heading(frame->axis)) > 1) return false;
    for (int i = 0; i < goal->shape_count; i++)
        if (cross_shape(&goal->shapes[i], frame, section, low, high)) return true;
    return false;
}

hp_corridor_goal hp_open_goal(const hp_goal *goal) {
    hp_corridor_goal box = {goal,     false,     -INFINITY, INFINITY,  -INFINITY,
                            INFINITY, -INFINITY, INFINITY,  -INFINITY, INFINITY};
    if (goal && goal->time.set) {
        box.time_min = goal->time.min;
        box.time_max = goal->time.max;
    }
    if (goal && goal->speed.set) {
        box.speed_min = goal->speed.min;
        box.speed_max = goal->speed.max;
    }
    return box;
}

/* Grows the box over the first stretch of the goal. Across, it takes the best-centred section. */
static void grow_goal(hp_corridor_goal *box, double s, double spacing, double low, double high) {
    if (box->has_place && s > box->s_max + 1.5 * spacing) return;
    if (!box->has_place || high - low - fabs(high + low) / 4 >
                               box->d_max - box->d_min - fabs(box->d_max + box->d_min) / 4) {
        box->d_min = low;
        box->d_max = high;
    }
    if (!box->has_place) box->s_min = s;
    box->s_max = s;
    box->has_place = true;
}

/* For a goal that slips between two sections, or that the smoothed line passes just outside. */
static void aim_at_goal(const hp_map *map, double scale, hp_corridor *corridor) {
    const hp_goal *goal = corridor->goal.goal;
    for (int i = 0; i < goal->shape_count + goal->lanelet_count; i++) {
        int lane = i < goal->shape_count ? -1 : goal->lanelets[i - goal->shape_count];
        hp_point center = lane < 0
                              ? hp_shape_center(&goal->shapes[i])
                              : hp_lane_at(map, lane, map->lanes[lane].length / 2).frame.origin;
        hp_frenet_point at =
            hp_reference_locate(&corridor->line, center, corridor->start, corridor->line.length);
        if (fabs(at.d) > 8 * scale ||
            hp_outside(at.s, corridor->start, corridor->line.length) > scale)
            continue;
        grow_goal(&corridor->goal, at.s, 0, at.d - 0.2 * scale, at.d + 0.2 * scale);
        return;
    }
}

hp_measurement *hp_begin_measuring(const hp_map *map, const hp_lane_route *route,
                                   const hp_vehicle *vehicle, hp_arena *arena,
                                   hp_corridor *corridor) {
    corridor->sections = HP_NEW(arena, hp_section, corridor->line.count);
    corridor->legs = HP_NEW(arena, hp_corridor_leg, route->count);
    corridor->leg_count = 0;
    corridor->goal = hp_open_goal(route->goal);
    anchor first = {.map = map,
                    .route = route,
                    .user = hp_vehicle_user(vehicle),
                    .found = route->count > 0,
                    .speed_limit = INFINITY};
    if (first.found)
        first.place = hp_lane_at(map, route->legs[0].lane, route->start_along - corridor->start);
    hp_measurement self = {first, hp_vehicle_scale(vehicle), arena, corridor, 0};
    return HP_COPY(arena, hp_measurement, &self, 1);
}

static void measure_next(hp_measurement *self) {
    hp_corridor *corridor = self->corridor;
    const hp_reference_line *line = &corridor->line;
    const hp_goal *goal = corridor->goal.goal;
    int i = self->next++;
    const hp_frame *frame = &line->points[i].frame;
    hp_section *section = &corridor->sections[i];
    move_anchor(&self->anchor, i, self->scale, corridor);
    measure_section(&self->anchor, frame, self->scale, self->arena, section);
    for (int j = 0; j < section->strip_count; j++)
        corridor->has_oncoming_lane |= section->strips[j].oncoming;
    section->legal_speed = (float)self->anchor.speed_limit;
    double low = 0;
    double high = 0;
    bool in_goal = goal && hp_goal_has_place(goal) && (i + 1) * line->spacing > corridor->start &&
                   cross_goal(&self->anchor, goal, frame, section, &low, &high);
    if (in_goal) grow_goal(&corridor->goal, i * line->spacing, line->spacing, low, high);
    section->goal_right = in_goal ? (float)low : 1;
    section->goal_left = in_goal ? (float)high : -1;
}

bool hp_misses_goal(const hp_corridor *corridor) {
    const hp_goal *goal = corridor->goal.goal;
    return goal && hp_goal_has_place(goal) && !corridor->goal.has_place;
}

bool hp_measure_corridor(hp_measurement *self, hp_work *work) {
    hp_corridor *corridor = self->corridor;
    while (self->next < corridor->line.count) {
        if (self->arena->failed) return true;
        if (hp_work_is_spent(work)) return false;
        measure_next(self);
        hp_work_spend(work, HP_WORK_MAP_QUERY + HP_WORK_LINE_POINT *
                                                    corridor->sections[self->next - 1].strip_count);
    }
    if (self->anchor.route->count > 0) end_leg(&self->anchor, corridor->line.length, corridor);
    if (hp_misses_goal(corridor)) aim_at_goal(self->anchor.map, self->scale, corridor);
    return true;
}
