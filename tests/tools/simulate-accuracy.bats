# What vs-simulate, vs-energy and vs-model claim: their digits, and their reasons for a blow-up.
# shellcheck disable=SC2154 # bats sets status and stderr
load helpers

# claimed NAME < STREAM: the digits that a block is labelled with.
claimed() {
    awk -v name="$1" '/^$/ { digits = 0 } $2 == "digits:" { digits = $3 }
        $2 == "name:" && $3 == name { print digits + 0 }'
}

# within_claim RESULT TRUTH NAME...: these blocks of RESULT are right to the digits that they claim.
within_claim() {
    local name
    for name in "${@:3}"; do
        vs-cmp --digits "$(claimed "$name" <"$1")" "$1" "$2" "$name"
    done
}

# The generator of Park and Miller, which is exact in the doubles of any awk. The squaring
# takes nearby seeds apart.
RANDOM_AWK='function random() { seed = seed * 16807 % 2147483647; return seed / 2147483647 }
    BEGIN { for (k = 0; k < 4; k++) seed = int(2147483646 * random() ^ 2) + 1 }'

# linear_case SEED: sets A, x0, T and the exact X at 0, T/2 and T. Two states spiral, and drive two
# others at the same rate, so A is defective. The coupling spans many orders of magnitude.
linear_case() {
    eval "$(awk -v seed="$1" "$RANDOM_AWK"' BEGIN {
        CONVFMT = "%.17g"
        T = 2 ^ int(7 * random()); w = 10 * random(); a = (60 * random() - 40) / T
        c = 10 ^ (10 * random() - 8); u = random(); v = random()
        for (k = 0; k <= 2; k++) {
            t = k * T / 2
            x = exp(a * t) * (u * cos(w * t) + v * sin(w * t))
            y = exp(a * t) * (v * cos(w * t) - u * sin(w * t))
            X = X (k ? "; " : "") x " " y " " (c * t * x) " " (c * t * y)
        }
        print "A=\"[" a " " w " 0 0; " (-w) " " a " 0 0; " c " 0 " a " " w "; 0 " c " " (-w) " " a "]\""
        print "x0=\"[" u " " v " 0 0]\" T=" T " X=\"[" X "]\""
    }')"
}

# rounded DIGITS NAME=MATRIX...: the blocks, with no more digits than they are labelled with.
rounded() {
    local word
    for word in "${@:2}"; do
        vs-pack "$word" | vs-show "${word%%=*}" --csv --digits "$1" >"${word%%=*}.csv"
        vs-pack --digits "$1" "${word%%=*}=${word%%=*}.csv"
    done
}

@test "a linear run is within its claim, from exact and from rounded input" {
    local seed digits A x0 T X lowered=0
    vs-model -N 1 >model.vs
    for seed in {1..12}; do
        linear_case $((seed * 7919))
        vs-pack X="$X" >truth.vs
        vs-pack A="$A" x0="$x0" |
            vs-simulate --linear --open-loop --time "$T" --samples 2 --digits 10 model.vs - >exact.vs
        (($(claimed X <exact.vs) == 10))
        within_claim exact.vs truth.vs X
        digits=$((8 + seed % 4))
        rounded $digits A="$A" x0="$x0" |
            vs-simulate --linear --open-loop --time "$T" --samples 2 model.vs - >rounded.vs
        within_claim rounded.vs truth.vs X
        lowered=$((lowered + ($(claimed X <rounded.vs) < 7)))
    done
    ((lowered >= 4))
}

@test "a nonlinear run is within its claim, from exact and from rounded designs" {
    local seed model options
    for seed in {1..6}; do
        IFS='|' read -r model options < <(awk -v seed=$((seed * 104729)) "$RANDOM_AWK"' BEGIN {
            N = 2 + int(6 * random())
            printf "-N %d --pairs %d --cost %.2g --distance %.2g|--amplitude %.2g --time %.2g\n", N,
                N + 1 + int(N * random()), 10 ^ (2 * random() - 1), 0.5 + 2 * random(),
                10 ^ (-2 - 2 * random()), 1 + 5 * random()
        }')
        # shellcheck disable=SC2086 # lists of options
        {
            design $model | tee design.vs | vs-simulate $options --samples 7 --arith mpfr --digits 11 |
                vs-energy >truth.vs
            vs-simulate design.vs $options --samples 7 --digits $((2 + seed)) | vs-energy >exact.vs
            design $model --digits $((3 + seed)) | vs-simulate $options --samples 7 | vs-energy >rounded.vs
        }
        (($(claimed energy <exact.vs) == 2 + seed))
        within_claim exact.vs truth.vs X energy
        within_claim rounded.vs truth.vs X energy
    done
}

@test "the rounding of K counts, since it decides how far the height decays" {
    local run=(vs-simulate --linear --time 30 --samples 1)
    design -N 1 --cost 0.01 | "${run[@]}" | vs-energy >truth.vs
    # The height decays as exp(-mu t), with mu² = 1/4 + Nc/(8 pi e² r): see vs-sheet(7).
    near "$(value energy 2 2 <truth.vs)" "$(awk 'BEGIN { pi = atan2(0, -1)
        printf "%.15g", 0.02 * pi * exp(-60 * sqrt(0.25 + 50 / pi / exp(2))) }')" 1e-6
    design -N 1 --cost 0.01 --digits 8 | "${run[@]}" >rounded.vs
    fails 1 "vs-model --digits" vs-energy rounded.vs
    design -N 1 --cost 0.01 --digits 14 | "${run[@]}" | vs-energy >longer.vs
    within_claim longer.vs truth.vs X energy
}

@test "a long linear run is exact, and takes no steps between its samples" {
    vs-model -N 1 | vs-simulate --linear --open-loop --time 30000 --samples 1 - "$DATA/faults/osc.vs" >run.vs
    agree run.vs 8 X="$(awk 'BEGIN { printf "[1 0 0 0; %.15g %.15g 0 0]", cos(3e5), -sin(3e5) }')"
    [[ $(claimed X <run.vs) == 7 && $(value steps <run.vs) == 1 ]]
}

@test "the errors of the steps are followed as they add up in a long nonlinear run" {
    # A capillary wave of this size is linear to 1e-18. Its frequency is sqrt((σ − 1/2)/2) = 1.
    vs-model -N 1 --tension 2.5 >model.vs
    local run=(vs-simulate model.vs --open-loop --amplitude 1e-9 --time 1884.9555921538758 --samples 1)
    for digits in 2 7; do
        "${run[@]}" --digits $digits >run.vs
        vs-show X --rows 1 --csv --digits all run.vs >start.csv
        vs-pack X=<(cat start.csv start.csv) >truth.vs
        (($(claimed X <run.vs) == digits))
        within_claim run.vs truth.vs X
    done
}

@test "so are those of small wavenumbers that grow later" {
    design -N 3 --layout staggered >design.vs
    local run=(vs-simulate design.vs --modes 5 --amplitude 0.02 --time 5.15 --samples 2)
    "${run[@]}" --digits 10 | vs-energy >truth.vs
    for digits in 3 5 7; do
        "${run[@]}" --digits $digits | vs-energy >run.vs
        within_claim run.vs truth.vs X energy
    done
}

@test "the time of a singularity depends neither on the arithmetic nor on the digits" {
    local options
    vs-model -N 127 --basis modal | vs-simulate --open-loop --digits 2 >run.vs
    [[ $(value cause <run.vs) == singular ]]
    near "$(value t_end <run.vs)" 1.42 0.01
    vs-model -N 15 >model.vs
    vs-simulate model.vs --open-loop --samples 1 >default.vs
    for options in "--digits 2" "--digits 2 --arith mpfr" "--digits 10"; do
        # shellcheck disable=SC2086 # a list of options
        vs-simulate model.vs --open-loop --samples 1 $options >run.vs
        [[ $(value cause <run.vs) == singular ]]
        near "$(value t_end <run.vs)" "$(value t_end <default.vs)" 0.03
    done
}

@test "a blow-up that grows from the rounding of x0 is not called a singularity" {
    local seed
    vs-model -N 63 --basis modal >model.vs
    for seed in 11111 222222; do
        awk -v seed=$seed "$RANDOM_AWK"' BEGIN {
            split("0.07 -0.07 -0.07 0.07", wave)
            for (k = 1; k <= 252; k++) print wave[k] + (seed % 2 ? 1e-6 : 1e-9) * (random() - 0.5)
        }' >x0.txt
        vs-pack x0=x0.txt | vs-simulate --open-loop --digits 3 model.vs - >run.vs 2>notes
        [[ $(value cause <run.vs) == rounding ]]
        grep -q x0 notes
        run ! grep -q "turns singular" notes
    done
}

@test "--digits never raises a label" {
    vs-model -N 3 | vs-simulate --open-loop --time 1 | vs-energy --digits 40 >out.vs
    (($(claimed energy <out.vs) == 7))
    design -N 3 --digits 4 | vs-simulate --time 1 --digits 12 >run.vs 2>notes
    (($(claimed X <run.vs) < 12))
    grep -q "vs-model --digits" notes
}

@test "the default digits of a model are enough for its poles" {
    local options
    for options in "-N 12 --pairs 1 --unconstrained" "-N 8 --pairs 2 --unconstrained" \
        "-N 31 --pairs 32 --basis modal" "-N 15 --pairs 16 --distance 2 --basis modal" \
        "-N 15 --blob 0.3 --basis modal" "-N 7 --tension 0.1"; do
        # shellcheck disable=SC2086 # a list of options
        { design $options | vs-eig >out.vs; } 2>notes
        diff notes /dev/null
    done
}

@test "a run of the usual design, and a redesign, say nothing" {
    {
        vs-model -N 31 --pairs 64 | vs-rank | vs-care | vs-gain | vs-simulate | vs-energy >run.vs
        design -N 31 --pairs 32 --basis modal | vs-simulate --amplitude 0.02 --time 1 | vs-energy >few.vs
        design -N 7 >design.vs
        vs-model -N 7 --cost 100 | vs-care design.vs - | vs-gain | vs-eig >again.vs
    } 2>notes
    diff notes /dev/null
}

@test "with surface tension A is exact, also where its terms cancel" {
    # At n = 1/σ, each row of the block has one entry, of size n/2.
    vs-model -N 20 --tension 0.05 --basis modal >model.vs
    (($(claimed A <model.vs) == 0))
    [[ $(vs-show A --rows 77 --columns 77-80 --csv --digits all model.vs | tail -n 1) == 0,0,10,0 ]]
}

@test "stiff runs take few steps, and have the energies of the explicit method" {
    # An explicit step is stable up to 6 over the fastest rate. That is 64 here, and 350 with tension.
    design -N 127 --basis modal | vs-simulate --quadrature point-vortex --time 4 >stiff.vs
    (($(value steps <stiff.vs) < 4 * 64 / 6))
    vs-model -N 127 --tension 0.12 --basis modal >model.vs
    local run=(vs-simulate model.vs --open-loop --amplitude 0.05 --time 1 --samples 3)
    "${run[@]}" >waves.vs
    (($(value steps <waves.vs) < 350 / 6))
    # The filter ends a step at each of its times, and so keeps the run explicit.
    "${run[@]}" --cutoff 1e-30 >explicit.vs
    (($(value steps <explicit.vs) > 350 / 6))
    within_claim waves.vs explicit.vs X
}

@test "a state in double with a velocity of more bits equals a run in MPFR, on any threads" {
    design -N 27 --pairs 28 --offset 0.3 --basis modal >design.vs
    local run=(vs-simulate design.vs --amplitude 0.02 --time 0.5 --samples 5)
    "${run[@]}" --threads 1 >mixed.vs
    (($(value bits <mixed.vs) > 53))
    "${run[@]}" --threads 3 | cmp - mixed.vs
    "${run[@]}" --arith mpfr --digits 9 | vs-energy >truth.vs
    vs-energy mixed.vs >energy.vs
    within_claim energy.vs truth.vs X energy
}

@test "a sheet of wavenumber k is that of wavenumber 1, shrunk k times in space and time" {
    local k whole
    vs-model -N 191 --pairs 1 >model.vs
    whole=$(vs-simulate --open-loop --amplitude 0.024 --time 1.2 --samples 1 model.vs | vs-energy | value energy 2 2)
    for k in 2 3 4 5 6 8 10 12 15 16 20 24; do
        vs-simulate --open-loop --wavenumbers $k --amplitude "$(awk "BEGIN { print 0.024 / $k }")" \
            --time "$(awk "BEGIN { print 1.2 / $k }")" --samples 1 model.vs | vs-energy >run.vs
        near "$(value energy 2 2 <run.vs)" "$(awk "BEGIN { printf \"%.12g\", $whole / $k ^ 2 }")" 1e-6
    done
}

@test "a run that just meets its tolerance keeps its digits in silence" {
    vs-model -N 15 --tension 0.15 | vs-care | vs-gain | vs-simulate >run.vs 2>notes
    [[ ! -s notes && $(vs-show run.vs | grep '^X ') == *"7 digits" ]]
}

@test "a run that noise alone drives scales with the noise, however weak" {
    design -N 2 --sensors 4 | with_estimator >design.vs
    local run=(vs-simulate design.vs --time 0.25 --samples 1 --amplitude 0 --feedback output) power energy
    energy=$("${run[@]}" --linear --sensor-noise 1 | vs-energy | value energy 2 2)
    for power in 10 14 300 400; do
        "${run[@]}" --sensor-noise 1e-$power | vs-energy >run.vs
        [[ $(value outcome <run.vs) == finished ]]
        IFS=e read -r mantissa exponent < <(value energy 2 2 <run.vs)
        near "${mantissa}e$((exponent + 2 * power))" "$energy" 1e-4 # six points alias the readings a little
    done
}

@test "a state past the limit on exponents is refused" {
    design -N 2 >design.vs
    fails 2 "limit of 100000000" vs-simulate --amplitude 1e-60000000 --time 0.1 --samples 1 design.vs
    vs-pack A='-1000*eye(8)' >fast.vs
    fails 2 "limit of 100000000" vs-simulate --linear --open-loop --time 1e6 --samples 1 design.vs fast.vs
    vs-simulate --linear --amplitude 1e-99999000 --time 0.1 --samples 1 design.vs | vs-show X
}

# The block's rates are -0.002 and twice -3.002. Within its rounding the first may be +0.001.
@test "a rate whose sign the rounding leaves open spoils the run, though its mode has died away" {
    vs-pack --digits 4 A='[0 0 0 0; 0 -2.002 1 1; 0 1 -2.002 1; 0 1 1 -2.002]' >a.vs
    vs-pack x0='[1 1 1 1]' >x0.vs
    fails 1 "rounding of the input" vs-simulate --linear --open-loop --time 20000 --samples 1 a.vs x0.vs
}

@test "all that rests on a run says that its digits are estimated, also from an old stream" {
    unmarked() {
        awk '/^$/ { said = digits = 0 } /^# accuracy: estimated/ { said = 1 } $2 == "digits:" { digits = 1 }
            $2 == "name:" && digits && !said { print $3 }' | grep -vx -e actuators -e '[ABQH]' -e sensors \
            -e '[PKL]' -e Sigma -e 'poles_.*' -e uncontrollable || true
    }
    vs-model -N 31 | vs-simulate --open-loop --cutoff 1e-13 |
        vs-energy --spectrum --shape --geometry --flow --force >new.vs
    vs-show t_singular new.vs
    [[ -z $(unmarked <new.vs) ]]
    vs-energy "$DATA/stream-1.vs" >old.vs
    [[ -z $(unmarked <old.vs) && $(unmarked <"$DATA/stream-1.vs") == *X_rest* ]]
}

# Late in the run the height decays at the rate of the linear loop, mu² = 1/4 + Nc/(8 pi e²).
@test "a long decay takes steps in proportion to its time, and keeps its digits" {
    design -N 3 --pairs 16 | vs-simulate --amplitude 0.01 --time 2000 --samples 20 | vs-energy >run.vs
    (($(claimed energy <run.vs) == 7 && $(value steps <run.vs) < 2000 && $(value bits <run.vs) < 128))
    local rate
    rate=$(vs-show energy --columns 2 --csv --digits 9 run.vs |
        awk -Fe 'NR == 12 || NR == 22 { sum = log($1) + $2 * log(10) - sum } END { printf "%.12g", -sum / 2000 }')
    near "$rate" "$(awk 'BEGIN { printf "%.12g", sqrt(0.25 + 2 / atan2(0, -1) / exp(2)) }')" 1e-9
}

@test "sensors and blobs need no more bits for a sheet that is ever flatter" {
    design -N 2 --sensors 4 --blob 0.3 | with_estimator >design.vs
    local run=(vs-simulate design.vs --modes 31 --feedback output --time 0.2 --samples 1) power mantissa exponent
    for power in 30 5000; do
        "${run[@]}" --amplitude 1e-$power | vs-energy >run.vs
        (($(value bits <run.vs) < 256))
        IFS=e read -r mantissa exponent < <(value energy 2 2 <run.vs)
        near "${mantissa}e$((exponent + 2 * power))" "$("${run[@]}" --linear --amplitude 1 | vs-energy | value energy 2 2)" 1e-4
    done
    design -N 2 --sensors 4 | with_estimator >sharp.vs
    [[ $(vs-simulate sharp.vs --feedback output --amplitude 1e-30 --time 1 | value arith) == double ]]
}
