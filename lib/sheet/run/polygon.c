#include "sheet/run/polygon.h"

struct polygon polygon_inspect(const struct mat *grid) {
    const size_t points = grid->cols;
    const double spacing = 2 * M_PI / (double)points;
    double last_dx = 0, last_dy = 0, last_square = 0, least_square = INFINITY;
    bool folded = false;
    for (size_t k = 0; k <= points; k++) {
        const size_t j = k < points ? k : 0, next = j + 1 < points ? j + 1 : 0;
        const double dx = spacing + mat_get_d(grid, 0, next) - mat_get_d(grid, 0, j);
        const double dy = mat_get_d(grid, 1, next) - mat_get_d(grid, 1, j);
        const double dot = dx * last_dx + dy * last_dy, square = dx * dx + dy * dy;
        folded = folded || (dot < 0 && 4 * dot * dot > square * last_square);
        least_square = square < least_square ? square : least_square;
        last_dx = dx, last_dy = dy, last_square = square;
    }
    return (struct polygon){sqrt(least_square) / spacing, folded};
}

/* Closer than this share of its distance from the flat sheet counts as touching. */
static const double TOUCHING = 0.02;

/* A ray from the place, away from the flat
 * sheet, crosses the polygon an odd number of times if it has passed. */
static bool is_reached(double x, double y, const struct mat *grid) {
    const double spacing = 2 * M_PI / (double)grid->cols;
    bool passed = false;
    for (size_t j = 0; j < grid->cols; j++) {
        const size_t next = (j + 1) % grid->cols;
        const double ax = remainder(spacing * (double)j + mat_get_d(grid, 0, j) - x, 2 * M_PI);
        const double bx =
            remainder(spacing * (double)next + mat_get_d(grid, 0, next) - x, 2 * M_PI);
        const double ay = mat_get_d(grid, 1, j) - y;
        const double dx = bx - ax, dy = mat_get_d(grid, 1, next) - y - ay;
        if (fabs(dx) > M_PI) /* this side spans the far end of the period */
            continue;
        const double along = fmax(0, fmin(1, -(ax * dx + ay * dy) / (dx * dx + dy * dy)));
        if (hypot(ax + along * dx, ay + along * dy) < TOUCHING * fabs(y))
            return true;
        if ((ax < 0) != (bx < 0) && (ay - ax * dy / dx) * y > 0)
            passed = !passed;
    }
    return passed;
}

size_t polygon_reaches(const struct mat *places, const struct mat *grid) {
    const struct mat heights = mat_row(grid, 1);
    const double highest = 1.1 * exp2(mat_weighted_max(&heights, NULL).log2);
    for (size_t k = 0; k < places->rows; k++) {
        const double y = mat_get_d(places, k, 1);
        if (highest >= (1 - TOUCHING) * fabs(y) && is_reached(mat_get_d(places, k, 0), y, grid))
            return k;
    }
    return places->rows;
}
