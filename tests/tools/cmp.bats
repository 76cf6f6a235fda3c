# shellcheck disable=SC2154 # bats sets status and output
load helpers

# compares NAME FIRST SECOND STATUS VERDICT [OPTION...]
compares() {
    vs-pack "$1=$2" >first
    vs-pack "$1=$3" >second
    says "$4" "$1 $5" first second "${@:6}"
}

# says STATUS START ARGUMENT...: the output starts so, once its runs of blanks are squeezed.
says() {
    run --separate-stderr vs-cmp "${@:3}"
    echo "status $status: $output"
    [[ $status == "$1" && $(tr -s ' ' <<<"$output") == "$2"* ]]
}

# sparse LAST: a matrix of the largest size, with two entries.
sparse() {
    printf '%s\n' '%%MatrixMarket matrix coordinate real general' '1000000 1000000 2' '1 1 1' \
        "1000000 999999 $1" | vs-pack A=-
}

@test "exact blocks must be equal in value, however they are written" {
    compares A '[0.5 100 0]' '[5e-1 1.000e2 -0.0]' 0 equal
    compares A 1 1.0000000000000000000000000000000000000000000000000000000000001 1 '61 digits'
    compares A 1 -1 1 '0 digits'
}

@test "--digits sets the demand" {
    compares A 1.2345 1.2346 0 '4 digits' --digits 4
    compares A '[1 1.2345]' '[1 1.2346]' 1 '4 digits, not 5: differs most at (1,2)' --digits 5
    compares A 1.2345e-400 1.2346e-400 1 '4 digits' --digits 5
}

@test "the default is the fewest digits claimed" {
    vs-pack --digits 4 A=1.2345 >four
    vs-pack --digits 9 A=1.2346 >nine
    vs-pack A=1.2345 >exact
    says 0 'A 4 digits' four nine
    says 1 'A 4 digits, not 9' exact nine
}

@test "differences are measured on the local scale, or the one asked for" {
    local first='[1 0; 1e-20 1e-10]' second='[1 0; 1.001e-20 1e-10]'
    compares B "$first" "$second" 1 '13 digits'
    compares K "$first" "$second" 1 '23 digits'
    compares P "$first" "$second" 1 '18 digits'
    compares B "$first" "$second" 1 '23 digits' --scale largest
    compares B "$first" "$second" 1 '3 digits' --scale entry
}

@test "where the local scale is zero, the largest entry stands in" {
    compares P '[1 0; 0 0]' '[1 1e-40; 1e-40 1e-50]' 0 '40 digits' --digits 40
    compares B '[1; 0]' '[1; 1e-40]' 1 '0 digits' --digits 3 --scale entry
    compares B 0 1e-40 1 '0 digits' --digits 3
}

@test "large sparse blocks" {
    sparse 1 >first
    sparse 1.001 | says 1 'A 3 digits, not equal: differs most at (1000000,999999)' first -
}

@test "shapes, strings and what is not finite" {
    compares A '[1 2]' '[1; 2]' 1 'differs in shape: 1 x 2 and 2 x 1'
    for word in yes not; do
        printf '# name: s\n# type: string\n# elements: 1\n# length: 3\n%s\n' $word >$word
    done
    says 0 's equal' yes yes
    says 1 's differs' yes not
    for word in NaN Inf -Inf 1; do
        printf '# name: x\n# type: scalar\n%s\n' $word >"is$word"
    done
    says 0 'x equal' isNaN isNaN
    says 1 'x 0 digits' isInf is-Inf
    says 1 'x 0 digits' isNaN is1 --digits 1
}

@test "a block in one file is a difference, but a diagnostic is none unless named" {
    vs-pack P=1 care_error=1e-40 >first
    vs-pack P=1 care_error=3e-70 care_residual=0 >second
    vs-pack P=1 K=2 >third
    says 0 'P equal' first second
    says 1 'care_error 0 digits' first second care_error
    says 1 'P equal' first third
    [[ $output == *'K '*'only in the second file'* ]]
    says 0 'P equal' first third P
    fails 2 'first: no block K' vs-cmp first third K
}

@test "bad input and wrong usage" {
    vs-pack A=1 >whole
    head -n -1 whole >short
    fails 2 truncated vs-cmp whole short
    fails 2 'cannot open' vs-cmp whole missing
    fails 2 'two files' vs-cmp whole
    fails 2 'standard input' vs-cmp - - <whole
}

@test "a column of times, frequencies or places sets no scale for the others" {
    for scale in local largest; do
        for name in energy spectrum intensities geometry response growth frequency kernel; do
            run -1 vs-cmp --digits 6 --scale $scale <(vs-pack "$name=[10 1e-7]") <(vs-pack "$name=[10 -1e-7]")
            run -1 vs-cmp --digits 6 --scale $scale <(vs-pack "$name=[1e-7 10]") <(vs-pack "$name=[2e-7 10]")
        done
        run -1 vs-cmp --digits 6 --scale $scale <(vs-pack flow='[1 2 3 1e-7 0]') <(vs-pack flow='[1 2 3 2e-7 0]')
        run -1 vs-cmp --digits 6 --scale $scale <(vs-pack authority='[1 2 1e-7]') <(vs-pack authority='[1 2 0]')
    done
    run -1 vs-cmp --digits 6 <(vs-pack shape='[1 3 3 1e-7]') <(vs-pack shape='[1 3 3 2e-7]')
    vs-cmp --digits 6 <(vs-pack intensities='[10 1 1e-7]') <(vs-pack intensities='[10 1 -1e-7]')
}

@test "the labels of any other table tell which columns those are" {
    printf '# labels: omega gain\n# name: mine\n# type: matrix\n# rows: 1\n# columns: 2\n10 1e-7\n' >mine.txt
    run -1 vs-cmp --digits 6 mine.txt <(vs-pack mine='[10 2e-7]')
}

@test "two good results agree, however they were reached" {
    design -N 2 --sensors 4 | with_estimator >first.vs
    vs-model -N 2 --sensors 4 --digits 50 | vs-care | vs-gain | with_estimator >second.vs
    vs-simulate --amplitude 0.01 --time 1 first.vs | vs-energy >first
    vs-simulate --amplitude 0.01 --time 1 --digits 9 --arith mpfr second.vs | vs-energy >second
    run -0 vs-cmp --digits 5 --scale largest first second
    run -1 vs-cmp first second steps
}
