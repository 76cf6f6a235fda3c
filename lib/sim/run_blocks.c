/* Writes and reads the blocks of vs-simulate(1) that do not depend on the plant. */
#include "sim/run_blocks.h"

#include "base/bounds.h"
#include "base/choice.h"
#include "base/memory.h"
#include "base/report.h"
#include "io/stream/get.h"
#include "io/stream/put.h"

#include <stdlib.h>
#include <string.h>

static const struct digits AS_GIVEN = {0, FAST_DIGITS};

/* Times are written with 15 digits. A run shorter than this share of its time would lose its own.
 */
static const double SHORTEST_SHARE = 1e-7;

static void print_time(struct text *out, const void *run, size_t i) {
    number_print_double(out, trajectory_time(run, i), FAST_DIGITS);
}

static void put_failed(struct stream *stream, const bool *failed, size_t actuators) {
    struct mat numbers;
    size_t count = 0;
    mat_init(&numbers, 1, actuators, PREC_DOUBLE);
    for (size_t k = 0; k < actuators; k++)
        if (failed[k])
            mat_set_d(&numbers, 0, count++, (double)k + 1);
    const struct mat row = mat_view(&numbers, 0, 0, 1, count);
    stream_put_table(stream, "failed", &row, AS_GIVEN, NULL);
    mat_clear(&numbers);
}

static void put_controller(struct stream *stream, const struct feedback_loop *loop) {
    static const char *const optional[] = {"failed",     "sensor_noise", "noise_interval",
                                           "noise_seed", "saturate",     "delay"};
    const struct controller *c = loop->controller;
    for (size_t k = 0; k < sizeof optional / sizeof *optional; k++)
        stream_remove(stream, optional[k]);
    stream_put_string(stream, "feedback", FEEDBACK_NAMES[c->feedback]);
    stream_put_double(stream, "control_from", c->control_from, AS_GIVEN);
    if (c->limit > 0)
        stream_put_double(stream, "saturate", c->limit, AS_GIVEN);
    if (c->delay > 0)
        stream_put_count(stream, "delay", (size_t)c->delay);
    if (c->failed)
        put_failed(stream, c->failed, c->k.rows);
    if (controller_has_noise(c)) {
        stream_put_word(stream, "sensor_noise", c->noise, 0);
        stream_put_double(stream, "noise_interval", ldexp(1, -loop->control.noise_level), AS_GIVEN);
        stream_put_count(stream, "noise_seed", (size_t)c->seed);
    }
}

void run_blocks_put(struct stream *stream, const struct trajectory *run) {
    const struct ending *ending = &run->ending;
    const struct mag intensity = run->intensity_error.about, least = mag_10exp(1 - MAX_EXPONENT);
    if (*run->warning)
        report_note("warning: %s", run->warning);
    if (ending->outcome)
        report_note("%s at t = %.6g: %s", ending->outcome, run->t_end, ending->reason);
    stream_put_rows(stream, "t", run->count, 1, (struct digits){0}, "t", print_time, run);
    stream_put_string(stream, "outcome", ending->outcome ? ending->outcome : "finished");
    stream_put_string(stream, "cause", ending->outcome ? ending->cause : "none");
    stream_put_double(stream, "t_end", run->t_end, AS_GIVEN);
    put_controller(stream, &run->loop);
    stream_put_string(stream, "arith", run->bits == PREC_DOUBLE ? "double" : "mpfr");
    stream_put_count(stream, "bits", (size_t)run->bits);
    stream_put_count(stream, "steps", run->steps);
    stream_put_magnitude(stream, "energy_error", run->energy_error.about);
    stream_put_magnitude(stream, "intensity_error",
                         mag_is_zero(intensity) ? intensity : mag_max(intensity, least));
}

bool run_may_have_had(const struct stream *stream, const char *option) {
    const struct block *x = stream_peek(stream, "X");
    const char *list = x ? block_comment(x, "options") : NULL;
    char item[MAX_NAME + 1];
    const int length = snprintf(item, sizeof item, "; %s ", option);
    return !list || memmem(list, strcspn(list, "\n"), item, (size_t)length);
}

static bool read_failed(bool **failed, size_t actuators, const struct stream *stream,
                        struct error *err) {
    struct decimals numbers;
    if (!stream_find(stream, "failed") || !run_may_have_had(stream, "fail"))
        return true;
    if (!stream_get(&numbers, stream, "failed", err))
        return false;
    bool ok = true;
    *failed = memory_alloc(actuators, sizeof **failed);
    for (size_t k = 0; ok && k < numbers.count; k++) {
        const double number = strtod(numbers.entries[k].word, NULL);
        ok = (number >= 1 && number <= (double)actuators && number == floor(number)) ||
             FAIL_INPUT(err, "the block failed has %g, but the actuators are numbered 1 to %zu",
                        number, actuators);
        if (ok)
            (*failed)[(size_t)number - 1] = true;
    }
    decimals_clear(&numbers);
    return ok;
}

bool run_blocks_read_controller(struct controller *c, bool **failed, const struct stream *stream,
                                bool with_b, struct error *err) {
    *c = (struct controller){stream_peek(stream, "K") ? FEEDBACK_STATE : FEEDBACK_NONE};
    *failed = NULL;
    const bool ok =
        stream_get_choice(AS_CHOICE(&c->feedback), stream, "feedback", FEEDBACK_NAMES, err) &&
        stream_get_double(&c->control_from, stream, "control_from", err) &&
        (!run_may_have_had(stream, "saturate") ||
         stream_get_double(&c->limit, stream, "saturate", err)) &&
        (c->feedback == FEEDBACK_NONE || (controller_read_gain(c, stream, with_b, err) &&
                                          read_failed(failed, c->k.rows, stream, err)));
    c->failed = *failed;
    return ok;
}

bool resume_check(const struct stream *stream, struct error *err) {
    if (!stream_peek(stream, "X"))
        return FAIL_INPUT(err, "--resume: there is no run to resume, since the input has no block "
                               "X; leave the option out to begin one");
    if (block_is_string(stream_peek(stream, "outcome"), "blow-up"))
        report_note(
            "the earlier run ended in a blow-up, so with the same equations and grid this one will "
            "end there too; to go on from before it, repeat it with a shorter --time");
    return true;
}

bool resume_clock(struct run_options *o, struct controller *c, const struct controller *earlier,
                  double t, bool own_control_from, bool has_sample, struct error *err) {
    if (!(t >= 0 && o->t_end >= SHORTEST_SHARE * t))
        return FAIL_INPUT(err,
                          "--resume: the run stands at t = %g, so it cannot go on for --time %g", t,
                          o->t_end);
    if (!own_control_from)
        c->control_from = earlier->feedback != FEEDBACK_NONE ? earlier->control_from : t;
    if (c->period > 0 && !(has_sample && c->control_from == earlier->control_from))
        c->control_from = fmax(c->control_from, t);
    if (c->feedback == FEEDBACK_NONE)
        c->control_from = 0;
    o->t_start = t;
    o->t_end += t;
    return true;
}
