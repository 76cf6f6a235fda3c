# shellcheck disable=SC2154 # bats sets output and stderr
load helpers

two_runs() {
    design -N 2 >design.vs
    vs-simulate --linear --amplitude 0.1 --samples 2 design.vs | vs-energy >a.vs
    vs-simulate --linear --time 5 --samples 4 design.vs | vs-energy >b.vs
}

@test "end counts from the last row or column" {
    vs-pack M='[1 2; 3 4; 5 6]' >m.vs
    [[ $(vs-show M m.vs --csv --rows end) == 5,6 ]]
    [[ $(vs-show M m.vs --csv --rows end-1:end --columns end) == $'4\n6' ]]
    [[ $(vs-show M m.vs --csv --rows 2:end-1) == 3,4 && $(vs-show M m.vs --csv --rows 2-2) == 3,4 ]]
    [[ $(vs-show M m.vs --csv --rows end-9: --columns :1) == $'1\n3\n5' ]]
    fails 2 outside vs-show M m.vs --rows end-3
    fails 2 outside vs-show M m.vs --rows 4:end
    for range in end:end-1 0 endless 3:2 ''; do
        fails 2 "not a range" vs-show M m.vs --rows "$range"
    done
}

@test "the history and the settings of a run" {
    two_runs
    [[ $(vs-show --history design.vs) == $'vs-model -N 2\nvs-care\nvs-gain' ]]
    vs-show --settings a.vs | tr -s ' ' >settings
    grep -qx ' amplitude 0.1' settings
    grep -qx ' time 10 (default)' settings
    grep -qx ' pairs 6 (default)' settings
    vs-show --settings "$DATA/stream-1.vs" | grep '^cost '
}

@test "--each gives a row for each file" {
    two_runs
    run -0 vs-show --each --csv amplitude outcome energy --columns 1 a.vs b.vs design.vs
    [[ $output == $'file,amplitude,outcome,energy.t\na.vs,0.1,finished,10\nb.vs,0.2,finished,5\ndesign.vs,,,' ]]
    run -0 vs-show --each a.vs b.vs
    [[ ${#lines[@]} == 3 && ${lines[0]} == *t_end*amplitude* && ${lines[0]} != *cost* ]]
    fails 2 "no block nothing" vs-show --each nothing a.vs b.vs
}

@test "--each lines up matrices of different shapes, and keeps file names as text" {
    vs-pack K='[1 -2]' >=a.vs
    vs-pack K='[3; 4]' >b.vs
    [[ $(vs-show --each --csv K =a.vs b.vs) == $'file,"K(1,1)","K(1,2)","K(2,1)"\n"\'=a.vs",1,-2,\nb.vs,3,,4' ]]
}

@test "without --each the last file wins, with a note" {
    vs-pack K=1 >a.vs
    vs-pack K=2 L=3 >b.vs
    run -0 --separate-stderr vs-show K a.vs b.vs
    [[ $output == 2 && $stderr == *--each* ]]
    run -0 --separate-stderr vs-show L a.vs b.vs
    [[ -z $stderr ]]
}

@test "no more digits are shown than a block claims, unless they are asked for" {
    printf '%s\n' '# digits: 2' '# labels: t y' '# name: T' '# type: matrix' '# rows: 1' '# columns: 2' \
        '1.0004 1.23456789' '# digits: 1' '# name: s' '# type: scalar' 0.345678 >few.vs
    [[ $(vs-show T --csv few.vs) == $'t,y\n1.0004,1.2' && $(vs-show s few.vs) == 0.3 ]]
    [[ $(vs-show few.vs) == *' 0.3' && $(vs-show --each s T --csv few.vs) == *,0.3,1.0004,1.2 ]]
    [[ $(vs-show s --digits 4 few.vs) == 0.3457 ]]
}

@test "digits that are an estimate are shown as one" {
    vs-pack --digits 4 M='[1 2]' s=3 >proved.vs
    sed 's/^# digits/# accuracy: estimated\n&/' proved.vs >estimated.vs
    [[ $(vs-show estimated.vs) == *'1 x 2,estimated, 4 digits'*'3  (estimated)' ]]
    [[ $(vs-show estimated.vs | awk '$1 == "M" { print $5, $(NF - 1) }') == '4 4' ]]
    for each in '' --each; do
        run -0 vs-show $each M estimated.vs
        [[ $output != *' estimated'* ]]
        script -qec "vs-show $each M estimated.vs" /dev/null | grep 'M, 4 digits, is estimated'
        [[ $(script -qec "vs-show $each M proved.vs" /dev/null) != *estimated* ]]
    done
}
