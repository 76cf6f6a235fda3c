/* The options that mean the same in every tool that runs a plant. */
#ifndef UI_CLI_RUN_OPTIONS_H
#define UI_CLI_RUN_OPTIONS_H

#include "base/choice.h"
#include "sim/controller.h"
#include "sim/options.h"
#include "ui/cli/plant_option.h"

struct run_request {
    struct run_options options;
    struct controller controller;
    bool linear, open_loop, resume;
    const char *amplitude, *wavenumbers, *fail, *plant;
};

#define RUN_DEFAULTS(name, step_tolerance)                                                         \
    ((struct run_request){{name, .t_end = 10, .samples = 200, .tolerance = (step_tolerance)},      \
                          {.noise = "0", .seed = 1},                                               \
                          .amplitude = "0.2",                                                      \
                          .wavenumbers = "1"})

/* Rows for a tool's table of options. */
/* clang-format off */
#define RUN_OPTIONS(r)                                                                             \
    {"linear", NULL, "follow the linear model", .flag = &(r)->linear},                             \
    {"open-loop", NULL, "leave the control off", .flag = &(r)->open_loop},                         \
    {"amplitude", "A", "of the initial condition (0.2)", .decimal = &(r)->amplitude,               \
     .max = INFINITY},                                                                             \
    {"wavenumbers", "LIST", "of the initial condition, as in 1,2,5-8 (1)",                         \
     .text = &(r)->wavenumbers},                                                                   \
    {"resume", NULL, "go on from the last state of the input, for --time more",                    \
     .flag = &(r)->resume},                                                                        \
    {"time", "T", "when to stop (10)", .real = &(r)->options.t_end, .min = 1e-100, .max = 1e6},    \
    {"samples", "S", "to keep after t = 0 (200)", .integer = &(r)->options.samples, .min = 1,      \
     .max = MAX_SAMPLES},                                                                          \
    {"feedback", NULL, "from the state or from the sensors (state)",                               \
     .choice = AS_CHOICE(&(r)->controller.feedback), .choices = FEEDBACK_CHOICES},                 \
    {"control-from", "T", "when the control is switched on (0)",                                   \
     .real = &(r)->controller.control_from, .max = 1e6},                                           \
    OPTION_PLANT(&(r)->plant),                                                                     \
    {"delay", "K", "apply a held control K periods late (0)", .integer = &(r)->controller.delay,   \
     .max = 1000},                                                                                 \
    {"saturate", "U", "limit each intensity to U (off)", .real = &(r)->controller.limit,           \
     .min = 1e-300, .max = 1e300},                                                                 \
    {"fail", "LIST", "actuators that stay off, as in 1,2,5-8", .text = &(r)->fail},                \
    {"sensor-noise", "S", "white noise in each reading, of spectral density S^2 (0)",              \
     .decimal = &(r)->controller.noise, .max = 1e6},                                               \
    {"seed", "S", "of all that is random (1)", .integer = &(r)->controller.seed, .max = 1e9}
/* clang-format on */

/* To follow cli_start. Refuses options that contradict each other. The lists, which are separated
 * by spaces, name the tool's own options that concern the actuators, and that set the start. */
void run_request_settle(struct run_request *r, const char *of_actuators, const char *of_start);

/* As cli_read_plant. It checks that the plant fits, or warns of one that has been merged in. */
const struct stream *run_request_read_plant(struct plant_stream *plant, const struct run_request *r,
                                            const struct stream *design);

/* Reads the controller into `c`, which begins as a copy of the request's. Returns what the caller
 * must free after the run. */
bool *run_request_read_controller(struct controller *c, const struct run_request *r,
                                  const struct stream *design, bool with_b);

/* Flags 0 … most for the wavenumbers of the start, which the caller frees. */
bool *run_request_wavenumbers(const struct run_request *r, size_t most);

/* A resumed run follows its own options. This notes those that the earlier one had and this one
 * lacks, if they change the equations, as the tool's own in `of_equations` do. */
void run_request_note_dropped(const struct run_request *r, const struct stream *stream,
                              const char *of_equations);

/* Records in `block` the options that had a bearing on the run: not those in `idle`. */
void run_request_record(const struct run_request *r, struct stream *stream, const char *block,
                        const char *idle);

#endif
