import pytest

from hyperamp import InputError


@pytest.fixture
def shown(run, capsys):
    def search(**parameters):
        run(**parameters)
        return " ".join(capsys.readouterr().out.split())

    return search


def test_when_nothing_sustains_itself_what_reading_dropped_is_named(shown, toy):
    toy.write_text("uptake: -> A\nbiomass: A -> 2 A\n")
    assert "dropped 2 reactions: empty side (1)" in shown(dataset=toy)


def test_a_species_that_went_with_its_reactions_is_not_simply_denied(shown, toy):
    toy.write_text("uptake: -> X\nR: A -> 2 A\n")
    with pytest.raises(InputError, match=r'no species "X".*reactions were all dropped'):
        shown(dataset=toy, food="X")


@pytest.mark.parametrize(("asked", "differ"), [({"food": "F"}, True), ({"exclude": "NO"}, False)])
def test_a_ratio_between_two_different_questions_says_so(shown, toy, asked, differ):
    text = shown(dataset=toy, **asked)
    assert "times that" in text
    assert ("do not bind the cores" in text) == differ
