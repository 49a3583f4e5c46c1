"""Carrying out a plan. Each file is scrubbed in memory and written anew, so that no old page remains."""

import json
import os
import shutil
from contextlib import ExitStack, closing
from pathlib import Path

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.files import replacing, unwritable
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, no_progress, steps_by_size
from frps_desktop.storage import backups, history
from frps_desktop.storage.connection import Damaged, connect, decoding, journal_of
from frps_desktop.storage.guard.revision import renew_token
from frps_desktop.storage.personal.import_rules import scrub_import_rules
from frps_desktop.storage.personal.lists import scrub_lists
from frps_desktop.storage.personal.mentions import Mentions
from frps_desktop.storage.personal.plan import Plan, plan_removal
from frps_desktop.storage.personal.pseudonyms import SECRET_PREFERENCE
from frps_desktop.storage.personal.request import Request
from frps_desktop.storage.personal.texts import scrub_texts
from frps_desktop.storage.schema import check_whole, migrate
from frps_desktop.storage.study import ONE_BACKUP_AT_A_TIME, Study


class Unfinished(InputError):
    """The study was rewritten, but one of its backups could not be."""


def carry_out(study: Study, request: Request, progress: Progress = no_progress) -> Text:
    """Return the sentence logged in the audit trail. No file is replaced until all the new ones are whole."""
    # An empty write waits for other programs, and refuses a study that is not ours to change.
    with study.writing():
        pass
    with ONE_BACKUP_AT_A_TIME, study.file.alone(), ExitStack() as new_backups:
        # Planned again, since a backup may have been made while the user was reading the first plan.
        plan = plan_removal(study, request, lambda share: progress(0.0))
        _delete([*backups.drafts_in(study.path.parent), *backups.drafts_in(backups.folder_of(study.path))])
        mentions = Mentions(plan.members)
        *steps, last_step = steps_by_size(progress, [1] * (len(plan.backups) + 1))
        for path, step in zip(plan.backups, steps, strict=True):
            try:
                with ExitStack() as new_backup:
                    _write_scrubbed(path, new_backup.enter_context(replacing(path)), plan, mentions, step)
                    new_backups.push(new_backup.pop_all())
            except Damaged:
                plan.damaged_backups.append(path)
        with ExitStack() as new_study:
            draft = new_study.enter_context(replacing(study.path))
            token = _write_scrubbed(study.path, draft, plan, mentions, last_step)
            with study.file.being_replaced(token):
                new_study.close()
        try:
            new_backups.close()
            _delete([*plan.damaged_backups, *map(journal_of, (*plan.backups, *plan.damaged_backups))])
        except InputError as error:
            unfinished = Text("The study is treated, but not all of its backups. Do this again to finish.")
            raise Unfinished([*error.problems, Message(unfinished)]) from error
    return _label(plan)


def _label(plan: Plan) -> Text:
    count, years = plan.count, plan.years_in_words
    if plan.request.erases:
        return Text("Members erased: {count}. Closings: {years}.", count=count, years=years)
    return Text("Members pseudonymised: {count}. Closings: {years}.", count=count, years=years)


def _delete(paths: list[Path]) -> None:
    for path in paths:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise unwritable(path, error) from error


def _write_scrubbed(source: Path, draft: Path, plan: Plan, mentions: Mentions, progress: Progress) -> str:
    """Return the token of the new file's revision."""
    request = plan.request
    with closing(backups.copy_into_memory(source)) as copy:
        migrate(copy)
        with connect(copy) as db:
            with decoding(source), db.atomic():
                scrub_texts(db, request, mentions)
                scrub_lists(db, request, plan.pseudonyms, progress)
                # The rules serve every closing, so they keep the members that another closing keeps.
                in_rules = Mentions(plan.members - plan.still_named) if plan.still_named else mentions
                everyone = request.identifiers is None and request.years is None
                scrub_import_rules(db, in_rules, everyone=everyone)
                if plan.pseudonyms.record:
                    record = json.dumps(plan.pseudonyms.record)
                    db.execute("REPLACE INTO preferences VALUES (?, ?)", [SECRET_PREFERENCE, record])
                history.forget_undo_and_redo(db)
                history.log(db, None, _label(plan), [], "final")
                token = renew_token(db)
            db.conn.execute("VACUUM INTO ?", [str(draft)])
    check_whole(draft)
    shutil.copymode(source, draft)
    # It is about to replace the only copy, so a power cut must not find it unwritten.
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    return token
