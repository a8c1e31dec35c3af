import pytest

from ...rules.style_sheets import pruned, words_in

WORDS = words_in('<p class="used" id="Total">')
KEPT = [
    "p{margin:0}",
    ".used,.other{top:0}",
    "#total>p:not(.other){top:0}",
    'a[href=".other"]::after{content:"}.other{"}',
    "@font-face{src:url(data:a;b{)}",
    '@import "a;b";',
    r".md\:flex{top:0}",
    "@keyframes spin{12.5%{top:0}}",
]


@pytest.mark.parametrize("rule", KEPT)
def test_what_may_apply_stays_as_it_is(rule):
    assert pruned(f'.other{{content:"{{"}}{rule}.used .other,#other{{top:0}}', WORDS) == rule


def test_rules_for_print_are_pruned_too():
    css = "@media print{.other{top:0}.used{top:0}}"
    assert pruned(css, WORDS) == "@media print{.used{top:0}}"
