"""The ways on from a question about the files, as buttons."""

from collections.abc import Iterator
from dataclasses import replace

from pairwell.jobs.columns import rule_columns
from pairwell.jobs.job import Job
from pairwell.model.words import listing
from pairwell.reading.options import merged
from pairwell.reading.preview import Preview
from pairwell.reading.questions import Offer
from pairwell.web import sheets
from pairwell.web.names import is_name_in_doubt
from pairwell.web.wording import COLUMN_WORDS, SETTINGS

_PLAIN_LIST = {"layout": "list"}


def offers_for(job: Job, preview: Preview) -> list[Offer]:
    """Names in doubt are settled one by one, so the offers that would settle them are left out."""
    has_names = any(map(is_name_in_doubt, preview.problems))
    offers = [
        _shortened(offer, preview)
        for offer in preview.offers
        if offer.options != _PLAIN_LIST
        and not (
            has_names and offer.options.keys() & {"corrections", "accept_suggestions", "absent"}
        )
    ]
    # Only the organiser can say that a file has no choices in it.
    has_choices = any({"choice", "score"} & {*roles.values()} for _, roles in preview.tables)
    is_offered = any(offer.options == _PLAIN_LIST for offer in preview.offers)
    may_be_list = preview.market is None and len(job.files) == 1 and (is_offered or not has_choices)
    if may_be_list and (market := job.changed(reading=_PLAIN_LIST).preview().market):
        summary = "It is only a list of names: put them in pairs or groups by lot"
        offers.append(Offer(summary, listing(market.agents, 3), _PLAIN_LIST))
    return offers


def taken(job: Job, preview: Preview, offer: Offer) -> Job:
    """The columns of a rule are marked as known, so that removing it raises no question."""
    job = replace(job, reading=merged(job.reading, offer.options)).changed(rules=offer.rules)
    return sheets.with_other_information(job, preview, rule_columns(offer.rules))


def _shortened(offer: Offer, preview: Preview) -> Offer:
    """An offer that settles one thing says only that."""
    said = [*_about_columns(offer, preview)]
    # The question names these controls, so their buttons carry the same words.
    for option in "two_sided", "best", "transposed":
        if words := SETTINGS[option][1].get(offer.options.get(option)):
            is_all = len(offer.options) + len(offer.rules) == 1
            return offer._replace(summary=words if is_all else f"{words}. {offer.summary}")
    if len(said) != 1 or len(offer.options) + len(offer.rules) != 1:
        return offer
    return offer._replace(summary=said[0], sample="")


def _about_columns(offer: Offer, preview: Preview) -> Iterator[str]:
    for item in offer.rules.get("same", ()):
        headings = [f"“{heading}”" for heading in item.split("=", 1)]
        yield f"Only for those who match in {listing(headings)}"
    if scale := offer.options.get("scale"):
        words = scale.split(">") if isinstance(scale, str) else scale
        yield f"Best first: {', then '.join(word.strip() for word in words)}. Any other means no."
    asked = [t for t, _ in preview.tables if preview.question and t.file == preview.question.file]
    for option, value in offer.options.items():
        keys = value if isinstance(value, list) else [value]
        if option in COLUMN_WORDS and option != "choice_columns" and len(keys) == 1:
            for table in asked:
                if (column := table.locate(str(keys[0]))) is not None:
                    role = "No rule for now" if option == "ignore_columns" else COLUMN_WORDS[option]
                    yield f"{role}: “{table.label(column)}”"
