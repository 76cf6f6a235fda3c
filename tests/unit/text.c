/* Numbers and streams as text, against MPFR's and libc's own conversions. */
#include "arith/number/number.h"
#include "io/stream/get.h"
#include "io/stream/put.h"
#include "unit.h"

#include <stdlib.h>

TEST(printing_and_parsing_agree_with_mpfr) {
    uint64_t seed = 1;
    for (int round = 0; round < 3000; round++) {
        const long digits = random_between(&seed, 1, round % 10 ? 60 : 900);
        const long reach = round % 7 ? 300 : 3000000;
        struct mat x;
        struct text word = {0};
        init_random(&x, 1, 3, bits_for_digits(digits) + 70, &seed);
        mpfr_ptr value = x.m, ours = x.m + 1, theirs = x.m + 2;
        mpfr_mul_2si(value, value, random_between(&seed, -reach, reach), MPFR_RNDN);
        number_print(&word, value, digits);

        char *expected;
        mpfr_asprintf(&expected, "%.*Re", (int)digits - 1, value);
        mpfr_set_str(theirs, expected, 10, MPFR_RNDN);
        mpfr_set_str(ours, word.data, 10, MPFR_RNDN);
        assert_true(mpfr_equal_p(ours, theirs));
        number_parse(ours, word.data);
        mpfr_sub(ours, ours, theirs, MPFR_RNDN);
        assert_at_most(mag_of(ours), mag_mul_2exp(mag_of(theirs), 2 - (double)x.prec));
        mpfr_free_str(expected);
        text_clear(&word);
        mat_clear(&x);
    }
}

TEST(doubles_are_printed_to_their_last_digit) {
    uint64_t seed = 2;
    for (int round = 0; round < 20000; round++) {
        const double x = ldexp(random_probe(&seed), (int)random_between(&seed, -1000, 1000));
        const long digits = random_between(&seed, 1, FAST_DIGITS);
        struct text word = {0};
        number_print_double(&word, x, digits);
        assert_true(fabs(strtod(word.data, NULL) / x - 1) <= 5 * pow(10, (double)-digits) + 1e-15);
        text_clear(&word);
    }
}

TEST(words_are_told_apart) {
    const char *end;
    assert_int_equal(number_scan("-0.000e5", &end), WORD_ZERO);
    assert_int_equal(number_scan(".5E-3 ", &end), WORD_NUMBER);
    assert_int_equal(number_scan("-Inf", &end), WORD_NOT_FINITE);
    assert_int_equal(number_scan("1e99999999999999999999", &end), WORD_OUT_OF_RANGE);
    assert_int_equal(number_scan("1e", &end), WORD_MALFORMED);
    assert_int_equal(number_scan("1,5", &end), WORD_MALFORMED);
}

static struct text written(const struct stream *stream) {
    struct text text = {0};
    struct error err;
    FILE *file = open_memstream(&text.data, &text.length);
    assert_true(stream_write(stream, file, &err));
    fclose(file);
    return text;
}

TEST(streams_round_trip) {
    uint64_t seed = 3;
    for (int round = 0; round < 100; round++) {
        struct mat a, back;
        struct ballmat s;
        struct stream first = {0}, second = {0};
        struct decimals d;
        struct error err;
        init_random(&a, (size_t)random_between(&seed, 1, 12), (size_t)random_between(&seed, 1, 12),
                    200, &seed);
        for (size_t k = 0; k < a.rows * a.cols; k++) {
            mpfr_mul_2si(a.m + k, a.m + k, random_between(&seed, -5000, 5000), MPFR_RNDN);
            if (random_between(&seed, 0, round % 10) > 0)
                mpfr_set_zero(a.m + k, 1);
        }
        ballmat_init_dense(&s, &a);
        stream_put_ballmat(&first, "M", &s, (struct digits){70, 70 + GUARD_DIGITS});
        stream_put_string(&first, "note", "# end");
        struct text text = written(&first);

        FILE *file = fmemopen(text.data, text.length, "r");
        assert_true(stream_read(&second, file, "memory", &err));
        fclose(file);
        struct text again = written(&second);
        assert_string_equal(again.data, text.data);
        assert_true(stream_get(&d, &second, "M", &err));
        assert_int_equal(d.digits, 70);
        mat_init_decimals(&back, &d, 260);
        for (size_t k = 0; k < a.rows * a.cols; k++) {
            mpfr_sub(back.m + k, back.m + k, a.m + k, MPFR_RNDN);
            assert_at_most(mag_of(back.m + k), mag_mul(mag_of(a.m + k), mag_10exp(-70)));
        }
        decimals_clear(&d);
        text_clear(&text);
        text_clear(&again);
        stream_clear(&first);
        stream_clear(&second);
        ballmat_clear(&s);
        MAT_CLEAR(&a, &back);
    }
}

RUN_TESTS(cmocka_unit_test(printing_and_parsing_agree_with_mpfr),
          cmocka_unit_test(doubles_are_printed_to_their_last_digit),
          cmocka_unit_test(words_are_told_apart), cmocka_unit_test(streams_round_trip))
