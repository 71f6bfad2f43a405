import pytest

from pairwell.reading.options import Options
from pairwell.web.wording import SETTINGS, controls_named, without_flags


@pytest.mark.parametrize(
    ("message", "reworded"),
    [
        ("Read as GBK (--encoding changes that).", "Read as GBK."),
        ("Say which with --one-pool.", "Say which with “Anyone with anyone”."),
        ('Nobody is called "Ann (--best low)".', 'Nobody is called "Ann (--best low)".'),
    ],
)
def test_flags_give_way_to_controls_and_names_are_left_alone(message, reworded):
    assert without_flags(message) == reworded


def test_a_message_calls_up_the_controls_that_it_names():
    message = '"--sheet" is odd. Use --repeated last, --no-transposed or --name-column.'
    assert controls_named(message) == {"repeated", "transposed", "columns"}


def test_every_value_on_offer_is_one_that_read_takes():
    for name, (_, values) in SETTINGS.items():
        for value in values:
            assert getattr(Options.of(**{name: value}), name) == value
