# The distance, the cost and the start: the last four figures.

# The rate at which the energy of wavenumber n decays: twice the faster of its two poles.
function pole_rate(n) { return -2 * at("modal-64.vs", "poles_closed", 4 * n, 1) }

# By how many per cent a run of this kind decays more slowly than the linear one.
function lag(figure, kind, value) {
    return 100 * (1 - rate(run_of(figure, kind, value), PERTURBATION) / \
        rate(run_of(figure, "linear", value), PERTURBATION))
}

# The time from which the linear actuation energy grows with the distance, if it ends so.
function farther_is_more_since(    i, since) {
    for (i = samples("distance-linear-1.vs"); i >= 1; i--) {
        if (!ordered(energy("distance-linear-0.1.vs", i, ACTUATION) " " \
                energy("distance-linear-1.vs", i, ACTUATION) " " \
                energy("distance-linear-1.5.vs", i, ACTUATION), 1)) break
        since = energy("distance-linear-1.vs", i, TIME)
    }
    return since
}

function answer(question, kind,    run, list, first, last) {
    if (question == "slows down") {
        run = run_of("cost", kind, 0.01)
        first = rate_between(run, PERTURBATION, 0, 0.05)
        last = late_rate(run, PERTURBATION)
        verdict(last < first && !about(last, first), sprintf("rate %.3g, then %.3g", first, last))
    } else if (question == "survives") {
        run = run_of("wavenumber", kind, 4)
        verdict(stabilised(run), fate(run))
    } else if (question == "lags") {
        list = lag("wavenumber", kind, 1) " " lag("wavenumber", kind, 2)
        run = run_of("wavenumber", kind, 4)
        if (!blew_up(run)) list = list " " lag("wavenumber", kind, 4)
        verdict(!blew_up(run) && all_of_sign(list, 1) && ordered(list, 1), \
            "n0 = 1, 2, 4: slower by " shown(list, "%+.2g%%") (blew_up(run) ? ", blow-up" : ""))
    } else if (question == "mixture lags") {
        last = lag("superposition", kind, "1-4")
        verdict(last > 0, sprintf("slower by %+.2g%%", last))
    } else if (question == "mixture rises") {
        first = first_rise(run_of("superposition", kind, "1-4"), ACTUATION)
        verdict(first, first ? "rises from t = " first : "never rises")
    }
}

function judge_quadratures(question) {
    answer(question, "nonlinear")
    alternative(POINT_VORTEX)
    answer(question, "point-vortex")
}

BEGIN {
    DISTANCES = "0.1 1 1.5"
    COSTS = "0.01 1 100"

    claim("distance, linear rate", "Farther arrays flatten the sheet more slowly.")
    trend(rates("distance", "linear", DISTANCES, PERTURBATION), -1, "b0 = 0.1, 1, 1.5: rates")
    claim("distance, nonlinear rate", "The nonlinear sheet follows the same trend.")
    trend(rates("distance", "nonlinear", DISTANCES, PERTURBATION), -1, "b0 = 0.1, 1, 1.5: rates")
    claim("distance, effort", "Farther arrays take more actuation.")
    measured = efforts("distance", "linear", DISTANCES)
    since = farther_is_more_since()
    verdict(ordered(measured, 1), "b0 = 0.1, 1, 1.5: efforts " shown(measured, "%.3g") \
        (since == "" ? "" : "; the energies are in the stated order from t = " since " on"))
    claim("distance, nonlinear effort", "At each distance the nonlinear sheet takes less.")
    less_effort("distance", DISTANCES)

    claim("cost, linear rate", "Dearer control flattens the sheet more slowly.")
    trend(rates("cost", "linear", COSTS, PERTURBATION), -1, "r = 0.01, 1, 100: rates")
    claim("cost, nonlinear rate", "The nonlinear sheet follows the same trend.")
    trend(rates("cost", "nonlinear", COSTS, PERTURBATION), -1, "r = 0.01, 1, 100: rates")
    claim("cost, late slow-down", "For r = 0.01 the nonlinear decay slows down later on.")
    judge_quadratures("slows down")
    claim("cost, effort", "Dearer control takes less actuation.")
    trend(efforts("cost", "linear", COSTS), -1, "r = 0.01, 1, 100: efforts")
    claim("cost, weak effect", "Four orders of magnitude in r change the actuation little.")
    ratio = effort("cost-linear-0.01.vs") / effort("cost-linear-100.vs")
    verdict(ratio < ORDERS && 1 / ratio < ORDERS, sprintf("by a factor of %.2g", ratio))
    claim("cost, nonlinear effort", "At each cost the nonlinear sheet takes less.")
    less_effort("cost", COSTS)

    claim("wavenumber, linear rate", "Each start decays at the rate of its closed-loop pole.")
    split(measured = rates("wavenumber", "linear", "1 2 4", PERTURBATION), found, " ")
    verdict(about(found[1], pole_rate(1)) && about(found[2], pole_rate(2)) &&
            about(found[3], pole_rate(4)), "rates " shown(measured, "%.4g") "; from the poles " \
        shown(pole_rate(1) " " pole_rate(2) " " pole_rate(4), "%.4g"))
    claim("wavenumber 4", "It is stabilised from amplitude 0.2.")
    judge_quadratures("survives")
    claim("wavenumber, nonlinear rate", "The nonlinear decay is slower, the more so for larger n0.")
    judge_quadratures("lags")

    claim("superposition, rate", "Wavenumbers 1 to 4 end up decaying as wavenumber 1 alone does.")
    mixed = late_rate("superposition-nonlinear-1-4.vs", PERTURBATION)
    single = late_rate("superposition-nonlinear-1.vs", PERTURBATION)
    verdict(about(mixed, single), sprintf("late rates %.4g and %.4g", mixed, single))
    claim("superposition, nonlinear rate", "The nonlinear decay is a little slower.")
    judge_quadratures("mixture lags")
    claim("superposition, actuation", "The nonlinear actuation energy first rises.")
    judge_quadratures("mixture rises")
}
