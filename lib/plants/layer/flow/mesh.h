/* The points on which products of fields are formed: equally spaced in x, and Gauss's across the
 * channel. There are half as many again as the fields have terms, so a product of two has no
 * aliasing. The functions are even or odd, so only the nodes above the middle are kept, and values
 * are split into their even and odd parts. */
#ifndef PLANTS_LAYER_FLOW_MESH_H
#define PLANTS_LAYER_FLOW_MESH_H

#include "arith/dense/mat.h"
#include "plants/layer/flow/channel.h"

#include <complex.h>

/* The GNU C library keeps it from clang. */
#ifndef CMPLX
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

enum { EVEN, ODD, PARITIES };

struct mesh {
    size_t nodes, length; /* above the middle, and along x */
    double *s, *weights;  /* of the nodes */

    /* By the parity of the function. The first two have f and df/dy, with a row for each node. The
     * last has the Legendre polynomials times the weights, with a column for each node. */
    struct mat values[PARITIES], slopes[PARITIES], moments[PARITIES];
    struct mesh_plans *plans;
};

/* The size of the grid of a resolution. */
size_t mesh_nodes(struct resolution r);
size_t mesh_length(struct resolution r);

void mesh_init(struct mesh *g, const struct channel *c);
void mesh_clear(struct mesh *g);

/* Memory for so many lines along x, which is aligned for the transforms. Release it with free. */
double complex *mesh_alloc_lines(const struct mesh *g, size_t count);

/* Σ zₙ e^{inx} from the zₙ, and `length` times the reverse, between distinct lines. The wave −n is
 * at length − n. Any thread may call them. */
void mesh_synthesise(double complex *values, const struct mesh *g, double complex *waves);
void mesh_analyse(double complex *waves, const struct mesh *g, double complex *values);

size_t greatest_common_divisor(size_t a, size_t b);

/* The rows of one parity in an array of so many rows and columns. */
struct mat rows_of_parity(double *array, size_t rows, size_t width, size_t parity);

#endif
