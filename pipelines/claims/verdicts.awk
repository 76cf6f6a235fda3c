# The rows of the table, and what the paper's qualitative words are taken to mean. The same
# criteria serve every claim.

BEGIN {
    OFS = "\t"
    CONVFMT = "%.15g"
    ABOUT = 0.1    # "about", "similar", "very little": within a tenth
    SAME = 1e-5    # "identical", "converged"
    ORDERS = 100   # "orders of magnitude": at least this factor
    VISIBLE = 1e-3 # "more", "less", "faster": a smaller difference could not be seen in a figure
    POINT_VORTEX = "point-vortex quadrature"
    HEIGHT = "amplitude read as the height"
}

# The claims that follow stand in this section of the paper, and belong to this figure if any.
function found_in(section, figure) {
    place = (section ~ /^[A-Z]/ ? "appendix " : "section ") section (figure ? ", figure " figure : "")
}

# Starts a claim; the next row is its verdict under the defaults.
function claim(topic, statement) {
    current = topic
    stated = statement " (" place ")"
    choice = ""
}

# The next row repeats the claim under another choice of something that the paper leaves open.
function alternative(name) { choice = " [" name "]" }

function print_row(measured, outcome) {
    if (measured ~ /(^|[ +-])(nan|inf)([ ,%]|$)/) fail(current ": no number in \"" measured "\"")
    print current choice, stated, measured, outcome
}

function verdict(holds, measured) { print_row(measured, holds ? "agrees" : "differs") }

# A run that was made to show the effect is no test of the claim.
function illustration(measured) { print_row(measured, "illustrates") }

function about(x, y) { return abs(x - y) <= ABOUT * abs(y) }

# No blow-up, and the perturbation energy ends below a tenth of its initial value and is still falling.
function stabilised(run) {
    return !blew_up(run) && late_rate(run, PERTURBATION) > 0 &&
        energy(run, samples(run), PERTURBATION) < ABOUT * energy(run, 1, PERTURBATION)
}

function fate(run) {
    if (blew_up(run)) return sprintf("the run blows up at t = %.2f", scalar(run, "t_end"))
    return sprintf("the energy falls to %.2g of its initial value by t = %g", \
        energy(run, samples(run), PERTURBATION) / energy(run, 1, PERTURBATION), \
        scalar(run, "t_end"))
}

# It never rises, and falls at about the same rate in the last two quarters of the run.
function exponential(run, which) {
    return !blew_up(run) && !first_rise(run, which) &&
        about(rate_between(run, which, 0.5, 0.75), late_rate(run, which))
}

# Whether each number of a list visibly exceeds the one before (sign 1) or falls short of it (-1).
function ordered(list, sign,    x, count, i) {
    count = split(list, x, " ")
    for (i = 2; i <= count; i++) if (sign * (x[i] - x[i - 1]) <= VISIBLE * abs(x[i - 1])) return 0
    return 1
}

# Whether all differences in a list, which are in per cent, are visible and have this sign.
function all_of_sign(list, sign,    x, count, i) {
    count = split(list, x, " ")
    for (i = 1; i <= count; i++) if (sign * x[i] <= 100 * VISIBLE) return 0
    return 1
}

function shown(list, format,    x, count, i, result) {
    count = split(list, x, " ")
    for (i = 1; i <= count; i++) result = result (i > 1 ? ", " : "") sprintf(format, x[i])
    return result
}

function trend(list, sign, what) { verdict(ordered(list, sign), what " are " shown(list, "%.3g")) }

function effort_verdict(list, sign) {
    verdict(all_of_sign(list, sign), "the effort differs from the linear run's by " shown(list, "%+.2g%%"))
}

# The paper's recurring claim that the nonlinear sheet takes less actuation.
function less_effort(figure, values) {
    effort_verdict(extra_efforts(figure, "nonlinear", values), -1)
    alternative(POINT_VORTEX)
    effort_verdict(extra_efforts(figure, "point-vortex", values), -1)
    alternative(HEIGHT)
    effort_verdict(extra_efforts(figure, "height", values), -1)
}

# The actuation energy rises at first, in a run that is stabilised all the same.
function judge_rise(run,    rise) {
    rise = first_rise(run, ACTUATION)
    verdict(rise && stabilised(run), \
        (rise ? sprintf("it rises from t = %g; ", rise) : "it never rises; ") fate(run))
}

function rank_is(file) { return "the rank is " ranked(file) }
function ranked(file) { return scalar(file, "rank") " of " 4 * scalar(file, "N") }
function lost(file) { return 4 * scalar(file, "N") - scalar(file, "rank") }
