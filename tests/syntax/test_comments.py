from tests.syntax.programs import program_of


def test_hints_know_the_clause_that_they_trail():
    program = program_of(
        "% lrgen: start s(a, LF)  % why\r\n"
        "a --> b.  %lrgen: allow one\n"
        "%% lrgen: allow two\n"
        "c -->  % lrgen: allow three\n  d.\n"
        "% lrgen: lookahead"
    )
    assert [(hint.name, hint.argument, hint.trails) for hint in program.hints] == [
        ("start", "s(a, LF)", None),
        ("allow", "one", program.clauses[0]),
        ("allow", "two", None),
        ("allow", "three", program.clauses[1]),
        ("lookahead", "", None),
    ]
    assert program.hints[0].argument_span.text == "s(a, LF)"


def test_only_real_comments_count():
    program = program_of("a('% lrgen: no', 0'%).\n/*\n% lrgen: no\n%? no\n*/\n% so % lrgen: no\n")
    assert (program.hints, program.inline_examples, program.errors) == ((), (), ())


def test_inline_examples():
    program = program_of(
        "%? see(mary, john) \n%= John sees Mary\n  %= Mary is seen\n%====\n"
        "%?- listing.\n%? sleep(john)\na.\n%= belongs to nothing\n"
    )
    assert [
        (example.lf.text, [sentence.text for sentence in example.expected])
        for example in program.inline_examples
    ] == [("see(mary, john)", ["John sees Mary", "Mary is seen"]), ("sleep(john)", [])]
    assert program.inline_examples[0].span.text.endswith("Mary is seen")
