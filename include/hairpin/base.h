/* Errors, memory and the plain geometry that every other header uses.
 *
 * Units are SI and radians. x points east, y north, and yaw turns anticlockwise. A lateral offset
 * is positive to the left. The position of a vehicle is the centre of its body.
 *
 * Fields named `reserved` let a struct grow without changing its size. Leave them zero: start
 * from `{0}` or from the struct's default function. */
#ifndef HAIRPIN_BASE_H
#define HAIRPIN_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define HP_BEGIN_DECLS extern "C" {
#define HP_END_DECLS }
#else
#define HP_BEGIN_DECLS
#define HP_END_DECLS
#endif

#define HP_API __attribute__((visibility("default")))

#define HP_VERSION "0.2.0"

HP_BEGIN_DECLS

/* The result of a call. "No safe plan" is not an error: see hp_pilot_status. */
typedef enum hp_status {
    HP_OK = 0,
    HP_ERROR_ARGUMENT = 1,      /* a value that the call cannot take */
    HP_ERROR_MEMORY = 2,        /* the allocator ran out */
    HP_ERROR_INPUT = 3,         /* a file that is missing, damaged or past a limit */
    HP_ERROR_OUTPUT = 4,        /* a file that could not be written */
    HP_ERROR_NO_ROUTE = 5,      /* nothing connects the start to a goal */
    HP_ERROR_INVALID_START = 6, /* the start is off the map or inside an obstacle */
    HP_ERROR_CANCELLED = 7      /* the caller asked to stop */
} hp_status;

/* Filled when a call fails. Every function accepts NULL in its place. */
typedef struct hp_error {
    hp_status status;
    char message[508]; /* for a person; "file:line: cause" where a file is at fault */
} hp_error;

/* Where an object gets its memory, all of it when it is created. NULL stands for malloc. */
typedef struct hp_allocator {
    void *(*allocate)(void *user, size_t bytes); /* any alignment; NULL when it has no more */
    void (*release)(void *user, void *memory, size_t bytes); /* may be NULL */
    void *user;
} hp_allocator;

/* A block of the caller's memory, for a computer with no heap. */
typedef struct hp_buffer {
    void *memory;
    size_t size;
    size_t used; /* start at 0; only memory released last in, first out comes back */
    size_t peak; /* the most that was ever in use */
} hp_buffer;

/* An allocator that hands out `buffer`, which must outlive the objects made from it. */
HP_API hp_allocator hp_buffer_allocator(hp_buffer *buffer);

/* The version of the linked library, in the form of HP_VERSION. */
HP_API const char *hp_version(void);

typedef struct hp_point {
    double x, y;
} hp_point;

typedef struct hp_segment {
    hp_point from, to;
} hp_segment;

/* A simple polygon, convex or not, or a circle when `count` is 0. */
typedef struct hp_shape {
    const hp_point *points; /* corners in either order; the last joins the first */
    int count;
    hp_point center; /* of a circle */
    double radius;   /* of a circle, m */
} hp_shape;

HP_END_DECLS
#endif
