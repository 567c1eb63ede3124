// Package proof holds the tests which show that no loss is silent. They write
// random scenes in every format and profile, read them back, and hold the
// report against what package compare finds. See docs/checking.md.
package proof
