import sys

from wearout.pipeline import layout
from wearout.pipeline.job import TIMEOUT_VARIABLE
from wearout.pipeline.run import RUN_JOB, Run

this_run = Run(workflow)
CONDA = "../../envs/conda.yaml"


wildcard_constraints:
    paper="[^/]+",
    table="[^/]+",
    shard=r"\d+",
