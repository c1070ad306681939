// Expect: 5 verified, 0 errors
method Find(a: array<int>, key: int) returns (at: int)
  ensures 0 <= at ==> at < a.Length && a[at] == key
  ensures at < 0 ==> key !in a[..]
{
  at := 0;
  while at < a.Length
    invariant at <= a.Length && forall k :: 0 <= k < at ==> a[k] != key
  {
    if a[at] == key { return; }
    at := at + 1;
  }
  at := -1;
}

method Square(n: nat) returns (s: int)
  ensures s == n * n
{
  var i := 0;
  s := 0;
  while i < n
    invariant i <= n && s == i * i
  {
    s, i := s + 2 * i + 1, i + 1;
  }
}

lemma Midpoint(a: real, b: real)
  requires a < b
  ensures a < (a + b) / 2.0 < b
{
}
