#!/usr/bin/env bash
# Runs a command beside a Slurm of one node, in a network namespace that has only loopback.
# It needs root, and Debian's slurmctld, slurmd, slurm-client and iproute2.
set -euo pipefail

if [ "${1:-}" != --inside ]; then
  exec unshare --net bash "$0" --inside "$@"
fi
shift

ip link set lo up
# Name look-ups fail while 127.0.0.1 is the only address.
ip address add 127.0.0.2/8 dev lo

home=$(mktemp -d)
node=$(hostname -s)
mkdir "$home/state" "$home/spool"
export SLURM_CONF=$home/slurm.conf
echo CgroupPlugin=cgroup/v1 >"$home/cgroup.conf"
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=$node(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=5
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
NodeName=$node NodeAddr=127.0.0.1 CPUs=3
PartitionName=main Nodes=ALL Default=YES State=UP
PartitionName=spare Nodes=ALL State=UP
END

slurmctld -D >"$home/slurmctld.log" 2>&1 &
daemons=$!
slurmd -D >"$home/slurmd.log" 2>&1 &
daemons="$daemons $!"
trap 'scancel --me || true; kill $daemons; wait; rm -rf "$home"' EXIT

for _ in $(seq 60); do
  if sinfo --noheader --format=%t 2>/dev/null | grep -q idle; then
    "$@"
    exit
  fi
  sleep 0.5
done
tail "$home"/*.log
echo "Slurm did not start." >&2
exit 1
