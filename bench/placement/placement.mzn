% The final placement of a fleet. `minizinc.js` adds the data, and a constraint for each rule. Steps are not ordered.
include "all_different_int.mzn";
include "bin_packing_load.mzn";
include "global_cardinality_low_up.mzn";

set of int: Host;
% The largest VM comes first.
set of int: Vm;
set of int: Dimension;
set of int: SoftRule;
set of Host: inService;
array[Dimension, Host] of int: room;
array[Dimension, Vm] of int: size;
% 0 for a VM that does not run yet.
array[Vm] of int: now;
% 1 is high, and 3 is low. The highest comes first.
array[SoftRule] of 1..3: priority;

array[Vm] of var inService: host;
array[SoftRule] of var bool: isBroken;
array[Vm] of var bool: moves = [now[v] > 0 /\ host[v] != now[v] | v in Vm];

constraint forall(d in Dimension)(
  let { array[Host] of var 0..max(room): load } in
  forall(h in Host)(load[h] <= room[d, h]) /\ bin_packing_load(load, host, row(size, d))
);

% Redundant, but it gives the search a bound: a host sheds no fewer VMs than if the largest went first.
function int: leastShed(Host: h) = max(d in Dimension)(
  let { array[int] of int: here = sort([size[d, v] | v in Vm where now[v] = h]) } in
  sum(n in index_set(here))(sum(here[1..n]) > room[d, h])
);
array[Host] of var 0..card(Vm): shed;
constraint forall(h in Host)(shed[h] = sum(v in Vm where now[v] = h)(moves[v]) /\ shed[h] >= leastShed(h));

var 0..card(Vm): migrations ::add_to_output = sum(shed);
array[1..3] of var 0..card(SoftRule): broken ::add_to_output =
  [sum(r in SoftRule where priority[r] = p)(isBroken[r]) | p in 1..3];

% Each aim outweighs all that come after it.
int: base = card(SoftRule) + 1;
var int: cost = ((broken[1] * base + broken[2]) * base + broken[3]) * (card(Vm) + 1) + migrations;

% Rules about one pair share one variable, so that propagation sees where they contradict each other.
function var bool: same(var int: a, var int: b) ::promise_total = let { var bool: is; constraint is = (a = b) } in is;
predicate differ(array[int] of var int: at) = forall(i, j in index_set(at) where i < j)(not same(at[i], at[j]));
predicate agree(array[int] of var int: at) = forall(i in index_set(at) where i > 1)(same(at[1], at[i]));
predicate apart(set of Vm: some, set of Vm: others) = forall(v in some, w in others)(host[v] != host[w]);
predicate limit(array[int] of Host: hosts, int: most) =
  global_cardinality_low_up(host, hosts, [0 | h in hosts], [most | h in hosts]);

% Keep the soft rules, then stay at home, then seat the largest first. Without restarts it finds far fewer packings.
solve :: restart_luby(100) :: seq_search([
  bool_search(isBroken, input_order, indomain_min),
  bool_search(reverse(moves), dom_w_deg, indomain_min),
  int_search(host, input_order, indomain_random)
]) minimize cost;
