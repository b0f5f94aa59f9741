/* Turns the obstacles that the route does not know of into boundaries, and picks a side for each.
 */
#include "plan/freespace/local_path.h"

#include "motion/road_bounds.h"

hp_box hp_keep_out_box(const hp_scene *scene, const hp_forecast *forecast, int step) {
    hp_box box = hp_forecast_world_box(scene->prediction, forecast, step);
    if (!hp_keeps_margin_from(scene, forecast)) return box;
    return hp_box_inset(box, -hp_margin_for(scene->setup->vehicle, forecast->obstacle.type).least);
}

int hp_known_box(const hp_costmap *costmap, const int64_t *known, const hp_scene *scene,
                 const hp_forecast *forecast) {
    if (!costmap || !hp_is_standing(forecast)) return -1;
    hp_box box = hp_keep_out_box(scene, forecast, forecast->first);
    for (int i = 0; i < costmap->box_count; i++) {
        const hp_box *was = &costmap->boxes[i];
        double change = hp_distance(was->frame.origin, box.frame.origin) +
                        box.half_length * fabs(hp_cross(was->frame.axis, box.frame.axis)) +
                        fabs(was->half_length - box.half_length) +
                        fabs(was->half_width - box.half_width);
        if (known[i] == forecast->obstacle.id && change < costmap->grid.resolution) return i;
    }
    return -1;
}

double hp_side_gap(const hp_local_task *task, const hp_frame *on, double s, double offset) {
    const hp_setup *setup = task->scene->setup;
    double half_width = setup->vehicle->width / 2;
    if (task->stretch->costmap)
        return hp_grid_clearance(&task->stretch->costmap->grid,
                                 hp_from_frame(on, (hp_point){0, offset})) -
               half_width;
    hp_span usable = hp_usable_span(task->scene->constraints, setup, s, task->scene->frenet.d);
    return hp_min(usable.left - offset, offset - usable.right) - half_width;
}

/* `hint` is the s of its centre, and is brought up to date. */
static hp_boundary boundary_of(const hp_local_task *task, const hp_box *box, double *hint) {
    static const hp_point outline[] = {{1, 1}, {0, 1}, {-1, 1}, {-1, -1}, {0, -1}, {1, -1}};
    const hp_reference_line *line = task->stretch->line;
    hp_boundary boundary = {INFINITY, -INFINITY, INFINITY, -INFINITY, 0, false, false};
    *hint = hp_reference_follow(line, box->frame.origin, *hint).s;
    for (int i = 0; i < HP_COUNT(outline); i++) {
        hp_point local = {outline[i].x * box->half_length, outline[i].y * box->half_width};
        hp_frenet_point at = hp_reference_follow(line, hp_from_frame(&box->frame, local), *hint);
        boundary.from = hp_min(boundary.from, at.s);
        boundary.to = hp_max(boundary.to, at.s);
        boundary.right = hp_min(boundary.right, at.d);
        boundary.left = hp_max(boundary.left, at.d);
    }
    double half_length = task->scene->setup->vehicle->length / 2;
    boundary.from -= half_length + hp_body_lead(task);
    boundary.to += half_length - hp_body_lead(task);
    return boundary;
}

/* Where the vehicle would be alongside it at the wanted speed. One that crosses the route is left
 * to the choice of speed, and gives an empty boundary. */
static hp_boundary encounter(const hp_local_task *task, const hp_forecast *forecast, double hint) {
    enum { STRIDE = 3 };
    const hp_setup *setup = task->scene->setup;
    const hp_stretch *stretch = task->stretch;
    hp_boundary boundary = {INFINITY, -INFINITY, INFINITY, -INFINITY, 0, true, false};
    double headway = setup->settings->freespace.headway;
    double speed = fabs(task->scene->start.speed);
    double s = stretch->s;
    for (int step = 0; step <= forecast->last; step += STRIDE) {
        if (step > 0) s += speed * STRIDE * HP_STEP;
        speed = hp_min(speed + setup->settings->drive.accel * STRIDE * HP_STEP, stretch->speed);
        if (step < forecast->first) continue;
        hp_box box = hp_keep_out_box(task->scene, forecast, step);
        hp_boundary now = boundary_of(task, &box, &hint);
        double along = hp_dot(box.frame.axis, hp_reference_at(stretch->line, hint).frame.axis);
        double speed_along = along * forecast->boxes[step].speed;
        if (s < now.from - headway * (speed + hp_max(-speed_along, 0)) ||
            s > now.to + headway * hp_max(speed_along, 0))
            continue;
        if (fabs(along) < 0.8 || speed_along > 0.9 * stretch->speed) continue;
        boundary = (hp_boundary){hp_min(boundary.from, s),
                                 s + speed * STRIDE * HP_STEP,
                                 hp_min(boundary.right, now.right),
                                 hp_max(boundary.left, now.left),
                                 0,
                                 true,
                                 speed_along < 0};
    }
    return boundary;
}

/* INFINITY if the vehicle does not fit past on that side. */
static double cost_of_side(const hp_local_task *task, const hp_local_path *path,
                           const hp_boundary *boundary, double side) {
    const hp_setup *setup = task->scene->setup;
    double margin = setup->settings->route.margin * setup->scale;
    double room = setup->vehicle->width / 2 + margin;
    double offset = (side > 0 ? boundary->left : boundary->right) + side * room;
    if (side * offset <= 0) return -1;
    for (int i = 0; i < 3; i++) {
        double s = hp_lerp(boundary->from, boundary->to, i / 2.0);
        hp_reference_point on = hp_reference_at(task->stretch->line, s);
        if (hp_side_gap(task, &on.frame, s, offset) < margin) return INFINITY;
    }
    for (const hp_boundary *other = path->boundaries;
         other < path->boundaries + path->boundary_count; other++)
        if (other != boundary && other->from < boundary->to && other->to > boundary->from &&
            offset > other->right - room && offset < other->left + room)
            return INFINITY;
    double before = task->last->count ? hp_station_at(task->last, boundary->from).descent : 0;
    /* With nothing else to choose by, it keeps right of oncoming traffic and overtakes left. */
    bool usual = (side < 0) == boundary->oncoming;
    return fabs(offset) + 2 * hp_max(side * (offset - before), 0) + (usual ? 0 : room / 2);
}

/* When there is no room for more, the furthest makes way. */
static void keep(hp_local_path *path, const hp_boundary *boundary) {
    hp_boundary *slot = path->boundaries + path->boundary_count;
    if (path->boundary_count < HP_MAX_BOUNDARIES) {
        path->boundary_count++;
    } else {
        slot = path->boundaries;
        for (int i = 1; i < HP_MAX_BOUNDARIES; i++)
            if (path->boundaries[i].from > slot->from) slot = &path->boundaries[i];
        if (slot->from < boundary->from) return;
    }
    *slot = *boundary;
}

void hp_find_boundaries(const hp_local_task *task, hp_local_path *path) {
    const hp_prediction *prediction = task->scene->prediction;
    const hp_stretch *stretch = task->stretch;
    double length = task->scene->setup->vehicle->length;
    double last = hp_min(hp_station_s(path, path->count - 1) + 2 * length, stretch->stop);
    path->boundary_count = 0;
    for (int i = 0; i < prediction->count && !stretch->reverse; i++) {
        const hp_forecast *forecast = &prediction->forecasts[i];
        bool stands = hp_is_standing(forecast);
        if (stands ? hp_known_box(stretch->costmap, stretch->known, task->scene, forecast) >= 0
                   : task->careful)
            continue;
        hp_box box = hp_keep_out_box(task->scene, forecast, forecast->first);
        double hint = hp_reference_locate(stretch->line, box.frame.origin, path->first, last).s;
        hp_boundary boundary =
            stands ? boundary_of(task, &box, &hint) : encounter(task, forecast, hint);
        if (boundary.from < last && boundary.to > path->first - 2 * length &&
            boundary.right < 2 * length && boundary.left > -2 * length)
            keep(path, &boundary);
    }
    for (hp_boundary *boundary = path->boundaries;
         boundary < path->boundaries + path->boundary_count; boundary++) {
        double left = cost_of_side(task, path, boundary, 1);
        double right = cost_of_side(task, path, boundary, -1);
        if (hp_min(left, right) < INFINITY) boundary->side = left < right ? 1 : -1;
    }
}
