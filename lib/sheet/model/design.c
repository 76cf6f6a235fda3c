#include "sheet/model/design.h"

#include "base/bounds.h"
#include "dense/fourier.h"
#include "sheet/model/modal.h"
#include "sheet/model/places.h"
#include "stream/get.h"

const char *const FEEDBACK_NAMES[] = {"state", "output", "none", NULL};

static bool read_size(struct design *d, const struct stream *stream, size_t states,
                      struct error *err) {
    if (states == ANY_SIZE) {
        const struct block *a = stream_require(stream, "A", err);
        if (!a)
            return false;
        states = a->rows;
    }
    d->modes = states / PER_WAVENUMBER;
    double stated = (double)d->modes;
    if (!stream_get_double(&stated, stream, "N", err))
        return false;
    if (states == 0 || states % PER_WAVENUMBER != 0)
        return FAIL_INPUT(
            err, "the shapes do not fit: a sheet has 4N states, not %zu; vs-model makes one",
            states);
    if ((double)states != PER_WAVENUMBER * stated)
        return FAIL_INPUT(err,
                          "the shapes do not fit: a sheet has 4N states, but there are %zu "
                          "and N is %g",
                          states, stated);
    return d->modes <= MAX_MODES || FAIL_INPUT(err, "N is past the limit of %d", MAX_MODES);
}

static bool read_parameters(struct design *d, const struct stream *stream, struct error *err) {
    double constrained = 1;
    const bool ok = stream_get_choice(&d->kind.actuator, stream, "actuator", ACTUATOR_NAMES, err) &&
                    stream_get_choice(&d->basis, stream, "basis", BASIS_NAMES, err) &&
                    stream_get_double(&constrained, stream, "constrained", err) &&
                    (!stream_find(stream, "blob") ||
                     stream_get_shaped(&d->blob, stream, "blob", 1, 1, "(a scalar)", err));
    d->kind.constrained = constrained != 0;
    return ok;
}

static bool read_start(struct design *d, const struct stream *stream, struct error *err) {
    const struct block *given = stream_find(stream, "x0");
    const size_t states = PER_WAVENUMBER * d->modes;
    if (!given)
        return true;
    const bool row = given->rows == 1;
    if (!stream_get_shaped(&d->x0, stream, "x0", row ? 1 : states, row ? states : 1, "to match A",
                           err))
        return false;
    if (row)
        decimals_transpose(&d->x0);
    d->x0.digits = 0; /* the run starts from these very numbers */
    return true;
}

static bool read_gain(struct design *d, const struct stream *stream, struct error *err) {
    const size_t n = PER_WAVENUMBER * d->modes;
    return stream_get_shaped(&d->b, stream, "B", n, ANY_SIZE, "for 4N states", err) &&
           stream_get_shaped(&d->k, stream, "K", d->b.cols, n, "to match B", err) &&
           (d->basis != BASIS_MODAL || (d->b.cols > 0 && d->b.cols % 2 == 0) ||
            FAIL_INPUT(err, "the shapes do not fit: in the modal basis B has 2Nc columns"));
}

static bool read_places(struct decimals *places, const struct stream *stream, const char *name,
                        size_t count, const char *reason, struct error *err) {
    return stream_get_shaped(places, stream, name, count, 2, reason, err) &&
           places_check(places, name, err);
}

bool design_read(struct design *d, const struct stream *stream, size_t states, unsigned parts,
                 struct error *err) {
    *d = (struct design){0};
    if (!read_size(d, stream, states, err) || !read_parameters(d, stream, err))
        return false;
    const size_t n = PER_WAVENUMBER * d->modes;
    return (!(parts & DESIGN_A) || stream_get_square(&d->a, stream, "A", err)) &&
           (!(parts & DESIGN_START) || read_start(d, stream, err)) &&
           (!(parts & DESIGN_GAIN) || read_gain(d, stream, err)) &&
           (!(parts & DESIGN_ESTIMATOR) ||
            (stream_get_shaped(&d->h, stream, "H", ANY_SIZE, n, "to match A", err) &&
             stream_get_shaped(&d->l, stream, "L", n, d->h.rows, "to match H", err))) &&
           (!(parts & DESIGN_ACTUATORS) ||
            read_places(&d->actuators, stream, "actuators", d->b.cols, "to match B", err)) &&
           (!(parts & DESIGN_SENSORS) ||
            ((d->h.rows % 2 == 0 || FAIL_INPUT(err, "H must have two rows for each sensor")) &&
             read_places(&d->sensors, stream, "sensors", d->h.rows / 2, "to match H", err)));
}

void design_clear(struct design *d) {
    struct decimals *const all[] = {&d->a,    &d->b,         &d->k,       &d->h, &d->l,
                                    &d->blob, &d->actuators, &d->sensors, &d->x0};
    for (size_t k = 0; k < sizeof all / sizeof all[0]; k++)
        decimals_clear(all[k]);
}

const char *design_blob(const struct design *d) {
    return d->blob.count ? d->blob.entries->word : NULL;
}

enum { FEWEST_DIGITS = 15, MOST_DEPTH = 1 << 16 };

mpfr_prec_t design_prec(const struct design *d, mpfr_prec_t bits) {
    const struct decimals *const all[] = {&d->a, &d->b, &d->k, &d->h, &d->l, &d->x0};
    double prec = (double)bits;
    for (size_t k = 0; k < sizeof all / sizeof all[0]; k++)
        prec = fmax(prec, all[k]->digits
                              ? (double)bits_for_digits(all[k]->digits)
                              : (double)bits + fmin(decimals_span_bits(all[k]), MOST_DEPTH));
    return (mpfr_prec_t)prec + 40;
}

void design_load(struct ballmat *s, const struct decimals *from, mpfr_prec_t prec) {
    struct decimals trusted = *from;
    if (trusted.digits > 0 && trusted.digits < FEWEST_DIGITS)
        trusted.digits = FEWEST_DIGITS;
    ballmat_init_decimals(s, &trusted, prec);
}

void design_load_actuator_gain(struct ballmat *k, const struct design *d, mpfr_prec_t prec) {
    design_load(k, &d->k, prec);
    if (d->basis != BASIS_MODAL)
        return;
    struct mat columns, dense;
    mat_init_midpoints(&dense, k, prec);
    mat_init_transpose(&columns, &dense, prec);
    modal_to_actuators(&columns);
    mat_transpose(&dense, &columns);
    ballmat_clear(k);
    ballmat_init_dense(k, &dense);
    MAT_CLEAR(&columns, &dense);
}

/* Xₙ = MIXING · [Re x̂ₙ, Im x̂ₙ, Re ŷₙ, Im ŷₙ], and the inverse is half the transpose. */
static const int MIXING[PER_WAVENUMBER][PER_MODE] = {
    [ALPHA_MINUS] = {1, 0, 0, 1},
    [BETA_PLUS] = {0, 1, 1, 0},
    [BETA_MINUS] = {0, -1, 1, 0},
    [ALPHA_PLUS] = {1, 0, 0, -1},
};

void coordinates_to_states(struct ballmat *f, size_t modes, mpfr_prec_t prec) {
    ballmat_init(f, PER_WAVENUMBER * modes, fourier_size(2 * modes + 2), 8 * modes, prec);
    for (size_t i = 0; i < f->rows; i++)
        for (size_t j = 0; j < PER_MODE; j++)
            if (MIXING[i % PER_WAVENUMBER][j])
                mpfr_set_si(
                    ballmat_push(f, i, PER_MODE * (i / PER_WAVENUMBER + 1) + j, ZERO_RADIUS),
                    MIXING[i % PER_WAVENUMBER][j], MPFR_RNDN);
    ballmat_finish(f);
}

void coordinates_from_states(struct ballmat *t, size_t modes, mpfr_prec_t prec) {
    struct ballmat f;
    coordinates_to_states(&f, modes, prec);
    ballmat_init_transpose(t, &f);
    ballmat_mul_2exp(t, -1);
    ballmat_clear(&f);
}
