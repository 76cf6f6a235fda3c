/* Scans, parses and prints decimal numbers. Each conversion is one integer conversion and one
 * multiplication by a power of ten. */
#include "arith/number/number.h"

#include "arith/number/mag.h"
#include "arith/number/scratch.h"
#include "arith/number/significand.h"
#include "base/bounds.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool ends_word(char c) {
    return c == ' ' || c == '\0' || (c >= '\t' && c <= '\r');
}

static const char *skip_sign(const char *c) {
    return c + (*c == '-' || *c == '+');
}

static const char *skip_digits(const char *c) {
    for (int k = 0; k < 4; k++, c++) /* short runs are not worth a call */
        if (!is_digit(*c))
            return c;
    return c + strspn(c, "0123456789");
}

/* A huge exponent is read as one well past MAX_EXPONENT, so that it cannot overflow. */
static long read_exponent(const char *c) {
    long value = 0;
    for (const char *digit = skip_sign(c); is_digit(*digit); digit++)
        value = value > 10L * MAX_EXPONENT ? value : 10 * value + (*digit - '0');
    return *c == '-' ? -value : value;
}

static enum word_kind scan_other(const char *word, const char **end) {
    const char *name = skip_sign(word);
    for (*end = word; !ends_word(**end);)
        ++*end;
    const size_t length = (size_t)(*end - name);
    const bool special =
        (length == 3 && (strncasecmp(name, "inf", 3) == 0 || strncasecmp(name, "nan", 3) == 0)) ||
        (length == 2 && strncmp(name, "NA", 2) == 0);
    return special ? WORD_NOT_FINITE : *end - word > MAX_WORD ? WORD_TOO_LONG : WORD_MALFORMED;
}

enum word_kind number_scan(const char *word, const char **end) {
    const char *first = skip_sign(word), *c = skip_digits(first);
    const bool point = *c == '.';
    if (point)
        c = skip_digits(c + 1);
    const char *last = c;
    long exponent = 0;
    if ((*c == 'e' || *c == 'E') && is_digit(*skip_sign(c + 1))) {
        exponent = read_exponent(c + 1);
        c = skip_digits(skip_sign(c + 1));
    }
    if (last - first == point || !ends_word(*c))
        return scan_other(word, end);
    *end = c;
    if (c - word > MAX_WORD)
        return WORD_TOO_LONG;
    if (labs(exponent) > MAX_EXPONENT)
        return WORD_OUT_OF_RANGE;
    while (first < last && (*first == '0' || *first == '.'))
        first++;
    return first == last ? WORD_ZERO : WORD_NUMBER;
}

const char *number_complaint(enum word_kind kind) {
    switch (kind) {
    case WORD_NOT_FINITE:
        return "is not a finite number";
    case WORD_TOO_LONG:
        return "is longer than the limit of 200000 characters";
    case WORD_OUT_OF_RANGE:
        return "has an exponent past the limit of 100000000";
    default:
        return "is not a number";
    }
}

struct word_parts number_parts(const char *word) {
    struct word_parts parts = {.negative = *word == '-', .first = skip_sign(word)};
    const char *point = skip_digits(parts.first);
    parts.last = *point == '.' ? skip_digits(point + 1) : point;
    if (*parts.last == 'e' || *parts.last == 'E')
        parts.exponent = read_exponent(parts.last + 1);
    while (parts.first < parts.last && (*parts.first == '0' || *parts.first == '.'))
        parts.first++;
    while (parts.first < parts.last && (parts.last[-1] == '0' || parts.last[-1] == '.'))
        parts.last--;
    parts.digits = (size_t)(parts.last - parts.first) - (parts.first < point && point < parts.last);
    parts.exponent += point - parts.last + (parts.last > point);
    return parts;
}

bool number_equal(const char *a, const char *b) {
    struct word_parts x = number_parts(a), y = number_parts(b);
    if (x.digits == 0 || x.digits != y.digits)
        return x.digits == y.digits;
    bool equal = x.negative == y.negative && x.exponent == y.exponent;
    for (size_t k = 0; equal && k < x.digits; k++) {
        x.first += *x.first == '.';
        y.first += *y.first == '.';
        equal = *x.first++ == *y.first++;
    }
    return equal;
}

/* 10^exponent to `prec` bits. Entries of a matrix mostly share a few exponents. */
static mpfr_srcptr power_of_ten(long exponent, mpfr_prec_t prec) {
    enum { SLOTS = 128 };
    static _Thread_local struct power {
        mpfr_t value;
        long exponent;
        mpfr_prec_t prec;
    } cache[SLOTS];
    struct power *slot = &cache[(unsigned long)exponent % SLOTS];
    if (slot->prec != prec || slot->exponent != exponent) {
        if (slot->prec)
            mpfr_clear(slot->value);
        mpfr_init2(slot->value, prec);
        mpfr_ui_pow_ui(slot->value, 10, (unsigned long)labs(exponent), MPFR_RNDN);
        if (exponent < 0)
            mpfr_ui_div(slot->value, 1, slot->value, MPFR_RNDN);
        slot->exponent = exponent;
        slot->prec = prec;
    }
    return slot->value;
}

/* The value of eight digits, by pairs, fours and eights within one word; or false if a point is
 * among them. */
static bool read_eight(uint64_t *value, const char *c) {
    uint64_t word = 0;
#pragma GCC unroll 8
    for (int k = 0; k < 8; k++)
        word |= (uint64_t)(unsigned char)c[k] << 8 * k;
    if (~word & 0x1010101010101010)
        return false;
    word = ((word & 0x0f0f0f0f0f0f0f0f) * (10 << 8 | 1)) >> 8;
    word = ((word & 0x00ff00ff00ff00ff) * (100 << 16 | 1)) >> 16;
    *value = ((word & 0x0000ffff0000ffff) * (UINT64_C(10000) << 32 | 1)) >> 32;
    return true;
}

/* Reads `digits` digits from `c`, passing over a point. Returns the number of limbs. */
static size_t read_integer(mp_limb_t *limbs, const char *c, size_t digits) {
    size_t count = 0;
    while (digits > 0) {
        mp_limb_t chunk = 0, base = 1;
        size_t left = digits < 16 ? digits : 16;
        digits -= left;
        for (uint64_t eight; left >= 8 && read_eight(&eight, c); left -= 8, c += 8) {
            chunk = 100000000 * chunk + eight;
            base *= 100000000;
        }
        for (; left > 0; left--, c++) {
            c += *c == '.';
            chunk = 10 * chunk + (mp_limb_t)(*c - '0');
            base *= 10;
        }
        mp_limb_t carry = chunk;
        if (count > 0) {
            carry = mpn_mul_1(limbs, limbs, (mp_size_t)count, base);
            carry += mpn_add_1(limbs, limbs, (mp_size_t)count, chunk);
        }
        if (carry)
            limbs[count++] = carry;
    }
    return count;
}

void number_parse(mpfr_ptr x, const char *word) {
    const struct word_parts parts = number_parts(word);
    if (parts.digits == 0) {
        mpfr_set_zero(x, 1);
        return;
    }
    const mpfr_prec_t prec = mpfr_get_prec(x) + 32;
    const size_t enough = (size_t)((double)prec / BITS_PER_DIGIT) + 2;
    const size_t used = parts.digits < enough ? parts.digits : enough;
    struct scratch scratch;
    mp_limb_t *limbs =
        mpfr_custom_get_significand(scratch_init(&scratch, bits_for_digits((long)used) + 64));
    const size_t count = read_integer(limbs, parts.first, used);
    limbs[count] = 0; /* so that it is not taken for a negative two's complement number */
    mpfr_t integer;
    significand_view(integer, limbs, count + 1, 0);
    mpfr_setsign(integer, integer, parts.negative, MPFR_RNDN);
    mpfr_mul(x, integer, power_of_ten(parts.exponent + (long)(parts.digits - used), prec),
             MPFR_RNDN);
    scratch_clear(&scratch);
}

/* Room for a sign, "0.000", a point and an exponent, beside the digits. */
enum { DECORATION = 40 };

/* Writes d.ddd × 10^exponent as %g would. `digits` may lie in the room reserved, DECORATION in. */
static void lay_out(struct text *out, bool negative, const char *digits, size_t count,
                    long exponent) {
    char *const start = out->data + out->length;
    char *c = start;
    const bool plain = exponent >= -4 && (exponent < 6 || exponent < (long)count) && exponent < 21;
    while (count > 1 && digits[count - 1] == '0')
        count--;
    if (negative)
        *c++ = '-';
    const size_t whole = !plain ? 1 : exponent < 0 ? 0 : (size_t)exponent + 1;
    for (size_t k = 0; k < whole; k++)
        *c++ = (char)(k < count ? digits[k] : '0');
    if (whole == 0) {
        memcpy(c, "0.000", (size_t)(1 - exponent));
        c += 1 - exponent;
    } else if (count > whole) {
        *c++ = '.';
    }
    if (count > whole) {
        memmove(c, digits + whole, count - whole);
        c += count - whole;
    }
    if (!plain) {
        char reversed[24];
        int length = 0;
        for (long rest = labs(exponent); rest > 0 || length < 2; rest /= 10)
            reversed[length++] = (char)('0' + rest % 10);
        *c++ = 'e';
        *c++ = exponent < 0 ? '-' : '+';
        while (length > 0)
            *c++ = reversed[--length];
    }
    text_commit(out, (size_t)(c - start));
}

void number_print(struct text *out, mpfr_srcptr x, long digits) {
    if (!mpfr_regular_p(x)) {
        text_puts(out, mpfr_zero_p(x)    ? "0"
                       : mpfr_nan_p(x)   ? "NaN"
                       : mpfr_signbit(x) ? "-Inf"
                                         : "Inf");
        return;
    }
    const mpfr_prec_t prec = bits_for_digits(digits) + 48;
    char *room = text_reserve(out, (size_t)digits + 2 * (size_t)DECORATION) + DECORATION;
    struct scratch scratch;
    mpfr_ptr scaled = scratch_init(&scratch, prec);
    mpz_t integer;
    mpz_init2(integer, (mp_bitcnt_t)prec);
    /* A first guess that is never too large, and too small only next to a power of ten. */
    long exponent = (long)floor(mag_of(x).log2 / BITS_PER_DIGIT - 1e-5) - 1;
    size_t count;
    do {
        exponent++;
        mpfr_mul(scaled, x, power_of_ten(digits - 1 - exponent, prec), MPFR_RNDN);
        mpfr_get_z(integer, scaled, MPFR_RNDN);
        mpz_abs(integer, integer);
        count = strlen(mpz_get_str(room, 10, integer));
    } while (count > (size_t)digits);
    lay_out(out, mpfr_signbit(x), room, count, exponent);
    mpz_clear(integer);
    scratch_clear(&scratch);
}

/* 10^exponent, for exponents that a double may need. */
static long double fast_power_of_ten(int exponent) {
    enum { REACH = 350 };
    static _Thread_local long double cache[2 * REACH];
    long double *slot = &cache[exponent + REACH];
    if (*slot == 0)
        *slot = powl(10, exponent);
    return *slot;
}

void number_print_double(struct text *out, double x, long digits) {
    if (!isnormal(x) || fabs(x) < 1e-280 || digits > FAST_DIGITS) {
        MPFR_DECL_INIT(value, 64);
        mpfr_set_d(value, x, MPFR_RNDN);
        number_print(out, value, digits);
        return;
    }
    const uint64_t limit = (uint64_t)(double)fast_power_of_ten((int)digits);
    int exponent = (int)floor(ilogb(x) / BITS_PER_DIGIT) - 1;
    uint64_t integer;
    do {
        exponent++;
        const long double scaled = fabs(x) * fast_power_of_ten((int)digits - 1 - exponent);
        integer = (uint64_t)(int64_t)((double)scaled + 0.5);
    } while (integer >= limit);
    char text[16];
    uint32_t high = (uint32_t)(integer / 100000000), low = (uint32_t)(integer % 100000000);
    for (int k = 7; k >= 0; k--, high /= 10, low /= 10) {
        text[k] = (char)('0' + high % 10);
        text[k + 8] = (char)('0' + low % 10);
    }
    text_reserve(out, (size_t)digits + DECORATION);
    lay_out(out, x < 0, text + sizeof text - digits, (size_t)digits, exponent);
}
