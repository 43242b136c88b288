# shellcheck shell=bash
# Sourced after common.sh: a private Slurm cluster of two one-core nodes, on loopback only.

CLUSTER=$WORK/cluster
DAEMONS=()
PATH=$PATH:/usr/sbin

# await WHAT SECONDS COMMAND...: until the command succeeds.
await() {
    local what=$1 deadline=$((SECONDS + $2))
    shift 2
    until "$@"; do
        [ "$SECONDS" -lt "$deadline" ] || fail "timed out waiting for $what"
        sleep 0.1
    done
}

queue_is_empty() { [ -z "$(squeue --noheader)" ]; }
nodes_are_idle() { [ "$(sinfo --noheader --states=idle --format=%D 2>/dev/null)" = 2 ]; }

# Three ports in a row that no socket uses, below the range that the kernel hands out.
free_ports() {
    local first
    while first=$((20000 + RANDOM % 10000)); do
        grep -Eqs "$(printf ':(%04X|%04X|%04X) ' $first $((first + 1)) $((first + 2)))" \
            /proc/net/tcp /proc/net/tcp6 || break
    done
    echo "$first"
}

write_configuration() {
    local port
    port=$(free_ports)
    cat >"$SLURM_CONF" <<END
ClusterName=youden
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$CLUSTER/munge.socket,cred_expire=10
StateSaveLocation=$CLUSTER/state
SlurmdSpoolDir=$CLUSTER/%n
SlurmctldPidFile=$CLUSTER/controller.pid
SlurmdPidFile=$CLUSTER/%n.pid
SlurmctldLogFile=$CLUSTER/controller.log
SlurmdLogFile=$CLUSTER/%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
MailProg=/bin/true
ReturnToService=2
# Without these two, each link of a chain waits some seconds for the scheduler.
SchedulerParameters=batch_sched_delay=0
Epilog=/bin/true
NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 Port=$((port + 1)) CPUs=1 RealMemory=4000
NodeName=n2 NodeHostname=localhost NodeAddr=127.0.0.1 Port=$((port + 2)) CPUs=1 RealMemory=4000
PartitionName=all Nodes=n1,n2 Default=YES State=UP
END
    printf '%s\n' CgroupPlugin=cgroup/v1 CgroupAutomount=no "CgroupMountpoint=$CLUSTER/cgroup" \
        >"$CLUSTER/cgroup.conf"
}

start_daemon() {
    "$@" >>"$CLUSTER/daemons.log" 2>&1 &
    DAEMONS=($! "${DAEMONS[@]}")
}

stop_cluster() {
    local code=$? daemon
    set +e
    if [ "$code" != 0 ]; then
        timeout 5 squeue --format='%i %j %T %r'
        find "$WORK" -name '*.log' ! -name daemons.log -exec tail -v -n 4 {} +
    fi >&2
    if [ -n "$(timeout 5 squeue --noheader)" ]; then
        timeout 5 scancel --user="$(id -u)" --signal=KILL --full
        timeout 5 scancel --user="$(id -u)"
        sleep 2
    fi
    for daemon in "${DAEMONS[@]}"; do
        kill "$daemon"
        wait "$daemon"
    done
    rm -rf "$WORK"
    exit "$code"
}

start_cluster() {
    # The daemons bind to the address of the host's name.
    local addresses
    addresses=$(getent ahostsv4 "$(hostname)" | awk '{ print $1 }') || true
    if [ -z "$addresses" ] || grep -qv '^127\.' <<<"$addresses"; then
        fail "the host name must resolve to loopback alone, or the cluster would listen outside it"
    fi
    unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SCANCEL_@}"
    export SLURM_CONF=$CLUSTER/slurm.conf
    mkdir -p "$CLUSTER"/{state,n1,n2,cgroup}
    chmod 755 "$WORK" "$CLUSTER"
    write_configuration
    mungekey --create --keyfile="$CLUSTER/munge.key"
    trap stop_cluster EXIT
    start_daemon munged --foreground --socket="$CLUSTER/munge.socket" \
        --key-file="$CLUSTER/munge.key" --pid-file="$CLUSTER/munge.pid" \
        --seed-file="$CLUSTER/munge.seed"
    await "munge" 10 test -S "$CLUSTER/munge.socket"
    start_daemon slurmctld -D -c
    start_daemon slurmd -D -N n1
    start_daemon slurmd -D -N n2
    await "the nodes" 30 nodes_are_idle
}
