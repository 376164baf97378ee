# Snakemake applies this to every run of the Snakefile beside this folder.
keep-going: true
rerun-incomplete: true
# Snakemake's lock outlives a killed run. The workflow takes one that does not.
nolock: true
# The default scheduler starts a solver each time a job ends.
scheduler: greedy
