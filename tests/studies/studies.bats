#!/usr/bin/env bats
# The studies beyond the paper: their scripts, their sweeps, and the example in vs-studies(7).

load ../tools/helpers
load sweep

PATH=$ROOT/pipelines/scripts:$PATH

# A command for bisect whose threshold is 0.3.
KNOWN="awk 'BEGIN { print {} < 0.3 ? \"yes\" : \"no\" }'"

# verdict OPTION... < DESIGN
verdict() {
    vs-simulate --time 20 "$@" | vs-energy | stabilised
}

# growth OPTION... < DESIGN
growth() {
    vs-simulate --time 0.1 --samples 1 --amplitude 1e-3 "$@" > run.vs && loop-growth run.vs
}

# late_growth OPTION... < DESIGN: the rate of the state from t = 90 to 120, as the simulator has it.
late_growth() {
    vs-simulate --time 120 --samples 4 --digits 3 --amplitude 1e-60 --wavenumbers 1-3 "$@" |
        vs-energy | vs-show energy --rows 4:5 --digits 6 --csv |
        awk -F, 'NR == 3 { print log($2 / before) / 60 } { before = $2 }'
}

@test "bisect closes in on a known threshold" {
    read -r low high where < <(bisect 1e-6 10 1 "$KNOWN")
    [[ $where == inside ]]
    below "$low" 0.3
    below 0.3 "$high"
    near "$high" "$low" 0.01
}

@test "bisect says when the threshold is beyond an end of its bracket, and only then" {
    [[ $(bisect 0.01 0.2 5 "$KNOWN") == $'0.2\tNaN\tabove' ]]
    [[ $(bisect 0.4 2 5 "$KNOWN") == $'NaN\t0.4\tbelow' ]]
    [[ $(bisect 0.01 0.301 5 "$KNOWN") == *$'\t0.301\tinside' ]]
    [[ $(bisect 0.299 2 5 "$KNOWN") == $'0.299\t'*inside ]]
}

@test "bisect takes neither a failure nor nonsense for a no" {
    fails 2 'vs-model: ' bisect 1 4 5 'vs-model --no-such-option {} | echo no'
    fails 2 'neither yes nor no' bisect 1 4 5 'echo {}'
    fails 2 '0 < LOW < HIGH' bisect 0 4 5 "$KNOWN"
    fails 2 'with {} in COMMAND' bisect 1 4 5 'echo yes'
}

@test "a run is stabilised only if it finishes and its energy falls far enough" {
    design -N 3 > design.vs
    [[ $(verdict < design.vs) == yes ]]
    [[ $(verdict --time 2 < design.vs) == no ]]
    [[ $(verdict --open-loop < design.vs) == no ]]
    [[ $(printf '%s\n' blow-up 0,1,1 1,1e-9,1 | stabilised) == no ]]
    fails 2 'no outcome' stabilised < /dev/null
}

@test "a run that decays is not stabilised if a wavenumber beyond the design grows" {
    design -N 4 --pairs 10 --tension 0.095 > design.vs
    [[ $(verdict --amplitude 0.001 < design.vs) == yes ]]
    [[ $(verdict --amplitude 0.001 --modes 15 < design.vs 2> notes) == no ]]
    grep -q 'decays, but its linear loop grows' notes
    # The rate of wavenumber n is sqrt(n^2 / 4 - sigma n^3 / 2), and capillary waves are neutral.
    near "$(growth --modes 15 < design.vs)" 0.559017 1e-5
    [[ $(design -N 5 --tension 0.095 | verdict --amplitude 0.001 --modes 15) == yes ]]
    [[ $(design -N 3 | verdict --amplitude 1e-12 --nyquist keep) == no ]]
}

@test "the loop is that of the actuators, the sensors and the quadrature that were run" {
    local model=(-N 3 --pairs 4 --sensors 4) timing
    for timing in vs-care 'vs-dare --period 0.25'; do
        vs-model "${model[@]}" --basis modal | $timing | vs-gain | with_estimator > design.vs
        for feedback in state output; do
            local options=(--linear --fail '1,6' --feedback "$feedback")
            near "$(growth "${options[@]}" < design.vs)" "$(late_growth "${options[@]}" < design.vs)" 0.05
        done
    done
    vs-model -N 3 --tension 0.1 > model.vs
    options=(--open-loop --quadrature point-vortex)
    near "$(growth "${options[@]}" < model.vs)" "$(late_growth "${options[@]}" < model.vs)" 0.01
}

@test "the loop is closed round the plant that was run, and through its delay" {
    design -N 7 --sensors 16 | with_estimator > design.vs
    vs-model -N 7 --sensors 16 --distance 1.05 > plant.vs
    # The values of reference/plant.tsv.
    near "$(growth --linear --feedback output --plant plant.vs < design.vs)" 0.303961 1e-5
    near "$(growth --linear --plant plant.vs < design.vs)" -0.468455 1e-5
    # Dear control mirrors the pole a = exp(3/4). With the delay, z^2 - az + a - 1/a = 0.
    vs-model -N 3 --cost 1e6 | vs-dare --period 0.5 | vs-gain > design.vs
    near "$(growth --linear --delay 1 < design.vs)" \
        "$(awk 'BEGIN { print log(exp(0.75) - exp(-0.75)) }')" 1e-4
}

@test "the study of robustness finds the edge between a stable and an unstable loop" {
    pipelines -j2 robustness robust_distances='1 1.05' robust_tensions='0.12 0.13' robust_limits='0.01 0.1'
    near "$(< build/streams/rate-sharp-distance-output-1.05.tsv)" 0.303961 1e-3
    read -r stable unstable _ < build/streams/edge-far-output.tsv
    below 1 "$stable" && below "$unstable" 1.05
    [[ -s build/figures/robustness.png && $(< build/streams/robustness-finding.txt) == *"up to ${stable:0:3}"* ]]
}

@test "flow-summary has the decay, the rate and the cost, unless the flow was not resolved" {
    # flow OUTCOME: the energy is exp(-t), and the squares of the intensities add up to 5.
    flow() {
        printf '# name: outcome\n# type: string\n# elements: 1\n# length: %d\n%s\n\n' ${#1} "$1"
        vs-pack energy='[0 1; 1 0.367879; 2 0.135335; 3 0.049787]' \
            intensities='[0 1 2; 1 -2 1; 2 1 2; 3 2 1]'
    }
    [[ $(flow finished | flow-summary) == $'0.0498\t-0.5\t16' ]]
    [[ $(flow 'not resolved' | flow-summary) == $'NaN\tNaN\tNaN' ]]
}

@test "the findings on the viscous layer follow from their tables" {
    # finding NAME < TABLE
    finding() {
        tr ' ' '\t' > "$1.tsv"
        bash -c "$(pipelines --eval "command: ; @:\$(info \$($1-finding.txt))" command)"
    }
    [[ $(printf '%s\n' '5 0.025 0.5' '6 0.025 1e-3' '6 0.05 NaN' '6 0.1 1e-3' '8 0.2 1e-3' | finding slots) == \
        *'held by 6 pairs'*'is 0.025 with 6, at least 0.2 with 8 pairs.' ]]
    [[ $(printf '%s\n' '1 0.1 9 0.2 9 1 1 1' '1 0.2 1 -0.1 6 1 1 2' '1 0.3 1 -0.1 8 1 1 2' | finding transplant) == \
        *'2 of 3 linear flows decay, at 3 to 4 times'*'δ = 0.1, ν = 1.' ]]
}

@test "the study of slots builds at a small size" {
    pipelines -j2 slots slots_pairs=10 slots_amplitudes=0.1 LAYER_TIME=8
    # The energies of reference/layer.tsv are 2.9922e-2 at the start, and 2.8792e-4 at t = 8.
    near "$(cut -f 3 build/streams/slots.tsv)" 9.622e-3 0.02
    [[ -s build/figures/slots.png ]]
    grep -q 'held by 10 pairs' build/streams/slots-finding.txt
}

@test "a search passes on the warning about the grid, and the gallery shows it" {
    # shellcheck disable=SC2016 # for make
    printf '%s\n' 'STUDIES += edge' 'edge.data = edge.tsv' \
        'edge.tsv = $(call largest,0.5 0.6 50,$(call design,-N 7) --amplitude {})' > edge.mk
    printf '%s\n' 'eval page(3, 2)' 'plot x' > edge.gp
    pipelines STUDY=edge.mk edge 2> messages
    grep -q 'yes at 0.6: .*no longer resolves' messages
    grep -q '^edge.tsv at 0.6: .*no longer resolves' build/streams/edge.html
}

@test "energy-summary integrates, and finds the peak" {
    [[ $(printf '%s\n' t,y,g 0,2,1 1,6,1 3,0,1 | energy-summary) == $'10\t3\t3' ]]
}

@test "late-energy and fewest-pairs find the pairs from which on every run holds the sheet" {
    printf '%s\n' finished t,y,g 0,8,1 1,9,1 2,1,1 3,3,1 | late-energy 2 > run-0.1-5.tsv
    [[ $(< run-0.1-5.tsv) == $'2\t3\t8' ]]
    printf '%s\n' blow-up 0,8,1 3,0,1 | late-energy 2 > run-0.1-4.tsv
    cp run-0.1-5.tsv run-0.1-3.tsv
    printf '1\t1\t8\n' > run-0.1-6.tsv
    [[ $(fewest-pairs 0.5 run-*) == 5 && $(fewest-pairs 0.2 run-*) == 6 ]]
    [[ $(fewest-pairs 0.1 run-*) == NaN ]]
    fails 2 'no outcome' late-energy 2 < /dev/null
}

@test "largest-entry leaves out the times and the signs" {
    [[ $(printf '%s\n' t,g1,g2 0,1,-3 9,2,0 | largest-entry) == 3 ]]
}

# The expected energy is that of tests/oracle/pairs.py --noise, for noise 100 times as large.
@test "noisy-energy agrees with SciPy's covariance" {
    design -N 2 --pairs 6 --sensors 4 | with_estimator > design.vs
    near "$(noisy-energy design.vs)" 98.2578 1e-5
}

@test "power-law recovers a law, and leaves out a bisection that found nothing" {
    [[ $(printf '%s\n' '1 3' '2 0.75' '3 NaN' '10 0.03' | power-law) == $'3\t-2' ]]
    fails 2 'two values of x' power-law <<< '2 1'
}

@test "gather and fill-in report what the bisections found" {
    printf '0.254\t0.27\tinside\n' > a-7-0.5.tsv
    printf '1\tNaN\tabove\n' > a-7-1.tsv
    printf 'NaN\t0.01\tbelow\n' > a-9-1.tsv
    [[ $(gather a-7-0.5.tsv a-9-1.tsv) == $'7\t0.5\t0.254\t0.27\tinside\n9\t1\tNaN\t0.01\tbelow' ]]
    [[ $(fill-in '(a-7-0.5.tsv) to (a-7-0.5.tsv 2) (so), (a-7-1.tsv), (a-9-1.tsv)') == \
        '0.25 to 0.27 (so), over 1, under 0.01' ]]
    [[ $(fill-in '(a-7-0.5.tsv 1 3)') == 0.254 ]]
    echo 5 > a--0.25-1e-2--3.tsv
    [[ $(gather a--0.25-1e-2--3.tsv) == $'-0.25\t1e-2\t-3\t5' ]]
    : > empty.tsv
    fails 2 'no number' fill-in '(empty.tsv)'
}

@test "a point that fails loses no other point, and the next make redoes only that one" {
    survives_a_failure
}

@test "every study has rules for all that it needs, and a finding" {
    pipelines --dry-run studies > planned
    grep -q 'basin-15-32.tsv' planned
    # Each stream or table that a command reads is written by one.
    sed -n 's/.* mv [^ ]*\.part //p' planned | sort -u > written
    grep -oE "[[:alnum:]][^ '\"()<]*\.(vs|tsv)\b" planned | sort -u | comm -23 - written | diff /dev/null -
    # shellcheck disable=SC2016 # for make
    pipelines --eval 'lacking: ; @echo $(foreach s,$(STUDIES),$(if $($s-finding.txt),,$s))' lacking > names
    [[ -z $(< names) ]]
}

@test "the penalty study builds by name, and agrees with the closed form" {
    pipelines -j2 penalty penalty_costs='0.01 1 100'
    [[ $(head -c 4 build/figures/penalty.png | tail -c 3) == PNG && -s build/figures/penalty.pdf ]]
    grep -qF "$(cat build/streams/penalty-finding.txt)" build/streams/penalty.html
    # For Nc > 2N the energy 0.02 pi decays at twice the rate sqrt(n^2 / 4 + pi / r).
    near "$(cut -f 1 build/streams/integrals-velocity-4-1.tsv)" \
        "$(awk 'BEGIN { pi = atan2(0, -1); print 0.02 * pi / (2 * sqrt(4 + pi)) }')" 1e-3
}

@test "the study krasny has Krasny's table, and its finding follows from its data" {
    pipelines -j2 krasny
    tail -n +2 "$DATA/reference/krasny.tsv" | cmp - build/streams/krasny-his.tsv
    [[ -s build/figures/krasny.png ]]
    below "$(cut -f 1 build/streams/krasny-differences.tsv)" 2e-4
    below "$(cut -f 2 build/streams/krasny-differences.tsv)" 0.1
    near "$(< build/streams/krasny-time.tsv)" 0.375 0.03
    grep -qF "closes at t = $(< build/streams/krasny-time.tsv)" build/streams/krasny-finding.txt
}

@test "the manual's study of one's own builds" {
    for file in reach.mk reach.gp; do
        sed -n "/^\.Pa $file :/,/^\.Ed/p" "$ROOT/man/vs-studies.7" |
            sed -e '/^\./d' -e 's/\\e/\\/g' -e "s/\\\\(aq/'/g" > $file
    done
    pipelines STUDY=reach.mk reach
    [[ -s build/figures/reach.png && -s build/figures/reach.pdf ]]
    [[ $(grep -c 'inside$' build/streams/reach.tsv) -eq 3 ]]
    grep -q 'is 0\.[0-9]* at distance 0.5' build/streams/reach-finding.txt
}
