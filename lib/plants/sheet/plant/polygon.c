/* Tests on the shape of the sheet, in double. */
#include "plants/sheet/plant/polygon.h"

struct polygon polygon_inspect(const struct mat *grid) {
    const size_t points = grid->cols;
    const double spacing = 2 * M_PI / (double)points;
    double last_dx = 0, last_dy = 0, last_square = 0, least_square = INFINITY, most_square = 0,
           change = 0;
    bool folded = false;
    for (size_t k = 0; k <= points; k++) {
        const size_t j = k < points ? k : 0, next = j + 1 < points ? j + 1 : 0;
        const double dx = spacing + mat_get_d(grid, 0, next) - mat_get_d(grid, 0, j);
        const double dy = mat_get_d(grid, 1, next) - mat_get_d(grid, 1, j);
        const double dot = dx * last_dx + dy * last_dy, square = dx * dx + dy * dy;
        /* The cosine of the turn is below −1/2. */
        folded = folded || (dot < 0 && 4 * dot * dot > square * last_square);
        least_square = square < least_square ? square : least_square;
        change = fmax(change, (dx - spacing) * (dx - spacing) + dy * dy);
        most_square = square > most_square ? square : most_square;
        last_dx = dx, last_dy = dy, last_square = square;
    }
    return (struct polygon){sqrt(least_square) / spacing, sqrt(most_square) / spacing,
                            sqrt(change) / spacing, folded};
}

/* Closer than this share of its distance from the flat sheet counts as touching. */
static const double TOUCHING = 0.02;

/* mat_weighted_max may fall 7% short of the true maximum. */
static const double MAXIMUM_MARGIN = 1.1;

/* Whether the polygon touches the point (x, y) or has passed it. If it has passed, a ray from the
 * point away from the flat sheet crosses it an odd number of times. */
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

size_t polygon_reaches(const struct mat *positions, const struct mat *grid) {
    const struct mat heights = mat_row(grid, 1);
    const double highest = MAXIMUM_MARGIN * mag_to_double(mat_weighted_max(&heights, NULL));
    for (size_t k = 0; k < positions->rows; k++) {
        const double y = mat_get_d(positions, k, 1);
        if (highest >= (1 - TOUCHING) * fabs(y) && is_reached(mat_get_d(positions, k, 0), y, grid))
            return k;
    }
    return positions->rows;
}
