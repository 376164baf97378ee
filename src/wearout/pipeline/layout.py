"""What lies where in a results folder. Jobs run in that folder, so every path is relative."""

EXECUTED = "notebooks"
NOTEBOOK = EXECUTED + "/{paper}/{table}.ipynb"
COMPARISON = "comparison.csv"
CLAIMS = "claims.csv"
AUDIT = "audit.json"
JUNIT = "junit.xml"
SITE = "report"
INDEX = SITE + "/index.html"
PDF = "supplement.pdf"
ARCHIVE = "supplement.zip"
RUN_RECORD = "run.json"
OWN_BASELINE = "baseline.csv"

STATE = ".wearout"
"""The pipeline's working files."""
LOGS = STATE + "/logs"
SCRATCH = STATE + "/scratch"
RECORD = STATE + "/records/{paper}/{table}.json"
SHARD = STATE + "/shards/{paper}/{table}/{shard}.json"


def log_of(job: str) -> str:
    return f"{LOGS}/{job}.log"


def failed_notebook(paper: str, table: str) -> str:
    return f"{LOGS}/notebook/{paper}/{table}.ipynb"
