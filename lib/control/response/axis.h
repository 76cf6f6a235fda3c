/* A stable loop as a continuous system, so that its frequencies lie on the imaginary axis. A loop
 * that steps is mapped there by z = (1 + s)/(1 − s), and s = iν is then ω = 2 atan(ν)/h. */
#ifndef CONTROL_RESPONSE_AXIS_H
#define CONTROL_RESPONSE_AXIS_H

#include "arith/ball/factored.h"
#include "control/response/transfer.h"
#include "control/system/loop.h"
#include "numerics/eigen/poles.h"

enum axis_ports {
    REFERENCE_TO_OUTPUTS,
    /* From what is added to the inputs of the plant alone, to the controller's commands for them.
     */
    ROUND_THE_LOOP,
};

/* Fails with status 1 unless the loop is proved stable; `result` names what then is not defined.
 * The poles are rough, and the least stable come first. Clear them even after a failure. */
bool axis_check_stable(struct poles *poles, const struct loop *loop, const char *result,
                       struct error *err);

/* The system has an invertible E, and is not pruned. Clear it even after a failure. */
bool axis_system_init(struct descriptor *system, const struct loop *loop, enum axis_ports ports,
                      mpfr_prec_t prec, struct error *err);

/* m = e⁻¹a, with the errors of the two kept apart. It leaves `a` empty. */
bool axis_init_quotient(struct factored *m, const struct ballmat *e, struct ballmat *a,
                        struct error *err);

/* Replaces ν ≥ 0, which may be infinite, by ω. The relative error does not grow, but for a few
 * roundings. */
void axis_to_frequency(mpfr_ptr nu, const struct loop *loop);

#endif
