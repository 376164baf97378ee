"""What the Snakemake rules stand on: the plan of jobs, the results folder and the jobs."""
