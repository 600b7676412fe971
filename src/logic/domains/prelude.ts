/** The constraints that are made of others. */
export const DOMAIN_PRELUDE = String.raw`
sumlist(C, Sum) :- ground(C), !, Sum is sum(C).
sumlist(C, Sum) :- Sum #= sum(C).
sum(C, Sum) :- sumlist(C, Sum).
sum(C, Relation, Total) :- call(Relation, sum(C), Total).
scalar_product(Factors, C, Relation, Total) :- call(Relation, sum(Factors * C), Total).
max(C, Most) :- maxlist(C, Most).
min(C, Least) :- minlist(C, Least).

alldifferent(C, Most) :- '$subjects'(C, Xs), (foreach(X, Xs), param(Xs, Most) do atmost(Most, Xs, X)).
gcc(Bounds, C) :- (foreach(gcc(Low, High, Value), Bounds), param(C) do N :: Low..High, occurrences(Value, C, N)).

ordered(Relation, C) :- '$subjects'(C, Xs), '$constraining'(Relation, Test), '$chain'(Xs, Test).
'$constraining'(Relation, Test) :-
  (atom(Relation), memberchk(Relation-Known, [(<)-lt, (=<)-lte, (>)-gt, (>=)-gte, (=)-eq]) -> Test = Known
  ; Test = Relation).
'$chain'([X,Y|T], Test) :- !, call(Test, X, Y), '$chain'([Y|T], Test).
'$chain'(_, _).

lex_le(A, B) :- '$lexical'(A, B, 1).
lex_lt(A, B) :- '$lexical'(A, B, 0).
'$lexical'(A, B, IfSame) :- '$subjects'(A, Xs), '$subjects'(B, Ys),
  (foreach(X, Xs), foreach(Y, Ys), fromto(1, Holds, Rest, IfSame) do Rest :: 0..1, Holds #= (X #< Y + Rest)).

inverse(A, B) :- '$subjects'(A, Xs), '$subjects'(B, Ys), length(Xs, N), length(Ys, N), [Xs, Ys] :: 1..N,
  (foreach(X, Xs), count(I, 1, _), param(Ys) do
    (foreach(Y, Ys), count(J, 1, _), param(X, I) do X #= J #<=> Y #= I)).

circuit(C) :- '$subjects'(C, Next), length(Next, N), Next :: 1..N, alldifferent(Next),
  (foreach(X, Next), count(I, 1, _), param(N) do N > 1 -> X #\= I ; true),
  (for(_, 1, N), foreach(To, Tour), fromto(1, From, To, Last), param(Next) do element(From, Next, To)),
  Last = 1, alldifferent(Tour).

disjunctive(Starts, Durations) :- '$subjects'(Starts, Ss), '$subjects'(Durations, Ds),
  pairs_keys_values(Tasks, Ss, Ds),
  (fromto(Tasks, [S-D|Others], Others, []) do
    (foreach(T-E, Others), param(S, D) do S + D #=< T or T + E #=< S)).

cumulative(Starts, Durations, Needs, Limit) :-
  '$subjects'(Starts, Ss), '$subjects'(Durations, Ds), '$subjects'(Needs, Ns),
  (foreach(S, Ss), foreach(D, Ds), foreach(N, Ns), foreach(task(S, D, N), Tasks) do true),
  (foreach(task(At, _, _), Tasks), param(Tasks, Limit) do
    (foreach(task(From, For, Need), Tasks), foreach(Use, Uses), param(At) do
      Use = Need * (From #=< At and At #< From + For)),
    sum(Uses) #=< Limit).
`;
