import pytest

from tests.diagnostics.marking import diagnose, edited

WORDS = "\nnp(ann) --> [ann].\nvp(X^hums(X)) --> [hums].\n"


@pytest.mark.parametrize(
    ("faulty", "title", "mended"),
    [
        (
            "s(S) --> np(X), pv(X^S).",
            "Change to vp",
            "s(S) --> np(X), vp(X^S).",
        ),
        (
            "s(S) --> np(X), vp(X^S), X \\= bo.",
            "Put the goal in braces",
            "s(S) --> np(X), vp(X^S), { X \\= bo }.",
        ),
        (
            "s(S) --> np(Subject), vp(Subjcet^S). % The Subject comes first.",
            "Change Subjcet to Subject",
            "s(S) --> np(Subject), vp(Subject^S). % The Subject comes first.",
        ),
        (
            "s(S) --> np(Subjcet), vp(Subject^S). % The Subject comes first.",
            "Change Subjcet to Subject",
            "s(S) --> np(Subject), vp(Subject^S). % The Subject comes first.",
        ),
        (
            "s(Sem) --> np(X), vp(X^Sen).",
            "Change Sen to Sem",
            "s(Sem) --> np(X), vp(X^Sem).",
        ),
        (
            "s(f(S, Spare)) --> np(X), vp(X^S).",
            "Change Spare to _Spare",
            "s(f(S, _Spare)) --> np(X), vp(X^S).",
        ),
        (
            "s(S) --> np(X), vp(X^S), np(Other).",
            "Change Other to _Other",
            "s(S) --> np(X), vp(X^S), np(_Other).",
        ),
        (
            "s(S) --> np(X), vp(X^S), [yes], vp(X^S).",
            "Mark `vp(X^S)` as the head",
            "s(S) --> np(X), /*head*/ vp(X^S), [yes], vp(X^S).",
        ),
        (
            "#!/usr/bin/env swipl\r\n's 1'(S, now) --> np(X), vp(X^S).",
            "Take argument 1 as the logical form",
            "#!/usr/bin/env swipl\r\n% lrgen: start 's 1'(LF, _)\r\n"
            "'s 1'(S, now) --> np(X), vp(X^S).",
        ),
        (
            "s(S) --> np(X), vp(X^S).\nnp(bo) -> [bo].",
            "Change -> to -->",
            "s(S) --> np(X), vp(X^S).\nnp(bo) --> [bo].",
        ),
        (
            "s(S) --> np(X), vp(X^S).\nnp(bo) :- [bo].",
            "Change :- to -->",
            "s(S) --> np(X), vp(X^S).\nnp(bo) --> [bo].",
        ),
        (
            "s(S) --> np(X), vp(X^S).\nnp(bo).",
            "Add --> [bo]",
            "s(S) --> np(X), vp(X^S).\nnp(bo) --> [bo].",
        ),
        (
            "s(S) --> np(X), vp(X^S).\nnp(mon) --> [Monday].",
            "Change Monday to 'Monday'",
            "s(S) --> np(X), vp(X^S).\nnp(mon) --> ['Monday'].",
        ),
        (
            "s(S) --> np(X), vp(X^S).\nnp(bo) --> [Bo] ; [dear, Bo].",
            "Change Bo to 'Bo'",
            "s(S) --> np(X), vp(X^S).\nnp(bo) --> ['Bo'] ; [dear, 'Bo'].",
        ),
        (
            "s(S) --> np(X), vp(X^S).\nnp(John) --> [john].",
            "Change John to john",
            "s(S) --> np(X), vp(X^S).\nnp(john) --> [john].",
        ),
        (
            "s(S) --> np(X), vp(X^S).\nnp(the(Big_Ben)) --> [big, ben].",
            "Change Big_Ben to big_ben",
            "s(S) --> np(X), vp(X^S).\nnp(the(big_ben)) --> [big, ben].",
        ),
        (
            "s(S) --> np(X), vp(X^S).\nnp(n(P)) --> [P], { P > 0, P => 7 }.",
            "Change => to >=",
            "s(S) --> np(X), vp(X^S).\nnp(n(P)) --> [P], { P > 0, P >= 7 }.",
        ),
    ],
)
def test_the_first_fix_mends_the_grammar(tmp_path, faulty, title, mended):
    [found] = diagnose(tmp_path, faulty + WORDS)
    assert found.fixes[0].title == title
    assert edited(faulty, found.fixes[0].edits) == mended
    assert diagnose(tmp_path, mended + WORDS) == []
