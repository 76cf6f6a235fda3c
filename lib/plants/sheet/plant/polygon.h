/* The sheet as the polygon through its points z = γ + ζ. A `grid` holds Re ζ and Im ζ. */
#ifndef PLANTS_SHEET_PLANT_POLYGON_H
#define PLANTS_SHEET_PLANT_POLYGON_H

#include "arith/dense/mat.h"

struct polygon {
    double shortest_side, longest_side; /* in spacings of the flat sheet */
    double steepest;                    /* the largest |dζ/dγ| along a side */

    /* It turns back by more than 120° at a point. That is the curvature singularity as a grid shows
     * it: past it the points scatter chaotically, and no longer stand for a sheet. */
    bool folded;
};

struct polygon polygon_inspect(const struct mat *grid);

/* The first of `positions` (x and y in each row) that it touches or has passed, or positions->rows.
 */
size_t polygon_reaches(const struct mat *positions, const struct mat *grid);

#endif
