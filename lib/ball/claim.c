#include "ball/claim.h"

#include "base/report.h"

bool digits_claim(struct digits *claim, const char *name, long wanted, bool asked,
                  double data_error, struct error *err) {
    const double sure = -data_error / BITS_PER_DIGIT;
    *claim = digits_guarded(wanted);
    /* A loss that the guard digits make up for is not worth a word. */
    if (sure + GUARD_DIGITS >= (double)wanted && (sure >= 0 || wanted <= GUARD_DIGITS))
        return true;
    if (sure < 1)
        return FAIL_NO(err,
                       "accuracy out of reach: the rounding of the input leaves no digit of %s "
                       "certain; make the input with more --digits",
                       name);
    report_note("the rounding of the input leaves only %.0f digits of %s certain, not %ld; make "
                "the input with more --digits",
                floor(sure), name, wanted);
    if (!asked)
        claim->right = (long)sure;
    return true;
}
