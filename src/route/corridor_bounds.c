#include "route/corridor_bounds.h"

#include "math/error.h"
#include "world/mission.h"

/* The lane that a section is measured from. */
typedef struct anchor {
    const hp_map *map;
    const hp_lane_route *route;
    int leg;
    bool found;
    hp_lane_place place;
} anchor;

static int turn_at(const hp_reference_line *line, double s, double scale) {
    double turn = hp_reference_at(line, s + 25 * scale).heading - hp_reference_at(line, s).heading;
    if (fabs(turn) < 0.6) return HP_TURN_STRAIGHT;
    return turn > 0 ? HP_TURN_LEFT : HP_TURN_RIGHT;
}

static void add_stop_line(const hp_map *map, const hp_lane *lane, double s, double scale,
                          hp_corridor *corridor) {
    const hp_lanelet *def = &lane->def;
    hp_point at = def->has_stop_line ? hp_between(def->stop_line.from, def->stop_line.to, 0.5)
                                     : lane->center[def->point_count - 1];
    for (int i = 0; i < def->light_count; i++) {
        const hp_light *light = &map->lights[def->lights[i]];
        if (light->turns && !(light->turns & turn_at(&corridor->line, s, scale))) continue;
        corridor->stop_lines[corridor->stop_line_count++] =
            (hp_stop_line){hp_reference_follow(&corridor->line, at, s).s, light};
        return;
    }
}

static void move_anchor(anchor *self, int index, double scale, hp_corridor *corridor) {
    const hp_frame *frame = &corridor->line.points[index].frame;
    const hp_map *map = self->map;
    if (self->found)
        self->place = hp_lane_project(map, self->place.lane, frame->origin, self->place.piece);
    bool ended = self->found && self->place.along >= map->lanes[self->place.lane].length;
    while (ended && self->leg + 1 < self->route->count) {
        add_stop_line(map, &map->lanes[self->place.lane], index * corridor->line.spacing, scale,
                      corridor);
        self->place = hp_lane_project(map, self->route->legs[++self->leg].lane, frame->origin, 0);
        ended = self->place.along >= map->lanes[self->place.lane].length;
    }
    if (self->route->count == 0 && (!self->found || ended || self->place.outside > 0))
        self->found = hp_map_match_lane(map, frame->origin, frame->axis, 10 * scale, &self->place);
}

static double offset_of(const hp_frame *frame, const hp_lane_place *place) {
    return hp_to_frame(frame, place->frame.origin).y;
}

/* The lanes on one side (1 is left), nearest first. `extent` is where the road ends that way. */
static int lanes_beside(const hp_map *map, const hp_frame *frame, hp_lane_place place, int side,
                        hp_lane_place *found, double *extent) {
    int count = 0;
    bool oncoming = false;
    for (int i = 0;; i++) {
        const hp_lane *lane = &map->lanes[place.lane];
        *extent = offset_of(frame, &place) + side * place.width / 2;
        hp_neighbor next =
            (side > 0) != oncoming ? lane->def.left_neighbor : lane->def.right_neighbor;
        if (next.kind == HP_NEIGHBOR_NONE || i == HP_MAX_LANES) return count;
        double fraction = (place.piece + 0.5) / (lane->def.point_count - 1);
        if (next.kind == HP_NEIGHBOR_OPPOSITE) {
            oncoming = !oncoming;
            fraction = 1 - fraction;
        }
        const hp_lanelet *other = &map->lanes[next.lanelet].def;
        place = hp_lane_project(map, next.lanelet, frame->origin,
                                (int)(fraction * (other->point_count - 1)));
        if (side * (offset_of(frame, &place) - *extent) < 0) return count;
        if (!oncoming && !other->not_for_cars && count < HP_MAX_LANES - 1) found[count++] = place;
    }
}

static void measure_section(const anchor *self, const hp_frame *frame, double scale,
                            hp_section *section) {
    double left = 8 * scale;
    double right = -left;
    double middle = 0;
    *section = (hp_section){.lane_count = 1, .lane_width = {(float)(3.5 * scale)}};
    if (self->found) {
        hp_lane_place lanes[2][HP_MAX_LANES];
        int rights = lanes_beside(self->map, frame, self->place, -1, lanes[0], &right);
        int lefts = lanes_beside(self->map, frame, self->place, 1, lanes[1], &left);
        section->lane_count = hp_mini(rights + 1 + lefts, HP_MAX_LANES);
        for (int i = 0; i < section->lane_count; i++) {
            const hp_lane_place *lane = &self->place;
            if (i != rights)
                lane = i < rights ? &lanes[0][rights - 1 - i] : &lanes[1][i - rights - 1];
            section->lane_center[i] = (float)offset_of(frame, lane);
            section->lane_width[i] = (float)lane->width;
        }
        section->route_lane = hp_section_lane(section, 0);
        middle = section->lane_center[section->route_lane];
        /* At a junction there is road beyond the lanes that are declared neighbours. */
        left += 3 * scale;
        right -= 3 * scale;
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

static bool cross_goal(const anchor *self, const hp_goal *goal, const hp_frame *frame,
                       const hp_section *section, double *low, double *high) {
    if (self->found && hp_goal_has_lanelet(goal, self->place.lane)) {
        *low = offset_of(frame, &self->place) - self->place.width / 2;
        *high = *low + self->place.width;
        return true;
    }
    if (hp_goal_yaw_miss(goal, hp_heading(frame->axis)) > 1) return false;
    for (int i = 0; i < goal->shape_count; i++)
        if (cross_shape(&goal->shapes[i], frame, section, low, high)) return true;
    return false;
}

static hp_corridor_goal open_goal(const hp_goal *goal) {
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
static bool aim_at_goal(const hp_map *map, double scale, hp_corridor *corridor) {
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
        return true;
    }
    return false;
}

hp_status hp_measure_corridor(const hp_map *map, const hp_lane_route *route, double scale,
                              hp_arena *arena, hp_corridor *corridor, hp_error *error) {
    const hp_reference_line *line = &corridor->line;
    corridor->sections = HP_NEW(arena, hp_section, line->count);
    corridor->stop_lines = HP_NEW(arena, hp_stop_line, route->count);
    if (arena->failed) return HP_OUT_OF_MEMORY(error);
    corridor->goal = open_goal(route->goal);
    bool seeks_place = route->goal && hp_goal_has_place(route->goal);
    anchor self = {.map = map, .route = route, .found = route->count > 0};
    if (self.found)
        self.place = hp_lane_at(map, route->legs[0].lane, route->start_along - corridor->start);
    double legal_speed = INFINITY;
    for (int i = 0; i < line->count; i++) {
        const hp_frame *frame = &line->points[i].frame;
        hp_section *section = &corridor->sections[i];
        move_anchor(&self, i, scale, corridor);
        measure_section(&self, frame, scale, section);
        if (self.found && map->lanes[self.place.lane].def.speed_limit > 0)
            legal_speed = map->lanes[self.place.lane].def.speed_limit;
        section->legal_speed = (float)legal_speed;
        double low = 0;
        double high = 0;
        bool in_goal = seeks_place && (i + 1) * line->spacing > corridor->start &&
                       cross_goal(&self, route->goal, frame, section, &low, &high);
        if (in_goal) grow_goal(&corridor->goal, i * line->spacing, line->spacing, low, high);
        section->goal_right = in_goal ? (float)low : 1;
        section->goal_left = in_goal ? (float)high : -1;
    }
    if (seeks_place && !corridor->goal.has_place && !aim_at_goal(map, scale, corridor))
        return HP_FAIL(error, HP_ERROR_NO_ROUTE, "the route does not pass through the goal");
    return HP_OK;
}
