from lrgen.diagnostics.formats.github import as_annotation
from lrgen.support.diagnostic import Related, Severity
from tests.diagnostics.formats.marked import diagnostic, span


def test_an_annotation():
    assert as_annotation(diagnostic("a ‹bc›")) == (
        "::error file=g.dcg,line=1,endLine=1,col=3,endColumn=4,title=lrgen some-code::wrong"
    )


def test_several_lines_have_no_columns():
    shown = as_annotation(diagnostic("‹a\nb›", severity=Severity.HINT))
    assert shown.startswith("::notice file=g.dcg,line=1,endLine=2,title=")


def test_users_text_cannot_become_a_command():
    related = (Related(span("‹a›"), "also\n::warning::x"),)
    shown = diagnostic("‹a›", "100%0A\n::error::x\r", path="a,b::c\n.dcg", related=related)
    properties, message = as_annotation(shown).removeprefix("::").split("::", 1)
    assert properties.startswith("error file=a%2Cb%3A%3Ac%0A.dcg,line=1,")
    assert message == "100%250A%0A::error::x\\r%0Ag.dcg:1:1: also\\n::warning::x"
