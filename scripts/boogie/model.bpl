// Expect: 0 verified, 1 error
// Prints: x -> (- 4)
// Prints: r -> (/ 1.0 3.0)
// Prints:   (- 4) true -> 7
function f(int, bool): int;
procedure Values(x: int, r: real)
  requires x + 4 == 0 && 3.0 * r == 1.0 && f(x, true) == 7;
{
  assert false; // error
}
