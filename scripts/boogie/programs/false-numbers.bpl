// Expect: 0 verified, 2 errors
procedure Reals(x: real) { assert x > 0.0; } // error
procedure Bits(x: bv8) { assert x == 0bv8; } // error
