#include "plan/freespace/rerouting.h"

#include <string.h>

#include "math/error.h"
#include "motion/speed_profile.h"
#include "world/mission.h"

/* Of the costmap for a search on a road, m, scaled. */
static const double detour_radius = 50;
static const double manoeuvre_radius = 25;

/* ---- The navigator ---- */

static bool attach_layer(const hp_setup *setup, hp_costmap *costmap, hp_arena *arena) {
    const hp_route_settings *route = &setup->settings->route;
    /* As far as the searches still have a clearance cost. */
    double reach = setup->vehicle->width / 2 + 2 * route->clearance * setup->scale;
    return hp_obstacle_layer_attach(costmap, hp_max(reach, setup->vehicle->length), arena);
}

/* The mission, from where the vehicle is. */
static hp_mission present_mission(const hp_setup *setup) {
    hp_mission mission = *setup->mission;
    if (setup->revision > 0) {
        mission.start.x = setup->corridor->line.points[0].frame.origin.x;
        mission.start.y = setup->corridor->line.points[0].frame.origin.y;
    }
    return mission;
}

static void carry_costmap(const hp_costmap *from, hp_costmap *to) {
    for (int i = 0; i < from->box_count; i++) hp_costmap_add(to, &from->boxes[i]);
    if (from->seen && to->seen) hp_obstacle_layer_copy(from, to);
}

/* In the spare pool. */
static hp_status replace_navigator(hp_rerouter *self, hp_route_progress *progress, bool checks,
                                   hp_error *error) {
    const hp_setup *setup = self->setup;
    bool off_road = hp_corridor_is_off_road(setup->corridor);
    hp_mission mission = present_mission(setup);
    double radius = (self->for_manoeuvres ? manoeuvre_radius : detour_radius) * setup->scale;
    hp_arena arena = hp_pool_pair_begin(&self->memory, true);
    hp_navigator *navigator = hp_navigator_create(setup->map, off_road ? &mission : NULL, radius,
                                                  setup->vehicle, setup->settings, &arena);
    if (!navigator) return HP_OUT_OF_MEMORY(error);
    hp_arc_path path = hp_arc_path_make(navigator->arc_capacity, &arena);
    hp_route_progress moved = *progress;
    if (off_road && setup->map->live) attach_layer(setup, &navigator->costmap, &arena);
    if (!hp_route_progress_reserve(&moved, navigator->arc_capacity, &arena))
        return HP_OUT_OF_MEMORY(error);
    if (checks) HP_TRY(hp_navigator_check(navigator, &mission, error));
    if (self->navigator) carry_costmap(&self->navigator->costmap, &navigator->costmap);
    hp_pool_pair_commit(&self->memory);
    *progress = moved;
    self->map_has_changed |= self->navigator != NULL;
    self->navigator = navigator;
    self->path = path;
    self->off_road = off_road;
    self->settings = setup->settings->route;
    self->layer.points_revision = self->layer.window_revision = self->layer.overruled_count = 0;
    self->searched_version = 0;
    self->stage = HP_REROUTE_IDLE;
    return HP_OK;
}

hp_status hp_rerouter_init(hp_rerouter *self, hp_route_progress *progress, const hp_setup *setup,
                           bool for_manoeuvres, hp_arena *arena, hp_error *error) {
    const hp_free_route *route = &setup->corridor->off_road;
    const hp_state *start = &setup->mission->start;
    *self = (hp_rerouter){.setup = setup,
                          .for_manoeuvres = for_manoeuvres,
                          .memory = hp_pool_pair_make(arena, 0),
                          .map_revision = setup->map_revision,
                          .mission_revision = setup->mission_revision};
    *progress = (hp_route_progress){.setup = setup};
    bool is_unrouted = hp_corridor_is_off_road(setup->corridor) && !route->goal;
    HP_TRY(replace_navigator(self, progress, is_unrouted, error));
    self->searched_version = self->navigator->costmap.version;
    if (!route->goal) return HP_OK;
    hp_arc_path_restart(&self->path, hp_axle_of(setup->vehicle, start->x, start->y, start->yaw));
    hp_arc_path_add_all(&self->path, route->arcs, route->arc_count);
    hp_route_progress_follow(progress, &self->path);
    progress->arrival =
        (hp_arrival){(int)(route->goal - setup->mission->goals), route->run_out, route->by_hybrid};
    progress->leads_to_goal = true;
    return HP_OK;
}

static bool has_same_route_settings(const hp_rerouter *self) {
    hp_setting row;
    for (int i = 0; hp_setting_at(i, &row); i++) {
        if (strcmp(row.group, "route") != 0) continue;
        size_t offset = row.offset - offsetof(hp_settings, route);
        size_t size = row.type == HP_SETTING_REAL ? sizeof(double) : sizeof(int);
        if (memcmp((const char *)&self->settings + offset,
                   (const char *)&self->setup->settings->route + offset, size) != 0)
            return false;
    }
    return true;
}

/* Maps may come faster than a search ends, so a search goes on over a new map where its cells will
 * do: if they are the new grid's, or if they nearly cover it and the search has begun again once.
 */
static bool search_goes_on(const hp_rerouter *self, const hp_mission *mission) {
    const hp_costmap *costmap = &self->navigator->costmap;
    if (self->stage == HP_REROUTE_IDLE) return false;
    if (hp_costmap_is_on_grid(costmap)) return true;
    if (costmap->map->grid.columns == 0)
        return self->was_restarted && hp_navigator_covers(self->navigator, mission);
    return self->was_restarted && hp_costmap_nearly_covers_grid(costmap);
}

hp_status hp_rerouter_renew(hp_rerouter *self, hp_route_progress *progress, hp_error *error) {
    const hp_setup *setup = self->setup;
    hp_costmap *costmap = &self->navigator->costmap;
    hp_mission mission = present_mission(setup);
    bool off_road = hp_corridor_is_off_road(setup->corridor);
    bool starts_over =
        self->mission_revision != setup->mission_revision || off_road != self->off_road;
    bool is_new_map = self->map_revision != setup->map_revision;
    /* A detour's costmap is drawn afresh for each search, so it serves any map. */
    bool serves = off_road == self->off_road && has_same_route_settings(self) &&
                  (!off_road || (is_new_map ? search_goes_on(self, &mission)
                                            : hp_navigator_covers(self->navigator, &mission)));
    if (!serves) {
        bool restarts = is_new_map && self->stage != HP_REROUTE_IDLE;
        HP_TRY(replace_navigator(self, progress, off_road && starts_over, error));
        self->was_restarted |= restarts;
    } else if (off_road && is_new_map) {
        hp_costmap_redraw(costmap);
        self->map_has_changed = true;
    } else if (off_road) {
        if (starts_over) HP_TRY(hp_navigator_check(self->navigator, &mission, error));
        if (setup->map->live && !costmap->seen &&
            !attach_layer(setup, costmap, self->memory.pools[0].parent))
            return HP_OUT_OF_MEMORY(error);
    }
    if (self->mission_revision != setup->mission_revision) progress->vias_passed = 0;
    if (starts_over) {
        progress->on_arc_path = progress->leads_to_goal = false;
        self->stage = HP_REROUTE_IDLE;
    }
    self->map_revision = setup->map_revision;
    self->mission_revision = setup->mission_revision;
    return HP_OK;
}

/* ---- The costmap ---- */

void hp_rerouter_sense(hp_rerouter *self, const hp_scene *scene, hp_work *work) {
    const hp_state *state = scene->measured;
    hp_costmap *costmap = &self->navigator->costmap;
    if (costmap->seen) {
        hp_box body = hp_footprint(self->setup->vehicle, state->x, state->y, state->yaw);
        hp_obstacle_layer_update(&self->layer, costmap, &body, work);
    }
    hp_work half = hp_work_share(work, 2);
    hp_costmap_refresh(costmap, &half);
    hp_work_return(work, half);
}

static void forget(hp_rerouter *self, int index) {
    hp_costmap *costmap = &self->navigator->costmap;
    hp_costmap_remove(costmap, index);
    memmove(&self->known[index], &self->known[index + 1],
            (size_t)(costmap->box_count - index) * sizeof self->known[0]);
}

/* One that is out of sight may still be there, unless it is within `sight`. Returns whether any has
 * gone. */
static bool forget_the_gone(hp_rerouter *self, const hp_scene *scene, double sight) {
    const hp_prediction *prediction = scene->prediction;
    hp_costmap *costmap = &self->navigator->costmap;
    int remembered = costmap->box_count;
    for (int i = costmap->box_count - 1; i >= 0; i--) {
        bool gone = hp_box_point_distance(&costmap->boxes[i], prediction->frame.origin) < sight;
        for (int k = 0; k < prediction->count; k++) {
            if (prediction->forecasts[k].obstacle.id != self->known[i]) continue;
            gone = hp_known_box(costmap, self->known, scene, &prediction->forecasts[k]) != i;
            if (!gone) break;
        }
        if (gone) forget(self, i);
    }
    return costmap->box_count < remembered;
}

bool hp_rerouter_learn(hp_rerouter *self, const hp_scene *scene) {
    const hp_prediction *prediction = scene->prediction;
    hp_costmap *costmap = &self->navigator->costmap;
    bool changed = forget_the_gone(self, scene, 2 * self->setup->vehicle->length);
    for (int i = 0; i < hp_mini(prediction->count, HP_COSTMAP_BOXES); i++) {
        const hp_forecast *forecast = &prediction->forecasts[i];
        if (!hp_is_standing(forecast) || hp_known_box(costmap, self->known, scene, forecast) >= 0)
            continue;
        if (costmap->box_count == HP_COSTMAP_BOXES) forget(self, 0);
        hp_box box = hp_keep_out_box(scene, forecast, forecast->first);
        self->known[costmap->box_count] = forecast->obstacle.id;
        hp_costmap_add(costmap, &box);
        changed = true;
    }
    return changed || costmap->version != self->searched_version;
}

/* ---- A search ---- */

double hp_rerouter_lead_in(hp_rerouter *self, const hp_route_progress *progress,
                           const hp_trajectory *braking, double spare_time) {
    const double share_of_decel = 0.6;
    const hp_setup *setup = self->setup;
    const hp_waypoint *point = braking->points;
    double left = fabs(point->speed) * spare_time +
                  hp_braking_distance(point->speed, share_of_decel * setup->settings->drive.decel);
    self->curvature = point->curvature;
    self->lead_in_vias = progress->vias_passed;
    hp_arc_path_restart(&self->path, hp_axle_of(setup->vehicle, point->x, point->y, point->yaw));
    for (; left > 0 && point->speed != 0 && point + 1 < braking->points + braking->count; point++) {
        hp_frame next = hp_axle_of(setup->vehicle, point[1].x, point[1].y, point[1].yaw);
        double length = hp_to_frame(&self->path.end, next.origin).x;
        if (length * point->speed <= 0) break;
        hp_arc_path_add(&self->path, (hp_arc){length, (point->curvature + point[1].curvature) / 2});
        self->lead_in_vias = hp_pass_vias(setup->mission, setup->vehicle, self->lead_in_vias,
                                          hp_waypoint_position(point));
        left -= fabs(length);
    }
    return hp_arc_path_length(&self->path);
}

void hp_rerouter_begin(hp_rerouter *self, const hp_route_progress *progress, const hp_scene *scene,
                       double blocked) {
    static const double rejoins[HP_DETOUR_ENDS] = {5, 7, 9}; /* lengths past the obstruction */
    const hp_corridor *corridor = self->setup->corridor;
    self->lead_in = self->path;
    self->stage = HP_REROUTE_WAITING;
    self->has_forgotten = false;
    if (self->off_road) return;
    if (self->for_manoeuvres) {
        hp_costmap_center_on(&self->navigator->costmap,
                             hp_between(self->path.end.origin, self->detour_ends[0].origin, 0.5));
        return;
    }
    double obstruction = scene->frenet.s + blocked - progress->s;
    hp_costmap_center_on(&self->navigator->costmap,
                         hp_reference_at(&corridor->line, obstruction).frame.origin);
    for (int i = 0; i < HP_DETOUR_ENDS; i++) {
        double s = hp_min(obstruction + rejoins[i] * self->setup->vehicle->length, corridor->end);
        self->detour_ends[i] = hp_reference_at(&corridor->line, s).frame;
    }
}

static void begin_search(hp_rerouter *self) {
    const hp_setup *setup = self->setup;
    self->path = self->lead_in;
    self->searched_version = self->navigator->costmap.version;
    self->stage = HP_REROUTE_SEARCHING;
    if (self->off_road)
        hp_navigator_begin(self->navigator, setup->mission, self->lead_in_vias, self->curvature,
                           HP_HYBRID_THOROUGH, &self->path);
    else if (self->for_manoeuvres)
        hp_navigator_begin_manoeuvre(self->navigator, self->detour_ends, &self->path);
    else /* no one backs up on a road to get round something */
        hp_navigator_begin_detour(
            self->navigator, self->detour_ends,
            setup->corridor->bounded ? HP_HYBRID_FORWARDS : HP_HYBRID_THOROUGH, &self->path);
}

/* The costmap has the road's edges, but neither its open ends nor the lanes that the rules forbid.
 * A manoeuvre may use every lane. */
static bool keeps_to_road(const hp_rerouter *self, const hp_scene *scene) {
    const hp_arc_path *detour = &self->path;
    const hp_setup *setup = scene->setup;
    const hp_vehicle *vehicle = setup->vehicle;
    hp_frame from = detour->start;
    hp_frenet_point at = scene->frenet;
    for (int i = 0; i < detour->count; from = hp_arc_end(&from, detour->arcs[i++])) {
        hp_arc arc = detour->arcs[i];
        int steps = (int)ceil(2 * fabs(arc.length) / vehicle->length);
        for (int step = 1; step <= steps; step++) {
            hp_frame axle = hp_arc_end(&from, (hp_arc){arc.length * step / steps, arc.curvature});
            hp_point center = hp_center_of(vehicle, &axle);
            if (self->for_manoeuvres && !hp_map_is_on_road(setup->map, center)) return false;
            if (self->for_manoeuvres) continue;
            at = hp_reference_follow(&setup->corridor->line, center, at.s);
            const hp_span *passing = &hp_space_at(scene->constraints, at.s)->passing;
            if (at.d < hp_min(passing->right, scene->frenet.d) ||
                at.d > hp_max(passing->left, scene->frenet.d))
                return false;
        }
    }
    return true;
}

hp_reroute_result hp_rerouter_advance(hp_rerouter *self, const hp_scene *scene, hp_work *work) {
    hp_navigator *navigator = self->navigator;
    for (;;) {
        if (self->stage == HP_REROUTE_WAITING) {
            hp_costmap_refresh(&navigator->costmap, work);
            if (!hp_costmap_is_settled(&navigator->costmap)) return HP_REROUTE_PENDING;
            begin_search(self);
        }
        if (!hp_navigator_advance(navigator, work)) return HP_REROUTE_PENDING;
        self->stage = HP_REROUTE_IDLE;
        self->was_restarted = false;
        if (navigator->search.status == HP_OK)
            return self->off_road || keeps_to_road(self, scene) ? HP_REROUTE_FOUND
                                                                : HP_REROUTE_FAILED;
        if (self->has_forgotten || !forget_the_gone(self, scene, INFINITY))
            return HP_REROUTE_FAILED;
        self->has_forgotten = true;
        self->stage = HP_REROUTE_WAITING;
    }
}
