#include "route/corridor_off_road.h"

#include "math/error.h"
#include "route/corridor_build.h"
#include "route/navigator.h"
#include "world/reference_fit.h"

static hp_status fit_line(const hp_arc_path *path, const hp_vehicle *vehicle, double tolerance,
                          hp_arena *scratch, hp_arena *arena, hp_reference_line *line,
                          hp_error *error) {
    double scale = hp_vehicle_scale(vehicle);
    hp_reference_line axles = {.count = (int)hp_min(hp_arc_path_length(path) / scale, 1e6) + 2};
    axles.points = HP_NEW(scratch, hp_reference_point, axles.count);
    hp_point *centers = HP_NEW(scratch, hp_point, axles.count);
    if (scratch->failed) return HP_OUT_OF_MEMORY(error);
    hp_lay_arcs(&axles, path->start, path->arcs, path->count);
    for (int i = 0; i < axles.count; i++)
        centers[i] = hp_center_of(vehicle, &axles.points[i].frame);
    return hp_fit_reference(
        &(hp_reference_fit){centers, axles.count, scale, tolerance * scale, 0, 0}, arena, line,
        error);
}

static hp_status navigate(hp_navigator *navigator, const hp_mission *mission,
                          hp_hybrid_effort effort, hp_arc_path *path, hp_arrival *arrival,
                          hp_error *error) {
    const hp_route_search *search = &navigator->search;
    hp_work work = hp_work_unlimited();
    hp_navigator_begin(navigator, mission, 0,
                       hp_curvature_for(navigator->vehicle, mission->start.steer), effort, path);
    hp_navigator_advance(navigator, &work);
    *arrival = search->arrival;
    return search->status == HP_OK ? HP_OK
                                   : HP_FAIL(error, search->status, "%s", search->error.message);
}

/* A vehicle that is moving needs some way to slow down and turn its wheels. */
static hp_status route_from_start(hp_navigator *navigator, const hp_mission *mission,
                                  hp_hybrid_effort effort, hp_arc_path *path, hp_arrival *arrival,
                                  hp_error *error) {
    const hp_vehicle *vehicle = navigator->vehicle;
    const hp_state *start = &mission->start;
    hp_frame axle = hp_axle_of(vehicle, start->x, start->y, start->yaw);
    double lead = hp_square(start->speed) / (4 * navigator->drive->decel) + vehicle->length / 4;
    hp_arc_path_restart(path, axle);
    if (start->speed > 0 && hp_run_on(navigator, path, lead) > 0 &&
        navigate(navigator, mission, effort, path, arrival, NULL) == HP_OK)
        return HP_OK;
    hp_arc_path_restart(path, axle);
    return navigate(navigator, mission, effort, path, arrival, error);
}

static hp_status lay(hp_navigator *navigator, const hp_mission *mission, hp_arc_path *path,
                     hp_arena *arena, hp_corridor *corridor, const hp_goal **goal,
                     hp_error *error) {
    const hp_vehicle *vehicle = navigator->vehicle;
    const hp_state *start = &mission->start;
    hp_frame axle = hp_axle_of(vehicle, start->x, start->y, start->yaw);
    hp_box body = hp_body_over(vehicle, &axle, 0);
    if (hp_costmap_blocks(&navigator->costmap, &body))
        return HP_FAIL(error, HP_ERROR_INVALID_START,
                       "the vehicle starts on a wall, an occupied or unknown cell, or off the map");
    hp_arrival arrival;
    HP_TRY(route_from_start(navigator, mission, HP_HYBRID_THOROUGH, path, &arrival, error));
    corridor->off_road =
        (hp_free_route){HP_COPY(arena, hp_arc, path->arcs, path->count), path->count,
                        &mission->goals[arrival.goal], arrival.run_out, arrival.by_hybrid};
    corridor->end_reason = "the route ends";
    if (hp_arc_path_reverses(path) &&
        route_from_start(navigator, mission, HP_HYBRID_FORWARDS, path, &arrival, NULL) != HP_OK) {
        corridor->end_reason = "the goal needs reversing, which this planner cannot do";
        hp_arc_path_restart(path, axle);
        *goal = NULL;
    } else {
        *goal = &mission->goals[arrival.goal];
    }
    /* Planners that follow the line look ahead along it. */
    if (*goal) hp_run_on(navigator, path, vehicle->length);
    if (hp_arc_path_length(path) < vehicle->length / 100)
        hp_arc_path_add(path, (hp_arc){vehicle->length / 100, 0});
    return arena->failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
}

hp_status hp_build_off_road_corridor(const hp_map *map, const hp_mission *mission,
                                     const hp_vehicle *vehicle, const hp_settings *settings,
                                     hp_arena *arena, hp_corridor *corridor, const hp_goal **goal,
                                     hp_error *error) {
    hp_arena scratch = hp_arena_make(&arena->allocator);
    hp_navigator *navigator = hp_navigator_create(map, mission, 0, vehicle, settings, &scratch);
    hp_arc_path path = {0};
    if (navigator) path = hp_arc_path_make(navigator->arc_capacity, &scratch);
    hp_status status = path.arcs ? lay(navigator, mission, &path, arena, corridor, goal, error)
                                 : HP_OUT_OF_MEMORY(error);
    if (status == HP_OK)
        status = fit_line(&path, vehicle,
                          hp_min(settings->drive.line_tolerance, settings->route.margin / 3),
                          &scratch, arena, &corridor->line, error);
    hp_arena_release(&scratch);
    corridor->start = 0;
    corridor->finish = corridor->end = corridor->line.length;
    return status;
}

hp_status hp_build_unrouted_corridor(const hp_mission *mission, const hp_vehicle *vehicle,
                                     const hp_settings *settings, hp_arena *arena,
                                     hp_corridor *corridor, hp_error *error) {
    static const hp_map open_ground;
    static const hp_arc no_arcs[1];
    const hp_goal *goal = mission->goals;
    while (goal->shape_count == 0 && goal + 1 < mission->goals + mission->goal_count) goal++;
    if (goal->shape_count == 0)
        return HP_FAIL(error, HP_ERROR_NO_ROUTE, "off the road, a goal needs a place");
    /* A line carries straight on past its end, so a short one will do. */
    hp_point start = {mission->start.x, mission->start.y};
    hp_point way = hp_unit(hp_sub(hp_shape_center(goal->shapes), start));
    hp_point ends[] = {start, hp_moved(start, way, 2 * vehicle->length)};
    hp_mission straight = {.start = mission->start, .path = ends, .path_count = 2};
    HP_TRY(hp_build_corridor(&open_ground, &straight, vehicle, settings, arena, corridor, error));
    corridor->off_road = (hp_free_route){.arcs = no_arcs};
    return HP_OK;
}
