export const PROGRAM = `
  age(ann, 31). age(bob, 25). age(cy, 31).
  likes(ann, tea, hot). likes(bob, tea, cold). likes(ann, gin, cold).
  open_fact(f(_), 1). open_fact(g, 2). open_fact(f(_), 3).
  small(X) :- X < 3.
  twice(X, Y) :- Y is 2 * X.
  add3(A, B, C, D) :- D is A + B + C.
  add4(A, B, C, D, E) :- E is A + B + C + D.
  by_length(Order, A, B) :- atom_length(A, M), atom_length(B, N), compare(Order, M, N).
  formal(G, E) :- catch((G, E = none), error(E, _), true).
  :- dynamic(d/1).
`;

const rows = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.split(' ==> ').map((cell) => cell.trim()));

/** Goals that mean the same in SWI-Prolog, by subject, each with its answers joined by ` ; `. */
export const GOALS = {
  arithmetic: rows(String.raw`
    X is 2 + 3 * 4 - -1 ==> X = 15
    X is 6 / 3, Y is 7 / 2, Z is 4 / 2.0 ==> X = 2, Y = 3.5, Z = 2.0
    X is -7 // 2, Y is -7 div 2, Z is -7 mod 2, W is -7 rem 2, V is 7 mod -2 ==> X = -3, Y = -4, Z = 1, W = -1, V = -1
    X is 9007199254740991 + 2, Y is X - 2, integer(Y) ==> X = 9007199254740993, Y = 9007199254740991
    X is 94906267 * 94906267 ==> X = 9007199515875289
    X is 2 ** 70 // 3 mod 1000, Y is 2 ^ 70 / 2 ^ 68 ==> X = 141, Y = 4
    X is 2 ** -1, Y is -1 ** 3, Z is 0 ** 0, W is 2.0 ** 3 ==> X = 0.5, Y = -1, Z = 1, W = 8.0
    X is 1 << 40, Y is -9 >> 1, Z is X \/ 5 /\ \ 1, W is 6 xor 3 ==> X = 1099511627776, Y = -5, Z = 1099511627780, W = 5
    X is gcd(-12, 18), Y is abs(-3), Z is sign(-2.5), W is min(1, 2.0) ==> X = 6, Y = 3, Z = -1.0, W = 1
    X is round(-2.5), Y is truncate(-2.5), Z is floor(-2.5), W is ceiling(-0.5) ==> X = -3, Y = -2, Z = -3, W = 0
    X is integer(1.0e20), Y is float(3) ==> X = 100000000000000000000, Y = 3.0
    X is sqrt(16) + exp(0) + log(e) + 3 + sin(0) + cos(0) + tan(0) ==> X = 10.0
    4 * atan(1) =:= pi, 1 =:= 1.0, 1 =\= 2, 2 ** 64 > 1.0e19, 1 =< 1, 1 >= 1 ==> true
    X is 0 * -5, X == 0, Y is -4 mod 2, Y == 0 ==> X = 0, Y = 0
    formal(_ is 1 / 0, E), formal(_ is 1 mod 0, E) ==> E = evaluation_error(zero_divisor)
    formal(_ is sqrt(-1), E) ==> E = evaluation_error(undefined)
    formal(_ is 1.0e308 * 10, E) ==> E = evaluation_error(float_overflow)
    formal(_ is foo + 1, E) ==> E = type_error(evaluable,foo/0)
    formal(_ is 1.5 mod 2, E) ==> E = type_error(integer,1.5)
    formal(_ < 1, E) ==> E = instantiation_error
    succ(X, 4), succ(4, Y), \+ succ(_, 0), plus(2, Z, 5), plus(W, 2, 5) ==> X = 3, Y = 5, Z = 3, W = 3
    between(1, 3, X) ==> X = 1 ; X = 2 ; X = 3
    between(1, inf, X), X > 2, !, between(1, 3, X), \+ between(2, 1, _) ==> X = 3
    between(9007199254740991, 9007199254740992, X) ==> X = 9007199254740991 ; X = 9007199254740992
    numlist(1, 3, L), sum_list(L, S), sumlist([], Z), max_list(L, M), min_list(L, N) ==> L = [1,2,3], S = 6, Z = 0, M = 3, N = 1
  `),
  terms: rows(String.raw`
    _X == _X, _X \== _Y, f(a) \= f(b), \+ f(_X, b) \= f(a, _), var(_X), 1 \== 1.0, _Z \= f(_Z) ==> true
    msort([f(a,b), b, g(z), 2, 1, 1.0, a, 1.5, f(y)], L) ==> L = [1.0,1,1.5,2,a,b,f(y),g(z),f(a,b)]
    compare(A, _, 1), compare(B, f(a), f(a)), compare(C, b, a), a @< b, b @> a, a @=< a, a @>= a ==> A = <, B = =, C = >
    atom(a), \+ atom(1), number(1.5), \+ integer(1.5), float(1.5), atomic(1), compound([a]), callable(f(x)) ==> true
    is_list([a]), \+ is_list([a|_]), ground(f(a)), \+ ground(f(_)), nonvar(a), \+ callable(3) ==> true
    functor(f(a,b), N, A), functor(T, g, 2), functor(U, 3, 0) ==> N = f, A = 2, T = g(_1,_2), U = 3
    arg(N, f(a,b), X), \+ arg(3, f(a,b), _), \+ arg(0, f(a), _) ==> N = 1, X = a ; N = 2, X = b
    f(a,1) =.. L, T =.. [g,x], U =.. [1] ==> L = [f,a,1], T = g(x), U = 1
    copy_term(f(_X,_Y,_X), C), term_variables(g(_Y,_X,_Y), [_A,_B]), _A == _Y, _B == _X ==> C = f(_1,_2,_1)
    formal(functor(_, _, 1), E), formal(arg(1, a, _), F) ==> E = instantiation_error, F = type_error(compound,a)
  `),
  control: rows(String.raw`
    call(',', member(X, [1,2]), X > 1), call(\+, fail), call(;, fail, true) ==> X = 2
    ignore(fail), ignore(member(X, [1,2])), once(member(Y, [a,b])), not(fail), repeat, ! ==> X = 1, Y = a
    forall(member(_X, [1,2]), _X < 3), \+ forall(member(_X, [1,2]), _X < 2) ==> true
    findall(_X, member(_X, [1,2]), L, [z]) ==> L = [1,2,z]
    bagof(_P, age(_P, A), L) ==> A = 25, L = [bob] ; A = 31, L = [ann,cy]
    setof(_A, _P^age(_P, _A), L) ==> L = [25,31]
    setof(_A-_L, setof(_P, age(_P, _A), _L), All) ==> All = [25-[bob],31-[ann,cy]]
    bagof(_D, _H^likes(P, _D, _H), L) ==> P = ann, L = [tea,gin] ; P = bob, L = [tea]
    bagof(_N, open_fact(K, _N), L) ==> K = g, L = [2] ; K = f(_1), L = [1,3]
    bagof(_, fail, _) ==> false
    aggregate_all(count, age(_, _), C), aggregate_all(sum(_A), age(_, _A), S) ==> C = 3, S = 87
    aggregate_all(max(_A), age(_, _A), M), aggregate_all(min(_A, _P), age(_P, _A), N) ==> M = 31, N = min(25,bob)
    aggregate_all(bag(_A), age(_, _A), B), aggregate_all(set(_A), age(_, _A), S) ==> B = [31,25,31], S = [25,31]
    aggregate_all(max(_A), age(nobody, _A), _) ==> false
    formal(call(_), E), formal(call(1), F) ==> E = instantiation_error, F = type_error(callable,1)
  `),
  lists: rows(String.raw`
    member(X, [a,b,a]) ==> X = a ; X = b ; X = a
    member(b, [a|T]), ! ==> T = [b|_1]
    memberchk(k-V, [j-1,k-2,k-3]) ==> V = 2
    append(X, Y, [1]), append([[a],[],[b,c]], L) ==> X = [], Y = [1], L = [a,b,c] ; X = [1], Y = [], L = [a,b,c]
    length([a,b], N), length(L, 2), length([a|T], 1), \+ length([a,b|_], 1) ==> N = 2, L = [_1,_2], T = []
    length([a|T], N), N > 2, ! ==> T = [_1,_2], N = 3
    nth0(1, [a,b], X), nth1(1, [a,b], Y), \+ nth1(0, [a], _), \+ nth0(1, [a], _), last([a,b], Z) ==> X = b, Y = a, Z = b
    nth1(I, [a,b,a], a) ==> I = 1 ; I = 3
    reverse([1,2,3], X), reverse(Y, [1,2]) ==> X = [3,2,1], Y = [2,1]
    sort([c,a,c], X), keysort([b-1,a-2,b-0], Y), list_to_set([b,a,b,1,1.0], Z) ==> X = [a,c], Y = [a-2,b-1,b-0], Z = [b,a,1,1.0]
    sort(0, @>=, [1,3,1], X), sort(1, @<, [f(2,a),f(1,b),f(2,c)], Y) ==> X = [3,1,1], Y = [f(1,b),f(2,a)]
    predsort(by_length, [ccc,a,bb,d,eeee], L), predsort(compare, [], E) ==> L = [a,bb,ccc,eeee], E = []
    select(X, [a,b], R) ==> X = a, R = [b] ; X = b, R = [a]
    select(x, L, [a]), selectchk(a, [a,b,a], R) ==> L = [x,a], R = [b,a] ; L = [a,x], R = [b,a]
    subtract([a,b,c], [b], X), union([a,b], [c,a], Y), intersection([a,b], [b,c], Z), subset([b], [a,b]) ==> X = [a,c], Y = [b,c,a], Z = [b]
    findall(_P, permutation([1,2,3], _P), L) ==> L = [[1,2,3],[1,3,2],[2,1,3],[2,3,1],[3,1,2],[3,2,1]]
    permutation(L, [a,b]) ==> L = [a,b] ; L = [b,a]
    flatten([a,[[],[b,_]],c], X), flatten(a, Y) ==> X = [a,b,_1,c], Y = [a]
    include(small, [1,5,2], X), exclude(small, [1,5,2], Y), partition(small, [1,5], A, B) ==> X = [1,2], Y = [5], A = [1], B = [5]
    maplist(small, [1,2]), maplist(twice, [1,2], X), maplist(plus, [1], [2], Y), maplist(add3, [1], [2], [3], Z) ==> X = [2,4], Y = [3], Z = [6]
    foldl(plus, [1,2], 0, X), foldl(add3, [1], [2], 3, Y), foldl(add4, [1], [2], [3], 4, Z) ==> X = 3, Y = 6, Z = 10
    pairs_keys_values([a-1], K, V), pairs_keys_values(P, [b], [2]) ==> K = [a], V = [1], P = [b-2]
    formal(msort([a|_], _), E), formal(keysort([a], _), F), formal(length(a, _), G) ==> E = instantiation_error, F = type_error(pair,a), G = type_error(list,a)
  `),
  atoms: rows(String.raw`
    atom_length('a😀b', N), atom_length(123, M), string_length(ab, K) ==> N = 3, M = 3, K = 2
    atom_concat(web, 1, X), atom_concat(Y, b, ab), atom_concat(a, Z, ab), \+ atom_concat(_, abc, bc) ==> X = web1, Y = a, Z = b
    atom_concat(X, Y, ab) ==> X = '', Y = ab ; X = a, Y = b ; X = ab, Y = ''
    sub_atom(banana, B, _, A, ana) ==> B = 1, A = 2 ; B = 3, A = 0
    sub_atom(hello, 1, 3, _, X), sub_atom(hello, _, 2, 0, Y), sub_atom('😀ab', 1, _, 1, Z) ==> X = ell, Y = lo, Z = a
    findall(_S, sub_atom(ab, _, _, _, _S), L), \+ sub_atom(ab, 1, 2, _, _), \+ sub_atom(ab, _, 3, 0, _) ==> L = ['',a,ab,'',b,'']
    atom_chars(ab, X), atom_chars(Y, ['1','2']), atom_codes(a, Z), atom_codes(W, [0'b]) ==> X = [a,b], Y = '12', Z = [97], W = b
    char_code(a, X), char_code(Y, 98), upcase_atom(ab, U), downcase_atom('AB', D) ==> X = 97, Y = b, U = 'AB', D = ab
    atom_number('-12', X), atom_number('0x1F', Y), atom_number('2.5', Z), \+ atom_number('1a', _), \+ atom_number('', _) ==> X = -12, Y = 31, Z = 2.5
    number_codes(X, [32,49,50]), number_codes(1.5, Y) ==> X = 12, Y = [49,46,53]
    atomic_list_concat([a,1,2.0], X), atomic_list_concat([a,b], '-', Y), atomic_list_concat(L, ',', 'a,,b') ==> X = 'a12.0', Y = 'a-b', L = [a,'',b]
    formal(atom_length(_, _), E), formal(atom_concat(_, a, _), E), formal(atomic_list_concat([a,_], _), E) ==> E = instantiation_error
  `),
  database: rows(String.raw`
    assertz(d(2)), asserta(d(1)), assert(d(3)), d(X) ==> X = 1 ; X = 2 ; X = 3
    assertz(d(1)), d(X), assertz(d(2)), asserta(d(0)) ==> X = 1
    assertz(d(1)), assertz(d(2)), d(X), retractall(d(_)) ==> X = 1 ; X = 2
    assertz(d(1)), assertz(d(2)), retract(d(X)), findall(_Y, d(_Y), L) ==> X = 1, L = [2] ; X = 2, L = []
    assertz((d(_X) :- small(_X), !)), \+ retract(d(_)), clause(d(1), B), retract((d(_) :- _)), \+ d(1) ==> B = small(1),!
    assertz(d(_)), d(a), d(b), retractall(fresh(_)), \+ fresh(_), \+ clause(nothing, _) ==> true
    forall(between(1, 40, _N), (_K is _N mod 4, asserta(d(_K-_N)))), retractall(d(1-_)), retractall(d(2-_)), retractall(d(3-_)), findall(_N, d(_-_N), L) ==> L = [40,36,32,28,24,20,16,12,8,4]
    formal(assertz(age(di, 1)), permission_error(A, _, _)) ==> A = modify
  `),
};
