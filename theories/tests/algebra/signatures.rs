//! The theories under test.

/// Mixes of axioms and subsorts, without rules.
pub const AXIOMS: &[&str] = &[
    // Free and commutative symbols.
    "sort A; sort T > A; con a A; con b T; con g T -> T; con f T T -> T comm; var x y T; var u v A",
    // Identities without associativity.
    "sort T; con e T; con a T; con f T T -> T id=e; con c T T -> T comm id=a; var x y z T",
    "sort A; sort T > A; con e T; con a A; con l T T -> T left=e; con r T T -> T right=a;
     var x y T; var u A",
    // One sum, without and with an identity.
    "sort T; con a T; con b T; con g T -> T; con + T T -> T assoc; var x y z w T",
    "sort T; con e T; con a T; con g T -> T; con + T T -> T assoc id=e; var x y z w T",
    // Sums that collapse into each other.
    "sort T; con e T; con a T; con + T T -> T assoc id=e; con x T T -> T assoc id=a;
     con f T T -> T id=e; var p q r T",
    "sort T; con e T; con a T; con + T T -> T assoc id=e; con & T T -> T assoc; con c T T -> T comm;
     var x y z T",
    // Bags of naturals.
    "sort N; sort B > N; con 0 N; con 1 N; con + N N -> N assoc id=0; con e B;
     con j B B -> B assoc id=e; var n m N; var x y B",
    // Elements that include the identity.
    "sort A; sort B > A; con e A; con a A; con s A -> A; con j B B -> B assoc id=e; var u v A; var x y B",
    // A sort of sums that excludes the identity, in two ways.
    "sort A; sort Ne > A; sort B > Ne; con a A; con b A; con e B; con j B B -> B assoc id=e;
     con j Ne B -> Ne; var u A; var p q Ne; var x y B",
    "sort P; sort N > P; con 1 P; con s N -> P; con 0 N; con + N N -> N assoc id=0; con + P P -> P;
     var p q P; var x y N",
    // Sorts that follow parity.
    "sort E; sort O; sort N > E O; con 0 E; con 1 O; con + N N -> N assoc id=0; con + E E -> E;
     con + O O -> E; con + O E -> O; var e E; var o p O; var x y N",
    // Two maximal sorts, which meet in two sorts.
    "sort A; sort B; sort L > A B; sort R > A B; con a A; con b B; con l L; con r R; con g A -> A;
     con f L R -> L; var x y L; var z w R; var u A",
    "sort A; sort L > A; sort R > A; con a A; con b A; con l L; con r R; con + A A -> A assoc;
     con + L L -> L; con + R R -> R; var x y L; var z w R; var u A",
    // An identity that is not a constant.
    "sort T; con z T; con s T -> T; con x T T -> T assoc id=(s,z); con f T T -> T left=(s,(s,z)); var p q r T",
];

/// Associativity alone: without an identity, with one, with elements in a subsort, and among
/// symbols that can collapse to a list.
pub const LISTS: &[&str] = &[
    "sort T; con a T; con b T; con g T -> T; con cat T T -> T list; var x y z w T",
    "sort T; con e T; con a T; con b T; con cat T T -> T list id=e; var x y z w T",
    "sort A; sort L > A; con a A; con b A; con e L; con cat L L -> L list id=e; var u v A; var x y z L",
    "sort L; sort B > L; con a L; con e L; con cat L L -> L list id=e; con o B;
     con j B B -> B assoc id=o; var x y L; var p q B",
    "sort T; con e T; con a T; con cat T T -> T list id=e; con j T T -> T assoc id=a; var x y z T",
    "sort T; con a T; con b T; con cat T T -> T list; con f T T -> T right=a; var x y z T",
];

pub const NAT: &str = "sort N; con 0 N; con 1 N; con + N N -> N assoc id=0; var n m k N;
    def max N N -> N comm; rule (max n (+ n m)) (+ n m); def min N N -> N comm; rule (min n (+ n m)) n;
    def monus N N -> N; rule (monus n (+ n m)) 0; rule (monus (+ n m) n) m";

/// Sets whose identity is a rule.
pub const SET: &str = "sort A; con a A; con s A -> A; sort S > A; con e S; con u S S -> S assoc;
    var x y A; var p q S; rule (u p e) p; rule (u p p) p; pred subset S S; rule (subset p (u p q))";

/// Sets whose identity is an axiom.
pub const UNIT_SET: &str = "sort A; con a A; con s A -> A; sort S > A; con e S;
    con u S S -> S assoc id=e; var x y A; var p q S; rule (u p p) p;
    pred subset S S; rule (subset p (u p q))";

pub const XOR: &str = "sort A; con a A; con s A -> A; sort B > A; con e B; con ^ B B -> B assoc;
    var p q r B; rule (^ p e) p; rule (^ p p) e";

pub const UNIT_XOR: &str = "sort A; con a A; con s A -> A; sort B > A; con e B;
    con ^ B B -> B assoc id=e; var x A; var p q r B; rule (^ p p) e";

pub const MESSAGE: &str =
    "sort M; con a M; con b M; con enc M M -> M; con dec M M -> M; var x y z M;
    rule (dec (enc x y) y) x";

pub const OFFSET: &str = "sort O; sort U > O; sort D > O; sort I > U D; con o O; con up U -> U;
    con down D -> D; def up I -> I; def down I -> I; var u U; var d D; var i j I;
    rule (up (down d)) d; rule (down (up u)) u";

pub const COUNT: &str =
    "sort P; sort C > P; con 1 P; con 0 C; con + P P -> P assoc; def + C C -> C;
    var p P; var x y C; rule (+ x 0) x";

pub const GROUP: &str = "sort G; con 0 G; con a G; con b G; con - G -> G; con + G G -> G assoc;
    var x y z G; rule (+ x 0) x; rule (+ x (- x)) 0; rule (- (- x)) x; rule (- 0) 0;
    rule (+ (- x) (- y)) (- (+ x y)); rule (+ (- (+ x y)) y) (- x); rule (- (+ (- x) y)) (+ x (- y))";

const ABSORBING: &str = "sort T; con e T; con z T; con a T; con x T T -> T assoc id=e; var p q r T;
    rule (x p z) z";

const IDEMPOTENT_PAIR: &str =
    "sort T; con e T; con a T; con b T; con f T T -> T comm id=e; var x y T;
    rule (f x x) x";

const DEFINED_UNIT: &str = "sort T; con e T; con a T; con b T; def f T T -> T id=e; var x y T;
    rule (f a a) a; rule (f a b) b; rule (f b a) b; rule (f b b) b";

/// Convergent theories with finitely many variants.
pub const RULES: &[&str] = &[
    NAT,
    SET,
    UNIT_SET,
    XOR,
    UNIT_XOR,
    MESSAGE,
    OFFSET,
    COUNT,
    ABSORBING,
    IDEMPOTENT_PAIR,
    DEFINED_UNIT,
];
