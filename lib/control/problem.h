/* The matrices of a control problem, as a stream gives them. */
#ifndef CONTROL_PROBLEM_H
#define CONTROL_PROBLEM_H

#include "linalg/decimals.h"
#include "stream/stream.h"

/* Estimation is control of the dual system: Aᵀ, Hᵀ, W and V stand for A, B, Q and R. */
struct problem {
    bool dual;
    struct decimals a, b, q, r, s; /* those not read are empty */
};

enum problem_parts { PROBLEM_A = 1, PROBLEM_Q = 2, PROBLEM_R_AND_S = 4 };

/* Reads B and the parts asked for, and checks their shapes. Clear it even after a failure. */
bool problem_read(struct problem *p, const struct stream *stream, bool dual, unsigned parts,
                  struct error *err);
void problem_clear(struct problem *p);

/* The fewest digits among the matrices; 0 if all are exact. */
long problem_digits(const struct problem *p);

/* The largest decimals_depth among them. */
double problem_depth(const struct problem *p);

/* The symmetric part of a weight, and the inverse of R. They fail if the weight is far from
 * symmetric or R is singular. The inverse may come out at a higher precision. */
bool problem_load_weight(struct sparse *weight, const struct decimals *from, const char *name,
                         mpfr_prec_t prec, struct error *err);
bool problem_invert_r(struct sparse *inverse, const struct problem *p, mpfr_prec_t prec,
                      struct error *err);

#endif
