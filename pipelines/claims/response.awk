# The shape, the spectrum and the intensities of the usual run: N = 31, Nc = 64, amplitude 0.2.

function sigma(run, sample, n) { return at(run, "spectrum", sample, n + 1) }

# The largest, over time, of all higher wavenumbers together relative to wavenumber 1.
function harmonics(run,    sample, n, sum, largest) {
    for (sample = 1; sample <= samples(run); sample++) {
        sum = 0
        for (n = 2; n <= scalar(run, "N"); n++) sum += sigma(run, sample, n)
        largest = max(largest, sum / sigma(run, sample, 1))
    }
    return largest
}

# Side 0 is the upper array, and k counts from 0.
function intensity(run, sample, side, k) {
    return at(run, "intensities", sample, 2 + 2 * (k % scalar(run, "pairs")) + side)
}

function largest_intensity(run,    sample, j, largest) {
    for (sample = 1; sample <= samples(run); sample++)
        for (j = 2; j <= columns(run, "intensities"); j++)
            largest = max(largest, abs(at(run, "intensities", sample, j)))
    return largest
}

# The most changes of sign around one array at one time. A single wave has two.
function sign_changes(run,    sample, side, k, count, most) {
    for (sample = 1; sample <= samples(run); sample++)
        for (side = 0; side <= 1; side++) {
            count = 0
            for (k = 0; k < scalar(run, "pairs"); k++)
                count += intensity(run, sample, side, k) * intensity(run, sample, side, k + 1) < 0
            most = max(most, count)
        }
    return most
}

# The phase, in degrees, of an array's wave at the start.
function phase(run, side,    k, angle, c, s) {
    for (k = 0; k < scalar(run, "pairs"); k++) {
        angle = 2 * PI * k / scalar(run, "pairs")
        c += intensity(run, 1, side, k) * cos(angle)
        s += intensity(run, 1, side, k) * sin(angle)
    }
    return atan2(s, c) * 180 / PI
}

function answer(question, run) {
    if (question == "signs")
        verdict(sign_changes(run) > ABOUT * scalar(run, "pairs"), \
            "up to " sign_changes(run) " changes of sign among 64 neighbours")
    if (question == "size")
        verdict(largest_intensity(run) >= ORDERS * largest_intensity(LINEAR), \
            sprintf("up to %.2g, against %.2g", largest_intensity(run), largest_intensity(LINEAR)))
}

function judge_choices(question) {
    answer(question, "intensities-nonlinear.vs")
    alternative(POINT_VORTEX)
    answer(question, "intensities-point-vortex.vs")
    alternative("double precision")
    answer(question, "intensities-double.vs")
    alternative("error of 1e-8 added to the state")
    answer(question, "intensities-disturbed.vs")
}

BEGIN {
    LINEAR = "intensities-linear.vs"
    linear = harmonics("evolution-linear.vs")
    nonlinear = harmonics("evolution-nonlinear.vs")

    claim("shape", "The nonlinear sheet flattens with little change of shape.")
    verdict(nonlinear < ABOUT, sprintf("harmonics reach %.2g of wavenumber 1", nonlinear))

    claim("linear transfer", "The linear run passes little to higher wavenumbers.")
    verdict(linear < ABOUT, sprintf("harmonics reach %.1g of wavenumber 1", linear))

    claim("nonlinear transfer", "The nonlinear run passes on more.")
    verdict(nonlinear > linear, sprintf("%.2g against %.1g", nonlinear, linear))

    claim("linear intensities", "They form a smooth wave along each array.")
    verdict(sign_changes(LINEAR) == 2, "up to " sign_changes(LINEAR) " changes of sign")

    # Half a turn is no shift: it is the sign convention of the lower array.
    claim("phase of the arrays", "The two arrays' waves are shifted against each other.")
    shift = abs(phase(LINEAR, 0) - phase(LINEAR, 1)) % 180
    verdict(min(shift, 180 - shift) > ABOUT * 90, sprintf("by %.0f degrees", shift))

    claim("nonlinear intensities, signs", "Neighbours often have opposite signs.")
    judge_choices("signs")

    claim("nonlinear intensities, size", "They exceed the linear ones by orders of magnitude.")
    judge_choices("size")
}
