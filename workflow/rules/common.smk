import sys

from wearout.pipeline import layout
from wearout.pipeline.job import TIMEOUT_VARIABLE
from wearout.pipeline.session import RUN_JOB, Session

session = Session(workflow)
CONDA = "../../envs/conda.yaml"


wildcard_constraints:
    paper="[^/]+",
    table="[^/]+",
    shard=r"\d+",
