"""A plan as a file. This is a stored format: keys may be added, and none may change its meaning."""

import json
from collections.abc import Iterator
from typing import Any

from pairwell.checks.groups import tally
from pairwell.model.escaping import csv_bytes, csv_cell
from pairwell.model.grouping import PLAN_FORMAT, PLAN_SHEET, Plan
from pairwell.model.stored import SETTINGS_SHEET, json_name, json_value
from pairwell.model.version import VERSION
from pairwell.output.files.replacing import Location, suffix_of
from pairwell.output.files.result_json import json_text, listings_to_dict, market_settings
from pairwell.output.files.result_tables import Columns
from pairwell.output.files.write import RESULT_SUFFIXES, save_files
from pairwell.output.groups.view import View


def save_plan(plan: Plan, *paths: Location, handout: bool = False) -> None:
    save_files(plan.market, paths, lambda suffix: render_plan(plan, suffix, handout=handout))


def render_plan(plan: Plan, suffix: str, *, handout: bool = False) -> bytes:
    """Return the content of a file that ends with one of `RESULT_SUFFIXES`."""
    suffix, view = suffix_of(f"result{suffix}", RESULT_SUFFIXES), View(plan, handout=handout)
    if suffix == ".csv":
        return csv_bytes(_csv_text(view))
    if suffix == ".xlsx":
        from pairwell.output.files.workbook import workbook

        return workbook(_sheets(view))
    text = _page(view) if suffix == ".html" else json_text(plan_to_dict(plan, handout=handout))
    return text.encode(errors="backslashreplace")


def plan_to_dict(plan: Plan, *, handout: bool = False) -> dict[str, Any]:
    view = View(plan)
    slots: list[list[Any]]
    if plan.has_places:
        key = "matches"
        slots = [[{"a": a, "b": b} for a, b in sorted(slot, key=repr)] for slot in plan.named()]
    else:
        key = "groups"
        slots = [
            [[json_name(view.name(v)) for v in view.sorted(group)] for group in slot]
            for slot in plan.slots
        ]
    body = {"slots": [{key: slot} for slot in slots]} if view.is_schedule else {key: slots[0]}
    if handout:
        return {"format": PLAN_FORMAT, "goal": plan.goal, **body}
    words = {"claims": list(plan.claims), "notes": plan.notes}
    return _summary(plan) | body | listings_to_dict(plan.listings) | words | _settings(plan)


def _summary(plan: Plan) -> dict[str, Any]:
    return {
        "format": PLAN_FORMAT,
        "version": VERSION,
        "goal": plan.goal,
        "seed": plan.seed,
        "optimal": plan.optimal,
        "figures": tally(plan)._asdict(),
        "upper_bounds": dict(plan.bounds),
    }


def _settings(plan: Plan) -> dict[str, Any]:
    return {"options": json_value(plan.options), **market_settings(plan.market)}


def _seats(view: View) -> Columns:
    """One row for each person and slot. This is the table that is read back."""
    plan, side = view.plan, view.plan.market.graph.side
    rows: list[dict[str, Any]] = []
    for slot, company in enumerate(plan.company):
        when = {"slot": slot + 1} if view.is_schedule else {}
        if side is None:
            for v in sorted(view.people, key=view.numbers[slot].__getitem__):
                met = len(plan.choices[v].keys() & company[v])
                own = {"group": view.numbers[slot][v], "name": view.name(v), "choices_met": met}
                rows.append(when | own)
            continue
        # Side a's column stands first.
        ends = ("place", "name") if side[view.people].all() else ("name", "place")
        for v in view.people if view.places else [v for v in view.people if not side[v]]:
            for w in view.sorted(company[v]) or [-1]:
                cells = {"name": view.name(v), "place": view.name(w) if w >= 0 else None}
                rows.append(when | {e: cells[e] for e in ends} | {"rank": plan.choices[v].get(w)})
    headings = [*rows[0]] if rows else ["slot", "name", "place", "rank"]
    return {key: [row[key] for row in rows] for key in headings[: -1 if view.handout else None]}


def _csv_text(view: View) -> str:
    table = _seats(view)
    if not view.handout:
        settings = {"format": PLAN_FORMAT, "goal": view.plan.goal, **_settings(view.plan)}
        table["settings"] = [json.dumps(settings, ensure_ascii=False)]
        table["settings"] += [None] * (len(table["name"]) - 1)
    rows = [list(table), *zip(*table.values(), strict=False)]
    return "".join(",".join(map(csv_cell, row)) + "\n" for row in rows)


def _sheets(view: View) -> Iterator[tuple[str, Columns]]:
    from pairwell.output.files.workbook import listing_sheet, settings_sheet

    plan, slots = view.plan, list(enumerate(view.slot_titles))
    if view.is_schedule:
        entries = {title: [view.entry(v, slot) for v in view.people] for slot, title in slots}
        yield "Timetables", {"name": list(map(view.name, view.people)), **entries}
    else:
        cards = view.cards(0)
        numbers = [view.numbers[0][card.members[0]] for card in cards]
        yield "Groups", {"group": numbers, "members": [view.names(c.members) for c in cards]}
    if view.places:
        lists = {t: [view.names(plan.company[s][v]) for v in view.places] for s, t in slots}
        yield "Places", {"place": list(map(view.name, view.places)), **lists}
    yield PLAN_SHEET, _seats(view)
    if not view.handout:
        yield from map(listing_sheet, plan.listings)
        words = [("outcome", view.headline), *(("proof", claim) for claim in plan.claims)]
        yield SETTINGS_SHEET, settings_sheet(words, _summary(plan) | _settings(plan), plan.notes)


def _page(view: View) -> str:
    from pairwell.output.report.html import document, repeat_facts

    plan = view.plan
    facts = [] if view.handout else repeat_facts(plan.market, plan.goal, plan.options, plan.seed)
    return document("plan.html", view=view, facts=facts)
