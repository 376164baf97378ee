# Any batch system, through a submit command. This one runs each job on this machine, as a template.
executor: cluster-generic
cluster-generic-submit-cmd: sh "$WEAROUT_PROFILES/cluster-generic/submit.sh"
jobs: 2
seconds-between-status-checks: 1
