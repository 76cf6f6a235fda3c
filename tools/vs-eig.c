#include "ball/claim.h"
#include "cli/cli.h"
#include "stream/get.h"
#include "system/poles.h"

static void add_poles(struct stream *stream, const char *name, const struct decimals *a,
                      const struct decimals *b, const struct decimals *k, long asked) {
    const long given = k ? digits_fewer(a->digits, digits_fewer(b->digits, k->digits)) : a->digits;
    const long digits = digits_wanted(asked, given);
    struct poles poles;
    struct error err;
    cli_check(poles_init_loop(&poles, a, b, k, digits, &err), &err);
    poles_put(stream, name, &poles, digits, asked);
    poles_clear(&poles);
}

/* Of A less the product of two blocks. */
static void add_loop(struct stream *stream, const char *name, const struct decimals *a,
                     const char *left, const char *right, long asked) {
    struct decimals b, k;
    struct error err;
    cli_check(stream_get_shaped(&b, stream, left, a->rows, ANY_SIZE, "to match A", &err), &err);
    cli_check(stream_get_shaped(&k, stream, right, b.cols, a->rows, "to close the loop", &err),
              &err);
    add_poles(stream, name, a, &b, &k, asked);
    decimals_clear(&b);
    decimals_clear(&k);
}

int main(int argc, char **argv) {
    bool filter = false;
    long asked = 0;
    const struct option options[] = {
        {"filter", NULL, "also add the estimator's poles, those of A - LH", .flag = &filter},
        OPTION_DIGITS(&asked, "correct digits of the poles (those of the input, or 32)"),
        {0},
    };
    const struct tool tool = {"vs-eig", "[FILE...]",
                              "Adds the eigenvalues of A and, given K, those of A - BK.", options};
    struct stream stream;
    cli_read(&stream, cli_start(&tool, argc, argv));

    struct decimals a;
    struct error err;
    cli_check(stream_get_square(&a, &stream, "A", &err), &err);
    add_poles(&stream, "poles_open", &a, NULL, NULL, asked);
    if (stream_find(&stream, "K"))
        add_loop(&stream, "poles_closed", &a, "B", "K", asked);
    if (filter)
        add_loop(&stream, "poles_filter", &a, "L", "H", asked);
    decimals_clear(&a);
    return cli_write(&stream);
}
