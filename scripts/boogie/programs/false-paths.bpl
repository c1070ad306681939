// Expect: 0 verified, 3 errors
procedure Paths(x: int, y: int)
{
  if (y > 0) {
    assert y >= 1;
    assert x > 0; // error
  } else {
    assert x < 5; // error
  }
  assert y != 7; // error
  assert x > 0 || x < 5;
}
