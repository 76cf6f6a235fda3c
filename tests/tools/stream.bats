# The format, and the frame that all tools share.
# shellcheck disable=SC2154 # bats sets status and stderr
load helpers

FILTERS=(vs-rank vs-care vs-gain vs-eig vs-simulate vs-energy)

octave() {
    octave-cli --no-init-file --no-history --quiet --eval "$1"
}

whole_run() {
    design -N 3 | vs-rank | vs-eig | vs-simulate --samples 4 | vs-energy --spectrum --shape
}

@test "blocks are passed on digit for digit, with a history" {
    printf '# name: mine\n# type: matrix\n# rows: 1\n# columns: 2\n 0.10000 +1E5\n' >mine.txt
    vs-model -N 1 | vs-care - mine.txt | vs-gain --digits 9 >out.vs
    grep -qx ' 0.10000 +1E5' out.vs
    [[ $(grep '^# history' out.vs | cut -d ' ' -f 3-) == $'vs-model -N 1\nvs-care - mine.txt\nvs-gain --digits 9' ]]
}

@test "the later block of a name wins" {
    { vs-pack A=0 B=1 Q=1 R=1 | vs-care; vs-pack Q=9; } | vs-care >out.vs
    agree out.vs 32 P=3
    [[ $(grep -c '^# name: P$' out.vs) == 1 ]]
}

@test "a saved stream of format 1 opens whole" {
    local saved=$DATA/stream-1.vs
    vs-energy "$saved" | vs-cmp "$saved" -
    vs-care "$saved" | vs-gain | vs-cmp "$saved" - P K
    [[ $(vs-show "$saved" | wc -l) == $(grep -c '^# name: ' "$saved") ]]
}

@test "Windows line ends, a byte-order mark and the locale change nothing" {
    vs-model -N 2 >model.vs
    vs-care <model.vs >plain.vs
    { printf '\xef\xbb\xbf'; sed 's/$/\r/' model.vs; } | LC_ALL=de_DE.UTF-8 vs-care | vs-cmp plain.vs -
}

@test "Octave loads a stream, and finds that P solves its equation" {
    whole_run >run.vs
    octave 'load run.vs; assert(norm(full(A.'"'"'*P + P*A - P*B*K + Q)) < 1e-11);
            assert(outcome, "finished"); assert(size(energy), [5 3]); assert(t(end), 10)'
}

@test "the tools read what Octave saves" {
    octave 'A = sparse([0 1; 0 0]); B = [false; true]; Q = diag([1 2]); R = int32(1); steps = 1:2:7;
            whole = uint8([1 2; 3 4]); narrow = single([0.5 2]); swap = eye(2)(:, [2 1]); yes = true;
            mask = sparse([true false]); other = {1, "a", struct("z", 1i)}; save -text plant.txt'
    vs-care plant.txt >out.vs
    agree out.vs 32 P='[2 1; 1 2]' steps='[1 3 5 7]' whole='[1 2; 3 4]' narrow='[0.5 2]' \
        swap='[0 1; 1 0]' yes=1 mask='[1 0]'
    octave 'load out.vs; assert(other{3}.z, 1i)'
}

@test "Octave and gnuplot find every block by its name, empty and zero ones too" {
    { vs-pack Z='zeros(9)' wide='[1e-400 1e400]'; vs-model -N 2 --sensors 3; } |
        vs-rank --authority | vs-dare --period 0.1 | vs-gain | vs-eig |
        vs-simulate --amplitude 0.001 --time 0.2 --samples 2 |
        vs-energy --spectrum --shape --intensities --geometry --flow --kernel >run.vs
    awk '/^# name: / { names[++count] = $3 } /^[^#]/ { rows[count]++ }
         END { for (k = 1; k <= count; k++) print names[k], rows[k] + 0 }' run.vs >expected
    grep -qx 'uncontrollable 0' expected
    while read -r name _; do
        echo "undefine STATS_*; stats 'run.vs' index 'name: $name' using 0 nooutput"
        echo "print sprintf('$name %d', exists('STATS_records') ? STATS_records : 0)"
    done <expected >count.gp
    # An interactive gnuplot goes on after it has complained of an empty block.
    gnuplot -e "set print 'found'" - <count.gp >/dev/null 2>&1 || true
    diff expected found
    octave 'run = load("run.vs"); printf("%s\n", fieldnames(run){:});
            assert(full(run.Z), zeros(9))' | sort | diff - <(cut -d ' ' -f 1 expected | sort)
}

@test "empty, truncated and missing input" {
    whole_run >run.vs
    head -n -1 run.vs >no-end.vs
    head -c 3000 run.vs >half.vs
    for tool in "${FILTERS[@]}" vs-show; do
        fails 2 "empty" "$tool" </dev/null
        fails 2 "truncated" "$tool" no-end.vs
        fails 2 "truncated" "$tool" half.vs
        fails 2 "truncated" "$tool" <(cat no-end.vs run.vs)
        fails 2 "absent.vs" "$tool" absent.vs
    done
}

@test "a full disk" {
    whole_run >run.vs
    for tool in "${FILTERS[@]}" vs-show; do
        fails 2 "No space left" bash -c "$tool run.vs >/dev/full"
    done
    fails 2 "No space left" bash -c "vs-model >/dev/full"
}

@test "one failure fails the rest of the pipe" {
    fails 2 "not stabilizable" bash -c 'vs-model -N 3 --pairs 3 | vs-care | vs-gain | vs-simulate'
}

@test "wrong usage" {
    for tool in "${FILTERS[@]}" vs-{model,show,cmp,pack,plot}; do
        fails 2 "$tool: unknown option" "$tool" --nonsense
        fails 2 "threads" "$tool" --threads 0
        "$tool" --help | grep "^usage: $tool"
        "$tool" --version | grep "^$tool [0-9]"
    done
    fails 2 "modes" vs-model -N 0
    fails 2 "modes" vs-model -N 3x
    fails 2 "pairs" vs-model --pairs
    fails 2 "distance" vs-model --distance -1
    fails 2 "cost" vs-model --cost nan
    fails 2 "source" vs-model --actuator sink
    fails 2 "sensor" vs-model --sensor 1
    fails 2 "time" vs-simulate --time -1
    VS_THREADS=many fails 2 "VS_THREADS" vs-model
    VS_KERNEL=mmx fails 2 "VS_KERNEL" vs-model
}

@test "input past a limit" {
    fails 2 "65535" vs-model -N 65536
    fails 2 "100000" vs-model --digits 100001
    fails 2 "100000" vs-show < <(printf '# digits: 100001\n# name: A\n# type: scalar\n1\n')
    fails 2 "999999" vs-simulate --samples 1000000
    fails 2 "exponent" vs-care < <(printf '# name: A\n# type: scalar\n1e100000001\n')
    fails 2 "200000" vs-care < <(printf '# name: A\n# type: scalar\n1%0200001d\n' 0)
    fails 2 "1000000" vs-care < <(printf '# name: A\n# type: matrix\n# rows: 1000001\n# columns: 1\n')
}

@test "what memory cannot hold is refused beforehand" {
    needs_ulimit
    printf '# name: A\n# type: matrix\n# rows: 999999\n# columns: 999999\n1 2\n' >claim.vs
    design -N 255 --basis modal >large.vs
    ulimit -v 1000000
    fails 2 "A" vs-care claim.vs
    fails 2 "memory" vs-model -N 20000
    fails 2 "memory" vs-simulate --samples 999999 large.vs
}

@test "a file's name cannot forge a line of the history" {
    local name=$'a\n# end\n`b`\'.vs'
    vs-model -N 1 >"$name"
    vs-care "$name" >out.vs
    [[ $(grep -c '^# end' out.vs) == 1 ]]
    eval "$(sed -n 's/^# history: \(vs-care.*\)/\1/p' out.vs)" | cmp out.vs -
}

@test "at a terminal, a summary stands for the stream" {
    script -qec 'vs-model -N 1 | vs-care' /dev/null >screen
    grep -q care_error screen
    run -1 grep '# name' screen
    run -2 script -qec vs-care /dev/null
    [[ $output == *usage:* ]]
}

@test "vs-show cuts out ranges" {
    vs-pack M='[1 2 3; 4 5.55555555 6; 7 8 9]' >m.vs
    [[ $(vs-show M --rows 2: --columns :2 --digits 3 --csv m.vs) == $'4,5.56\n7,8' ]]
    fails 2 "no block N" vs-show N m.vs
}

@test "a missing or misshapen block is met with the way to mend it" {
    vs-model -N 1 >model.vs
    fails 2 'vs-care | vs-gain makes one' vs-simulate model.vs
    fails 2 '; vs-gain makes one' vs-simulate <(vs-care model.vs)
    fails 2 'leave out --filter' vs-gain --filter <(vs-care model.vs)
    fails 2 'did you mean B?' vs-show b model.vs
    fails 2 'its transpose would fit' vs-care <(vs-pack A='eye(2)' B='[0 1]' Q='eye(2)' R=1)
    fails 2 'vs-care --output-weight' vs-pack Q="C'*C"
}

@test "a binary file in place of a stream is named for what it is" {
    vs-pack A=1 >a.vs
    vs-show A -o a.mat a.vs
    vs-show A -o a.npy a.vs
    fails 2 'this is a MAT file' vs-eig a.mat
    fails 2 'this is a NumPy file' vs-eig a.npy
}
