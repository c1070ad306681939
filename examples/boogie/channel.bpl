// Expect: 2 verified, 1 error
// The names have no axioms. With bag.smt2 as its theory, varsmt reads them as multisets.
type bag;
const empty: bag;
function single(int): bag;
function sum(bag, bag): bag;
function mem(int, bag): bool;

var sent, in_flight, received: bag;

procedure Send(m: int)
  requires sent == sum(in_flight, received);
  modifies sent, in_flight;
  ensures sent == sum(in_flight, received) && mem(m, sent);
{
  sent := sum(single(m), sent);
  in_flight := sum(in_flight, single(m));
}

procedure Drained()
  requires sent == sum(in_flight, received) && sent == received;
{
  assert in_flight == empty;
}

procedure OnlyOnce(m: int)
  requires sent == sum(in_flight, received) && mem(m, received);
{
  assert !mem(m, in_flight); // error
}
