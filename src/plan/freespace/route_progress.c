#include "plan/freespace/route_progress.h"

#include <string.h>

#include "plan/behavior.h"
#include "plan/draw.h"
#include "plan/freespace/timing.h"
#include "world/mission.h"

static bool is_off_road(const hp_route_progress *self) {
    return hp_corridor_is_off_road(self->setup->corridor);
}

static bool is_reversing(const hp_route_progress *self) {
    return self->first_arc < self->arc_path.count &&
           self->arc_path.arcs[self->first_arc].length < 0;
}

static void begin_stretch(hp_route_progress *self, int first, hp_frame from) {
    const hp_arc *arcs = self->arc_path.arcs + first;
    self->on_arc_path = true;
    self->first_arc = first;
    self->next_arc = hp_arc_path_next_cusp(&self->arc_path, first);
    self->s = 0;
    double length = 0;
    for (int i = 0; i < self->next_arc - first; i++) length += fabs(arcs[i].length);
    self->line.count =
        (int)hp_min(length / (self->setup->vehicle->length / 20) + 2, self->line_capacity);
    self->cusp = hp_lay_arcs(&self->line, from, arcs, self->next_arc - first);
}

bool hp_route_progress_init(hp_route_progress *self, const hp_setup *setup, hp_arena *arena) {
    const hp_free_route *route = &setup->corridor->off_road;
    const hp_state *start = &setup->mission->start;
    self->setup = setup;
    if (!hp_navigator_init(&self->navigator, setup->map, is_off_road(self) ? setup->mission : NULL,
                           setup->vehicle, setup->settings, arena))
        return false;
    self->line_capacity = self->navigator.arc_capacity;
    self->line.points = HP_NEW(arena, hp_reference_point, self->line_capacity);
    self->arc_path = hp_arc_path_make(self->navigator.arc_capacity, arena);
    self->spare = hp_arc_path_make(self->navigator.arc_capacity, arena);
    if (arena->failed || !is_off_road(self)) return !arena->failed;
    self->arrival = (hp_arrival){route->goal, route->run_out, route->by_hybrid};
    hp_arc_path_restart(&self->arc_path,
                        hp_axle_of(setup->vehicle, start->x, start->y, start->yaw));
    hp_arc_path_add_all(&self->arc_path, route->arcs, route->arc_count);
    begin_stretch(self, 0, self->arc_path.start);
    return true;
}

static bool is_at_end_of_stretch(const hp_route_progress *self, const hp_scene *scene) {
    return self->on_arc_path && fabs(scene->start.speed) < 1e-3 &&
           self->line.length - self->s < 2 * hp_arrival_tolerance(self->setup->vehicle);
}

bool hp_route_progress_is_done(const hp_route_progress *self, const hp_scene *scene) {
    return self->next_arc == self->arc_path.count && is_at_end_of_stretch(self, scene);
}

static void locate(hp_route_progress *self, const hp_scene *scene) {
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
    locate(self, scene);
    bool last = self->next_arc == self->arc_path.count;
    if (self->on_arc_path && last && !is_off_road(self) &&
        self->line.length - self->s < setup->vehicle->length / 4)
        self->on_arc_path = false;
    else if (!last && is_at_end_of_stretch(self, scene) &&
             fabs(scene->measured->speed) < 0.1 * sqrt(setup->scale))
        begin_stretch(self, self->next_arc, self->cusp);
    else
        return false;
    locate(self, scene);
    return true;
}

hp_stretch hp_route_progress_stretch(const hp_route_progress *self, const hp_scene *scene,
                                     const char **stop_reason) {
    const hp_setup *setup = self->setup;
    hp_stretch stretch = {.line = &setup->corridor->line,
                          .is_course = true,
                          .s = self->s,
                          .stop = INFINITY,
                          .speed = setup->corridor->sections[0].cruise,
                          .slow_from = INFINITY};
    *stop_reason = NULL;
    if (!is_off_road(self)) {
        hp_behavior behavior = hp_decide(scene);
        stretch.speed = behavior.speed;
        stretch.stop = self->s + behavior.stop - scene->frenet.s;
        *stop_reason = behavior.stop_reason;
    }
    if (!self->on_arc_path) return stretch;
    stretch.line = &self->line;
    stretch.is_course = false;
    stretch.costmap = &self->navigator.costmap;
    stretch.known = self->known;
    stretch.reverse = is_reversing(self);
    bool last = self->next_arc == self->arc_path.count;
    if (is_off_road(self) || !last || stretch.reverse) stretch.stop = self->line.length;
    if (stretch.reverse)
        stretch.speed = hp_min(hp_min(stretch.speed, setup->vehicle->max_reverse),
                               setup->settings->freespace.reverse_speed * sqrt(setup->scale));
    if (last && self->arrival.run_out > 0) {
        hp_range speed = self->arrival.goal->speed;
        stretch.slow_speed = hp_min((speed.min + speed.max) / 2, 1.3 * speed.min);
        stretch.slow_from = self->line.length - self->arrival.run_out - setup->vehicle->length;
        stretch.speed = hp_max(stretch.speed, stretch.slow_speed);
    }
    return stretch;
}

/* ---- Routing again ---- */

static void forget(hp_route_progress *self, int index) {
    hp_costmap *costmap = &self->navigator.costmap;
    hp_costmap_remove(costmap, index);
    memmove(&self->known[index], &self->known[index + 1],
            (size_t)(costmap->box_count - index) * sizeof self->known[0]);
}

/* One that is out of sight may still be there, unless it is within `sight`. */
static void forget_the_gone(hp_route_progress *self, const hp_prediction *prediction,
                            double sight) {
    hp_costmap *costmap = &self->navigator.costmap;
    for (int i = costmap->box_count - 1; i >= 0; i--) {
        bool gone = hp_box_point_distance(&costmap->boxes[i], prediction->frame.origin) < sight;
        for (int k = 0; k < prediction->count; k++)
            if (prediction->forecasts[k].obstacle.id == self->known[i] &&
                !(gone = hp_known_box(costmap, self->known, prediction,
                                      &prediction->forecasts[k]) != i))
                break;
        if (gone) forget(self, i);
    }
}

bool hp_route_progress_learn(hp_route_progress *self, const hp_scene *scene) {
    const hp_prediction *prediction = scene->prediction;
    hp_costmap *costmap = &self->navigator.costmap;
    int version = costmap->version;
    forget_the_gone(self, prediction, 2 * self->setup->vehicle->length);
    for (int i = 0; i < hp_mini(prediction->count, HP_COSTMAP_BOXES); i++) {
        const hp_forecast *forecast = &prediction->forecasts[i];
        if (!hp_is_standing(forecast) ||
            hp_known_box(costmap, self->known, prediction, forecast) >= 0)
            continue;
        if (costmap->box_count == HP_COSTMAP_BOXES) forget(self, 0);
        hp_box box = hp_forecast_world_box(prediction, forecast, forecast->first);
        self->known[costmap->box_count] = forecast->obstacle.id;
        hp_costmap_add(costmap, &box);
    }
    return costmap->version != version;
}

static hp_status find_detour(hp_route_progress *self, const hp_scene *scene, double blocked) {
    const hp_corridor *corridor = self->setup->corridor;
    const hp_vehicle *vehicle = self->setup->vehicle;
    double obstruction = scene->frenet.s + blocked - self->s;
    hp_costmap_center_on(&self->navigator.costmap,
                         hp_reference_at(&corridor->line, obstruction).frame.origin);
    hp_status status = HP_ERROR_NO_ROUTE;
    for (int lengths = 5; lengths <= 9 && status == HP_ERROR_NO_ROUTE; lengths += 2) {
        double s = hp_min(obstruction + lengths * vehicle->length, corridor->end);
        hp_target target = {hp_reference_at(&corridor->line, s).frame, true, 0, {0, 0}};
        /* No one backs up on a road to get round something. */
        status =
            hp_hybrid_extend(&self->navigator.hybrid, &self->spare, &target,
                             corridor->bounded ? HP_HYBRID_FORWARDS : HP_HYBRID_THOROUGH, NULL);
    }
    return status;
}

/* Returns the vias that will have been passed at its end. */
static int lead_in(hp_route_progress *self, const hp_trajectory *braking) {
    const hp_setup *setup = self->setup;
    const hp_waypoint *point = braking->points;
    double left = hp_square(point->speed) / (1.2 * setup->settings->drive.decel);
    int vias = self->vias_passed;
    hp_arc_path_restart(&self->spare, hp_axle_of(setup->vehicle, point->x, point->y, point->yaw));
    for (; left > 0 && point->speed != 0 && point + 1 < braking->points + braking->count; point++) {
        hp_frame next = hp_axle_of(setup->vehicle, point[1].x, point[1].y, point[1].yaw);
        double length = hp_to_frame(&self->spare.end, next.origin).x;
        if (length * point->speed <= 0) break;
        hp_arc_path_add(&self->spare,
                        (hp_arc){length, (point->curvature + point[1].curvature) / 2});
        vias = hp_pass_vias(setup->mission, setup->vehicle, vias, hp_waypoint_position(point));
        left -= fabs(length);
    }
    return vias;
}

static hp_status search(hp_route_progress *self, const hp_scene *scene,
                        const hp_trajectory *braking, double blocked, hp_arrival *arrival) {
    int vias = lead_in(self, braking);
    if (!is_off_road(self)) return find_detour(self, scene, blocked);
    return hp_navigate(&self->navigator, self->setup->mission, vias, scene->start.curvature,
                       HP_HYBRID_THOROUGH, &self->spare, arrival, NULL);
}

bool hp_route_progress_reroute(hp_route_progress *self, const hp_scene *scene,
                               const hp_trajectory *braking, double blocked) {
    hp_arrival arrival = {.by_hybrid = true};
    if (search(self, scene, braking, blocked, &arrival) != HP_OK) {
        int remembered = self->navigator.costmap.box_count;
        forget_the_gone(self, scene->prediction, INFINITY);
        if (self->navigator.costmap.box_count == remembered ||
            search(self, scene, braking, blocked, &arrival) != HP_OK)
            return false;
    }
    hp_arc_path found = self->spare;
    self->spare = self->arc_path;
    self->arc_path = found;
    self->arrival = arrival;
    begin_stretch(self, 0, found.start);
    return true;
}

bool hp_route_progress_is_clear(const hp_route_progress *self) {
    const hp_costmap *costmap = &self->navigator.costmap;
    const hp_vehicle *vehicle = self->setup->vehicle;
    double room = self->navigator.settings.clearance * self->setup->scale / 2;
    hp_frame from = self->arc_path.start;
    for (int i = 0; i < self->arc_path.count; from = hp_arc_end(&from, self->arc_path.arcs[i++])) {
        hp_arc arc = self->arc_path.arcs[i];
        int steps = (int)ceil(4 * fabs(arc.length) / vehicle->length);
        for (int step = 1; step <= steps; step++) {
            hp_frame axle = hp_arc_end(&from, (hp_arc){arc.length * step / steps, arc.curvature});
            hp_box body = hp_body_over(vehicle, &axle, room);
            for (int k = 0; k < costmap->box_count; k++)
                if (hp_box_separation(&body, &costmap->boxes[k]) <= 0) return false;
        }
    }
    return true;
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
            hp_draw(scene, &(hp_mark){.layer = "present route",
                                      .points = points,
                                      .point_count = POINTS,
                                      .tag = reverse ? "backwards" : "forwards"});
    }
}
