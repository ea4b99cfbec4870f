"""Well-known predicates that lrgen does not run, and what to write in their place."""

_REASONS = {
    "assert asserta assertz retract retractall abolish recorda recordz recorded erase flag "
    "nb_setval nb_getval setarg nb_setarg": (
        "it keeps state that backtracking does not undo, so pass the value in an argument instead."
    ),
    "with_output_to sformat term_string atom_to_term": (
        "it prints or reads terms, so build words with format/3 or atomic_list_concat/2."
    ),
    "read read_term readln read_line_to_codes read_line_to_string get get0 get_char get_code "
    "peek_char open close see seen tell told consult shell halt get_time listing trace notrace": (
        "it depends on the world outside the grammar, so pass the value in the logical form."
    ),
    "random random_between random_member random_permutation random_select maybe": (
        "its result differs from run to run, so list the choices with member/2 or between/3, "
        "and pick among the paraphrases."
    ),
    "gensym": "its result depends on earlier runs, so use a plain variable, or pass a counter.",
    "aggregate findnsols foreach": "use findall/3, aggregate_all/3 or forall/2 instead.",
    "call_cleanup setup_call_cleanup": "there is nothing to clean up, so call the goal directly.",
    "repeat": "it succeeds endlessly, so write the repetition as a recursive rule.",
    "clause current_predicate predicate_property current_op": (
        "it inspects the program, so call the predicate directly, or list the cases as facts."
    ),
    "in ins label labeling": (
        "it needs a constraint solver, so use is/2, comparisons and between/3, "
        "which wait for their inputs."
    ),
}
_BY_NAME = {name: reason for names, reason in _REASONS.items() for name in names.split()}
_NULLARY = ("listing", "trace", "notrace", "seen", "told", "halt", "maybe", "repeat")


def why_unsupported(name: str, arity: int) -> str | None:
    """The cause and the remedy, to follow "name/arity is not supported:"."""
    return _BY_NAME.get(name) if arity or name in _NULLARY else None
