//! SMT-LIB text to typed commands, and responses to text.
