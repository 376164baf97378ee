# Slurm, with or without accounting. sbatch reads SBATCH_PARTITION and SBATCH_ACCOUNT itself.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  sbatch --parsable --job-name=wearout-{rule} --cpus-per-task={threads}
  --mem={resources.mem_mb}M --time={resources.runtime} --output=.wearout/logs/slurm-%j.log
cluster-generic-status-cmd: sh "$WEAROUT_PROFILES/slurm/status.sh"
cluster-generic-cancel-cmd: scancel
jobs: 100
seconds-between-status-checks: 5
# A shared file system may be slow to show a node's files.
latency-wait: 60
