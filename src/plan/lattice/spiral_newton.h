/* Newton's method for a cubic spiral, Li (8), written once for doubles and for wide floats. The
 * includer defines REAL, SCALAR and SINCOS.
 *
 * Over u = s / length, the heading is the quartic with the right heading and curvature at both
 * ends, plus bulge * u²(1 - u)². That meets two of Li's four equations exactly, and leaves the end
 * position to be met by `bulge` and `length`. */
typedef struct spiral {
    REAL start_curvature, x, y, heading, end_curvature;
    REAL bulge, length;
} spiral;

static inline REAL spiral_bending(const spiral *path, REAL u) {
    return u * (1 - u) * (path->start_curvature * (1 - u) - path->end_curvature * u);
}

static inline REAL spiral_heading(const spiral *path, REAL u) {
    return path->heading * u * u * (3 - 2 * u) + path->length * spiral_bending(path, u) +
           path->bulge * u * u * (1 - u) * (1 - u);
}

/* One step, with an analytic Jacobian. Returns the squared miss before it. */
static inline REAL spiral_improve(spiral *path) {
    /* Eight-point Gauss-Legendre quadrature on [0, 1]: the first half, which the second mirrors. */
    static const SCALAR nodes[4] = {(SCALAR)0.019855071751231884, (SCALAR)0.10166676129318664,
                                    (SCALAR)0.2372337950418355, (SCALAR)0.4082826787521751};
    static const SCALAR weights[4] = {(SCALAR)0.05061426814518813, (SCALAR)0.11119051722668724,
                                      (SCALAR)0.15685332293894363, (SCALAR)0.181341891689181};
    const REAL zero = {0};
    REAL x = zero, y = zero, x_by_bulge = zero, y_by_bulge = zero, x_by_length = zero,
         y_by_length = zero;
    for (int i = 0; i < 8; i++) {
        REAL u = zero + (i < 4 ? nodes[i] : 1 - nodes[i - 4]);
        REAL sine, cosine;
        SINCOS(spiral_heading(path, u), &sine, &cosine);
        sine *= weights[i % 4];
        cosine *= weights[i % 4];
        REAL by_bulge = path->length * u * u * (1 - u) * (1 - u);
        REAL by_length = path->length * spiral_bending(path, u);
        x += cosine;
        y += sine;
        x_by_bulge -= sine * by_bulge;
        y_by_bulge += cosine * by_bulge;
        x_by_length += cosine - sine * by_length;
        y_by_length += sine + cosine * by_length;
    }
    REAL miss_x = path->x - path->length * x;
    REAL miss_y = path->y - path->length * y;
    REAL determinant = x_by_bulge * y_by_length - y_by_bulge * x_by_length;
    path->bulge += (miss_x * y_by_length - miss_y * x_by_length) / determinant;
    path->length += (x_by_bulge * miss_y - y_by_bulge * miss_x) / determinant;
    return miss_x * miss_x + miss_y * miss_y;
}
