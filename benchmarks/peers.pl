% Usage: swipl -O peers.pl -- GRAMMAR
%
% Reads requests `run(Peer, Seconds, LFs).` The answer is a line with the processor time taken,
% then a line for each LF with its sentences between tabs; or `timeout`, after Seconds.
% Only the search for word lists is timed: not reading the LFs, nor joining the words.

:- use_module(library(time)).
:- use_module(shdg).
:- initialization(main, main).

main([File]) :-
    prompt(_, ''),
    load_files(grammar:File, []),
    compile_lexicon(File),
    serve.

serve :-
    read(Request),
    (   Request = run(Peer, Seconds, LFs)
    ->  catch(answer(Peer, Seconds, LFs), time_limit_exceeded, writeln(timeout)),
        flush_output,
        serve
    ;   true
    ).

answer(Peer, Seconds, LFs) :-
    garbage_collect,
    call_with_time_limit(Seconds, timed(Peer, LFs, Answers, Taken)),
    format("~9f~n", [Taken]),
    forall(member(Sentences, Answers), write_sentences(Sentences)).

timed(Peer, LFs, Answers, Taken) :-
    statistics(cputime, Before),
    all_paraphrases(LFs, Peer, Answers),
    statistics(cputime, After),
    Taken is After - Before.

all_paraphrases([], _, []).
all_paraphrases([LF|LFs], Peer, [Sentences|Answers]) :-
    findall(Words, sentence(Peer, LF, Words), Sentences),
    all_paraphrases(LFs, Peer, Answers).

sentence(shdg, LF, Words) :- shdg(written, LF, Words).
sentence(shdg_modifier_first, LF, Words) :- shdg(modifier_first, LF, Words).
% The grammar is left-recursive, but phrase/2 does not loop on it, since the LF is ground and each
% left-recursive call takes a mod/2 off it. It is slow because it tries every name as the subject.
sentence(phrase, LF, Words) :- phrase(grammar:s(LF), Words).

write_sentences(Sentences) :-
    maplist(joined(' '), Sentences, Texts),
    joined('\t', Texts, Line),
    writeln(Line).

joined(Separator, Parts, Text) :- atomic_list_concat(Parts, Separator, Text).
