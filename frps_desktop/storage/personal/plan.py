"""Finding whom a request concerns, in the study and its backups, and saying what it will do."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from sqlite_utils import Database

from frps_desktop.base.errors import InputError
from frps_desktop.base.files import check_replaceable
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, in_steps, no_progress
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.closing.lists.members import Members
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.storage import backups
from frps_desktop.storage.connection import Unusable, check_is_study, connect
from frps_desktop.storage.guard.synchronised import service_holding
from frps_desktop.storage.personal.import_rules import rules_on_members, without_members
from frps_desktop.storage.personal.lists import identifiers_in, years_by_version
from frps_desktop.storage.personal.mentions import Mentions
from frps_desktop.storage.personal.pseudonyms import SECRET_PREFERENCE, Pseudonyms, is_pseudonym
from frps_desktop.storage.personal.request import Request
from frps_desktop.storage.rows import DATA
from frps_desktop.storage.schema import needs_migration
from frps_desktop.storage.soundness import check_whole
from frps_desktop.storage.study import Study

_FORMER_IDENTIFIERS = """
SELECT min(old.id), min(new.id), label_en FROM changes
JOIN edits ON edits.id = edit
JOIN members old ON old.dataset = (SELECT id FROM datasets WHERE fingerprint = before)
JOIN members new ON new.dataset = (SELECT id FROM datasets WHERE fingerprint = after) AND new.line = old.line
WHERE section = ? AND name = ? AND old.id != new.id GROUP BY changes.rowid HAVING count(*) = 1
"""


@dataclass
class Plan:
    request: Request
    pseudonyms: Pseudonyms
    members: set[str] = field(default_factory=set)
    """The identifiers concerned, in any version of any list."""
    former_spellings: set[str] = field(default_factory=set)
    """Those among them that the request did not give, and that a correction links to one that it gave."""
    years: set[int] = field(default_factory=set)
    """The closings that hold or once held them."""
    still_named: set[str] = field(default_factory=set)
    """Those that closings outside the request will still hold."""
    years_left: set[int] = field(default_factory=set)
    backups: list[Path] = field(default_factory=list)
    damaged_backups: list[Path] = field(default_factory=list)

    @property
    def count(self) -> Quantity:
        return Quantity(len(self.members - self.former_spellings), Unit.COUNT)


def plan_removal(study: Study, request: Request, progress: Progress = no_progress) -> Plan:
    """Nothing is changed. A request that finds nobody, or not all those that it names, is refused."""
    study.check()
    plan = Plan(request, Pseudonyms(request.secret, study.preference(SECRET_PREFERENCE)))
    with study.reading() as db:
        plan.request = _with_former_identifiers(db, request)
    plan.former_spellings = set(plan.request.identifiers or ()) - set(request.identifiers or ())
    for path, step in in_steps(backups.copies_of(study.path), progress):
        step(0.0)
        (plan.backups if _is_sound(path) else plan.damaged_backups).append(path)
    known: dict[str, set[str]] = {}
    for path in (study.path, *plan.backups):
        progress(1.0)
        with _reading(study, path) as db:
            _find_members(db, plan, known)
    plan.still_named &= plan.members
    if absent := sorted((request.identifiers or set()) - plan.members):
        raise InputError(
            Text("No member has these identifiers in those closings: {ids}.", ids=listed(absent))
        )
    if not plan.members:
        raise InputError(Text("Those closings hold no member to treat."))
    if absent_years := sorted((request.years or set()) - plan.years - set(study.years())):
        raise InputError(Text("The study has no such closing: {years}.", years=listed(absent_years)))
    return plan


@contextmanager
def _reading(study: Study, path: Path) -> Iterator[Database]:
    with study.reading() if path == study.path else connect(path) as db:
        yield db


def _is_sound(backup: Path) -> bool:
    """One that is read-only, out of reach or from a newer version stops the request."""
    check_replaceable(backup)
    try:
        check_is_study(backup)
        needs_migration(backup)
        check_whole(backup)
    except Unusable as error:
        if isinstance(error.__cause__, OSError):
            raise InputError(error.problems) from error
        return False
    return True


def _with_former_identifiers(db: Database, request: Request) -> Request:
    """A member whose identifier was corrected is still in the earlier lists, under the former one."""
    if request.identifiers is None:
        return request
    corrections = [
        {old, new}
        for old, new, label in db.execute(_FORMER_IDENTIFIERS, [DATA, Members.name])
        # A new import may also differ by one line, which is then someone else.
        if all(Mentions([each]).anywhere_in(label) for each in (old, new))
    ]
    identifiers = set(request.identifiers)
    while more := [pair for pair in corrections if len(pair & identifiers) == 1]:
        identifiers.update(*more)
    return replace(request, identifiers=frozenset(identifiers))


def _find_members(db: Database, plan: Plan, known: dict[str, set[str]]) -> None:
    """`known` keeps those found in each list, since the backups hold mostly the same lists."""
    request = plan.request
    for fingerprint, holders in years_by_version(db).items():
        if fingerprint not in known:
            found = identifiers_in(db, fingerprint)
            found = found if request.identifiers is None else found & request.identifiers
            known[fingerprint] = {each for each in found if request.erases or not is_pseudonym(each)}
        if not known[fingerprint]:
            continue
        covered = set(filter(request.covers, holders))
        if covered or not holders:
            plan.members |= known[fingerprint]
            plan.years |= covered
        if holders - covered:
            plan.still_named |= known[fingerprint]
            plan.years_left |= holders - covered
    all_rules = rules_on_members(db).values()
    for identifier in (request.identifiers or set()) - plan.members - plan.still_named:
        if any(without_members(rules, Mentions([identifier])) != rules for rules in all_rules):
            plan.members.add(identifier)


def consequences(study: Study, plan: Plan) -> list[Text]:
    """Return what the user must know before agreeing, a paragraph at a time."""
    request = plan.request
    count = plan.count
    years = listed(sorted(plan.years), 100) or "–"
    locked = listed(sorted(plan.years & study.locked_years()), 100)
    said = _on_erasing(count, years, locked) if request.erases else _on_pseudonymising(count, years, locked)
    if plan.still_named:
        left = listed(sorted(plan.years_left), 100)
        said.append(
            Text(
                "These closings keep those members under their real identifiers, and will no longer match "
                "the others member by member: {years}.",
                years=left,
            )
        )
    said.append(
        Text(
            "Warnings, lines of notes and of the audit trail, and import rules that name those members are "
            "removed. Backups rewritten too: {count}. This cannot be undone, nor can earlier edits.",
            count=len(plan.backups),
        )
    )
    if plan.damaged_backups:
        names = listed(path.name for path in plan.damaged_backups)
        said.append(Text("These backups are damaged, and are deleted: {names}.", names=names))
    said.append(
        Text("Exports, imported files, other copies of the study and names typed in notes are left to you.")
    )
    if service := service_holding(study.path):
        said.append(
            Text("{service} keeps earlier versions of its files: delete them there.", service=service)
        )
    return said


def _on_erasing(count: Quantity, years: str, locked: str) -> list[Text]:
    said = [
        Text(
            "Members to erase: {count}. Closings: {years}. Their lines are deleted, so the reserves and all "
            "other results of these closings will be calculated without them.",
            count=count,
            years=years,
        )
    ]
    if locked:
        said.append(
            Text(
                "Locked closings: {years}. They stay locked and keep their filed results, but their inputs "
                "will no longer give those results, and each calculation will warn of it. Their fingerprint "
                "changes, and will differ from the one on past exports. "
                "Pseudonymising would keep the figures.",
                years=locked,
            )
        )
    return said


def _on_pseudonymising(count: Quantity, years: str, locked: str) -> list[Text]:
    said = [
        Text(
            "Members to pseudonymise: {count}. Closings: {years}. Each gets one pseudonym for all these "
            "closings, and their dates keep only the year. No figure changes. A file imported later under "
            "the real identifiers will not match the pseudonyms.",
            count=count,
            years=years,
        )
    ]
    if locked:
        said.append(
            Text(
                "Locked closings: {years}. They stay locked and still give their filed results. Their "
                "fingerprint changes, and will differ from the one on past exports.",
                years=locked,
            )
        )
    return said
