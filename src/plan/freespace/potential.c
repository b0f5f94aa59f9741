/* Du III-C: a particle descends the sum of three potentials, in the route's coordinates. */
#include "plan/draw.h"
#include "plan/freespace/local_path.h"

typedef struct field {
    const hp_local_task *task;
    const hp_local_path *path;
    const hp_freespace_settings *gains;
    double unit;   /* the length in which the paper's gains are taken, m */
    double target; /* how far ahead of the particle the target keeps, m */
    double taper;  /* a boundary's width for each metre of its length */
} field;

/* The potential at a place, and its derivatives in `unit`s. */
typedef struct slope {
    double potential;
    double along, across; /* minus the gradient: Du (26) */
    double stiffness;     /* the second derivative across */
    double opposition;    /* the pushes across, added without their signs */
} slope;

static field field_of(const hp_local_task *task, const hp_local_path *path) {
    const hp_setup *setup = task->scene->setup;
    const hp_freespace_settings *gains = &setup->settings->freespace;
    double speed = task->stretch->speed / sqrt(setup->scale);
    return (field){task,
                   path,
                   gains,
                   2 * setup->scale,
                   hp_max(gains->target_distance, 2 * speed) * setup->scale,
                   hp_clamp(1.3 / hp_max(speed, 1), 0.04, 0.3)};
}

/* Du (24). `away` is the direction in which the gap grows. */
static void repel(const field *self, double gap, double range, hp_point away, slope *sum) {
    const double touching = 0.05; /* units */
    if (gap >= range || range <= touching * self->unit) return;
    double near = 1 / hp_max(gap / self->unit, touching);
    double excess = near - self->unit / range;
    double gain = self->gains->repulsion_gain;
    double push = gain * excess * near * near;
    sum->potential += gain * excess * excess / 2;
    sum->along += push * away.x;
    sum->across += push * away.y;
    sum->opposition += push * fabs(away.y);
    sum->stiffness += gain * near * near * near * (near + 2 * excess) * away.y * away.y;
}

/* What the route was planned around pushes only where it is nearer than on the route itself. */
static void repel_from_map(const field *self, int index, double offset, slope *sum) {
    const hp_local_task *task = self->task;
    const hp_frame *on = &self->path->stations[index].on.frame;
    if (offset == 0 && task->stretch->costmap) return;
    double s = hp_station_s(self->path, index);
    double scale = task->scene->setup->scale;
    double gap = hp_side_gap(task, on, s, offset);
    if (gap >= self->gains->influence * scale) return;
    double nudge = 0.2 * scale;
    double least = task->stretch->costmap ? 0 : 0.4 * scale; /* a given line may leave the road */
    double range = hp_clamp(hp_side_gap(task, on, s, 0), least, self->gains->influence * scale);
    double left = hp_side_gap(task, on, s, offset + nudge);
    double right = hp_side_gap(task, on, s, offset - nudge);
    repel(self, gap, range, (hp_point){0, (left - right) / (2 * nudge)}, sum);
}

static slope slope_at(const field *self, int index, double offset) {
    const hp_setup *setup = self->task->scene->setup;
    double s = hp_station_s(self->path, index);
    /* Du (22) and (23), with the target on the route. */
    double pull = self->gains->route_gain + self->gains->attraction_gain;
    slope sum = {pull * hp_square(offset / self->unit) / 2,
                 self->gains->attraction_gain * self->target / self->unit,
                 -pull * offset / self->unit, pull, 0};
    repel_from_map(self, index, offset, &sum);
    for (int i = 0; i < self->path->boundary_count; i++) {
        const hp_boundary *boundary = &self->path->boundaries[i];
        if (boundary->side == 0) continue;
        double beyond = s - hp_clamp(s, boundary->from, boundary->to);
        double gap =
            boundary->side * (offset - (boundary->side > 0 ? boundary->left : boundary->right)) -
            setup->vehicle->width / 2 + self->taper * fabs(beyond);
        repel(self, gap, self->gains->influence * setup->scale,
              (hp_point){beyond == 0 ? 0 : copysign(self->taper, beyond), boundary->side}, &sum);
    }
    return sum;
}

void hp_descend_field(const hp_local_task *task, double settled, hp_local_path *path) {
    field self = field_of(task, path);
    double drive = self.gains->attraction_gain * self.target / self.unit;
    double step = path->spacing / self.unit;
    double steepest = 1.4 * self.taper * path->spacing;
    double offset = 0;
    path->minimum = INFINITY;
    for (int i = 0; i < path->count; i++) {
        double s = hp_station_s(path, i);
        if (s <= settled) {
            offset = task->last->count ? hp_station_at(task->last, s).descent : 0;
        } else {
            slope here = slope_at(&self, i, offset);
            /* Pushed back as hard as it is drawn on, with no way out to either side. */
            if (here.along <= 0 && fabs(here.across) < here.opposition / 4)
                path->minimum = hp_min(path->minimum, s);
            /* An implicit step, since the repulsion is stiff. */
            offset += hp_clamp(path->spacing * here.across /
                                   (hp_max(here.along, drive / 4) + step * here.stiffness),
                               -steepest, steepest);
            if (fabs(offset) < 1e-5 * self.unit) offset = 0;
        }
        path->stations[i].descent = offset;
    }
}

void hp_draw_field(const hp_local_task *task, const hp_local_path *path) {
    enum { COLUMNS = 32, ROWS = 15 };
    field self = field_of(task, path);
    double reach = 1.3 * task->scene->setup->vehicle->length;
    hp_point ends[2 * COLUMNS];
    hp_point line[COLUMNS];
    float values[COLUMNS * ROWS];
    double last = hp_min(hp_station_s(path, path->count - 1), task->stretch->stop);
    for (int column = 0; column < COLUMNS; column++) {
        double s = hp_lerp(task->stretch->s, last, column / (COLUMNS - 1.0));
        int index = (int)hp_clamp((s - path->first) / path->spacing, 0, path->count - 1);
        const hp_station *station = &path->stations[index];
        const hp_frame *on = &station->on.frame;
        line[column] = hp_from_frame(on, (hp_point){0, station->offset});
        ends[2 * column] = hp_from_frame(on, (hp_point){0, -reach});
        ends[2 * column + 1] = hp_from_frame(on, (hp_point){0, reach});
        for (int row = 0; row < ROWS; row++)
            values[column * ROWS + row] = (float)hp_min(
                slope_at(&self, index, reach * ((2.0 * row + 1) / ROWS - 1)).potential, 6);
    }
    if (path->boundary_count > 0)
        hp_draw(task->scene, &(hp_mark){.layer = "potential field",
                                        .kind = HP_MARK_HEAT,
                                        .points = ends,
                                        .point_count = 2 * COLUMNS,
                                        .rows = ROWS,
                                        .values = values});
    hp_draw(
        task->scene,
        &(hp_mark){.layer = "local path", .points = line, .point_count = COLUMNS, .tag = "chosen"});
}
