# vs-care, with vs-gain and vs-eig after it. tests/unit/care.c has the random problems.
# shellcheck disable=SC2154 # bats sets status and stderr
load helpers

ROOT2=1.41421356237309504880168872420969807856967187537694807317667973799

integrator() {
    vs-pack A='[0 1; 0 0]' B='[0; 1]' Q='[1 0; 0 2]' R=1
}

@test "the double integrator: P, K and a double pole" {
    integrator | vs-care | vs-gain | vs-eig >out.vs
    agree out.vs 32 P='[2 1; 1 2]' K='[1 2]' poles_open='[0 0; 0 0]'
    agree out.vs 15 poles_closed='[-1 0; -1 0]'
    below "$(value care_error <out.vs)" 1e-32
}

@test "a cross term, and a negative R" {
    vs-pack A=1 B=1 Q=5 R=1 S=2 | vs-care --digits 60 | vs-gain >out.vs # P² + 2P - 1 = 0
    agree out.vs 60 P="0${ROOT2#1}" K="2${ROOT2#1}"
    vs-pack A=-2 B=1 Q=3 R=-1 | vs-care >out.vs # P² - 4P + 3 = 0, and -2 + P < 0
    agree out.vs 32 P=1
}

@test "the filter is the dual problem" {
    vs-pack A='[0 0; 1 0]' H='[0 1]' W='[1 0; 0 2]' | with_estimator >out.vs
    agree out.vs 32 Sigma='[2 1; 1 2]' L='[1; 2]'
    vs-eig --filter out.vs >poles.vs
    agree poles.vs 15 poles_filter='[-1 0; -1 0]'
    vs-pack A='[1 0; 0 2]' H='[1 0]' >blind.vs
    fails 1 "eigenvalue 2 of A is unobservable" vs-care --filter blind.vs
}

@test "10,000 digits" {
    vs-pack A=0 B=1 Q=2 R=1 | vs-care --digits 10000 >root.vs
    agree root.vs 60 P=$ROOT2
    # Given that P as its B, the gain is P² = 2.
    vs-pack B="$(value P 1 1 10003 <root.vs)" | cat root.vs - | vs-gain >square.vs
    agree square.vs 10000 K=2
}

@test "stabilizable but not controllable, with a singular P" {
    vs-pack A='[1 0; 0 -1]' B='[1; 0]' Q='[0 0; 0 0]' R=1 | vs-care >out.vs
    agree out.vs 32 P='[2 0; 0 0]'
}

@test "a P far below its data is not taken for zero" {
    for exponent in 30 300 30000; do
        vs-pack A=-1e$exponent B=1 Q=1e-$exponent R=1 | vs-care >out.vs
        agree out.vs 32 P=5e-$((2 * exponent + 1))
    done
    vs-pack A=-1e90000000 B=1 Q=1e-90000000 R=1 >extreme.vs
    fails 2 "exponent past the limit" vs-care extreme.vs
}

@test "poles close to the axis are an answer" {
    # With Q = diag(0, q²), P = qI, and the poles have the real part -q/2.
    for exponent in 8 16 25 40 100; do
        vs-pack A='[0 1; -1 0]' B='[0; 1]' Q="[0 0; 0 1e-$((2 * exponent))]" R=1 >plant.vs
        vs-care plant.vs | vs-gain | vs-eig >out.vs
        agree out.vs 32 P="[1e-$exponent 0; 0 1e-$exponent]"
        near "$(value poles_closed <out.vs)" -5e-$((exponent + 1)) 1e-12
    done
    vs-pack A='[0 1; -1 0]' B='[0; 1]' Q='[1e-50 0; 0 1e-50]' R=1 | vs-care >out.vs
    agree out.vs 32 P="[${ROOT2}e-25 5e-51; 5e-51 ${ROOT2}e-25]"
}

@test "each failure gives its true reason" {
    vs-pack A='[1 0; 0 2.5]' B='[1; 0]' Q='[1 0; 0 1]' R=1 >stuck.vs
    fails 1 "not stabilizable: the eigenvalue 2.5 " vs-care stuck.vs
    vs-pack A='[1 1e90 1; -1e-90 -1 2; 0 0 3]' B='[0; 0; 0]' Q='[1 0 0; 0 1 0; 0 0 1]' R=1 >chain.vs
    fails 1 "not stabilizable: the eigenvalue 3 " vs-care chain.vs
    vs-pack A='[1 1e90 1; -1e-90 -1 2; 0 0 -3]' | fails 1 "not stabilizable: the eigenvalue 0 " vs-care chain.vs -
    vs-model --pairs 31 >aliased.vs
    fails 1 "not stabilizable: the eigenvalue 15.5 " vs-care aliased.vs
    vs-pack A='[0 1; -1 0]' B='[0; 1]' Q='[0 0; 0 0]' R=1 >unseen.vs
    fails 1 "1i on the imaginary axis" vs-care unseen.vs
    vs-pack A=1 B=1 Q=-5 R=1 >indefinite.vs
    fails 1 "2i on the imaginary axis" vs-care indefinite.vs
    vs-pack A='[0 1; -1 0]' B='[0; 1]' Q='[0 0; 0 1e-400]' R=1 >close.vs
    fails 1 "precision cap" vs-care --max-digits 100 close.vs
}

@test "the digits claimed are those that the input supports" {
    vs-model -N 11 --pairs 1 --unconstrained --digits 30 | vs-care --digits 36 >coarse.vs 2>notes
    grep -q "leaves only" notes
    vs-model -N 11 --pairs 1 --unconstrained --digits 90 | vs-care | vs-cmp coarse.vs - P
}

@test "the default digits of a model are enough for few actuators and sensors" {
    design -N 11 --pairs 1 --unconstrained --sensor 0.7,1 | with_estimator >default.vs
    design -N 11 --pairs 1 --unconstrained --sensor 0.7,1 --digits 150 | with_estimator |
        vs-cmp --digits 24 default.vs - P K Sigma L
}

@test "blocks are found from the numbers" {
    [[ $(vs-model --pairs 64 | vs-care | value care_blocks) == 31 ]]
    [[ $(vs-model --pairs 32 | vs-care | value care_blocks) == 16 ]]
    # A coupling far below double precision is a coupling all the same.
    vs-pack A='[-1 0; 0 -1]' B='[1 0; 0 1]' Q='[3 4e-25; 4e-25 3]' R='[1 0; 0 1]' | vs-care >out.vs
    agree out.vs 32 P='[1 1e-25; 1e-25 1]'
}

@test "a faint coupling among large blocks is not missed" {
    vs-model --digits 60 >model.vs
    # A zero in row 1 of B becomes 1e-50, so that an actuator of the other array acts on it.
    vs-show B --csv --digits 63 model.vs | awk -F, -v OFS=, 'NR == 1 { $($1 == 0 ? 1 : 2) = "1e-50" } 1' |
        vs-pack --digits 60 B=- >b.vs
    vs-care model.vs b.vs >coupled.vs
    (($(value care_blocks <coupled.vs) < 31))
}

@test "the sheet's slowest poles" {
    design --pairs 64 | vs-eig | vs-show poles_closed --csv --digits 12 | grep -x -e -0.771121565533,0
    design --pairs 32 | vs-eig | vs-show poles_closed --csv --digits 12 | grep -x -e -0.649857087685,0
    vs-model -N 1 | vs-eig >out.vs
    agree out.vs 32 poles_open='[0.5 0; 0.5 0; -0.5 0; -0.5 0]'
}

@test "neither threads nor kernels change the solution" {
    vs-model -N 15 --positions "$DATA/reference/positions-32.txt" --digits 60 >dense.vs
    vs-care --threads 1 dense.vs >one.vs
    vs-care --threads 3 dense.vs | cmp one.vs -
    VS_KERNEL=portable vs-care dense.vs | vs-cmp one.vs - P
}

@test "a column of K that P barely resolves does not fail the rest" {
    for exponent in {28..36}; do
        vs-pack A='[1 0; 0 -2]' B="[1e-$exponent; 0]" Q='[1 1; 1 1]' R=1 | vs-care | vs-gain >out.vs
        near "$(value K <out.vs)" "2e$exponent" 1e-14
    done
}

# claimed NAME FILE: the digits that a block claims.
claimed() {
    awk -v name="$1" '$2 == "digits:" { d = $3 } $2 == "name:" { if ($3 == name) print d; d = "" }' "$2"
}

@test "the plain pipeline keeps 32 digits of sensitive poles" {
    (vs-care "$DATA/faults/diag20.vs" | vs-gain | vs-eig) >out.vs 2>notes
    [[ ! -s notes && $(claimed poles_closed out.vs) == 32 ]]
    near "$(value poles_closed 1 <out.vs)" -1.248278893 1e-9
    near "$(value poles_closed 20 <out.vs)" -20.0279 1e-5
    vs-care --digits 120 "$DATA/faults/diag20.vs" | vs-gain | vs-eig | vs-cmp out.vs - P K poles_closed
    vs-care --digits 32 "$DATA/faults/diag20.vs" | vs-gain >short.vs
    run --separate-stderr vs-eig short.vs
    [[ $stderr == *"vs-care --digits"* ]]
}

@test "the units of an input cost nothing" {
    # G = 5, so P = (1 + sqrt(6))/5, K1 = 2P, and the pole is -sqrt(6).
    local root6=2.449489742783178098197284074705891391966 k=1.379795897113271239278913629882356556786
    for exponent in 10 40 400; do
        vs-pack A=1 B="[2 1e-$exponent]" Q=1 R="[1 0; 0 1e-$((2 * exponent))]" >plant.vs
        for digits in 6 32; do
            (vs-care --digits $digits plant.vs | vs-gain | vs-eig) >out.vs 2>notes
            [[ ! -s notes && $(claimed poles_closed out.vs) == "$digits" ]]
            agree out.vs $digits poles_closed="[-$root6 0]"
            vs-pack k="$(value K 1 1 35 <out.vs)" >k.vs
            agree k.vs $digits k=$k
        done
    done
}

@test "a gain that cancels in other units keeps its digits" {
    # With P = I the gain is B' + S' = [1 0]. The second state is then measured in other units.
    vs-pack A='[-1 0; 0 -1]' B='[1; 1e-100]' S='[0; -1e100]' Q='[3 0; 0 2e200]' R=1 >plant.vs
    (vs-care plant.vs | vs-gain) >out.vs 2>notes
    [[ ! -s notes && $(claimed K out.vs) == 32 ]]
    agree out.vs 32 P='[1 0; 0 1e200]' K='[1 0]'
}

@test "a result that is lost in its errors is not written as zero" {
    vs-pack A='[0 1; 0 0]' B='[1; 1]' Q='eye(2)' R=1e-30 | vs-care --digits 10 >cheap.vs
    fails 1 "no digit of K certain; ask for more with vs-care --digits" vs-gain cheap.vs
    vs-pack --digits 1 B='[1; -1]' P='[1 0.9; 0.9 1]' R=1 | fails 1 "no digit of K" vs-gain
    { vs-pack A='[-1 1e-15; 0 -1]' B='[0; 0.7]' R=1 E='[1 1; 2 3]' && vs-pack --digits 1 Q='[0 0; 0 9e-30]'; } |
        fails 1 "no digit of P" vs-care
    # The same holds beside a subsystem that is larger in its own units.
    vs-pack A='[0 1 0; 0 0 0; 0 0 1]' B='[1 0; 1 0; 0 1e-40]' Q='eye(3)' R='[1e-30 0; 0 1e-80]' |
        vs-care --digits 10 | fails 1 "no digit of K" vs-gain
    vs-pack --digits 6 A='[-1 0; 0 -1e-9]' B='[1; 0]' Q='[-0.999999 0; 0 1]' R=1 |
        fails 1 "no digit of P" vs-care
}

@test "rounding does not put the solution of a cheap control in doubt" {
    local plant=(A='[-1 0; 0 -2]' B='[1; 1]' Q='eye(2)' R=1e-6)
    vs-pack --digits 6 "${plant[@]}" | vs-care >rounded.vs 2>notes
    below "$(value care_data_error <rounded.vs)" 1e-3
    vs-pack "${plant[@]}" | vs-care | vs-cmp rounded.vs - P
    # P does not show the first state here, but within the rounding it may grow.
    vs-pack --digits 6 A='[-1e-9 1; 0 -1]' B='[0; 1]' Q='[0 0; 0 1]' R=1 | fails 1 "leaves open" vs-care
}

@test "a solution or a gain that is zero is an answer" {
    vs-pack A=-1 B=1 Q=2 R=1 S=-1 | vs-care | vs-gain >out.vs 2>notes
    agree out.vs 32 P=1 K=0
    grep -q "K cannot be told from zero" notes
    # The input can cancel the cost (x + u)² and leave the loop stable.
    vs-pack --digits 20 A=-1 B=1 Q=1 R=1 S=1 | vs-care >out.vs 2>notes
    [[ $(value P <out.vs) == 0 ]]
}

@test "rounded input claims what its rounding leaves" {
    # P = -1 + sqrt(1 + Q), and Q is known to 5e-8, which moves P by 2.5e-5.
    (vs-pack --digits 8 Q=-0.999999 && vs-pack A=-1 B=1 R=1) | vs-care >out.vs
    [[ $(claimed P out.vs) == 5 ]]
    near "$(value care_data_error <out.vs)" 2.5e-5 0.1
    # The digits of B are relative to its row, so its second entry is only known to 5e-15.
    vs-pack --digits 15 A=1 B='[1 1e-20]' Q=1 R='[1 0; 0 1e-40]' >coarse.vs
    fails 1 "leaves no digit of P certain; give the input more digits" vs-care coarse.vs
    vs-pack --digits 40 A=1 B='[1 1e-20]' Q=1 R='[1 0; 0 1e-40]' | vs-care >out.vs 2>notes
    agree out.vs 19 P=1.36602540378443864676
}

@test "a stable A with an eigenvalue of -1e-75 is stabilizable" {
    vs-care --digits 16 "$DATA/faults/chain-26-1000.vs" >out.vs
    below "$(value care_error <out.vs)" 1e-16
}

@test "two copies of a barely controllable oscillator are off the axis" {
    [[ -z ${SANITIZED:-} ]] || skip "too slow under the sanitizers"
    vs-care --digits 16 "$DATA/faults/axis-10-2.vs" >out.vs
    [[ $(value care_blocks <out.vs) == 2 && $(value P 1 1 <out.vs) == "$(value P 13 13 <out.vs)" ]]
}

# integrators N [OPTION...]: a chain with the weight on its far end, whose poles are Butterworth's.
integrators() {
    awk -v n="$1" 'BEGIN {
        for (i = 1; i <= n; i++) {
            for (j = 1; j <= n; j++) printf "%d%s", j == i + 1, j < n ? " " : "\n" >"a.txt"
            print (i == n) >"b.txt"
            printf "%d ", i == 1 >"c.txt"
        }
    }'
    vs-pack "${@:2}" A=a.txt B=b.txt C=c.txt R=1
}

@test "a long chain of integrators has a huge P" {
    integrators 50 | vs-care --output-weight | vs-gain >out.vs
    # The coefficients of the Butterworth polynomial are products of cos((k - 1)g)/sin(kg).
    agree out.vs 13 K="[$(awk 'BEGIN {
        g = atan2(1, 0) / 50
        for (c = k = 1; k <= 50; k++) { printf "%.17g ", c; c *= cos((k - 1) * g) / sin(k * g) }
    }')]"
    # Rounded input is solved without the exchange of states and costates.
    integrators 30 | vs-care --output-weight >exact.vs
    integrators 30 --digits 80 | vs-care --output-weight | vs-cmp --digits 32 exact.vs - P
}

@test "a mass matrix, in SciPy's convention" {
    # These are the states of the double integrator, so E'PE and K are its P and K.
    vs-pack E='[0 2; 1 0]' A='[0 0; 0 1]' B='[2; 0]' Q='[1 0; 0 2]' R=1 >plant.vs
    vs-care plant.vs | vs-gain >out.vs
    agree out.vs 32 P='[0.5 0.5; 0.5 2]' K='[1 2]'
    vs-pack E='[1 2; 2 4]' | fails 2 "E is singular" vs-care plant.vs -
    # A alone is stable, but the pencil has the uncontrollable eigenvalue 1/2.
    vs-pack E='[1 0; 0 -2]' A='[-1 0; 0 -1]' B='[1; 0]' |
        fails 1 "not stabilizable: the eigenvalue 0.5 of the pencil" vs-care plant.vs -
}

@test "outputs carry the weight, and G the noise" {
    vs-pack A='[0 1; 0 0]' B='[0; 1]' C='[2 0]' R=1 >plant.vs
    vs-care --output-weight plant.vs | vs-gain >out.vs
    agree out.vs 32 P='[4 2; 2 2]' K='[2 2]'
    vs-pack Q=16 | vs-care --output-weight plant.vs - | vs-gain >out.vs
    agree out.vs 32 K='[8 4]'
    vs-pack G='[0; 2]' W=4 | cat plant.vs - | with_estimator >out.vs
    agree out.vs 32 Sigma='[1 2; 2 8]' L='[2; 4]'
    vs-pack Q='[1 0; 0 1]' | fails 2 "to match the rows of C" vs-care --output-weight plant.vs -
    fails 2 "does not go with --filter" vs-care --output-weight --filter plant.vs
}

@test "complex designs are those of SciPy" {
    system_python "$BATS_TEST_DIRNAME/complex_designs.py"
}

@test "a complex problem has its closed form, and its own reasons" {
    complex() {
        printf '# name: %s\n# type: complex scalar\n%s\n\n\n' "$@"
    }
    complex A '(1,2)' B '(0,1)' | cat - <(vs-pack Q=3 R=1) >plant.vs
    vs-care plant.vs | vs-gain >out.vs
    agree out.vs 32 P=3
    complex K '(0,-3)' | vs-cmp --digits 32 out.vs - K
    fails 2 'Q is not Hermitian: Q(1,1)' vs-care plant.vs <(complex Q '(1,1)')
    fails 1 'i (or its conjugate) of A is uncontrollable' vs-care plant.vs <(vs-pack B=0)
}

@test "bad problems" {
    vs-pack A=1 Q=1 >part.vs
    fails 2 "no block B" vs-care part.vs
    fails 2 "no block P" vs-gain <(integrator)
    fails 2 "to match A" vs-care <(integrator; vs-pack B='[1; 2; 3]')
    fails 2 "square" vs-eig <(vs-pack A='[1 2]')
    fails 2 "R is singular" vs-care <(integrator; vs-pack R=0)
    fails 2 "Q is not symmetric" vs-care <(integrator; vs-pack Q='[1 1; 0 1]')
}
