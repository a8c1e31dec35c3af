"""Translation templates. Runs inside Odoo, for ./dev translate and for its test."""

import io
import warnings
from pathlib import Path

import polib

from odoo.api import Environment
from odoo.tools.translate import trans_export

from .project import ROOT, addons

LANGUAGES = {"fr": "French", "es": "Spanish", "ca": "Catalan"}
METADATA = {
    "MIME-Version": "1.0",
    "Content-Type": "text/plain; charset=UTF-8",
    "Content-Transfer-Encoding": "8bit",
}


def path(addon: str, language: str | None = None) -> Path:
    return ROOT / addon / "i18n" / (f"{language}.po" if language else f"{addon}.pot")


def template(env: Environment, addon: str) -> polib.POFile:
    """What the installed addon has to translate, with no date, so that it changes only with it."""
    exported = io.BytesIO()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Odoo's reader of JavaScript uses an old part of Babel
        trans_export(None, [addon], exported, "po", env)
    entries = polib.pofile(exported.getvalue().decode()) if exported.getvalue() else polib.POFile()
    entries.header = f"The texts of {addon}. Written by ./dev translate."
    entries.metadata = dict(METADATA)
    return entries


def write_all(env: Environment) -> None:
    for addon in addons():
        entries = template(env, addon)
        if not entries:
            continue
        path(addon).parent.mkdir(exist_ok=True)
        entries.save(path(addon))
        for language, name in LANGUAGES.items():
            file = path(addon, language)
            known = {e.msgid: e.msgstr for e in polib.pofile(file)} if file.exists() else {}
            for entry in entries:
                entry.msgstr = known.get(entry.msgid, "")
            entries.header = f"{name} for {addon}. Model-translated."
            entries.metadata = {"Language": language, **METADATA}
            entries.save(file)
            if missing := len(entries.untranslated_entries()):
                print(f"{file.relative_to(ROOT)}: {missing} to translate")
