/* Finds the grid of a table's points, interpolates on it, and traces contours. */
#include "ui/plot/field.h"

#include "base/memory.h"

#include <stdlib.h>

enum { X = 1, Y };

/* In steps: how far rounding may have moved a point from its place. */
static const double SLACK = 0.25;

/* The widest gap between the sorted coordinates is one step. */
static struct grid_line line_of(const struct drawing *d, struct instant at, size_t column) {
    const size_t count = at.end - at.first;
    double *all = memory_alloc(count, sizeof *all), step = 0;
    for (size_t i = 0; i < count; i++)
        all[i] = drawing_double(d, at.first + i, column);
    sort_doubles(all, count);
    for (size_t i = 1; i < count; i++)
        step = fmax(step, all[i] - all[i - 1]);
    struct grid_line line = {all[0], all[count - 1], 1};
    for (size_t i = 1; i < count; i++)
        line.count += all[i] - all[i - 1] > SLACK * step;
    free(all);
    return line;
}

static bool find_place(size_t *index, struct grid_line line, double coordinate) {
    const double steps = (coordinate - line.low) / grid_step(line), nearest = round(steps);
    const bool found =
        fabs(steps - nearest) <= SLACK && nearest >= 0 && nearest < (double)line.count;
    *index = found ? (size_t)nearest : 0;
    return found;
}

bool field_read(struct field *field, const struct drawing *d, struct instant at, size_t column,
                struct error *err) {
    const size_t count = at.end - at.first;
    *field = (struct field){line_of(d, at, X), line_of(d, at, Y)};
    field->values = memory_alloc(count, sizeof *field->values);
    bool *filled = memory_alloc(count, sizeof *filled), finite = true;
    bool ok = field->x.count > 1 && field->y.count > 1 && field->x.count * field->y.count == count;
    for (size_t row = at.first, i, j; ok && row < at.end; row++) {
        ok = find_place(&j, field->x, drawing_double(d, row, X)) &&
             find_place(&i, field->y, drawing_double(d, row, Y)) && !filled[i * field->x.count + j];
        if (ok) {
            filled[i * field->x.count + j] = true;
            field->values[i * field->x.count + j] = drawing_double(d, row, column);
            finite = finite && isfinite(field->values[i * field->x.count + j]);
        }
    }
    free(filled);
    if (!ok)
        return FAIL_INPUT(err, "the points of %s at t = %g do not fill an evenly spaced grid",
                          d->block->name, at.time);
    const double step = grid_step(field->x);
    field->periodic = fabs(step * (double)field->x.count - 2 * M_PI) <= SLACK * step;
    return finite || FAIL_INPUT(err, "%s has a value at t = %g that is not a finite double",
                                d->block->name, at.time);
}

enum { STENCIL = 4 };

struct stencil {
    size_t count, index[STENCIL];
    double weight[STENCIL];
};

/* Lagrange's polynomial through the nearest points. */
static struct stencil stencil_at(struct grid_line line, bool periodic, double coordinate) {
    const double count = (double)line.count, steps = (coordinate - line.low) / grid_step(line);
    struct stencil s = {periodic || line.count > STENCIL ? STENCIL : line.count};
    double first = floor(steps) - 1;
    if (!periodic)
        first = fmax(0, fmin(first, count - (double)s.count));
    for (size_t k = 0; k < s.count; k++) {
        const double node = first + (double)k;
        s.index[k] = (size_t)(node - count * floor(node / count));
        s.weight[k] = 1;
        for (size_t m = 0; m < s.count; m++)
            if (m != k)
                s.weight[k] *= (steps - first - (double)m) / ((double)k - (double)m);
    }
    return s;
}

static double apply(const struct stencil *s, const double *values, size_t stride) {
    double sum = 0;
    for (size_t k = 0; k < s->count; k++)
        sum += s->weight[k] * values[s->index[k] * stride];
    return sum;
}

void field_resample(struct field *out, const struct field *field, struct grid_line x,
                    struct grid_line y) {
    double *along = memory_alloc(field->y.count * x.count, sizeof *along);
    *out = (struct field){x, y, false, memory_alloc(x.count * y.count, sizeof *out->values)};
    for (size_t j = 0; j < x.count; j++) {
        const struct stencil s =
            stencil_at(field->x, field->periodic, x.low + (double)j * grid_step(x));
        for (size_t i = 0; i < field->y.count; i++)
            along[i * x.count + j] = apply(&s, field->values + i * field->x.count, 1);
    }
    for (size_t i = 0; i < y.count; i++) {
        const struct stencil s = stencil_at(field->y, false, y.low + (double)i * grid_step(y));
        for (size_t j = 0; j < x.count; j++)
            out->values[i * x.count + j] = apply(&s, along + j, x.count);
    }
    free(along);
}

double field_largest(const struct field *field, double margin) {
    const size_t skipped = (size_t)(margin * (double)field->y.count) * field->x.count;
    double largest = 0;
    for (size_t k = skipped; k < field->x.count * field->y.count - skipped; k++)
        largest = fmax(largest, fabs(field->values[k]));
    return largest;
}

/* Marching squares: the level crosses an even number of the cell's sides, which are joined in
 * pairs. */
static void put_cell(struct text *out, const struct field *f, size_t i, size_t j, double level) {
    enum { SIDES = 4 };
    static const size_t RIGHT[SIDES + 1] = {0, 1, 1, 0, 0}, UP[SIDES + 1] = {0, 0, 1, 1, 0};
    double x[SIDES], y[SIDES];
    size_t count = 0;
    for (size_t k = 0; k < SIDES; k++) {
        const double a = f->values[(i + UP[k]) * f->x.count + j + RIGHT[k]] - level;
        const double b = f->values[(i + UP[k + 1]) * f->x.count + j + RIGHT[k + 1]] - level;
        if ((a < 0) == (b < 0))
            continue;
        x[count] = (double)j + ((double)RIGHT[k + 1] * a - (double)RIGHT[k] * b) / (a - b);
        y[count++] = (double)i + ((double)UP[k + 1] * a - (double)UP[k] * b) / (a - b);
    }
    const double dx = grid_step(f->x), dy = grid_step(f->y);
    for (size_t k = 0; k + 1 < count; k += 2)
        text_printf(out, "%.6g %.6g %.4g %.4g\n", f->x.low + x[k] * dx, f->y.low + y[k] * dy,
                    (x[k + 1] - x[k]) * dx, (y[k + 1] - y[k]) * dy);
}

void field_put_contour(struct text *out, const struct field *field, double level) {
    for (size_t i = 0; i + 1 < field->y.count; i++)
        for (size_t j = 0; j + 1 < field->x.count; j++)
            put_cell(out, field, i, j, level);
}
