# Stale blocks, blocks that are not used, and a stream left waiting on standard input.
# shellcheck disable=SC2154,SC2016 # bats sets status and stderr; commands are quoted for bash -c
load helpers

plant() {
    vs-pack A='[0 1; 0 0]' B='[0; 1]' Q='[1 0; 0 2]' R=1
}

solved() {
    plant | vs-care | vs-gain | vs-eig >solved.vs
}

# warns TEXT COMMAND: the pipeline says TEXT and succeeds, but fails with status 2 when strict.
warns() {
    run --separate-stderr bash -c "$2" </dev/null
    echo "status $status: $stderr"
    [[ $status == 0 && $stderr == *"$1"* ]] || return
    VS_STRICT=1 fails 2 "$1" bash -c "$2" </dev/null
}

silent() {
    VS_STRICT=1 run --separate-stderr bash -c "$1" </dev/null
    echo "status $status: $stderr"
    [[ $status == 0 && -z $stderr ]]
}

# stale_blocks < STREAM: the names that vs-show marks, on one line.
stale_blocks() {
    vs-show 2>/dev/null | awk '/\(stale\)$/ && !/^care_/ { print $1 }' | xargs
}

@test "a tool that uses or shows a stale block names the tools to rerun" {
    solved
    vs-pack R=100 | cat solved.vs - >changed.vs
    warns "P is stale: R has changed since it was computed; rerun vs-care" "vs-gain changed.vs"
    warns "K is stale: R has changed since P was computed; rerun vs-care, then vs-gain" "vs-eig changed.vs"
    for viewer in "vs-show poles_closed" "vs-plot poles_closed" "vs-cmp solved.vs - poles_closed <"; do
        warns "rerun vs-care, then vs-gain, then vs-eig" "$viewer changed.vs"
    done
    fails 2 "stale" vs-gain --strict changed.vs
    [[ $(stale_blocks <changed.vs) == "P K poles_closed" ]]
    [[ $(vs-care changed.vs | vs-gain | stale_blocks) == poles_closed ]]
    silent "vs-show poles_open changed.vs"
}

@test "a trajectory is stale beside a new gain, and a new one is not" {
    design -N 3 | vs-simulate --time 1 --samples 2 | vs-energy >run.vs
    vs-model -N 3 --cost 100 | vs-care run.vs - | vs-gain >redesigned.vs
    warns "X is stale: K has changed since it was computed; rerun vs-simulate" "vs-energy redesigned.vs"
    [[ $(vs-energy redesigned.vs 2>&1 >/dev/null | wc -l) == 1 ]]
    silent "vs-simulate --linear --samples 2 redesigned.vs | vs-energy | vs-show"
}

@test "an optional block that arrives later makes the result stale" {
    solved
    warns "S has been added" "vs-pack S='[0.1; 0]' | vs-gain solved.vs -"
}

@test "only true sources count" {
    design -N 1 --sensors 2 | with_estimator | vs-eig --filter >design.vs
    [[ -z $(vs-pack x0='[1 0 0 0]' mine=3 | cat design.vs - | stale_blocks) ]]
    [[ $(vs-show K --csv --digits 3 design.vs | vs-pack K=- | cat design.vs - | stale_blocks) == poles_closed ]]
    silent "vs-model -N 1 | vs-rank | vs-simulate --linear --open-loop | vs-energy | vs-care | vs-gain | vs-show"
}

@test "equal values are equal however they are saved, and nearly equal ones are not" {
    vs-pack A='[0 1; 0 0]' B='[0; 1]' Q='[1234.5 0; 0 0.0025]' R=100 | vs-care >solved.vs
    printf '# name: Q\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n+1.234500E3\n25e-4\n' >q.txt
    printf '# name: A\n# type: sparse matrix\n# nnz: 2\n# rows: 2\n# columns: 2\n1 1 -0\n1 2 1.\n' >a.txt
    silent "vs-pack R=0.1e3 | vs-gain solved.vs q.txt a.txt -"
    for change in R=10 R=-100 R=100.000000000000000000000000000000000000000000000000000000000000000000001 \
        A='[0 0; 1 0]' Q='[1243.5 0; 0 0.0025]'; do
        [[ $(vs-pack "$change" | cat solved.vs - | stale_blocks) == P ]]
    done
}

@test "fingerprints do not change between releases" {
    silent "vs-gain '$DATA/stream-sources.vs'"
    warns stale "vs-pack R=2 | vs-gain '$DATA/stream-sources.vs' -"
}

@test "a user's own block and a stream of the first release are never stale" {
    solved
    silent "vs-pack R=100 K='[1 2]' | vs-eig solved.vs -"
    silent "vs-energy '$DATA/stream-1.vs' | vs-show"
}

@test "a circle of sources and a malformed comment do no harm" {
    printf '# made-by: x\n# sources: %s\n# name: %s\n# type: scalar\n1\n' b=000000000001 a a=000000000001 b = c >odd.txt
    [[ $(stale_blocks <odd.txt) == "a b" ]]
}

@test "a design and a redesign are silent" {
    silent "vs-model -N 3 | vs-rank | vs-care | vs-gain | vs-eig | vs-simulate --linear | vs-energy >run.vs"
    silent "vs-model -N 3 --cost 100 | vs-care run.vs - | vs-gain | vs-eig"
    silent "vs-model -N 3 --sensors 4 | vs-care --filter | vs-gain --filter | vs-care | vs-gain"
}

@test "a block that was probably meant as input gets a warning" {
    plant >plant.vs
    warns "did you mean Q?" "vs-pack q='[5 0; 0 5]' | vs-care plant.vs -"
    warns "did you mean S?" "vs-pack s='[1; 0]' | vs-care plant.vs -"
    warns "vs-dare" "vs-pack Ts=0.1 | vs-care plant.vs -"
    warns "must be named E" "vs-pack M='[1 0; 0 2]' | vs-eig plant.vs -"
    warns "must be named S" "vs-pack N='[1; 0]' | vs-care plant.vs -"
    warns "must be named x0" "vs-model -N 1 | cat - <(vs-pack X0='[1 0 0 0]') | vs-simulate --open-loop --time 0.1"
    for name in W V; do
        warns "must be named $name" "vs-pack A=1 H=1 Q=2 R=3 | vs-care --filter"
    done
    silent "vs-pack notes=1 q='[1 0; 0 2]' H='[1 0]' | vs-care plant.vs - | vs-care --filter"
}

@test "a sample time, a feedthrough and a block named like an option are not used" {
    vs-pack A=0.5 B=1 C=1 Q=1 R=1 >plant.vs
    warns "vs-dare --period samples" "vs-pack Ts=0.1 | vs-dare plant.vs -"
    warns "Ts is not used" "vs-pack Ts=0.1 | vs-dare --period 0.2 plant.vs -"
    silent "vs-pack Ts=0.10 D=0 | vs-dare --output-weight --period 0.1 plant.vs - | vs-gain | vs-eig"
    warns "option vs-dare --period" "vs-pack period=0.1 | vs-dare plant.vs -"
    warns "option vs-care --max-digits" "vs-pack max_digits=99 | vs-care plant.vs -"
    warns "no term Du" "vs-pack D=2 | vs-care --output-weight plant.vs -"
    warns "did you mean K?" "vs-pack k=2 | vs-eig plant.vs -"
    warns "must be named S" "vs-pack N=0.5 {A,B,Q,R}='eye(4)' | vs-care"
    fails 2 "given as B and R" vs-care < <(vs-pack A=1 G=1 Q=1)
}

@test "a rerun is named with its options, and a change of timing makes the poles stale" {
    plant | vs-dare --period 0.1 | vs-gain | vs-eig >sampled.vs
    warns "rerun vs-dare --period 0.1, then vs-gain" "vs-pack R=100 | vs-eig sampled.vs -"
    [[ $(vs-care sampled.vs | stale_blocks) == "K poles_open poles_closed" ]]
    [[ $(vs-dare --period 0.2 sampled.vs | stale_blocks) == "K poles_open poles_closed" ]]
    silent "vs-care sampled.vs | vs-gain | vs-eig | vs-show"
}

@test "responses go stale with their own sources, and their near misses are reported" {
    vs-pack A=0.5 B=1 C=1 Q=1 R=1 x0=1 | vs-dare | vs-gain >design.vs
    vs-response --time 2 --growth --frequencies 1:2 --samples 2 design.vs >run.vs
    [[ $(vs-pack x0=2 | cat run.vs - | stale_blocks) == "response output" ]]
    [[ $(vs-pack C=2 | cat run.vs - | stale_blocks) == "frequency output" ]]
    warns "rerun vs-dare, then vs-gain" "vs-pack R=2 | vs-response design.vs -"
    warns "must be named x0" "vs-pack X0=2 | vs-response design.vs -"
    warns "Ts is not used" "vs-pack Ts=0.1 | vs-response design.vs -"
    warns "option vs-response --time" "vs-pack time=3 | vs-response design.vs -"
}

@test "a cost and a covariance go stale with their own sources" {
    vs-pack A=1 B=1 C=1 Q=1 R=1 | vs-care | vs-gain >design.vs
    silent "vs-lyap design.vs | vs-lyap --covariance >run.vs"
    [[ $(vs-pack W=2 | cat run.vs - | stale_blocks) == covariance ]]
    [[ $(vs-pack K=5 | cat run.vs - | stale_blocks) == "J covariance" ]]
    warns "did you mean W?" "vs-pack w=2 | vs-lyap --covariance design.vs -"
    warns "absent H" "vs-pack H=2 | vs-care --filter design.vs -"
}

@test "a failing run warns too" {
    fails 2 "did you mean Q?" vs-care < <(vs-pack A=1 B=1 q=1 R=1)
    fails 2 "did you mean R?" vs-care < <(vs-pack a=1 b=1 q=1 r=1)
    vs-pack A=1 B=0 Q=1 R=1 M=2 >plant.vs
    fails 1 "M is not used" vs-care plant.vs
    fails 2 "M is not used" vs-care --strict plant.vs
}

@test "a replaced setting of the model changes no matrix" {
    vs-model -N 1 >model.vs
    warns "vs-model --cost" "vs-pack cost=100 | vs-care model.vs -"
    warns "vs-model --distance" "vs-pack distance=2 | VS_STRICT=0 vs-rank model.vs - 2>/dev/null | vs-care"
    warns "vs-model --cost" "vs-pack cost=100 | vs-care '$DATA/stream-1.vs' -"
    warns "vs-model -N" "vs-pack N=5 | vs-care model.vs -"
    warns "vs-model --positions" "vs-pack actuators='ones(8, 2)' | vs-care model.vs -"
    silent "vs-pack cost=1.0 | vs-care model.vs -"
}

@test "a stream on standard input is reported, and left unread" {
    plant >plant.vs
    vs-pack R=2 >r.vs
    warns "standard input" "vs-pack R=2 | vs-care plant.vs"
    warns "standard input" "vs-care plant.vs <r.vs"
    warns "standard input" "{ sleep 0.2; cat r.vs; } | vs-show plant.vs"
    # A writer that has not yet made the pipe its standard output, as just after the shell starts it.
    warns "standard input" "{ exec 4>&1 >/dev/null; sleep 0.2; cat r.vs >&4; } | { sleep 0.05; exec vs-show plant.vs; }"
    warns "standard input" "vs-model -N 1 | vs-pack R=2"
    vs-pack R=2 | { vs-care plant.vs >/dev/null 2>&1 && cmp - r.vs; }
}

@test "other uses of standard input are left in peace" {
    plant >plant.vs
    silent 'printf "# name: list\n1\n2\n" | while read -r x; do vs-care plant.vs >/dev/null; echo "$x"; done'
    [[ ${#lines[@]} == 3 ]]
    silent "vs-care plant.vs | vs-cmp <(sleep 0.1; vs-care plant.vs | vs-care) -"
    silent "cat plant.vs | { vs-pack R=2; cat; } | vs-care"
    silent "vs-care /dev/stdin <plant.vs"
    mkfifo idle
    silent "timeout 20 vs-care plant.vs <>idle"
}

@test "VS_STRICT takes 0 or 1" {
    VS_STRICT=yes fails 2 "neither 0 nor 1" vs-pack A=1
    vs-pack A=1 B=1 Q=1 R=1 M=2 | VS_STRICT=0 vs-care >/dev/null
}
