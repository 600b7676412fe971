/** The built-ins that are clauses. A helper takes the list first, so that its last item leaves no choice. */
export const PRELUDE = String.raw`
repeat.
repeat :- repeat.
ignore(G) :- (G -> true ; true).
forall(G, Test) :- \+ (G, \+ Test).
apply(G, Arguments) :- Call =.. [call, G|Arguments], Call.

unify_with_occurs_check(X, X).
variant(A, B) :- \+ \+ (copy_term(A, C), copy_term(B, D), term_variables(C, Vs), term_variables(D, Vs), C == D).

setval(Key, Value) :- retractall('$value'(Key, _)), assertz('$value'(Key, Value)).
getval(Key, Value) :-
  (clause('$value'(Key, Found), true) -> Value = Found ; throw(error(existence_error(variable, Key), _))).
incval(Key) :- getval(Key, Old), New is Old + 1, setval(Key, New).
decval(Key) :- getval(Key, Old), New is Old - 1, setval(Key, New).
nb_setval(Key, Value) :- setval(Key, Value).
nb_getval(Key, Value) :- getval(Key, Value).

tab(N) :- Count is N, forall(between(1, Count, _), write(' ')).

member(X, [H|T]) :- '$member'(T, H, X).
'$member'(_, X, X).
'$member'([H|T], _, X) :- '$member'(T, H, X).
memberchk(X, [H|T]) :- (X = H -> true ; memberchk(X, T)).
nonmember(X, L) :- \+ memberchk(X, L).
max_member(X, L) :- sort(0, @>=, L, [X|_]).
min_member(X, L) :- msort(L, [X|_]).

append([], L, L).
append([H|T], L, [H|R]) :- append(T, L, R).
append([], []).
append([L|Ls], All) :- append(L, Rest, All), append(Ls, Rest).

nth0(I, L, X) :- '$nth'(I, 0, L, X).
nth1(I, L, X) :- '$nth'(I, 1, L, X).
'$nth'(I, Base, L, X) :- var(I), !, L = [H|T], '$nth_each'(T, H, X, Base, I).
'$nth'(I, Base, L, X) :- '$count'(I), I >= Base, '$nth_at'(L, Base, I, X).
'$nth_each'(_, X, X, I, I).
'$nth_each'([H|T], _, X, At, I) :- Next is At + 1, '$nth_each'(T, H, X, Next, I).
'$nth_at'([H|T], At, I, X) :- (At < I -> Next is At + 1, '$nth_at'(T, Next, I, X) ; X = H).

last([H|T], X) :- '$last'(T, H, X).
'$last'([], X, X).
'$last'([H|T], _, X) :- '$last'(T, H, X).

reverse(L, R) :- '$same_length'(L, R), '$reverse'(L, [], R).
'$reverse'([], R, R).
'$reverse'([H|T], Done, R) :- '$reverse'(T, [H|Done], R).
'$same_length'(L, R) :- (\+ is_list(L), is_list(R) -> length(R, N), length(L, N) ; true).

select(X, [H|T], Rest) :- '$select'(T, H, X, Rest).
'$select'(T, X, X, T).
'$select'([Next|T], H, X, [H|Rest]) :- '$select'(T, Next, X, Rest).
selectchk(X, L, Rest) :- select(X, L, Found), !, Rest = Found.
delete(X, L, Rest) :- select(X, L, Rest).

permutation(L, P) :- '$same_length'(L, P), '$permutation'(L, P).
'$permutation'([], []).
'$permutation'([H|T], [X|P]) :- '$select'(T, H, X, Rest), '$permutation'(Rest, P).

subtract([], _, []).
subtract([H|T], L, R) :- (memberchk(H, L) -> R = More ; R = [H|More]), subtract(T, L, More).
intersection([], _, []).
intersection([H|T], L, R) :- (memberchk(H, L) -> R = [H|More] ; R = More), intersection(T, L, More).
union(A, B, R) :- subtract(A, B, Only), append(Only, B, R).
subset([], _).
subset([H|T], L) :- memberchk(H, L), subset(T, L).

pairs_keys_values([], [], []).
pairs_keys_values([K-V|T], [K|Ks], [V|Vs]) :- pairs_keys_values(T, Ks, Vs).
pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

same_length([], []).
same_length([_|A], [_|B]) :- same_length(A, B).
transpose([], []).
transpose([Row|Rows], Columns) :- '$columns'(Row, [Row|Rows], Columns).
'$columns'([], Rows, []) :- maplist(=([]), Rows).
'$columns'([_|T], Rows, [Column|Columns]) :-
  (foreach([X|Rest], Rows), foreach(X, Column), foreach(Rest, Rests) do true), '$columns'(T, Rests, Columns).

include(G, L, Yes) :- '$partition'(L, G, Yes, _).
exclude(G, L, No) :- '$partition'(L, G, _, No).
partition(G, L, Yes, No) :- '$partition'(L, G, Yes, No).
'$partition'([], _, [], []).
'$partition'([H|T], G, Yes, No) :-
  (call(G, H) -> Yes = [H|Y], No = N ; Yes = Y, No = [H|N]), '$partition'(T, G, Y, N).

checklist(G, A) :- '$map'(A, G).
maplist(G, A) :- '$map'(A, G).
maplist(G, A, B) :- '$map'(A, B, G).
maplist(G, A, B, C) :- '$map'(A, B, C, G).
maplist(G, A, B, C, D) :- '$map'(A, B, C, D, G).
'$map'([], _).
'$map'([A|As], G) :- call(G, A), '$map'(As, G).
'$map'([], [], _).
'$map'([A|As], [B|Bs], G) :- call(G, A, B), '$map'(As, Bs, G).
'$map'([], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], G) :- call(G, A, B, C), '$map'(As, Bs, Cs, G).
'$map'([], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], G) :- call(G, A, B, C, D), '$map'(As, Bs, Cs, Ds, G).

foldl(G, A, From, To) :- '$fold'(A, G, From, To).
foldl(G, A, B, From, To) :- '$fold'(A, B, G, From, To).
foldl(G, A, B, C, From, To) :- '$fold'(A, B, C, G, From, To).
'$fold'([], _, V, V).
'$fold'([A|As], G, V, To) :- call(G, A, V, W), '$fold'(As, G, W, To).
'$fold'([], [], _, V, V).
'$fold'([A|As], [B|Bs], G, V, To) :- call(G, A, B, V, W), '$fold'(As, Bs, G, W, To).
'$fold'([], [], [], _, V, V).
'$fold'([A|As], [B|Bs], [C|Cs], G, V, To) :- call(G, A, B, C, V, W), '$fold'(As, Bs, Cs, G, W, To).

predsort(G, L, Sorted) :- '$halves'(L, A, B),
  (A = [] -> Sorted = B ; predsort(G, A, SA), predsort(G, B, SB), '$merge'(SA, SB, G, S), Sorted = S).
'$merge'([A|As], [B|Bs], G, R) :- !, call(G, Order, A, B), !, '$merge'(Order, A, As, B, Bs, G, R).
'$merge'(As, Bs, _, R) :- append(As, Bs, R).
'$merge'(<, A, As, B, Bs, G, [A|R]) :- '$merge'(As, [B|Bs], G, R).
'$merge'(=, A, As, _, Bs, G, R) :- '$merge'([A|As], Bs, G, R).
'$merge'(>, A, As, B, Bs, G, [B|R]) :- '$merge'([A|As], Bs, G, R).
`;
