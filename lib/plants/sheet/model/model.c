/* Writes the linear model to a stream, with as many digits as later tools will need. */
#include "plants/sheet/model/model.h"

#include "arith/ball/claim.h"
#include "arith/ball/precision.h"
#include "base/bounds.h"
#include "base/memory.h"
#include "io/stream/put.h"
#include "plants/sheet/model/matrices.h"
#include "plants/sheet/model/positions.h"

#include <stdlib.h>

/* The digits that remain for the user when the scaling of the problem has used up its share. */
enum { SPARE_DIGITS = 24 };

/* Digits beyond those claimed, for the solver, the gain and the poles to lose one after another.
 * The poles may lose all that the scaling uses up as well, and by default they keep DEFAULT_DIGITS.
 */
enum { MODEL_GUARD_DIGITS = 6 };

/* The inverse of a Hilbert matrix grows by 1.53 digits with each order. The loss occurs twice. */
static const double DIGITS_PER_ALIAS = 3.5;

/* The velocity penalty's R is inverted with this many digits to spare. */
enum { DENSE_PENALTY_DIGITS = 8 };

/* Bits for the rounding errors that build up in the powers of e^{iw} and in the sums over them. */
enum { ACCUMULATION_BITS = 48 };

/* A block may have this many times the digits that a user may ask for. */
enum { MOST_DIGITS_FACTOR = 4 };

/* Enough to write a half of a whole number below MAX_MODES exactly. */
enum { EXACT_RATE_DIGITS = 20 };

/* The digits of the blocks, and the working precision. Some blocks get more digits than the rest,
 * because later tools magnify their errors. */
struct budget {
    long common, a, b_and_r, guard;
    long exact_a; /* the digits that A takes if its entries are finite decimals */
    mpfr_prec_t prec;
};

static double farthest(const struct decimals *positions) {
    double distance = 0;
    for (size_t i = 0; i < positions->rows; i++)
        distance = fmax(distance, fabs(strtod(decimals_word(positions, i, 1), NULL)));
    return distance;
}

static double word_span_bits(const char *word) {
    struct decimal entry = {.word = word};
    return decimals_span_bits(&(struct decimals){.count = 1, .entries = &entry});
}

/* The bits that it takes to hold the powers of the parameters in the rates exactly. */
static double rate_bits(const struct physics *physics) {
    double bits = 0;
    for (size_t k = 0; k < physics->count; k++)
        if (physics->terms[k].parameter)
            bits = fmax(bits, physics->terms[k].ops->parameter_power *
                                  word_span_bits(physics->terms[k].parameter));
    return bits;
}

/* The same for all parameters. */
static double parameter_bits(const struct model *m, const struct physics *physics) {
    return fmax(fmax(word_span_bits(m->offset), rate_bits(physics)),
                fmax(decimals_span_bits(&m->positions), decimals_span_bits(&m->sensors)));
}

/* The k wavenumbers that an array of few pairs cannot tell apart must be told by their growth
 * rates. That is as ill-conditioned as a Hilbert matrix of order k, in P and once more in the gain.
 */
static double aliasing_digits(long modes, double pairs) {
    return pairs > 0 ? DIGITS_PER_ALIAS * fmax(0, (double)modes / fmax(pairs, 1) - 1) : 0;
}

/* In the modal basis with more than 2N pairs each wavenumber has inputs of its own. Their weakness
 * is then a mere scaling, in which nothing cancels, and it is granted no more than these digits. */
enum { MOST_SCALING_DIGITS = 100 };

static bool is_scaling_alone(const struct model *m) {
    return m->basis == BASIS_MODAL && m->pairs > 2 * m->modes && m->sensor_pairs == 0 &&
           m->sensors.rows == 0;
}

/* Wavenumber n feels an actuator at distance b as e^{−nb}, and gains make up for that. */
static bool plan_budget(struct budget *budget, const struct model *m, const struct physics *physics,
                        long asked, struct error *err) {
    const double per_distance = (double)m->modes / log(10);
    const double reach = m->positions.rows ? farthest(&m->positions) : strtod(m->distance, NULL);
    const double sight = fmax(m->sensor_pairs ? 1 : 0, farthest(&m->sensors));
    const double pairs = m->positions.rows ? (double)m->positions.rows / 2 : (double)m->pairs;
    const double sensor_pairs = (double)m->sensor_pairs + (double)m->sensors.rows / 2;
    const double needed =
        SPARE_DIGITS +
        (is_scaling_alone(m) ? fmin(per_distance * reach, MOST_SCALING_DIGITS)
                             : per_distance * (reach + sight)) +
        fmax(aliasing_digits(m->modes, pairs), aliasing_digits(m->modes, sensor_pairs));
    const double common = asked ? (double)asked : fmax(DEFAULT_DIGITS, needed);
    const double a = common + physics_extra_digits(physics, (size_t)m->modes);
    /* The velocity penalty's R has the condition number e^{2Nb}, and the bounds on its inverse lose
     * the square of that. */
    const bool dense_penalty = m->penalty == PENALTY_VELOCITY && m->basis == BASIS_ACTUATOR;
    const double b = common + (dense_penalty ? 4 * per_distance * reach + DENSE_PENALTY_DIGITS : 0);
    if (common > MAX_DIGITS || fmax(a, b) > MOST_DIGITS_FACTOR * MAX_DIGITS ||
        2 * per_distance * fmax(reach, sight) > MAX_EXPONENT / 2.0)
        return FAIL_INPUT(err,
                          "N times the distance is too large: the model would pass the limit "
                          "of %d digits, or that on exponents",
                          MAX_DIGITS);
    /* Terms that cancel are told from small ones by working below the parameters' last digits. */
    const double span = parameter_bits(m, physics);
    if (span > HIGHEST_PREC)
        return FAIL_INPUT(err, "a parameter is past the limit of %d bits", HIGHEST_PREC);
    const double for_poles =
        asked ? 0 : ceil(needed) - SPARE_DIGITS + DEFAULT_DIGITS - ceil(common);
    *budget = (struct budget){(long)ceil(common), (long)ceil(a), (long)ceil(b),
                              MODEL_GUARD_DIGITS + (long)for_poles};
    budget->exact_a = EXACT_RATE_DIGITS + (long)ceil(rate_bits(physics) / BITS_PER_DIGIT);
    budget->prec =
        bits_for_digits((long)ceil(fmax(fmax(a, b), (double)budget->exact_a)) + budget->guard) +
        (mpfr_prec_t)span + CANCELLATION_BITS + ACCUMULATION_BITS;
    return true;
}

static bool check_size(const struct model *m, const struct budget *budget, struct error *err) {
    const double states = PER_WAVENUMBER * (double)m->modes;
    const double inputs = m->positions.rows ? (double)m->positions.rows : 2 * (double)m->pairs;
    const double outputs = 2 * (2 * (double)m->sensor_pairs + (double)m->sensors.rows);
    const bool modal = m->basis == BASIS_MODAL;
    const double entries = states * (modal ? 2 : inputs / 2) + states * (outputs / 2 + 4) +
                           (!modal && m->penalty == PENALTY_VELOCITY ? 3 * inputs : 4) * inputs;
    const double text = 1.5 * (double)budget->b_and_r + 60; /* bytes, with room to grow */
    if (outputs > MAX_DIMENSION)
        return FAIL_INPUT(err, "H would be past the limit of %d rows", MAX_DIMENSION);
    return memory_check(
        entries * (mat_entry_bytes(budget->prec) + text),
        modal || m->positions.rows ? "the model" : "without --basis modal, the model", err);
}

static struct digits label(const struct budget *budget, long digits) {
    return digits_of_formula("vs-model", digits, budget->guard);
}

static void put_parameters(struct stream *stream, const struct model *m) {
    stream_put_count(stream, "N", (size_t)m->modes);
    if (m->positions.rows == 0) {
        stream_put_count(stream, "pairs", (size_t)m->pairs);
        stream_put_word(stream, "distance", m->distance, 0);
        stream_put_word(stream, "offset", m->offset, 0);
    }
    stream_put_word(stream, "cost", m->cost, 0);
    for (size_t k = 0; PHYSICS_REGISTRY[k]; k++)
        stream_put_word(stream, PHYSICS_REGISTRY[k]->name,
                        m->physics.words[k] ? m->physics.words[k] : "0", 0);
    stream_put_count(stream, "constrained", !m->unconstrained);
    stream_put_string(stream, "actuator", ACTUATOR_NAMES[m->actuator]);
    stream_put_string(stream, "layout", m->positions.rows ? "irregular" : LAYOUT_NAMES[m->layout]);
    stream_put_string(stream, "basis", BASIS_NAMES[m->basis]);
    stream_put_string(stream, "weight", WEIGHT_NAMES[m->weight]);
    stream_put_string(stream, "penalty", PENALTY_NAMES[m->penalty]);
}

static void put_and_clear(struct stream *stream, const char *name, struct ballmat *s,
                          struct digits digits) {
    stream_put_ballmat(stream, name, s, digits);
    ballmat_clear(s);
}

static void put_cost(struct stream *stream, const struct model *m, const struct ballmat *b,
                     struct digits digits) {
    if (m->penalty == PENALTY_VELOCITY) {
        struct ballmat r;
        matrices_velocity_penalty(&r, b, m->cost, m->basis == BASIS_MODAL);
        put_and_clear(stream, "R", &r, digits);
        return;
    }
    struct decimals r = {.rows = b->cols, .cols = b->cols};
    for (size_t j = 0; j < b->cols; j++)
        decimals_push(&r, j, j, m->cost);
    stream_put_decimals(stream, "R", &r);
    decimals_clear(&r);
}

bool model_put(struct stream *stream, const struct model *m, long digits, struct error *err) {
    struct budget budget;
    struct physics physics;
    if (!physics_select(&physics, &m->physics, err) ||
        !plan_budget(&budget, m, &physics, digits, err) || !check_size(m, &budget, err))
        return false;
    const size_t modes = (size_t)m->modes;
    const struct digits common = label(&budget, budget.common);
    const struct actuator_kind kind = {m->actuator, !m->unconstrained};
    struct mat actuators, sensors;
    struct ballmat s, b;
    put_parameters(stream, m);
    positions_of_actuators(&actuators, m, budget.prec);
    positions_of_sensors(&sensors, m, budget.prec);
    stream_put_table(stream, "actuators", &actuators, common, "x y");

    matrices_dynamics(&s, modes, &physics, budget.prec);
    put_and_clear(stream, "A", &s,
                  physics.exact_rates ? (struct digits){0, budget.exact_a}
                                      : label(&budget, budget.a));
    (m->basis == BASIS_MODAL ? matrices_modal_input : matrices_input)(&b, modes, &actuators, kind);
    stream_put_ballmat(stream, "B", &b, label(&budget, budget.b_and_r));
    matrices_weight(&s, modes, m->weight, m->weighted, budget.prec);
    put_and_clear(stream, "Q", &s, common);
    put_cost(stream, m, &b, label(&budget, budget.b_and_r));
    if (sensors.rows > 0) {
        stream_put_table(stream, "sensors", &sensors, common, "x y");
        matrices_output(&s, modes, &sensors);
        put_and_clear(stream, "H", &s, common);
    }
    ballmat_clear(&b);
    MAT_CLEAR(&actuators, &sensors);
    return true;
}
