#!/bin/sh
# A one-node Slurm on loopback, for tests. Needs root, and slurmctld, slurmd, slurm-client and munge.
#   local_slurm.sh start FOLDER    then export SLURM_CONF=FOLDER/slurm.conf
#   local_slurm.sh stop FOLDER
set -eu
action=$1 folder=$2
export SLURM_CONF="$folder/slurm.conf"

if [ "$action" = stop ]; then
  scancel --partition=test 2>/dev/null || true
  for daemon in slurmd slurmctld munged; do
    [ -s "$folder/$daemon.pid" ] || continue
    pid=$(cat "$folder/$daemon.pid")
    kill "$pid" 2>/dev/null || continue
    # It saves its state as it ends, and the caller is about to remove the folder.
    tries=0
    while [ "$tries" -lt 100 ] && ps -o stat= -p "$pid" | grep -qv Z; do
      tries=$((tries + 1))
      sleep 0.1
    done
  done
  exit 0
fi

# munged refuses a socket in a folder that others cannot enter.
mkdir -p "$folder/controller" "$folder/node"
chmod 755 "$folder"
host=$(hostname -s)
{
  echo "ClusterName=climspline SlurmUser=root SlurmctldHost=$host(127.0.0.1)"
  echo "SlurmctldPort=26817 SlurmdPort=26818 CommunicationParameters=NoCtldInAddrAny,NoInAddrAny"
  echo "AuthInfo=socket=$folder/munged.socket StateSaveLocation=$folder/controller SlurmdSpoolDir=$folder/node"
  for daemon in Slurmctld Slurmd; do
    name=$(echo "$daemon" | tr S s)
    echo "${daemon}PidFile=$folder/$name.pid ${daemon}LogFile=$folder/$name.log"
  done
  # No cgroups, MPI or mail; and the node is as this file says, whatever the machine is.
  echo "ProctrackType=proctrack/linuxproc TaskPlugin=task/none MpiDefault=none MailProg=/bin/true"
  echo "SlurmdParameters=config_overrides ReturnToService=2"
  echo "SelectType=select/cons_tres SelectTypeParameters=CR_CPU"
  # Small enough for a test to exceed.
  echo "MaxArraySize=5 SchedulerParameters=batch_sched_delay=0,max_array_tasks=4"
} | tr ' ' '\n' > "$SLURM_CONF"
cat >> "$SLURM_CONF" <<END
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=test Nodes=$host Default=YES State=UP
END

mungekey --create --keyfile="$folder/munged.key"
munged --key-file="$folder/munged.key" --socket="$folder/munged.socket" --pid-file="$folder/munged.pid" \
  --log-file="$folder/munged.log" --seed-file="$folder/munged.seed"
slurmctld
slurmd
tries=0
until [ "$(sinfo --noheader --format=%t)" = idle ]; do
  tries=$((tries + 1))
  [ "$tries" -lt 150 ] || { echo "Slurm did not start; see the logs in $folder" >&2; exit 1; }
  sleep 0.2
done
