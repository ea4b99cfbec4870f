"""Well-known predicates that have no pure reading, and what to write in their place."""

_REASONS = {
    "assert asserta assertz retract retractall abolish recorda recordz recorded erase flag "
    "nb_setval nb_getval b_setval b_getval setarg nb_setarg": (
        "it keeps state outside the rule, so pass the value in an argument instead."
    ),
    "write writeln writeq write_term write_canonical writef print print_message display nl tab "
    "put put_char portray_clause listing flush_output debug trace notrace": (
        "it prints, which is a side effect, so move it to the code that calls the grammar."
    ),
    "format sformat with_output_to term_to_atom term_string atom_to_term": (
        "it prints or reads text, so build words with atomic_list_concat/2, "
        "and leave printing to the code that calls the grammar."
    ),
    "read read_term readln read_line_to_codes read_line_to_string get get0 get_char get_code "
    "peek_char open close see seen tell told consult shell halt get_time": (
        "it depends on the world outside the grammar, so pass the value in the logical form."
    ),
    "random random_between random_member random_permutation random_select maybe": (
        "its result differs from run to run, so list the choices with member/2 or between/3, "
        "and pick among the paraphrases."
    ),
    "gensym numbervars term_variables =@= \\=@= subsumes_term": (
        "its result depends on what has run before it, so use plain variables and unification."
    ),
    "findall bagof setof aggregate aggregate_all findnsols foreach ^": (
        "it collects the solutions of another goal, so state the list as a fact, "
        "or build it with a recursive predicate."
    ),
    "phrase": "it runs a grammar on other words, so call the nonterminal outside the braces.",
    "catch throw must_be type_error domain_error assertion call_cleanup setup_call_cleanup": (
        "exceptions depend on the order of goals, so test the condition and let the rule fail."
    ),
    "freeze when": "every goal already waits for its inputs, so call the inner goal directly.",
    "repeat": "it succeeds endlessly, so write the repetition as a recursive rule.",
    "clause current_predicate predicate_property current_op": (
        "it inspects the program, so call the predicate directly, or list the cases as facts."
    ),
    ">> predsort apply": "it runs a goal built on the spot, so write a named predicate instead.",
    "in ins label labeling": (
        "it needs a constraint solver, so use is/2, comparisons and between/3, "
        "which wait for their inputs."
    ),
}
_BY_NAME = {name: reason for names, reason in _REASONS.items() for name in names.split()}
_NULLARY = frozenset(
    [
        "nl",
        "listing",
        "flush_output",
        "debug",
        "trace",
        "notrace",
        "seen",
        "told",
        "halt",
        "maybe",
        "repeat",
    ]
)


def why_unsupported(name: str, arity: int) -> str | None:
    """The cause and the remedy, to follow "name/arity is not supported:"."""
    return _BY_NAME.get(name) if arity or name in _NULLARY else None
