/* vs-layer: the linear model of a viscous shear layer, from its options. */
#include "base/choice.h"
#include "io/provenance/unused.h"
#include "plants/layer/model/design.h"
#include "ui/cli/cli.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void refuse_clashes(const struct layer *l) {
    cli_refuse(cli_given("profile") && cli_given("thickness"), "--profile", "--thickness",
               "the thickness is that of the default profile");
    cli_refuse(l->design == DESIGN_SHEET && l->functions, "--model sheet", "--functions",
               "a sheet has no functions across the channel; vs-flow has an option of that name");
    if (cli_given("sensor-distance") && !l->sensors)
        cli_usage_error("--sensor-distance needs --sensors");
    if (l->sensors && strtod(l->sensor_distance, NULL) >= strtod(l->distance, NULL))
        cli_usage_error("the sensors at --sensor-distance %.20s must stand inside the walls at "
                        "--distance %.20s",
                        l->sensor_distance, l->distance);
    if (l->profile && strpbrk(l->profile, "\r\n"))
        cli_usage_error("--profile must be one line");
}

int main(int argc, char **argv) {
    struct layer l = {.waves = 4,
                      .viscosity = "0.001",
                      .distance = "1",
                      .offset = "0",
                      .lag = "0.1",
                      .sensor_distance = "0.5",
                      .cost = "1"};
    const char *thickness = "0.2";
    long digits = 0;
    const struct option options[] = {
        {"model", NULL, "design on the layer, or on a sheet in its place (viscous)",
         .choice = AS_CHOICE(&l.design), .choices = LAYER_DESIGNS},
        {"modes", "N", "waves in the design (4)", 'N', .integer = &l.waves, .min = 1,
         .max = MOST_WAVES},
        {"functions", "n", "across the channel (enough for 6 digits of the growing poles)",
         .integer = &l.functions, .min = FEWEST_FUNCTIONS, .max = MOST_FUNCTIONS},
        {"thickness", "DELTA", "of the layer U = -tanh(y/DELTA)/2 (0.2)", .decimal = &thickness,
         .min = 1e-6, .max = 1e6},
        {"profile", "U", "another base flow, as an expression in y", .text = &l.profile},
        {"viscosity", "NU", "kinematic (0.001)", .decimal = &l.viscosity, .min = 1e-12, .max = 1e6},
        {"distance", "B", "of the walls from the middle (1)", .decimal = &l.distance, .min = 1e-3,
         .max = 1e3},
        {"pairs", "NC", "pairs of slots (2N+2)", .integer = &l.pairs, .min = 1, .max = MOST_SLOTS},
        {"offset", "S", "shift of the slots, in spacings (0)", .decimal = &l.offset, .min = -1e3,
         .max = 1e3},
        {"slot", "WIDTH", "standard deviation of a slot (pi/NC)", .decimal = &l.slot, .min = 1e-6,
         .max = 2},
        {"lag", "TAU", "with which a slot follows its command (0.1)", .decimal = &l.lag,
         .min = 1e-6, .max = 1e6},
        {"cost", "R", "of the control (1)", .decimal = &l.cost, .above_min = true, .max = INFINITY},
        {"sensors", "M", "pairs of sensors (none)", .integer = &l.sensors, .min = 1,
         .max = MOST_SLOTS},
        {"sensor-distance", "H", "of the sensors from the middle (0.5)",
         .decimal = &l.sensor_distance, .min = 1e-6, .max = 1e3},
        OPTION_DIGITS(&digits, "correct digits of the matrices (16)"),
        {0},
    };
    const struct tool tool = {
        "vs-layer", "", "Writes the linear model of a viscous shear layer: A, B, Q, R, H, W and V.",
        options};
    cli_start(&tool, argc, argv);
    refuse_clashes(&l);

    struct stream stream = {0};
    struct text profile = {0};
    struct error err;
    l.pairs = l.pairs ? l.pairs : 2 * l.waves + 2;
    if (l.pairs > MOST_SLOTS)
        cli_usage_error("2N+2 is past the limit of %d pairs; give --pairs", MOST_SLOTS);
    text_printf(&profile, "-tanh(y/%s)/2", thickness);
    struct layer layer = l; /* a copy, so that the options are recorded as they were given */
    layer.profile = l.profile ? l.profile : profile.data;
    cli_check(design_put(&stream, &layer, digits, &err), &err);
    unused_record_settings(&stream);
    text_clear(&profile);
    text_printf(&profile, "%s %s", l.profile ? "thickness" : "",
                l.sensors ? "" : "sensor-distance");
    cli_record_settings(&stream, "A", profile.data);
    text_clear(&profile);
    return cli_write(&stream);
}
