"""Whatever the layout and the words, the result is the right market or a question."""

import json
from random import Random

import pytest
from hypothesis import settings
from made_up_surveys import ENGLISH, LAYOUTS, UNKNOWN, made_up
from survey_files import file, seats, wishes

from pairwell.api.market import Market
from pairwell.reading.options import merged
from pairwell.reading.preview import preview

SEEDS = range(settings().max_examples // 20)


def previewed(files, **options):
    return preview(*(file(data, f"{at}.csv") for at, data in enumerate(files)), **options)


def content(data):
    market = Market(data)
    return wishes(market, "a" if market.sides else None), market.sides is None, seats(market)


def outcome(layout, words, seed):
    """Return "right", "asked" if an offer leads to the right market, or else "stopped"."""
    files, lists, *rest = made_up(Random(f"{layout} {seed}"), layout, words)
    lists = {who: " > ".join(" = ".join(sorted(tie)) for tie in own) for who, own in lists.items()}
    found = previewed(files)
    if found.market:
        assert content(found.market) == (lists, *rest), files[0].decode()
        again = previewed(files, **json.loads(json.dumps(found.reading)))
        assert not again.problems
        assert (content(again.market), again.reading) == ((lists, *rest), found.reading)
        return "right"

    def leads_there(found, options, depth):
        if found.market:
            return content(found.market) == (lists, *rest)
        offers = found.offers if depth else ()
        ways = (merged(options, offer.options) for offer in offers)
        return any(leads_there(previewed(files, **way), way, depth - 1) for way in ways)

    return "asked" if leads_there(found, {}, 3) else "stopped"


def test_ordinary_english_headings_seldom_need_a_question():
    outcomes = [outcome(layout, ENGLISH, seed) for layout in LAYOUTS for seed in SEEDS]
    assert outcomes.count("right") >= 0.9 * len(outcomes)
    assert "stopped" not in outcomes


@pytest.mark.parametrize("layout", LAYOUTS)
def test_unknown_words_give_the_right_market_or_a_question_that_leads_to_it(layout):
    assert "stopped" not in {outcome(layout, UNKNOWN, seed) for seed in SEEDS}
