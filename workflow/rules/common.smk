from wearout.pipeline import layout
from wearout.pipeline.project import ROOT
from wearout.pipeline.run import RUN_JOB, RUN_TIMED_JOB, Run

this_run = Run(workflow)
# Snakemake would take braces in this path for wildcards.
CONDA = str(ROOT / "envs" / "conda.yaml").replace("{", "{{").replace("}", "}}")


wildcard_constraints:
    paper="[^/]+",
    table="[^/]+",
    shard=r"\d+",
