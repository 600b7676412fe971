// Each model twice: as Prolog, which `sf` and SWI-Prolog both run, and as MiniZinc. `post/1` gives the variables.

// Arto Inkala's puzzle of 2012.
const PUZZLE = '8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..';
const CELLS = [...PUZZLE].map((cell) => (cell === '.' ? '_' : cell));

const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const UNITS = upTo(9).flatMap((unit) => [
  upTo(9).map((at) => 9 * unit + at),
  upTo(9).map((at) => 9 * at + unit),
  upTo(9).map((at) => 27 * Math.floor(unit / 3) + 3 * (unit % 3) + 9 * Math.floor(at / 3) + (at % 3)),
]);
const cellName = (index) => (CELLS[index] === '_' ? `C${index}` : CELLS[index]);

export const MODELS = [
  {
    name: 'SEND+MORE',
    firstFail: false,
    prolog: String.raw`
      post([S,E,N,D,M,O,R,Y]) :-
        [S,E,N,D,M,O,R,Y] ins 0..9, S #\= 0, M #\= 0, all_different([S,E,N,D,M,O,R,Y]),
        1000*S + 100*E + 10*N + D + 1000*M + 100*O + 10*R + E #= 10000*M + 1000*O + 100*N + 10*E + Y.`,
    minizinc: `
      var 0..9: S; var 0..9: E; var 0..9: N; var 0..9: D; var 0..9: M; var 0..9: O; var 0..9: R; var 0..9: Y;
      array[1..8] of var int: x = [S,E,N,D,M,O,R,Y];
      constraint S != 0 /\\ M != 0 /\\ all_different(x) :: val;
      constraint 1000*S + 100*E + 10*N + D + 1000*M + 100*O + 10*R + E = 10000*M + 1000*O + 100*N + 10*E + Y;`,
  },
  {
    name: 'Sudoku',
    firstFail: true,
    prolog: `
      post(Cells) :-
        Cells = [${upTo(81).map(cellName)}], Cells ins 1..9,
        ${UNITS.map((unit) => `all_different([${unit.map(cellName)}])`).join(',\n')}.`,
    minizinc: `
      array[1..81] of var 1..9: x = [${CELLS}];
      ${UNITS.map((unit) => `constraint all_different([${unit.map((at) => `x[${at + 1}]`)}]) :: val;`).join('\n')}`,
  },
  {
    name: '30 queens',
    firstFail: true,
    prolog: String.raw`
      post(Queens) :- length(Queens, 30), Queens ins 1..30, safe(Queens).
      safe([]).
      safe([Q|Others]) :- apart(Others, Q, 1), safe(Others).
      apart([], _, _).
      apart([R|Others], Q, D) :- Q #\= R, Q #\= R + D, Q #\= R - D, Next is D + 1, apart(Others, Q, Next).`,
    minizinc: `
      array[1..30] of var 1..30: x;
      constraint forall(i, j in 1..30 where i < j)(x[i] != x[j] /\\ x[i] != x[j] + (j - i) /\\ x[i] != x[j] - (j - i));`,
  },
];
