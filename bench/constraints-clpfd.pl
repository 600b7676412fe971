% Times solve/1 of a model, as constraints-solve.js does, and prints the same JSON.
:- use_module(library(clpfd)).

timed(Ms, Solution) :-
    findall(Time-Values, (get_time(Start), once(solve(Values)), get_time(End), Time is 1000 * (End - Start)), [Ms-Solution]).

for_a_while(Seconds, Times) :- get_time(Now), End is Now + Seconds, until(End, Times).
until(End, [Ms|Later]) :- timed(Ms, _), get_time(Now), ( Now < End -> until(End, Later) ; Later = [] ).

% The search that labeling/2 makes, written out so that it can count its failures.
counted(Variables) :-
    exclude(integer, Variables, Open),
    (   Open == []
    ->  true
    ;   next(Open, X), fd_inf(X, Least),
        ( X = Least ; flag(failures, N, N + 1), X #\= Least ),
        counted(Open)
    ).

next([First|Rest], X) :- ( first_fail -> foldl(smaller, Rest, First, X) ; X = First ).
smaller(X, Best, Next) :- fd_size(X, Size), fd_size(Best, Least), ( Size < Least -> Next = X ; Next = Best ).

main(Seconds) :-
    timed(First, Solution),
    for_a_while(Seconds, _), for_a_while(Seconds, Later),
    post(Again), once(counted(Again)), Again == Solution, flag(failures, Failures, Failures),
    format('{"first":~w,"later":~w,"solution":~w,"failures":~w}~n', [First, Later, Solution, Failures]).
