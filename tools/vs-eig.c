#include "cli/cli.h"
#include "control/accuracy.h"
#include "control/poles.h"
#include "stream/get.h"

static void add_poles(struct stream *stream, const struct decimals *a, const struct decimals *b,
                      const struct decimals *k, long asked) {
    const long given = k ? digits_fewer(a->digits, digits_fewer(b->digits, k->digits)) : a->digits;
    const long digits = digits_wanted(asked, given);
    struct poles poles;
    struct error err;
    cli_check(poles_init_loop(&poles, a, b, k, digits, &err), &err);
    poles_put(stream, k ? "poles_closed" : "poles_open", &poles, digits, asked);
    poles_clear(&poles);
}

int main(int argc, char **argv) {
    long asked = 0;
    const struct option options[] = {
        OPTION_DIGITS(&asked, "correct digits of the poles (those of the input, or 32)"),
        {0},
    };
    const struct tool tool = {"vs-eig", "[FILE...]",
                              "Adds the eigenvalues of A and, given K, those of A - BK.", options};
    struct stream stream;
    cli_read(&stream, cli_start(&tool, argc, argv));

    struct decimals a, b = {0}, k = {0};
    struct error err;
    const bool closed = stream_find(&stream, "K");
    cli_check(stream_get_square(&a, &stream, "A", &err), &err);
    cli_check(!closed ||
                  (stream_get_shaped(&b, &stream, "B", a.rows, ANY_SIZE, "to match A", &err) &&
                   stream_get_shaped(&k, &stream, "K", b.cols, a.rows, "to match B", &err)),
              &err);
    add_poles(&stream, &a, NULL, NULL, asked);
    if (closed)
        add_poles(&stream, &a, &b, &k, asked);
    decimals_clear(&a);
    decimals_clear(&b);
    decimals_clear(&k);
    return cli_write(&stream);
}
