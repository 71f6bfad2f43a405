from pairwell.reading.formats.instances.lists import resolved


def test_words_are_told_apart_even_if_their_keys_agree(both_ways):
    # The Thue-Morse word and its opposite collide under any polynomial hash modulo 2^54.
    one, other = ("".join(ab[at.bit_count() % 2] for at in range(2048)) for ab in ("ab", "ba"))
    known = ["a", "aa", "abcdef", "abcdefg", "abcdefgh", "é", "\x01a", one, other]
    lengths, whom, ranks = resolved([" ".join(reversed(known)), "(a aa) é"], known, None, "xy")
    assert lengths.tolist() == [9, 3]
    assert whom.tolist() == [*range(8, -1, -1), 0, 1, 5]
    assert ranks.tolist() == [*range(9), 0, 0, 1]
