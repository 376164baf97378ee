#!/bin/sh
# Prints running, success or failed for a job id, which sbatch may have followed by ";cluster".
state=$(squeue --noheader --states=all --format=%T --jobs="${1%%;*}" 2>&1)
case $state in
COMPLETED) echo success ;;
BOOT_FAIL | CANCELLED | DEADLINE | FAILED | NODE_FAIL | OUT_OF_MEMORY | PREEMPTED | TIMEOUT) echo failed ;;
"" | *"Invalid job id"*) echo failed ;;
# Also when the controller does not answer: Snakemake asks again.
*) echo running ;;
esac
