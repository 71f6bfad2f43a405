import pytest

from pairwell.model.errors import Problem
from pairwell.model.messages import Aside, Mention, Message
from pairwell.reading.options import Options
from pairwell.web.wording import SETTINGS, controls_named, plainly


@pytest.mark.parametrize(
    ("parts", "worded"),
    [
        (["Read as GBK", Aside(Mention("encoding"), " changes that"), "."], "Read as GBK."),
        (["Use ", Mention("two_sided", False), "."], "Use “People with each other”."),
        (["Use ", Mention("goal", "ranks"), "."], "Use “Best choices overall”."),
        (['Nobody is called "Ann (--best low)".'], 'Nobody is called "Ann (--best low)".'),
    ],
)
def test_options_are_called_by_their_controls_and_names_are_left_alone(parts, worded):
    assert plainly(Message(*parts)) == worded


def test_a_message_calls_up_the_controls_that_it_names():
    message = Message(
        '"--sheet": use ', Mention("repeated", "last"), " or ", Mention("name_column")
    )
    assert controls_named([Problem(message)]) == {"repeated", "columns"}


def test_every_value_on_offer_is_one_that_read_takes():
    for name, (_, values) in SETTINGS.items():
        for value in values:
            assert getattr(Options.of(**{name: value}), name) == value
