/* Dense vectors and triangular matrices of doubles, stored by rows. Sums are taken in a fixed
 * order that lets the compiler pair them, so results are the same on every processor. */
#ifndef HP_MATH_DENSE_H
#define HP_MATH_DENSE_H

#include <stdbool.h>

static inline double hp_dense_dot(const double *a, const double *b, int count) {
    double sum[4] = {0};
    int i = 0;
    for (; i + 4 <= count; i += 4) {
        for (int k = 0; k < 4; k++) sum[k] += a[i + k] * b[i + k];
    }
    double even = sum[0] + sum[2], odd = sum[1] + sum[3];
    if (count & 2) {
        even += a[i] * b[i];
        odd += a[i + 1] * b[i + 1];
    }
    if (count & 1) even += a[count - 1] * b[count - 1];
    return even + odd;
}

/* to += factor * from. */
static inline void hp_dense_add(double *restrict to, double factor, const double *restrict from,
                                int count) {
    int whole = count - count % 4;
    for (int i = 0; i < whole; i += 4) {
        for (int k = 0; k < 4; k++) to[i + k] += factor * from[i + k];
    }
    for (int i = whole; i < count; i++) to[i] += factor * from[i];
}

/* A Givens rotation of (a, b). */
static inline void hp_givens(double *restrict a, double *restrict b, double cosine, double sine) {
    double first = *a;
    *a = cosine * first + sine * *b;
    *b = cosine * *b - sine * first;
}

/* The same rotation of each a[i] with b[i]. */
void hp_dense_rotate(double *restrict a, double *restrict b, int count, double cosine, double sine);

/* product = matrix x. */
void hp_dense_multiply(const double *matrix, int rows, int columns, int stride, const double *x,
                       double *product);

/* to -= matrix' factors. */
void hp_dense_subtract_rows(double *restrict to, const double *matrix, int rows, int columns,
                            int stride, const double *factors);

/* A lower triangular matrix L. Its diagonal holds reciprocals, which saves the divisions. */
typedef struct hp_triangle {
    double *values;
    int size, stride;
} hp_triangle;

/* L L' = `matrix`, whose rows are `size` long. False unless it is positive definite. */
bool hp_triangle_factor(const hp_triangle *factor, const double *matrix);

/* x becomes L⁻¹ x. */
void hp_triangle_solve(const hp_triangle *factor, double *x);

/* x becomes L'⁻¹ x. */
void hp_triangle_solve_transposed(const hp_triangle *factor, double *x);

#endif
