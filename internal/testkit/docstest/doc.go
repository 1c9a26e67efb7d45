// Package docstest holds the tests of the manual.
package docstest
