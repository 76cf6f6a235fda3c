/* Says what is known of a rank, and no more. */
#include "control/analysis/rank.h"

#include "base/report.h"
#include "control/analysis/loop.h"

static void warn_of_doubles(const struct rank *rank) {
    const size_t width = system_state_width(rank->system);
    struct linear_system rounded;
    if (!system_as_doubles(&rounded, rank->system))
        return;
    if (!system_check(&rounded, &(struct error){0})) {
        system_warn_of_doubles("E may be singular");
        return;
    }
    const size_t least = rank_surviving(&rounded);
    if (least < rank->rank) {
        struct text text = {0};
        text_printf(&text, "we could vouch only for a rank of %zu, not %zu", least / width,
                    rank->rank / width);
        system_warn_of_doubles(text.data);
        text_clear(&text);
    }
}

bool rank_tell(const struct rank *rank, bool require_full, struct error *err) {
    const char *property = rank->system->kind->controllable;
    const size_t width = system_state_width(rank->system),
                 states = system_states(rank->system) / width;
    const size_t least = rank->rank / width, most = rank->most / width;
    const bool open = rank_is_within_rounding(rank);
    if (require_full && most < states)
        return FAIL_NO(err, "not %s: the rank is %s%zu of %zu", property, open ? "at most " : "",
                       most, states);
    if (require_full && open)
        return FAIL_NO(err,
                       "cannot tell whether the system is %s: within the rounding of the input, "
                       "the rank is at least %zu of %zu",
                       property, least, states);
    if (open)
        report_note("the rank is at least %zu of %zu within the rounding of the input, which "
                    "leaves open whether the eigenvalues in %s are so",
                    least, states, rank->system->kind->uncontrollable);
    else
        warn_of_doubles(rank);
    return true;
}
