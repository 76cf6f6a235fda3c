/* The bytes are parsed as they are, and then each picks a token, so that most inputs get as far as
 * the evaluator. What it computes makes a valid stream. */
#include "calc/program.h"
#include "fuzz.h"

/* The sizes that these can make are small, so that no input is merely slow. */
static const char *const TOKENS[] = {
    "0 ",          "1 ",
    "2 ",          "3 ",
    ".5 ",         "2i ",
    "pi ",         "A ",
    "B ",          "end ",
    "-",           "+",
    "*",           "/",
    "\\",          ".*",
    "./",          "^2 ",
    "^-1 ",        ".^.5 ",
    "'",           ":",
    " ",           "\n",
    ",",           ";",
    "[",           "]",
    "(",           ")",
    "A(",          "; A = ",
    "; [A, B] = ", "; [A, ~, B] = ",
    "'fro'",       "Inf ",
    "eye(",        "zeros(",
    "size(",       "sum(",
    "max(",        "diag(",
    "blkdiag(",    "trace(",
    "det(",        "inv(",
    "chol(",       "expm(",
    "rank(",       "norm(",
    "cond(",       "svd(",
    "eig(",        "sylvester(",
    "sqrt(",       "log(",
    "atanh(",      "acos(",
    "abs(",        "angle(",
};

static const char INPUT[] = "# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n2 1\n1 3\n"
                            "# digits: 9\n# name: B\n# type: complex matrix\n# rows: 2\n"
                            "# columns: 2\n(1,1) 0\n3 (0,2)\n";

static void ignore_use(const struct stream *stream, const struct block *block) {
    (void)stream, (void)block;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    enum { MOST_TOKENS = 16 };
    struct text text = {0};
    struct error err;
    prepare();
    text_append(&text, (const char *)data, size);
    expression_free(expression_parse(text_string(&text), &err));
    expression_free(expression_parse_program(text_string(&text), &err));

    struct stream stream = {0}, copy = {0};
    struct program program = {0};
    text.length = 0;
    text_puts(&text, "X = ");
    for (size_t k = 0; k < size && k < MOST_TOKENS; k++)
        text_puts(&text, TOKENS[data[k] % (sizeof TOKENS / sizeof *TOKENS)]);
    require(read_bytes(&stream, INPUT, strlen(INPUT)), "the input is read");
    if (program_add(&program, text.data, &err) &&
        program_run(&program, &stream, 5, ignore_use, &err))
        round_trip(&copy, &stream);
    program_clear(&program);
    stream_clear(&stream);
    stream_clear(&copy);
    text_clear(&text);
    return 0;
}
