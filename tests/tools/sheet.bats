# Surface tension, initial conditions from points and from earlier runs, Krasny's filter, and the
# geometry, the flow and the kernel of vs-energy.
# shellcheck disable=SC2086,SC2154 # lists of options are split; bats sets stderr
load helpers

# last NAME COLUMN < STREAM: an entry of the last row.
last() {
    vs-show "$1" --csv --digits 14 | tail -n 1 | cut -d , -f "$2"
}

# cosine POINTS DIGITS [FIRST]: the default initial condition, from gamma = FIRST pi on.
cosine() {
    awk -v n="$1" -v format="%.$2f %.$2f\n" -v first="${3:-0}" 'BEGIN {
        for (j = 0; j < n; j++) {
            gamma = atan2(0, -1) * (first + 2 * j / n)
            printf format, gamma + 0.2 / sqrt(2) * cos(gamma), -0.2 / sqrt(2) * cos(gamma)
        }
    }'
}

@test "every row of Krasny's table" {
    local count=0 blob half one length
    while read -r blob half one length; do
        echo "blob $blob"
        vs-model -N 199 --pairs 1 --digits 20 --blob "$blob" |
            vs-simulate --open-loop --amplitude 0.0888577 --time 6.283185307 --samples 2 --digits 4 |
            vs-energy --geometry | vs-show geometry --csv --digits 9 |
            awk -F , 'NR > 2 { print $2 / 6.283185307, $3 / 6.283185307 }' > ours
        { read -r _ our_half && read -r our_length our_one; } < ours
        # He prints four decimals. His time step shows below 0.2, and at 0.05 so does the polygon
        # through his 400 points, by which the next test measures the length.
        small=$(awk -v blob="$blob" 'BEGIN { print blob < 0.2 }')
        near "$our_half" "$half" 1e-4 1
        near "$our_one" "$one" $((small + 1))e-4 1
        [[ $blob == 0.05 ]] || near "$our_length" "$length" "$( ((small)) && echo 0.0085 || echo 0.001)"
        ((++count))
    done < <(tail -n +2 "$DATA/reference/krasny.tsv")
    ((count == 19))
}

@test "Krasny's length for his smallest blobs is that of the polygon, and ours has converged" {
    for modes in 199 399; do
        vs-model -N $modes --pairs 1 --digits 20 --blob 0.05 |
            vs-simulate --open-loop --amplitude 0.0888577 --time 6.283185307 --samples 1 --digits 4 |
            vs-energy --geometry --shape > $modes.vs
    done
    near "$(last geometry 2 < 199.vs)" "$(last geometry 2 < 399.vs)" 1e-3
    polygon=$(vs-show shape --csv --digits 9 199.vs | tail -n 400 | awk -F , '
        NR == 1 { x0 = $3; y0 = $4 }
        NR > 1 { sum += sqrt(($3 - x) ^ 2 + ($4 - y) ^ 2) }
        { x = $3; y = $4 }
        END { print (sum + sqrt((x0 + 6.283185307 - x) ^ 2 + (y0 - y) ^ 2)) / 6.283185307 }')
    near "$polygon" "$(awk '$1 == 0.05 { print $4 }' "$DATA/reference/krasny.tsv")" 0.008
}

@test "with the filter, double precision finds the singular time" {
    vs-model -N 127 --pairs 1 --digits 20 | vs-simulate --open-loop --amplitude 0.0888577 --time 3 \
        --samples 60 --cutoff 1e-13 --digits 5 --arith double | vs-energy --geometry --spectrum > run.vs
    [[ $(value cause < run.vs) == singular && $(value cutoff < run.vs) == 1e-13 ]]
    near "$(value t_singular < run.vs)" 2.287 0.015 # 0.364 in Krasny's units
    [[ $(value spectrum 10 100 < run.vs) == 0 ]]
    near "$(last t 1 < run.vs)" "$(value t_end < run.vs)" 1e-13
    [[ $(vs-simulate --open-loop --linear --time 0.1 run.vs | vs-show) != *cutoff* ]]
}

@test "a filtered run converges in the tolerance, however coarse the filter" {
    vs-model -N 31 --pairs 1 > model.vs
    for level in 1e-5 1e-8; do
        options="--open-loop --amplitude 0.09 --time 1.9 --samples 3 --cutoff $level model.vs"
        vs-simulate $options > coarse.vs
        [[ $(value X 3 124 < coarse.vs) == 0 ]]
        vs-simulate $options --digits 10 | vs-cmp --digits 7 coarse.vs - X
    done
}

@test "the Hamiltonian is conserved, with tension, with blobs and with both" {
    for physics in '' '--tension 0.2' '--blob 0.3' '--tension 0.1 --blob 0.3'; do
        vs-model -N 63 --pairs 1 $physics | vs-simulate --open-loop --time 0.6 --samples 1 \
            --cutoff 1e-15 | vs-energy --geometry > run.vs
        below 0.17 "$(last geometry 3 < run.vs)"
        near "$(last geometry 6 < run.vs)" "$(value geometry 1 6 < run.vs)" 1e-7
    done
}

@test "the geometry of a small cosine, however small" {
    # For y = a cos(gamma), the Hamiltonian is (sigma - 1/2) pi a^2 / 2 and the curvature a.
    for exponent in 6 40 400; do
        { vs-model -N 1 --tension 0.125; } > model.vs
        vs-pack x0="[0 1e-$exponent 1e-$exponent 0]" > x0.vs
        vs-simulate --open-loop --linear --time 1 --samples 1 model.vs x0.vs |
            vs-energy --geometry > run.vs
        row=$(vs-show geometry --csv --digits 6 --rows 1 run.vs | tail -n 1)
        echo "$row"
        [[ $row == 0,6.28319,2e-*$exponent,2e-*$exponent,NaN,-2.35619e-$((2 * exponent)) ]]
    done
}

@test "the strip width is given only for a spectrum that has the fitted form" {
    vs-model -N 63 --pairs 1 > model.vs
    awk 'BEGIN { for (n = 1; n <= 63; n++) printf "0 0 0 %.17g ", 0.01 * n ^ -2.5 * exp(-0.2 * n) }' > x0
    vs-pack x0=x0 | vs-simulate --open-loop --linear --time 1e-3 --samples 1 model.vs - |
        vs-energy --geometry > run.vs
    near "$(value geometry 1 5 < run.vs)" 0.2 1e-8
    awk 'BEGIN { for (n = 1; n <= 63; n++) printf "0 0 0 %g ", n == 1 ? 0.01 : 10 ^ (-3 - n % 5) }' > x0
    vs-pack x0=x0 | vs-simulate --open-loop --linear --time 1e-3 --samples 1 model.vs - |
        vs-energy --geometry > run.vs
    [[ $(value geometry 1 5 < run.vs) == NaN ]]
}

@test "the labels of the geometry and the flow hold against a far better run" {
    design -N 15 --tension 0.05 > design.vs
    for digits in 5 7; do
        vs-simulate --time 1 --samples 4 --digits $digits design.vs | vs-energy --geometry --flow > coarse.vs
        vs-simulate --time 1 --samples 4 --digits 12 --arith mpfr design.vs |
            vs-energy --geometry --flow > fine.vs
        for block in geometry:2 flow:4; do
            label=$(vs-show coarse.vs | awk -v name=${block%:*} '$1 == name { print $5 }')
            paste -d , <(vs-show ${block%:*} --csv --digits 15 coarse.vs) \
                <(vs-show ${block%:*} --csv --digits 15 fine.vs) |
                awk -F , -v first=${block#*:} -v label="$label" 'NR > 1 {
                    scale = worst = 0
                    for (k = first; k <= NF / 2; k++) if ($k != "NaN" && $(k + NF / 2) != "NaN") {
                        if ($k ^ 2 > scale) scale = $k ^ 2
                        if (($k - $(k + NF / 2)) ^ 2 > worst) worst = ($k - $(k + NF / 2)) ^ 2
                    }
                    compared += scale > 0
                    wrong += sqrt(worst) > 5 * 10 ^ -label * sqrt(scale)
                } END { exit wrong || label < 1 || 2 * compared < NR }'
        done
    done
}

@test "a run ends when the strength is about to change sign" {
    vs-model -N 31 --pairs 1 --tension 1 > model.vs
    run --separate-stderr vs-simulate --open-loop --amplitude 1.2 --time 6 --digits 3 model.vs
    [[ $status == 0 && $stderr == *"about to change sign"* ]]
    [[ $(value cause <<< "$output") == strength ]]
    [[ $(vs-simulate --open-loop --amplitude 0.1 --digits 3 model.vs | value cause) == none ]]
    # An independent program, in which the strength evolves, finds that it vanishes at t = 0.444.
    vs-simulate --open-loop --amplitude 1.5 model.vs > run.vs
    [[ $(value cause < run.vs) == strength ]]
    near "$(value t_end < run.vs)" 0.444 0.5
}

@test "with tension a fold is blamed on the grid, and a fine grid keeps its digits" {
    options='--open-loop --amplitude 0.5 --time 6 --samples 1 --digits 4'
    [[ $(vs-model -N 31 --pairs 1 --tension 0.1 | vs-simulate $options | value cause) == unresolved ]]
    vs-model -N 127 --pairs 1 --tension 0.1 | vs-simulate $options --arith double |
        vs-energy --geometry > run.vs
    [[ $(value cause < run.vs) == none ]]
    near "$(last geometry 6 < run.vs)" "$(value geometry 1 6 < run.vs)" 1e-5
}

@test "any number of points gives the run of the same sheet" {
    design -N 7 > design.vs
    vs-simulate --time 1 --samples 2 design.vs | vs-energy > expected.vs
    cosine 5 15 > few
    cosine 16 15 > grid
    cosine 101 15 -1 > centred
    { echo y,x && cosine 12 15 && cosine 12 15 2 | sed -n 1p; } | awk 'NR > 1 { $0 = $2 "," $1 } 1' > closed.csv
    for file in few grid centred closed.csv "[$(paste -s -d ';' few)]"; do
        vs-simulate --time 1 --samples 2 --start "$file" design.vs | vs-energy |
            vs-cmp --digits 7 expected.vs - X energy
    done
}

@test "points that are not a period, or that the grid cannot hold, are not passed over" {
    design -N 3 > design.vs
    cosine 32 9 | awk '{ print $1 / 6.283185307, $2 }' > unit
    fails 2 'not one period' vs-simulate --start unit design.vs
    fails 2 'two columns' vs-simulate --start <(printf '1 2 3\n4 5 6\n7 8 9\n') design.vs
    fails 2 'each sets the initial condition' vs-simulate --start unit --amplitude 1 design.vs
    cosine 32 9 | awk '{ print $1, $2 + 0.001 * cos(5 * $1) }' > rippled
    run --separate-stderr vs-simulate --start rippled --time 0.1 design.vs
    [[ $status == 0 && $stderr == *"wavenumbers above 3"*"--modes"* ]]
}

@test "rounding that K magnifies is announced, and the cure that is named works" {
    design -N 23 --pairs 24 > design.vs
    cosine 51 5 > points
    run --separate-stderr vs-simulate --start points --time 0.5 --digits 3 design.vs
    [[ $stderr == *"K magnifies the rounding"*"--cutoff 5e-06"* ]]
    run --separate-stderr vs-simulate --start points --time 0.5 --digits 3 --cutoff 5e-06 design.vs
    [[ $stderr != *magnifies* && $(value outcome <<< "$output") == finished ]]
    design -N 23 | vs-simulate --start points --time 0.5 2> messages > run.vs
    [[ ! -s messages ]]
}

@test "doubles that are printed with more digits than they have still count as rounded" {
    design -N 43 --pairs 44 --basis modal > design.vs
    cosine 128 19 > points
    options='--start points --time 1e-3 --samples 1 --digits 2 design.vs'
    run --separate-stderr vs-simulate $options
    [[ $stderr == *"K magnifies the rounding"*"--cutoff "?e-16* ]]
    level=${stderr##*rounding with --cutoff }
    run --separate-stderr vs-simulate $options --cutoff "${level:0:5}"
    [[ -z $stderr && $(value outcome <<< "$output") == finished ]]
}

# resumes DESIGN OPTION...
resumes() {
    echo "$@"
    vs-simulate --amplitude 0.05 --time 1.1 --samples 2 "$@" | vs-energy > whole.vs
    vs-simulate --amplitude 0.05 --time 0.55 --samples 1 "$@" |
        vs-simulate --resume --time 0.55 --samples 1 "${@:2}" 2> messages | vs-energy > halves.vs
    cat messages
    [[ ! -s messages && $(value t < halves.vs) == 0.55 && $(last t 1 < halves.vs) == 1.1 ]]
    near "$(last energy 2 < halves.vs)" "$(last energy 2 < whole.vs)" 1e-8
    near "$(last energy 3 < halves.vs)" "$(last energy 3 < whole.vs)" 1e-8 "$(last energy 2 < whole.vs)"
}

@test "a run that is resumed halfway equals the whole run" {
    design -N 5 --sensors 12 --tension 0.1 | with_estimator > design.vs
    vs-model -N 5 --sensors 12 | vs-dare --period 0.2 | vs-gain | with_estimator > sampled.vs
    resumes design.vs
    resumes design.vs --linear --open-loop
    resumes design.vs --actuation exact --modes 11 --nyquist keep
    resumes design.vs --feedback output --sensor-noise 2e-5 --fail 2
    resumes design.vs --actuation matched --modes 9 --cutoff 1e-13
    resumes design.vs --control-from 0.8 --misplace 0.01
    resumes sampled.vs --actuation matched
    resumes sampled.vs --feedback output --control-from 0.1
}

@test "the digits of a resumed run count the errors of the earlier one, as they grow" {
    vs-model -N 31 --pairs 1 > model.vs
    vs-simulate --open-loop --time 1.3 --samples 1 --digits 9 model.vs |
        vs-show X --rows 2 --csv --digits 14 | tail -n 1 > whole.csv
    for digits in 1 4 7; do
        vs-simulate --open-loop --time 1 --samples 1 --digits $digits model.vs |
            vs-simulate --open-loop --resume --time 0.3 --samples 1 > halves.vs
        label=$(vs-show halves.vs | awk '$1 == "X" { print $(NF - 1) }')
        ((label >= (digits < 6 ? digits : 6)))
        vs-show X --rows 2 --csv --digits 14 halves.vs | tail -n 1 > halves.csv
        vs-pack X=halves.csv | vs-cmp --digits "$label" <(vs-pack X=whole.csv) -
    done
}

@test "a blow-up keeps its last state, and resuming it finds the same blow-up" {
    vs-model -N 15 | vs-simulate --open-loop --samples 3 --digits 4 > run.vs
    near "$(last t 1 < run.vs)" "$(value t_end < run.vs)" 1e-13
    vs-simulate --resume --open-loop --digits 4 run.vs > again.vs
    [[ $(value cause < again.vs) == singular ]]
    near "$(value t_end < again.vs)" "$(value t_end < run.vs)" 1e-13
    near "$(value X 1 60 < again.vs)" "$(last X 60 < run.vs)" 1e-6
}

@test "a resumed run keeps its grid, and may switch the control on" {
    design -N 5 --tension 0.1 > design.vs
    vs-simulate --modes 9 --control-from 1 --time 2 design.vs | vs-energy > whole.vs
    vs-simulate --modes 9 --open-loop --time 1 design.vs > first.vs
    vs-simulate --resume --time 1 first.vs 2> messages | vs-energy > second.vs
    grep -q 'had --open-loop' messages
    near "$(last energy 2 < second.vs)" "$(last energy 2 < whole.vs)" 1e-8
    fails 2 'cannot be 7' vs-simulate --resume --modes 7 first.vs
    fails 2 'no block X' vs-simulate --resume design.vs
}

@test "the flow about a small cosine is the linear one, with the actuators' share" {
    # Above y = a cos(x), u = -1/2 - (a/2) exp(-y) cos(x) and v = (a/2) exp(-y) sin(x).
    vs-model -N 3 > model.vs
    vs-pack x0='[0 5e-5 5e-5 0 0 0 0 0 0 0 0 0]' > x0.vs
    vs-simulate --open-loop --time 1e-9 --samples 1 model.vs x0.vs | vs-energy --flow |
        vs-show flow --csv --digits 12 | awk -F , 'NR > 1 && $3 > 0 {
            wave = 5e-5 * exp(-$3)
            wrong += ($4 + 0.5 + wave * cos($2)) ^ 2 + ($5 - wave * sin($2)) ^ 2 > 1e-16
            count++
        } END { exit wrong || count < 100 }'
    # On the flat sheet, the mean of the two sides is the velocity dX/dt = Bg of the actuators.
    for kind in source vortex; do
        design -N 3 --pairs 40 --actuator $kind --distance 0.5 > design.vs
        vs-simulate --amplitude 1e-4 --time 1e-9 --samples 1 design.vs | vs-energy --flow > on.vs
        vs-simulate --amplitude 1e-4 --time 1e-9 --samples 1 --open-loop design.vs | vs-energy --flow > off.vs
        for run in '' --open-loop; do
            vs-simulate --amplitude 1e-4 --time 1e-3 --samples 1 $run design.vs | vs-energy --shape |
                vs-show shape --csv --digits 12 --rows 9 | tail -n 1
        done | awk -F , '{ y[NR] = $4 } END { print (y[1] - y[2]) / 1e-3 }' > expected
        near "$(paste -d , <(vs-show flow --csv --digits 12 on.vs) <(vs-show flow --csv --digits 12 off.vs) |
            awk -F , '$2 == 0 && $3 ^ 2 < 0.003 { sum += ($5 - $10) / 2 } END { print sum }')" "$(< expected)" 0.01
    done
}

@test "the kernel gives the intensities, in either basis and without a trajectory" {
    cosine 16 15 | awk '{ printf "%.15f %.15f\n", $1 + 0.01 * sin(2 * $1), $2 + 0.02 * sin(3 * $1) }' > points
    design -N 7 --pairs 9 | vs-energy --kernel > actuator.vs
    design -N 7 --pairs 9 --basis modal | vs-energy --kernel | vs-cmp --digits 25 actuator.vs - kernel
    vs-simulate --linear --start points --time 1e-3 --samples 1 --arith mpfr actuator.vs |
        vs-energy --shape --intensities > run.vs
    near "$(paste -d , <(vs-show shape --csv --digits 12 --rows 1-16 run.vs) \
        <(vs-show kernel --csv --digits 12 run.vs | awk 'NR == 1 || NR % 16 == 2') |
        awk -F , 'NR > 1 { g -= ($10 * ($3 - $2) + $11 * $4) * atan2(0, -1) / 8 } END { printf "%.10g", g }')" \
        "$(value intensities 1 4 < run.vs)" 1e-6
}

@test "a resumed run keeps the error that the first left in the intensities" {
    vs-model -N 31 | vs-care | vs-gain |
        vs-simulate --quadrature point-vortex --amplitude 0.1 --time 0.5 --samples 1 |
        vs-simulate --quadrature point-vortex --resume --time 0.01 --samples 1 --arith mpfr >run.vs
    fails 1 "too coarse for the intensities" vs-energy --intensities run.vs
}

@test "the label of X counts the rounding of its times" {
    # Under the tension 3, wavenumber 15 oscillates about 10^6 times by then.
    vs-model -N 15 --tension 3 |
        vs-simulate --linear --open-loop --wavenumbers 15 --time 100000.1 --samples 1 --digits 12 >run.vs 2>notes
    [[ $(<notes) == *"shorten --time"* && $(<notes) != *"rounding of the input"* ]]
    # The nearest double is 5.8e-12 away, and the frequency exceeds 50.
    below "$(vs-show run.vs | awk '$1 == "X" { print $(NF - 1) }')" 11
}

@test "wavenumbers that were too small to follow are not called exactly zero" {
    vs-model -N 31 | vs-care | vs-gain | vs-simulate --amplitude 0.05 --time 1 --samples 1 |
        vs-energy --spectrum >run.vs
    for name in X spectrum; do
        awk -v RS= -v name="# name: $name\n" 'index($0, name) { print }' run.vs | grep -x '# zeros: rounded'
    done
}

@test "rounding is blamed with few points and after a resume, and a shape or a coarse grid is not" {
    vs-model -N 31 >model.vs
    for points in '16 4' '20 4' '64 6'; do
        cosine $points >points.txt
        [[ $(vs-simulate --open-loop --digits 3 --start points.txt model.vs | value cause) == rounding ]]
    done
    vs-simulate --open-loop --start points.txt --time 0.1 model.vs >early.vs
    [[ $(vs-simulate --open-loop --digits 3 --resume early.vs | value cause) == rounding ]]
    cosine 16 13 >points.txt
    [[ $(vs-simulate --open-loop --digits 3 --start points.txt model.vs | value cause) == singular ]]
    seq 60 | awk '{ print $1 == 1 ? 0.01 : $1 == 49 ? 0.001 : 0 }' | vs-pack x0=- >x0.vs
    [[ $(vs-model -N 15 | vs-simulate --open-loop --digits 3 - x0.vs | value cause) == singular ]]
    [[ $(vs-model -N 15 | vs-simulate --open-loop --wavenumbers 13 --amplitude 0.16 | value cause) == unresolved ]]
}
