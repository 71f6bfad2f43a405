"""A job as TOML. This is a stored format: keys may be added, and none may change its meaning."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pairwell.jobs.job import Job
from pairwell.jobs.validating import validate_section
from pairwell.model.errors import InputError, Problem, message_of
from pairwell.model.option_table import Section
from pairwell.model.words import did_you_mean, listing, quoted

JOB_FORMAT = 1

_SECTIONS = {
    "files": "The inputs. A path starts from the folder of this file.",
    "reading": "How to read them, and the corrections to names.",
    "rules": 'What is allowed, such as apart = [["Ann", "Bo"]] or capacity = 10.',
    "options": "The goal's options, such as whole = true or seed = 1.",
    "output": "The result's title, and the names of its rooms.",
    "headings": "The columns that the files had, so that a change is noticed.",
}


def job_text(job: Job) -> str:
    """Every file of the job must be a path."""
    lines = [
        "# A pairwell job. Give this file to `pairwell solve` to repeat it.",
        f"format = {JOB_FORMAT}",
        f"goal = {_inline(job.goal)}",
    ]
    for section, remark in _SECTIONS.items():
        values = getattr(job, section)
        if values or section != "output":
            lines += ["", f"[{section}]", f"# {remark}", *_table_lines(section, values)]
    return "\n".join(lines) + "\n"


def job_from_text(data: bytes, file: str) -> Job:
    def fault(message: str) -> InputError:
        return InputError(Problem(message, file))

    try:
        stored = tomllib.loads(data.decode("utf-8-sig"))
    except (ValueError, RecursionError) as error:
        raise fault(
            f"this is not TOML in UTF-8 ({error}). Mend it, or save the job again."
        ) from None
    version = stored.pop("format", None)
    if type(version) is not int or version < 1:
        raise fault(f"a job starts with the line format = {JOB_FORMAT}. Add it.")
    if version > JOB_FORMAT:
        raise fault(f"a later pairwell saved this, in format {version}. Upgrade pairwell.")
    try:
        _validate(stored)
        return Job(**stored)
    except InputError as error:
        raise fault(message_of(error)) from None


def _validate(stored: dict[str, Any]) -> None:
    known = ("goal", *_SECTIONS)
    for key in stored:
        if key not in known:
            hint = did_you_mean(key, known) or f" Use {listing(known, joint='or')}."
            raise InputError(f"{quoted(key)} has no meaning in a job.{hint}")
    if not isinstance(stored.get("goal", ""), str):
        raise InputError('Write the goal as text, like goal = "stable".')
    for section in _SECTIONS:
        if not isinstance(stored.setdefault(section, {}), dict):
            raise InputError(f"Write {section} as a section, under the line [{section}].")
    for section in get_args(Section):
        validate_section(section, stored[section])
    if "source" not in stored["files"]:
        raise InputError('[files] needs a path for each file, like source = "responses.xlsx".')
    if not all(isinstance(headings, list) for headings in stored["headings"].values()):
        raise InputError("[headings] is damaged. Remove that section.")


def _table_lines(title: str, table: Mapping[Any, Any]) -> Iterator[str]:
    """Tomlkit writes each key and value. Its tables would take quadratic time to fill."""
    for key, value in table.items():
        if value is not None and not isinstance(value, Mapping):
            yield f"{_key(key)} = {_inline(value)}"
    for key, value in table.items():
        if isinstance(value, Mapping):
            inner = f"{title}.{_key(key)}"
            holds_only_tables = value and all(isinstance(v, Mapping) for v in value.values())
            if not holds_only_tables:
                yield f"\n[{inner}]"
            yield from _table_lines(inner, value)


def _inline(value: Any) -> str:
    import tomlkit

    if isinstance(value, Mapping):
        pairs = (f"{_key(k)} = {_inline(item)}" for k, item in value.items() if item is not None)
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    # Tomlkit would write the escape character as TOML 1.1 does, which tomllib cannot read.
    if isinstance(value, str) and "\x1b" in value:
        return '"' + "\\u001b".join(_inline(part)[1:-1] for part in value.split("\x1b")) + '"'
    return str(tomlkit.item(value).as_string())


def _key(key: object) -> str:
    return str(key) if re.fullmatch("[A-Za-z0-9_-]+", str(key)) else _inline(str(key))
