#!/usr/bin/env bash
# Four shards on a real Slurm, one of them killed and resubmitted, must merge to the same files as one local run.
#
#     apt-get install --no-install-recommends slurm-wlm munge iproute2
#     validation/slurm.sh target/release/resomatch [FLAGS OF run]
#
# It needs root and Pythia. The cluster is one node with its own configuration and key in a temporary folder. It lives in
# a network namespace that has only loopback, and is stopped at the end.
set -euo pipefail

if [ -z "${IS_ISOLATED:-}" ]; then
  IS_ISOLATED=1 exec unshare --net --uts "$0" "$@"
fi
hostname localhost
ip link set lo up
# Slurm looks names up only if the machine has an address besides 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

program=$(realpath "$1")
shift
flags=(--events 16000 --part-events 2000 --seed 7 "$@")
work=$(mktemp -d)
chmod 755 "$work"
daemons=()

fail() {
  echo "FAILED: $1" >&2
  tail -n 8 "$work"/*.log "$work"/*/logs/* >&2 || true
  exit 1
}

# Gives up after twenty minutes.
await() {
  local deadline=$((SECONDS + 1200))
  until "$@"; do
    [ "$SECONDS" -lt "$deadline" ] || fail "waited in vain for: $*"
    sleep 0.3
  done
}

is_idle() { [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; }
is_gone() { local jobs; jobs=$(squeue --noheader --array --format=%i) && ! grep -q "$1" <<<"$jobs"; }

stop() {
  if [ "${#daemons[@]}" -gt 0 ]; then
    scancel --me 2>/dev/null || true
    for _ in $(seq 20); do is_gone . 2>/dev/null && break; sleep 0.5; done
    kill "${daemons[@]}" 2>/dev/null || true
    wait
  fi
  rm -rf "$work"
}
trap stop EXIT

export SLURM_CONF="$work/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=validation
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
END
mkdir "$work/state" "$work/spool"
mungekey --create --keyfile="$work/munge.key"
munged --foreground --socket="$work/munge.socket" --key-file="$work/munge.key" --pid-file="$work/munge.pid" \
  --seed-file="$work/munge.seed" >"$work/munged.log" 2>&1 &
daemons+=($!)
await test -S "$work/munge.socket"
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost >"$work/slurmd.log" 2>&1 &
daemons+=($!)
is_up() { kill -0 "${daemons[@]}" || fail "a daemon has stopped"; is_idle; }
await is_up
sinfo --version

folder="$work/it's a \"run\" \$(false) 100%a"
submit() { "$program" submit "${flags[@]}" --shards 4 --out "$folder" --sbatch=--time=30 | tee "$work/said"; }
says() { grep -qx -- "$1" "$work/said" || fail "submit did not say: $1"; }

submit
array=$(sed -n 's/^shards 1-4: submitted as job //p' "$work/said")
submit
says "shards 1-4: in the queue already"
! grep -q submitted "$work/said" || fail "a job was submitted twice"

# Shard 2 has parts 1 and 5. It is killed in the second of them.
await test -e "$folder/parts/00005.json.gz.partial"
scancel --full --signal=KILL "${array}_2"
await is_gone .
[ ! -e "$folder/parts/00005.json.gz" ] || fail "the kill came too late"
[ ! -e "$folder/summary.json" ] || fail "an incomplete run has results"
grep "lacks 1 of its 8 parts" "$folder/logs/merge.log" || fail "the merge did not say what is missing"

kept=$(stat --format=%i,%y "$folder/parts/00001.json.gz" "$folder/warm-up.json.gz")
submit
says "shards 1,3-4: done"
says "shards 2: submitted as job [0-9]*"
await is_gone .
[ "$kept" = "$(stat --format=%i,%y "$folder/parts/00001.json.gz" "$folder/warm-up.json.gz")" ] || fail "work was redone"
submit
says "The results are in .*"

"$program" run "${flags[@]}" --out "$work/local"
diff --recursive --brief --exclude=logs --exclude=locks --exclude=figures "$folder" "$work/local" || fail "the runs differ"
echo "passed: $(find "$work/local" -type f -size +0 -not -path '*/figures/*' | wc -l) files are the same, byte for byte"
