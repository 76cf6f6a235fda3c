# The number of pairs: the figures resolution and pairs.

# Judges the run with N = 31, Nc = 32 and this amplitude under the defaults and each alternative.
function judge_choices(question, amplitude, usual, both) {
    answer(question, usual)
    alternative(POINT_VORTEX)
    answer(question, run_of("fewest", "point-vortex", amplitude))
    alternative("Nyquist mode kept")
    answer(question, run_of("fewest", "nyquist", amplitude))
    alternative("offset 0.25")
    answer(question, run_of("fewest", "offset", amplitude))
    alternative("Nyquist mode kept, offset 0.25")
    answer(question, both)
    alternative(HEIGHT)
    answer(question, run_of("fewest", "height", amplitude))
}

function answer(question, run) {
    if (question == "stabilised") verdict(stabilised(run), fate(run))
    if (question == "blows up") verdict(blew_up(run), fate(run))
    if (question == "rises") judge_rise(run)
}

function judge_closeness(figure, values,    value, count, i, error, worst, list) {
    count = split(values, value, " ")
    for (i = 1; i <= count; i++) {
        error = gap(run_of(figure, "nonlinear", value[i]), run_of(figure, "linear", value[i]), \
            PERTURBATION)
        worst = max(worst, error)
        list = list " " 100 * error
    }
    verdict(worst < ABOUT, "the perturbation energies differ by at most " shown(list, "%.2g%%"))
}

function judge_exponential(figure, kind, values, which,    value, count, i, run, holds, list) {
    count = split(values, value, " ")
    holds = 1
    for (i = 1; i <= count; i++) {
        run = run_of(figure, kind, value[i])
        holds = holds && exponential(run, which)
        list = list " " late_rate(run, which)
    }
    verdict(holds, (holds ? "it falls" : "it does not fall") " steadily, and the late rates are " \
        shown(list, "%.3g"))
}

BEGIN {
    MODES = "15 31 63"
    PAIRS = "32 64 128"

    found_in("5", 6)
    claim("Nc = N + 1, amplitude 0.02", \
        "With Nc = N + 1, the initial amplitude 0.02 is stabilised.")
    judge_choices("stabilised", 0.02, "resolution-nonlinear-31.vs", "fewest-both-0.02.vs")

    claim("Nc = N + 1, nonlinear against linear", \
        "With Nc = N + 1, the nonlinear and the linear perturbation energy hardly differ.")
    judge_closeness("resolution", MODES)

    claim("Nc = N + 1, decay", \
        "With Nc = N + 1, the nonlinear perturbation energy decays exponentially.")
    judge_exponential("resolution", "nonlinear", MODES, PERTURBATION)

    claim("Nc = N + 1, rate", "The perturbation energy decays faster as N and Nc grow together.")
    trend(rates("resolution", "nonlinear", MODES, PERTURBATION), 1, "for N = 15, 31, 63 the rates")

    claim("Nc = N + 1, linear actuation", \
        "With Nc = N + 1, the linear actuation energy decays exponentially at all times.")
    judge_exponential("resolution", "linear", MODES, ACTUATION)

    claim("Nc = N + 1, rate of actuation", \
        "The nonlinear actuation energy decays faster as N and Nc grow together.")
    trend(rates("resolution", "nonlinear", MODES, ACTUATION), 1, "for N = 15, 31, 63 the rates")

    claim("Nc = N + 1, effort", \
        "With Nc = N + 1, the nonlinear sheet takes more actuation than the linear one.")
    effort_verdict(extra_efforts("resolution", "nonlinear", MODES), 1)
    alternative(POINT_VORTEX)
    effort_verdict(extra_effort("fewest-point-vortex-0.02.vs", "resolution-linear-31.vs"), 1)
    alternative(HEIGHT)
    effort_verdict(extra_effort("fewest-height-0.02.vs", "resolution-linear-31.vs"), 1)

    claim("Nc = N + 1, nonlinear actuation", \
        "With Nc = N + 1, the nonlinear actuation energy first rises, and then decays.")
    judge_choices("rises", 0.02, "resolution-nonlinear-31.vs", "fewest-both-0.02.vs")

    found_in("5", 7)
    claim("Nc = N + 1, amplitude 0.05", \
        "With N = 31 and Nc = 32, the sheet blows up from the initial amplitude 0.05.")
    judge_choices("blows up", 0.05, "pairs-nonlinear-32.vs", "pairs-nyquist-32.vs")

    claim("more pairs, decay", "For each Nc, the linear perturbation energy decays exponentially.")
    judge_exponential("pairs", "linear", PAIRS, PERTURBATION)

    claim("more pairs, rate", "The linear perturbation energy decays faster as Nc grows.")
    trend(rates("pairs", "linear", PAIRS, PERTURBATION), 1, "for Nc = 32, 64, 128 the rates")

    claim("more pairs, rate of actuation", "The linear actuation energy decays faster as Nc grows.")
    trend(rates("pairs", "linear", PAIRS, ACTUATION), 1, "for Nc = 32, 64, 128 the rates")

    claim("more pairs, nonlinear against linear", \
        "For Nc = 64 and 128, the nonlinear and the linear perturbation energy are similar.")
    judge_closeness("pairs", "64 128")

    claim("more pairs, effort", \
        "For Nc = 64 and 128, the nonlinear sheet takes less actuation than the linear one.")
    less_effort("pairs", "64 128")

    found_in("6")
    claim("more pairs, larger amplitudes", "More pairs stabilise larger perturbations.")
    verdict(!stabilised("large-32.vs") && stabilised("large-64.vs"), \
        "from the amplitude 0.28, with Nc = 32 " fate("large-32.vs") ", and with Nc = 64 " \
        fate("large-64.vs"))

    claim("largest amplitude", "A height of more than 3% of the period can be stabilised.")
    share = sqrt(energy("large-64.vs", 1, PERTURBATION) / PI) / (2 * PI)
    verdict(share > 0.03 && stabilised("large-64.vs"), \
        sprintf("from a height of %.2f%%, with Nc = 64, %s", 100 * share, fate("large-64.vs")))
}
