#include "plan/freespace/route_progress.h"

#include "plan/behavior.h"
#include "plan/draw.h"
#include "plan/freespace/timing.h"
#include "world/mission.h"

/* Whether the arc path is the whole route, and not a detour. */
static bool has_own_route(const hp_route_progress *self) {
    return self->in_manoeuvre || hp_corridor_is_off_road(self->setup->corridor);
}

static bool is_reversing(const hp_route_progress *self) {
    return self->first_arc < self->arc_path.count &&
           self->arc_path.arcs[self->first_arc].length < 0;
}

/* The line is from `from` to the next cusp. */
static void begin_stretch(hp_route_progress *self, int first, hp_frame from) {
    enum { POINTS_A_LENGTH = 20 };
    const hp_arc *arcs = self->arc_path.arcs + first;
    self->on_arc_path = true;
    self->first_arc = first;
    self->next_arc = hp_arc_path_next_cusp(&self->arc_path, first);
    self->s = 0;
    double length = 0;
    for (int i = 0; i < self->next_arc - first; i++) length += fabs(arcs[i].length);
    self->line.count = (int)hp_min(length / (self->setup->vehicle->length / POINTS_A_LENGTH) + 2,
                                   self->arc_path.capacity);
    self->cusp = hp_lay_arcs(&self->line, from, arcs, self->next_arc - first);
}

/* The pose of the axle at the start of the present stretch. */
static hp_frame stretch_start(const hp_route_progress *self) {
    const hp_frame *first = &self->line.points[0].frame;
    return is_reversing(self) ? hp_frame_turned_round(first) : *first;
}

bool hp_route_progress_reserve(hp_route_progress *self, int capacity, hp_arena *arena) {
    hp_route_progress old = *self;
    self->line.points = HP_NEW(arena, hp_reference_point, capacity);
    self->arc_path = hp_arc_path_make(capacity, arena);
    if (arena->failed) return false;
    if (!old.on_arc_path) return true;
    hp_arc_path_restart(&self->arc_path, old.arc_path.start);
    if (hp_arc_path_add_all(&self->arc_path, old.arc_path.arcs, old.arc_path.count)) {
        begin_stretch(self, old.first_arc, stretch_start(&old));
        self->s = old.s;
    } else {
        self->on_arc_path = self->leads_to_goal = false;
    }
    return true;
}

void hp_route_progress_follow(hp_route_progress *self, hp_arc_path *path) {
    hp_arc_path old = self->arc_path;
    self->arc_path = *path;
    *path = old;
    begin_stretch(self, 0, self->arc_path.start);
}

static bool is_at_end_of_stretch(const hp_route_progress *self, const hp_scene *scene) {
    return self->on_arc_path && fabs(scene->start.speed) < 1e-3 &&
           self->line.length - self->s < 2 * hp_arrival_tolerance(self->setup->vehicle);
}

bool hp_route_progress_is_done(const hp_route_progress *self, const hp_scene *scene) {
    return self->next_arc == self->arc_path.count && is_at_end_of_stretch(self, scene);
}

void hp_route_progress_locate(hp_route_progress *self, const hp_scene *scene) {
    const hp_vehicle *vehicle = self->setup->vehicle;
    hp_point axle = hp_axle_of(vehicle, scene->start.x, scene->start.y, scene->start.yaw).origin;
    self->s = self->on_arc_path
                  ? hp_reference_follow(&self->line, axle, self->s).s
                  : hp_reference_follow(&self->setup->corridor->line, axle, scene->frenet.s).s;
}

bool hp_route_progress_advance(hp_route_progress *self, const hp_scene *scene) {
    const hp_setup *setup = self->setup;
    /* The referee looks more often, and so sees every via that this does. */
    self->vias_passed = hp_pass_vias(setup->mission, setup->vehicle, self->vias_passed,
                                     (hp_point){scene->measured->x, scene->measured->y});
    hp_route_progress_locate(self, scene);
    bool last = self->next_arc == self->arc_path.count;
    if (self->on_arc_path && last && !has_own_route(self) &&
        self->line.length - self->s < setup->vehicle->length / 4)
        self->on_arc_path = false;
    else if (!last && is_at_end_of_stretch(self, scene) &&
             fabs(scene->measured->speed) < 0.1 * sqrt(setup->scale))
        begin_stretch(self, self->next_arc, self->cusp);
    else
        return false;
    hp_route_progress_locate(self, scene);
    return true;
}

hp_stretch hp_route_progress_stretch(const hp_route_progress *self, const hp_scene *scene,
                                     double cruise, const char **stop_reason) {
    const hp_setup *setup = self->setup;
    hp_stretch stretch = {.line = &setup->corridor->line,
                          .is_corridor = true,
                          .s = self->s,
                          .stop = INFINITY,
                          .speed = cruise,
                          .slow_from = INFINITY};
    *stop_reason = NULL;
    if (!has_own_route(self)) {
        hp_behavior behavior = hp_decide(scene);
        stretch.speed = behavior.speed;
        stretch.stop = self->s + behavior.stop - scene->frenet.s;
        *stop_reason = behavior.stop_reason;
    }
    if (!self->on_arc_path) return stretch;
    stretch.line = &self->line;
    stretch.is_corridor = false;
    stretch.reverse = is_reversing(self);
    bool last = self->next_arc == self->arc_path.count;
    if (has_own_route(self) || !last || stretch.reverse) stretch.stop = self->line.length;
    if (stretch.reverse)
        stretch.speed = hp_min(hp_min(stretch.speed, setup->vehicle->max_reverse),
                               setup->settings->freespace.reverse_speed * sqrt(setup->scale));
    if (last && self->leads_to_goal && self->arrival.run_out > 0 && !setup->halted) {
        hp_range speed = setup->mission->goals[self->arrival.goal].speed;
        stretch.slow_speed = hp_min((speed.min + speed.max) / 2, 1.3 * speed.min);
        stretch.slow_from = self->line.length - self->arrival.run_out - setup->vehicle->length;
        stretch.speed = hp_max(stretch.speed, stretch.slow_speed);
    }
    return stretch;
}

/* ---- The way ahead ---- */

/* Steps along the rest of the arc path, a quarter of a length at a time. */
typedef struct way_ahead {
    const hp_route_progress *progress;
    int arc;
    hp_frame from; /* of that arc */
    double done;   /* of it, m */
    double distance;
    hp_frame axle;
} way_ahead;

static way_ahead begin_way(const hp_route_progress *self) {
    return (way_ahead){.progress = self,
                       .arc = self->first_arc,
                       .from = stretch_start(self),
                       .done = hp_max(self->s, 0)};
}

/* It looks no further than sensors see. */
static bool next_pose(way_ahead *way) {
    enum { FURTHEST = 150 }; /* lengths */
    const hp_arc_path *path = &way->progress->arc_path;
    double length = way->progress->setup->vehicle->length;
    way->done += length / 4;
    way->distance += length / 4;
    for (; way->arc < path->count && way->done > fabs(path->arcs[way->arc].length); way->arc++) {
        way->done -= fabs(path->arcs[way->arc].length);
        way->from = hp_arc_end(&way->from, path->arcs[way->arc]);
    }
    if (way->arc == path->count || way->distance > FURTHEST * length) return false;
    hp_arc arc = path->arcs[way->arc];
    way->axle = hp_arc_end(&way->from, (hp_arc){copysign(way->done, arc.length), arc.curvature});
    return true;
}

bool hp_route_progress_skirts_box(const hp_route_progress *self, const hp_costmap *costmap) {
    const hp_setup *setup = self->setup;
    double room = setup->settings->route.clearance * setup->scale / 2;
    for (way_ahead way = begin_way(self); next_pose(&way);) {
        hp_box body = hp_body_over(setup->vehicle, &way.axle, room);
        for (const hp_box *box = costmap->boxes; box < costmap->boxes + costmap->box_count; box++) {
            hp_point apart = hp_sub(box->frame.origin, body.frame.origin);
            double radii = body.half_length + body.half_width + box->half_length + box->half_width;
            if (hp_dot(apart, apart) <= hp_square(radii) && hp_box_separation(&body, box) <= 0)
                return true;
        }
    }
    return false;
}

hp_way_check hp_route_progress_check(const hp_route_progress *self, const hp_costmap *costmap,
                                     hp_work *work) {
    /* Of route.margin. A tight search keeps half, and less within two lengths of either end. */
    const double share = 0.35;
    const hp_setup *setup = self->setup;
    const hp_vehicle *vehicle = setup->vehicle;
    double margin = share * setup->settings->route.margin * setup->scale;
    int exact_work = hp_costmap_check_work(costmap, vehicle->length);
    hp_work allowed = hp_work_share(work, 4);
    hp_way_check found = {false, 0};
    for (way_ahead way = begin_way(self);
         !found.obstructed && !hp_work_is_spent(&allowed) && next_pose(&way);) {
        double gap = hp_body_gap(&costmap->grid, vehicle, &way.axle);
        hp_work_spend(&allowed, HP_WORK_POSE);
        if (gap < setup->settings->route.clearance * setup->scale / 2)
            found.tight += vehicle->length / 4;
        if (gap > vehicle->length / 2) continue;
        bool near_end =
            way.distance < 2 * vehicle->length ||
            hp_distance(way.axle.origin, self->arc_path.end.origin) < 2 * vehicle->length;
        hp_box body = hp_body_over(vehicle, &way.axle, near_end ? 0 : margin);
        hp_work_spend(&allowed, exact_work);
        found.obstructed = hp_costmap_blocks(costmap, &body);
    }
    hp_work_return(work, allowed);
    return found;
}

void hp_route_progress_draw(const hp_route_progress *self, const hp_scene *scene) {
    enum { POINTS = 96 };
    hp_reference_point samples[POINTS];
    hp_point points[POINTS];
    hp_frame from = self->arc_path.start;
    for (int first = 0, next = 0; self->on_arc_path && first < self->arc_path.count; first = next) {
        next = hp_arc_path_next_cusp(&self->arc_path, first);
        bool reverse = self->arc_path.arcs[first].length < 0;
        from = hp_lay_arcs(&(hp_reference_line){.points = samples, .count = POINTS}, from,
                           self->arc_path.arcs + first, next - first);
        for (int i = 0; i < POINTS; i++)
            points[i] = hp_moved(samples[i].frame.origin, samples[i].frame.axis,
                                 (reverse ? -1 : 1) * self->setup->vehicle->rear_axle);
        if (first >= self->first_arc)
            hp_draw(scene, &(hp_mark){.layer = "route legs",
                                      .points = points,
                                      .point_count = POINTS,
                                      .tag = reverse ? "in reverse" : "driving forwards"});
    }
}
