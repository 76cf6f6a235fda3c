/* The change of coordinates between X and the Fourier coefficients of x and y. */
#include "plants/sheet/model/coordinates.h"

#include "plants/sheet/model/parameters.h"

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

void coordinates_init(struct coordinates *c, size_t modes, size_t states, mpfr_prec_t prec) {
    coordinates_to_states(&c->to_states, modes, prec);
    c->to_states.rows = states;
    c->to_states.count = c->to_states.values.cols = c->to_states.start[states];
    ballmat_init_transpose(&c->from_states, &c->to_states);
    ballmat_mul_2exp(&c->from_states, -1);
    c->prec = prec;
}

void coordinates_from_states(struct ballmat *t, size_t modes, mpfr_prec_t prec) {
    struct coordinates c;
    coordinates_init(&c, modes, PER_WAVENUMBER * modes, prec);
    *t = c.from_states;
    ballmat_clear(&c.to_states);
}

void coordinates_clear(struct coordinates *c) {
    BALLMAT_CLEAR(&c->from_states, &c->to_states);
}
