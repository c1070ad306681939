// Expect: 2 verified, 3 errors
method Count(n: nat) returns (i: int)
  ensures i == n
{
  i := 0;
  while i < n
    invariant i <= n
  {
    i := i + 1;
  }
}

method Read(a: array<int>, i: int, d: int) returns (r: int)
  requires 0 <= i <= a.Length
{
  r := a[i]; // error
  r := r / d; // error
}

method Skip(n: nat)
{
  var i := 0;
  while i < n
    invariant i <= n // error
  {
    i := i + 2;
  }
}
