"""The HTML report."""

from pathlib import Path

from wearout.audit.records import Audit
from wearout.pipeline import layout
from wearout.report.site import build_site


def run() -> dict[str, bytes]:
    audit = Audit.model_validate_json(Path(layout.AUDIT).read_bytes())
    pages = build_site(audit, Path(layout.EXECUTED))
    return {f"{layout.SITE}/{name}": data for name, data in pages.items()}
