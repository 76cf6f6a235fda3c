/* The linear model of one wave, in complex states, as either design gives it. */
#ifndef PLANTS_LAYER_MODEL_WAVE_H
#define PLANTS_LAYER_MODEL_WAVE_H

#include "arith/dense/mat.h"
#include "plants/layer/model/layer.h"

enum { RE, IM, PARTS };
enum { UPPER, LOWER, WALLS };

/* In MPFR. The last WALLS states are the velocities on the walls, or multiples of their sum and
 * difference. Their lag is the same in every design, and is not in these matrices. */
struct wave {
    struct mat a[PARTS];
    struct mat walls[PARTS];    /* WALLS × WALLS: those states, from w₊ and w₋ */
    struct mat readings[PARTS]; /* READINGS rows: the waves of u and v at y = h and y = −h */
    struct mat weights;         /* a row: the diagonal of Q */
    struct mat noise;           /* real, with two columns: W is this times its transpose */
};

/* All zero. */
void wave_init(struct wave *w, size_t states, mpfr_prec_t prec);
void wave_clear(struct wave *w);

/* The wave n of an inviscid sheet between the walls. */
void wave_init_sheet(struct wave *w, const struct layer *layer, size_t n, mpfr_prec_t prec);

#endif
