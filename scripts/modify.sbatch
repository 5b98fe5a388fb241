#!/usr/bin/env bash
# A Slurm job that runs `diaulos modify`, and requeues itself until the search has ended.
#
#   sbatch scripts/modify.sbatch graph.mtx --add 5000 --edits edits.csv -o new.mtx
#
#SBATCH --job-name=diaulos
#SBATCH --ntasks=2
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

# Slurm sends the signal to the ranks, 300 s before the limit. They save and exit with status 4.
# A requeued job keeps its id, so it finds its checkpoint.
checkpoint=diaulos-$SLURM_JOB_ID.checkpoint
srun "${DIAULOS:-diaulos}" modify "$@" --checkpoint "$checkpoint"
status=$?

# SIGTERM from scancel or preemption ends this script too, so a cancelled job stays cancelled.
if [[ $status -eq 4 ]]; then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
