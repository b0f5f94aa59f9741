#include "math/dense.h"

#include <math.h>
#include <string.h>

/* Two neighbouring terms of a sum. Every target computes them apart, with or without vectors. */
typedef double pair __attribute__((vector_size(2 * sizeof(double))));

static inline pair pair_at(const double *from) {
    pair values;
    memcpy(&values, from, sizeof values);
    return values;
}

static inline double total(pair sums) { return sums[0] + sums[1]; }

/* Four rows at a time, which share their loads of x and do not wait for each other. */
void hp_dense_multiply(const double *matrix, int rows, int columns, int stride, const double *x,
                       double *product) {
    int i = 0;
    for (; i + 4 <= rows; i += 4) {
        const double *row = matrix + i * stride;
        pair sums[4] = {{0}};
        for (int k = 0; k + 2 <= columns; k += 2) {
#pragma GCC unroll 4
            for (int r = 0; r < 4; r++) sums[r] += pair_at(row + r * stride + k) * pair_at(x + k);
        }
#pragma GCC unroll 4
        for (int r = 0; r < 4; r++) {
            double odd = columns % 2 ? row[r * stride + columns - 1] * x[columns - 1] : 0;
            product[i + r] = total(sums[r]) + odd;
        }
    }
    for (; i < rows; i++) product[i] = hp_dense_dot(matrix + i * stride, x, columns);
}

void hp_dense_subtract_rows(double *restrict to, const double *matrix, int rows, int columns,
                            int stride, const double *factors) {
    int i = 0;
    for (; i + 4 <= rows; i += 4) {
        const double *a = matrix + i * stride, *b = a + stride, *c = b + stride, *d = c + stride;
        const double *f = factors + i;
        int k = 0;
        for (; k + 2 <= columns; k += 2) {
            pair rest = pair_at(to + k) - ((f[0] * pair_at(a + k) + f[1] * pair_at(b + k)) +
                                           (f[2] * pair_at(c + k) + f[3] * pair_at(d + k)));
            memcpy(to + k, &rest, sizeof rest);
        }
        if (k < columns) to[k] -= (f[0] * a[k] + f[1] * b[k]) + (f[2] * c[k] + f[3] * d[k]);
    }
    for (; i < rows; i++) hp_dense_add(to, -factors[i], matrix + i * stride, columns);
}

void hp_dense_rotate(double *restrict a, double *restrict b, int count, double cosine,
                     double sine) {
    int i = 0;
    for (; i + 2 <= count; i += 2) {
        pair first = cosine * pair_at(a + i) + sine * pair_at(b + i);
        pair second = cosine * pair_at(b + i) - sine * pair_at(a + i);
        memcpy(a + i, &first, sizeof first);
        memcpy(b + i, &second, sizeof second);
    }
    if (i < count) hp_givens(a + i, b + i, cosine, sine);
}

/* Sets the diagonal of row j, whose other entries are known. */
static inline bool set_pivot(const hp_triangle *factor, const double *matrix, int j) {
    double *row = factor->values + j * factor->stride;
    double diagonal = matrix[j * factor->size + j];
    double pivot = diagonal - hp_dense_dot(row, row, j);
    if (!(pivot > 1e-14 * diagonal)) return false;
    row[j] = 1 / sqrt(pivot);
    return true;
}

/* Two columns and two rows at a time: four sums from four loads, and none waits for another. */
bool hp_triangle_factor(const hp_triangle *factor, const double *matrix) {
    int size = factor->size, stride = factor->stride;
    for (int j = 0; j < size; j += 2) {
        if (!set_pivot(factor, matrix, j)) return false;
        if (j + 1 == size) break;
        double *left = factor->values + j * stride, *right = left + stride;
        right[j] = (matrix[(j + 1) * size + j] - hp_dense_dot(right, left, j)) * left[j];
        if (!set_pivot(factor, matrix, j + 1)) return false;
        for (int i = j + 2; i < size; i += 2) {
            int indices[2] = {i, i + 1 < size ? i + 1 : i};
            pair sums[2][2] = {{{0}}};
            for (int k = 0; k < j; k += 2) {
#pragma GCC unroll 2
                for (int r = 0; r < 2; r++) {
                    pair values = pair_at(factor->values + indices[r] * stride + k);
                    sums[r][0] += values * pair_at(left + k);
                    sums[r][1] += values * pair_at(right + k);
                }
            }
#pragma GCC unroll 2
            for (int r = 0; r < 2; r++) {
                const double *given = matrix + indices[r] * size + j;
                double *row = factor->values + indices[r] * stride + j;
                double first = (given[0] - total(sums[r][0])) * left[j];
                pair both = {first,
                             (given[1] - total(sums[r][1]) - first * right[j]) * right[j + 1]};
                memcpy(row, &both, sizeof both);
            }
        }
    }
    return true;
}

/* Both solves take two rows at a time, which halves the chain of results that wait on each other.
 */
void hp_triangle_solve(const hp_triangle *factor, double *x) {
    int first = 0;
    while (first < factor->size && x[first] == 0) first++;
    int i = first;
    if ((factor->size - first) % 2) {
        x[i] *= factor->values[i * factor->stride + i];
        i++;
    }
    for (; i < factor->size; i += 2) {
        const double *row = factor->values + i * factor->stride, *next = row + factor->stride;
        double a = x[i], b = x[i + 1];
        for (int k = first; k < i; k++) {
            a -= row[k] * x[k];
            b -= next[k] * x[k];
        }
        x[i] = a *= row[i];
        x[i + 1] = (b - next[i] * a) * next[i + 1];
    }
}

void hp_triangle_solve_transposed(const hp_triangle *factor, double *restrict x) {
    int i = factor->size - 1;
    if (factor->size % 2) {
        const double *row = factor->values + i * factor->stride;
        x[i] *= row[i];
        hp_dense_add(x, -x[i], row, i);
        i--;
    }
    for (; i > 0; i -= 2) {
        const double *row = factor->values + i * factor->stride, *above = row - factor->stride;
        double a = x[i] * row[i], b = (x[i - 1] - a * row[i - 1]) * above[i - 1];
        x[i] = a;
        x[i - 1] = b;
        for (int k = i - 3; k >= 0; k -= 2) { /* first the two that the next rows wait for */
            pair rest = pair_at(x + k) - (a * pair_at(row + k) + b * pair_at(above + k));
            memcpy(x + k, &rest, sizeof rest);
        }
    }
}
