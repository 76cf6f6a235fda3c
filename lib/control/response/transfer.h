/* The complex transfer matrix G = C(zE − A)⁻¹B + D at any point z, with a proved error. */
#ifndef CONTROL_RESPONSE_TRANSFER_H
#define CONTROL_RESPONSE_TRANSFER_H

#include "arith/ball/pruned.h"
#include "base/error.h"
#include "control/response/pencil.h"
#include "control/response/singular.h"

/* E may be singular. An interconnection of uncertain matrices is best given with its signals as
 * further unknowns, so that each matrix stands as it was read: see pencil.h. */
struct descriptor {
    struct pruned a;
    struct ballmat e, b, c, d;

    /* Empty, or a column whose radii bound the 2-norms of further errors in the rows of B. */
    struct ballmat slack;

    /* The matrices are real forms, as in complex_form.h. Such a system has no slack and is not
     * pruned. Its transfer matrix is the complex one, of half the size. */
    bool is_complex;
};

void descriptor_clear(struct descriptor *system);

/* Keeps so many outputs from the one given on, and likewise the inputs. It has no slack. */
void descriptor_select(struct descriptor *system, size_t output, size_t outputs, size_t input,
                       size_t inputs);

/* A system that has been split into its decoupled blocks. */
struct transfer {
    size_t outputs, inputs, count;
    size_t width; /* as in struct pencil */
    struct transfer_block *blocks;
    struct ballmat start[2]; /* the parts of D, with a place for each entry that a block adds to */
};

/* It fails if a block is too large for the memory. Clear it either way. */
bool transfer_init(struct transfer *t, const struct descriptor *system, struct error *err);
void transfer_clear(struct transfer *t);

struct transfer_value {
    /* The two have their entries in the same places. The errors of `real` bound the moduli of the
     * complex errors, so they hold for `imaginary` too, whose own radii are not set. */
    struct pruned real;
    struct ballmat imaginary;
    struct radius slack; /* the 2-norm of a further error, if the system has a slack */
};

/* The value has a meaning only if the result is REGULAR. Clear it either way. Threads may evaluate
 * one system at different points. */
enum regularity transfer_init_value(struct transfer_value *g, const struct transfer *t,
                                    const struct complex_point *point);
void transfer_value_clear(struct transfer_value *g);

/* As singular_extremes. */
void transfer_value_extremes(const struct singular_value *largest,
                             const struct singular_value *smallest, const struct transfer_value *g,
                             mpfr_prec_t bits);

/* For one input and one output: sets the two numbers from `z` on, and returns their radius. */
struct radius transfer_value_entry(mpfr_ptr z, const struct transfer_value *g);

/* The radius of a value that was not found. */
static inline struct radius radius_if_unproved(enum regularity result) {
    return result == UNPROVED_WITHIN_DATA ? (struct radius){MAG_INFINITE, MAG_ZERO}
                                          : (struct radius){MAG_ZERO, MAG_INFINITE};
}

#endif
