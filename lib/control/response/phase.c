/* Evaluates one entry of the transfer matrix, and takes its angles from the rows that are written.
 */
#include "control/response/phase.h"

#include "base/parallel.h"
#include "base/report.h"
#include "control/response/realisation.h"
#include "control/response/table.h"
#include "io/stream/result.h"

enum { REAL, IMAGINARY, MAGNITUDE, COLUMNS };
enum { TURN = 360 };

struct channel {
    const struct response_request *request;
    const struct text *words; /* the frequencies */
    struct loop loop;
};

struct evaluation {
    struct ballmat *values;
    const struct channel *channel;
    struct transfer transfer;
};

static void evaluate_row(void *context, size_t row) {
    const struct evaluation *e = context;
    mpfr_ptr z = ballmat_value(e->values, COLUMNS * row);
    struct transfer_value g;
    report_progress("frequency %zu of %zu", row + 1, e->values->rows);
    const struct complex_point point =
        realisation_point(z, &e->channel->loop, e->channel->words[row].data);
    const enum regularity result = transfer_init_value(&g, &e->transfer, &point);
    struct radius radius =
        result == REGULAR ? transfer_value_entry(z, &g) : radius_if_unproved(result);
    mpfr_hypot(z + MAGNITUDE, z + REAL, z + IMAGINARY, MPFR_RNDN);
    radius.rounding =
        mag_add(radius.rounding, mag_mul_2exp(mag_of(z + MAGNITUDE), -(double)mpfr_get_prec(z)));
    for (size_t k = 0; k < COLUMNS; k++) {
        e->values->radius[COLUMNS * row + k] = radius;
        if (result != REGULAR)
            mpfr_set_zero(z + k, 1);
    }
    transfer_value_clear(&g);
}

static bool compute(struct ballmat *values, const struct ballmat *matrices,
                    const struct table *table, mpfr_prec_t bits, struct error *err) {
    struct evaluation e = {values, table->context};
    const struct response_request *r = e.channel->request;
    struct descriptor system;
    (void)bits;
    table_init_values(values, table->keys->rows, COLUMNS, matrices->values.prec);
    if (!realisation_init(&system, &e.channel->loop, matrices, false, err))
        return false;
    const size_t width = loop_width(&e.channel->loop);
    descriptor_select(&system, r->output ? width * (size_t)(r->output - 1) : 0, width,
                      r->input ? width * (size_t)(r->input - 1) : 0, width);
    const bool ok = transfer_init(&e.transfer, &system, err);
    descriptor_clear(&system);
    if (ok)
        parallel_for(values->rows, INFINITY, evaluate_row, &e);
    transfer_clear(&e.transfer);
    return ok;
}

void to_degrees(mpfr_ptr angle) {
    struct scratch scratch;
    mpfr_ptr pi = scratch_init(&scratch, mpfr_get_prec(angle));
    mpfr_const_pi(pi, MPFR_RNDN);
    mpfr_div(angle, angle, pi, MPFR_RNDN);
    mpfr_mul_ui(angle, angle, TURN / 2, MPFR_RNDN);
    scratch_clear(&scratch);
}

/* An error r turns a number z by at most asin(r/|z|), which is below 90r/|z| degrees. Of the angles
 * that differ by whole turns, each row has the one nearest to the row before. */
static bool put_angles(struct stream *stream, const struct mat *omegas,
                       const struct ballmat *values, const struct digits_goal *goal,
                       struct error *err) {
    const mpfr_prec_t prec = values->values.prec;
    struct ballmat angles;
    struct mat keys;
    double before = 0;
    ballmat_init(&angles, values->rows, 1, values->rows, prec);
    mat_init(&keys, values->rows, 1, omegas->prec);
    for (size_t i = 0; i < values->rows; i++) {
        mpfr_srcptr z = ballmat_value(values, COLUMNS * i);
        const struct radius *parts = &values->radius[COLUMNS * i];
        if (mpfr_zero_p(z + MAGNITUDE)) {
            report_note("phase has no row at %.10g, where the response cannot be told from zero",
                        mat_get_d(omegas, i, 0));
            continue;
        }
        struct radius radius =
            radius_mul(radius_add(parts[REAL], parts[IMAGINARY]),
                       mag_div(mag_of_double(TURN / 4.0), mag_of(z + MAGNITUDE)));
        mat_set_mpfr(&keys, angles.count, 0, mat_at(omegas, i, 0));
        mpfr_ptr angle = ballmat_push(&angles, angles.count, 0, radius);
        mpfr_atan2(angle, z + IMAGINARY, z + REAL, MPFR_RNDN);
        to_degrees(angle);
        mpfr_add_si(angle, angle, TURN * lrint((before - mpfr_get_d(angle, MPFR_RNDN)) / TURN),
                    MPFR_RNDN);
        before = mpfr_get_d(angle, MPFR_RNDN);
        angles.radius[angles.count - 1].rounding =
            mag_add(radius.rounding, mag_scale(mag_2exp(2 - (double)prec), TURN + fabs(before)));
    }
    keys.rows = angles.rows = angles.count;
    ballmat_finish(&angles);
    const bool ok = angles.count > 0 ? stream_put_result_table(stream, "phase", &keys, &angles,
                                                               "omega phase", goal, err)
                                     : FAIL_NO(err, "no row of phase is left");
    ballmat_clear(&angles);
    mat_clear(&keys);
    return ok;
}

static bool check_choice(const struct loop *loop, const struct response_request *r,
                         struct error *err) {
    if (loop_inputs(loop) > 1 && !r->input)
        return FAIL_INPUT(err, "--phase needs --input, since there are %zu inputs",
                          loop_inputs(loop));
    return loop_outputs(loop) == 1 || r->output ||
           FAIL_INPUT(err, "--phase needs --output, since there are %zu outputs",
                      loop_outputs(loop));
}

bool phase_put(struct stream *stream, const struct response_request *request,
               const struct frequency_grid *grid, struct error *err) {
    struct channel c = {request, grid->words};
    const struct table table = {"transfer",
                                "omega real imaginary magnitude",
                                &grid->omegas,
                                COLUMNS,
                                compute,
                                &c,
                                .may_vanish = true,
                                .may_be_infinite = true,
                                .derive = put_angles};
    bool ok = request_read_loop(&c.loop, request, LOOP_INPUTS | LOOP_OUTPUTS, err) &&
              check_choice(&c.loop, request, err);
    const struct digits_goal goal = table_goal(loop_input_digits(&c.loop), request->digits);
    ok = ok && table_put(stream, &table, &c.loop, &goal, err);
    loop_clear(&c.loop);
    return ok;
}
