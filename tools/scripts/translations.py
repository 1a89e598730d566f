#!/usr/bin/env python3
"""Writes the template of the settings application's texts. With --check it fails unless all is current and complete."""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "data/translations"
TEMPLATE = FOLDER / "gestured-settings.pot"
COMPLETE = FOLDER / "de.po"
STRING = r'"((?:[^"\\]|\\.)*)"'
PHRASE = rf"\b(?:phrase!|marked)\(\s*{STRING}()"
PATTERNS = {
    "crates/settings/src/**/*.rs": rf"\b(?:tr|tr_with|tr_count|marked)\(\s*{STRING}(?:,\s*{STRING})?",
    "crates/engine/src/explain/*.rs": PHRASE,
    "crates/first-run/src/*.rs": PHRASE,
    "crates/import/src/**/*.rs": PHRASE,
    "crates/settings/*.desktop": r"(?m)^(?:Name|Comment|Keywords)=(.*)()$",
    "crates/settings/*.metainfo.xml": r"<(?:name|summary|p)>([^<]*)()<",
    "data/configs/*.toml": rf"(?m)^name = {STRING}()",
}
HEADER = r'''# Written by tools/scripts/translations.py. The names in braces are filled in, and must stay as they are.
msgid ""
msgstr ""
"Project-Id-Version: gestured-settings\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=UTF-8\n"
"Content-Transfer-Encoding: 8bit\n"
'''


def messages() -> Iterator[tuple[str, str, Path]]:
    for files, pattern in PATTERNS.items():
        for path in sorted(ROOT.glob(files)):
            # These are in no ready set.
            if path.name not in ("default.toml", "kiosk.toml", "handheld.toml", "cleaning.toml"):
                for text, plural in re.findall(pattern, path.read_text(encoding="utf-8")):
                    yield text, plural, path.relative_to(ROOT)


def template() -> str:
    entries: dict[str, str] = {}
    for text, plural, path in messages():
        flag = "#, python-brace-format\n" if "{" in text else ""
        ending = f'msgid_plural "{plural}"\nmsgstr[0] ""\nmsgstr[1] ""' if plural else 'msgstr ""'
        if plural or text not in entries:
            entries[text] = f'\n#: {path}\n{flag}msgid "{text}"\n{ending}\n'
    return HEADER + "".join(entries.values())


def main() -> None:
    if sys.argv[1:] != ["--check"]:
        TEMPLATE.write_text(template(), encoding="utf-8")
        for translation in FOLDER.glob("*.po"):
            merge = ["msgmerge", "--quiet", "--update", "--backup=none", "--no-wrap", "--no-location"]
            subprocess.run([*merge, str(translation), str(TEMPLATE)], check=True)
        return
    if TEMPLATE.read_text(encoding="utf-8") != template():
        sys.exit("The template of texts is out of date. Run `make translations`.")
    checks = [["msgfmt", "--check-format", "--output-file=/dev/null", str(path)] for path in FOLDER.glob("*.po")]
    if any(subprocess.run(check).returncode for check in [*checks, ["msgcmp", str(COMPLETE), str(TEMPLATE)]]):
        sys.exit("A translation is broken, or the German one is not complete.")


main()
