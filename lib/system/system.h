/* The matrices of a control problem, as a stream gives them. */
#ifndef SYSTEM_SYSTEM_H
#define SYSTEM_SYSTEM_H

#include "ball/load.h"
#include "stream/stream.h"

/* Estimation is control of the dual system: Aᵀ, Hᵀ, W and V stand for A, B, Q and R. */
struct linear_system {
    bool dual;
    struct decimals a, b, q, r, s; /* those not read are empty */
};

enum system_parts { SYSTEM_A = 1, SYSTEM_Q = 2, SYSTEM_R_AND_S = 4 };

/* Reads B and the parts asked for, and checks their shapes. Clear it even after a failure. */
bool system_read(struct linear_system *p, const struct stream *stream, bool dual, unsigned parts,
                 struct error *err);
void system_clear(struct linear_system *p);

/* The fewest digits among the matrices; 0 if all are exact. */
long system_digits(const struct linear_system *p);

/* The largest decimals_span_bits among them. */
double system_span_bits(const struct linear_system *p);

/* The symmetric part of a weight, and the inverse of R. They fail if the weight is far from
 * symmetric or R is singular. The inverse may come out at a higher precision. */
bool system_load_weight(struct ballmat *weight, const struct decimals *from, const char *name,
                        mpfr_prec_t prec, struct error *err);
bool system_invert_r(struct ballmat *inverse, const struct linear_system *p, mpfr_prec_t prec,
                     struct error *err);

#endif
