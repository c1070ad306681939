// Expect: 1 verified, 3 errors
function f(int): int;
function related(int, int): bool;
axiom (forall i: int :: {f(i)} f(i) > i);

procedure Right(n: int) { assert f(f(n)) > n + 1; }

procedure Wrong(a: [int]int, n: int)
  requires (forall i: int :: 0 <= i && i < n ==> a[i] > 0);
{
  assert (forall i: int :: 0 <= i && i < n ==> a[i] >= 0);
  assert (forall i: int :: 0 <= i && i <= n ==> a[i] > 0); // error
  assert f(n) > n;
  assert (forall i: int :: (exists j: int :: related(i, j))); // error
  assert f(n) > n + 1; // error
}
