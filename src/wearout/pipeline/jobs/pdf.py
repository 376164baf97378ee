"""The supplement as a PDF."""

from pathlib import Path

from wearout.audit.records import Audit
from wearout.pipeline import layout
from wearout.report.pdf import build_pdf


def run() -> dict[str, bytes]:
    return {layout.PDF: build_pdf(Audit.model_validate_json(Path(layout.AUDIT).read_bytes()))}
