/** Well-known puzzles, in the way that ECLiPSe's users write them. */
export const CLASSICS = String.raw`
:- module(classics).
:- lib(ic).
:- lib(ic_global).
:- lib(branch_and_bound).
:- import alldifferent/1 from ic_global.
:- local struct(task(start, duration, need)).

queens(N, Board) :-
    dim(Board, [N]),
    Board[1..N] :: 1..N,
    ( for(I, 1, N), param(Board, N) do
        ( for(J, I+1, N), param(Board, I) do
            Board[I] #\= Board[J], Board[I] #\= Board[J]+J-I, Board[I] #\= Board[J]+I-J
        )
    ),
    Board =.. [_|Vars],
    labeling(Vars).

magic(N, Square) :-
    Sum is N*(N*N+1)//2,
    dim(Square, [N,N]),
    Square :: 1..N*N,
    ic_global:alldifferent(Square),
    ( for(I, 1, N), foreach(U, Up), foreach(D, Down), param(N, Square, Sum) do
        Sum #= sum(Square[I,1..N]),
        Column is Square[1..N,I], sumlist(Column, Sum),
        U is Square[I,I], D is Square[I,N+1-I]
    ),
    sum(Up) #= Sum, sum(Down) #= Sum,
    Square[1,1] #< Square[1,N], Square[1,1] #< Square[N,N], Square[1,N] #< Square[N,1],
    search(Square, 0, first_fail, indomain, complete, []).

sudoku(Board) :-
    Board = []([](1,_,_,_), [](_,_,3,_), [](_,4,_,_), [](_,_,_,2)),
    Board[1..4,1..4] :: 1..4,
    ( for(I, 1, 4), param(Board) do alldifferent(Board[I,*]), alldifferent(Board[*,I]) ),
    ( multifor([I,J], 1, 4, 2), param(Board) do alldifferent(concat(Board[I..I+1,J..J+1])) ),
    term_variables(Board, Vars),
    labeling(Vars).

knapsack(Take, Profit) :-
    Weights = [](12, 7, 11, 8, 9), Values = [24, 13, 23, 15, 16],
    dim(Take, [5]), Take :: 0..1,
    ( foreacharg(T, Take, I), fromto(0, Before, Before + T*Weights[I], Load), param(Weights) do true ),
    eval(Load) #=< 26,
    Profit #= sum(Take * Values),
    Cost #= -Profit,
    bb_min(labeling(Take), Cost, bb_options{strategy:dichotomic, from: -100}).

schedule(Starts, End) :-
    Tasks = [task{duration:3, need:2}, task{duration:2, need:1}, task{duration:4, need:2}, task{duration:2, need:3}],
    ( foreach(task{start:S, duration:D, need:N}, Tasks),
      foreach(S, Starts), foreach(D, Durations), foreach(N, Needs), foreach(S+D, Ends) do S :: 0..20 ),
    cumulative(Starts, Durations, Needs, 3),
    End #= max(Ends),
    minimize(search(Starts, 0, smallest, indomain_min, complete, []), End).

tour(Next, Cost) :-
    Distance = []([](0,2,9,10), [](1,0,6,4), [](15,7,0,8), [](6,3,12,0)),
    dim(Next, [4]), circuit(Next),
    ( foreachelem(To, Next, [From]), foreach(Leg, Legs), param(Distance) do element(To, Distance[From], Leg) ),
    Cost #= sum(Legs),
    bb_min(labeling(Next), Cost, bb_options{}).

series(N, Series) :-
    dim(Series, [N]), Series :: 0..N-1,
    ( for(I, 0, N-1), param(Series) do
        ( foreachelem(X, Series), foreach(X #= I, Hits), param(I) do true ),
        Series[I+1] #= sum(Hits)
    ),
    labeling(Series).

colours(Map) :-
    dim(Map, [3]), Map &:: [red, green],
    ( foreach(A-B, [1-2, 2-3]), param(Map) do Map[A] &\= Map[B] ),
    labeling(Map).
`;
