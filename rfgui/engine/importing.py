"""The import job: index the files' headers, plan the records, then cut them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from rfgui.io.file_index import index_files
from rfgui.io.import_plan import plan_records
from rfgui.io.survey_builder import SurveyBuilder
from rfgui.io.waveform_spool import SpoolWriter
from rfgui.model.errors import RfguiError
from rfgui.model.progress import Progress
from rfgui.model.survey import Skipped, Survey


@dataclass(frozen=True)
class ImportResult:
    """What one import did. `survey` is the one that was given, if nothing at all changed.

    `added` counts new and repaired usable records, `failed` the records with a fault (one entry of `faults`
    each), and `duplicates` the usable records that the survey already had.
    """

    survey: Survey
    added: int
    failed: int
    duplicates: int
    skipped: Skipped
    faults: tuple[str, ...] = ()
    found_recordings: bool = True

    def summary(self) -> str:
        lines = [f"Imported {_count(self.added, 'record')}." if self.added else "No records were imported."]
        if self.duplicates:
            lines.append(f"Already in the survey: {_count(self.duplicates, 'record')}.")
        if not self.found_recordings:
            lines.append(
                "No usable recordings were found. Choose SAC files, "
                "or miniSEED files together with their StationXML and QuakeML."
            )
        if self.failed:
            lines += [f"Unusable: {_count(self.failed, 'record')}.", *_by_cause(self.faults)]
        if len(self.skipped):
            lines += [f"Skipped: {_count(len(self.skipped), 'file or recording', 'files or recordings')}."]
            lines += _by_cause(self.skipped.reason)
        return "\n".join(lines)


def _count(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def _by_cause(reasons: Iterable[str]) -> list[str]:
    causes = Counter(reason.split(" (")[0] for reason in reasons)
    return [f"  {number:,} × {cause}" for cause, number in causes.most_common()]


def import_files(
    survey: Survey, paths: Sequence[Path], spool_folder: Path, progress: Progress
) -> ImportResult:
    """Add the records in `paths` (files or folders) to `survey`, with their waveforms in `spool_folder`."""
    if survey.synthetic:
        raise RfguiError("This survey is synthetic and takes no recordings. Import them into a new session.")
    index = index_files([Path(path) for path in paths], progress.part(0, 0.25))
    plan = plan_records(survey, index, progress.part(0.25, 0.3))
    try:
        spool_folder.mkdir(parents=True, exist_ok=True)
        with SpoolWriter(spool_folder, survey.waveforms.sample_count) as spool:
            builder = SurveyBuilder(survey, plan.inventory, spool)
            for done, record in enumerate(plan.records):
                progress.report(0.3 + 0.7 * done / len(plan.records), "Cutting records")
                builder.add(record)
            progress.report(1, "Cutting records")
            grown, part = builder.finish(), spool.finish()
        if len(part):
            grown = replace(grown, waveforms=survey.waveforms.extended(part))
        else:
            part.path.unlink()
    except OSError as error:
        raise RfguiError(
            f"The waveforms cannot be written to {spool_folder}: {error.strerror or error}."
        ) from error

    skips = list(dict.fromkeys(index.skipped + plan.skipped))
    return ImportResult(
        _with_skips(grown, skips, plan.used | index.sources),
        builder.added,
        len(builder.faults),
        builder.duplicates,
        _table(skips),
        tuple(builder.faults),
        bool(index.pieces),
    )


def _with_skips(survey: Survey, skips: list[tuple[str, str]], seen: set[str]) -> Survey:
    """For every source that this run has `seen`, its reasons, if any, replace the older ones."""
    old = list(zip(survey.skipped.source, survey.skipped.reason, strict=True))
    current = set(skips)
    revisited = seen | {source for source, _ in skips}
    kept = [row for row in old if row in current or row[0] not in revisited]
    rows = list(dict.fromkeys(kept + skips))
    return survey if rows == old else replace(survey, skipped=_table(rows))


def _table(skips: list[tuple[str, str]]) -> Skipped:
    return Skipped.of(source=[source for source, _ in skips], reason=[reason for _, reason in skips])
