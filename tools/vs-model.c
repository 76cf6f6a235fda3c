/* vs-model: the linear model of the sheet, from its options. */
#include "arith/number/number.h"
#include "base/choice.h"
#include "io/provenance/unused.h"
#include "plants/sheet/model/model.h"
#include "plants/sheet/model/positions.h"
#include "ui/cli/cli.h"

#include <stdlib.h>
#include <string.h>

/* Each of `given` is "X,Y". */
static void read_sensors(struct decimals *sensors, struct word_list given) {
    struct text words = {0};
    struct error err;
    for (size_t k = 0; k < given.count; k++) {
        const int split = (int)strcspn(given.items[k], ",");
        if (!given.items[k][split] || strpbrk(given.items[k], " \t\n\v\f\r"))
            cli_usage_error("--sensor: '%.40s' is not of the form X,Y", given.items[k]);
        text_printf(&words, "%.*s %s ", split, given.items[k], given.items[k] + split + 1);
    }
    *sensors = (struct decimals){.rows = given.count, .cols = 2, .storage = words.data};
    const char *word = words.data, *end;
    for (size_t k = 0; k < 2 * given.count; k++, word = end + 1) {
        const enum word_kind kind = number_scan(word, &end);
        if (kind > WORD_NUMBER)
            cli_usage_error("--sensor: '%.*s' %s", (int)(end - word), word, number_complaint(kind));
        if (kind == WORD_NUMBER)
            decimals_push(sensors, k / 2, k % 2, word);
    }
    cli_check(given.count == 0 || positions_check(sensors, "--sensor", &err), &err);
}

static void read_positions(struct model *m, const char *path) {
    static const char *const regular[] = {"--pairs", "--distance", "--layout", "--offset"};
    struct error err;
    for (size_t k = 0; k < sizeof regular / sizeof regular[0]; k++)
        cli_refuse(cli_given(regular[k] + 2), "--positions", regular[k],
                   "the file says where every actuator stands");
    cli_refuse(m->basis == BASIS_MODAL, "--positions", "--basis modal",
               "that basis needs equally spaced actuators");
    cli_check(positions_read(&m->positions, path, &err), &err);
}

int main(int argc, char **argv) {
    struct model m = {.modes = 31, .distance = "1", .cost = "1", .offset = "0"};
    const char *positions = NULL, *wavenumbers = NULL;
    struct word_list sensors = {0};
    long digits = 0;
    const struct option options[] = {
        {"modes", "N", "highest wavenumber (31)", 'N', .integer = &m.modes, .min = 1,
         .max = MAX_MODES},
        {"pairs", "NC", "pairs of actuators (2N+2)", .integer = &m.pairs, .min = 1,
         .max = MAX_PAIRS},
        {"distance", "B0", "of the actuators from the sheet (1)", .decimal = &m.distance,
         .above_min = true, .max = 1e6},
        {"cost", "R", "of the control (1)", .decimal = &m.cost, .above_min = true, .max = INFINITY},
        {"actuator", NULL, "the kind of actuator (source)", .choice = AS_CHOICE(&m.actuator),
         .choices = ACTUATOR_NAMES},
        {"layout", NULL, "of the two arrays (aligned)", .choice = AS_CHOICE(&m.layout),
         .choices = LAYOUT_NAMES},
        {"offset", "S", "shift of both arrays, in spacings (0)", .decimal = &m.offset, .min = -1e6,
         .max = 1e6},
        {"positions", "FILE", "irregular actuators: x y on each line", .text = &positions},
        {"unconstrained", NULL, "an array's intensities need not add up to zero",
         .flag = &m.unconstrained},
        {"weight", NULL, "the displacement that costs (transverse)", .choice = AS_CHOICE(&m.weight),
         .choices = WEIGHT_NAMES},
        {"weight-wavenumbers", "LIST", "weigh only these, as in 1,2,5-8 (all)",
         .text = &wavenumbers},
        {"penalty", NULL, "what of the control costs (intensity)", .choice = AS_CHOICE(&m.penalty),
         .choices = PENALTY_NAMES},
        {"basis", NULL, "of the inputs; modal makes B and K sparse (actuator)",
         .choice = AS_CHOICE(&m.basis), .choices = BASIS_NAMES},
        {"sensors", "M", "pairs of sensors at distance 1 (none)", .integer = &m.sensor_pairs,
         .min = 1, .max = MAX_PAIRS},
        {"sensor", "X,Y", "a single sensor; may be repeated", .list = &sensors},
        {"blob", "DELTA", "regularise the sheet with blobs of this size (0)",
         .decimal = physics_parameter(&m.physics, "blob"), .max = 1e3},
        {"tension", "SIGMA", "surface tension of the sheet (0)",
         .decimal = physics_parameter(&m.physics, "tension"), .max = 1e3},
        OPTION_DIGITS(&digits, "correct digits (enough for every later tool)"),
        {0},
    };
    const struct tool tool = {
        "vs-model", "", "Writes the linear model of the vortex sheet: A, B, Q, R and H.", options};
    cli_start(&tool, argc, argv);

    struct stream stream = {0};
    struct error err;
    bool *weighted = wavenumbers ? options_parse_set(wavenumbers, (size_t)m.modes, &err) : NULL;
    if (wavenumbers && !weighted)
        cli_usage_error("--weight-wavenumbers: %s", err.message);
    m.weighted = weighted;
    m.pairs = m.pairs ? m.pairs : 2 * m.modes + 2;
    if (positions)
        read_positions(&m, positions);
    read_sensors(&m.sensors, sensors);
    cli_check(model_put(&stream, &m, digits, &err), &err);
    unused_record_settings(&stream);
    cli_record_settings(&stream, "A", NULL);
    decimals_clear(&m.positions);
    decimals_clear(&m.sensors);
    free(sensors.items);
    free(weighted);
    return cli_write(&stream);
}
