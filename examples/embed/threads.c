/* Plans on one thread and controls on another, while a lidar finds a wall and the goal changes.
 * Usage: embed-threads [LOG], for `hairpin replay LOG`. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <stdio.h>
#include <time.h>

#include "car.h"

static const double period = 0.02; /* pilot.control_period */
static const double speed_up = 4;  /* of this example's clock */

/* What the control thread tells the planning thread: the newest state. */
typedef struct shared {
    hp_pilot *pilot;
    pthread_mutex_t lock;
    hp_state state;
    bool done;
} shared;

static const hp_shape places[] = {{.center = {12, 0}, .radius = 0.3},
                                  {.center = {9, 3}, .radius = 0.3}};
static const hp_goal goals[] = {{.shapes = &places[0], .shape_count = 1},
                                {.shapes = &places[1], .shape_count = 1}};

static void wait_for(double seconds) {
    nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * seconds / speed_up)}, NULL);
}

/* A wall across the way at x = 5, within 4 m of the car. */
static int scan(const hp_state *car, hp_point points[101]) {
    int count = 0;
    for (int i = -50; i <= 50; i++)
        if (hypot(5 - car->x, 0.02 * i - car->y) < 4) points[count++] = (hp_point){5, 0.02 * i};
    return count;
}

static void *plan(void *user) {
    shared *both = user;
    for (bool sent_on = false;; wait_for(period)) {
        pthread_mutex_lock(&both->lock);
        hp_state state = both->state;
        bool done = both->done;
        pthread_mutex_unlock(&both->lock);
        if (done) return NULL;
        if (!hp_pilot_plan_is_due(both->pilot, state.time)) continue;
        hp_error error;
        hp_point points[101];
        if (hp_pilot_update_points(both->pilot, points, scan(&state, points), &error) != HP_OK)
            puts(error.message);
        if (!sent_on && state.x > 6) {
            sent_on = true;
            if (hp_pilot_set_mission(both->pilot,
                                     &(hp_mission){.goals = &goals[1], .goal_count = 1},
                                     &error) != HP_OK)
                puts(error.message);
        }
        hp_pilot_plan(both->pilot, &state, NULL, 0);
    }
}

static void write_log(void *file, const void *bytes, size_t count) {
    fwrite(bytes, 1, count, file);
}

int main(int argc, char **argv) {
    FILE *file = argc > 1 ? fopen(argv[1], "wb") : NULL;
    if (argc > 1 && !file) return perror(argv[1]), 2;
    hp_log log = {.write = write_log, .user = file};
    hp_vehicle vehicle = car_description("f1tenth");
    hp_pilot_def def = {.vehicle = &vehicle,
                        .mission = {.goals = &goals[0], .goal_count = 1},
                        .two_threads = true,
                        .log = file ? &log : NULL};
    shared both = {.lock = PTHREAD_MUTEX_INITIALIZER};
    hp_error error;
    if (hp_pilot_create(&def, &both.pilot, &error) != HP_OK) return puts(error.message), 2;
    pthread_t planner;
    if (pthread_create(&planner, NULL, plan, &both) != 0) return 2;

    hp_state car = {0};
    double passed_at = 0;
    for (; !hp_goal_reached(&goals[1], NULL, &car) && car.time < 120; wait_for(period)) {
        /* If the planning thread is reading the last state, it gets the next one instead. */
        if (pthread_mutex_trylock(&both.lock) == 0) {
            both.state = car;
            pthread_mutex_unlock(&both.lock);
        }
        car_move(&car, &vehicle, hp_pilot_control(both.pilot, &car), period);
        if (car.x < 5) passed_at = car.y;
    }
    pthread_mutex_lock(&both.lock);
    both.done = true;
    pthread_mutex_unlock(&both.lock);
    pthread_join(planner, NULL);
    printf("At (%.1f, %.1f) after %.1f s, having passed the wall at y = %.1f m\n", car.x, car.y,
           car.time, passed_at);

    hp_pilot_destroy(both.pilot);
    if (file && fclose(file) != 0) return perror(argv[1]), 2;
    return car.time < 120 && fabs(passed_at) > 1 + vehicle.width / 2 ? 0 : 1;
}
